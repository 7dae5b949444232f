//! What a vertex or an arm does: the outputs that it sets and the registers that it changes.

use smallvec::SmallVec;

use super::registers::Update;
use crate::logic::{Literal, set_bits};

/// What one output bit is set to, as asserted and not as a pin level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    Zero,
    One,
    /// `*`: either value will do.
    Any,
    /// 1 when this literal holds in the same cycle.
    Follows(Literal),
}

/// The microoperation bits that are set, each once. The others keep what they had.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Outputs(StoredLevels);

/// In both forms, `low` tells which of the first 64 bits are raised, and `high` lists the others.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum StoredLevels {
    /// Most vertices do no more, and need no allocation.
    Inline { low: u64, high: Option<u32> },
    /// Only for what does not fit inline, so that equal outputs have one form.
    Boxed(Box<ManyLevels>),
}

/// Both lists are ascending.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct ManyLevels {
    low: u64,
    high: SmallVec<[u32; 4]>,
    others: Box<[(u32, Level)]>,
}

impl Default for StoredLevels {
    fn default() -> Self {
        Self::Inline { low: 0, high: None }
    }
}

/// What taking an arm does, besides leading on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects {
    /// Set in the cycle of the vertex that leaves by this arm.
    pub outputs: Outputs,
    /// Made at the clock edge; at most one for each register, in the order of the registers.
    pub updates: Box<[Update]>,
}

impl Outputs {
    /// Sets these bits to 1.
    #[inline]
    pub fn raise(&mut self, bits: &[u32]) {
        if !bits.iter().all(|&bit| self.raise_inline(bit)) {
            *self = self.iter().chain(bits.iter().map(|&bit| (bit, Level::One))).collect();
        }
    }

    /// Tells whether the bit fits.
    fn raise_inline(&mut self, bit: u32) -> bool {
        let StoredLevels::Inline { low, high } = &mut self.0 else { return false };
        if bit >= u64::BITS {
            return *high.get_or_insert(bit) == bit;
        }
        *low |= 1 << bit;
        true
    }

    /// Removes the raised bits from `first` on, which is at least 64, and gives the lowest of them.
    #[inline]
    pub fn remove_from(&mut self, first: u32) -> Option<u32> {
        let lowest = self.high().iter().copied().find(|&bit| bit >= first)?;
        match &mut self.0 {
            StoredLevels::Inline { high, .. } => *high = None,
            StoredLevels::Boxed(_) => *self = self.iter().filter(|&(bit, _)| bit < first).collect(),
        }
        Some(lowest)
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.0, StoredLevels::Inline { low: 0, high: None })
    }

    /// How many bits are set.
    pub fn len(&self) -> usize {
        self.low().count_ones() as usize + self.high().len() + self.others().len()
    }

    /// The raised bits, then the others.
    pub fn iter(&self) -> impl Iterator<Item = (u32, Level)> {
        let raised = set_bits(self.low()).map(|bit| bit as u32).chain(self.high().iter().copied());
        raised.map(|bit| (bit, Level::One)).chain(self.others().iter().copied())
    }

    /// The first part of [`Self::iter`]: the raised bits among the first 64.
    #[inline]
    pub(super) fn low_raised(&self) -> impl Iterator<Item = usize> {
        set_bits(self.low())
    }

    /// The rest of [`Self::iter`], if there is any.
    #[inline]
    pub(super) fn beyond_low_raised(&self) -> Option<impl Iterator<Item = (u32, Level)>> {
        let (high, others) = (self.high(), self.others());
        let levels = high.iter().map(|&bit| (bit, Level::One)).chain(others.iter().copied());
        (!high.is_empty() || !others.is_empty()).then_some(levels)
    }

    /// The bits that are set to anything but 1.
    pub fn others(&self) -> &[(u32, Level)] {
        match &self.0 {
            StoredLevels::Inline { .. } => &[],
            StoredLevels::Boxed(levels) => &levels.others,
        }
    }

    fn low(&self) -> u64 {
        match &self.0 {
            StoredLevels::Inline { low, .. } => *low,
            StoredLevels::Boxed(levels) => levels.low,
        }
    }

    fn high(&self) -> &[u32] {
        match &self.0 {
            StoredLevels::Inline { high, .. } => high.as_slice(),
            StoredLevels::Boxed(levels) => &levels.high,
        }
    }

    pub fn level(&self, bit: u32) -> Option<Level> {
        let low = self.low().checked_shr(bit).map(|shifted| shifted & 1 == 1);
        if low.unwrap_or_else(|| self.high().binary_search(&bit).is_ok()) {
            return Some(Level::One);
        }
        let found = self.others().binary_search_by_key(&bit, |&(bit, _)| bit);
        found.ok().map(|at| self.others()[at].1)
    }
}

/// Of two levels for one bit, the last wins.
impl FromIterator<(u32, Level)> for Outputs {
    fn from_iter<I: IntoIterator<Item = (u32, Level)>>(levels: I) -> Self {
        let mut levels: SmallVec<[_; 8]> = levels.into_iter().collect();
        levels.reverse();
        levels.sort_by_key(|&(bit, _)| bit);
        levels.dedup_by_key(|&mut (bit, _)| bit);
        let mut outputs = Self::default();
        levels.retain(|&mut (bit, level)| !(level == Level::One && outputs.raise_inline(bit)));
        if levels.is_empty() {
            return outputs;
        }
        let raised = levels.iter().filter(|it| it.1 == Level::One).map(|it| it.0);
        Self(StoredLevels::Boxed(Box::new(ManyLevels {
            low: outputs.low(),
            high: outputs.high().iter().copied().chain(raised).collect(),
            others: levels.iter().filter(|it| it.1 != Level::One).copied().collect(),
        })))
    }
}

impl Effects {
    pub fn is_empty(&self) -> bool {
        self.outputs.is_empty() && self.updates.is_empty()
    }

    /// What these effects and then `later` do together, on one way out.
    pub fn then(&self, later: &Self) -> Self {
        let mut updates: SmallVec<[Update; 4]> = SmallVec::from_slice(&later.updates);
        updates.extend_from_slice(&self.updates);
        updates.sort_by_key(|update| update.register);
        updates.dedup_by_key(|update| update.register);
        let outputs = match later.outputs.is_empty() {
            true => self.outputs.clone(),
            false => self.outputs.iter().chain(later.outputs.iter()).collect(),
        };
        Self { outputs, updates: updates[..].into() }
    }
}

#[test]
fn outputs_answer_as_a_plain_map_does() {
    use std::collections::BTreeMap;

    let mut rng = fastrand::Rng::with_seed(1);
    for count in (0..8).cycle().take(500) {
        let pick = |_| (rng.u32(58..70), [Level::One, Level::One, Level::Zero][rng.usize(..3)]);
        let levels: Vec<_> = (0..count).map(pick).collect();
        let (outputs, plain) =
            (Outputs::from_iter(levels.clone()), BTreeMap::from_iter(levels.clone()));
        assert!((0..80).all(|bit| outputs.level(bit) == plain.get(&bit).copied()), "{levels:?}");
        let mut listed = Vec::from_iter(plain);
        listed.sort_by_key(|&(_, level)| level != Level::One);
        assert_eq!(Vec::from_iter(outputs.iter()), listed);
        assert_eq!(outputs.len(), listed.len());
        let (raised, others): (Vec<_>, Vec<_>) = listed.iter().partition(|it| it.1 == Level::One);
        let mut rebuilt = Outputs::from_iter(others);
        rebuilt.raise(&Vec::from_iter(raised.iter().rev().map(|it| it.0).chain([100])));
        assert_eq!(rebuilt.remove_from(90), Some(100));
        assert_eq!(rebuilt, outputs);
    }
}
