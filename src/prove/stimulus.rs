//! Writes a counterexample as a stimulus file that `sim` replays.

use std::rc::Rc;

use super::counterexample::{Counterexample, Sample, SegmentKind};
use super::port_map::PortView;
use crate::datapath::Value;
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::graph::{Graph, PortSignal};

/// A longer run gets a `repeat` column, so that cycles with the same inputs share a row.
const MOST_PLAIN_CYCLES: u64 = 1_000;

/// The file expects no outputs, so it stays valid once the fault is mended.
pub fn stimulus(graph: &Graph, run: &Counterexample) -> Result<String, Box<Diagnostic>> {
    let too_long = || {
        let subject = format!("the stimulus for a run of {} cycles", run.cycles);
        Box::new(limits::FILE_SIZE.exceeded(&subject, Span::default()))
    };
    let mut inputs = graph.ports();
    inputs.retain(|&port| graph.is_input(port));
    let signals = graph
        .signals
        .iter()
        .map(|it| &it.name)
        .chain(graph.datapath.signals.iter().map(|it| &it.name));
    let is_taken = |name| signals.clone().any(|it| it.as_str().to_lowercase() == name);
    let if_free = |heading: &'static str| if is_taken(heading) { None } else { Some(heading) };
    let repeat = if_free("repeat").filter(|_| run.cycles > MOST_PLAIN_CYCLES);
    // With this column a stall has a row of its own, and the run goes on after `end`.
    let stall = if_free("stall");
    let names = inputs.iter().map(|&port| PortView::of(graph, port).name);
    let headings =
        [if_free("cycle").unwrap_or("#")].into_iter().chain(repeat).chain(names).chain(stall);
    let mut text = headings.collect::<Vec<_>>().join(",") + "\n";
    let values =
        |sample: &Sample| inputs.iter().map(|&port| input_value(graph, sample, port)).collect();
    for Steady { first, cycles, values } in steady_inputs(run, values).ok_or_else(too_long)? {
        let values = values.iter().map(|value| format!(",{value}"));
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

/// A run that needs no data has none, and is given zeros.
fn input_value(graph: &Graph, sample: &Sample, port: PortSignal) -> Value {
    match port {
        PortSignal::Control(id) => {
            Value::from_bits(graph[id].bits.clone().map(|bit| sample.conditions[bit as usize]))
        }
        PortSignal::Data(id) => sample.units[0].data.get(id.index()).cloned().unwrap_or_default(),
    }
}

/// Consecutive cycles with the same inputs.
struct Steady {
    first: u64,
    cycles: u64,
    values: Rc<[Value]>,
}

/// `None` if the inputs change more often than a file can have rows.
fn steady_inputs(
    run: &Counterexample,
    inputs: impl Fn(&Sample) -> Rc<[Value]>,
) -> Option<Vec<Steady>> {
    let mut rows: Vec<Steady> = Vec::new();
    for segment in &run.segments {
        let mut done = 0;
        while done < segment.cycles {
            let (first, left) = (segment.first + done, segment.cycles - done);
            let (cycles, values) = match &segment.content {
                SegmentKind::Steady(sample) => (left, inputs(sample)),
                SegmentKind::Repeats { period } => {
                    let earlier = first - period;
                    let index = rows.partition_point(|row| row.first <= earlier) - 1;
                    let (row, is_last) = (&rows[index], index + 1 == rows.len());
                    let rest_of_row = row.cycles - (earlier - row.first);
                    (if is_last { left } else { left.min(rest_of_row) }, row.values.clone())
                }
            };
            match rows.last_mut().filter(|last| last.values == values) {
                Some(last) => last.cycles += cycles,
                None => rows.push(Steady { first, cycles, values }),
            }
            done += cycles;
            if rows.len() > limits::FILE_SIZE.max / 8 {
                return None;
            }
        }
    }
    Some(rows)
}
