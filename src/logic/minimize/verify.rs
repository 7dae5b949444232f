//! Proves a cover equal to its table, without the index that the minimiser relies on.

use super::divide::Cofactor;
use super::uncovered::uncovered;
use super::{Term, single_bits};
use crate::logic::{Budget, Cube, Exhausted};

/// In a part this small every row is compared with every term.
const FEW_ROWS: usize = 64;

/// Whether, on every input of every row, the cover gives exactly that row's outputs.
pub fn agrees(rows: &[Term], cover: &[Term], budget: &mut Budget) -> Result<bool, Exhausted> {
    for part in Cofactor::whole(rows, cover).divide(FEW_ROWS, budget)? {
        for row in &part.rows {
            budget.spend(4 * part.terms.len())?;
            let met: Vec<&Term> =
                part.terms.iter().filter(|term| term.cube.intersects(&row.cube)).collect();
            if met.iter().any(|term| term.outputs & !row.outputs != 0) {
                return Ok(false);
            }
            for output in single_bits(row.outputs) {
                let feeding = met.iter().filter(|term| term.outputs & output != 0);
                let cubes: Vec<&Cube> = feeding.map(|term| &term.cube).collect();
                if uncovered(&row.cube, &cubes, budget)?.is_some() {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}
