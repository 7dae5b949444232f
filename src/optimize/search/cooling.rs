//! The schedule of simulated annealing, in integers so that every machine takes the same moves.

use fastrand::Rng;

use super::progress::StepCounter;

const FRACTION_BITS: u32 = 8;

/// A temperature that falls evenly to zero over some steps.
pub struct Cooling {
    first_step: u64,
    steps: u64,
    /// The loss that is accepted half of the time at the start.
    temperature: u64,
}

impl Cooling {
    pub fn new(counter: &StepCounter<'_>, steps: u64, temperature: u64) -> Self {
        Self { first_step: counter.done(), steps, temperature }
    }

    pub fn is_over(&self, counter: &StepCounter<'_>) -> bool {
        self.steps_left(counter) == 0
    }

    /// The largest loss that the next move may bring.
    pub fn tolerance(&self, counter: &StepCounter<'_>, rng: &mut Rng) -> u64 {
        let hot = u128::from(self.temperature) * u128::from(minus_log2(rng.u32(1..)));
        let now = hot * u128::from(self.steps_left(counter)) / u128::from(self.steps.max(1));
        (now >> FRACTION_BITS) as u64
    }

    fn steps_left(&self, counter: &StepCounter<'_>) -> u64 {
        self.steps.saturating_sub(counter.done() - self.first_step)
    }
}

/// −log2(draw / 2^32) in fixed point, linear between powers of two.
fn minus_log2(draw: u32) -> u32 {
    let zeros = draw.leading_zeros();
    let fraction = (draw << zeros << 1) >> (32 - FRACTION_BITS);
    ((zeros + 1) << FRACTION_BITS) - fraction
}
