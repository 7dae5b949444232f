//! A table with a row for each vertex: name, microoperations, condition, next, else.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::CellReader;
use super::grid::{Grid, snippet};
use super::headings::ColumnRole;
use super::keywords::{is_dash, means_always, means_end};
use super::transitions::undefined;
use crate::diagnostic::{Diagnostic, quoted};
use crate::import::findings::{FIRST_ROW_RESETS, assumption, isolated_reset, malformed};
use crate::import::names::is_word;
use crate::import::scheme::{Body, OutputTiming, Scheme, SchemeOutputs, SchemeVertex, Successor};
use crate::import::words::Snippet;
use crate::text::sheet::SheetRow;

/// An operator vertex, a conditional one, or the first followed by the second.
struct VertexRow<'a> {
    name: Option<Snippet<'a>>,
    has_operator: bool,
    /// A row that only says `end` stands for the final vertex.
    is_end: bool,
    condition: Option<Snippet<'a>>,
    next: Option<Snippet<'a>>,
    otherwise: Option<Snippet<'a>>,
    row: &'a SheetRow,
}

pub fn scheme(
    grid: &Grid,
    names: usize,
    timing: OutputTiming,
    reader: &mut CellReader,
) -> Result<Scheme, Vec<Diagnostic>> {
    let rows = vertex_rows(grid, names).map_err(|error| [error])?;
    let mut outputs = vec![SchemeOutputs::default(); rows.len()];
    for series in grid.with_role(ColumnRole::Outputs).map(|at| grid.series(at)) {
        reader.outputs(&series, !series.label.is_empty(), &mut outputs).map_err(|error| [error])?;
    }
    let guards = reader.conditions(&rows.iter().map(|row| row.condition).collect::<Vec<_>>());
    let mut errors = Vec::new();
    let entries = EntryPoints::new(&rows, &mut errors);
    let Some(Successor::Vertex(_)) = entries.by_row.first() else {
        let span = grid.rows.first().map(|row| row.span).unwrap_or_default();
        return Err(vec![malformed(span, "this table does not begin with a vertex")]);
    };
    let waits = entries.waiting_rows(grid, names, &mut reader.warnings);

    let mut vertices = Vec::new();
    for (index, (mut outputs, guard)) in outputs.into_iter().zip(guards).enumerate() {
        let row = &rows[index];
        if row.is_end {
            continue;
        }
        let remarks = grid.remarks(row.row).map_err(|error| errors.push(error));
        let Ok(remarks) = remarks else { continue };
        let successors =
            entries.successors(index, waits[index]).map_err(|error| errors.push(error));
        let Ok([next, otherwise]) = successors else { continue };
        reader.warnings.extend(row.warning(grid, index + 1 == rows.len(), next == otherwise));
        if timing == OutputTiming::Moore {
            outputs.free.clear();
        }
        let name = row.name.map_or(format!("v{}", vertices.len() + 1), |name| name.text.to_owned());
        let first = |body| SchemeVertex {
            remarks,
            invented: row.name.is_none(),
            ..SchemeVertex::new(&name, body)
        };
        match guard.map(|guard| Body::test(guard, next, otherwise)) {
            None => vertices.push(first(Body::Operator { outputs, next })),
            Some(test) if row.has_operator => {
                let next = Successor::Vertex(vertices.len() + 1);
                vertices.push(first(Body::Operator { outputs, next }));
                vertices.push(SchemeVertex::invented(format!("{name}_test"), test));
            }
            Some(test) => vertices.push(first(test)),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    Ok(Scheme {
        notes: vec!["Imported from a table.".into()],
        leading_warning: entries.isolated_first_row(waits[0]),
        microops: std::mem::take(&mut reader.outputs),
        conditions: std::mem::take(&mut reader.inputs),
        start: 0,
        vertices,
    })
}

fn vertex_rows(grid: &Grid, names: usize) -> Result<Vec<VertexRow<'_>>, Diagnostic> {
    let [condition, next, otherwise] =
        [ColumnRole::Condition, ColumnRole::Next, ColumnRole::Else].map(|role| grid.only(&[role]));
    let columns = [Some(names), condition?, next?, otherwise?];
    let rows = grid.rows.iter().map(|row| {
        let cell =
            |at: Option<usize>| row.cell(at?).map(snippet).filter(|cell| !is_dash(cell.text));
        let [name, condition, next, otherwise] = columns.map(cell);
        let condition = condition.filter(|cell| otherwise.is_some() || !means_always(cell.text));
        let has_outputs = grid.with_role(ColumnRole::Outputs).any(|at| cell(Some(at)).is_some());
        let is_state = grid.columns[names].role == ColumnRole::State && name.is_some();
        let is_bare = !has_outputs && condition.is_none() && next.is_none();
        let is_end = is_bare && name.is_some_and(|name| means_end(name.text));
        let has_operator = has_outputs || is_state || condition.is_none();
        VertexRow { name, has_operator, is_end, condition, next, otherwise, row }
    });
    Ok(rows.collect())
}

impl VertexRow<'_> {
    fn warning(&self, grid: &Grid, is_last: bool, has_one_successor: bool) -> Option<Diagnostic> {
        if let Some(name) = self.name.filter(|_| self.row.filled().count() == 1)
            && (!is_word(name.text) || is_last)
        {
            let help = "write `nop` in it, or put `# ` before it if it is a remark";
            return Some(assumption(name.span, "this row is read as an empty vertex").help(help));
        }
        let condition = self.condition?;
        if self.has_operator && self.row.width > grid.width {
            let message = "this is read as a condition, but the row has more cells than the header";
            let help = "put quotes around a cell that holds commas: \"y1, y2\"";
            return Some(assumption(condition.span, message).help(help));
        }
        let message = "this condition decides nothing: an empty cell is the row below";
        (has_one_successor && self.next.and(self.otherwise).is_none())
            .then(|| assumption(condition.span, message).help("fill in both `next` and `else`"))
    }
}

/// The vertex that each row begins with, and the row of each name.
struct EntryPoints<'a> {
    rows: &'a [VertexRow<'a>],
    by_row: Vec<Successor>,
    by_name: FxHashMap<&'a str, usize>,
}

impl<'a> EntryPoints<'a> {
    fn new(rows: &'a [VertexRow<'a>], errors: &mut Vec<Diagnostic>) -> Self {
        let (mut by_row, mut by_name) = (Vec::new(), FxHashMap::default());
        let mut vertices = 0;
        for (index, row) in rows.iter().enumerate() {
            if row.is_end {
                by_row.push(Successor::End);
                continue;
            }
            by_row.push(Successor::Vertex(vertices));
            vertices += usize::from(row.has_operator) + usize::from(row.condition.is_some());
            if let Some(name) = row.name
                && let Some(first) = by_name.insert(name.text, index).and_then(|at| rows[at].name)
            {
                let error =
                    malformed(name.span, format!("two rows are named {}", quoted(name.text))).help(
                        "for a row to each transition, head the column `state` and drop `else`",
                    );
                errors.push(error.related(first.span, "the first is here"));
            }
        }
        Self { rows, by_row, by_name }
    }

    fn isolated_first_row(&self, waits: bool) -> Option<Diagnostic> {
        let (first, is_other) =
            (&self.rows[0], |to: &Successor| matches!(to, Successor::Vertex(1..)));
        let [next, otherwise] = self.successors(0, waits).ok()?;
        let leads_on = is_other(&next) || first.condition.is_some() && is_other(&otherwise);
        let name = first.name.map_or("v1", |name| name.text);
        (!leads_on && self.by_row.iter().any(is_other))
            .then(|| isolated_reset(first.row.span, name, FIRST_ROW_RESETS))
    }

    fn below(&self, index: usize) -> Successor {
        self.by_row.get(index + 1).copied().unwrap_or(Successor::End)
    }

    fn named(&self, name: Snippet) -> Option<Successor> {
        let end = means_end(name.text).then_some(Successor::End);
        self.by_name.get(name.text).map(|&row| self.by_row[row]).or(end)
    }

    /// Without an `else` column, a false condition either waits in its row or goes to the row
    /// below. A reading that would make both arms of a row equal is not the one that was meant.
    fn waiting_rows(&self, grid: &Grid, names: usize, warnings: &mut Vec<Diagnostic>) -> Vec<bool> {
        let mut waits = vec![false; self.rows.len()];
        if grid.find(ColumnRole::Else).is_some() {
            return waits;
        }
        let tests = self.rows.iter().enumerate().filter_map(|(index, row)| {
            let next = self.named(row.next?)?;
            Some((index, row.condition?, next == self.below(index), next == self.by_row[index]))
        });
        let names_states = grid.columns[names].role == ColumnRole::State;
        let waiting_is_meant = tests.clone().any(|(_, _, goes_below, _)| goes_below)
            || names_states && !tests.clone().any(|(.., loops)| loops);
        let help = if names_states {
            "add the column `else`; or, if the rows are transitions, spell each state alike in all of them"
        } else {
            "add the column `else`"
        };
        let mut told = FxHashSet::default();
        for (index, condition, _, loops) in tests {
            waits[index] = waiting_is_meant && !loops;
            if told.insert(waits[index]) {
                let way =
                    if waits[index] { "waits in its own row" } else { "goes to the row below" };
                let message = format!("there is no `else` column, so a false condition {way}");
                warnings.push(assumption(condition.span, message).help(help));
            }
        }
        waits
    }

    /// Where `next` and `else` lead; an empty one leads to the row below, or from the last to `end`.
    fn successors(&self, index: usize, waits: bool) -> Result<[Successor; 2], Diagnostic> {
        let row = &self.rows[index];
        let target = |cell: Option<Snippet>| {
            let Some(cell) = cell else { return Ok(self.below(index)) };
            let never =
                (cell.text == "never" && row.condition.is_some()).then_some(Successor::Never);
            let known = self.rows.iter().filter_map(|row| Some(row.name?.text));
            self.named(cell).or(never).ok_or_else(|| undefined(cell, known))
        };
        let successors =
            [target(row.next)?, if waits { self.by_row[index] } else { target(row.otherwise)? }];
        match (row.condition, row.next, row.otherwise) {
            (None, _, Some(cell)) => {
                Err(malformed(cell.span, "this row has an `else` but no condition")
                    .help("fill in the condition; put quotes around a cell that holds commas"))
            }
            (Some(_), None, None) => {
                Err(malformed(row.row.span, "this row has a condition but no successor")
                    .help("fill in `next`, `else` or both; an empty one is the row below"))
            }
            _ => Ok(successors),
        }
    }
}
