//! Binary state codes, annealed on a guess at the LUTs that their two-level covers need.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::bits::{Grid, has, members, put};
use super::cover::{Columns, Product};
use super::reduce::Reduced;
use super::spec::{Codes, Means, Spec};
use crate::logic::{bits_for, random_below, set_bits};

/// Costs are in parts of a LUT.
const LUT: usize = 120;

/// Which classes need different codes, and a first choice that obeys this.
pub struct Parting {
    apart: Grid,
    numbers: Vec<usize>,
    /// What the logic needs in order to tell apart classes that share a code.
    pub means: Means,
}

impl Parting {
    pub fn complete(classes: usize) -> Self {
        let mut apart = Grid::new(classes, classes);
        for class in 0..classes {
            (0..classes).for_each(|other| put(&mut apart[class], other, class != other));
        }
        Self { apart, numbers: (0..classes).collect(), means: Means::default() }
    }

    /// Classes may share a code if the output flip-flops always tell them apart.
    pub fn beyond_outputs(machine: &Reduced) -> Self {
        let count = machine.classes.len();
        let mut entries = Vec::new();
        for (class, situations) in machine.class_of.iter().zip(&machine.situations) {
            entries.extend(situations.iter().filter_map(|stored| Some(((*class)?, stored))));
        }
        entries.sort();
        entries.dedup();
        let mut apart = Grid::new(count, count);
        for (one, stored) in &entries {
            for (other, _) in entries.iter().filter(|it| it.0 != *one && it.1.agrees_with(stored)) {
                put(&mut apart[*one], *other, true);
            }
        }
        Self::coloured(apart, count, Means { situations: true, ..Means::default() })
    }

    /// Where a memory holds the machine, classes may share a code if their outputs in gates agree.
    pub fn by_gates(machine: &Reduced) -> Self {
        let means = Means { memory: true, ..Means::default() };
        let count = machine.classes.len();
        let cases = Spec::new(machine, &Codes::binary(0, &vec![0; count]), means).cases;
        let mut apart = Grid::new(count, count);
        for one in &cases {
            for other in cases.iter().filter(|it| !it.wanted.agrees_with(&one.wanted)) {
                if one.when.intersects(&other.when) {
                    put(&mut apart[one.class], other.class, true);
                }
            }
        }
        Self::coloured(apart, count, means)
    }

    fn coloured(apart: Grid, count: usize, means: Means) -> Self {
        let mut numbers = Vec::new();
        for class in 0..count {
            let mut is_taken = vec![false; count + 1];
            members(&apart[class])
                .filter(|&it| it < class)
                .for_each(|it| is_taken[numbers[it]] = true);
            numbers.push(is_taken.iter().take_while(|&&is_taken| is_taken).count());
        }
        Self { apart, numbers, means }
    }

    pub fn least_width(&self) -> usize {
        let count = self.numbers.iter().max().map_or(0, |last| last + 1);
        if count < 2 { 0 } else { bits_for(count) as usize }
    }
}

pub struct Annealer<'a> {
    parting: &'a Parting,
    lut_inputs: usize,
    width: usize,
    numbers: Vec<usize>,
    spec: Spec,
    columns: Columns,
    /// By class, the cases that leave it and those that enter it.
    leaving: Grid,
    entering: Grid,
}

/// A class and its new code.
type Change = (usize, usize);

impl<'a> Annealer<'a> {
    pub fn new(
        machine: &Reduced,
        parting: &'a Parting,
        width: usize,
        lut_inputs: usize,
        steps: u64,
    ) -> Self {
        let numbers = parting.numbers.clone();
        let mut spec = Spec::new(machine, &Codes::binary(width, &numbers), parting.means);
        // A restart costs about the same under any codes.
        let restart = machine.table.restart;
        spec.cases.retain(|case| restart.is_none_or(|it| case.when.get(it) != Some(true)));
        let mut leaving = Grid::new(numbers.len(), spec.cases.len());
        let mut entering = leaving.clone();
        for (at, case) in spec.cases.iter().enumerate() {
            put(&mut leaving[case.class], at, true);
            case.next.into_iter().for_each(|next| put(&mut entering[next], at, true));
        }
        let columns = Columns::new(&spec, steps);
        Self { parting, lut_inputs, width, numbers, spec, columns, leaving, entering }
    }

    pub fn run(mut self, rng: &mut Rng) -> Codes {
        let (given, steps) = (self.numbers.clone(), self.columns.limit);
        let plain = self.cost(usize::MAX);
        if self.width == 0 || self.columns.steps >= steps / 2 {
            return Codes::binary(self.width, &given);
        }
        self.draw_together(steps / 8, rng);
        let mut now = self.cost(usize::MAX);
        if now > plain && (now == usize::MAX || rng.bool()) {
            self.recode(&given.into_iter().enumerate().collect::<Vec<_>>());
            now = plain;
        }
        let mut best = (now, self.numbers.clone());
        let heat = (LUT / 4 + now / 200) as u64;
        while self.columns.steps < steps {
            self.columns.steps += self.numbers.len() as u64 + 20;
            let Some(changes) = self.propose(rng) else { continue };
            let cooled = heat - heat * 9 / 10 * self.columns.steps.min(steps) / steps;
            let bearable = now + tolerance(cooled, rng) as usize;
            let undo = self.recode(&changes);
            let then = self.cost(bearable);
            if then > bearable {
                self.recode(&undo);
                continue;
            }
            now = then;
            if now < best.0 {
                best = (now, self.numbers.clone());
            }
        }
        Codes::binary(self.width, &best.1)
    }

    /// A cheap start, as in JEDI: near codes for classes that act alike or are entered alike.
    fn draw_together(&mut self, steps: u64, rng: &mut Rng) {
        let (cases, count) = (&self.spec.cases, self.numbers.len());
        let mut pull = vec![vec![0; count]; count];
        let mut attract = |a: usize, b: usize, by: i64| {
            pull[a][b] += by * i64::from(a != b);
            pull[b][a] += by * i64::from(a != b);
        };
        let inputs =
            |at: usize| cases[at].when.keeping(|it| (it.variable() as usize) < self.spec.inputs);
        let inputs: Vec<_> = (0..cases.len()).map(inputs).collect();
        for class in 0..count {
            let entering: Vec<usize> = members(&self.entering[class]).take(64).collect();
            let leaving: Vec<usize> = members(&self.leaving[class]).take(64).collect();
            for (at, &a) in entering.iter().enumerate() {
                for &b in entering[..at].iter().filter(|&&b| inputs[a].intersects(&inputs[b])) {
                    attract(cases[a].class, cases[b].class, 2);
                }
            }
            for pair in leaving.windows(2) {
                if let (Some(a), Some(b)) = (cases[pair[0]].next, cases[pair[1]].next) {
                    attract(a, b, 1);
                }
            }
        }
        let heat = pull.iter().flatten().sum::<i64>() as u64 / count as u64 / 4 + 1;
        let rounds = (steps / (4 * count as u64 + 20)).min(400 * (count * self.width) as u64);
        let start = self.numbers.clone();
        for round in 0..rounds {
            let Some(changes) = self.propose(rng) else { continue };
            let mut rise = 0;
            let undo: Vec<Change> = changes.iter().map(|it| (it.0, self.numbers[it.0])).collect();
            for &(class, code) in &changes {
                let old = std::mem::replace(&mut self.numbers[class], code);
                for (&other, &pull) in self.numbers.iter().zip(&pull[class]).filter(|it| *it.1 > 0)
                {
                    let distance = |code: usize| i64::from((code ^ other).count_ones());
                    rise += pull * (distance(code) - distance(old));
                }
            }
            if rise > tolerance(heat * (rounds - round) / rounds, rng) as i64 {
                undo.into_iter().for_each(|(class, code)| self.numbers[class] = code);
            }
        }
        let found = std::mem::replace(&mut self.numbers, start);
        self.recode(&found.into_iter().enumerate().collect::<Vec<_>>());
        self.columns.steps += steps;
    }

    /// Gives a class another code, and its own to those that may not share the new one.
    fn propose(&self, rng: &mut Rng) -> Option<Vec<Change>> {
        let class = random_below(rng, self.numbers.len());
        let old = self.numbers[class];
        let near = old ^ 1 << random_below(rng, self.width);
        let new = if rng.bool() { near } else { random_below(rng, 1 << self.width) };
        let holders = |code| (0..self.numbers.len()).filter(move |&it| self.numbers[it] == code);
        let are_apart = |a: usize, b| has(&self.parting.apart[a], b);
        let mut changes = vec![(class, new)];
        for ousted in holders(new).filter(|&it| are_apart(class, it)) {
            if holders(old).any(|it| it != class && are_apart(ousted, it)) {
                return None;
            }
            changes.push((ousted, old));
        }
        (new != old).then_some(changes)
    }

    /// Gives the changes that undo these.
    fn recode(&mut self, changes: &[Change]) -> Vec<Change> {
        let change = |&(class, code): &Change| {
            let old = std::mem::replace(&mut self.numbers[class], code);
            for root in set_bits((old ^ code) as u64).map(|bit| self.spec.outputs + bit) {
                let source = self.spec.inputs + root;
                self.columns.invert(source, &self.leaving[class], root, &self.entering[class]);
            }
            (class, old)
        };
        changes.iter().map(change).collect()
    }

    /// Gives up above `limit`.
    fn cost(&mut self, limit: usize) -> usize {
        let mut seen: FxHashSet<Product> = FxHashSet::default();
        let mut total = 0;
        for root in (0..self.spec.roots).rev() {
            let Some(sum) = self.columns.shortest(root) else { return usize::MAX };
            let mut support: Vec<u32> =
                sum.products.iter().flatten().map(|it| it.variable()).collect();
            support.sort_unstable();
            support.dedup();
            // In quarters, since a product that another root has too is nearly free.
            let quarters = |product: Product| {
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

/// A rise in cost that annealing bears at this heat: about exponential, with no floating point.
fn tolerance(heat: u64, rng: &mut Rng) -> u64 {
    let halvings = u64::from(rng.u32(..).leading_zeros());
    (heat * halvings + rng.u64(..=heat)) * 7 / 10
}
