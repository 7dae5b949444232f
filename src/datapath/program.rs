//! Compiles expressions to instructions on machine words, which the evaluator runs in every cycle.
//!
//! Each expression has a word of its own, whose bits above its width are 0. Widths and signs are
//! settled here, so an instruction is one operation and a mask. `{a, b}` becomes two instructions:
//! copy `a`, then append `b`. Whatever involves more than 64 bits is left to `compute`.

use super::expr::{Arithmetic, DataSignalId, ExprId, MemoryId, Op, Relation, Shift};
use super::model::{DataPath, Driver};
use super::value::mask;

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    pub target: ExprId,
    pub op: WordOp,
    /// The bits of the result that are kept.
    pub mask: u64,
}

/// A `spare` is the number of bits in a word above the sign of the operands.
#[derive(Clone, Copy)]
pub(super) enum WordOp {
    Input(DataSignalId),
    Register(DataSignalId),
    Conditions {
        first: u32,
        width: u32,
    },
    Microops {
        first: u32,
        width: u32,
    },
    Start,
    Word(MemoryId, ExprId),
    /// The bits from this one up. From bit 0, that is a copy.
    Slice(ExprId, u32),
    SignExtend {
        operand: ExprId,
        spare: u32,
    },
    /// Puts a part below what the target holds.
    Append {
        part: ExprId,
        width: u32,
    },
    /// Replaces what the target holds if a bit is 1.
    Choose {
        when: ExprId,
        value: ExprId,
    },
    Not(ExprId),
    Negate(ExprId),
    Add(ExprId, ExprId),
    Subtract(ExprId, ExprId),
    Multiply(ExprId, ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    Xor(ExprId, ExprId),
    ShiftLeft(ExprId, ExprId),
    ShiftRight(ExprId, ExprId),
    ShiftRightSigned {
        operand: ExprId,
        amount: ExprId,
        spare: u32,
    },
    Equal {
        left: ExprId,
        right: ExprId,
        inverts: bool,
    },
    Less {
        left: ExprId,
        right: ExprId,
        inverts: bool,
    },
    LessSigned {
        left: ExprId,
        right: ExprId,
        inverts: bool,
        spare: u8,
    },
    /// The result or an operand does not fit a word.
    Wide,
}

/// The instructions for these expressions, in their order. Constants get none.
pub(super) fn compile(datapath: &DataPath, order: &[ExprId]) -> Vec<Instruction> {
    let mut program = Vec::new();
    let width_of = |id| datapath.exprs.width(id);
    let spare = |id| u64::BITS - width_of(id);
    for &target in order {
        let (op, width) = (&datapath[target].op, width_of(target));
        let mask = mask(width.min(u64::BITS));
        let mut emit = |op| program.push(Instruction { target, op, mask });
        let is_wide = width > u64::BITS || op.operands().iter().any(|&it| width_of(it) > u64::BITS);
        match *op {
            Op::Constant(_) => {}
            _ if is_wide => emit(WordOp::Wide),
            Op::Signal(signal) => emit(match datapath[signal].driver {
                Driver::Input => WordOp::Input(signal),
                Driver::Register { .. } => WordOp::Register(signal),
                Driver::Wire(value) => WordOp::Slice(value, 0),
            }),
            Op::Conditions(first) => emit(WordOp::Conditions { first, width }),
            Op::Microops(first) => emit(WordOp::Microops { first, width }),
            Op::Start => emit(WordOp::Start),
            Op::Word(memory, index) => emit(WordOp::Word(memory, index)),
            Op::Bit(vector, index) => emit(WordOp::ShiftRight(vector, index)),
            Op::Slice(operand, low) => emit(WordOp::Slice(operand, low)),
            Op::Extend { operand, is_signed: false } => emit(WordOp::Slice(operand, 0)),
            Op::Extend { operand, .. } => {
                emit(WordOp::SignExtend { operand, spare: spare(operand) })
            }
            Op::Concat(ref parts) => {
                emit(WordOp::Slice(parts[0], 0));
                for &part in &parts[1..] {
                    emit(WordOp::Append { part, width: width_of(part) });
                }
            }
            Op::Select(ref cases, otherwise) => {
                emit(WordOp::Slice(otherwise, 0));
                for &(when, value) in cases.iter().rev() {
                    emit(WordOp::Choose { when, value });
                }
            }
            Op::Not(operand) => emit(WordOp::Not(operand)),
            Op::Negate(operand) => emit(WordOp::Negate(operand)),
            Op::Arithmetic(operation, a, b) => emit(match operation {
                Arithmetic::Add => WordOp::Add(a, b),
                Arithmetic::Subtract => WordOp::Subtract(a, b),
                Arithmetic::Multiply => WordOp::Multiply(a, b),
                Arithmetic::And => WordOp::And(a, b),
                Arithmetic::Or => WordOp::Or(a, b),
                Arithmetic::Xor => WordOp::Xor(a, b),
            }),
            Op::Shift(direction, operand, amount) => emit(match direction {
                Shift::Left => WordOp::ShiftLeft(operand, amount),
                Shift::Right => WordOp::ShiftRight(operand, amount),
                Shift::RightSigned => {
                    WordOp::ShiftRightSigned { operand, amount, spare: spare(operand) }
                }
            }),
            Op::Compare { relation, is_signed, left, right } => {
                // `a > b` is `b < a`, and `a >= b` is the inverse of `a < b`.
                let swaps = matches!(relation, Relation::Greater | Relation::LessOrEqual);
                let (left, right) = if swaps { (right, left) } else { (left, right) };
                let inverts =
                    !matches!(relation, Relation::Equal | Relation::Less | Relation::Greater);
                emit(match relation {
                    Relation::Equal | Relation::NotEqual => WordOp::Equal { left, right, inverts },
                    _ if is_signed => {
                        WordOp::LessSigned { left, right, inverts, spare: spare(left) as u8 }
                    }
                    _ => WordOp::Less { left, right, inverts },
                });
            }
        }
    }
    program
}
