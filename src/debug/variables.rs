//! What can be looked at and set in a cycle.

use std::ops::Range;

use super::debugger::Debugger;
use super::timeline::Timeline;
use crate::datapath::MemoryId;
use crate::lower::DefinitionKind;
use crate::sim::{Direction, SimSignal, values};
use crate::text::normalized;

/// A list of variables that a client can ask for: a scope, or the words of a memory.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Inputs,
    Outputs,
    Counters,
    /// The registers and wires that have no port, and the memories.
    DataPath,
    Words(MemoryId),
}

pub struct ShownVariable {
    pub name: String,
    pub value: String,
    /// Of a memory: its words, and how many there are.
    pub words: Option<(Group, u64)>,
}

impl Group {
    /// In the order in which they are shown.
    pub const SCOPES: [Self; 4] = [Self::Inputs, Self::Outputs, Self::DataPath, Self::Counters];

    /// Its `variablesReference` in the protocol.
    pub fn reference(self) -> usize {
        match self {
            Self::Inputs => 1,
            Self::Outputs => 2,
            Self::Counters => 3,
            Self::DataPath => 4,
            Self::Words(memory) => 5 + memory.index(),
        }
    }

    pub fn with_reference(reference: usize, run: &Timeline<'_>) -> Option<Self> {
        let memories = (0..run.runner.graph.datapath.memories.len()).map(MemoryId::new);
        Self::SCOPES
            .into_iter()
            .chain(memories.map(Self::Words))
            .find(|it| it.reference() == reference)
    }

    pub fn title(self, run: &Timeline<'_>) -> &'static str {
        match self {
            Self::Inputs if !run.runner.graph.datapath.is_built() => "Conditions",
            Self::Inputs => "Inputs",
            Self::Outputs => "Outputs",
            Self::Counters => "Counters",
            Self::DataPath | Self::Words(_) => "Data path",
        }
    }

    /// Of a memory, only the words at `addresses` are listed.
    pub fn variables(self, run: &Timeline<'_>, addresses: Range<u64>) -> Vec<ShownVariable> {
        let (graph, now) = (run.runner.graph, run.now());
        let plain = |name: &str, value| ShownVariable { name: name.into(), value, words: None };
        let signals = |direction| {
            let signals =
                SimSignal::all(graph).into_iter().filter(move |it| it.direction() == direction);
            signals.map(|signal| plain(signal.name(), signal.show_in(now)))
        };
        match self {
            Self::Inputs => signals(Direction::Input).collect(),
            Self::Outputs => signals(Direction::Output).collect(),
            Self::DataPath => {
                let memories = graph.datapath.memories.iter().enumerate();
                let memories = memories.map(|(index, memory)| ShownVariable {
                    name: memory.name.to_string(),
                    value: format!("[{}][{}]", memory.words, memory.width),
                    words: Some((Self::Words(MemoryId::new(index)), memory.words)),
                });
                signals(Direction::Inner).chain(memories).collect()
            }
            Self::Words(id) => {
                let memory = &graph.datapath[id];
                let word = |address| {
                    let bits = now.state.data.word(id, address).into();
                    let value = values::shown(&bits, memory.width, memory.is_signed);
                    plain(&format!("{}[{address}]", memory.name), value)
                };
                (addresses.start..addresses.end.min(memory.words)).map(word).collect()
            }
            Self::Counters => {
                let mut counters = vec![plain("cycle", now.number.to_string())];
                if graph.operators().any(|(_, operator)| operator.cycles > 1) {
                    counters.push(plain("timer", now.state.control.elapsed.to_string()));
                }
                for (register, value) in graph.registers.iter().zip(&now.state.control.registers) {
                    counters.push(plain(&register.name, value.to_string()));
                }
                counters
            }
        }
    }
}

/// Takes a value as a stimulus file does, and gives it as it is now shown.
pub fn set(run: &mut Timeline<'_>, name: &str, text: &str) -> Result<String, String> {
    let (graph, name, text) = (run.runner.graph, name.trim(), text.trim());
    let input = SimSignal::named(graph, name).filter(|it| it.direction() == Direction::Input);
    let inputs = Group::Inputs.title(run).to_lowercase();
    let input = input.ok_or_else(|| format!("Only {inputs} can be set, and `{name}` is none."))?;
    let bits = input.parse(text);
    let bits = bits.map_err(|help| format!("`{text}` is not a value of `{name}`: {help}."))?;
    run.force(input.id(), bits.map(|bits| bits.value));
    Ok(input.show_in(run.now()))
}

/// The value of a signal, a constant or a counter.
pub fn named(debugger: &Debugger<'_>, name: &str) -> Option<String> {
    let name = normalized(name.trim());
    let mut counters = Group::Counters.variables(&debugger.run, 0..0).into_iter();
    defined(debugger, &name).or_else(|| Some(counters.find(|counter| counter.name == name)?.value))
}

/// The value of a signal or a constant.
pub fn defined(debugger: &Debugger<'_>, name: &str) -> Option<String> {
    if let Some(signal) = SimSignal::named(debugger.run.runner.graph, name) {
        return Some(signal.show_in(debugger.run.now()));
    }
    let mut definitions = debugger.program.analysis.source_map.definitions.iter();
    definitions.find_map(|definition| match definition.kind {
        DefinitionKind::Constant(value) if definition.name == name => Some(value?.to_string()),
        _ => None,
    })
}
