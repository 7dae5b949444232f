//! Shrinks a network of LUTs by a random walk among networks that meet the same specification.
//!
//! Unused codes, unspecified rows and the output flip-flops are all there for it to use. Moves are
//! judged on a sample of inputs. Each batch of them is then checked on all cases, or undone.

mod check;
mod samples;
mod support;
mod walk;
mod wiring;

use std::ops::ControlFlow;

use fastrand::Rng;

use super::network::Network;
use super::pack::Packer;
use super::spec::Spec;
use crate::logic::random_below;
use check::{Verdict, check};
use samples::Patterns;
pub use walk::Bounds;
use walk::Walk;

const LEAST_BATCH: usize = 32;
/// After so many moves for each LUT with no gain, the walk may add LUTs.
const PATIENCE: usize = 30;

/// Is told the steps since the last call, and may cut the work short.
pub type Progress<'a> = dyn FnMut(u64) -> ControlFlow<()> + 'a;

pub struct Rewirer {
    pub spec: Spec,
    pub bounds: Bounds,
    patterns: Patterns,
    /// Both are checked.
    current: Network,
    pub best: Network,
    /// The moves between two checks.
    batch: usize,
    /// The moves since the best network last shrank.
    idle: usize,
    rng: Rng,
}

impl Rewirer {
    /// The network must meet the specification.
    pub fn new(spec: Spec, network: &Network, bounds: Bounds, mut rng: Rng) -> Self {
        let patterns = Patterns::new(&spec, &mut rng);
        let best = tidied(&spec, network, bounds);
        Self {
            spec,
            bounds,
            patterns,
            current: best.clone(),
            best,
            batch: LEAST_BATCH,
            idle: 0,
            rng,
        }
    }

    pub fn run(&mut self, steps: u64, progress: &mut Progress<'_>) {
        let (mut spent, mut told) = (0, 0);
        while spent < steps && self.best.size() > 0 && progress(spent - told).is_continue() {
            told = spent;
            let network = self.walk(&mut spent, steps);
            match check(&self.spec, &network, &mut self.rng, &mut spent) {
                Verdict::Right => self.accept(network),
                Verdict::Wrong(parts) => {
                    parts.iter().for_each(|it| self.patterns.add(&self.spec, it, &mut self.rng));
                    self.batch = (self.batch * 3 / 4).max(LEAST_BATCH);
                }
                Verdict::TooHard => self.batch = self.batch.div_ceil(2),
            }
        }
    }

    /// One batch of moves.
    fn walk(&mut self, spent: &mut u64, steps: u64) -> Network {
        let mut walk = Walk::new(&self.spec, &self.current, &self.patterns, self.bounds);
        let least = self.best.luts.len();
        let ceiling = if self.idle > PATIENCE * least { least + 1 + least / 100 } else { 0 };
        for _ in 0..self.batch {
            let may_grow = walk.wiring.size < ceiling && random_below(&mut self.rng, 10) == 0;
            walk.step(may_grow, &mut self.rng);
            *spent += walk.take_steps();
            self.idle += 1;
            // A gain must be kept before the walk grows again.
            if *spent >= steps || ceiling > 0 && walk.wiring.size < least {
                break;
            }
        }
        *spent += 400 * walk.wiring.size as u64;
        tidied(&self.spec, &walk.wiring.network(), self.bounds)
    }

    fn accept(&mut self, network: Network) {
        if network.size() < self.best.size() {
            self.idle = 0;
        }
        if (network.size(), network.depth()) <= (self.best.size(), self.best.depth()) {
            self.best = network.clone();
        }
        self.batch = (self.batch + self.batch / 4 + 1).min(100 * network.luts.len() + 1);
        self.current = network;
    }
}

fn tidied(spec: &Spec, network: &Network, bounds: Bounds) -> Network {
    Packer::tidied(network, bounds.lut_inputs).swept(spec.inputs, spec.shown)
}
