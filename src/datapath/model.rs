//! What a data path consists of.

use std::ops::Index;
use std::sync::Arc;

use super::expr::{DataSignalId, Expr, ExprId, Exprs, MemoryId};
use super::value::Value;
use crate::diagnostic::Span;
use crate::text::Name;

/// No value depends on itself within a cycle, and no test depends on a microoperation that an arm
/// sets. So a cycle can be computed in order: the vertex's outputs, the tests, the way out, and
/// then all other values.
#[derive(Clone, Debug, Default)]
pub struct DataPath {
    pub exprs: Exprs,
    pub signals: Vec<DataSignal>,
    pub memories: Vec<DataMemory>,
    /// Of two that write one bit in the same cycle, the later wins.
    pub transfers: Vec<Transfer>,
    pub tests: Vec<Test>,
    /// The one-bit expressions that assertions read.
    pub observed: Vec<ExprId>,
}

#[derive(Clone, Debug)]
pub struct DataSignal {
    pub name: Name,
    pub span: Span,
    pub docs: Option<Arc<str>>,
    pub width: u32,
    /// Declared with a width, even of 1, or wider than one bit.
    pub is_vector: bool,
    pub is_signed: bool,
    /// The names of its values, for showing them.
    pub values: Arc<[(Name, Value)]>,
    pub driver: Driver,
    /// An input always has one. For any other signal it is an output.
    pub port: Option<DataPort>,
    /// Lowering invented it, so traces and reports leave it out.
    pub is_hidden: bool,
}

/// Where a signal's value comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Driver {
    Input,
    /// An expression of the signal's width.
    Wire(ExprId),
    /// Flip-flops, which transfers write. They power up as `initial`.
    Register {
        initial: Value,
        resets: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DataPort {
    /// The pins are inverted. All values inside are as asserted.
    pub active_low: bool,
    /// How many of the control unit's signals are declared before it.
    pub position: u32,
}

/// All words are 0 at power-up, and reset does not touch them.
#[derive(Clone, Debug)]
pub struct DataMemory {
    pub name: Name,
    pub span: Span,
    pub docs: Option<Arc<str>>,
    pub words: u64,
    pub width: u32,
    pub is_signed: bool,
}

/// `target := value`, at the edge that ends a cycle in which `enable` is 1.
#[derive(Clone, Debug)]
pub struct Transfer {
    pub span: Span,
    pub enable: ExprId,
    pub target: Lvalue,
    /// As wide as the target.
    pub value: ExprId,
}

/// What a transfer writes. An index is unsigned, and nothing is written if it is out of range.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lvalue {
    /// As many bits as the value has, from `low` up.
    Bits {
        register: DataSignalId,
        low: u32,
    },
    Bit {
        register: DataSignalId,
        index: ExprId,
    },
    Word {
        memory: MemoryId,
        index: ExprId,
    },
}

/// A condition of the control unit that the data path computes.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub condition_bit: u32,
    pub value: ExprId,
}

impl DataPath {
    /// Whether the module is a control unit and no more.
    pub fn is_empty(&self) -> bool {
        self.signals.is_empty()
            && self.memories.is_empty()
            && self.tests.is_empty()
            && self.observed.is_empty()
    }

    /// Whether it is more than the expressions that assertions observe.
    pub fn is_built(&self) -> bool {
        !(self.signals.is_empty() && self.memories.is_empty() && self.tests.is_empty())
    }

    pub fn signal_ids(&self) -> impl Iterator<Item = DataSignalId> + use<> {
        (0..self.signals.len()).map(DataSignalId::new)
    }

    /// The expressions of all wires, transfers and tests: all that the hardware computes.
    pub fn roots(&self) -> Vec<ExprId> {
        let mut roots: Vec<_> = self.tests.iter().map(|test| test.value).collect();
        for signal in &self.signals {
            if let Driver::Wire(value) = signal.driver {
                roots.push(value);
            }
        }
        for transfer in &self.transfers {
            roots.extend([transfer.enable, transfer.value]);
            roots.extend(transfer.target.index());
        }
        roots
    }
}

impl Lvalue {
    /// `None` for a word of a memory.
    pub fn register(self) -> Option<DataSignalId> {
        match self {
            Self::Bits { register, .. } | Self::Bit { register, .. } => Some(register),
            Self::Word { .. } => None,
        }
    }

    pub fn index(self) -> Option<ExprId> {
        match self {
            Self::Bits { .. } => None,
            Self::Bit { index, .. } | Self::Word { index, .. } => Some(index),
        }
    }
}

impl Index<ExprId> for DataPath {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id]
    }
}

impl Index<DataSignalId> for DataPath {
    type Output = DataSignal;

    fn index(&self, id: DataSignalId) -> &DataSignal {
        &self.signals[id.index()]
    }
}

impl Index<MemoryId> for DataPath {
    type Output = DataMemory;

    fn index(&self, id: MemoryId) -> &DataMemory {
        &self.memories[id.index()]
    }
}
