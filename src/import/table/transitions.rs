//! Brings every layout of a state table into one form: a list of transitions with their cells.

use rustc_hash::FxHashMap;

use super::aliases::EVERY_STATE;
use super::cells::CellReader;
use super::grid::{Grid, GridColumn, Series, snippet, split_outputs};
use super::headings::{self, ColumnRole};
use super::keywords::{is_dash, means_end, means_same_state};
use crate::diagnostic::{Diagnostic, Span, quoted, spelling};
use crate::import::findings::{assumption, malformed};
use crate::import::machine::TableState;
use crate::import::words::Snippet;

/// How many names are searched for a misspelt one, which keeps a table full of them linear.
const SUGGESTED_AMONG: usize = 200;
/// What keeping a cell costs of the table's size, beside its text.
const CELL_COST: usize = 8;

type StateNumbers<'a> = FxHashMap<&'a str, usize>;

#[derive(Default)]
pub struct TransitionList<'a> {
    pub states: Vec<TableState>,
    pub end: Option<usize>,
    pub arcs: Vec<Arc>,
    pub inputs: Vec<(Series<'a>, InputOrigin)>,
    pub outputs: Vec<Series<'a>>,
}

pub struct Arc {
    /// `None` stands for every state.
    pub from: Option<usize>,
    /// `None` leaves it unspecified.
    pub to: Option<usize>,
    pub span: Span,
}

/// Where the cells of an input come from.
#[derive(Clone, Copy, PartialEq)]
pub enum InputOrigin {
    Conditions,
    Inputs,
    Headings,
}

pub fn undefined<'a>(name: Snippet, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    let error = malformed(name.span, format!("no row is named {}", quoted(name.text)));
    match spelling::closest(name.text, known.take(SUGGESTED_AMONG)) {
        Some(name) => error.help(format!("did you mean {}?", quoted(name))),
        None => error.help("give the name of a row, or `end`"),
    }
}

impl<'a> TransitionList<'a> {
    pub fn read(grid: &'a Grid, names: usize, reader: &mut CellReader) -> Result<Self, Diagnostic> {
        let mut this = Self::default();
        let (cells, own_outputs) = state_cells(grid, names);
        let (owners, numbers) = this.name_states(grid, &cells)?;

        let nexts: Vec<usize> = grid.with_role(ColumnRole::Next).collect();
        let is_wide = nexts.iter().any(|&at| !grid.columns[at].label.is_empty());
        if !is_wide {
            grid.only(&[ColumnRole::Next])?;
        }
        // For each transition, its row and which of the `next` columns it stands in.
        let mut places = Vec::new();
        let (mut headings, mut on_arcs) = (Vec::new(), Vec::new());
        for (index, (row, &from)) in grid.rows.iter().zip(&owners).enumerate() {
            if from.is_some() && from == this.end {
                continue;
            }
            for (rank, &at) in nexts.iter().enumerate() {
                let column = &grid.columns[at];
                let size = row.span.range().len() / nexts.len() + column.label.len();
                reader.spend(size + CELL_COST * (2 + grid.columns.len() - nexts.len()))?;
                let Some(cell) = row.cell(at).map(snippet) else {
                    return Err(malformed(row.span, "this row lacks a next state").help(
                        "name one, write `-` where it does not matter, or put `# ` before a remark",
                    ));
                };
                let is_state = numbers.contains_key(cell.text) || means_same_state(cell.text);
                let (next, outputs) = if is_state { (cell, None) } else { split_outputs(cell) };
                let to = match numbers.get(next.text) {
                    Some(&state) => Some(state),
                    None if is_dash(next.text) || matches!(next.text, "*" | "never") => None,
                    None if from.is_some() && means_same_state(next.text) => from,
                    None if means_end(next.text) => Some(this.end_state()),
                    None => {
                        return Err(undefined(next, this.states.iter().map(|it| it.name.as_str())));
                    }
                };
                this.arcs.push(Arc { from, to, span: if is_wide { cell.span } else { row.span } });
                places.push((index, rank));
                on_arcs.push(outputs);
                let label = Snippet { text: &column.label, span: column.heading.span };
                headings.push(Some(label).filter(|label| !label.text.is_empty()));
            }
        }

        let spread = |series: Series<'a>, reader: &mut CellReader| {
            let cells: Vec<_> = places.iter().map(|&(row, _)| series.cells[row]).collect();
            reader.spend(cells.iter().flatten().map(|cell| cell.text.len()).sum())?;
            Ok::<_, Diagnostic>(Series { cells, ..series })
        };
        for (at, column) in grid.columns.iter().enumerate() {
            let source = match column.role {
                ColumnRole::Condition => InputOrigin::Conditions,
                ColumnRole::Input => InputOrigin::Inputs,
                _ => continue,
            };
            this.inputs.push((spread(grid.series(at), reader)?, source));
        }
        if is_wide {
            this.inputs.push((Series { label: "", cells: headings }, InputOrigin::Headings));
        }

        let unspaced = |at: usize| grid.columns[at].label.replace(' ', "");
        let ranks: FxHashMap<_, _> = nexts.iter().map(|&at| unspaced(at)).zip(0..).collect();
        let mut by_input = vec![None; nexts.len()];
        this.outputs.push(spread(fill_down(own_outputs, &cells, None, reader), reader)?);
        for at in grid.with_role(ColumnRole::Outputs) {
            let GridColumn { label, heading, .. } = &grid.columns[at];
            let rank: Option<&usize> = ranks.get(&unspaced(at)).filter(|_| is_wide);
            if let Some(&rank) = rank.filter(|&&rank| by_input[rank].is_none()) {
                by_input[rank] = Some(at);
            } else if is_wide && label.contains('=') {
                let reason =
                    format!("{} belongs to no column of next states", quoted(&heading.text));
                return Err(grid.not_understood(heading.span, &reason));
            } else {
                let is_late = grid.columns[..at].iter().any(|it| {
                    matches!(it.role, ColumnRole::Condition | ColumnRole::Input | ColumnRole::Next)
                });
                let series =
                    fill_down(grid.series(at), &cells, is_late.then_some(heading.span), reader);
                this.outputs.push(spread(series, reader)?);
            }
        }
        let beside =
            places.iter().map(|&(row, rank)| grid.rows[row].cell(by_input[rank]?).map(snippet));
        this.outputs.extend([beside.collect(), on_arcs].map(|cells| Series { label: "", cells }));
        Ok(this)
    }

    /// The state of each row, and the number of each name.
    fn name_states(
        &mut self,
        grid: &Grid,
        cells: &[Option<Snippet<'a>>],
    ) -> Result<(Vec<Option<usize>>, StateNumbers<'a>), Diagnostic> {
        let (mut owners, mut numbers) = (Vec::new(), FxHashMap::default());
        for (row, cell) in grid.rows.iter().zip(cells) {
            let owner = match (cell, owners.last()) {
                (None, Some(&above)) => above,
                (None, None) => return Err(malformed(row.span, "the first row names no state")),
                (Some(name), _) if name.text == EVERY_STATE => None,
                (Some(name), _) if means_end(name.text) && row.filled().count() == 1 => {
                    Some(self.end_state())
                }
                (Some(name), _) => Some(*numbers.entry(name.text).or_insert_with(|| {
                    self.states.push(TableState::new(name.text));
                    self.states.len() - 1
                })),
            };
            let remarks = grid.remarks(row)?;
            if let Some(state) = owner {
                self.states[state].remarks.extend(remarks);
            }
            owners.push(owner);
        }
        for state in &mut self.states {
            state.remarks.dedup();
        }
        if self.states.is_empty() || self.end == Some(0) {
            let header = grid.header.unwrap_or_default();
            return Err(malformed(header, "this table does not begin with a state"));
        }
        Ok((owners, numbers))
    }

    fn end_state(&mut self) -> usize {
        *self.end.get_or_insert_with(|| {
            self.states.push(TableState::new("end"));
            self.states.len() - 1
        })
    }
}

/// Whether the cells of the states hold their outputs too, as `s1/y1`, or `a2(y1)` under `am(Y)`.
pub fn states_carry_outputs(grid: &Grid, names: usize) -> bool {
    headings::by_letter(&grid.columns[names].label) == Some(ColumnRole::Outputs)
        || grid.filled(names).all(|cell| cell.text.contains('/'))
}

fn state_cells(grid: &Grid, names: usize) -> (Vec<Option<Snippet<'_>>>, Series<'_>) {
    let carries = states_carry_outputs(grid, names);
    let split = |cell| if carries { split_outputs(cell) } else { (cell, None) };
    let cells = grid.series(names).cells.into_iter().map(|cell| cell.map(split));
    let (names, cells) = cells.map(|cell| (cell.map(|it| it.0), cell.and_then(|it| it.1))).unzip();
    (names, Series { label: "", cells })
}

/// Fills in a column that is empty wherever the state is: its cells are merged like the state's.
/// `ambiguous` is the heading to warn at if the column could also hold each first transition's own.
fn fill_down<'a>(
    mut series: Series<'a>,
    states: &[Option<Snippet>],
    ambiguous: Option<Span>,
    reader: &mut CellReader,
) -> Series<'a> {
    let continued: Vec<usize> = (1..states.len()).filter(|&row| states[row].is_none()).collect();
    if continued.iter().any(|&row| series.cells[row].is_some()) {
        return series;
    }
    for &row in &continued {
        series.cells[row] = series.cells[row - 1];
    }
    if let Some(span) =
        ambiguous.filter(|_| continued.iter().any(|&row| series.cells[row].is_some()))
    {
        let message = "these outputs are read as the state's, in its other rows too";
        reader.warnings.push(assumption(span, message).help("write `-` in a row that has none"));
    }
    series
}
