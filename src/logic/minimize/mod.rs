//! Two-level minimisation of a function with several outputs, given as a table.
//!
//! A row fixes every output on the inputs of its cube, and rows that share an input agree. An
//! input outside all rows is a don't-care. The don't-cares are never listed, since with hundreds of
//! variables they are far more cubes than the table has: a term is valid if it intersects
//! no row in which one of its outputs is 0.
//!
//! The method is Espresso's loop of EXPAND, IRREDUNDANT and REDUCE (Brayton, Hachtel, McMullen and
//! Sangiovanni-Vincentelli, 1984), over the terms in a seeded random order. After every step the
//! cover agrees with the table, so the search may stop wherever its budget ends. For example, the
//! rows `000 0`, `011 0`, `101 1` and `110 1` become the one term `1-- 1`.

mod divide;
mod expand;
mod reduce;
mod rounds;
mod table;
#[cfg(test)]
mod tests;
mod uncovered;
mod verify;

use std::collections::BTreeMap;

use super::{Budget, Cube, set_bits};
use divide::Cofactor;
use table::IndexedTable;

/// Larger tables are minimised in parts, which keeps the work linear in the number of rows.
const ROWS_AT_ONCE: usize = 4000;
/// The search ends after this many rounds in a row have saved no term.
const PATIENCE: usize = 4;
/// The steps that checking a result may take, for each literal of the table.
const CHECK_STEPS_PER_LITERAL: usize = 2000;

/// A cube and a set of outputs, one a bit.
///
/// In a table the other outputs are 0 on the cube. In a cover the term says nothing about them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    pub cube: Cube,
    pub outputs: u64,
}

impl Term {
    fn contains(&self, other: &Term) -> bool {
        other.outputs & !self.outputs == 0 && self.cube.contains(&other.cube)
    }

    fn join(&self, other: &Term) -> Term {
        Term { cube: self.cube.join(&other.cube), outputs: self.outputs | other.outputs }
    }
}

/// What a cover should have few of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    /// Terms counted once for each output that they feed, as in a PAL.
    #[default]
    PalTerms,
    /// Distinct products, as in a PLA, where outputs share them.
    Products,
}

/// A cover that agrees with every row: sorted, and with no cube twice.
///
/// It is as small as `steps` of work can make it, and never larger than the table.
pub fn minimize(rows: &[Term], goal: Goal, steps: usize) -> Vec<Term> {
    let cover = search(rows, goal, PATIENCE, &mut Budget::new(steps));
    let literals: usize = rows.iter().map(|row| 1 + row.cube.len()).sum();
    let mut budget = Budget::new(literals.saturating_mul(CHECK_STEPS_PER_LITERAL).max(steps));
    let verdict = verify::agrees(rows, &cover, &mut budget);
    debug_assert_ne!(verdict, Ok(false), "the minimised cover differs from its table");
    if verdict == Ok(true) { cover } else { merge_equal_cubes(rows.to_vec()) }
}

/// What [`minimize`] finds for PAL terms, without the proof: for counting, not for output.
pub fn unproven(rows: &[Term], budget: &mut Budget) -> Vec<Term> {
    search(rows, Goal::PalTerms, PATIENCE, budget)
}

/// A cover with few PAL terms after a single round and without the proof: for judging, not for output.
pub fn estimate(rows: &[Term], budget: &mut Budget) -> Vec<Term> {
    search(rows, Goal::PalTerms, 0, budget)
}

/// Minimises each cofactor of the table on its share of the budget.
fn search(rows: &[Term], goal: Goal, patience: usize, budget: &mut Budget) -> Vec<Term> {
    let Ok(parts) = Cofactor::whole(rows, &[]).divide(ROWS_AT_ONCE, budget) else {
        return merge_equal_cubes(rows.to_vec());
    };
    let mut rows_left: usize = parts.iter().map(|part| part.rows.len()).sum();
    let mut cover = Vec::new();
    for part in parts {
        let share = budget.left() / rows_left.max(1) * part.rows.len();
        rows_left -= part.rows.len();
        let terms =
            budget.with_share(share, |budget| minimize_part(&part.rows, goal, patience, budget));
        cover.extend(terms.into_iter().filter_map(|term| {
            Some(Term { cube: term.cube.and(&part.region)?, outputs: term.outputs })
        }));
    }
    // Dividing copies a row into each part that it meets, which can cost more than was saved.
    let cover = merge_equal_cubes(cover);
    if size(&cover, goal) <= size(rows, goal) { cover } else { merge_equal_cubes(rows.to_vec()) }
}

fn minimize_part(rows: &[Term], goal: Goal, patience: usize, budget: &mut Budget) -> Vec<Term> {
    let Ok(table) = IndexedTable::new(rows, budget) else { return rows.to_vec() };
    let used = rows.iter().fold(0, |all, row| all | row.outputs);
    let groups = match goal {
        Goal::PalTerms => single_bits(used).collect(),
        Goal::Products => vec![used],
    };
    let mut cover = Vec::new();
    for (done, &outputs) in groups.iter().enumerate() {
        let share = budget.left() / (groups.len() - done);
        cover.extend(
            budget.with_share(share, |budget| rounds::cover(&table, outputs, patience, budget)),
        );
    }
    cover.iter().map(|term| table.exported(term)).collect()
}

/// The measure that `goal` names.
pub fn size(cover: &[Term], goal: Goal) -> usize {
    match goal {
        Goal::PalTerms => cover.iter().map(|term| term.outputs.count_ones() as usize).sum(),
        Goal::Products => cover.iter().filter(|term| term.outputs != 0).count(),
    }
}

/// Merges the terms that have the same cube, and drops those that feed no output.
fn merge_equal_cubes(terms: Vec<Term>) -> Vec<Term> {
    let mut outputs_of = BTreeMap::<Cube, u64>::new();
    for term in terms.into_iter().filter(|term| term.outputs != 0) {
        *outputs_of.entry(term.cube).or_default() |= term.outputs;
    }
    outputs_of.into_iter().map(|(cube, outputs)| Term { cube, outputs }).collect()
}

fn single_bits(word: u64) -> impl Iterator<Item = u64> {
    set_bits(word).map(|place| 1 << place)
}
