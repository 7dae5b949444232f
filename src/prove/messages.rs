//! The messages for a failed, vacuous or undecided assertion, and for two units that differ.

use super::assertions::{Decision, Verdict};
use super::counterexample::{Counterexample, SegmentKind};
use super::equivalence::Difference;
use super::model::Position;
use super::trace_table::{self, UnitColumns};
use crate::diagnostic::{Code, Diagnostic, counted, quoted};
use crate::graph::{Assertion, Claim, Graph, SignalId, SignalKind, Window};

/// The most vertices to label besides those of the trigger and of the failure.
const MOST_VERTICES: usize = 4;

/// `None` for a proven assertion. `text` is the source of `graph`.
pub fn finding(graph: &Graph, text: &str, decision: &Decision) -> Option<Diagnostic> {
    let assertion = &graph.assertions[decision.assertion];
    let written = quoted(assertion.span.of(text));
    let start = |code, message| Diagnostic::new(code, assertion.span, message);
    Some(match &decision.verdict {
        Verdict::Proven => return None,
        Verdict::Unproven => start(
            Code::AssertionUnproven,
            format!("{written} could not be decided"),
        )
        .label("neither proven nor broken within the limit on proof size")
        .help("split it, let it read fewer held outputs, or check it with smaller counts (`-D`)"),
        Verdict::Vacuous => {
            let label = match assertion.claim {
                Claim::Always(_) => "no cycle at all meets the assumptions",
                Claim::After { .. } => "what stands before `then` never occurs",
            };
            let warning =
                start(Code::VacuousAssertion, format!("{written} tests nothing")).label(label);
            let assumptions =
                graph.assertions.iter().filter(|it| it.kind == crate::graph::AssertionKind::Assume);
            (assumptions.take(Diagnostic::MOST_RELATED))
                .fold(warning, |warning, it| warning.related(it.span, "given this"))
                .help("correct the guard, or an `assume` that rules it out")
        }
        Verdict::Failed(run) => {
            let message = format!("{written} fails in cycle {}", run.cycles);
            failure(start(Code::AssertionFailed, message), graph, assertion, run)
        }
    })
}

fn cycles(count: u64) -> String {
    counted(count as usize, "cycle")
}

fn failure(
    error: Diagnostic,
    graph: &Graph,
    assertion: &Assertion,
    run: &Counterexample,
) -> Diagnostic {
    let label = match (&assertion.claim, run.trigger) {
        (Claim::After { window: Window::Within(count), .. }, Some(trigger)) => {
            format!("no response in the {} after cycle {trigger}", cycles(*count))
        }
        (_, Some(trigger)) => {
            format!("false {} after cycle {trigger}", cycles(run.cycles - trigger))
        }
        (_, None) => "can be false".into(),
    };
    let conditions = graph.condition_bits.len();
    let signal = |variable: u32| match (variable as usize).checked_sub(conditions) {
        None => graph.condition_bits[variable as usize],
        Some(bit) => graph.microop_bits[bit],
    };
    let mut observed: Vec<SignalId> = assertion.claim.variables().into_iter().map(signal).collect();
    observed.sort_unstable();
    observed.dedup();
    let trigger = run.trigger.map(|cycle| (cycle, "trigger"));
    let marks: Vec<_> = trigger.into_iter().chain([(run.cycles, "fails")]).collect();
    let table = trace_table::table(
        run,
        &[UnitColumns { heading: "vertex", graph, observed: &observed }],
        &marks,
    );
    let is_free = |&id: &SignalId| {
        let is_star = |bit: u32| {
            marks.iter().any(|it| run.at(it.0).units[0].microops[bit as usize].is_none())
        };
        graph[id].kind == SignalKind::Microop && graph[id].bits.clone().any(is_star)
    };
    let star =
        if observed.iter().any(is_free) { "\na circuit may give `*` either value" } else { "" };
    let which = if run.is_shortest { "the shortest run" } else { "a run" };
    let help = format!(
        "{which} that breaks it, which `gsac check --counterexample FILE` saves:\n{table}{star}"
    );
    with_vertices(error.label(label).help(help), graph, run)
}

/// Labels where the run is triggered and fails, and what it last passes between the two.
fn with_vertices(mut error: Diagnostic, graph: &Graph, run: &Counterexample) -> Diagnostic {
    let position = |cycle| run.at(cycle).units[0].position;
    let when = |what: &str, cycle: u64| match position(cycle) {
        Position::StallAfter(_) => format!("{what} in the stall after this, cycle {cycle}"),
        _ => format!("{what} here in cycle {cycle}"),
    };
    let mut notes = Vec::new();
    notes.extend(run.trigger.map(|cycle| (position(cycle), when("triggered", cycle))));
    notes.push((position(run.cycles), when("fails", run.cycles)));
    let ends = notes.len();
    let is_idle = position(run.cycles) == Position::Idle;
    for segment in run.segments.iter().rev() {
        let SegmentKind::Steady(sample) = &segment.content else { continue };
        let passed = sample.units[0].position;
        let is_new = notes.iter().all(|(known, _)| known.vertex() != passed.vertex());
        let is_involved =
            run.trigger.map_or(is_idle && notes.len() == ends, |it| segment.first > it);
        if is_new && is_involved && notes.len() < ends + MOST_VERTICES {
            notes.push((passed, format!("on the way, in cycle {}", segment.first)));
        }
    }
    for (index, (position, note)) in notes.into_iter().enumerate() {
        let Some(vertex) = position.vertex() else { continue };
        match error.related.iter_mut().find(|it| it.span == graph[vertex].span) {
            Some(known) if index < ends => known.message += &format!(", and {note}"),
            Some(_) => {}
            None => error = error.related(graph[vertex].span, note),
        }
    }
    error
}

/// Each graph comes with the name of its file.
pub fn difference(units: [(&str, &Graph); 2], difference: &Difference) -> String {
    let Difference { run, signals, uses_start } = difference;
    let [(first, _), (second, _)] = units;
    let last = run.at(run.cycles);
    let [ours, theirs] = [0, 1].map(|unit| {
        let shown = &last.units[unit];
        let setting =
            |&id: &SignalId| trace_table::setting(&units[unit].1[id], |bit| shown.microops[bit]);
        let settings = trace_table::listed(signals[unit].iter().map(setting));
        match shown.position {
            _ if !settings.is_empty() => format!("has `{settings}`"),
            Position::Idle => "is idle".into(),
            Position::At(_) => "runs a vertex".into(),
            Position::StallAfter(_) => "stalls".into(),
        }
    });
    let what = if signals[0].is_empty() && ours == theirs {
        format!("{second} reaches `never`, and {first} does not")
    } else if ours == theirs {
        format!("each {ours}, but only one is active low")
    } else {
        format!("{first} {ours}, but {second} {theirs}")
    };
    let columns = [0, 1].map(|unit| {
        let (heading, graph) = units[unit];
        UnitColumns { heading, graph, observed: &signals[unit] }
    });
    let table = trace_table::table(run, &columns, &[(run.cycles, "differs")]);
    let which = if run.is_shortest { "The shortest run" } else { "A run" };
    let from = if *uses_start { " from reset" } else { "" };
    format!("In cycle {} {what}.\n{which}{from} that tells them apart:\n\n{table}\n", run.cycles)
}
