//! Adds expressions to the arena, folding constants and dropping operations that do nothing.

use super::compute::compute;
use super::expr::{Arithmetic, Expr, ExprId, Exprs, Op};
use super::value::Value;

impl Exprs {
    /// The operands must have the widths that `op` asks for.
    pub fn add(&mut self, width: u32, op: Op) -> ExprId {
        let mut expr = Expr { width, op };
        let is_constant = |id: &ExprId| self.as_constant(*id).is_some();
        if !expr.op.is_read() && expr.op.operands().iter().all(is_constant) {
            let zero = Value::ZERO;
            expr.op =
                Op::Constant(compute(self, &expr, |id| self.as_constant(id).unwrap_or(&zero)));
        }
        self.intern(expr)
    }

    pub fn constant(&mut self, value: impl Into<Value>, width: u32) -> ExprId {
        self.add(width, Op::Constant(value.into()))
    }

    pub fn not(&mut self, operand: ExprId) -> ExprId {
        match self[operand].op {
            Op::Not(inner) => inner,
            _ => self.add(self.width(operand), Op::Not(operand)),
        }
    }

    pub fn arithmetic(&mut self, operation: Arithmetic, left: ExprId, right: ExprId) -> ExprId {
        let width = self.width(left);
        for (constant, other) in [(right, left), (left, right)] {
            let Some(value) = self.as_constant(constant) else { continue };
            let (is_zero, is_ones) = (value.is_zero(), *value == Value::ones(width));
            match operation {
                Arithmetic::Add | Arithmetic::Or | Arithmetic::Xor if is_zero => return other,
                Arithmetic::Subtract if is_zero && constant == right => return other,
                Arithmetic::Multiply if value.to_u64() == Some(1) => return other,
                Arithmetic::And if is_ones => return other,
                Arithmetic::And | Arithmetic::Multiply if is_zero => return constant,
                Arithmetic::Or if is_ones => return constant,
                _ => {}
            }
        }
        self.add(width, Op::Arithmetic(operation, left, right))
    }

    /// To a width that is no less than the operand's.
    pub fn extend(&mut self, operand: ExprId, width: u32, is_signed: bool) -> ExprId {
        match self[operand].op {
            _ if self.width(operand) == width => operand,
            // The sign of a vector that was extended with zeros is 0.
            Op::Extend { operand, is_signed: was_signed } if is_signed || !was_signed => {
                self.add(width, Op::Extend { operand, is_signed: was_signed })
            }
            _ => self.add(width, Op::Extend { operand, is_signed }),
        }
    }

    /// Of at least one part. The first is the highest.
    pub fn concat(&mut self, parts: &[ExprId]) -> ExprId {
        let mut flat = Vec::new();
        for &part in parts {
            match &self[part].op {
                Op::Concat(inner) => flat.extend_from_slice(inner),
                _ => flat.push(part),
            }
        }
        if let [only] = flat[..] {
            return only;
        }
        let width = flat.iter().map(|&part| self.width(part)).sum();
        self.add(width, Op::Concat(flat.into()))
    }

    /// The value beside the first bit that is 1, or else `otherwise`.
    pub fn select(&mut self, cases: &[(ExprId, ExprId)], mut otherwise: ExprId) -> ExprId {
        let mut open = Vec::new();
        for &(when, value) in cases {
            match self.as_constant(when) {
                None => open.push((when, value)),
                Some(bit) if bit.is_zero() => {}
                Some(_) => {
                    otherwise = value;
                    break;
                }
            }
        }
        while open.pop_if(|&mut (_, value)| value == otherwise).is_some() {}
        if open.is_empty() {
            return otherwise;
        }
        self.add(self.width(otherwise), Op::Select(open.into(), otherwise))
    }
}
