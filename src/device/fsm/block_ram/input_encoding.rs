//! Finds the variables that the address of a block RAM needs in each state, and narrows the widest
//! states by functional decomposition.
//!
//! A state that tests twelve conditions by priority would own 4096 words, though it has only
//! thirteen outcomes. So LUTs encode the outcome in four bits, and the address takes those in place
//! of the conditions. The rest of the machine stays as it is.

use super::super::specification::{Freedoms, StateCodes};
use super::super::support::minimal_support;
use super::super::{LutNetwork, LutSearch, OutputKind, ReducedFsm, StateTable, TableRow, Ternary};
use crate::logic::{Budget, Cube, bits_for};

const SUPPORT_STEPS: usize = 50_000_000;
/// A class with fewer variables than this is not worth an encoder.
const LEAST_WIDE_SUPPORT: usize = 6;
const MOST_ENCODED_ROWS: usize = 500;
const MOST_ENCODERS: usize = 16;

/// What the address of a block RAM must tell apart.
#[derive(Clone)]
pub struct Addressed {
    /// By class, its rows with only their registered outputs.
    pub rows: Vec<Vec<TableRow>>,
    /// By class, the variables on which its next word depends.
    pub supports: Vec<Vec<u32>>,
    /// Logic over the table's operands. Its roots are further variables, numbered after those.
    pub encoders: Vec<LutNetwork>,
}

impl Addressed {
    /// `None` if the machine is too large.
    pub fn new(machine: &ReducedFsm) -> Option<Self> {
        let stored = |row: &TableRow| TableRow {
            outputs: machine.table.registered(&row.outputs),
            ..row.clone()
        };
        let rows: Vec<Vec<TableRow>> =
            machine.classes.iter().map(|rows| rows.iter().map(stored).collect()).collect();
        let mut budget = Budget::new(SUPPORT_STEPS);
        let supports = rows.iter().map(|rows| support(rows, &mut budget)).collect::<Option<_>>()?;
        Some(Self { rows, supports, encoders: Vec::new() })
    }

    /// The same with an encoder for each wide class that it narrows; `None` if there is none.
    pub fn encoded(&self, table: &StateTable, search: &mut LutSearch<'_>) -> Option<Self> {
        let operands = table.inputs + table.outputs.len();
        let wide: Vec<usize> = (0..self.rows.len())
            .filter(|&it| self.supports[it].len() >= LEAST_WIDE_SUPPORT)
            .take(MOST_ENCODERS)
            .collect();
        let (mut encoded, mut first) = (self.clone(), operands as u32);
        for &class in &wide {
            let (whole, mut rows): (Vec<TableRow>, Vec<_>) =
                self.rows[class].iter().cloned().partition(|row| row.next.is_some());
            let Some((outcomes, outcome_of)) = outcomes(&whole, &rows) else { continue };
            let width = bits_for(outcomes.len()).max(1) as usize;
            let code = |number: usize| (0..width).map(move |bit| number >> bit & 1 == 1);
            for (number, outcome) in outcomes.into_iter().enumerate() {
                rows.push(TableRow {
                    when: Cube::of_levels(first, code(number).map(Some)),
                    ..outcome
                });
            }
            let narrower = support(&rows, &mut Budget::new(SUPPORT_STEPS))?;
            if narrower.len() + 2 > self.supports[class].len() {
                continue;
            }
            let encoding = whole.into_iter().zip(outcome_of).map(|(row, number)| TableRow {
                when: row.when,
                next: Some(0),
                outputs: Ternary::of(width, code(number).enumerate()),
            });
            let (outputs, states) = (vec![OutputKind::Control; width], vec![encoding.collect()]);
            let table = StateTable {
                inputs: operands,
                outputs,
                primary: width,
                states,
                ..StateTable::default()
            };
            let logic = ReducedFsm::new(table, false, &mut Budget::new(SUPPORT_STEPS)).ok()?;
            let mut resub =
                search.map_to_luts(&logic, &StateCodes::binary(0, &[0]), Freedoms::default(), 0)?;
            resub.run(search.steps / 4 / wide.len() as u64, search.progress);
            encoded.encoders.push(resub.best);
            (encoded.rows[class], encoded.supports[class]) = (rows, narrower);
            first += width as u32;
        }
        (!encoded.encoders.is_empty()).then_some(encoded)
    }
}

fn conflict(one: &TableRow, other: &TableRow) -> bool {
    !one.outputs.agrees_with(&other.outputs)
        || one.next.zip(other.next).is_some_and(|(a, b)| a != b)
}

fn support(rows: &[TableRow], budget: &mut Budget) -> Option<Vec<u32>> {
    minimal_support(&rows.iter().collect::<Vec<_>>(), conflict, budget).ok()
}

/// The different words that the `whole` rows lead to, and that of each row. `None` unless the
/// inputs decide on one of them, and each agrees with all the `partial` rows.
fn outcomes(whole: &[TableRow], partial: &[TableRow]) -> Option<(Vec<TableRow>, Vec<usize>)> {
    if whole.len() + partial.len() > MOST_ENCODED_ROWS {
        return None;
    }
    let (mut outcomes, mut outcome_of) = (Vec::<TableRow>::new(), Vec::new());
    for row in whole {
        let number = outcomes.iter().position(|it| !conflict(it, row)).unwrap_or(outcomes.len());
        match outcomes.get_mut(number) {
            Some(outcome) => outcome.outputs.narrow(&row.outputs),
            None => outcomes.push(row.clone()),
        }
        let mut earlier = whole.iter().zip(&outcome_of);
        if earlier.any(|(other, &its)| its != number && other.when.intersects(&row.when))
            || partial.iter().any(|it| conflict(it, row))
        {
            return None;
        }
        outcome_of.push(number);
    }
    Some((outcomes, outcome_of))
}
