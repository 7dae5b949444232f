//! State assignment by simulated annealing: binary codes under which the logic needs few LUTs.
//!
//! A move gives one class another code, and hands its old code to the classes that it conflicts
//! with and that held the new one. So the codes are at all times a colouring of the
//! [`ConflictGraph`]. There are two phases:
//!
//! - `seed_by_affinity` is cheap. As in JEDI (Lin and Newton, 1989), it weighs each pair of classes
//!   by how alike they act, and anneals the sum of weight times Hamming distance.
//! - `run` then anneals on an estimate of the LUTs, for which it makes a two-level cover of every
//!   output after each move.
//!
//! For example, if A and B both lead to C on input `x`, the codes 00 and 01 for them let the one
//! product `!s1 & x` serve both transitions, where 00 and 11 need two.
//!
//! A *class* is a state of the minimized machine.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::bits::{BitMatrix, has, members, put};
use super::conflict_graph::ConflictGraph;
use super::specification::{LogicSpec, StateCodes};
use super::state_minimization::ReducedFsm;
use super::state_table::Operand;
use super::two_level::{CoverFinder, Implicant};
use crate::logic::{Literal, random_below, set_bits};

/// The cost of one LUT. Costs are integers, so that every machine takes the same moves.
const LUT: usize = 120;

pub struct Annealer<'a> {
    conflicts: &'a ConflictGraph,
    lut_inputs: usize,
    width: usize,
    /// By class, its current code.
    codes: Vec<usize>,
    spec: LogicSpec,
    covers: CoverFinder,
    /// By class, the care cubes of the transitions that leave it, and of those that enter it.
    leaving: BitMatrix,
    entering: BitMatrix,
}

/// A class and its new code.
type Recoding = (usize, usize);

impl<'a> Annealer<'a> {
    pub fn new(
        machine: &ReducedFsm,
        conflicts: &'a ConflictGraph,
        width: usize,
        lut_inputs: usize,
        steps: u64,
    ) -> Self {
        let codes = conflicts.colours.clone();
        let mut spec =
            LogicSpec::new(machine, &StateCodes::binary(width, &codes), conflicts.freedoms);
        // A restart costs about the same under any codes.
        let restart = machine.table.restart;
        spec.care_cubes.retain(|cube| restart.is_none_or(|it| cube.when.get(it) != Some(true)));
        let mut leaving = BitMatrix::new(codes.len(), spec.care_cubes.len());
        let mut entering = leaving.clone();
        for (at, cube) in spec.care_cubes.iter().enumerate() {
            put(&mut leaving[cube.class], at, true);
            if let Some(next) = cube.next {
                put(&mut entering[next], at, true);
            }
        }
        let covers = CoverFinder::new(&spec, steps);
        Self { conflicts, lut_inputs, width, codes, spec, covers, leaving, entering }
    }

    pub fn run(mut self, rng: &mut Rng) -> StateCodes {
        let (given, steps) = (self.codes.clone(), self.covers.limit);
        let plain = self.cost(usize::MAX);
        if self.width == 0 || self.covers.steps >= steps / 2 {
            return StateCodes::binary(self.width, &given);
        }
        self.seed_by_affinity(steps / 8, rng);
        let mut cost = self.cost(usize::MAX);
        if cost > plain && (cost == usize::MAX || rng.bool()) {
            self.recode(&given.into_iter().enumerate().collect::<Vec<_>>());
            cost = plain;
        }
        let mut best = (cost, self.codes.clone());
        let temperature = (LUT / 4 + cost / 200) as u64;
        while self.covers.steps < steps {
            self.covers.steps += self.codes.len() as u64 + 20;
            let Some(changes) = self.random_move(rng) else { continue };
            let cooled = temperature - temperature * 9 / 10 * self.covers.steps.min(steps) / steps;
            let threshold = cost + tolerance(cooled, rng) as usize;
            let undo = self.recode(&changes);
            let new_cost = self.cost(threshold);
            if new_cost > threshold {
                self.recode(&undo);
                continue;
            }
            cost = new_cost;
            if cost < best.0 {
                best = (cost, self.codes.clone());
            }
        }
        StateCodes::binary(self.width, &best.1)
    }

    /// Finds near codes for classes that have a successor or a predecessor in common.
    fn seed_by_affinity(&mut self, steps: u64, rng: &mut Rng) {
        let (care_cubes, count) = (&self.spec.care_cubes, self.codes.len());
        let mut affinity = vec![vec![0; count]; count];
        let mut attract = |a: usize, b: usize, by: i64| {
            affinity[a][b] += by * i64::from(a != b);
            affinity[b][a] += by * i64::from(a != b);
        };
        let is_input = |it: Literal| matches!(self.spec.operand(it.variable()), Operand::Input(_));
        let inputs: Vec<_> = care_cubes.iter().map(|cube| cube.when.keeping(is_input)).collect();
        for class in 0..count {
            let entering: Vec<usize> = members(&self.entering[class]).take(64).collect();
            let leaving: Vec<usize> = members(&self.leaving[class]).take(64).collect();
            for (at, &a) in entering.iter().enumerate() {
                for &b in entering[..at].iter().filter(|&&b| inputs[a].intersects(&inputs[b])) {
                    attract(care_cubes[a].class, care_cubes[b].class, 2);
                }
            }
            for pair in leaving.windows(2) {
                if let (Some(a), Some(b)) = (care_cubes[pair[0]].next, care_cubes[pair[1]].next) {
                    attract(a, b, 1);
                }
            }
        }
        let temperature = affinity.iter().flatten().sum::<i64>() as u64 / count as u64 / 4 + 1;
        let rounds = (steps / (4 * count as u64 + 20)).min(400 * (count * self.width) as u64);
        let start = self.codes.clone();
        for round in 0..rounds {
            let Some(changes) = self.random_move(rng) else { continue };
            let mut rise = 0;
            let undo: Vec<Recoding> = changes.iter().map(|it| (it.0, self.codes[it.0])).collect();
            for &(class, code) in &changes {
                let old = std::mem::replace(&mut self.codes[class], code);
                for (&other, &affinity) in
                    self.codes.iter().zip(&affinity[class]).filter(|it| *it.1 > 0)
                {
                    let distance = |code: usize| i64::from((code ^ other).count_ones());
                    rise += affinity * (distance(code) - distance(old));
                }
            }
            if rise > tolerance(temperature * (rounds - round) / rounds, rng) as i64 {
                undo.into_iter().for_each(|(class, code)| self.codes[class] = code);
            }
        }
        let found = std::mem::replace(&mut self.codes, start);
        self.recode(&found.into_iter().enumerate().collect::<Vec<_>>());
        self.covers.steps += steps;
    }

    /// Gives a class another code, and its own to those that may not share the new one.
    fn random_move(&self, rng: &mut Rng) -> Option<Vec<Recoding>> {
        let class = random_below(rng, self.codes.len());
        let old = self.codes[class];
        let near = old ^ 1 << random_below(rng, self.width);
        let new = if rng.bool() { near } else { random_below(rng, 1 << self.width) };
        let holders = |code| (0..self.codes.len()).filter(move |&it| self.codes[it] == code);
        let conflict = |a: usize, b| has(&self.conflicts.edges[a], b);
        let mut changes = vec![(class, new)];
        for displaced in holders(new).filter(|&it| conflict(class, it)) {
            if holders(old).any(|it| it != class && conflict(displaced, it)) {
                return None;
            }
            changes.push((displaced, old));
        }
        (new != old).then_some(changes)
    }

    /// Makes the changes, in the codes and in the specification. Returns those that undo them.
    fn recode(&mut self, changes: &[Recoding]) -> Vec<Recoding> {
        let change = |&(class, code): &Recoding| {
            let old = std::mem::replace(&mut self.codes[class], code);
            for root in set_bits((old ^ code) as u64).map(|bit| self.spec.outputs + bit) {
                let source = Operand::FlipFlop(root).number(self.spec.inputs) as usize;
                self.covers.invert(source, &self.leaving[class], root, &self.entering[class]);
            }
            (class, old)
        };
        changes.iter().map(change).collect()
    }

    /// The estimated size of the logic. It stops adding once that is above `limit`.
    fn cost(&mut self, limit: usize) -> usize {
        let mut seen: FxHashSet<Implicant> = FxHashSet::default();
        let mut total = 0;
        for root in (0..self.spec.roots).rev() {
            let Some(sum) = self.covers.shortest(root) else { return usize::MAX };
            let mut support: Vec<u32> =
                sum.products.iter().flatten().map(|it| it.variable()).collect();
            support.sort_unstable();
            support.dedup();
            // In quarters, since a product that another root has too is nearly free.
            let quarters = |product: Implicant| {
                let length = product.len();
                if seen.insert(product) { 4 * length } else { 3 + length }
            };
            let literals = sum.products.into_iter().map(quarters).sum::<usize>() * LUT / 4;
            total += literals / 50 + self.luts(support.len(), literals);
            if total > limit {
                break;
            }
        }
        total
    }

    /// The estimated cost of one output, from its number of inputs and the cost of its literals.
    fn luts(&self, support: usize, literals: usize) -> usize {
        let absorbed = self.lut_inputs - 1;
        match support.checked_sub(self.lut_inputs) {
            _ if support < 2 => 0,
            None | Some(0) => LUT,
            Some(surplus) => {
                let least = (support - 1) * LUT / absorbed + LUT / 2;
                let tree_of_choices = (LUT * 5 / 4) << surplus.min(12);
                (literals.saturating_sub(LUT) / absorbed).clamp(least, tree_of_choices.max(least))
            }
        }
    }
}

/// The largest rise in cost that the next move may bring. It is about exponentially distributed,
/// which is the Metropolis rule without floating point.
fn tolerance(temperature: u64, rng: &mut Rng) -> u64 {
    let halvings = u64::from(rng.u32(..).leading_zeros());
    (temperature * halvings + rng.u64(..=temperature)) * 7 / 10
}
