//! Espresso's main loop: it reduces and expands a cover until that stops making it smaller.

use std::cmp::Reverse;

use fastrand::Rng;

use super::expand::{expand, prime};
use super::reduce::{Shrink, reduce};
use super::table::IndexedTable;
use super::{Goal, Term, size};
use crate::logic::{Budget, Exhausted, random_below};

/// A small cover of some of the table's outputs, in which they share terms.
///
/// It stops when `patience` rounds in a row have saved no term.
pub fn cover(
    table: &IndexedTable,
    outputs: u64,
    patience: usize,
    budget: &mut Budget,
) -> Vec<Term> {
    let rows = table.rows.iter().filter(|row| row.outputs & outputs != 0);
    let mut cover: Vec<Term> =
        rows.map(|row| Term { cube: row.cube.clone(), outputs: row.outputs & outputs }).collect();
    // No step adds a term or leaves the cover wrong, so running out only ends the search early.
    improve(table, outputs, &mut cover, patience, budget).ok();
    sweep(&mut cover);
    cover
}

fn improve(
    table: &IndexedTable,
    outputs: u64,
    cover: &mut Vec<Term>,
    patience: usize,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let mut rng = Rng::with_seed(0);

    expand(table, outputs, cover, &mut rng, budget)?;
    irredundant(table, cover, budget)?;

    let mut idle_rounds = 0;
    let mut round = 0;
    while idle_rounds < patience && cover.len() > 1 {
        let before = cover.len();
        shuffle(cover, &mut rng);
        if round % 2 == 0 {
            cover.sort_by_key(|term| term.cube.len());
        }
        reduce(table, cover, Shrink::Cubes, budget)?;
        sweep(cover);
        shuffle(cover, &mut rng);
        expand(table, outputs, cover, &mut rng, budget)?;
        sweep(cover);
        idle_rounds = if cover.len() < before { 0 } else { idle_rounds + 1 };
        round += 1;
    }
    if round > 0 {
        irredundant(table, cover, budget)?;
    }
    if outputs.count_ones() > 1 { make_sparse(table, cover, budget) } else { Ok(()) }
}

/// IRREDUNDANT: drops the terms that the others cover, longest first.
fn irredundant(
    table: &IndexedTable,
    cover: &mut Vec<Term>,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    sweep(cover);
    cover.sort_by_key(|term| Reverse(term.cube.len()));
    reduce(table, cover, Shrink::Terms, budget)?;
    sweep(cover);
    Ok(())
}

/// MAKE_SPARSE: takes terms off the outputs that do not need them, which may free more literals.
fn make_sparse(
    table: &IndexedTable,
    cover: &mut Vec<Term>,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    loop {
        let before = cost(cover);
        reduce(table, cover, Shrink::Outputs, budget)?;
        sweep(cover);
        for term in cover.iter_mut() {
            budget.spend(2 * table.lookup_cost(term))?;
            term.cube = prime(table, term.outputs, term.cube.literals());
        }
        if cost(cover) == before {
            return Ok(());
        }
    }
}

fn cost(cover: &[Term]) -> [usize; 3] {
    [cover.len(), size(cover, Goal::PalTerms), cover.iter().map(|term| term.cube.len()).sum()]
}

fn sweep(cover: &mut Vec<Term>) {
    cover.retain(|term| term.outputs != 0);
}

fn shuffle(cover: &mut [Term], rng: &mut Rng) {
    for last in 1..cover.len() {
        cover.swap(last, random_below(rng, last + 1));
    }
}
