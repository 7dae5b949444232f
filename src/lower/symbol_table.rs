//! The global names: signals and their values, constants, groups and pins.

use rustc_hash::FxHashMap;

use super::DefinitionKind;
use super::data_builder::ActionIds;
use super::name_table::NameTable;
use crate::diagnostic::Span;
use crate::graph::{Graph, SignalId};
use crate::logic::{Literal, Pattern};
use crate::text::Name;

#[derive(Default)]
pub(super) struct SymbolTable {
    /// Those of the control unit.
    pub signals: NameTable<SignalId>,
    /// The index of each named value, by where its field is declared, which a range of fields shares.
    pub values: FxHashMap<(Span, Name), u32>,
    /// Constants, groups, pins and the names of the data path, each with the index of its definition.
    pub defined: FxHashMap<Name, (u32, DefinitionKind)>,
    /// What each group sets, by the index of its definition.
    pub groups: FxHashMap<u32, GroupActions>,
    /// The definitions of the groups, each after those that it holds.
    pub group_order: Vec<u32>,
    pub exclusive: ExclusiveSets,
}

impl SymbolTable {
    pub fn definition(&self, name: &str) -> Option<(u32, DefinitionKind)> {
        self.defined.get(name).copied()
    }

    /// Whether a name is that of a signal or a memory.
    pub fn is_signal(&self, name: &str) -> bool {
        self.signals.get(name).is_some()
            || matches!(
                self.definition(name),
                Some((_, DefinitionKind::Data(..) | DefinitionKind::Memory(_)))
            )
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.signals.get(name).is_some() || self.defined.contains_key(name)
    }
}

pub(super) struct GroupActions {
    pub outputs: Vec<OutputAssignment>,
    pub data: ActionIds,
}

/// What one action gives to one output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OutputAssignment {
    pub signal: SignalId,
    pub value: AssignedValue,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AssignedValue {
    Pattern(Pattern),
    Follows(Literal),
}

/// The `exclusive` lines.
#[derive(Default)]
pub(super) struct ExclusiveSets {
    pub lines: Vec<Span>,
    /// By signal: the indices of the lines that name it. It ends at the last such signal.
    by_signal: Vec<Vec<usize>>,
}

impl ExclusiveSets {
    pub fn add(&mut self, line: Span, signals: &[SignalId]) {
        for signal in signals {
            self.by_signal.resize(self.by_signal.len().max(signal.index() + 1), Vec::new());
            self.by_signal[signal.index()].push(self.lines.len());
        }
        self.lines.push(line);
    }

    pub fn lines_of(&self, signal: SignalId) -> &[usize] {
        self.by_signal.get(signal.index()).map_or(&[], Vec::as_slice)
    }

    pub fn contains(&self, signal: SignalId) -> bool {
        !self.lines_of(signal).is_empty()
    }
}

/// The first field of a range stands for all of them in references to their shared values.
pub fn value_owner(graph: &Graph, field: SignalId) -> SignalId {
    SignalId::new(graph.signals.partition_point(|signal| signal.span < graph[field].span))
}
