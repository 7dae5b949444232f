//! Seeded random numbers that are the same on every machine.

use fastrand::Rng;

/// A number under `bound`, which must be positive.
///
/// `Rng::usize` would draw other numbers on a 32-bit machine.
pub fn random_below(rng: &mut Rng, bound: usize) -> usize {
    rng.u64(..bound as u64) as usize
}
