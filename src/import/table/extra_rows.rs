//! Removes the rows under a header that are no part of the machine.

use super::bits::Bits;
use super::grid::{Grid, Series, snippet, split_outputs};
use super::headings::ColumnRole::{Else, Input, Next, Outputs};
use super::keywords::{means_always, means_else};
use crate::text::sheet::{SheetCell, SheetRow};

/// Drops ruled lines and copies of the header, and takes a row of signals' names into the header.
pub fn remove(grid: &mut Grid, names: usize) {
    if grid.header.is_none() {
        return;
    }
    let is_line = |cell: &SheetCell| cell.text.chars().all(|it| "-—–=_:".contains(it));
    let is_drawn = |row: &SheetRow| row.filled().all(|(_, cell)| is_line(cell));
    if grid.rows.first().is_some_and(is_drawn) {
        grid.rows.remove(0);
    }
    let heading = |at: usize| grid.columns.get(at).map(|column| &column.heading.text);
    grid.rows.retain(|row| {
        // Further down, a row of single dashes is an empty vertex with no name.
        let is_rule =
            is_drawn(row) && row.cell(names).is_some_and(|cell| cell.text.chars().count() > 1);
        let is_header = row.filled().count() > 2
            && row.cell(names).is_some()
            && row.filled().all(|(at, cell)| heading(at) == Some(&cell.text));
        !is_rule && !is_header
    });
    if grid.rows.first().is_some_and(|row| names_the_signals(grid, names, row)) {
        let second = grid.rows.remove(0);
        for (column, cell) in grid.columns.iter_mut().zip(second.cells) {
            if matches!(column.role, Input | Outputs) && column.label.is_empty() {
                column.label = cell.text;
            }
        }
    }
}

/// Whether the first row is like `Q1 Q0, x, Q1 Q0, z`: words above bits, and joined to no other
/// row by a transition.
fn names_the_signals(grid: &Grid, names: usize, first: &SheetRow) -> bool {
    let others = &grid.rows[1..];
    let is_name =
        |text: &str| text.contains(char::is_alphabetic) && !means_always(text) && !means_else(text);
    let is_above_bits = |at: usize| {
        let cells = others.iter().map(|row| row.cell(at).map(snippet)).collect();
        // An `x` may be a bit that does not matter.
        Bits::of(&Series { label: "", cells }).is_some()
            && first.cells[at].text.chars().any(|it| !"xX01-".contains(it))
    };
    let columns: Vec<_> = grid.with_role(Next).chain(grid.with_role(Else)).chain([names]).collect();
    let states = |row: &SheetRow| -> Vec<String> {
        let cells = columns.iter().filter_map(|&at| row.cell(at));
        cells.map(|cell| split_outputs(snippet(cell)).0.text.to_lowercase()).collect()
    };
    let own = states(first);
    // A vertex with no `next` leads to the row below.
    let falls_through =
        first.cell(names).is_some() && grid.find(Next).and_then(|at| first.cell(at)).is_none();
    !falls_through
        && first.filled().all(|(at, cell)| at < grid.columns.len() && is_name(&cell.text))
        && first.filled().any(|(at, _)| is_above_bits(at))
        && others.iter().flat_map(states).all(|state| !own.contains(&state))
}
