//! Bit-parallel simulation of a LUT network on patterns drawn from the care set, 64 to a word.

use fastrand::Rng;

use super::super::bits::{BitMatrix, broadcast, members, put};
use super::super::lut_network::Lut;
use super::super::specification::LogicSpec;
use super::verification::Subcube;
use crate::logic::{random_below, set_bits};

const MOST_PATTERNS: usize = 8192;
/// Patterns are processed in blocks of this many words, which the compiler turns into vector
/// instructions.
pub const BLOCK: usize = 2;

/// The input patterns on which moves are judged: random ones at first, then also counterexamples.
#[derive(Clone)]
pub struct Patterns {
    count: usize,
    /// By source.
    values: BitMatrix,
    /// By root, the patterns on which its value matters.
    pub care: BitMatrix,
}

impl Patterns {
    pub fn new(spec: &LogicSpec, rng: &mut Rng) -> Self {
        let care_cubes = spec.care_cubes.len();
        let count = (2 * care_cubes).next_multiple_of(64 * BLOCK).min(MOST_PATTERNS / 2);
        let [values, care] =
            [spec.sources(), spec.roots].map(|it| BitMatrix::new(it, MOST_PATTERNS));
        let mut patterns = Self { count: 0, values, care };
        for at in 0..count {
            patterns.add(spec, &Subcube { cube: at * care_cubes / count, within: Vec::new() }, rng);
        }
        // A pattern may also lie in other care cubes than the one that it was drawn from.
        for cube in &spec.care_cubes {
            for word in 0..count / 64 {
                let inside = cube.when.literals().iter().try_fold(!0, |inside: u64, literal| {
                    let values = patterns.values[literal.variable() as usize][word];
                    Some(inside & (values ^ broadcast(!literal.value()))).filter(|&it| it != 0)
                });
                if let Some(inside) = inside {
                    cube.wanted.fixed().for_each(|(root, _)| patterns.care[root][word] |= inside);
                }
            }
        }
        patterns
    }

    pub fn words(&self) -> usize {
        self.count.div_ceil(64).next_multiple_of(BLOCK)
    }

    /// Adds a random point of the subcube. When there is no room, it replaces a random pattern.
    pub fn add(&mut self, spec: &LogicSpec, part: &Subcube, rng: &mut Rng) {
        let at =
            if self.count < MOST_PATTERNS { self.count } else { random_below(rng, self.count) };
        self.count = self.count.max(at + 1);
        let cube = &spec.care_cubes[part.cube];
        for &source in &spec.readable {
            put(&mut self.values[source as usize], at, rng.bool());
        }
        for literal in cube.when.literals().iter().chain(&part.within) {
            put(&mut self.values[literal.variable() as usize], at, literal.value());
        }
        for root in 0..spec.roots {
            put(&mut self.care[root], at, cube.wanted.get(root).is_some());
        }
    }
}

/// The value of every signal on every pattern, as a matrix and its transpose.
pub struct Signatures {
    pub by_signal: BitMatrix,
    pub by_pattern: BitMatrix,
}

impl Signatures {
    /// There is room for `signals` in all.
    pub fn new(patterns: &Patterns, sources: usize, luts: &[Lut], signals: usize) -> Self {
        let words = patterns.words();
        let mut by_signal = BitMatrix::new(signals, 64 * words);
        let mut by_pattern = BitMatrix::new(64 * words, signals);
        let mut values = vec![0; words];
        for signal in 0..sources + luts.len() {
            match signal.checked_sub(sources) {
                Some(lut) => simulate(&luts[lut], |input| &by_signal[input], &mut values),
                None => values.copy_from_slice(&patterns.values[signal][..words]),
            }
            members(&values).for_each(|pattern| put(&mut by_pattern[pattern], signal, true));
            by_signal[signal].copy_from_slice(&values);
        }
        Self { by_signal, by_pattern }
    }

    /// Gives a signal `values` on the patterns `within`. Returns the number of changes.
    pub fn update(&mut self, signal: usize, values: &[u64], within: &[u64]) -> u64 {
        let mut changes = 0;
        for (word, old) in self.by_signal[signal].iter_mut().enumerate() {
            let changed = (*old ^ values[word]) & within[word];
            *old ^= changed;
            for bit in set_bits(changed) {
                self.by_pattern[64 * word + bit][signal / 64] ^= 1 << (signal % 64);
                changes += 1;
            }
        }
        changes
    }
}

/// The values of a LUT on all patterns.
pub fn simulate<'a>(lut: &Lut, values: impl Fn(usize) -> &'a [u64], result: &mut [u64]) {
    let Some(&first) = lut.inputs().first() else { return result.fill(lut.table) };
    let input = |position| values(*lut.inputs().get(position).unwrap_or(&first) as usize);
    let low = [input(0), input(1), input(2), input(3)];
    if lut.inputs().len() <= 4 {
        return four_inputs(lut.table, low, result, |_, _, value| value);
    }
    let (fifth, sixth) = (input(4), input(5));
    result.fill(0);
    for quarter in 0..4 {
        let (fifth_is, sixth_is) = (broadcast(quarter & 1 == 0), broadcast(quarter & 2 == 0));
        four_inputs(lut.table >> (16 * quarter), low, result, |word, sum, value| {
            sum | value & (fifth[word] ^ fifth_is) & (sixth[word] ^ sixth_is)
        });
    }
}

/// Evaluates the Reed-Muller form, which takes two operations for each row of the table.
#[inline]
fn four_inputs(
    mut table: u64,
    [a, b, c, d]: [&[u64]; 4],
    result: &mut [u64],
    join: impl Fn(usize, u64, u64) -> u64,
) {
    table ^= table << 1 & 0xAAAA;
    table ^= table << 2 & 0xCCCC;
    table ^= table << 4 & 0xF0F0;
    table ^= table << 8 & 0xFF00;
    let t: [u64; 16] = std::array::from_fn(|row| broadcast(table >> row & 1 == 1));
    let words = result.len();
    let (a, b, c, d) = (&a[..words], &b[..words], &c[..words], &d[..words]);
    for word in 0..words {
        let two =
            |at: usize| t[at] ^ t[at + 1] & a[word] ^ (t[at + 2] ^ t[at + 3] & a[word]) & b[word];
        let value = two(0) ^ two(4) & c[word] ^ (two(8) ^ two(12) & c[word]) & d[word];
        result[word] = join(word, result[word], value);
    }
}
