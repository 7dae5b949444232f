//! What each operation on bit vectors gives.

use num_bigint::BigInt;

use super::expr::{Arithmetic, Expr, ExprId, Exprs, Op, Shift};
use super::value::Value;

/// The value of an operation that reads nothing but its operands.
pub(super) fn compute<'v>(
    exprs: &Exprs,
    expr: &Expr,
    value: impl Fn(ExprId) -> &'v Value,
) -> Value {
    if let Op::Select(cases, otherwise) = &expr.op {
        let chosen = cases.iter().find(|&&(when, _)| !value(when).is_zero());
        return value(chosen.map_or(*otherwise, |case| case.1)).clone();
    }
    if let Op::Extend { operand, is_signed: false } = expr.op {
        return value(operand).clone();
    }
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
