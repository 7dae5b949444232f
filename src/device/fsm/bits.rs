//! Bit sets in slices of words, matrices of such sets, and ternary (0, 1, don't-care) vectors.

use fastrand::Rng;
use smallvec::{SmallVec, smallvec};

use crate::logic::{random_below, set_bits};

pub fn has(set: &[u64], member: usize) -> bool {
    set[member / 64] >> (member % 64) & 1 == 1
}

pub fn put(set: &mut [u64], member: usize, is_in: bool) {
    let word = &mut set[member / 64];
    *word = *word & !(1 << (member % 64)) | u64::from(is_in) << (member % 64);
}

pub fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(at, &word)| set_bits(word).map(move |bit| at * 64 + bit))
}

/// The size of the intersection.
pub fn count_common(one: &[u64], other: &[u64]) -> usize {
    one.iter().zip(other).map(|(a, b)| (a & b).count_ones() as usize).sum()
}

/// All ones or all zeros.
pub fn broadcast(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

/// The position of a set bit: the first one from a random place on. `word` must not be 0.
pub fn random_set_bit(word: u64, rng: &mut Rng) -> usize {
    let turn = rng.u32(..) % 64;
    ((word.rotate_right(turn).trailing_zeros() + turn) % 64) as usize
}

/// `Rng::shuffle` would draw other numbers on a 32-bit machine.
pub fn shuffle<T>(items: &mut [T], rng: &mut Rng) {
    for last in 1..items.len() {
        items.swap(last, random_below(rng, last + 1));
    }
}

/// Bit sets of one size, one a row.
#[derive(Clone, Debug, Default)]
pub struct BitMatrix {
    pub words: usize,
    cells: Vec<u64>,
}

impl BitMatrix {
    pub fn new(sets: usize, members: usize) -> Self {
        let words = members.div_ceil(64);
        Self { words, cells: vec![0; sets * words] }
    }
}

impl std::ops::Index<usize> for BitMatrix {
    type Output = [u64];

    #[inline]
    fn index(&self, set: usize) -> &[u64] {
        &self.cells[set * self.words..][..self.words]
    }
}

impl std::ops::IndexMut<usize> for BitMatrix {
    #[inline]
    fn index_mut(&mut self, set: usize) -> &mut [u64] {
        &mut self.cells[set * self.words..][..self.words]
    }
}

/// A vector whose bits are 0, 1 or free (don't-care). It is a cube in positional notation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ternary(SmallVec<[Masks; 1]>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Masks {
    zeros: u64,
    ones: u64,
}

impl Ternary {
    pub fn free(width: usize) -> Self {
        Self(smallvec![Masks { zeros: 0, ones: 0 }; width.div_ceil(64)])
    }

    pub fn of(width: usize, fixed: impl IntoIterator<Item = (usize, bool)>) -> Self {
        let mut made = Self::free(width);
        for (bit, value) in fixed {
            made.set(bit, Some(value));
        }
        made
    }

    pub fn get(&self, bit: usize) -> Option<bool> {
        let (word, mask) = (self.0[bit / 64], 1 << (bit % 64));
        ((word.zeros | word.ones) & mask != 0).then_some(word.ones & mask != 0)
    }

    pub fn set(&mut self, bit: usize, value: Option<bool>) {
        let (word, at) = (&mut self.0[bit / 64], bit % 64);
        word.zeros = word.zeros & !(1 << at) | u64::from(value == Some(false)) << at;
        word.ones = word.ones & !(1 << at) | u64::from(value == Some(true)) << at;
    }

    pub fn fixed(&self) -> impl Iterator<Item = (usize, bool)> {
        self.0.iter().enumerate().flat_map(|(at, word)| {
            set_bits(word.zeros | word.ones)
                .map(move |bit| (at * 64 + bit, word.ones >> bit & 1 == 1))
        })
    }

    pub fn is_free(&self) -> bool {
        self.0.iter().all(|word| word.zeros | word.ones == 0)
    }

    /// Whether no bit is 0 in one and 1 in the other.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a.zeros & b.ones | a.ones & b.zeros == 0)
    }

    /// Whether `other` fixes all that this one does, and in the same way.
    pub fn contains(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a.zeros & !b.zeros | a.ones & !b.ones == 0)
    }

    /// Intersection: also fixes what `other` fixes. The two must agree.
    pub fn narrow(&mut self, other: &Self) {
        for (a, b) in self.0.iter_mut().zip(&other.0) {
            *a = Masks { zeros: a.zeros | b.zeros, ones: a.ones | b.ones };
        }
    }

    /// Supercube: frees the bits that `other` does not fix in the same way.
    pub fn widen(&mut self, other: &Self) {
        for (a, b) in self.0.iter_mut().zip(&other.0) {
            *a = Masks { zeros: a.zeros & b.zeros, ones: a.ones & b.ones };
        }
    }
}
