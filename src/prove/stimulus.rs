//! Writes a counterexample as a stimulus file that `sim` replays.

use super::counterexample::{Counterexample, SegmentKind};
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::graph::{Graph, Signal, SignalKind};

/// A longer run gets a `repeat` column, so that cycles with the same conditions share a row.
const MOST_PLAIN_CYCLES: u64 = 1_000;

/// The file expects no outputs, so it stays valid once the fault is mended.
pub fn stimulus(graph: &Graph, run: &Counterexample) -> Result<String, Box<Diagnostic>> {
    let too_long = || {
        let subject = format!("the stimulus for a run of {} cycles", run.cycles);
        Box::new(limits::FILE_SIZE.exceeded(&subject, Span::default()))
    };
    let conditions: Vec<&Signal> = graph.signals_of(SignalKind::Condition).collect();
    let is_taken = |name| graph.signals.iter().any(|it| it.name.as_str().to_lowercase() == name);
    let if_free = |heading: &'static str| if is_taken(heading) { None } else { Some(heading) };
    let repeat = if_free("repeat").filter(|_| run.cycles > MOST_PLAIN_CYCLES);
    // With this column a stall has a row of its own, and the run goes on after `end`.
    let stall = if_free("stall");
    let names = conditions.iter().map(|signal| signal.name.as_str());
    let headings =
        [if_free("cycle").unwrap_or("#")].into_iter().chain(repeat).chain(names).chain(stall);
    let mut text = headings.collect::<Vec<_>>().join(",") + "\n";
    for Steady { first, cycles, bits } in steady_conditions(run).ok_or_else(too_long)? {
        let value = |signal: &&Signal| {
            signal.bits.clone().rev().fold(0, |high, bit| high << 1 | u64::from(bits[bit as usize]))
        };
        let values = conditions.iter().map(|signal| format!(",{}", value(signal)));
        let times = repeat.map(|_| format!(",{cycles}"));
        let row: String =
            times.into_iter().chain(values).chain(stall.map(|_| ",-".into())).collect();
        for later in 0..if repeat.is_some() { 1 } else { cycles } {
            text += &format!("{}{row}\n", first + later);
            if text.len() > limits::FILE_SIZE.max {
                return Err(too_long());
            }
        }
    }
    Ok(text)
}

/// Consecutive cycles with the same conditions.
struct Steady<'a> {
    first: u64,
    cycles: u64,
    bits: &'a [bool],
}

/// `None` if the conditions change more often than a file can have rows.
fn steady_conditions(run: &Counterexample) -> Option<Vec<Steady<'_>>> {
    let mut rows: Vec<Steady<'_>> = Vec::new();
    for segment in &run.segments {
        let mut done = 0;
        while done < segment.cycles {
            let (first, left) = (segment.first + done, segment.cycles - done);
            let (cycles, bits) = match &segment.content {
                SegmentKind::Steady(sample) => (left, sample.conditions.as_slice()),
                SegmentKind::Repeats { period } => {
                    let earlier = first - period;
                    let index = rows.partition_point(|row| row.first <= earlier) - 1;
                    let (row, is_last) = (&rows[index], index + 1 == rows.len());
                    let rest_of_row = row.cycles - (earlier - row.first);
                    (if is_last { left } else { left.min(rest_of_row) }, row.bits)
                }
            };
            match rows.last_mut().filter(|last| last.bits == bits) {
                Some(last) => last.cycles += cycles,
                None => rows.push(Steady { first, cycles, bits }),
            }
            done += cycles;
            if rows.len() > limits::FILE_SIZE.max / 8 {
                return None;
            }
        }
    }
    Some(rows)
}
