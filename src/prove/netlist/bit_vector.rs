//! Unsigned bit vectors of BDDs, with addition of and comparison with constants.

use crate::logic::{Bdd, Bdds, Exhausted};

/// The lowest bit first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitVector(pub Vec<Bdd>);

impl BitVector {
    pub fn constant(value: u64, width: u32) -> Self {
        Self((0..width).map(|bit| Bdd::constant(value >> bit & 1 == 1)).collect())
    }

    pub fn fresh(bdds: &mut Bdds, width: u32) -> Self {
        Self((0..width).map(|_| bdds.new_variable()).collect())
    }

    /// The lowest `width` bits of the sum.
    pub fn plus(&self, bdds: &mut Bdds, added: u64, width: usize) -> Result<Self, Exhausted> {
        let (mut sum, mut carry) = (Vec::with_capacity(width), Bdd::FALSE);
        for place in 0..width {
            let bit = self.0.get(place).copied().unwrap_or(Bdd::FALSE);
            let is_one = added >> place & 1 == 1;
            sum.push(bdds.xor(bit, carry)?.with_polarity(!is_one));
            carry = if is_one { bdds.or(bit, carry)? } else { bdds.and(bit, carry)? };
        }
        Ok(Self(sum))
    }

    pub fn at_most(&self, bdds: &mut Bdds, upper_bound: u64) -> Result<Bdd, Exhausted> {
        if upper_bound.checked_shr(self.0.len() as u32).is_some_and(|rest| rest > 0) {
            return Ok(Bdd::TRUE);
        }
        self.0.iter().enumerate().try_fold(Bdd::TRUE, |lower, (place, &bit)| {
            if upper_bound >> place & 1 == 1 { bdds.or(!bit, lower) } else { bdds.and(!bit, lower) }
        })
    }

    pub fn between(&self, bdds: &mut Bdds, low: u64, high: u64) -> Result<Bdd, Exhausted> {
        let below = low
            .checked_sub(1)
            .map_or(Ok(Bdd::FALSE), |upper_bound| self.at_most(bdds, upper_bound))?;
        let not_above = self.at_most(bdds, high)?;
        bdds.and(!below, not_above)
    }

    /// Its value under an assignment from [`Bdds::sat_one`].
    pub fn value(&self, bdds: &Bdds, ones: &[u32]) -> u64 {
        self.0.iter().rev().fold(0, |high, &bit| high << 1 | u64::from(bdds.eval_at(bit, ones)))
    }
}
