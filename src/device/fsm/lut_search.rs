//! The search for the smallest machine in LUTs and flip-flops.
//!
//! It makes many candidates, which differ in their state table, encoding and first mapping.
//! Successive halving (Karnin, Koren and Somekh, 2013) then shares the effort among them: each gets
//! a little resubstitution, the worse half is dropped, and so on until one is left.

use fastrand::Rng;

use super::bits::shuffle;
use super::conflict_graph::ConflictGraph;
use super::fabric::Fabric;
use super::lut_network::LutNetwork;
use super::resubstitution::{Bounds, PrivateLuts, Resubstitution, StepObserver};
use super::specification::{Freedoms, LogicSpec, StateCodes};
use super::state_assignment::Annealer;
use super::state_minimization::ReducedFsm;
use super::state_table::Operand;
use super::technology_mapping::LutMapper;
use super::two_level::CoverFinder;
use crate::logic::{Literal, bits_for};

/// A candidate should get this many steps, times the square of its LUTs, before it is judged.
const TRIAL_STEPS: u64 = 10_000;
const MOST_CANDIDATES: u64 = 32;
/// The steps that the two-level covers of all candidates may take, whatever the effort.
const COVERING_STEPS: u64 = 400_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeStyle {
    OneHot,
    Binary,
    /// The output flip-flops serve as state bits, with others only where they do not suffice.
    Outputs,
    /// The table's two fields: the first in binary, and the second one-hot or in binary.
    Fields {
        is_one_hot: bool,
    },
}

/// A machine with codes, and the logic for them.
pub struct LutCandidate {
    /// An index into the state tables that were offered.
    pub variant: usize,
    pub encoding: CodeStyle,
    pub codes: StateCodes,
    pub resub: Resubstitution,
}

/// What a search may use and spend.
pub struct LutSearch<'a> {
    pub fabric: &'a Fabric,
    /// Flip-flops have a synchronous reset pin that is not taken by an asynchronous reset.
    may_clear: bool,
    /// Where the fabric counts logic cells, they are counted from the start. That suits a machine
    /// with about as many flip-flops as LUTs.
    pub counts_cells_first: bool,
    /// The LUTs that synthesis adds to each flip-flop.
    pub luts_per_flip_flop: usize,
    pub steps: u64,
    pub progress: &'a mut StepObserver<'a>,
    pub rng: Rng,
    /// The steps that are left for two-level covers.
    covering: u64,
}

impl LutCandidate {
    pub fn network(&self) -> &LutNetwork {
        &self.resub.best
    }

    /// Whether the restart input clears a flip-flop that is there.
    pub fn clears(&self) -> bool {
        let mut roots = self.resub.spec.cleared.iter().zip(&self.network().roots);
        roots.any(|(&is_cleared, root)| is_cleared && root.is_some())
    }

    /// The less the better: the cost with a penalty for too many levels, then LUTs, depth and
    /// roots.
    fn rank(&self, luts_per_flip_flop: usize) -> (usize, usize, usize, usize) {
        let network = self.network();
        let excess = network.depth().saturating_sub(self.resub.bounds.depth);
        let roots = network.roots.iter().flatten().count();
        let cost = self.resub.cost + usize::from(self.clears()) + luts_per_flip_flop * roots;
        (cost + cost * excess / 16, network.size(), network.depth(), roots)
    }
}

/// The steps after which more of them gain little.
pub fn ample_steps(machine: &ReducedFsm) -> u64 {
    let size = (machine.size() + 2 * machine.table.outputs.len()) as u64;
    size * size * 8_000 + size * 200_000
}

impl<'a> LutSearch<'a> {
    pub fn new(
        fabric: &'a Fabric,
        may_clear: bool,
        steps: u64,
        progress: &'a mut StepObserver<'a>,
    ) -> Self {
        let rng = Rng::with_seed(1);
        Self {
            fabric,
            may_clear,
            counts_cells_first: false,
            luts_per_flip_flop: 0,
            steps,
            progress,
            rng,
            covering: COVERING_STEPS + steps / 8,
        }
    }

    /// The `variants` are state tables of one machine. `None` if they are all too large.
    pub fn smallest(&mut self, variants: &[ReducedFsm]) -> Option<LutCandidate> {
        let mut best = self.best_encoding(variants)?;
        if !self.fabric.counts_cells || self.counts_cells_first {
            return Some(best);
        }
        // Private LUTs slow the walk down, and in dense logic every flip-flop has a LUT of its own
        // anyway. So cells are searched for only if some flip-flop is left without one.
        let (table, roots) = (&variants[best.variant].table, best.resub.spec.roots);
        best.resub.set_private(PrivateLuts::new(table, roots, self.fabric.lut_inputs, true));
        if best.resub.cost == best.network().luts.len() {
            return Some(best);
        }
        best.resub.run(self.steps / 8, self.progress);
        (self.counts_cells_first, self.steps) = (true, self.steps / 4);
        let other = self.best_encoding(variants);
        [best].into_iter().chain(other).min_by_key(|it| it.rank(self.luts_per_flip_flop))
    }

    fn best_encoding(&mut self, variants: &[ReducedFsm]) -> Option<LutCandidate> {
        let encodings = encodings(variants);
        let annealing = self.steps / 5;
        let mut count = encodings.len();
        let mut candidates: Vec<LutCandidate> = Vec::new();
        for (at, (variant, encoding, conflicts)) in encodings.iter().cycle().enumerate() {
            if at == count || (self.progress)(0).is_break() && at > 0 {
                break;
            }
            let (turn, machine) = (at / encodings.len(), &variants[*variant]);
            let (codes, freedoms) = match conflicts {
                None if *encoding != CodeStyle::OneHot => {
                    (self.field_codes(machine, *encoding), Freedoms::default())
                }
                None if turn % 2 == 1 && machine.table.restart.is_none() => continue,
                None => (StateCodes::one_hot(machine.classes.len()).zeroed(), Freedoms::default()),
                Some(conflicts) => {
                    let width = conflicts.least_width() + [0, 1, 2, 0, 1][turn % 5];
                    let steps = annealing / count as u64;
                    (self.annealed(machine, conflicts, width, steps), conflicts.freedoms)
                }
            };
            let freedoms = Freedoms { clearing: self.may_clear && turn % 3 != 1, ..freedoms };
            let Some(resub) = self.map_to_luts(machine, &codes, freedoms, turn) else { break };
            if at == 0 {
                let luts = resub.best.size() as u64 + 1;
                let trial = luts * luts * TRIAL_STEPS;
                count = count.max((self.steps / 4 / trial).min(MOST_CANDIDATES) as usize);
            }
            candidates.push(LutCandidate { variant: *variant, encoding: *encoding, codes, resub });
        }
        self.successive_halving(candidates, self.steps - annealing)
    }

    fn field_codes(&mut self, machine: &ReducedFsm, style: CodeStyle) -> StateCodes {
        let encode = |count: usize| {
            if style == (CodeStyle::Fields { is_one_hot: true }) {
                return StateCodes::one_hot(count);
            }
            let width = bits_for(count) as usize;
            let mut numbers: Vec<usize> = (0..1 << width).collect();
            shuffle(&mut numbers, &mut self.rng);
            StateCodes::binary(width, &numbers)
        };
        StateCodes::of_fields(machine, encode).zeroed()
    }

    pub fn annealed(
        &mut self,
        machine: &ReducedFsm,
        conflicts: &ConflictGraph,
        width: usize,
        steps: u64,
    ) -> StateCodes {
        let steps = if (self.progress)(steps).is_break() { 0 } else { steps };
        Annealer::new(machine, conflicts, width, self.fabric.lut_inputs, steps)
            .run(&mut self.rng)
            .zeroed()
    }

    /// Covers and maps the logic for these codes, ready for resubstitution. It is factored in three
    /// ways; every fourth `turn` takes the second best, for variety.
    pub fn map_to_luts(
        &mut self,
        machine: &ReducedFsm,
        codes: &StateCodes,
        freedoms: Freedoms,
        turn: usize,
    ) -> Option<Resubstitution> {
        let spec = LogicSpec::new(machine, codes, freedoms);
        let mut covers = CoverFinder::new(&spec, self.covering);
        let sums: Option<Vec<_>> = (0..spec.roots).map(|root| covers.shortest(root)).collect();
        self.covering = self.covering.saturating_sub(covers.steps);
        let sums = sums?;
        let mapped = |input_weight: usize| {
            let weight = |literal: Literal| match spec.operand(literal.variable()) {
                _ if machine.table.restart == Some(literal.variable()) => 1000,
                Operand::Input(_) => input_weight,
                Operand::FlipFlop(_) => 4,
            };
            let mut mapper = LutMapper::new(spec.sources(), self.fabric.lut_inputs);
            let roots: Vec<_> = sums.iter().map(|sum| Some(mapper.sum(sum, &weight))).collect();
            mapper.finish(&roots).swept(spec.inputs, spec.primary)
        };
        let mut networks = [1, 4, 32].map(mapped);
        networks.sort_by_key(LutNetwork::size);
        let network = &networks[usize::from(turn % 4 == 3)];
        let bounds = Bounds { lut_inputs: self.fabric.lut_inputs, depth: self.depth_for(machine) };
        let spec = LogicSpec::new(machine, codes, Freedoms { reachable_values: true, ..freedoms });
        let for_flip_flops =
            self.fabric.counts_cells && self.counts_cells_first && !freedoms.memory;
        let private =
            PrivateLuts::new(&machine.table, spec.roots, bounds.lut_inputs, for_flip_flops);
        Some(Resubstitution::new(spec, network, bounds, private, self.rng.fork()))
    }

    /// About one level more than a one-hot machine of this size has.
    fn depth_for(&self, machine: &ReducedFsm) -> usize {
        let levels = match machine.size() {
            0..100 => 3,
            100..400 => 4,
            _ => 5,
        };
        levels - usize::from(self.fabric.lut_inputs > 4 && levels > 3)
    }

    /// Each round spends as much as any other, and drops the worse half.
    fn successive_halving(
        &mut self,
        mut candidates: Vec<LutCandidate>,
        steps: u64,
    ) -> Option<LutCandidate> {
        let rounds = u64::from(candidates.len().next_power_of_two().ilog2()) + 1;
        for _ in 0..rounds {
            let share = (steps / rounds).checked_div(candidates.len() as u64)?;
            for candidate in &mut candidates {
                candidate.resub.run(share, self.progress);
            }
            candidates.sort_by_key(|it| it.rank(self.luts_per_flip_flop));
            candidates.truncate(candidates.len().div_ceil(2));
        }
        candidates.pop()
    }
}

/// Each variant with each encoding that is worth trying. One-hot, the surest, comes first.
fn encodings(variants: &[ReducedFsm]) -> Vec<(usize, CodeStyle, Option<ConflictGraph>)> {
    let (mut one_hot, mut binary) = (Vec::new(), Vec::new());
    for (variant, machine) in variants.iter().enumerate() {
        one_hot.push((variant, CodeStyle::OneHot, None));
        if !machine.table.fields.is_empty() {
            for is_one_hot in [true, false] {
                binary.push((variant, CodeStyle::Fields { is_one_hot }, None));
            }
        }
        let complete = ConflictGraph::complete(machine.classes.len());
        let beyond = ConflictGraph::given_output_flip_flops(machine);
        let is_narrower = beyond.least_width() < complete.least_width();
        binary.push((variant, CodeStyle::Binary, Some(complete)));
        if is_narrower {
            binary.push((variant, CodeStyle::Outputs, Some(beyond)));
        }
    }
    one_hot.into_iter().chain(binary).collect()
}
