//! Spreadsheets. A sheet becomes a [`Grid`], whose rows are vertices or the transitions of states.

mod aliases;
mod bits;
mod cells;
mod condition;
mod extra_rows;
mod grid;
mod headings;
mod keywords;
mod layout;
mod matrix;
mod microops;
mod states;
mod transitions;
mod vertices;
mod warnings;

use self::aliases::Aliases;
use self::cells::CellReader;
use self::grid::Grid;
use self::headings::ColumnRole;
use super::machine;
use super::scheme::{OutputTiming, Scheme};
use crate::diagnostic::Diagnostics;
use crate::text::sheet::{SheetCell, SheetRow, SheetRows};

pub fn has_header(text: &str) -> bool {
    Grid::under_header(text).is_some() || matrix::find(text).is_some()
}

/// A surer sign than a header, for which `input a, output b` would pass.
pub fn has_states(text: &str) -> bool {
    Grid::under_header(text).is_some_and(|grid| has_names(&grid)) || matrix::find(text).is_some()
}

fn has_names(grid: &Grid) -> bool {
    grid.find(ColumnRole::Name).or(grid.find(ColumnRole::State)).is_some()
}

/// Whether the first rows could be those of a table that has no header.
pub fn has_bare_rows(text: &str) -> bool {
    let rows: Vec<SheetRow> = SheetRows::without_header(text).take(10).collect();
    let is_name = |cell: &SheetCell| !cell.text.contains([':', ' ']);
    rows.iter().any(|row| row.cells.len() >= 4)
        && rows.iter().all(|row| row.cell(0).is_none_or(is_name))
}

pub fn read(text: &str, timing: OutputTiming, diagnostics: &mut Diagnostics) -> Option<Scheme> {
    let mut reader = CellReader::new();
    let mut grid = grid(text, &mut reader);
    let names =
        reader.spend((grid.rows.len() + grid.columns.len()).saturating_mul(grid.columns.len()));
    let names =
        names.and_then(|()| grid.only(&[ColumnRole::Name, ColumnRole::State])).and_then(|names| {
            let span = grid.header.unwrap_or_default();
            names.ok_or_else(|| grid.not_understood(span, "there is no `name` or `state` column"))
        });
    let names = diagnostics.value_of(names)?;
    extra_rows::remove(&mut grid, names);
    matrix::find_next_columns(&mut grid);
    let with_outputs = transitions::states_carry_outputs(&grid, names);
    Aliases::new(&mut grid, names, &mut reader.warnings).resolve(with_outputs);

    let scheme = if layout::is_state_table(&grid, names) {
        let roles = layout::assign_state_roles(&mut grid, &mut reader);
        let table = roles.and_then(|()| states::machine(text, &grid, names, &mut reader));
        machine::scheme(diagnostics.value_of(table)?, timing, diagnostics)?
    } else {
        let roles =
            layout::assign_vertex_roles(&mut grid, &mut reader).map_err(|error| vec![error]);
        match roles.and_then(|()| vertices::scheme(&grid, names, timing, &mut reader)) {
            Ok(scheme) => scheme,
            Err(errors) => {
                // A first row that is no vertex is a header that is not understood.
                let first = grid.rows.first().filter(|_| grid.header.is_none()).map(|row| row.span);
                let reason = "the first row is neither a known header nor a vertex";
                match first.filter(|first| errors.iter().any(|it| it.span.start <= first.end)) {
                    Some(span) => diagnostics.push(grid.not_understood(span, reason)),
                    None => diagnostics.extend(errors),
                }
                return None;
            }
        }
    };
    diagnostics.extend(reader.warnings);
    Some(scheme)
}

fn grid(text: &str, reader: &mut CellReader) -> Grid {
    let mut headed = Grid::under_header(text);
    let matrix = || {
        let (grid, warning) = matrix::find(text)?;
        reader.warnings.extend(warning);
        Some(grid)
    };
    let named = headed.take_if(|grid| has_names(grid));
    named.or_else(matrix).or(headed).unwrap_or_else(|| Grid::without_header(text))
}
