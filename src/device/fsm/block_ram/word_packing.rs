//! Narrows the words of a block RAM by column compaction.
//!
//! A word has one-bit fields with don't-cares. Constant fields need no bit, and fields that agree
//! in all words share one. `narrowed` goes further: it drops bits that one LUT can decode from the
//! others, and finds the inputs of that LUT as a hitting set.

use std::collections::BTreeSet;

use super::super::{Lut, Ternary};
use crate::logic::set_bits;

/// The steps that narrowing one memory may take.
const NARROWING_STEPS: usize = 400_000;

pub struct PackedWords {
    words: usize,
    /// Each bit's value by word; 0 where it is free.
    pub bits: Vec<Ternary>,
    /// Each field as a function of the bits.
    pub fields: Vec<Lut>,
}

impl PackedWords {
    /// Fields that agree share a bit. All bits are 0 after reset, which is how block RAM powers up.
    pub fn new(words: &[Ternary], reset: &Ternary, is_read: impl Iterator<Item = bool>) -> Self {
        let mut bits: Vec<Ternary> = Vec::new();
        let field = |(field, is_read): (usize, bool)| {
            let is_inverted = reset.get(field) == Some(true);
            let value = |(at, word): (usize, &Ternary)| Some((at, word.get(field)? != is_inverted));
            let values = Ternary::of(words.len(), words.iter().enumerate().filter_map(value));
            if !is_read || values.fixed().all(|(_, value)| !value) {
                return Lut::constant(is_inverted);
            }
            let shared = bits.iter().position(|bit| bit.agrees_with(&values)).unwrap_or(bits.len());
            if shared == bits.len() {
                bits.push(values.clone());
            }
            bits[shared].narrow(&values);
            Lut::literal(shared as u32, !is_inverted)
        };
        let fields = is_read.enumerate().map(field).collect();
        Self { words: words.len(), bits, fields }
    }

    /// The same fields in `most` bits, with each dropped bit decoded by one LUT. Only fields that
    /// `may_decode` can lose their bit.
    pub fn narrowed(
        &self,
        most: usize,
        lut_inputs: usize,
        may_decode: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let count = Some(self.bits.len()).filter(|&count| count <= 64)?;
        let word = |at: usize| {
            let mask = |value| {
                (0..count).filter(|&bit| self.bits[bit].get(at) == value).map(|bit| 1 << bit).sum()
            };
            (mask(Some(true)), mask(None))
        };
        let words: BTreeSet<(u64, u64)> = (0..self.words).map(word).chain([(0, 0)]).collect();
        let fixed = self.fields.iter().enumerate().filter(|(field, _)| !may_decode(*field));
        let mut pinned =
            fixed.flat_map(|(_, lut)| lut.inputs()).fold(0u64, |all, bit| all | 1 << bit);
        let mut made: Vec<Lut> = (0..count as u32).map(|bit| Lut::literal(bit, true)).collect();
        let (mut gone, mut steps) = (0u64, NARROWING_STEPS);
        for (bit, made) in made.iter_mut().enumerate() {
            if count - gone.count_ones() as usize == most || pinned >> bit & 1 == 1 {
                continue;
            }
            let with = |value: u64| {
                words.iter().filter(move |it| (it.0 ^ value << bit | it.1) >> bit & 1 == 0)
            };
            steps = steps.checked_sub(with(1).count() * with(0).count())?;
            let gap = |one: u64| with(0).map(move |other| (one ^ other.0) & !gone & !(1 << bit));
            let gaps: BTreeSet<u64> = with(1).flat_map(|one| gap(one.0)).collect();
            let Some(support) = hitting_set(&Vec::from_iter(gaps), lut_inputs, pinned, &mut steps)
            else {
                continue;
            };
            let row = |word: u64| {
                set_bits(support).enumerate().map(|(at, bit)| (word >> bit & 1) << at).sum::<u64>()
            };
            let inputs: Vec<u32> = set_bits(support).map(|bit| bit as u32).collect();
            *made = Lut::new(&inputs, with(1).fold(0, |table, one| table | 1 << row(one.0)));
            (gone, pinned) = (gone | 1 << bit, pinned | support);
        }
        let place = |bit: u32| (!gone & ((1 << bit) - 1)).count_ones();
        let field = |field: &Lut| {
            let parts = field.inputs().iter().map(|&bit| made[bit as usize].renamed(place));
            field.compose(&parts.collect::<Vec<_>>())
        };
        let kept = (0..count).filter(|bit| gone >> bit & 1 == 0);
        let bits: Vec<Ternary> = kept.map(|bit| self.bits[bit].clone()).collect();
        let fields = self.fields.iter().map(field).collect();
        (bits.len() == most).then_some(Self { words: self.words, bits, fields })
    }
}

/// A hitting set: at most `most` bits that meet every mask of `gaps`, the `preferred` and then the
/// highest first. It recurses once for each bit.
fn hitting_set(gaps: &[u64], most: usize, preferred: u64, steps: &mut usize) -> Option<u64> {
    let Some(&narrowest) = gaps.iter().min_by_key(|gap| gap.count_ones()) else { return Some(0) };
    let choices = if most == 1 { gaps.iter().fold(!0, |all, gap| all & gap) } else { narrowest };
    let highest_first = |bits: u64| set_bits(bits.reverse_bits()).map(|bit| 63 - bit);
    highest_first(choices & preferred).chain(highest_first(choices & !preferred)).find_map(|bit| {
        *steps = steps.checked_sub(gaps.len())?;
        let left: Vec<u64> = gaps.iter().copied().filter(|gap| gap >> bit & 1 == 0).collect();
        Some(hitting_set(&left, most - 1, preferred, steps)? | 1 << bit)
    })
}
