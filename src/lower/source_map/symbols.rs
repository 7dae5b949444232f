//! What the names in a text stand for.

use crate::datapath::{DataSignalId, MemoryId};
use crate::diagnostic::Span;
use crate::graph::{SignalId, VertexId};
use crate::text::Name;

#[derive(Clone, Copy, Debug)]
pub struct Reference {
    /// The name, or the whole range that holds it.
    pub span: Span,
    pub symbol: Symbol,
    pub is_definition: bool,
    pub in_range: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Signal(SignalId),
    /// An index into the field's `values`.
    Value(SignalId, u32),
    /// A vertex outside all bodies. Other labels are [`DefinitionKind::Label`].
    Vertex(VertexId),
    /// An index into the declared chains.
    Chain(u32),
    /// An index into the declared classes.
    Class(u32),
    /// An index into the source map's `definitions`.
    Defined(u32),
}

/// A name that is neither a signal nor a vertex of the control unit.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub span: Span,
    /// The index in the tree of the statement that holds `span`.
    pub statement: u32,
    pub kind: DefinitionKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    /// With its value, unless that has an error.
    Constant(Option<u64>),
    Group,
    Macro,
    Routine,
    Parameter,
    /// The label of a `repeat`, of a `call` or of anything in a body, which stands for any number
    /// of vertices.
    Label,
    /// The clock, the reset or the enable.
    Pin,
    /// A signal of the data path.
    Data(DataKind, DataSignalId),
    Memory(MemoryId),
    /// A named value of a signal of the data path.
    Value,
}

/// How a signal of the data path is declared. An output that takes transfers is still an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataKind {
    Input,
    Output,
    Register,
    Wire,
}

impl DefinitionKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Constant(_) => "constant",
            Self::Group => "group",
            Self::Macro => "macro",
            Self::Routine => "routine",
            Self::Parameter => "parameter",
            Self::Label => "label",
            Self::Pin => "pin",
            Self::Data(DataKind::Input, _) => "input",
            Self::Data(DataKind::Output, _) => "output",
            Self::Data(DataKind::Register, _) => "register",
            Self::Data(DataKind::Wire, _) => "wire",
            Self::Memory(_) => "memory",
            Self::Value => "value",
        }
    }
}
