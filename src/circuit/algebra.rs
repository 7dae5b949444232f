//! The operations on bits that a module is evaluated with.

use super::expr::Operation;

/// Truth values, or gates that compute them.
pub trait Algebra {
    type Bit: Copy;

    fn constant(&mut self, value: bool) -> Self::Bit;
    fn not(&mut self, bit: Self::Bit) -> Self::Bit;
    fn and(&mut self, one: Self::Bit, other: Self::Bit) -> Self::Bit;
    /// A bit that may have either value, whatever all others have.
    fn any(&mut self) -> Self::Bit;

    /// The value of a constant, which saves looking at the rows that it rules out.
    fn known(&self, _: Self::Bit) -> Option<bool> {
        None
    }

    /// The bit behind a boundary that synthesis keeps.
    fn boundary(&mut self, bit: Self::Bit) -> Self::Bit {
        bit
    }

    fn or(&mut self, one: Self::Bit, other: Self::Bit) -> Self::Bit {
        let (one, other) = (self.not(one), self.not(other));
        let neither = self.and(one, other);
        self.not(neither)
    }

    fn xor(&mut self, one: Self::Bit, other: Self::Bit) -> Self::Bit {
        let opposite = self.not(other);
        self.choose(one, opposite, other)
    }

    fn choose(&mut self, when: Self::Bit, then: Self::Bit, otherwise: Self::Bit) -> Self::Bit {
        let unless = self.not(when);
        let (then, otherwise) = (self.and(when, then), self.and(unless, otherwise));
        self.or(then, otherwise)
    }

    /// The vector plus one, without its carry.
    fn increment(&mut self, bits: &[Self::Bit]) -> Vec<Self::Bit> {
        let mut carry = self.constant(true);
        let add = |&bit: &Self::Bit| {
            let sum = self.xor(bit, carry);
            carry = self.and(bit, carry);
            sum
        };
        bits.iter().map(add).collect()
    }

    /// An operation of a data path, which a control unit has none of. The operands of an index are
    /// followed by the vector that it reads.
    fn operate(&mut self, _: &Operation, _: &[Vec<Self::Bit>], width: usize) -> Vec<Self::Bit> {
        (0..width).map(|_| self.any()).collect()
    }
}
