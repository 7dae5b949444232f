//! The language's values, which are exact integers, as bit vectors.
//!
//! Each operation is built wide enough that it cannot overflow: the sum of two 8-bit signals has
//! 9 bits, and their difference 9 with a sign. Storing the result cuts it to the target's width,
//! and `slice` then narrows the operations again. Beside those bits a value has a width by the
//! rules of the language, 8 in both examples, which decides where it may be stored.

use num_bigint::{BigInt, Sign};

use super::expr::{Arithmetic, ExprId, Exprs, Op, Relation, Shift};
use super::value::Value;
use crate::diagnostic::limits;

/// No operation is built wider. `1 << n` could otherwise need billions of bits.
const WIDEST: u32 = limits::VALUE_WIDTH.max as u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Integer {
    /// Its width by the rules of the language.
    pub width: u32,
    /// The value, or its lowest [`WIDEST`] bits if it is not exact.
    pub bits: ExprId,
    /// The highest of `bits` is a sign.
    pub is_signed: bool,
    pub is_exact: bool,
}

/// More bits of a value are needed than can be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooWide;

impl Integer {
    /// The number that a signal or any other vector stands for.
    pub fn of(exprs: &Exprs, bits: ExprId, is_signed: bool) -> Self {
        Self { width: exprs.width(bits), bits, is_signed, is_exact: true }
    }

    /// Its width is the least that holds it, without its sign.
    pub fn constant(exprs: &mut Exprs, number: &BigInt) -> Self {
        let is_signed = number.sign() == Sign::Minus;
        let needed = if is_signed { (!number).bits() + 1 } else { number.bits().max(1) };
        let built = needed.min(WIDEST.into()) as u32;
        Self {
            width: u32::try_from(number.bits().max(1)).unwrap_or(u32::MAX),
            bits: exprs.constant(Value::wrapped(number, built), built),
            is_signed,
            is_exact: needed == u64::from(built),
        }
    }

    /// The number, if it is the same in every cycle.
    pub fn known(self, exprs: &Exprs) -> Option<BigInt> {
        let value = exprs.as_constant(self.bits).filter(|_| self.is_exact)?;
        Some(value.number(exprs.width(self.bits), self.is_signed))
    }

    /// The lowest bits of the value in two's complement, as a target of this width takes them.
    pub fn low_bits(self, exprs: &mut Exprs, width: u32) -> Result<ExprId, TooWide> {
        if width > WIDEST {
            return Err(TooWide);
        }
        Ok(self.resized(exprs, width))
    }

    /// The value cut to its width and unsigned, as a join, `!`, a shift's amount and a guard see
    /// it.
    pub fn cut(self, exprs: &mut Exprs) -> Result<ExprId, TooWide> {
        self.low_bits(exprs, self.width)
    }

    /// As an unsigned index into `length` things, in which a negative value is out of range too.
    pub fn as_index(self, exprs: &mut Exprs, length: u64) -> Result<ExprId, TooWide> {
        let bits = self.exact()?.bits;
        if !self.is_signed {
            return Ok(bits);
        }
        let in_range = u64::BITS - length.saturating_sub(1).leading_zeros();
        Ok(exprs.extend(bits, exprs.width(bits).max(in_range + 1), true))
    }

    pub fn negate(self, exprs: &mut Exprs) -> Self {
        let needed = u64::from(exprs.width(self.bits)) + 1;
        Self::built(needed, true, self.width, self.is_exact, |width| {
            let operand = self.resized(exprs, width);
            exprs.add(width, Op::Negate(operand))
        })
    }

    pub fn not(self, exprs: &mut Exprs) -> Result<Self, TooWide> {
        let cut = self.cut(exprs)?;
        let bits = exprs.not(cut);
        Ok(Self::of(exprs, bits, false))
    }

    /// The caller checks that the operands of `&`, `|` and `^` have widths that go together, and
    /// sets the width of a product with a constant.
    pub fn arithmetic(self, exprs: &mut Exprs, operation: Arithmetic, other: Self) -> Self {
        let has_sign = self.is_signed || other.is_signed;
        let common = self.common_width(exprs, other);
        let (needed, is_signed) = match operation {
            Arithmetic::Add => (common + 1, has_sign),
            Arithmetic::Subtract => (common + 1, true),
            Arithmetic::Multiply => (exprs.width(self.bits) + exprs.width(other.bits), has_sign),
            Arithmetic::And | Arithmetic::Or | Arithmetic::Xor => (common, has_sign),
        };
        let width = match operation {
            Arithmetic::Multiply => self.width.saturating_add(other.width),
            _ => self.width.max(other.width),
        };
        Self::built(needed.into(), is_signed, width, self.is_exact && other.is_exact, |width| {
            let (left, right) = (self.resized(exprs, width), other.resized(exprs, width));
            exprs.arithmetic(operation, left, right)
        })
    }

    pub fn shift_left(self, exprs: &mut Exprs, amount: Self) -> Result<Self, TooWide> {
        let amount = amount.cut(exprs)?;
        let known = known_amount(exprs, amount);
        let most = known.unwrap_or_else(|| (1 << exprs.width(amount).min(31)) - 1);
        let needed = u64::from(exprs.width(self.bits)) + u64::from(most);
        Ok(Self::built(needed, self.is_signed, self.width, self.is_exact, |width| match known {
            Some(0) => self.bits,
            Some(places) if places >= width => exprs.constant(0_u64, width),
            Some(places) => {
                let parts = [self.resized(exprs, width - places), exprs.constant(0_u64, places)];
                exprs.concat(&parts)
            }
            None => {
                let operand = self.resized(exprs, width);
                exprs.add(width, Op::Shift(Shift::Left, operand, amount))
            }
        }))
    }

    /// It rounds down, so a negative value ends at -1.
    pub fn shift_right(self, exprs: &mut Exprs, amount: Self) -> Result<Self, TooWide> {
        let (operand, amount) = (self.exact()?.bits, amount.cut(exprs)?);
        let width = exprs.width(operand);
        let bits = match known_amount(exprs, amount) {
            Some(places) if places < width => exprs.slice(operand, places, width - places),
            Some(_) if self.is_signed => exprs.slice(operand, width - 1, 1),
            Some(_) => exprs.constant(false, 1),
            None => {
                let direction = if self.is_signed { Shift::RightSigned } else { Shift::Right };
                exprs.add(width, Op::Shift(direction, operand, amount))
            }
        };
        Ok(Self { bits, ..self })
    }

    pub fn compare(
        self,
        exprs: &mut Exprs,
        relation: Relation,
        other: Self,
    ) -> Result<Self, TooWide> {
        let (left, right) = (self.exact()?, other.exact()?);
        let bits = match left.decided_by_ranges(exprs, relation, right) {
            Some(answer) => exprs.constant(answer, 1),
            None => {
                let width = left.common_width(exprs, right);
                let is_signed = left.is_signed || right.is_signed;
                let (left, right) = (left.resized(exprs, width), right.resized(exprs, width));
                exprs.add(1, Op::Compare { relation, is_signed, left, right })
            }
        };
        Ok(Self::of(exprs, bits, false))
    }

    /// `test ? self : otherwise`, for a test of one bit.
    pub fn or_else(self, exprs: &mut Exprs, test: ExprId, otherwise: Self) -> Self {
        let needed = self.common_width(exprs, otherwise).into();
        let is_signed = self.is_signed || otherwise.is_signed;
        let is_exact = self.is_exact && otherwise.is_exact;
        Self::built(needed, is_signed, self.width.max(otherwise.width), is_exact, |width| {
            let (then, otherwise) = (self.resized(exprs, width), otherwise.resized(exprs, width));
            exprs.select(&[(test, then)], otherwise)
        })
    }

    /// `{a, b}`, of at least one part.
    pub fn join(exprs: &mut Exprs, parts: &[Self]) -> Result<Self, TooWide> {
        if parts.iter().map(|part| u64::from(part.width)).sum::<u64>() > WIDEST.into() {
            return Err(TooWide);
        }
        let parts = parts.iter().map(|part| part.cut(exprs)).collect::<Result<Vec<_>, _>>()?;
        let bits = exprs.concat(&parts);
        Ok(Self::of(exprs, bits, false))
    }

    /// `x[high:low]`, where `low <= high < self.width`.
    pub fn slice(self, exprs: &mut Exprs, high: u32, low: u32) -> Result<Self, TooWide> {
        let up_to_high = self.low_bits(exprs, high.saturating_add(1))?;
        let bits = exprs.slice(up_to_high, low, high + 1 - low);
        Ok(Self::of(exprs, bits, false))
    }

    /// `x[index]`, which is 0 outside the width of `x`.
    pub fn bit(self, exprs: &mut Exprs, index: Self) -> Result<Self, TooWide> {
        let (vector, index) = (self.cut(exprs)?, index.as_index(exprs, self.width.into())?);
        let bits = match known_amount(exprs, index) {
            Some(position) if position < self.width => exprs.slice(vector, position, 1),
            Some(_) => exprs.constant(false, 1),
            None => exprs.add(1, Op::Bit(vector, index)),
        };
        Ok(Self::of(exprs, bits, false))
    }

    /// The result of an operation that needs so many bits to be exact. `build` is told how many
    /// it gets.
    fn built(
        needed: u64,
        is_signed: bool,
        width: u32,
        has_exact_operands: bool,
        build: impl FnOnce(u32) -> ExprId,
    ) -> Self {
        let is_exact = has_exact_operands && needed <= WIDEST.into();
        let bits = build(if is_exact { needed as u32 } else { WIDEST });
        Self { width, bits, is_signed, is_exact }
    }

    fn exact(self) -> Result<Self, TooWide> {
        if self.is_exact { Ok(self) } else { Err(TooWide) }
    }

    fn resized(self, exprs: &mut Exprs, width: u32) -> ExprId {
        exprs.resize(self.bits, width, self.is_signed)
    }

    /// The bits that hold either value. Beside a signed value, an unsigned one needs one more.
    fn common_width(self, exprs: &Exprs, other: Self) -> u32 {
        let beside = |it: Self, other: Self| {
            exprs.width(it.bits) + u32::from(other.is_signed && !it.is_signed)
        };
        beside(self, other).max(beside(other, self))
    }

    /// The answer to a comparison such as `a >= 0`, which lint tools would complain of.
    fn decided_by_ranges(self, exprs: &Exprs, relation: Relation, other: Self) -> Option<bool> {
        let ((least, most), (other_least, other_most)) = (self.range(exprs), other.range(exprs));
        let (lowest, highest) = (least.cmp(&other_most), most.cmp(&other_least));
        let answer = relation.holds(lowest);
        let may_be_equal = lowest.is_le() && highest.is_ge();
        let differs = relation.holds(highest) != answer
            || may_be_equal && relation.holds(std::cmp::Ordering::Equal) != answer;
        if differs { None } else { Some(answer) }
    }

    /// The least and the greatest value that its bits can hold.
    fn range(self, exprs: &Exprs) -> (BigInt, BigInt) {
        if let Some(number) = self.known(exprs) {
            return (number.clone(), number);
        }
        let past = BigInt::from(1) << (exprs.width(self.bits) - u32::from(self.is_signed));
        (if self.is_signed { -&past } else { BigInt::ZERO }, past - 1)
    }
}

/// A constant amount or index. One that is past every width stands for all such.
fn known_amount(exprs: &Exprs, amount: ExprId) -> Option<u32> {
    let amount = exprs.as_constant(amount)?.to_u64().unwrap_or(u64::MAX);
    Some(amount.min(WIDEST.into()) as u32)
}
