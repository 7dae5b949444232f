//! The messages for the verdicts on assertions, and for two units that differ.

use rustc_hash::FxHashSet;

use super::counterexample::{Counterexample, SegmentKind};
use super::equivalence::Difference;
use super::model::Position;
use super::trace_table::{self, UnitColumns};
use super::verdict::{Decision, Verdict};
use crate::datapath::Op;
use crate::diagnostic::{Code, Diagnostic, counted, quoted};
use crate::graph::{
    Assertion, AssertionKind, Claim, Graph, PortBit, PortSignal, SignalKind, Window,
};

/// The most vertices to label besides those of the trigger and of the failure.
const MOST_VERTICES: usize = 4;

/// The verdict in one sentence, without a full stop. `text` is the source of `graph`.
pub fn headline(graph: &Graph, text: &str, decision: &Decision) -> String {
    let assertion = &graph.assertions[decision.assertion];
    let written = quoted(assertion.span.of(text));
    match &decision.verdict {
        Verdict::Proven => format!("{written} is proven"),
        Verdict::ProvenUpToDeadEnd => format!("{written} holds until the assumptions end the run"),
        Verdict::Vacuous => format!("{written} tests nothing"),
        Verdict::Unproven if assertion.kind == AssertionKind::Assume => {
            format!("{written} could not be shown to leave a way to go on")
        }
        Verdict::Unproven => format!("{written} could not be decided"),
        Verdict::Failed(run) => format!("{written} fails in cycle {}", run.cycles),
        Verdict::FailsAfterStart(run) => {
            format!("{written} fails in cycle {}, {}", run.cycles, which_start(run))
        }
        Verdict::Covered(run) => format!("{written} is reached in cycle {}", run.cycles),
        Verdict::Uncovered => format!("{written} is never reached"),
        Verdict::DeadEnd { run, .. } => {
            format!("{written} leaves no way to go on in cycle {}", run.cycles)
        }
        Verdict::RaisedTogether(run) => {
            format!("{written} does not hold at the ports in cycle {}", run.cycles)
        }
    }
}

/// `None` if all is well. `text` is the source of `graph`.
pub fn finding(graph: &Graph, text: &str, decision: &Decision) -> Option<Diagnostic> {
    let assertion = &graph.assertions[decision.assertion];
    let start = |code| Diagnostic::new(code, assertion.span, headline(graph, text, decision));
    Some(match &decision.verdict {
        Verdict::Proven | Verdict::ProvenUpToDeadEnd | Verdict::Covered(_) => return None,
        Verdict::Unproven => {
            let help = if graph.datapath.is_empty() {
                "split it, let it read fewer held outputs, or check it with smaller counts (`-D`)"
            } else {
                "split it, or check it with smaller counts, widths and memories (`-D`)"
            };
            let label = "neither proven nor broken within the limit on proof size";
            start(Code::AssertionUnproven).label(label).help(help)
        }
        Verdict::Vacuous => {
            let label = match assertion.claim {
                Claim::Always(_) => "no cycle at all meets the assumptions",
                Claim::After { .. } => "what stands before `then` never occurs",
            };
            ruled_out(start(Code::VacuousAssertion).label(label), graph)
        }
        Verdict::Uncovered => {
            ruled_out(start(Code::UnreachedCover).label("no run makes this true"), graph)
        }
        Verdict::Failed(run) => {
            let error = start(Code::AssertionFailed).label(how_it_fails(assertion, run));
            let purpose = "that breaks it, which `gsac check --counterexample FILE` saves";
            with_run(error, graph, run, &[assertion], purpose)
        }
        Verdict::FailsAfterStart(run) => {
            let warning = start(Code::FailsAfterStart).label(how_it_fails(assertion, run));
            let purpose = "that breaks it; `start` does not reset held outputs or registers";
            with_run(warning, graph, run, &[assertion], purpose)
        }
        Verdict::RaisedTogether(run) => {
            let warning =
                start(Code::ExclusivePorts).label("two of these are raised in that cycle");
            with_run(warning, graph, run, &[assertion], "that raises two")
        }
        Verdict::DeadEnd { run, others } => {
            let mut warning =
                start(Code::DeadEndAssumption).label("broken there, whatever the inputs");
            let mut claims = vec![assertion];
            for &other in others.iter().take(Diagnostic::MOST_RELATED) {
                claims.push(&graph.assertions[other]);
                warning = warning.related(graph.assertions[other].span, "or else this is");
            }
            let purpose = "into this dead end, from which on no assertion is checked";
            with_run(warning, graph, run, &claims, purpose)
        }
    })
}

fn cycles(count: u64) -> String {
    counted(count as usize, "cycle")
}

fn which_start(run: &Counterexample) -> &'static str {
    let samples = run.segments.iter().filter_map(|segment| match &segment.content {
        SegmentKind::Steady(sample) => Some(sample),
        SegmentKind::Repeats { .. } => None,
    });
    if samples.filter(|sample| sample.start).count() > 1 {
        "after another `start`"
    } else {
        "counted from before the first `start`"
    }
}

/// For a guard that is never true.
fn ruled_out(warning: Diagnostic, graph: &Graph) -> Diagnostic {
    let assumptions = graph.assertions.iter().filter(|it| it.kind == AssertionKind::Assume);
    (assumptions.take(Diagnostic::MOST_RELATED))
        .fold(warning, |warning, it| warning.related(it.span, "given this"))
        .help("correct the guard, or an `assume` that rules it out")
}

fn how_it_fails(assertion: &Assertion, run: &Counterexample) -> String {
    match (&assertion.claim, run.trigger) {
        (Claim::After { window: Window::Within(count), .. }, Some(trigger)) => {
            format!("no response in the {} after cycle {trigger}", cycles(*count))
        }
        (_, Some(trigger)) => {
            format!("false {} after cycle {trigger}", cycles(run.cycles - trigger))
        }
        (_, None) => "can be false".into(),
    }
}

/// The signals that some assertions name: those of the control unit, then those of the data path.
fn signals_read(graph: &Graph, assertions: &[&Assertion]) -> Vec<PortSignal> {
    let (datapath, mut control, mut data, mut pending) =
        (&graph.datapath, Vec::new(), Vec::new(), Vec::new());
    for variable in assertions.iter().flat_map(|it| it.claim.variables()) {
        match graph.port_bit(variable) {
            PortBit::Condition(bit) => control.push(graph.condition_bits[bit as usize]),
            PortBit::Microop(bit) => control.push(graph.microop_bits[bit as usize]),
            PortBit::Observed(index) => pending.push(datapath.observed[index as usize]),
        }
    }
    let mut seen = FxHashSet::default();
    while let Some(id) = pending.pop() {
        match datapath[id].op {
            _ if !seen.insert(id) => {}
            Op::Conditions(bit) => control.push(graph.condition_bits[bit as usize]),
            Op::Microops(bit) => control.push(graph.microop_bits[bit as usize]),
            Op::Signal(signal) if !datapath[signal].is_hidden => data.push(signal),
            Op::Signal(_) => pending.extend(datapath.wire_read_by(id).map(|(_, value)| value)),
            ref op => pending.extend(op.operands()),
        }
    }
    control.retain(|&id| !graph[id].is_internal());
    control.sort_unstable();
    control.dedup();
    data.sort_unstable();
    control
        .into_iter()
        .map(PortSignal::Control)
        .chain(data.into_iter().map(PortSignal::Data))
        .collect()
}

/// Adds a run as a table of what the assertions read, and labels its vertices.
fn with_run(
    finding: Diagnostic,
    graph: &Graph,
    run: &Counterexample,
    assertions: &[&Assertion],
    purpose: &str,
) -> Diagnostic {
    let observed = &signals_read(graph, assertions);
    let trigger = run.trigger.map(|cycle| (cycle, "trigger"));
    let marks: Vec<_> = trigger.into_iter().chain([(run.cycles, "fails")]).collect();
    let table =
        trace_table::table(run, &[UnitColumns { heading: "vertex", graph, observed }], &marks);
    let is_free = |signal: &PortSignal| {
        let PortSignal::Control(id) = *signal else { return false };
        let is_star = |bit: u32| {
            marks.iter().any(|it| run.at(it.0).units[0].microops[bit as usize].is_none())
        };
        graph[id].kind == SignalKind::Microop && graph[id].bits.clone().any(is_star)
    };
    let star =
        if observed.iter().any(is_free) { "\na circuit may give `*` either value" } else { "" };
    let which = if run.is_shortest { "the shortest run" } else { "a run" };
    with_vertices(finding.help(format!("{which} {purpose}:\n{table}{star}")), graph, run)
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
    let Difference { run, signals, from_reset } = difference;
    let [(first, _), (second, _)] = units;
    let (last, autostart) = (run.at(run.cycles), units[0].1.interface.autostart);
    let [ours, theirs] = [0, 1].map(|unit| {
        let shown = &last.units[unit];
        let setting =
            |&signal: &PortSignal| trace_table::output_setting(units[unit].1, shown, signal);
        let settings = trace_table::listed(signals[unit].iter().map(setting));
        match shown.position {
            _ if !settings.is_empty() => format!("has `{settings}`"),
            Position::At(_) | Position::Idle if autostart => "does not stall".into(),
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
    let from = if *from_reset { " from reset" } else { "" };
    format!("In cycle {} {what}.\n{which}{from} that tells them apart:\n\n{table}\n", run.cycles)
}
