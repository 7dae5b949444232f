//! Shrinks terms to the parts of the table that they alone cover.

use smallvec::SmallVec;

use super::table::Table;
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
/// A needless term is left with no outputs. The cover is correct even if the budget runs out.
pub fn reduce(
    table: &Table,
    cover: &mut [Term],
    shrink: Shrink,
    budget: &mut Budget,
) -> Result<(), Exhausted> {
    let mut rows_of = Vec::with_capacity(cover.len());
    let mut terms_on = vec![SmallVec::<[usize; 4]>::new(); table.rows.len()];
    for (index, term) in cover.iter().enumerate() {
        let met = table.met_by(&term.cube);
        budget.spend(table.lookup_cost(term) + 8 * met.len())?;
        met.iter().for_each(|&row| terms_on[row].push(index));
        rows_of.push(met);
    }
    for (index, met) in rows_of.into_iter().enumerate() {
        let mut duty = Duty { term: &cover[index], shrink, outputs: 0, further: None };
        for row in met {
            budget.spend(16 + terms_on[row].len() * table.rows[row].cube.weight())?;
            let others = terms_on[row].iter().filter(|&&other| other != index);
            duty.add(&table.rows[row].cube, others.map(|&other| &cover[other]), budget)?;
            if duty.is_whole_term() {
                break;
            }
        }
        let Duty { term, outputs, further, .. } = duty;
        if let Some(cube) =
            further.filter(|cube| !cube.is_empty()).and_then(|cube| term.cube.and(&cube))
        {
            cover[index].cube = cube;
        }
        cover[index].outputs = outputs;
    }
    Ok(())
}

/// What one term alone covers of the rows seen so far.
struct Duty<'a> {
    term: &'a Term,
    shrink: Shrink,
    outputs: u64,
    /// The literals that all of it has beyond the term's own; `None` while it is empty.
    further: Option<Cube>,
}

impl Duty<'_> {
    fn is_whole_term(&self) -> bool {
        self.outputs == self.term.outputs && self.further.as_ref().is_some_and(Cube::is_empty)
    }

    /// Takes in a row that the term meets, and the other terms that meet the row.
    fn add<'t>(
        &mut self,
        row: &Cube,
        others: impl Iterator<Item = &'t Term>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let term = self.term;
        let is_inside = self.further.as_ref().is_some_and(|further| further.contains(row));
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
        let Some(shared) = (contested != 0).then(|| term.cube.and(row)).flatten() else {
            return Ok(());
        };
        for output in single_bits(contested) {
            let feeding = partial.iter().filter(|other| other.outputs & output != 0);
            let cubes: SmallVec<[&Cube; 8]> = feeding.map(|other| &other.cube).collect();
            if let Some(gap) = uncovered(&shared, &cubes, budget)? {
                self.take(output, &gap);
                self.further = self
                    .further
                    .take()
                    .map(|hull| widen(hull, &shared, &cubes, budget))
                    .transpose()?;
            }
        }
        Ok(())
    }

    fn take(&mut self, outputs: u64, part: &Cube) {
        self.outputs |= if self.shrink == Shrink::Terms { self.term.outputs } else { outputs };
        self.further = Some(match &self.further {
            _ if self.shrink != Shrink::Cubes => Cube::default(),
            Some(further) => further.join(part),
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
