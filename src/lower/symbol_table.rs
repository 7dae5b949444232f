//! The global names: signals and their values, constants, groups and pins.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::DefinitionKind;
use super::exclusive::ExclusiveSets;
use super::name_table::NameTable;
use super::resolve::OutputAssignment;
use crate::diagnostic::Span;
use crate::graph::SignalId;
use crate::text::Name;

#[derive(Default)]
pub(super) struct SymbolTable {
    pub signals: NameTable<SignalId>,
    /// The index of each named value, by where its field is declared, which a range of fields shares.
    pub values: FxHashMap<(Span, Name), u32>,
    /// Constants, groups and pins, each with the index of its definition. No signal has such a name.
    pub defined: FxHashMap<Name, (u32, DefinitionKind)>,
    /// What each group sets, by the index of its definition.
    pub groups: FxHashMap<u32, Rc<[OutputAssignment]>>,
    pub exclusive: ExclusiveSets,
}

impl SymbolTable {
    pub fn definition(&self, name: &str) -> Option<(u32, DefinitionKind)> {
        self.defined.get(name).copied()
    }
}
