//! Verifies a LUT network against its specification by ternary simulation, 64 cubes at a time.
//!
//! Each care cube is simulated with its free variables unknown. If a root that it specifies comes
//! out unknown, the cube is split on a variable that causes this, and both halves are simulated
//! again.

use fastrand::Rng;

use super::super::bits::{BitMatrix, put, shuffle};
use super::super::lut_network::{Lut, LutNetwork};
use super::super::specification::LogicSpec;
use crate::logic::{Literal, set_bits};

/// A check may simulate this many subcubes for each care cube. A network that needs more is
/// rejected.
const PARTS_PER_CUBE: usize = 200;
const MOST_FAULTS: usize = 3;

/// The part of a care cube in which these literals hold too.
#[derive(Clone)]
pub struct Subcube {
    pub cube: usize,
    pub within: Vec<Literal>,
}

pub enum Verdict {
    Correct,
    /// Counterexamples: the network is wrong on every point of each.
    Wrong(Vec<Subcube>),
    TooHard,
}

/// A ternary value in 64 lanes: the lanes in which a signal may be 0, and those in which it may be
/// 1.
type Possible = [u64; 2];

pub fn check(spec: &LogicSpec, network: &LutNetwork, rng: &mut Rng, steps: &mut u64) -> Verdict {
    let whole = |cube| Subcube { cube, within: Vec::new() };
    let mut open: Vec<Subcube> = (0..spec.care_cubes.len()).map(whole).collect();
    shuffle(&mut open, rng);
    let mut allowance = PARTS_PER_CUBE * (spec.care_cubes.len() + 64);
    let mut faults = Vec::new();
    let mut signals: Vec<Possible> = Vec::new();
    while !open.is_empty() && faults.len() < MOST_FAULTS {
        let batch = open.split_off(open.len().saturating_sub(64));
        let Some(left) = allowance.checked_sub(64) else { return Verdict::TooHard };
        allowance = left;
        signals.clear();
        signals.resize(network.sources, [!0; 2]);
        let mut wanting = BitMatrix::new(2 * spec.roots, 64);
        for (lane, part) in batch.iter().enumerate() {
            let cube = &spec.care_cubes[part.cube];
            for literal in cube.when.literals().iter().chain(&part.within) {
                signals[literal.variable() as usize][usize::from(!literal.value())] &= !(1 << lane);
            }
            for (root, value) in cube.wanted.fixed() {
                put(&mut wanting[2 * root + usize::from(value)], lane, true);
            }
            *steps += (cube.when.len() + spec.roots + 30) as u64;
        }
        for lut in &network.luts {
            signals.push(possible(lut, &signals));
            *steps += 2 << lut.inputs().len();
        }
        let mut handled = 0;
        for (root, signal) in network.roots.iter().enumerate() {
            let Some(signal) = *signal else { continue };
            let [zero, one] = signals[signal as usize];
            let doubtful =
                (wanting[2 * root][0] & one | wanting[2 * root + 1][0] & zero) & !handled;
            handled |= doubtful;
            for lane in set_bits(doubtful) {
                let part = &batch[lane];
                if (zero & one) >> lane & 1 == 0 {
                    faults.push(part.clone());
                    continue;
                }
                let source = unknown_source(network, &signals, signal, lane);
                open.extend([false, true].map(|value| Subcube {
                    cube: part.cube,
                    within: [&part.within[..], &[Literal::new(source, value)]].concat(),
                }));
            }
        }
    }
    faults.truncate(MOST_FAULTS);
    if faults.is_empty() { Verdict::Correct } else { Verdict::Wrong(faults) }
}

fn possible(lut: &Lut, signals: &[Possible]) -> Possible {
    let mut rows = [!0; 64];
    for (position, &input) in lut.inputs().iter().enumerate() {
        let [zero, one] = signals[input as usize];
        for row in 0..1 << position {
            rows[row | 1 << position] = rows[row] & one;
            rows[row] &= zero;
        }
    }
    let mut result = [0; 2];
    for (row, lanes) in rows.iter().enumerate().take(1 << lut.inputs().len()) {
        result[(lut.table >> row & 1) as usize] |= lanes;
    }
    result
}

/// A source that an unknown signal depends on, and that is unknown too.
fn unknown_source(network: &LutNetwork, signals: &[Possible], mut signal: u32, lane: usize) -> u32 {
    while let Some(lut) = network.lut(signal) {
        let (mut base, mut unknown) = (0, 0);
        for (position, &input) in lut.inputs().iter().enumerate() {
            let [zero, one] = signals[input as usize].map(|lanes| lanes >> lane & 1);
            base |= (one & !zero) << position;
            unknown |= (one & zero) << position;
        }
        let matters = |&position: &usize| {
            let mut rows = (0..1 << lut.inputs().len()).filter(|row| row & !unknown == base);
            rows.any(|row| (lut.table >> row ^ lut.table >> (row ^ 1 << position)) & 1 == 1)
        };
        let Some(position) = set_bits(unknown).find(matters) else {
            unreachable!("an unknown value has a cause")
        };
        signal = lut.inputs()[position];
    }
    signal
}
