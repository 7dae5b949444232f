//! What a run did and what it left out.

use super::{InputSource, Simulation, Stop};
use crate::diagnostic::{LineIndex, counted};
use crate::graph::{Arm, Origin, Taken};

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
    let rows = [
        ("simulated", subject.to_owned()),
        ("inputs", inputs),
        ("stopped", reason),
        ("cycles", simulation.cycles.to_string()),
        ("stalls", simulation.stalls.to_string()),
        ("vertices", vertices),
        ("transitions", transitions),
    ];
    rows.iter().map(|(label, value)| format!("{label:13}{value}\n")).collect()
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
