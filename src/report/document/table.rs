//! A table of plain text, which each format renders in its own way.

use crate::diagnostic::counted;
use crate::text::printable;

/// The title of a column, and how its cells are set.
#[derive(Clone, Debug)]
pub struct Heading {
    pub title: String,
    pub(super) style: Style,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Words,
    Code,
    Number,
}

/// The cells lie end to end in one string, since a table may have millions of rows.
#[derive(Clone, Debug)]
pub struct ReportTable {
    pub columns: Vec<Heading>,
    /// How many rows were left out at the end.
    pub omitted: usize,
    /// The leading columns that a page shows only in the first of the rows that share them.
    pub(super) key_columns: usize,
    text: String,
    /// Where each cell starts, and where the last ends.
    bounds: Vec<usize>,
    offsets: Vec<Option<u32>>,
}

#[derive(Clone, Copy, Debug)]
pub struct TableRow<'a> {
    table: &'a ReportTable,
    index: usize,
    /// The byte in the source that the row is about.
    pub offset: Option<u32>,
}

impl Heading {
    pub fn words(title: &str) -> Self {
        Self { title: printable(title), style: Style::Words }
    }

    /// Names and bits, which HTML sets in a fixed-width font.
    pub fn code(title: &str) -> Self {
        Self { style: Style::Code, ..Self::words(title) }
    }

    /// Aligned to the right.
    pub fn number(title: &str) -> Self {
        Self { style: Style::Number, ..Self::words(title) }
    }
}

impl ReportTable {
    pub fn new(columns: impl IntoIterator<Item = Heading>) -> Self {
        let (columns, text) = (columns.into_iter().collect(), String::new());
        Self { columns, omitted: 0, key_columns: 0, text, bounds: vec![0], offsets: Vec::new() }
    }

    /// Neighbouring rows that agree in the first `columns` form a block, which names them once.
    pub fn grouped_by(self, columns: usize) -> Self {
        Self { key_columns: columns, ..self }
    }

    /// Missing cells are empty, and those past the last column are dropped.
    pub fn push(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.push_at(None, cells);
    }

    pub fn push_at(
        &mut self,
        offset: Option<u32>,
        cells: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        let mut cells = cells.into_iter().fuse();
        for _ in &self.columns {
            self.text.extend(cells.next().map(|cell| printable(cell.as_ref())));
            self.bounds.push(self.text.len());
        }
        self.offsets.push(offset);
    }

    pub fn is_empty(&self) -> bool {
        self.offsets.is_empty()
    }

    pub fn rows(&self) -> impl Iterator<Item = TableRow<'_>> {
        let row = |(index, &offset)| TableRow { table: self, index, offset };
        self.offsets.iter().enumerate().map(row)
    }

    /// The width of each column: the greatest of its title and its cells, by the given measures.
    pub(super) fn widths(&self, title: fn(&str) -> usize, cell: fn(&str) -> usize) -> Vec<usize> {
        let mut widths: Vec<usize> = self.columns.iter().map(|it| title(&it.title)).collect();
        for row in self.rows() {
            for (width, text) in widths.iter_mut().zip(row.cells()) {
                *width = cell(text).max(*width);
            }
        }
        widths
    }

    pub(super) fn omission(&self) -> Option<String> {
        (self.omitted > 0).then(|| format!("… and {}", counted(self.omitted, "more row")))
    }
}

impl<'a> TableRow<'a> {
    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        let ReportTable { columns, text, bounds, .. } = self.table;
        let bounds = &bounds[self.index * columns.len()..][..=columns.len()];
        bounds.windows(2).map(|pair| &text[pair[0]..pair[1]])
    }

    pub(super) fn continues_block(self) -> bool {
        let keys = |index| Self { index, ..self }.cells().take(self.table.key_columns);
        self.table.key_columns > 0 && self.index > 0 && keys(self.index).eq(keys(self.index - 1))
    }

    /// The cells as a page has them: a block's key stands in its first row only.
    pub(super) fn shown(self) -> impl Iterator<Item = &'a str> {
        let blank = if self.continues_block() { self.table.key_columns } else { 0 };
        std::iter::repeat_n("", blank).chain(self.cells().skip(blank))
    }
}
