//! A table with a row for each cycle: the inputs to apply and the values to expect.

#![expect(clippy::result_large_err, reason = "a parsed row is about as large as a diagnostic")]

use super::columns::{Headings, StimulusColumn};
use super::expect::Expected;
use super::{Direction, SimSignal, list, values};
use crate::datapath::Value;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Span, quoted};
use crate::graph::{Graph, PortSignal};
use crate::logic::Pattern;
use crate::text::sheet::{SheetCell, SheetRow, SheetRows};

/// Rows are read again as the run needs them, so a long file takes no more memory than its text.
pub struct Stimulus<'a> {
    graph: &'a Graph,
    headings: Headings<'a>,
    columns: Vec<Option<StimulusColumn>>,
    rows: SheetRows<'a>,
    /// Where each row begins that is only a line drawn in dashes.
    rules: Vec<u32>,
    pub(super) length: usize,
    pub(super) used: usize,
}

/// What one row applies and expects.
pub(super) struct StimulusRow {
    pub cycles: u64,
    pub start: bool,
    pub inputs: Vec<(PortSignal, Value)>,
    pub expected: Vec<(Expected, Span)>,
}

fn malformed(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::MalformedStimulus, span, message)
}

fn is_dashes(row: &SheetRow) -> bool {
    row.filled().all(|(_, cell)| cell.text.chars().all(|it| "-–—=+:".contains(it)))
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
        let mut stimulus =
            Self { graph, headings, columns, rows, rules: Vec::new(), length: 0, used: 0 };
        let (_, again) = stimulus.headings.find_header(text)?;
        let (mut again, mut is_numbered) = (again.peekable(), false);
        // The number that the next cycle has, going by the last one. The first may also have 0.
        let mut next_number = Some(1);
        while let Some(row) = again.next().filter(|_| !diagnostics.is_full()) {
            if is_dashes(&row) && stimulus.is_rule(&row, again.peek(), next_number) {
                stimulus.rules.push(row.span.start);
                continue;
            }
            stimulus.length += 1;
            let number = stimulus.is_numbered(&row);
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
                match stimulus.parse(&row) {
                    Ok(parsed) => {
                        next_number = stimulus
                            .number(&row)
                            .or(next_number)
                            .and_then(|it| it.checked_add(parsed.cycles))
                    }
                    Err(error) => diagnostics.push(error),
                }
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

    pub(super) fn has_starts(&self) -> bool {
        self.columns.contains(&Some(StimulusColumn::Start))
    }

    pub(super) fn is_test(&self) -> bool {
        self.columns.iter().flatten().any(|&column| match column {
            StimulusColumn::Signal(id) => !self.graph.is_input(id),
            other => other.is_used(),
        })
    }

    pub(super) fn is_used_up(&self) -> bool {
        self.used == self.length
    }

    pub(super) fn next_row(&mut self) -> Option<StimulusRow> {
        let row = self.rows.find(|row| self.rules.binary_search(&row.span.start).is_err())?;
        self.used += 1;
        self.parse(&row).ok()
    }

    /// Whether a row of dashes is a line across the table, and not a cycle in which nothing matters:
    /// its dashes are longer than a value's, or the numbers of the rows leave no cycle for it.
    fn is_rule(&self, row: &SheetRow, next: Option<&SheetRow>, next_number: Option<u64>) -> bool {
        let is_skipped = |number| next_number == Some(number) || (self.length == 0 && number == 0);
        row.filled().all(|(_, cell)| cell.text.chars().count() > 1)
            || next.and_then(|next| self.number(next)).is_some_and(is_skipped)
    }

    fn number_cell<'r>(&self, row: &'r SheetRow) -> Option<&'r SheetCell> {
        let named = self.columns.iter().position(|&column| column == Some(StimulusColumn::Number));
        row.cell(named.or(self.columns[0].is_none().then_some(0))?)
    }

    fn number(&self, row: &SheetRow) -> Option<u64> {
        self.number_cell(row)?.text.parse().ok()
    }

    /// Whether the cell that numbers the row holds a number; `None` if there is none.
    fn is_numbered(&self, row: &SheetRow) -> Option<bool> {
        let cell = self.number_cell(row)?;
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
        let mut parsed =
            StimulusRow { cycles: 1, start: false, inputs: Vec::new(), expected: Vec::new() };
        for (position, cell) in row.filled() {
            if cell.unclosed {
                return Err(malformed(cell.span, "this quote is never closed"));
            }
            let invalid = |name: &str, help| {
                let message = format!("{} is not a value of `{name}`", quoted(&cell.text));
                malformed(cell.span, message).help(help)
            };
            let flag = |name| match values::parse(&cell.text, 1, false) {
                Ok(bits) => Ok(bits.and_then(|bits| bits.bit(0))),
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
                    let signal = SimSignal::of(self.graph, *id);
                    let bits =
                        signal.parse(&cell.text).map_err(|help| invalid(signal.name(), help))?;
                    if signal.direction() == Direction::Input {
                        parsed.inputs.extend(bits.map(|bits| (*id, bits.value)));
                        continue;
                    }
                    bits.map(|bits| Expected::Signal(*id, bits))
                }
                Some(Some(StimulusColumn::Start)) => {
                    parsed.start = flag("start")? == Some(true);
                    None
                }
                Some(Some(StimulusColumn::Busy)) => flag("busy")?.map(Expected::Busy),
                Some(Some(StimulusColumn::Stall)) => flag("stall")?.map(Expected::Stall),
                Some(Some(StimulusColumn::Number | StimulusColumn::Ignored)) => None,
                _ if values::is_blank(&cell.text) => None,
                Some(Some(StimulusColumn::Vertex)) => Some(Expected::Vertex(cell.text.clone())),
                Some(Some(StimulusColumn::Microops)) => {
                    let listed = list::read(cell, &self.headings);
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
