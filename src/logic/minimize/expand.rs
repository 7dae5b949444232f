//! Espresso's EXPAND: grows each term into a prime implicant, and drops the terms that it then covers.

use std::cmp::Reverse;

use fastrand::Rng;
use smallvec::SmallVec;

use super::Term;
use super::table::{IndexedTable, RowSet, intersect, slot};
use crate::logic::{Budget, Cube, Exhausted, Literal, random_below};

/// The most candidate supercubes that are compared at each step.
const CHOICES: usize = 24;

/// Expands the terms in their order, within the outputs of `scope`.
///
/// A covered term is left with no outputs. The cover is correct even if the budget runs out.
pub fn expand(
    table: &IndexedTable,
    scope: u64,
    cover: &mut [Term],
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let mut terms_with = vec![SmallVec::<[usize; 8]>::new(); table.slots()];
    budget.spend(table.slots())?;
    for (index, term) in cover.iter().enumerate() {
        for &literal in term.cube.literals() {
            terms_with[slot(literal)].push(index);
        }
    }
    let all_terms: Vec<usize> = (0..cover.len()).collect();
    for index in 0..cover.len() {
        if cover[index].outputs == 0 {
            continue;
        }
        let mut term = cover[index].clone();
        budget.spend(6 * table.lookup_cost(&term))?;
        let needed = essential_literals(table, &term);
        let lists = needed.literals().iter().map(|&literal| terms_with[slot(literal)].as_slice());
        let candidates = lists.min_by_key(|list| list.len()).unwrap_or(&all_terms);
        budget.spend(candidates.len() * 4)?;
        let mut near = candidates.to_vec();
        near.retain(|&other| {
            other != index && cover[other].outputs != 0 && needed.contains(&cover[other].cube)
        });

        let mut reachable: Vec<&Term> = near.iter().map(|&other| &cover[other]).collect();
        while let Some(larger) = grow(table, &term, &mut reachable, rng, budget)? {
            term = larger;
        }
        if term.cube != needed {
            budget.spend(near.len() * term.cube.len())?;
            let neighbours = near.iter().map(|&other| &cover[other].cube);
            term.cube = prime(table, term.outputs, &dropping_order(&term.cube, neighbours, rng));
        }
        if term.outputs != scope {
            let met = table.intersecting(&term.cube);
            term.outputs = met.iter().fold(scope, |all, &row| all & table.rows[row].outputs);
        }

        for other in near {
            if term.contains(&cover[other]) {
                cover[other].outputs = 0;
            }
        }
        cover[index] = term;
    }
    Ok(())
}

/// A random order in which to drop literals, biased so that the term grows towards its neighbours.
fn dropping_order<'a>(
    cube: &Cube,
    neighbours: impl Iterator<Item = &'a Cube> + Clone,
    rng: &mut Rng,
) -> SmallVec<[Literal; 32]> {
    let keyed = cube.literals().iter().map(|&literal| {
        let sample = neighbours.clone().take(CHOICES);
        let sharers = sample.filter(|other| !other.admits(literal.negated())).count();
        (random_below(rng, 4 + 4 * sharers), literal)
    });
    let mut keyed: SmallVec<[_; 32]> = keyed.collect();
    keyed.sort_unstable();
    keyed.iter().map(|&(_, literal)| literal).collect()
}

/// The literals that no expansion can drop: each alone separates the term from an OFF-set row.
fn essential_literals(table: &IndexedTable, term: &Term) -> Cube {
    let (mut unblocked, mut blocked_once) =
        (table.off_set(term.outputs), RowSet::from_elem(0, table.words));
    for &literal in term.cube.literals() {
        let words = blocked_once.iter_mut().zip(&mut unblocked).zip(table.admitting(literal));
        for ((once, unblocked), admitting) in words {
            *once = *once & admitting | *unblocked & !admitting;
            *unblocked &= admitting;
        }
    }
    term.cube.keeping(|literal| {
        blocked_once.iter().zip(table.admitting(literal)).any(|(once, admits)| once & !admits != 0)
    })
}

/// The valid supercube of `term` and one of `reachable` that covers most of the others, and among
/// those the smallest. Terms that are covered already, or can no longer be, leave the list.
fn grow(
    table: &IndexedTable,
    term: &Term,
    reachable: &mut Vec<&Term>,
    rng: &mut Rng,
    budget: &mut Budget,
) -> Result<Option<Term>, Exhausted> {
    budget.spend(reachable.len() * (16 + 4 * term.cube.len()))?;
    let mut joins = Vec::new();
    reachable.retain(|other| {
        let useful = !term.contains(other) && table.allows_join(term, other);
        if useful {
            joins.push(term.join(other));
        }
        useful
    });
    joins.sort_by_key(|join| Reverse(join.cube.len()));
    joins.dedup();
    joins.truncate(CHOICES);
    budget.spend(reachable.len() * (table.lookup_cost(term) + 4 * joins.len()))?;
    Ok(joins.into_iter().max_by_key(|join| {
        let covered = reachable.iter().filter(|other| join.contains(other)).count();
        (covered, join.cube.len(), rng.u32(..))
    }))
}

/// Drops, in the order given, each literal that a term feeding `outputs` can do without.
pub fn prime(table: &IndexedTable, outputs: u64, order: &[Literal]) -> Cube {
    let words = table.words;
    // Block n holds the OFF-set rows that intersect the cube of the last n literals.
    let mut admitted = Vec::with_capacity((order.len() + 1) * words);
    admitted.extend_from_slice(&table.off_set(outputs));
    for (block, &literal) in order.iter().rev().enumerate() {
        admitted.extend_from_within(block * words..);
        intersect(&mut admitted[(block + 1) * words..], table.admitting(literal));
    }
    let mut admitted_by_kept = RowSet::from_elem(u64::MAX, words);
    let mut kept = SmallVec::<[Literal; 32]>::new();
    for (&literal, block) in order.iter().zip((0..order.len()).rev()) {
        let by_later = &admitted[block * words..][..words];
        if by_later.iter().zip(&admitted_by_kept).any(|(later, kept)| later & kept != 0) {
            intersect(&mut admitted_by_kept, table.admitting(literal));
            kept.push(literal);
        }
    }
    Cube::of_distinct(kept)
}
