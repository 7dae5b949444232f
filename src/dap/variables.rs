//! What can be looked at and set in a cycle.

use super::breakpoints;
use super::debugger::Debugger;
use super::timeline::Timeline;
use crate::graph::{Signal, SignalId, SignalKind};
use crate::lower::DefinitionKind;
use crate::sim::{Cycle, values};
use crate::text::normalized;

/// The groups of variables, in the order in which they are shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Conditions,
    Outputs,
    Counters,
}

impl Group {
    pub const ALL: [Self; 3] = [Self::Conditions, Self::Outputs, Self::Counters];

    pub fn title(self) -> &'static str {
        match self {
            Self::Conditions => "Conditions",
            Self::Outputs => "Outputs",
            Self::Counters => "Counters",
        }
    }

    /// Each name with its value.
    pub fn variables(self, run: &Timeline<'_>) -> Vec<(String, String)> {
        let (graph, now) = (run.runner.graph, run.now());
        let signals =
            |kind| graph.signals_of(kind).map(|it| (it.name.to_string(), value(it, now))).collect();
        match self {
            Self::Conditions => signals(SignalKind::Condition),
            Self::Outputs => signals(SignalKind::Microop),
            Self::Counters => {
                let counts = graph.operators().any(|(_, operator)| operator.cycles > 1);
                let timer = counts.then_some(("timer", now.state.control.elapsed));
                let names = graph.registers.iter().map(|register| register.name.as_str());
                let registers = names.zip(now.state.control.registers.iter().copied());
                let all = [("cycle", now.number)].into_iter().chain(timer).chain(registers);
                all.map(|(name, value)| (name.into(), value.to_string())).collect()
            }
        }
    }
}

/// As the source would write it, with `*` for a bit that does not matter.
pub fn value(signal: &Signal, cycle: &Cycle) -> String {
    values::shown_pattern(signal, values::during(cycle, signal))
}

fn signal_named(run: &Timeline<'_>, name: &str) -> Option<SignalId> {
    let name = normalized(name.trim());
    run.runner.graph.signals.iter().position(|signal| signal.name == name).map(SignalId::new)
}

/// Takes a value as a stimulus file does, and gives it as it is now shown.
pub fn set(run: &mut Timeline<'_>, name: &str, text: &str) -> Result<String, String> {
    let (graph, name, text) = (run.runner.graph, name.trim(), text.trim());
    let id = signal_named(run, name).filter(|&id| graph[id].kind == SignalKind::Condition);
    let id = id.ok_or_else(|| format!("Only conditions can be set, and `{name}` is none."))?;
    let pattern = values::parse(&graph[id], text);
    let pattern =
        pattern.map_err(|help| format!("`{text}` is not a value of `{name}`: {help}."))?;
    run.force(id, pattern.map(|pattern| pattern.value));
    Ok(value(&graph[id], run.now()))
}

/// The value of a signal or a constant.
pub fn named(debugger: &Debugger<'_>, name: &str) -> Option<String> {
    let run = &debugger.run;
    let signal = signal_named(run, name).map(|id| value(&run.runner.graph[id], run.now()));
    let (definitions, name) =
        (&debugger.program.analysis.source_map.definitions, normalized(name.trim()));
    signal.or_else(|| {
        definitions.iter().find_map(|definition| match definition.kind {
            DefinitionKind::Constant(value) if definition.name == name => Some(value?.to_string()),
            _ => None,
        })
    })
}

pub fn truth(debugger: &Debugger<'_>, guard: &str) -> Result<String, String> {
    let holds = breakpoints::holds(
        debugger.run.runner.graph,
        &debugger.program.guard(guard)?,
        debugger.run.now(),
    );
    Ok(u8::from(holds).to_string())
}
