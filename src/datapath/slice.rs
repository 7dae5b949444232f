//! Takes some bits of an expression, and computes no more than those need (bit-width reduction).
//!
//! The low bits of a sum, difference, product or left shift depend only on the low bits of its
//! operands. So the low 8 bits of the exact 9-bit sum `{0, a} + {0, b}` become the 8-bit `a + b`,
//! which is what a person would have written.

use super::expr::{ExprId, Exprs, Op, Shift};

/// An expression, and how many of its low bits are wanted.
type LowBits = (ExprId, u32);

impl Exprs {
    /// `width` bits from `low` up, all of which the operand has.
    pub fn slice(&mut self, operand: ExprId, low: u32, width: u32) -> ExprId {
        let truncated = self.truncate(operand, low + width);
        self.pick(truncated, low, width)
    }

    /// The low bits of the operand, or the operand extended, whichever gives `width` bits.
    pub fn resize(&mut self, operand: ExprId, width: u32, is_signed: bool) -> ExprId {
        if width < self.width(operand) {
            return self.truncate(operand, width);
        }
        self.extend(operand, width, is_signed)
    }

    /// A sum of many terms is as deep as it is long, so this keeps its own stack.
    fn truncate(&mut self, root: ExprId, width: u32) -> ExprId {
        let mut pending = Vec::new();
        let mut wanted = (root, width);
        loop {
            match self.low_bits(wanted).or_else(|_| self.truncate_once(wanted)) {
                Ok(result) => {
                    self.truncated.insert(wanted, result);
                    let Some(user) = pending.pop() else { return result };
                    wanted = user;
                }
                Err(needed) => {
                    pending.push(wanted);
                    wanted = needed;
                }
            }
        }
    }

    /// The result if it is known, and otherwise the request itself.
    fn low_bits(&self, (id, width): LowBits) -> Result<ExprId, LowBits> {
        if self.width(id) <= width {
            return Ok(id);
        }
        self.truncated.get(&(id, width)).copied().ok_or((id, width))
    }

    /// Rebuilds one operation on its truncated operands, or names one that is still missing.
    fn truncate_once(&mut self, (id, width): LowBits) -> Result<ExprId, LowBits> {
        Ok(match self[id].op.clone() {
            Op::Slice(operand, low) => {
                let operand = self.low_bits((operand, low + width))?;
                self.pick(operand, low, width)
            }
            Op::Extend { operand, is_signed } => {
                let operand = self.low_bits((operand, width))?;
                self.extend(operand, width, is_signed)
            }
            Op::Concat(parts) => {
                let (mut kept, mut missing) = (Vec::new(), width);
                for &part in parts.iter().rev() {
                    if missing > 0 {
                        kept.push(self.low_bits((part, missing))?);
                        missing = missing.saturating_sub(self.width(part));
                    }
                }
                kept.reverse();
                self.concat(&kept)
            }
            Op::Not(operand) => self.not(self.low_bits((operand, width))?),
            Op::Negate(operand) => self.add(width, Op::Negate(self.low_bits((operand, width))?)),
            Op::Arithmetic(operation, left, right) => {
                let (left, right) = (self.low_bits((left, width))?, self.low_bits((right, width))?);
                self.arithmetic(operation, left, right)
            }
            Op::Shift(Shift::Left, operand, amount) => {
                self.add(width, Op::Shift(Shift::Left, self.low_bits((operand, width))?, amount))
            }
            Op::Select(mut cases, otherwise) => {
                for (_, value) in &mut cases {
                    *value = self.low_bits((*value, width))?;
                }
                self.select(&cases, self.low_bits((otherwise, width))?)
            }
            _ => self.pick(id, 0, width),
        })
    }

    /// Like [`Self::slice`], looking only through operations that are mere wiring.
    fn pick(&mut self, mut operand: ExprId, mut low: u32, width: u32) -> ExprId {
        while self.width(operand) != width {
            match self[operand].op {
                Op::Conditions(first) => return self.add(width, Op::Conditions(first + low)),
                Op::Microops(first) => return self.add(width, Op::Microops(first + low)),
                Op::Slice(inner, first) => (operand, low) = (inner, first + low),
                Op::Extend { operand: inner, .. } if low + width <= self.width(inner) => {
                    operand = inner;
                }
                Op::Extend { operand: inner, is_signed: false } if low >= self.width(inner) => {
                    return self.constant(0_u64, width);
                }
                Op::Concat(ref parts) => match self.part_with(parts, low, width) {
                    Some(inside) => (operand, low) = inside,
                    None => return self.add(width, Op::Slice(operand, low)),
                },
                _ => return self.add(width, Op::Slice(operand, low)),
            }
        }
        operand
    }

    /// The one part that holds all of these bits, and where they begin in it.
    fn part_with(&self, parts: &[ExprId], mut low: u32, width: u32) -> Option<(ExprId, u32)> {
        for &part in parts.iter().rev() {
            if low + width <= self.width(part) {
                return Some((part, low));
            }
            low = low.checked_sub(self.width(part))?;
        }
        None
    }
}
