//! What a run did and what it left out.

use rustc_hash::FxHashMap;

use super::{InputSource, SimSignal, Simulation, Stop};
use crate::datapath::Driver;
use crate::diagnostic::{LineIndex, counted};
use crate::graph::{Arm, AssertionKind, Origin, Taken};

/// `text` is the source. Each list of what was missed stops after `most` items.
pub fn summary(simulation: &Simulation, stop: &Stop, text: &str, most: usize) -> String {
    let (graph, feed) = (simulation.model.graph, &simulation.runner.feed);
    let subject = simulation.model.unit.map_or("the graph", |unit| unit.layout.structure.name());
    let inputs = match &feed.source {
        InputSource::Random(random) => format!("random, seed {}", random.seed),
        InputSource::Table(stimulus) => {
            let (used, rows) = (stimulus.used, counted(stimulus.length, "row"));
            let whole = used - usize::from(feed.left > 0);
            match (stimulus.is_test(), stop) {
                (_, Stop::Difference(_)) => format!("row {used} of {} differs", stimulus.length),
                (true, _) if feed.is_used_up() => format!("{rows} matched"),
                (true, _) => format!("{whole} of {rows} matched"),
                (false, _) => format!("{used} of {rows} applied"),
            }
        }
        _ => "recorded".into(),
    };
    let reason = match stop {
        Stop::End => "at `end`".into(),
        Stop::StimulusUsedUp => "at the end of the stimulus".into(),
        Stop::Limit => {
            format!("at the limit of {} (--cycles)", counted(simulation.cycles as usize, "cycle"))
        }
        Stop::DeadEnd(id) => format!("at `{}`, where inputs lead only to `never`", graph[*id].name),
        Stop::Difference(_) => "at the first difference".into(),
        Stop::AssertionFailed => "at the first assertion that fails".into(),
        Stop::Fault(_) => "at an error".into(),
    };

    let lines = LineIndex::new(text);
    let transition = |(which, arm): (Taken, &Arm)| {
        let from = match which {
            Taken::Arm { conditional, .. } => graph[conditional].name.as_str(),
            Taken::Whenever(_) => "whenever",
        };
        let to = match arm.target.vertex().map(|id| &graph[id]) {
            Some(to) if to.origin == Origin::Wait && from != "whenever" => from,
            Some(to) if to.origin != Origin::End => &to.name,
            _ => "end",
        };
        format!("{from} -> {to} (line {})", lines.line(arm.span.start) + 1)
    };
    let coverage = &simulation.coverage;
    let vertices =
        share(coverage.vertices(graph), "reached", |id| graph[id].name.to_string(), most);
    let transitions = share(coverage.arms(graph), "taken", transition, most);
    let mut rows = vec![
        ("simulated", subject.to_owned()),
        ("inputs", inputs),
        ("stopped", reason),
        ("cycles", simulation.cycles.to_string()),
        ("stalls", simulation.stalls.to_string()),
        ("vertices", vertices),
        ("transitions", transitions),
    ];
    let final_values = &simulation.runner.cycle.state.data;
    let register = |signal| match signal {
        SimSignal::Data(id, data) if matches!(data.driver, Driver::Register { .. }) => {
            Some(format!(
                "{} = {}",
                data.name,
                signal.show(&final_values.register(&graph.datapath, id).into())
            ))
        }
        _ => None,
    };
    let registers: Vec<_> = SimSignal::all(graph).into_iter().filter_map(register).collect();
    if !registers.is_empty() {
        rows.push(("registers", registers.join(", ")));
    }
    rows.extend(verdicts(simulation, &lines, most));
    rows.iter().map(|(label, value)| format!("{label:13}{value}\n")).collect()
}

/// The rows on assertions, covers and assumptions, as far as the source has any.
fn verdicts(
    simulation: &Simulation,
    lines: &LineIndex,
    most: usize,
) -> Vec<(&'static str, String)> {
    let (graph, mut rows) = (simulation.model.graph, Vec::new());
    let line =
        |index: usize| format!("line {}", lines.line(graph.assertions[index].span.start) + 1);
    let of_kind = |kind| {
        let events = simulation.monitor.events(graph, kind);
        let cycles: FxHashMap<_, _> = events.map(|it| (it.assertion, it.cycle)).collect();
        let indices = (0..graph.assertions.len()).filter(|&it| graph.assertions[it].kind == kind);
        indices.map(|index| (index, cycles.get(&index).copied())).collect::<Vec<_>>()
    };
    let assertions = of_kind(AssertionKind::Assert);
    if !assertions.is_empty() {
        let held = assertions.into_iter().map(|it| (it, it.1.is_none()));
        let name = |(index, cycle): (_, Option<u64>)| {
            format!("{} (cycle {})", line(index), cycle.unwrap_or(0))
        };
        rows.push(("assertions", share(held, "held", name, most)));
    }
    let covers = of_kind(AssertionKind::Cover);
    if !covers.is_empty() {
        let reached = covers.into_iter().map(|(index, cycle)| (index, cycle.is_some()));
        rows.push(("covers", share(reached, "reached", line, most)));
    }
    if let Some(broken) = simulation.monitor.events(graph, AssertionKind::Assume).next() {
        let (line, cycle) = (line(broken.assertion), broken.cycle);
        rows.push((
            "assumptions",
            format!("{line} is broken in cycle {cycle}; nothing is judged from there on"),
        ));
    }
    rows
}

/// "3 of 5 reached; not reached: a, b".
fn share<T>(
    items: impl Iterator<Item = (T, bool)>,
    verb: &str,
    name: impl Fn(T) -> String,
    most: usize,
) -> String {
    let (mut all, mut done, mut missed) = (0, 0, Vec::new());
    for (item, is_done) in items {
        all += 1;
        done += usize::from(is_done);
        if !is_done && missed.len() < most {
            missed.push(name(item));
        }
    }
    let mut text = format!("{done} of {all} {verb}");
    if done < all {
        text += &format!("; not {verb}: {}", missed.join(", "));
    }
    if done + missed.len() < all {
        text += &format!(" and {} more", all - done - missed.len());
    }
    text
}
