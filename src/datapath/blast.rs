//! Bit blasting: turns expressions into Boolean functions, one for each bit.
//!
//! The circuits are the plainest ones: ripple-carry adders, shift-and-add multipliers and barrel
//! shifters. Bits are listed from the lowest.

use std::ops::Not;

use super::expr::{Arithmetic, ExprId, Op, Relation, Shift};
use super::model::DataPath;
use crate::logic::Exhausted;

/// A way to hold Boolean functions, such as decision diagrams or an and-inverter graph. It should
/// spend a budget in `and`, since a multiplier grows with the square of its width.
pub trait Algebra {
    type Function: Copy + Not<Output = Self::Function>;

    fn constant(&self, value: bool) -> Self::Function;

    fn and(&mut self, a: Self::Function, b: Self::Function) -> Result<Self::Function, Exhausted>;

    fn ite(
        &mut self,
        test: Self::Function,
        then: Self::Function,
        otherwise: Self::Function,
    ) -> Result<Self::Function, Exhausted> {
        let (then, otherwise) = (self.and(test, then)?, self.and(!test, otherwise)?);
        Ok(!self.and(!then, !otherwise)?)
    }

    fn xor(&mut self, a: Self::Function, b: Self::Function) -> Result<Self::Function, Exhausted> {
        self.ite(a, !b, b)
    }
}

type Functions<A> = Vec<<A as Algebra>::Function>;

/// Fills in `bits`, which is indexed by expression, for all of `order` (see [`DataPath::order`]).
/// `read` gives the bits of whatever is read but wires; for a word of a memory it is told the
/// index.
pub fn blast<A: Algebra>(
    datapath: &DataPath,
    order: &[ExprId],
    algebra: &mut A,
    bits: &mut [Functions<A>],
    mut read: impl FnMut(&mut A, ExprId, &[A::Function]) -> Result<Functions<A>, Exhausted>,
) -> Result<(), Exhausted> {
    let (zero, one) = (algebra.constant(false), algebra.constant(true));
    for &id in order {
        let of = |operand: ExprId| &bits[operand.index()][..];
        let width = datapath[id].width as usize;
        bits[id.index()] = match datapath[id].op {
            Op::Constant(ref value) => {
                (0..width as u32).map(|bit| algebra.constant(value.bit(bit))).collect()
            }
            Op::Signal(_) | Op::Conditions(_) | Op::Microops(_) | Op::Start => {
                match datapath.wire_read_by(id) {
                    Some((_, value)) => of(value).to_vec(),
                    None => read(algebra, id, &[])?,
                }
            }
            Op::Word(_, index) => read(algebra, id, of(index))?,
            Op::Bit(vector, index) => {
                shift(algebra, Shift::Right, of(vector), of(index))?[..1].to_vec()
            }
            Op::Slice(operand, low) => of(operand)[low as usize..][..width].to_vec(),
            Op::Extend { operand, is_signed } => {
                let mut extended = of(operand).to_vec();
                extended.resize(width, if is_signed { extended[extended.len() - 1] } else { zero });
                extended
            }
            Op::Concat(ref parts) => parts.iter().rev().flat_map(|&it| of(it)).copied().collect(),
            Op::Not(operand) => inverted(of(operand)),
            Op::Negate(operand) => add(algebra, &vec![zero; width], &inverted(of(operand)), one)?,
            Op::Arithmetic(operation, a, b) => arithmetic(algebra, operation, of(a), of(b))?,
            Op::Shift(direction, operand, amount) => {
                shift(algebra, direction, of(operand), of(amount))?
            }
            Op::Compare { relation, is_signed, left, right } => {
                vec![compare(algebra, relation, is_signed, of(left), of(right))?]
            }
            Op::Select(ref cases, otherwise) => {
                let mut chosen = of(otherwise).to_vec();
                for &(when, value) in cases.iter().rev() {
                    chosen = bitwise(of(value), &chosen, |a, b| algebra.ite(of(when)[0], a, b))?;
                }
                chosen
            }
        };
    }
    Ok(())
}

fn inverted<F: Copy + Not<Output = F>>(bits: &[F]) -> Vec<F> {
    bits.iter().map(|&bit| !bit).collect()
}

fn bitwise<F: Copy>(
    a: &[F],
    b: &[F],
    mut gate: impl FnMut(F, F) -> Result<F, Exhausted>,
) -> Result<Vec<F>, Exhausted> {
    a.iter().zip(b).map(|(&a, &b)| gate(a, b)).collect()
}

fn arithmetic<A: Algebra>(
    algebra: &mut A,
    operation: Arithmetic,
    a: &[A::Function],
    b: &[A::Function],
) -> Result<Functions<A>, Exhausted> {
    let (zero, one) = (algebra.constant(false), algebra.constant(true));
    match operation {
        Arithmetic::Add => add(algebra, a, b, zero),
        Arithmetic::Subtract => add(algebra, a, &inverted(b), one),
        Arithmetic::Multiply => {
            let mut product = vec![zero; a.len()];
            for (place, &factor) in b.iter().enumerate() {
                let row = bitwise(a, &product[place..], |bit, _| algebra.and(bit, factor))?;
                let sum = add(algebra, &product[place..], &row, zero)?;
                product[place..].copy_from_slice(&sum);
            }
            Ok(product)
        }
        Arithmetic::And => bitwise(a, b, |a, b| algebra.and(a, b)),
        Arithmetic::Or => bitwise(a, b, |a, b| Ok(!algebra.and(!a, !b)?)),
        Arithmetic::Xor => bitwise(a, b, |a, b| algebra.xor(a, b)),
    }
}

fn add<A: Algebra>(
    algebra: &mut A,
    a: &[A::Function],
    b: &[A::Function],
    mut carry: A::Function,
) -> Result<Functions<A>, Exhausted> {
    bitwise(a, b, |a, b| {
        let differ = algebra.xor(a, b)?;
        let sum = algebra.xor(differ, carry)?;
        carry = algebra.ite(differ, carry, a)?;
        Ok(sum)
    })
}

fn shift<A: Algebra>(
    algebra: &mut A,
    direction: Shift,
    operand: &[A::Function],
    amount: &[A::Function],
) -> Result<Functions<A>, Exhausted> {
    let (mut bits, width) = (operand.to_vec(), operand.len());
    let fill = match direction {
        Shift::RightSigned => operand[width - 1],
        Shift::Left | Shift::Right => algebra.constant(false),
    };
    for (stage, &is_on) in amount.iter().enumerate() {
        let places = (1 << stage.min(30)).min(width);
        let mut moved = vec![fill; width];
        if direction == Shift::Left {
            moved[places..].copy_from_slice(&bits[..width - places]);
        } else {
            moved[..width - places].copy_from_slice(&bits[places..]);
        }
        bits = bitwise(&moved, &bits, |moved, bit| algebra.ite(is_on, moved, bit))?;
    }
    Ok(bits)
}

fn compare<A: Algebra>(
    algebra: &mut A,
    relation: Relation,
    is_signed: bool,
    left: &[A::Function],
    right: &[A::Function],
) -> Result<A::Function, Exhausted> {
    // The highest bit in which the two differ decides.
    let mut answer = algebra.constant(relation.holds(std::cmp::Ordering::Equal));
    for (position, (&a, &b)) in left.iter().zip(right).enumerate() {
        let is_greater = if is_signed && position + 1 == left.len() { b } else { a };
        let decision = match relation {
            Relation::Equal | Relation::NotEqual => algebra.constant(relation != Relation::Equal),
            Relation::Greater | Relation::GreaterOrEqual => is_greater,
            Relation::Less | Relation::LessOrEqual => !is_greater,
        };
        let differ = algebra.xor(a, b)?;
        answer = algebra.ite(differ, decision, answer)?;
    }
    Ok(answer)
}
