//! Ways to make and to look into the operations on whole vectors, which only a data path has.

use smallvec::{SmallVec, smallvec};

use super::expr::{Expr, Operation};

/// An index or an amount must fit an integer of VHDL.
pub const WIDEST_INDEX: u32 = 30;

impl Operation {
    /// The expression of this operation; `None` is the width of a single bit.
    pub fn of_width(self, width: Option<u32>) -> Expr {
        Expr::Operation(width, Box::new(self))
    }

    pub fn operands(&self) -> SmallVec<[&Expr; 2]> {
        match self {
            Self::Number(_) => SmallVec::new(),
            Self::Concat(parts) => parts.iter().collect(),
            Self::Extend { operand, .. } | Self::Negate(operand) | Self::Index(_, operand) => {
                smallvec![operand]
            }
            Self::Arithmetic(_, left, right)
            | Self::Shift(_, left, right)
            | Self::Compare { left, right, .. } => smallvec![left, right],
        }
    }
}

impl Expr {
    pub fn operation(&self) -> Option<&Operation> {
        if let Self::Operation(_, operation) = self { Some(operation) } else { None }
    }

    /// The same, as a number if it is a constant of more than a byte that one can hold.
    pub fn abridged(self) -> Self {
        match &self {
            Self::Constant(bits)
                if bits.width > 8 && bits.ones.iter().all(|&it| it < u64::BITS) =>
            {
                Operation::Number(bits.low_word()).of_width(Some(bits.width))
            }
            _ => self,
        }
    }

    pub fn as_number(&self) -> Option<u64> {
        if let Some(Operation::Number(number)) = self.operation() { Some(*number) } else { None }
    }

    /// Whether an operation stands anywhere in it for which `wanted` holds.
    pub fn has_operation(&self, wanted: &impl Fn(&Operation) -> bool) -> bool {
        match self {
            Self::Not(inner) => inner.has_operation(wanted),
            Self::Gate(_, operands) => operands.iter().any(|it| it.has_operation(wanted)),
            Self::Operation(_, operation) => {
                wanted(operation) || operation.operands().iter().any(|it| it.has_operation(wanted))
            }
            _ => false,
        }
    }
}
