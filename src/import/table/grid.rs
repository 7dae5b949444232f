//! A sheet as rows under columns whose roles are known.

use rustc_hash::FxHashSet;

use super::headings::{self, ColumnRole};
use super::keywords::is_dash;
use crate::diagnostic::{Diagnostic, Span, quoted};
use crate::import::findings::malformed;
use crate::import::words::Snippet;
use crate::text::sheet::{SheetCell, SheetRow, SheetRows};

pub struct GridColumn {
    pub role: ColumnRole,
    /// An input value or the names of signals, from the heading.
    pub label: String,
    pub heading: SheetCell,
}

impl GridColumn {
    pub fn new(heading: &SheetCell) -> Self {
        let (role, label) = headings::read(&heading.text);
        Self { role, label: label.to_owned(), heading: heading.clone() }
    }

    /// An unnamed column before the last heading numbers the rows.
    fn numbers_rows(&self) -> bool {
        self.role == ColumnRole::Other && matches!(self.heading.text.as_str(), "" | "#")
    }
}

pub struct Grid {
    pub columns: Vec<GridColumn>,
    pub rows: Vec<SheetRow>,
    pub header: Option<Span>,
    /// How many cells a row is meant to have.
    pub width: usize,
}

/// The cells of one column, or of one part of it, for each transition or vertex.
pub struct Series<'a> {
    /// What the heading calls the signals, if anything.
    pub label: &'a str,
    pub cells: Vec<Option<Snippet<'a>>>,
}

pub fn snippet(cell: &SheetCell) -> Snippet<'_> {
    Snippet { text: &cell.text, span: cell.span }
}

/// A state and the outputs after it: `s1/y1`, `s1, y1` or `s1 (y1)`.
pub fn split_outputs(cell: Snippet<'_>) -> (Snippet<'_>, Option<Snippet<'_>>) {
    let Some(at) = cell.text.find(['/', ',', '(']) else { return (cell, None) };
    let (state, rest) = cell.text.split_at(at);
    let outputs = if rest.starts_with('(') { rest.strip_suffix(')').unwrap_or(rest) } else { rest };
    let outputs = Snippet { text: outputs[1..].trim(), ..cell };
    (Snippet { text: state.trim(), ..cell }, Some(outputs).filter(|it| !it.text.is_empty()))
}

/// Whether most of the cells lead to one of the states; some may be misspelt.
pub fn lead_to<'a>(states: &FxHashSet<&str>, cells: impl Iterator<Item = &'a SheetCell>) -> bool {
    let names = cells.map(|cell| split_outputs(snippet(cell)).0.text).filter(|name| !is_dash(name));
    names.map(|name| if states.contains(name) { 1 } else { -1_i64 }).sum::<i64>() > 0
}

impl Grid {
    /// The rows under a header that has two or more known headings.
    pub fn under_header(text: &str) -> Option<Self> {
        let (header, rows) = SheetRows::under_header(text, headings::is_known)?;
        let mut rows = rows.peekable();
        let mut columns: Vec<GridColumn> = header.cells.iter().map(GridColumn::new).collect();
        let names =
            |column: &GridColumn| matches!(column.role, ColumnRole::Name | ColumnRole::State);
        let is_subheader = |row: &SheetRow| match columns.iter().position(names) {
            Some(at) => {
                columns[at].role == ColumnRole::State
                    && row.cell(at).is_none()
                    && spans(&header, row)
            }
            None => row.cells.iter().map(GridColumn::new).any(|column| names(&column)),
        };
        if let Some(second) = rows.next_if(is_subheader) {
            columns = joined(&header, &second);
        }
        let known = columns.iter().filter(|column| column.role != ColumnRole::Other).count();
        let (width, header) = (header.width.max(columns.len()), Some(header.span));
        (known >= 2).then(|| Self { columns, rows: rows.collect(), header, width })
    }

    pub fn without_header(text: &str) -> Self {
        let roles = [
            ColumnRole::Name,
            ColumnRole::Outputs,
            ColumnRole::Condition,
            ColumnRole::Next,
            ColumnRole::Else,
            ColumnRole::Comment,
        ];
        let columns =
            roles.map(|role| GridColumn { role, ..GridColumn::new(&SheetCell::default()) }).into();
        let rows = SheetRows::without_header(text).collect();
        Self { columns, rows, header: None, width: roles.len() }
    }

    pub fn with_role(&self, role: ColumnRole) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&at| self.columns[at].role == role)
    }

    pub fn find(&self, role: ColumnRole) -> Option<usize> {
        self.with_role(role).next()
    }

    pub fn unknown(&self) -> impl Iterator<Item = usize> {
        self.with_role(ColumnRole::Other).filter(|&at| !self.columns[at].numbers_rows())
    }

    pub fn filled(&self, column: usize) -> impl Iterator<Item = &SheetCell> {
        self.rows.iter().filter_map(move |row| row.cell(column))
    }

    pub fn series(&self, column: usize) -> Series<'_> {
        let cells = self.rows.iter().map(|row| row.cell(column).map(snippet));
        Series { label: &self.columns[column].label, cells: cells.collect() }
    }

    /// The only column with one of these roles.
    pub fn only(&self, roles: &[ColumnRole]) -> Result<Option<usize>, Diagnostic> {
        let mut found =
            (0..self.columns.len()).filter(|&at| roles.contains(&self.columns[at].role));
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let heading = &self.columns[second].heading;
                let message = format!("the column {} repeats another", quoted(&heading.text));
                let first = self.columns[first].heading.span;
                Err(malformed(heading.span, message).related(first, "this one means the same"))
            }
            (first, _) => Ok(first),
        }
    }

    /// The comments of a row, and its cells in columns that mean nothing to gsac.
    pub fn remarks(&self, row: &SheetRow) -> Result<Vec<String>, Diagnostic> {
        let mut remarks = Vec::new();
        for (position, cell) in row.filled() {
            if cell.unclosed {
                return Err(malformed(cell.span, "this quote is never closed"));
            }
            let Some(column) = self.columns.get(position) else {
                return Err(malformed(cell.span, "this cell is in no column")
                    .help("put quotes around a cell that holds commas: \"y1, y2\""));
            };
            if column.role == ColumnRole::Comment && !is_dash(&cell.text) {
                remarks.push(cell.text.clone());
            } else if column.role == ColumnRole::Other && !column.numbers_rows() {
                remarks.push(format!("{}: {}", column.heading.text, cell.text));
            }
        }
        Ok(remarks)
    }

    /// The one error for a layout that is not understood.
    pub fn not_understood(&self, span: Span, reason: &str) -> Diagnostic {
        let first = self.rows.first().filter(|_| self.header.is_none());
        let cells = first.map_or_else(
            || self.columns.iter().map(|column| &column.heading).collect::<Vec<_>>(),
            |row| row.cells.iter().collect(),
        );
        let seen = cells.iter().filter(|cell| !cell.text.is_empty()).take(8);
        let seen: Vec<_> = seen.map(|cell| quoted(&cell.text)).collect();
        malformed(span, format!("{reason}; this table begins with {}", seen.join(", "))).help(
            "gsac reads the columns `name, microoperations, condition, next, else`; \
             `state, inputs, next, outputs`, with a row for each transition or a `next` for each \
             input value; and matrices of states against inputs",
        )
    }
}

/// Whether a heading is merged over several cells of the row below.
fn spans(header: &SheetRow, below: &SheetRow) -> bool {
    let is_merged = |at: usize| {
        let repeats = |cell: &SheetCell| header.cell(at - 1).is_some_and(|it| it.text == cell.text);
        below.cell(at - 1).is_some() && header.cell(at).is_none_or(repeats)
    };
    below.filled().any(|(at, _)| at > 0 && is_merged(at))
}

/// The columns of a header of two rows, whose first names groups: `Next state` over `x=0`, `x=1`.
fn joined(first: &SheetRow, second: &SheetRow) -> Vec<GridColumn> {
    let mut group = None;
    let columns = (0..first.cells.len().max(second.cells.len())).map(|at| {
        let own = first.cell(at).map(GridColumn::new);
        let Some(cell) = second.cell(at) else {
            group = None;
            return own.unwrap_or_else(|| GridColumn::new(&SheetCell::default()));
        };
        group = own.map(|column| column.role).or(group);
        let column = GridColumn::new(cell);
        match group {
            Some(role) if column.role == ColumnRole::Other => GridColumn { role, ..column },
            _ => column,
        }
    });
    columns.collect()
}
