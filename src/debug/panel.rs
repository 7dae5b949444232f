//! A run as an editor's panel shows it, and as a stimulus file.

use serde_json::{Value, json};

use super::debugger::Debugger;
use crate::analysis::Analysis;
use crate::diagnostic::limits::FILE_SIZE;
use crate::graph::Taken;
use crate::ide::view;
use crate::report::timing::{Sample, TimingDiagram};
use crate::sim::trace::{Csv, Trace};
use crate::sim::{Cycle, SimModel, SimSignal};

/// The diagram shows so many steps before the present cycle.
const STEPS_DRAWN: usize = 200;
const MOST_SWITCHES: usize = 200;

pub fn view(debugger: &mut Debugger<'_>) -> Value {
    let (graph, mut timing) = (debugger.run.runner.graph, None);
    debugger.run.replay(STEPS_DRAWN, |cycle| {
        let timing =
            timing.get_or_insert_with(|| TimingDiagram::new(graph).starting_at(cycle.number));
        let vertex = cycle.state.control.vertex.map_or("end", |id| &graph[id].name);
        let Cycle { inputs, ports, length, .. } = cycle;
        timing.push(
            Sample { vertex, conditions: &inputs.conditions, ports, data: &cycle.data },
            *length,
        );
    });
    let now = debugger.run.now();
    let leaves = !now.is_counting();
    let is_overruled = matches!(now.taken.first(), Some(Taken::Whenever(_)));
    let left = now.state.control.vertex.filter(|_| leaves && !is_overruled);
    let switch = |signal: SimSignal<'_>| {
        let choices: Vec<&str> = signal.named_values().map(|(name, _)| name).collect();
        let (name, value) = (signal.name(), signal.show_in(now));
        json!({ "name": name, "value": value, "choices": signal.is_vector().then_some(choices) })
    };
    let conditions = SimSignal::inputs(graph).into_iter().take(MOST_SWITCHES).map(switch);
    json!({
        "path": debugger.program.path.to_string_lossy(),
        "summary": format!("Cycle {} · {}", now.number, debugger.vertex_title()),
        "vertices": Vec::from_iter(now.state.control.vertex.map(|id| id.index())),
        "arcs": view::chart_marks(left.as_slice(), &now.taken).1,
        "conditions": conditions.collect::<Value>(),
        "svg": timing.map(|timing| timing.svg(Some(now.number))),
    })
}

/// The run up to the present cycle, with every output as expected.
pub fn stimulus(debugger: &mut Debugger<'_>) -> Result<String, String> {
    let Analysis { graph, partition, .. } = &debugger.program.analysis;
    let model = SimModel { graph, partition, unit: debugger.program.unit.as_ref() };
    let mut bytes = vec![0; FILE_SIZE.max];
    // A file that does not fit could not be read back.
    let (mut csv, mut room) =
        (Csv::new(model, debugger.run.runner.feed.may_start()), bytes.as_mut_slice());
    let mut written = csv.begin(&mut room);
    debugger.run.replay(usize::MAX, |cycle| {
        if written.is_ok() {
            written = csv.cycle(cycle, &mut room);
        }
    });
    written.map_err(|_| "This run is too long for a stimulus file.")?;
    let length = FILE_SIZE.max - room.len();
    Ok(String::from_utf8_lossy(&bytes[..length]).into_owned())
}
