//! The machine in LUTs and flip-flops: many encodings are rewired a little, and the best for longer.

use fastrand::Rng;

use super::codes::{Annealer, Parting};
use super::cover::Columns;
use super::network::Network;
use super::pack::Packer;
use super::reduce::Reduced;
use super::rewire::{Bounds, Progress, Rewirer};
use super::spec::{Codes, Means, Spec};
use crate::logic::Literal;

/// An entrant should get this many steps, times the square of its LUTs, before it is judged.
const TRIAL_STEPS: u64 = 10_000;
const MOST_ENTRANTS: u64 = 32;
/// The steps that the first covers of all entrants may take, whatever the effort.
const COVERING_STEPS: u64 = 400_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    OneHot,
    Binary,
    /// The output flip-flops serve as state bits, with others only where they do not suffice.
    Outputs,
}

/// A machine with codes, and the logic for them.
pub struct Entrant {
    /// An index into the machines that were offered.
    pub view: usize,
    pub encoding: Encoding,
    pub codes: Codes,
    pub rewirer: Rewirer,
}

/// What a search may use and spend.
pub struct Search<'a> {
    lut_inputs: usize,
    /// Flip-flops have a synchronous reset pin that is not taken by an asynchronous reset.
    may_clear: bool,
    pub steps: u64,
    pub progress: &'a mut Progress<'a>,
    pub rng: Rng,
    covering: u64,
}

impl Entrant {
    pub fn network(&self) -> &Network {
        &self.rewirer.best
    }

    /// Whether the restart input clears a flip-flop that is there.
    pub fn clears(&self) -> bool {
        let mut roots = self.rewirer.spec.cleared.iter().zip(&self.network().roots);
        roots.any(|(&is_cleared, root)| is_cleared && root.is_some())
    }

    fn rank(&self) -> (usize, usize, usize) {
        let network = self.network();
        let excess = network.depth().saturating_sub(self.rewirer.bounds.depth);
        let luts = network.size() + usize::from(self.clears());
        (luts + luts * excess / 16, network.depth(), network.roots.iter().flatten().count())
    }
}

/// The steps after which more of them gain little.
pub fn ample_steps(machine: &Reduced) -> u64 {
    let size = (machine.size() + 2 * machine.table.outputs.len()) as u64;
    size * size * 8_000 + size * 200_000
}

impl<'a> Search<'a> {
    pub fn new(
        lut_inputs: usize,
        may_clear: bool,
        steps: u64,
        progress: &'a mut Progress<'a>,
    ) -> Self {
        let rng = Rng::with_seed(1);
        Self { lut_inputs, may_clear, steps, progress, rng, covering: COVERING_STEPS + steps / 8 }
    }

    /// The views are tables of one machine. `None` if they are all too large.
    pub fn smallest(&mut self, views: &[Reduced]) -> Option<Entrant> {
        let kinds = kinds(views);
        let annealing = self.steps / 5;
        let mut count = kinds.len();
        let mut entrants: Vec<Entrant> = Vec::new();
        for (at, (view, encoding, parting)) in kinds.iter().cycle().enumerate() {
            if at == count || (self.progress)(0).is_break() && at > 0 {
                break;
            }
            let (turn, machine) = (at / kinds.len(), &views[*view]);
            let (codes, means) = match parting {
                None if turn % 2 == 1 && machine.table.restart.is_none() => continue,
                None => (Codes::one_hot(machine.classes.len()).zeroed(), Means::default()),
                Some(parting) => {
                    let width = parting.least_width() + [0, 1, 2, 0, 1][turn % 5];
                    (
                        self.annealed(machine, parting, width, annealing / count as u64),
                        parting.means,
                    )
                }
            };
            let means = Means { clearing: self.may_clear && turn % 3 != 1, ..means };
            let Some(rewirer) = self.rewirer(machine, &codes, means, turn) else { break };
            if at == 0 {
                let luts = rewirer.best.size() as u64 + 1;
                let trial = luts * luts * TRIAL_STEPS;
                count = count.max((self.steps / 4 / trial).min(MOST_ENTRANTS) as usize);
            }
            entrants.push(Entrant { view: *view, encoding: *encoding, codes, rewirer });
        }
        self.knock_out(entrants, self.steps - annealing)
    }

    pub fn annealed(
        &mut self,
        machine: &Reduced,
        parting: &Parting,
        width: usize,
        steps: u64,
    ) -> Codes {
        let steps = if (self.progress)(steps).is_break() { 0 } else { steps };
        Annealer::new(machine, parting, width, self.lut_inputs, steps).run(&mut self.rng).zeroed()
    }

    /// Some turns factor the covers in another way.
    pub fn rewirer(
        &mut self,
        machine: &Reduced,
        codes: &Codes,
        means: Means,
        turn: usize,
    ) -> Option<Rewirer> {
        let spec = Spec::new(machine, codes, means);
        let mut columns = Columns::new(&spec, self.covering);
        let sums: Option<Vec<_>> = (0..spec.roots).map(|root| columns.shortest(root)).collect();
        self.covering = self.covering.saturating_sub(columns.steps);
        let sums = sums?;
        let packed = |of_inputs: usize| {
            let weight = |literal: Literal| {
                let is_input = (literal.variable() as usize) < spec.inputs;
                let is_restart = machine.table.restart == Some(literal.variable());
                if is_restart {
                    1000
                } else if is_input {
                    of_inputs
                } else {
                    4
                }
            };
            let mut packer = Packer::new(spec.sources(), self.lut_inputs);
            let roots: Vec<_> = sums.iter().map(|sum| Some(packer.sum(sum, &weight))).collect();
            packer.finish(&roots).swept(spec.inputs, spec.shown)
        };
        let mut networks = [1, 4, 32].map(packed);
        networks.sort_by_key(Network::size);
        let network = &networks[usize::from(turn % 4 == 3)];
        let bounds = Bounds { lut_inputs: self.lut_inputs, depth: self.depth_for(machine) };
        let spec = Spec::new(machine, codes, Means { situations: true, ..means });
        Some(Rewirer::new(spec, network, bounds, self.rng.fork()))
    }

    /// About one level more than a one-hot machine of this size has.
    fn depth_for(&self, machine: &Reduced) -> usize {
        let levels = match machine.size() {
            0..100 => 3,
            100..400 => 4,
            _ => 5,
        };
        levels - usize::from(self.lut_inputs > 4 && levels > 3)
    }

    /// Each round spends as much as any other, and drops the worse half.
    fn knock_out(&mut self, mut entrants: Vec<Entrant>, steps: u64) -> Option<Entrant> {
        let rounds = u64::from(entrants.len().next_power_of_two().ilog2()) + 1;
        for _ in 0..rounds {
            let share = (steps / rounds).checked_div(entrants.len() as u64)?;
            for entrant in &mut entrants {
                entrant.rewirer.run(share, self.progress);
            }
            entrants.sort_by_key(Entrant::rank);
            entrants.truncate(entrants.len().div_ceil(2));
        }
        entrants.pop()
    }
}

/// Each view with each encoding that is worth trying. One-hot, the surest, comes first.
fn kinds(views: &[Reduced]) -> Vec<(usize, Encoding, Option<Parting>)> {
    let (mut one_hot, mut binary) = (Vec::new(), Vec::new());
    for (view, machine) in views.iter().enumerate() {
        one_hot.push((view, Encoding::OneHot, None));
        let (complete, beyond) =
            (Parting::complete(machine.classes.len()), Parting::beyond_outputs(machine));
        let is_narrower = beyond.least_width() < complete.least_width();
        binary.push((view, Encoding::Binary, Some(complete)));
        binary.extend(is_narrower.then_some((view, Encoding::Outputs, Some(beyond))));
    }
    one_hot.into_iter().chain(binary).collect()
}
