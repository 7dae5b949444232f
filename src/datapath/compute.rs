//! What each operation on bit vectors gives.

use num_bigint::BigInt;

use super::expr::{Arithmetic, Expr, ExprId, Exprs, Op, Shift};
use super::value::{Value, mask};

/// The value of an operation that reads nothing but its operands.
#[inline]
pub(super) fn compute<'v>(
    exprs: &Exprs,
    expr: &Expr,
    value: impl Fn(ExprId) -> &'v Value,
) -> Value {
    if let Op::Select(cases, otherwise) = &expr.op {
        let chosen = cases.iter().find(|&&(when, _)| !value(when).is_zero());
        return value(chosen.map_or(*otherwise, |case| case.1)).clone();
    }
    match in_one_word(exprs, expr, &value) {
        Some(small) => small.into(),
        None => at_any_width(exprs, expr, &value),
    }
}

/// The common case, which is many times quicker: the result and the operands have at most 64 bits.
#[inline]
fn in_one_word<'v>(exprs: &Exprs, expr: &Expr, value: impl Fn(ExprId) -> &'v Value) -> Option<u64> {
    if expr.width > u64::BITS {
        return None;
    }
    let unsigned = |id| value(id).to_u64();
    let signed = |id| {
        let spare = u64::BITS.checked_sub(exprs.width(id))?;
        Some((unsigned(id)? << spare).cast_signed() >> spare)
    };
    let right = |bits: u64, amount: u64| if amount < 64 { bits >> amount } else { 0 };
    let result = match expr.op {
        Op::Bit(vector, index) => right(unsigned(vector)?, unsigned(index)?),
        Op::Slice(operand, low) => right(unsigned(operand)?, low.into()),
        Op::Extend { operand, is_signed: false } => unsigned(operand)?,
        Op::Extend { operand, is_signed: true } => signed(operand)?.cast_unsigned(),
        Op::Concat(ref parts) => {
            let mut joined = 0_u64;
            for &part in parts {
                joined = joined.unbounded_shl(exprs.width(part)) | unsigned(part)?;
            }
            joined
        }
        Op::Not(operand) => !unsigned(operand)?,
        Op::Negate(operand) => unsigned(operand)?.wrapping_neg(),
        Op::Arithmetic(operation, a, b) => {
            let (a, b) = (unsigned(a)?, unsigned(b)?);
            match operation {
                Arithmetic::Add => a.wrapping_add(b),
                Arithmetic::Subtract => a.wrapping_sub(b),
                Arithmetic::Multiply => a.wrapping_mul(b),
                Arithmetic::And => a & b,
                Arithmetic::Or => a | b,
                Arithmetic::Xor => a ^ b,
            }
        }
        Op::Shift(direction, operand, amount) => {
            let amount = unsigned(amount)?.min(64) as u32;
            match direction {
                Shift::Left => unsigned(operand)?.unbounded_shl(amount),
                Shift::Right => unsigned(operand)?.unbounded_shr(amount),
                Shift::RightSigned => signed(operand)?.unbounded_shr(amount).cast_unsigned(),
            }
        }
        Op::Compare { relation, is_signed: false, left, right } => {
            relation.holds(unsigned(left)?.cmp(&unsigned(right)?)).into()
        }
        Op::Compare { relation, is_signed: true, left, right } => {
            relation.holds(signed(left)?.cmp(&signed(right)?)).into()
        }
        _ => return None,
    };
    Some(result & mask(expr.width))
}

fn at_any_width<'v>(exprs: &Exprs, expr: &Expr, value: impl Fn(ExprId) -> &'v Value) -> Value {
    let number = |id, is_signed| value(id).number(exprs.width(id), is_signed);
    let unsigned = |id| number(id, false);
    // A shift by the whole width does all that a longer one would.
    let amount = |id, most: u32| value(id).to_u64().map_or(most.into(), |it| it.min(most.into()));
    let exact = match expr.op {
        Op::Constant(ref constant) => return constant.clone(),
        Op::Bit(vector, index) => unsigned(vector) >> amount(index, exprs.width(vector)),
        Op::Slice(operand, low) => unsigned(operand) >> low,
        Op::Extend { operand, is_signed } => number(operand, is_signed),
        Op::Concat(ref parts) => parts
            .iter()
            .fold(BigInt::ZERO, |high, &part| high << exprs.width(part) | unsigned(part)),
        Op::Not(operand) => !unsigned(operand),
        Op::Negate(operand) => -unsigned(operand),
        Op::Arithmetic(operation, a, b) => {
            let (a, b) = (unsigned(a), unsigned(b));
            match operation {
                Arithmetic::Add => a + b,
                Arithmetic::Subtract => a - b,
                Arithmetic::Multiply => a * b,
                Arithmetic::And => a & b,
                Arithmetic::Or => a | b,
                Arithmetic::Xor => a ^ b,
            }
        }
        Op::Shift(Shift::Left, operand, by) => unsigned(operand) << amount(by, expr.width),
        Op::Shift(direction, operand, by) => {
            number(operand, direction == Shift::RightSigned) >> amount(by, expr.width)
        }
        Op::Compare { relation, is_signed, left, right } => {
            u8::from(relation.holds(number(left, is_signed).cmp(&number(right, is_signed)))).into()
        }
        // The callers compute these themselves.
        Op::Select(..)
        | Op::Signal(_)
        | Op::Conditions(_)
        | Op::Microops(_)
        | Op::Start
        | Op::Word(..) => BigInt::ZERO,
    };
    Value::wrapped(&exact, expr.width)
}
