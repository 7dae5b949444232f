//! Divisor selection for resubstitution: finds a few signals over which a function can be
//! expressed.
//!
//! The divisors must tell each pattern of the on-set from each of the off-set, which is a
//! hitting-set problem with too many sets to list. So it is solved lazily. A few pairs of patterns
//! are kept, each as the set of signals that differ on it. A backtracking search picks signals that
//! hit all those sets, and a pick that fails on the whole simulation yields more pairs.

use fastrand::Rng;
use smallvec::SmallVec;

use super::super::bits::{broadcast, count_common, has, members, random_set_bit};
use super::super::lut_network::WIDEST;
use super::simulation::{BLOCK, Signatures};
use crate::logic::{random_below, set_bits};

const MOST_PAIRS: usize = 128;

pub type Support = SmallVec<[u32; WIDEST]>;

/// The rows of a truth table on which some pattern requires 0, and those on which one requires 1.
#[derive(Clone, Copy)]
pub struct CareRows {
    pub zeros: u64,
    pub ones: u64,
}

#[derive(Default)]
pub struct DivisorFinder {
    /// The patterns of the off-set and of the on-set.
    pub off: Vec<u64>,
    pub on: Vec<u64>,
    /// The signals that may be picked.
    pub allowed: Vec<u64>,
    /// For each pair of patterns, the set of signals that differ on it.
    pairs: Vec<u64>,
    /// The number of allowed signals in each pair's set.
    sizes: Vec<u32>,
    /// Scratch space for `hitting_all`.
    last: Vec<u64>,
    tries: usize,
    pub work: u64,
}

impl CareRows {
    /// The rows that need both values. The divisors suffice if there are none.
    pub fn conflicts(self) -> u64 {
        self.zeros & self.ones
    }
}

impl DivisorFinder {
    /// To be called when the on-set or the off-set has changed.
    pub fn clear_pairs(&mut self) {
        self.pairs.clear();
        self.sizes.clear();
    }

    /// Adds signals to `kept`, up to `most` in all. It gives up after `tries` partial picks.
    pub fn complete(
        &mut self,
        samples: &Signatures,
        kept: &[u32],
        most: usize,
        tries: usize,
        rng: &mut Rng,
    ) -> Option<(Support, CareRows)> {
        self.tries = tries;
        loop {
            let mut support = Support::from_slice(kept);
            let every = u128::MAX.checked_shr((MOST_PAIRS - self.sizes.len()) as u32).unwrap_or(0);
            let open = kept.iter().fold(every, |open, &signal| self.missed_by(signal, open));
            if !self.pick(&mut support, open, most, rng) {
                return None;
            }
            let rows = self.rows(samples, &support);
            if rows.conflicts() == 0 {
                return Some((support, rows));
            }
            if self.sizes.len() + 4 > MOST_PAIRS {
                return None;
            }
            let turn = rng.u32(..) % (1 << support.len());
            for row in set_bits(rows.conflicts().rotate_right(turn)).take(4) {
                self.learn(samples, &support, (row + turn as usize) % 64, rng);
            }
        }
    }

    fn pair(&self, pair: usize) -> &[u64] {
        &self.pairs[pair * self.allowed.len()..][..self.allowed.len()]
    }

    /// Those of the `open` pairs that a signal does not tell apart.
    fn missed_by(&mut self, signal: u32, open: u128) -> u128 {
        self.work += u64::from(open.count_ones());
        let hit = |pair| u128::from(has(self.pair(pair), signal as usize)) << pair;
        open & !each(open).fold(0, |all, pair| all | hit(pair))
    }

    /// Extends `support` until it hits all `open` pairs. It recurses once for each input of a LUT.
    fn pick(&mut self, support: &mut Support, open: u128, most: usize, rng: &mut Rng) -> bool {
        if open == 0 || support.len() == most {
            return open == 0;
        }
        if let Some(signal) = self.hitting_all(open, rng) {
            support.push(signal);
            return true;
        }
        let narrowest = each(open).min_by_key(|&pair| self.sizes[pair]);
        let Some(narrowest) = narrowest.filter(|_| support.len() + 1 < most) else { return false };
        let words = self.allowed.len();
        let first = random_below(rng, words);
        for word in (first..words).chain(0..first) {
            let mut choices = self.pair(narrowest)[word] & self.allowed[word];
            while choices != 0 && self.tries > 0 {
                self.tries -= 1;
                let bit = random_set_bit(choices, rng);
                choices &= !(1 << bit);
                let signal = (64 * word + bit) as u32;
                let rest = self.missed_by(signal, open);
                support.push(signal);
                if self.pick(support, rest, most, rng) {
                    return true;
                }
                support.pop();
            }
        }
        false
    }

    /// A random signal that alone tells all `open` pairs apart.
    fn hitting_all(&mut self, open: u128, rng: &mut Rng) -> Option<u32> {
        let words = self.allowed.len();
        self.last.clone_from(&self.allowed);
        for pair in each(open) {
            self.work += 2 + words as u64 / 2;
            let mut left = 0;
            for (signals, hitting) in self.last.iter_mut().zip(&self.pairs[pair * words..]) {
                *signals &= hitting;
                left |= *signals;
            }
            if left == 0 {
                return None;
            }
        }
        let count: u32 = self.last.iter().map(|word| word.count_ones()).sum();
        let chosen = random_below(rng, count.max(1) as usize);
        members(&self.last).nth(chosen).map(|signal| signal as u32)
    }

    /// The truth table that the patterns require of a LUT with these inputs.
    pub fn rows(&mut self, samples: &Signatures, support: &[u32]) -> CareRows {
        let (low, high) = support.split_at(support.len().min(4));
        let mut rows = CareRows { zeros: 0, ones: 0 };
        for part in 0..1 << high.len() {
            let found = match *low {
                [] => self.low_rows::<0, 1>(samples, [], high, part),
                [a] => self.low_rows::<1, 2>(samples, [a], high, part),
                [a, b] => self.low_rows::<2, 4>(samples, [a, b], high, part),
                [a, b, c] => self.low_rows::<3, 8>(samples, [a, b, c], high, part),
                [a, b, c, d, ..] => self.low_rows::<4, 16>(samples, [a, b, c, d], high, part),
            };
            rows.zeros |= found.zeros << (16 * part);
            rows.ones |= found.ones << (16 * part);
        }
        rows
    }

    /// The rows over `low` among the patterns on which `high` spells `part`.
    fn low_rows<const INPUTS: usize, const ROWS: usize>(
        &mut self,
        samples: &Signatures,
        low: [u32; INPUTS],
        high: &[u32],
        part: usize,
    ) -> CareRows {
        let block =
            |set: &[u64], at: usize| -> [u64; BLOCK] { std::array::from_fn(|n| set[at + n]) };
        let and = |a: [u64; BLOCK], b: [u64; BLOCK]| std::array::from_fn(|n| a[n] & b[n]);
        let xor = |a: [u64; BLOCK], b: [u64; BLOCK]| std::array::from_fn(|n| a[n] ^ b[n]);
        let or = |a: [u64; BLOCK], b: [u64; BLOCK]| std::array::from_fn(|n| a[n] | b[n]);
        let low = low.map(|signal| &samples.by_signal[signal as usize]);
        let (mut zeros, mut ones) = ([[0; BLOCK]; ROWS], [[0; BLOCK]; ROWS]);
        for at in (0..self.on.len()).step_by(BLOCK) {
            let (off, on) = (block(&self.off, at), block(&self.on, at));
            let mut rows = [or(off, on); ROWS];
            for (position, &signal) in high.iter().enumerate() {
                let values = block(&samples.by_signal[signal as usize], at);
                rows[0] = and(rows[0], xor(values, [broadcast(part >> position & 1 == 0); BLOCK]));
            }
            self.work += 2;
            if rows[0] == [0; BLOCK] {
                continue;
            }
            self.work += ROWS as u64 + 2;
            for (position, values) in low.iter().enumerate() {
                let values = block(values, at);
                for row in 0..1 << position {
                    rows[row | 1 << position] = and(rows[row], values);
                    rows[row] = xor(rows[row], rows[row | 1 << position]);
                }
            }
            for row in 0..ROWS {
                zeros[row] = or(zeros[row], and(rows[row], off));
                ones[row] = or(ones[row], and(rows[row], on));
            }
        }
        self.work += 2 * ROWS as u64 + 10;
        let seen = |rows: [[u64; BLOCK]; ROWS]| {
            (0..ROWS).fold(0, |seen, row| seen | u64::from(rows[row] != [0; BLOCK]) << row)
        };
        CareRows { zeros: seen(zeros), ones: seen(ones) }
    }

    /// Adds a pair of patterns from a row that needs both values. Neighbouring patterns tend to
    /// differ in few signals, which makes the pair a stronger constraint.
    fn learn(&mut self, samples: &Signatures, support: &[u32], row: usize, rng: &mut Rng) {
        let words = self.on.len();
        let mut scanned = 0;
        let mut find = |wanted: &[u64], first: usize, rng: &mut Rng| {
            let found = (first..words).chain((0..first).rev()).find_map(|word| {
                scanned += 2;
                let inside = in_row(samples, support, row, word, wanted[word]);
                (inside != 0).then(|| 64 * word + random_set_bit(inside, rng))
            });
            found.unwrap_or_else(|| unreachable!("both values want this row"))
        };
        let (one, other) = if rng.bool() { (&self.on, &self.off) } else { (&self.off, &self.on) };
        let first = find(one, random_below(rng, words), rng);
        let second = find(other, first / 64, rng);
        let differing = samples.by_pattern[first].iter().zip(&samples.by_pattern[second]);
        self.pairs.extend(differing.map(|(a, b)| a ^ b));
        let size = count_common(self.pair(self.sizes.len()), &self.allowed);
        self.sizes.push(size as u32);
        self.work += scanned + 2 * self.allowed.len() as u64 + 25;
    }
}

/// Those of `patterns`, which are one word of the sample, on which the signals spell `row`.
pub fn in_row(
    samples: &Signatures,
    support: &[u32],
    row: usize,
    word: usize,
    patterns: u64,
) -> u64 {
    support.iter().enumerate().fold(patterns, |inside, (position, &signal)| {
        inside & (samples.by_signal[signal as usize][word] ^ broadcast(row >> position & 1 == 0))
    })
}

fn each(set: u128) -> impl Iterator<Item = usize> {
    set_bits(set as u64).chain(set_bits((set >> 64) as u64).map(|bit| bit + 64))
}
