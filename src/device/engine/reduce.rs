//! Merges states that no input tells apart, making use of don't-cares.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::bits::Ternary;
use super::dependence::confine;
use super::table::{Row, Table};
use crate::logic::{Budget, Exhausted};

/// Beyond so many rows times situations, a state keeps only what all its situations share.
const MOST_CASES: usize = 12_000;

/// A table whose reachable states are sorted into classes. The states of a class share a code.
pub struct Reduced {
    pub table: Table,
    pub situations: Vec<Vec<Ternary>>,
    /// `None` for a state that cannot be reached. Reset leads to class 0.
    pub class_of: Vec<Option<usize>>,
    /// The rows of each class, which lead to classes.
    pub classes: Vec<Vec<Row>>,
}

impl Reduced {
    /// Merging stops where the budget ends; only finding the situations can fail. With
    /// `parts_reset`, only reset leads to class 0, and a copy of state 0 comes last.
    pub fn new(
        mut table: Table,
        parts_reset: bool,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        if parts_reset {
            let copy = table.states.len();
            table.states.push(table.states[0].clone());
            let returns = table.states.iter_mut().flatten().filter(|row| row.next == Some(0));
            returns.for_each(|row| row.next = Some(copy));
        }
        confine(&mut table, budget)?;
        let mut situations = table.situations(budget)?;
        let cases = situations.iter().zip(&table.states).map(|(it, rows)| it.len() * rows.len());
        if cases.sum::<usize>() > MOST_CASES {
            for known in situations.iter_mut().filter(|known| !known.is_empty()) {
                known.split_off(1).iter().for_each(|other| known[0].widen(other));
            }
        }
        let mut states = std::mem::take(&mut table.states);
        for (rows, stored) in states.iter_mut().zip(&situations) {
            rows.retain(|row| stored.iter().any(|it| table.allows(it, &row.when)));
        }
        table.states = states;
        let reached = situations.iter().enumerate().map(|(n, it)| (!it.is_empty()).then_some(n));
        let mut reduced =
            Self { class_of: Vec::new(), classes: Vec::new(), situations: Vec::new(), table };
        reduced.regroup(reached.collect());
        reduced.situations = situations;
        let first = usize::from(parts_reset);
        let alike =
            numbered(reduced.classes.iter().enumerate().map(|(at, rows)| Some((at < first, rows))));
        reduced.merge(&alike);
        let mut merger = Merger::new(&reduced.classes);
        merger.run(first, budget).ok();
        let leaders: Vec<_> = merger.leader.into_iter().map(Some).collect();
        reduced.merge(&leaders);
        Ok(reduced)
    }

    /// The rows of all classes with their literals.
    pub fn size(&self) -> usize {
        let rows = self.classes.iter().flatten();
        rows.map(|row| if row.next.is_some() { 1 + row.when.len() } else { 1 }).sum()
    }

    /// A row of the table as it leads to a class.
    pub fn lifted(&self, row: &Row) -> Row {
        Row { next: row.next.and_then(|next| self.class_of[next]), ..row.clone() }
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
                classes[class].extend(rows.iter().map(|row| self.lifted(row)));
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

/// Greedy: two states merge if all that their merging forces can merge too.
struct Merger<'a> {
    states: &'a [Vec<Row>],
    leader: Vec<usize>,
    /// Of each leader.
    members: Vec<Vec<usize>>,
}

impl<'a> Merger<'a> {
    fn new(states: &'a [Vec<Row>]) -> Self {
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
                    let outcome = self.unite((early, late), &mut done, budget);
                    if outcome != Ok(true) {
                        done.into_iter().rev().for_each(|step| self.undo(step));
                    }
                    outcome?;
                }
            }
        }
        Ok(())
    }

    fn unite(
        &mut self,
        pair: Pair,
        done: &mut Vec<Pair>,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let mut forced = vec![pair];
        while let Some((one, other)) = forced.pop() {
            let (one, other) = (self.leader[one], self.leader[other]);
            let (kept, gone) = (one.min(other), one.max(other));
            if kept == gone {
                continue;
            }
            for &a in &self.members[kept] {
                for &b in &self.members[gone] {
                    if !self.are_compatible((a, b), &mut forced, budget)? {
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
        forced: &mut Vec<Pair>,
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        for a in &self.states[one] {
            budget.spend(1 + self.states[other].len() * a.when.weight())?;
            for b in self.states[other].iter().filter(|b| a.when.intersects(&b.when)) {
                if !a.outputs.agrees_with(&b.outputs) {
                    return Ok(false);
                }
                forced.extend(a.next.zip(b.next).filter(|(a, b)| a != b));
            }
        }
        Ok(true)
    }
}
