//! Two-level minimisation of a function with several outputs, given as a table.
//!
//! A row fixes every output on the inputs of its cube, and rows that share an input agree. An
//! input outside all rows is a don't-care. The don't-cares are never listed, since with hundreds of
//! variables they are far more cubes than the table has: a term is judged by the rows that it meets.
//!
//! The method is Espresso's loop of expanding and reducing terms, in a seeded random order.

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

use super::{Budget, Cube, Exhausted, set_bits};
use divide::Part;
use table::Table;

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
    let Ok(cover) = minimize_parts(rows, goal, PATIENCE, &mut Budget::new(steps)) else {
        return gather(rows.to_vec());
    };
    let literals: usize = rows.iter().map(|row| 1 + row.cube.len()).sum();
    let mut budget = Budget::new(literals.saturating_mul(CHECK_STEPS_PER_LITERAL).max(steps));
    let verdict = verify::agrees(rows, &cover, &mut budget);
    debug_assert_ne!(verdict, Ok(false), "the minimised cover differs from its table");
    if verdict == Ok(true) { cover } else { gather(rows.to_vec()) }
}

/// What [`minimize`] finds for PAL terms, without the proof: for counting, not for output.
pub fn unproven(rows: &[Term], budget: &mut Budget) -> Vec<Term> {
    minimize_parts(rows, Goal::PalTerms, PATIENCE, budget)
        .unwrap_or_else(|Exhausted| gather(rows.to_vec()))
}

/// A cover with few PAL terms after a single round and without the proof: for judging, not for output.
pub fn estimate(rows: &[Term], budget: &mut Budget) -> Vec<Term> {
    minimize_parts(rows, Goal::PalTerms, 0, budget)
        .unwrap_or_else(|Exhausted| gather(rows.to_vec()))
}

fn minimize_parts(
    rows: &[Term],
    goal: Goal,
    patience: usize,
    budget: &mut Budget,
) -> Result<Vec<Term>, Exhausted> {
    let parts = Part::whole(rows, &[]).divide(ROWS_AT_ONCE, budget)?;
    let mut rows_left: usize = parts.iter().map(|part| part.rows.len()).sum();
    let mut cover = Vec::new();
    for part in parts {
        let share = budget.left() / rows_left.max(1) * part.rows.len();
        rows_left -= part.rows.len();
        let terms =
            with_share(budget, share, |budget| minimize_part(&part.rows, goal, patience, budget));
        cover.extend(terms.into_iter().filter_map(|term| {
            Some(Term { cube: term.cube.and(&part.region)?, outputs: term.outputs })
        }));
    }
    // Dividing copies a row into each part that it meets, which can cost more than was saved.
    let cover = gather(cover);
    let smaller = size(&cover, goal) <= size(rows, goal);
    Ok(if smaller { cover } else { gather(rows.to_vec()) })
}

fn minimize_part(rows: &[Term], goal: Goal, patience: usize, budget: &mut Budget) -> Vec<Term> {
    let Ok(table) = Table::new(rows, budget) else { return rows.to_vec() };
    let used = rows.iter().fold(0, |all, row| all | row.outputs);
    let groups = match goal {
        Goal::PalTerms => single_bits(used).collect(),
        Goal::Products => vec![used],
    };
    let mut cover = Vec::new();
    for (done, &outputs) in groups.iter().enumerate() {
        let share = budget.left() / (groups.len() - done);
        cover.extend(with_share(budget, share, |budget| {
            rounds::cover(&table, outputs, patience, budget)
        }));
    }
    cover.iter().map(|term| table.exported(term)).collect()
}

/// Runs `job` on at most `share` steps of the budget; what it leaves stays there.
fn with_share<T>(budget: &mut Budget, share: usize, job: impl FnOnce(&mut Budget) -> T) -> T {
    let mut part = Budget::new(share);
    let result = job(&mut part);
    *budget = Budget::new(budget.left() - (share - part.left()));
    result
}

/// The measure that `goal` names.
pub fn size(cover: &[Term], goal: Goal) -> usize {
    match goal {
        Goal::PalTerms => cover.iter().map(|term| term.outputs.count_ones() as usize).sum(),
        Goal::Products => cover.iter().filter(|term| term.outputs != 0).count(),
    }
}

/// Makes one term of all with the same cube, and drops those that feed no output.
fn gather(terms: Vec<Term>) -> Vec<Term> {
    let mut outputs_of = BTreeMap::<Cube, u64>::new();
    for term in terms.into_iter().filter(|term| term.outputs != 0) {
        *outputs_of.entry(term.cube).or_default() |= term.outputs;
    }
    outputs_of.into_iter().map(|(cube, outputs)| Term { cube, outputs }).collect()
}

fn single_bits(word: u64) -> impl Iterator<Item = u64> {
    set_bits(word).map(|place| 1 << place)
}
