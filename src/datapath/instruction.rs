//! The instructions on machine words that the evaluator runs in every cycle.
//!
//! A value lies in a word whose bits above its width are 0. The words are, in this order: one for
//! each signal, which holds an input or a register; one more for each signal, which holds what the
//! register takes at the coming edge; and one for each expression. An expression that only renames
//! a value, or puts zeros above it, uses the word of that value.

use super::expr::{DataSignalId, ExprId, MemoryId};
use super::model::DataPath;

/// The number of a word.
#[derive(Clone, Copy)]
pub(super) struct Slot(pub u32);

impl Slot {
    pub fn of_signal(id: DataSignalId) -> Self {
        Self(id.index() as u32)
    }

    pub fn of_next(datapath: &DataPath, register: DataSignalId) -> Self {
        Self((datapath.signals.len() + register.index()) as u32)
    }

    pub fn of_expression(datapath: &DataPath, id: ExprId) -> Self {
        Self((2 * datapath.signals.len() + id.index()) as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub target: Slot,
    pub op: WordOp,
    /// The bits of the result that are kept.
    pub mask: u64,
}

/// A `spare` is the number of bits in a word above the sign of the operands.
#[derive(Clone, Copy)]
pub(super) enum WordOp {
    Conditions {
        first: u32,
        width: u32,
    },
    Microops {
        first: u32,
        width: u32,
    },
    Start,
    Word(MemoryId, Slot),
    Copy(Slot),
    /// The bits from this one up.
    Slice(Slot, u32),
    SignExtend {
        operand: Slot,
        spare: u32,
    },
    /// `{high, low}`, with the width of `low`.
    Append {
        high: Slot,
        low: Slot,
        width: u32,
    },
    Choose {
        when: Slot,
        value: Slot,
        otherwise: Slot,
    },
    Not(Slot),
    Negate(Slot),
    Add(Slot, Slot),
    Subtract(Slot, Slot),
    Multiply(Slot, Slot),
    And(Slot, Slot),
    /// `a & !b`.
    AndNot(Slot, Slot),
    Or(Slot, Slot),
    Xor(Slot, Slot),
    ShiftLeft(Slot, Slot),
    ShiftRight(Slot, Slot),
    ShiftRightSigned {
        operand: Slot,
        amount: Slot,
        spare: u32,
    },
    Equal {
        left: Slot,
        right: Slot,
        inverts: bool,
    },
    Less {
        left: Slot,
        right: Slot,
        inverts: bool,
    },
    LessSigned {
        left: Slot,
        right: Slot,
        inverts: bool,
        spare: u8,
    },
    /// The result or an operand does not fit a word.
    Wide(ExprId),

    // These give no result. Their target is the enable of a transfer.
    /// Passes over so many instructions if the enable is 0.
    SkipUnless(u32),
    /// The same for an enable that is this microoperation bit.
    SkipUnlessMicroop {
        bit: u32,
        count: u32,
    },
    /// A transfer to a memory.
    StoreWord {
        memory: MemoryId,
        index: Slot,
        value: Slot,
    },
    /// A transfer to a part of a register, or of more than a word, by its place in the data path.
    Store(u32),
}
