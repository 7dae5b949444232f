//! Espresso's REDUCE: shrinks each term to the supercube of what it alone covers.

use smallvec::SmallVec;

use super::table::IndexedTable;
use super::uncovered::uncovered;
use super::{Term, single_bits};
use crate::logic::{Budget, Cube, Exhausted};

/// How much of a term may be given up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shrink {
    /// The whole term or nothing.
    Terms,
    /// Any of its outputs.
    Outputs,
    /// Any of its outputs, and any part of its cube.
    Cubes,
}

/// Shrinks the terms in their order.
///
/// A redundant term is left with no outputs. The cover is correct even if the budget runs out.
pub fn reduce(
    table: &IndexedTable,
    cover: &mut [Term],
    shrink: Shrink,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let mut rows_of = Vec::with_capacity(cover.len());
    let mut terms_on = vec![SmallVec::<[usize; 4]>::new(); table.rows.len()];
    for (index, term) in cover.iter().enumerate() {
        let met = table.intersecting(&term.cube);
        budget.spend(table.lookup_cost(term) + 8 * met.len())?;
        for &row in &met {
            terms_on[row].push(index);
        }
        rows_of.push(met);
    }
    for (index, met) in rows_of.into_iter().enumerate() {
        let mut essential =
            EssentialPart { term: &cover[index], shrink, outputs: 0, extra_literals: None };
        for row in met {
            budget.spend(16 + terms_on[row].len() * table.rows[row].cube.weight())?;
            let others = terms_on[row].iter().filter(|&&other| other != index);
            essential.add(&table.rows[row].cube, others.map(|&other| &cover[other]), budget)?;
            if essential.is_whole_term() {
                break;
            }
        }
        let EssentialPart { term, outputs, extra_literals, .. } = essential;
        if let Some(cube) = extra_literals.and_then(|literals| term.cube.and(&literals)) {
            cover[index].cube = cube;
        }
        cover[index].outputs = outputs;
    }
    Ok(())
}

/// What one term alone covers of the rows seen so far.
struct EssentialPart<'a> {
    term: &'a Term,
    shrink: Shrink,
    outputs: u64,
    /// The literals that its supercube has beyond those of the term; `None` while it is empty.
    extra_literals: Option<Cube>,
}

impl EssentialPart<'_> {
    fn is_whole_term(&self) -> bool {
        self.outputs == self.term.outputs
            && self.extra_literals.as_ref().is_some_and(Cube::is_empty)
    }

    /// Adds the part of `row` that the term covers and the `others` do not.
    fn add<'t>(
        &mut self,
        row: &Cube,
        others: impl Iterator<Item = &'t Term>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let term = self.term;
        let is_inside =
            self.extra_literals.as_ref().is_some_and(|extra_literals| extra_literals.contains(row));
        let mut open = if is_inside { term.outputs & !self.outputs } else { term.outputs };
        let mut partial = SmallVec::<[&Term; 8]>::new();
        for other in others {
            match other.outputs & open {
                0 => {}
                _ if other.cube.contains(row) => open &= !other.outputs,
                _ => partial.push(other),
            }
        }
        let contested = open & partial.iter().fold(0, |all, other| all | other.outputs);
        if open != contested {
            self.take(open & !contested, row);
        }
        if contested == 0 {
            return Ok(());
        }
        let Some(shared) = term.cube.and(row) else { return Ok(()) };
        for output in single_bits(contested) {
            let feeding = partial.iter().filter(|other| other.outputs & output != 0);
            let cubes: SmallVec<[&Cube; 8]> = feeding.map(|other| &other.cube).collect();
            if let Some(gap) = uncovered(&shared, &cubes, budget)? {
                self.take(output, &gap);
                if let Some(hull) = self.extra_literals.take() {
                    self.extra_literals = Some(widen(hull, &shared, &cubes, budget)?);
                }
            }
        }
        Ok(())
    }

    fn take(&mut self, outputs: u64, part: &Cube) {
        self.outputs |= if self.shrink == Shrink::Terms { self.term.outputs } else { outputs };
        self.extra_literals = Some(match &self.extra_literals {
            _ if self.shrink != Shrink::Cubes => Cube::default(),
            Some(extra_literals) => extra_literals.join(part),
            None => part.keeping(|literal| self.term.cube.get(literal.variable()).is_none()),
        });
    }
}

/// Widens `hull` until it holds all of `region` that lies outside `cubes`.
fn widen(
    mut hull: Cube,
    region: &Cube,
    cubes: &[&Cube],
    budget: &mut Budget,
) -> Result<Cube, Exhausted> {
    for &literal in hull.clone().literals() {
        if hull.get(literal.variable()).is_some()
            && region.admits(literal.negated())
            && let Some(outside) = region.and(&Cube::of(literal.negated()))
            && let Some(gap) = uncovered(&outside, cubes, budget)?
        {
            hull = hull.join(&gap);
        }
    }
    Ok(hull)
}
