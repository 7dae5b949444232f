//! Simulation-guided resubstitution with don't-cares, run as a random walk over LUT networks.
//!
//! To resubstitute a LUT is to express its function over other signals of the network, called
//! divisors. It need only be right on its care set: the inputs that the specification lists and on
//! which a root can observe it. If the LUT was the last reader of a signal, that signal's logic
//! goes. For example, with `n = a & b` in the network, `f = a & b & c & d & e` needs only the one
//! LUT `n & c & d & e`. See Mishchenko and others, "Scalable don't-care-based logic optimization
//! and resynthesis" (2011), and Lee and others, "A simulation-guided paradigm for logic synthesis
//! and verification" (2022).
//!
//! Unlike those, this also takes moves that gain nothing, and after a long time without gain some
//! that add a LUT, so that it leaves local minima. `moves` judges each move only on the patterns of
//! `simulation`. After a batch of moves, `verification` checks the whole specification. If that
//! fails, the batch is undone and the counterexamples join the patterns. So `current` and `best`
//! always meet the specification.

mod divisors;
mod moves;
mod mutable_network;
mod private_luts;
mod simulation;
mod verification;

use std::ops::ControlFlow;

use fastrand::Rng;

use super::specification::LogicSpec;
use super::{LutMapper, LutNetwork};
use crate::logic::random_below;
pub use moves::Bounds;
use moves::Walk;
pub use private_luts::PrivateLuts;
use simulation::Patterns;
use verification::{Verdict, check};

const LEAST_BATCH: usize = 32;
/// After so many moves for each LUT with no gain, the walk may add LUTs.
const PATIENCE: usize = 30;

/// A callback that is told the steps since its last call, and may cut the work short.
pub type StepObserver<'a> = dyn FnMut(u64) -> ControlFlow<()> + 'a;

pub struct Resubstitution {
    pub spec: LogicSpec,
    pub bounds: Bounds,
    patterns: Patterns,
    /// Where the walk stands.
    current: LutNetwork,
    pub best: LutNetwork,
    /// The LUTs of `best`, with those that [`PrivateLuts`] adds.
    pub cost: usize,
    private: PrivateLuts,
    /// The moves between two checks.
    batch: usize,
    /// The moves since the best network last shrank.
    idle: usize,
    rng: Rng,
}

impl Resubstitution {
    /// The network must meet the specification.
    pub fn new(
        spec: LogicSpec,
        network: &LutNetwork,
        bounds: Bounds,
        private: PrivateLuts,
        mut rng: Rng,
    ) -> Self {
        let patterns = Patterns::new(&spec, &mut rng);
        let best = tidied(&spec, network, bounds);
        let current = private.added_to(&best);
        let cost = current.luts.len();
        Self {
            spec,
            bounds,
            patterns,
            current,
            best,
            cost,
            private,
            batch: LEAST_BATCH,
            idle: 0,
            rng,
        }
    }

    /// Goes on from the best network with other private LUTs, and so with another cost.
    pub fn set_private(&mut self, private: PrivateLuts) {
        self.current = private.added_to(&self.best);
        (self.cost, self.private, self.idle) = (self.current.luts.len(), private, 0);
    }

    pub fn run(&mut self, steps: u64, progress: &mut StepObserver<'_>) {
        let (mut spent, mut told) = (0, 0);
        while spent < steps && self.best.size() > 0 && progress(spent - told).is_continue() {
            told = spent;
            let network = self.walk(&mut spent, steps);
            match check(&self.spec, &network, &mut self.rng, &mut spent) {
                Verdict::Correct => self.accept(network),
                Verdict::Wrong(parts) => {
                    for counterexample in &parts {
                        self.patterns.add(&self.spec, counterexample, &mut self.rng);
                    }
                    self.batch = (self.batch * 3 / 4).max(LEAST_BATCH);
                }
                Verdict::TooHard => self.batch = self.batch.div_ceil(2),
            }
        }
    }

    /// One batch of moves.
    fn walk(&mut self, spent: &mut u64, steps: u64) -> LutNetwork {
        let mut walk =
            Walk::new(&self.spec, &self.current, &self.private, &self.patterns, self.bounds);

        let least = self.cost;
        let ceiling = if self.idle > PATIENCE * least { least + 1 + least / 100 } else { 0 };
        for _ in 0..self.batch {
            let may_grow = walk.net.size < ceiling && random_below(&mut self.rng, 10) == 0;
            walk.make_move(may_grow, &mut self.rng);
            *spent += walk.take_work();
            self.idle += 1;
            // A gain must be kept before the walk grows again.
            if *spent >= steps || ceiling > 0 && walk.net.size < least {
                break;
            }
        }
        *spent += 400 * walk.net.size as u64;
        tidied(&self.spec, &walk.net.network(), self.bounds)
    }

    fn accept(&mut self, network: LutNetwork) {
        self.current = self.private.added_to(&network);
        let cost = self.current.luts.len();
        if cost < self.cost {
            self.idle = 0;
        }
        self.batch = (self.batch + self.batch / 4 + 1).min(100 * cost + 1);
        if (cost, network.size(), network.depth())
            <= (self.cost, self.best.size(), self.best.depth())
        {
            (self.cost, self.best) = (cost, network);
        }
    }
}

fn tidied(spec: &LogicSpec, network: &LutNetwork, bounds: Bounds) -> LutNetwork {
    LutMapper::tidied(network, bounds.lut_inputs).swept(spec.inputs, spec.primary)
}
