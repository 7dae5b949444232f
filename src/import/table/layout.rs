//! Tells a table of vertices from a state table, and gives the remaining columns their roles.

use rustc_hash::{FxHashMap, FxHashSet};

use super::aliases::EVERY_STATE;
use super::bits::Bits;
use super::cells::CellReader;
use super::grid::Grid;
use super::headings::{self, ColumnRole};
use super::keywords::is_dash;
use super::transitions::states_carry_outputs;
use crate::diagnostic::{Diagnostic, quoted};
use crate::import::findings::assumption;

/// Whether a row is a transition, or several, rather than a vertex.
pub fn is_state_table(grid: &Grid, names: usize) -> bool {
    let otherwise = grid.find(ColumnRole::Else);
    let has_else = otherwise.is_some_and(|at| grid.filled(at).any(|cell| !is_dash(&cell.text)));
    let Some(next) = grid.find(ColumnRole::Next) else { return false };
    let is_wide = grid.with_role(ColumnRole::Next).all(|at| !grid.columns[at].label.is_empty());
    if has_else || grid.columns[names].role != ColumnRole::State && !is_wide {
        return false;
    }
    let mut seen = FxHashSet::default();
    let repeats = grid.filled(names).any(|cell| !seen.insert(&cell.text));
    let continues = grid.rows.windows(2).any(|pair| {
        pair[1].cell(names).is_none() && pair.iter().all(|row| row.cell(next).is_some())
    });
    let is_input =
        |at: usize| headings::by_letter(&grid.columns[at].label) == Some(ColumnRole::Input);
    let has_inputs = grid.find(ColumnRole::Input).is_some() || grid.unknown().any(is_input);
    let has_wildcard = grid.filled(names).any(|cell| cell.text == EVERY_STATE);
    let is_marked =
        is_wide || has_wildcard || continues || has_inputs || states_carry_outputs(grid, names);
    repeats || otherwise.is_none() && is_marked
}

/// Beside the five columns of a table of vertices, any other holds remarks. Without one of them,
/// a strange heading may be that one, misspelt, unless the cells show a signal.
pub fn assign_vertex_roles(grid: &mut Grid, reader: &mut CellReader) -> Result<(), Diagnostic> {
    let five = [ColumnRole::Outputs, ColumnRole::Condition, ColumnRole::Next, ColumnRole::Else];
    let is_plain =
        |grid: &Grid, role| grid.with_role(role).any(|at| grid.columns[at].label.is_empty());
    let is_whole = five.iter().all(|&role| is_plain(grid, role));
    for column in &mut grid.columns {
        let is_extra = !column.label.is_empty() && column.role != ColumnRole::State;
        if is_whole && (is_extra || column.role == ColumnRole::Input) {
            column.role = ColumnRole::Other;
        } else if column.role == ColumnRole::Input {
            column.role = ColumnRole::Condition;
        }
    }
    let next = grid.find(ColumnRole::Next).filter(|_| grid.find(ColumnRole::Condition).is_none());
    for at in grid.unknown().collect::<Vec<_>>() {
        let (heading, bits) = (&grid.columns[at].heading, Bits::of(&grid.series(at)));
        let (name, letter) = (quoted(&heading.text), headings::by_letter(&heading.text));
        let mut warn = |reading: &str, help: &str| {
            let message = format!("{name} is {reading}");
            reader.warnings.push(assumption(heading.span, message).help(help));
        };
        if is_whole || heading.text.eq_ignore_ascii_case("no.") {
            if bits.is_some_and(|bits| !bits.is_decimal) && is_whole {
                warn("kept as a comment, not as a signal", "list it among the outputs");
            }
            continue;
        }
        grid.columns[at].role = match (bits, letter) {
            (None, Some(ColumnRole::Input)) => ColumnRole::Condition,
            (None, None) => {
                let reason = format!("{name} is not a known column");
                return Err(grid.not_understood(heading.span, &reason));
            }
            _ => {
                if next.is_some_and(|next| at < next) && letter != Some(ColumnRole::Outputs) {
                    warn("read as an output", "begin the heading with `input` or `output`");
                }
                ColumnRole::Outputs
            }
        };
    }
    Ok(())
}

/// Decides whether each column with an unknown heading holds inputs or outputs.
pub fn assign_state_roles(grid: &mut Grid, reader: &mut CellReader) -> Result<(), Diagnostic> {
    let header = grid.header.unwrap_or_default();
    let next = grid.find(ColumnRole::Next);
    let next = next.ok_or_else(|| grid.not_understood(header, "no column holds the next state"))?;
    let has_inputs = !grid.columns[next].label.is_empty()
        || grid.find(ColumnRole::Input).or(grid.find(ColumnRole::Condition)).is_some();
    let has_outputs = grid.find(ColumnRole::Outputs).is_some();
    for at in grid.unknown().collect::<Vec<_>>() {
        let heading = &grid.columns[at].heading;
        let lettered = headings::by_letter(&heading.text);
        let has_bits = Bits::of(&grid.series(at)).is_some();
        let role = match lettered {
            _ if heading.text.eq_ignore_ascii_case("no.") => ColumnRole::Comment,
            Some(role) if !has_bits => role,
            None if !has_bits && has_inputs && has_outputs => {
                let message = format!("{} is kept as a comment", quoted(&heading.text));
                let help = "begin the heading with `input` or `output` if it holds signals";
                reader.warnings.push(assumption(heading.span, message).help(help));
                ColumnRole::Comment
            }
            None if !has_bits => {
                let reason = format!("{} is not a known column", quoted(&heading.text));
                return Err(grid.not_understood(heading.span, &reason));
            }
            Some(ColumnRole::Input) => ColumnRole::Input,
            _ if at > next => ColumnRole::Outputs,
            _ => {
                let is_input = varies_in_a_state(grid, at) || !has_inputs && lettered.is_none();
                if has_inputs == is_input || !varies_in_a_state(grid, at) {
                    let kind = if is_input { "an input" } else { "an output" };
                    let message = format!("{} is read as {kind}", quoted(&heading.text));
                    let help = format!("head the column `input {0}` or `output {0}`", heading.text);
                    reader.warnings.push(assumption(heading.span, message).help(help));
                }
                if is_input { ColumnRole::Input } else { ColumnRole::Outputs }
            }
        };
        // The papers' `X` and `Y(am, as)` name no signal, and their `1` means "always".
        let has_zeros = grid.filled(at).any(|cell| cell.text.contains('0'));
        let is_generic =
            !has_bits || heading.text.contains('(') || heading.text == "X" && !has_zeros;
        let column = &mut grid.columns[at];
        column.role = role;
        if lettered.is_some() && is_generic {
            column.label.clear();
        }
    }
    Ok(())
}

fn varies_in_a_state(grid: &Grid, column: usize) -> bool {
    let (mut first, mut state) = (FxHashMap::default(), "");
    let names = grid.find(ColumnRole::State);
    grid.rows.iter().any(|row| {
        state = names.and_then(|at| row.cell(at)).map_or(state, |cell| &cell.text);
        row.cell(column).is_some_and(|cell| *first.entry(state).or_insert(&cell.text) != &cell.text)
    })
}
