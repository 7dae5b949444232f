//! Matrices of states against inputs, which are told by their cells: they need no known heading.

use rustc_hash::FxHashSet;

use super::grid::{Grid, GridColumn, lead_to, snippet, split_outputs};
use super::headings::{self, ColumnRole};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::limits::TABLE_LITERALS;
use crate::import::findings::assumption;
use crate::text::sheet::{SheetCell, SheetRow, SheetRows};

/// How many rows are tried as the header.
const TITLE_ROWS: usize = 8;
/// Turning a matrix copies it.
const MOST_CELLS: usize = TABLE_LITERALS.max / size_of::<SheetCell>();

/// The matrix with a row for each state, and a warning if it could be read the other way round.
pub fn find(text: &str) -> Option<(Grid, Option<Diagnostic>)> {
    let rows: Vec<SheetRow> = SheetRows::without_header(text).take(MOST_CELLS + 1).collect();
    let widest = rows.iter().map(|row| row.cells.len()).max()?;
    if widest.saturating_mul(rows.len()) > MOST_CELLS {
        return None;
    }
    (0..rows.len().min(TITLE_ROWS)).find_map(|at| {
        let (above, [header, body @ ..]) = rows.split_at(at) else { return None };
        let labels = header.cells.get(1..).filter(|labels| !labels.is_empty())?;
        let is_label = |cell: &SheetCell| !cell.text.is_empty();
        // Only a column of outputs, the last, may go without a heading.
        if !labels.iter().all(is_label) || widest > header.cells.len() + 1 {
            return None;
        }
        let across = names(labels.iter());
        let down = names(body.iter().filter_map(|row| row.cell(0)));
        // The first row of a table of vertices begins with the name of a vertex.
        let corner = &header.cells[0].text;
        let is_marked = corner.is_empty()
            || corner.contains(['\\', '/'])
            || matches!(headings::read(corner).0, ColumnRole::State | ColumnRole::Input)
            || corner.eq_ignore_ascii_case("x");
        if !is_marked {
            return None;
        }
        let is_across =
            body.iter().any(|row| lead_to(&across, row.filled().skip(1).map(|it| it.1)))
                && across.len() == labels.len();
        let is_down = lead_to(&down, body.iter().filter_map(|row| row.cell(1)));
        if is_down && down.len() == body.len() {
            let message = "the states are read down the side of this matrix, not across its top";
            let warning =
                assumption(header.span, message).help("name the states apart from the inputs");
            let grid = grid(&header.cells, body.to_vec(), header);
            return Some((grid, Some(warning).filter(|_| is_across)));
        }
        // A Moore machine may have its outputs above its states.
        let outputs =
            above.last().filter(|row| (1..=labels.len()).all(|at| row.cell(at).is_some()));
        let lines: Vec<&SheetRow> = [header].into_iter().chain(body).chain(outputs).collect();
        let turned = |at: usize| -> Vec<SheetCell> {
            lines.iter().map(|row| row.cells.get(at).cloned().unwrap_or_default()).collect()
        };
        let rows = (1..widest).map(|at| {
            let span = header.cells.get(at).map_or(header.span, |cell| cell.span);
            SheetRow { cells: turned(at), width: lines.len(), span }
        });
        is_across.then(|| (grid(&turned(0), rows.collect(), header), None))
    })
}

fn names<'a>(cells: impl Iterator<Item = &'a SheetCell>) -> FxHashSet<&'a str> {
    cells.map(|cell| split_outputs(snippet(cell)).0.text).collect()
}

fn grid(headings: &[SheetCell], rows: Vec<SheetRow>, header: &SheetRow) -> Grid {
    let mut columns: Vec<GridColumn> = headings.iter().map(GridColumn::new).collect();
    for column in columns.iter_mut().filter(|column| column.heading.text.is_empty()) {
        column.role = ColumnRole::Outputs;
    }
    columns[0] =
        GridColumn { role: ColumnRole::State, label: String::new(), heading: headings[0].clone() };
    let mut grid = Grid { width: columns.len(), columns, rows, header: Some(header.span) };
    find_next_columns(&mut grid);
    grid
}

/// Where no heading says `next`, a column that holds states is headed by an input value.
pub fn find_next_columns(grid: &mut Grid) {
    let (Some(state), None) = (grid.find(ColumnRole::State), grid.find(ColumnRole::Next)) else {
        return;
    };
    let states = names(grid.filled(state));
    let leads_on = |&at: &usize| {
        let column = &grid.columns[at];
        matches!(column.role, ColumnRole::Other | ColumnRole::Input)
            && !column.label.is_empty()
            && lead_to(&states, grid.filled(at))
    };
    for at in (0..grid.columns.len()).filter(leads_on).collect::<Vec<_>>() {
        grid.columns[at].role = ColumnRole::Next;
    }
}
