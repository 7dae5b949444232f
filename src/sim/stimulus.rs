//! A table with a row for each cycle: the conditions to apply and the outputs to expect.

#![expect(clippy::result_large_err, reason = "a parsed row is about as large as a diagnostic")]

use super::columns::{Headings, StimulusColumn};
use super::expect::Expected;
use super::{list, values};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Span, quoted};
use crate::graph::{Graph, SignalId, SignalKind};
use crate::logic::Pattern;
use crate::text::sheet::{SheetRow, SheetRows};

/// Rows are read again as the run needs them, so a long file takes no more memory than its text.
pub struct Stimulus<'a> {
    graph: &'a Graph,
    headings: Headings<'a>,
    columns: Vec<Option<StimulusColumn>>,
    rows: SheetRows<'a>,
    pub(super) length: usize,
    pub(super) used: usize,
}

/// What one row applies and expects.
pub(super) struct StimulusRow {
    pub cycles: u64,
    pub conditions: Vec<(SignalId, u64)>,
    pub expected: Vec<(Expected, Span)>,
}

fn malformed(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::MalformedStimulus, span, message)
}

impl<'a> Stimulus<'a> {
    /// Checks the whole file before any of it runs.
    pub fn read(text: &'a str, graph: &'a Graph, diagnostics: &mut Diagnostics) -> Option<Self> {
        let headings = Headings::new(graph);
        let Some((header, rows)) = headings.find_header(text) else {
            diagnostics.push(headings.no_header(text));
            return None;
        };
        let columns = headings.columns(&header, diagnostics);
        if diagnostics.has_errors() {
            return None;
        }
        let mut stimulus = Self { graph, headings, columns, rows, length: 0, used: 0 };
        let (_, again) = stimulus.headings.find_header(text)?;
        let (mut again, mut is_numbered) = (again.peekable(), false);
        while let Some(row) = again.next().filter(|_| !diagnostics.is_full()) {
            stimulus.length += 1;
            let number = stimulus.number_of(&row);
            let is_footer = match number {
                Some(true) => false,
                Some(false) if is_numbered => true,
                _ => again.peek().is_none() && !stimulus.says_something(&row),
            };
            is_numbered |= number == Some(true);
            if is_footer {
                let error = malformed(row.span, "this row is a note, but would count as a cycle");
                diagnostics.push(error.help(
                    "begin it with `# `; or, if it is a cycle, number it or give it a value or `-`",
                ));
            } else {
                diagnostics.extend(stimulus.parse(&row).err());
            }
        }
        if stimulus.length == 0 {
            let error = malformed(header.span, "this stimulus has no rows");
            diagnostics.push(error.help("add a row for each cycle below the headings"));
        }
        (!diagnostics.has_errors()).then_some(stimulus)
    }

    /// With a `stall` column, the cycles that a structure adds have rows of their own.
    pub fn has_rows_for_stalls(&self) -> bool {
        self.columns.contains(&Some(StimulusColumn::Stall))
    }

    pub(super) fn is_test(&self) -> bool {
        self.columns.iter().flatten().any(|&column| match column {
            StimulusColumn::Signal(id) => self.graph[id].kind == SignalKind::Microop,
            other => other.is_used(),
        })
    }

    pub(super) fn is_used_up(&self) -> bool {
        self.used == self.length
    }

    pub(super) fn next_row(&mut self) -> Option<StimulusRow> {
        let row = self.rows.next()?;
        self.used += 1;
        self.parse(&row).ok()
    }

    /// Whether the cell that numbers the row holds a number; `None` if there is none.
    fn number_of(&self, row: &SheetRow) -> Option<bool> {
        let named = self.columns.iter().position(|&column| column == Some(StimulusColumn::Number));
        let cell = row.cell(named.or(self.columns[0].is_none().then_some(0))?)?;
        let is_number = cell.text.starts_with(|first: char| first.is_ascii_digit());
        (!values::is_blank(&cell.text)).then_some(is_number)
    }

    fn says_something(&self, row: &SheetRow) -> bool {
        row.filled().any(|(position, _)| match self.columns.get(position) {
            Some(Some(StimulusColumn::Number | StimulusColumn::Ignored)) => false,
            Some(None) => position > 0,
            Some(Some(_)) | None => true,
        })
    }

    fn parse(&self, row: &SheetRow) -> Result<StimulusRow, Diagnostic> {
        let mut parsed = StimulusRow { cycles: 1, conditions: Vec::new(), expected: Vec::new() };
        for (position, cell) in row.filled() {
            if cell.unclosed {
                return Err(malformed(cell.span, "this quote is never closed"));
            }
            let invalid = |name: &str, help| {
                let message = format!("{} is not a value of `{name}`", quoted(&cell.text));
                malformed(cell.span, message).help(help)
            };
            let flag = |name| match values::number(&cell.text, 1) {
                Ok(pattern) => Ok(pattern.filter(|it| it.any == 0).map(|it| it.value == 1)),
                Err(help) => Err(invalid(name, help)),
            };
            let expected = match self.columns.get(position) {
                // Spreadsheet libraries number the rows in a first column without a heading.
                Some(None) if position == 0 => None,
                None | Some(None) => {
                    return Err(malformed(cell.span, "this cell is in no column")
                        .help("put quotes around a cell that holds commas, or add a heading"));
                }
                Some(Some(StimulusColumn::Signal(id))) => {
                    let signal = &self.graph[*id];
                    let pattern = values::parse(signal, &cell.text);
                    let pattern = pattern.map_err(|help| invalid(&signal.name, help))?;
                    if signal.kind == SignalKind::Condition {
                        parsed.conditions.extend(pattern.map(|pattern| (*id, pattern.value)));
                        continue;
                    }
                    pattern.map(|pattern| Expected::Signal(*id, pattern))
                }
                Some(Some(StimulusColumn::Busy)) => flag("busy")?.map(Expected::Busy),
                Some(Some(StimulusColumn::Stall)) => flag("stall")?.map(Expected::Stall),
                Some(Some(StimulusColumn::Number | StimulusColumn::Ignored)) => None,
                _ if values::is_blank(&cell.text) => None,
                Some(Some(StimulusColumn::Vertex)) => Some(Expected::Vertex(cell.text.clone())),
                Some(Some(StimulusColumn::Microops)) => {
                    let listed = list::read(cell, self.graph, &self.headings);
                    Some(Expected::Microops(listed.map_err(|error| *error)?))
                }
                Some(Some(StimulusColumn::Repeat)) => {
                    let count = Pattern::parse(&cell.text).ok().filter(|it| it.any == 0);
                    let count = count.map(|it| it.value).filter(|&cycles| cycles > 0);
                    let help = || invalid("repeat", "write a number of cycles, 1 or more".into());
                    parsed.cycles = count.ok_or_else(help)?;
                    None
                }
            };
            parsed.expected.extend(expected.map(|expected| (expected, cell.span)));
        }
        Ok(parsed)
    }
}
