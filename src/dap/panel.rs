//! The requests beyond the protocol: a run as an editor's panel shows it, and as a stimulus file.

use serde_json::{Value, json};

use super::debugger::Debugger;
use super::run::Moment;
use super::variables;
use crate::analysis::Analysis;
use crate::diagnostic::limits::FILE_SIZE;
use crate::graph::{Graph, Signal, SignalKind, Taken};
use crate::ide::view;
use crate::report::timing::{Sample, TimingDiagram};
use crate::sim::trace::{Csv, Trace};
use crate::sim::{Inputs, Limit, Model, Simulation};
use crate::workspace::{describe, write_file};

/// The diagram shows so many steps before the present cycle.
const STEPS_DRAWN: usize = 200;
const MOST_SWITCHES: usize = 200;

pub fn view(debugger: &Debugger<'_>) -> Value {
    let (run, graph, now) = (&debugger.run, debugger.run.graph, &debugger.run.now);
    let mut history = run.history(STEPS_DRAWN).peekable();
    let first = history.peek().map_or(1, |(moment, _)| moment.cycle);
    let mut timing = TimingDiagram::new(graph).starting_at(first);
    for (moment, cycles) in history {
        let Moment { conditions, ports, .. } = &moment;
        timing.push(Sample { vertex: name_of(graph, &moment), conditions, ports }, cycles);
    }
    let leaves = now.next.as_ref().is_none_or(|next| next.elapsed == 0);
    let is_overruled = matches!(now.taken.first(), Some(Taken::Whenever(_)));
    let left = now.state.vertex.filter(|_| leaves && !is_overruled);
    let switch = |signal: &Signal| {
        let choices: Vec<&str> = signal.values.iter().map(|value| value.name.as_str()).collect();
        let (name, value) = (signal.name.as_str(), variables::value(signal, now));
        json!({ "name": name, "value": value, "choices": signal.is_field.then_some(choices) })
    };
    let conditions = graph.signals_of(SignalKind::Condition).take(MOST_SWITCHES).map(switch);
    json!({
        "path": debugger.program.path.to_string_lossy(),
        "summary": format!("Cycle {} · {}", now.cycle, debugger.vertex_title()),
        "vertices": Vec::from_iter(now.state.vertex.map(|id| id.index())),
        "arcs": view::chart_marks(left.as_slice(), &now.taken).1,
        "conditions": conditions.collect::<Value>(),
        "svg": timing.svg(Some(now.cycle)),
    })
}

fn name_of<'a>(graph: &'a Graph, moment: &Moment) -> &'a str {
    moment.state.vertex.map_or("end", |id| &graph[id].name)
}

/// The run up to the present cycle, with every output as expected.
pub fn stimulus(debugger: &Debugger<'_>) -> Result<String, String> {
    let Analysis { graph, partition, .. } = &debugger.program.analysis;
    let model = Model { graph, partition, unit: None };
    let history = debugger.run.history(usize::MAX);
    let rows: Vec<_> = history.map(|(moment, cycles)| (moment.conditions, cycles)).collect();
    let mut simulation = Simulation::new(model, Inputs::Recorded(rows.into_iter()));
    let mut bytes = vec![0; FILE_SIZE.max];
    // A file that does not fit could not be read back.
    let (mut csv, mut room) = (Csv::new(model), bytes.as_mut_slice());
    let written = (csv.begin(&mut room))
        .and_then(|()| simulation.run(Limit::Cycles(u64::MAX), |it| csv.cycle(it, &mut room)));
    written.map_err(|_| "This run is too long for a stimulus file.")?;
    let length = FILE_SIZE.max - room.len();
    Ok(String::from_utf8_lossy(&bytes[..length]).into_owned())
}

pub fn save(debugger: &Debugger<'_>, file: &str) -> Result<String, String> {
    let path = debugger.program.beside(file);
    if path.symlink_metadata().is_ok() {
        return Err(format!("{} exists, and was left alone.", path.display()));
    }
    match write_file(&path, stimulus(debugger)?.as_bytes()) {
        Ok(()) => Ok(format!("Wrote {}.", path.display())),
        Err(error) => Err(format!("Cannot write {}: {}.", path.display(), describe(&error))),
    }
}
