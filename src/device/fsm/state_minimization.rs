//! State minimisation of an incompletely specified machine, by greedy merging of compatible states.
//!
//! Two states are compatible if their outputs agree on every input for which both specify them, and
//! the pairs of next states that this implies are compatible too (Paull and Unger, 1959). Finding
//! the fewest classes is NP-hard. So each state in turn is tried against each earlier class: the
//! implied pairs are merged with it, and all is undone if two outputs conflict. After every attempt
//! the classes are a closed partition: the states of a class are pairwise compatible, and on each
//! input lead into one class.
//!
//! ```text
//! state   x = 0   x = 1
//!   A     B / 0   C / -      A and B agree wherever both give an output, and
//!   B     A / -   C / 1      imply only the pair (A, B) itself, so they merge.
//!   C     C / 1   A / 0      C conflicts with A at x = 0, and stays alone.
//! ```
//!
//! Unreachable states and rows are removed first, and identical states are merged by hashing.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::bits::Ternary;
use super::state_table::{StateTable, TableRow};
use super::support::restrict_ports;
use crate::logic::{Budget, Exhausted};

/// Beyond so many rows times reachable vectors, each state keeps only the supercube of its vectors.
const MOST_CARE_CUBES: usize = 12_000;

/// A table whose reachable states are sorted into classes. The states of a class share a code.
pub struct ReducedFsm {
    pub table: StateTable,
    /// By state: see [`StateTable::reachable_values`].
    pub reachable_values: Vec<Vec<Ternary>>,
    /// By state; `None` for one that cannot be reached. Reset leads to class 0.
    pub class_of: Vec<Option<usize>>,
    /// The rows of each class, which lead to classes.
    pub classes: Vec<Vec<TableRow>>,
}

impl ReducedFsm {
    /// Merging stops where the budget ends; only the analyses before it can fail. With
    /// `split_reset`, only reset leads to class 0, and transitions go to a copy of state 0 that
    /// comes last.
    pub fn new(
        mut table: StateTable,
        split_reset: bool,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        if split_reset {
            let copy = table.states.len();
            table.states.push(table.states[0].clone());
            for row in table.states.iter_mut().flatten().filter(|row| row.next == Some(0)) {
                row.next = Some(copy);
            }
        }
        restrict_ports(&mut table, budget)?;
        let mut reachable_values = table.reachable_values(budget)?;
        let care_cubes =
            reachable_values.iter().zip(&table.states).map(|(it, rows)| it.len() * rows.len());
        if care_cubes.sum::<usize>() > MOST_CARE_CUBES {
            for known in reachable_values.iter_mut().filter(|known| !known.is_empty()) {
                known.split_off(1).iter().for_each(|other| known[0].widen(other));
            }
        }
        let mut states = std::mem::take(&mut table.states);
        for (rows, stored) in states.iter_mut().zip(&reachable_values) {
            rows.retain(|row| stored.iter().any(|it| table.allows(it, &row.when)));
        }
        table.states = states;
        let reached =
            reachable_values.iter().zip(0..).map(|(it, n)| it.first().and(Some(n))).collect();
        let mut reduced =
            Self { class_of: Vec::new(), classes: Vec::new(), reachable_values, table };
        reduced.regroup(reached);
        let first = usize::from(split_reset);
        let alike =
            numbered(reduced.classes.iter().enumerate().map(|(at, rows)| Some((at < first, rows))));
        reduced.merge(&alike);
        let mut merger = Merger::new(&reduced.classes);
        merger.run(first, budget).ok();
        let leaders: Vec<_> = merger.leader.into_iter().map(Some).collect();
        reduced.merge(&leaders);
        Ok(reduced)
    }

    /// A measure of the machine: the rows of all classes, and their literals.
    pub fn size(&self) -> usize {
        let rows = self.classes.iter().flatten();
        rows.map(|row| if row.next.is_some() { 1 + row.when.len() } else { 1 }).sum()
    }

    /// A row of the table, with its next state replaced by the class of that state.
    pub fn with_next_class(&self, row: &TableRow) -> TableRow {
        TableRow { next: row.next.and_then(|next| self.class_of[next]), ..row.clone() }
    }

    fn merge(&mut self, groups: &[Option<usize>]) {
        self.regroup(self.class_of.iter().map(|&class| groups[class?]).collect());
    }

    fn regroup(&mut self, groups: Vec<Option<usize>>) {
        self.class_of = numbered(groups);
        let count = self.class_of.iter().flatten().max().map_or(0, |last| last + 1);
        let mut classes = vec![Vec::new(); count];
        for (rows, class) in self.table.states.iter().zip(&self.class_of) {
            if let Some(class) = *class {
                classes[class].extend(rows.iter().map(|row| self.with_next_class(row)));
            }
        }
        for rows in &mut classes {
            rows.sort();
            rows.dedup();
        }
        self.classes = classes;
    }
}

/// Equal keys get equal numbers, in the order of their first appearance.
pub fn numbered<K: Hash + Eq>(keys: impl IntoIterator<Item = Option<K>>) -> Vec<Option<usize>> {
    let mut numbers = FxHashMap::default();
    let number = |key: Option<K>| {
        let fresh = numbers.len();
        Some(*numbers.entry(key?).or_insert(fresh))
    };
    keys.into_iter().map(number).collect()
}

type Pair = (usize, usize);

/// A partition of the states into compatible sets, with merges that can be undone.
struct Merger<'a> {
    states: &'a [Vec<TableRow>],
    /// By state, the lowest state of its set.
    leader: Vec<usize>,
    /// By leader, the states of its set.
    members: Vec<Vec<usize>>,
}

impl<'a> Merger<'a> {
    fn new(states: &'a [Vec<TableRow>]) -> Self {
        let leader: Vec<usize> = (0..states.len()).collect();
        Self { states, members: leader.iter().map(|&state| vec![state]).collect(), leader }
    }

    /// The states before `first` stay alone. Nothing may lead to them.
    fn run(&mut self, first: usize, budget: &mut Budget) -> Result<(), Exhausted> {
        for late in 1..self.states.len() {
            for early in first..late {
                if self.leader[late] != late {
                    break;
                }
                if self.leader[early] == early {
                    let mut done = Vec::new();
                    let outcome = self.merge_implied((early, late), &mut done, budget);
                    if outcome != Ok(true) {
                        done.into_iter().rev().for_each(|step| self.undo(step));
                    }
                    outcome?;
                }
            }
        }
        Ok(())
    }

    /// Merges a pair and all the pairs that it implies, and logs each merge in `done`. Gives
    /// `false` at the first conflict.
    fn merge_implied(
        &mut self,
        pair: Pair,
        done: &mut Vec<Pair>,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut implied = vec![pair];
        while let Some((one, other)) = implied.pop() {
            let (one, other) = (self.leader[one], self.leader[other]);
            let (kept, gone) = (one.min(other), one.max(other));
            if kept == gone {
                continue;
            }
            for &a in &self.members[kept] {
                for &b in &self.members[gone] {
                    if !self.are_compatible((a, b), &mut implied, budget)? {
                        return Ok(false);
                    }
                }
            }
            let moved = self.members[gone].clone();
            moved.iter().for_each(|&state| self.leader[state] = kept);
            self.members[kept].extend(moved);
            done.push((kept, gone));
        }
        Ok(true)
    }

    fn undo(&mut self, (kept, gone): Pair) {
        let before = self.members[kept].len() - self.members[gone].len();
        for state in self.members[kept].drain(before..) {
            self.leader[state] = gone;
        }
    }

    /// Whether the outputs agree; adds the pairs of next states that must then merge.
    fn are_compatible(
        &self,
        (one, other): Pair,
        implied: &mut Vec<Pair>,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        for a in &self.states[one] {
            budget.spend(1 + self.states[other].len() * a.when.weight())?;
            for b in self.states[other].iter().filter(|b| a.when.intersects(&b.when)) {
                if !a.outputs.agrees_with(&b.outputs) {
                    return Ok(false);
                }
                implied.extend(a.next.zip(b.next).filter(|(a, b)| a != b));
            }
        }
        Ok(true)
    }
}

/// [`numbered`] for keys that are all there.
pub fn numbers<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    numbered(keys.map(Some)).into_iter().flatten().collect()
}
