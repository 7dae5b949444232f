//! Splits a table by Shannon expansion into cofactors that are small enough to minimise or verify.

use super::Term;
use crate::logic::cover::best_split;
use crate::logic::{Budget, Cube, Exhausted, Literal};

/// The steps charged for copying a term, which bounds memory as well as time.
const COPY_COST: usize = 16;

/// The rows and terms that meet `region`, with the region's variables taken out.
pub struct Cofactor {
    pub region: Cube,
    pub rows: Vec<Term>,
    pub terms: Vec<Term>,
}

impl Cofactor {
    pub fn whole(rows: &[Term], terms: &[Term]) -> Self {
        Self { region: Cube::default(), rows: rows.to_vec(), terms: terms.to_vec() }
    }

    /// Parts of at most `most_rows` rows each, as far as some variable tells the rows apart.
    pub fn divide(self, most_rows: usize, budget: &mut Budget) -> Result<Vec<Cofactor>, Exhausted> {
        let (mut pending, mut parts) = (vec![self], Vec::new());
        while let Some(part) = pending.pop() {
            let variable =
                if part.rows.len() > most_rows { part.splitting_variable(budget)? } else { None };
            let Some(variable) = variable else {
                parts.push(part);
                continue;
            };
            for value in [true, false] {
                pending.extend(part.side(Literal::new(variable, value), budget)?);
            }
        }
        Ok(parts)
    }

    /// The variable that leaves the fewest pairs of rows together, if any saves enough to pay
    /// for the rows that land on both sides.
    fn splitting_variable(&self, budget: &mut Budget) -> Result<Option<u32>, Exhausted> {
        let rows = self.rows.len() as u64;
        let best = best_split(self.rows.iter().map(|row| &row.cube), budget)?;
        Ok(best.filter(|&(left, _)| left < rows * rows * 7 / 8).map(|(_, variable)| variable))
    }

    fn side(&self, literal: Literal, budget: &mut Budget) -> Result<Option<Cofactor>, Exhausted> {
        let mut restrict = |terms: &[Term]| -> Result<Vec<Term>, Exhausted> {
            let mut copies = Vec::new();
            for term in terms.iter().filter(|term| term.cube.admits(literal)) {
                budget.spend(COPY_COST + term.cube.len())?;
                copies.push(Term { cube: term.cube.without(literal.variable()), ..*term });
            }
            Ok(copies)
        };
        let (rows, terms) = (restrict(&self.rows)?, restrict(&self.terms)?);
        Ok(self.region.and(&Cube::of(literal)).map(|region| Cofactor { region, rows, terms }))
    }
}
