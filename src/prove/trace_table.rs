//! Prints a counterexample as a table with a row for each change.

use unicode_width::UnicodeWidthStr;

use super::counterexample::{Counterexample, Sample, SegmentKind, UnitSample};
use super::model::Position;
use crate::datapath::{DataSignal, Value};
use crate::graph::{Graph, PortSignal, Signal};
use crate::logic::Pattern;

/// A long table keeps this many rows at its start, [`LAST_ROWS`] at its end, and the marked rows.
const FIRST_ROWS: usize = 8;
const LAST_ROWS: usize = 24;
/// A cell lists at most this many values.
const MOST_VALUES: usize = 12;

/// The columns of one unit.
pub struct UnitColumns<'a> {
    pub heading: &'a str,
    pub graph: &'a Graph,
    /// These are always shown. Other inputs are shown unless they are 0.
    pub observed: &'a [PortSignal],
}

pub fn place(graph: &Graph, position: Position) -> String {
    match position {
        Position::Idle => "(idle)".into(),
        Position::At(id) => graph[id].name.to_string(),
        Position::StallAfter(id) => format!("(stall after {})", graph[id].name),
    }
}

/// An output, a register or a wire, as a vertex writes it: `rd`, `!rd`, `cmd = read`, `alu = 0b1*`.
pub fn output_setting(graph: &Graph, unit: &UnitSample, signal: PortSignal) -> String {
    match signal {
        PortSignal::Control(id) => setting(&graph[id], |bit| unit.microops[bit]),
        PortSignal::Data(id) => data_setting(&graph.datapath[id], &unit.data[id.index()]),
    }
}

fn data_setting(signal: &DataSignal, value: &Value) -> String {
    let name = &signal.name;
    match signal.values.iter().find(|(_, named)| named == value) {
        Some((named, _)) => format!("{name} = {named}"),
        None if !signal.is_vector => format!("{}{name}", if value.is_zero() { "!" } else { "" }),
        None if signal.width > 32 && value.to_u64().is_none_or(|it| it > u32::MAX.into()) => {
            format!("{name} = {value:#x}")
        }
        None => format!("{name} = {}", value.number(signal.width, signal.is_signed)),
    }
}

fn setting(signal: &Signal, level: impl Fn(usize) -> Option<bool>) -> String {
    let (name, levels) =
        (&signal.name, || signal.bits.clone().rev().map(|bit| level(bit as usize)));
    match levels().try_fold(0, |high, level| Some(high << 1 | u64::from(level?))) {
        Some(value) if !signal.is_field => format!("{}{name}", if value == 1 { "" } else { "!" }),
        Some(value) => {
            match signal.values.iter().find(|it| it.pattern == Pattern { value, any: 0 }) {
                Some(named) => format!("{name} = {}", named.name),
                None => format!("{name} = {value}"),
            }
        }
        None if levels().all(|level| level.is_none()) => format!("{name} = *"),
        None => {
            let digit = |level: Option<bool>| level.map_or('*', |one| if one { '1' } else { '0' });
            format!("{name} = 0b{}", levels().map(digit).collect::<String>())
        }
    }
}

/// Joins the first [`MOST_VALUES`] items with commas, and adds an ellipsis if there are more.
pub fn listed(mut items: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<_> = items.by_ref().take(MOST_VALUES).collect();
    shown.extend(items.next().map(|_| "…".into()));
    shown.join(", ")
}

/// Makes the cells of one row: the inputs, and then each unit's position and observed values.
/// `inputs` are the input ports of the first unit.
fn cells(sample: &Sample, units: &[UnitColumns<'_>], inputs: &[PortSignal]) -> Vec<String> {
    let UnitColumns { graph, observed, .. } = units[0];
    let mut given = Vec::new();
    let controls =
        [(sample.reset, "reset"), (sample.is_disabled, "no enable"), (sample.start, "start")];
    given.extend(controls.into_iter().filter(|it| it.0).map(|it| it.1.to_owned()));
    for &port in inputs {
        let is_observed = observed.len() <= MOST_VALUES && observed.contains(&port);
        match port {
            PortSignal::Control(id) => {
                if is_observed || graph[id].bits.clone().any(|bit| sample.conditions[bit as usize])
                {
                    given.push(setting(&graph[id], |bit| Some(sample.conditions[bit])));
                }
            }
            PortSignal::Data(id) => {
                let value =
                    sample.units[0].data.get(id.index()).filter(|it| is_observed || !it.is_zero());
                given.extend(value.map(|value| data_setting(&graph.datapath[id], value)));
            }
        }
    }
    let mut cells = vec![listed(given.into_iter())];
    for (UnitColumns { graph, observed, .. }, shown) in units.iter().zip(&sample.units) {
        let outputs = observed.iter().filter(|&&signal| !graph.is_input(signal));
        cells.push(place(graph, shown.position));
        cells.push(listed(outputs.map(|&signal| output_setting(graph, shown, signal))));
    }
    cells
}

fn range(first: u64, last: u64) -> String {
    if first == last { first.to_string() } else { format!("{first}-{last}") }
}

/// The cycles from `first` to `last`.
struct FoldedRow {
    first: u64,
    last: u64,
    content: RowContent,
}

#[derive(Clone, PartialEq)]
enum RowContent {
    Cells(Vec<String>),
    /// The row repeats the `period` cycles before it.
    Repeats {
        period: u64,
    },
}

/// Merges consecutive cycles that look alike into rows. A marked cycle has a row of its own.
fn rows(run: &Counterexample, units: &[UnitColumns<'_>], marks: &[(u64, &str)]) -> Vec<FoldedRow> {
    let is_marked = |cycle| marks.iter().any(|mark| mark.0 == cycle);
    let (mut rows, mut inputs) = (Vec::<FoldedRow>::new(), units[0].graph.ports());
    inputs.retain(|&port| units[0].graph.is_input(port));
    for segment in &run.segments {
        let (mut first, end) = (segment.first, segment.first + (segment.cycles - 1));
        let content = match &segment.content {
            SegmentKind::Steady(sample) => RowContent::Cells(cells(sample, units, &inputs)),
            SegmentKind::Repeats { period } => RowContent::Repeats { period: *period },
        };
        let can_merge = matches!(content, RowContent::Cells(_));
        let mut ends: Vec<u64> = marks.iter().flat_map(|mark| [mark.0 - 1, mark.0]).collect();
        ends.retain(|last| (first..end).contains(last));
        ends.dedup();
        for last in ends.into_iter().chain([end]) {
            match rows.last_mut().filter(|row| !is_marked(row.last) && !is_marked(first)) {
                Some(row) if can_merge && row.content == content => row.last = last,
                _ => rows.push(FoldedRow { first, last, content: content.clone() }),
            }
            first = last.saturating_add(1);
        }
    }
    rows
}

/// Prints the table. `marks` are notes on cycles, in ascending order of cycle.
pub fn table(run: &Counterexample, units: &[UnitColumns<'_>], marks: &[(u64, &str)]) -> String {
    let has_data = units.iter().any(|unit| !unit.graph.datapath.signals.is_empty());
    let [inputs, outputs] = if has_data { ["inputs", "values"] } else { ["conditions", "outputs"] };
    let headings = units.iter().flat_map(|unit| [unit.heading, outputs]);
    let headings = ["cycle", inputs].into_iter().chain(headings).chain([""]);
    let mut lines: Vec<Vec<String>> = vec![headings.map(String::from).collect()];
    let rows = rows(run, units, marks);
    let middle = FIRST_ROWS..rows.len().saturating_sub(LAST_ROWS);
    let mut is_in_gap = false;
    for (index, FoldedRow { first, last, content }) in rows.into_iter().enumerate() {
        let mark = marks.iter().find(|mark| mark.0 == first).map(|mark| format!("<- {}", mark.1));
        let was_in_gap = is_in_gap;
        is_in_gap = middle.contains(&index) && mark.is_none();
        let cycles = range(first, last);
        lines.push(match content {
            _ if is_in_gap && was_in_gap => continue,
            _ if is_in_gap => vec!["…".into()],
            RowContent::Cells(cells) => {
                [cycles].into_iter().chain(cells).chain([mark.unwrap_or_default()]).collect()
            }
            RowContent::Repeats { period } => {
                let (again, times) =
                    (range(first - period, first - 1), (last - first + 1) / period);
                let times =
                    if times == 1 { "once more".into() } else { format!("{times} more times") };
                vec![cycles, format!("(cycles {again}, {times})")]
            }
        });
    }
    aligned(&lines)
}

/// Leaves out the columns that have only a heading. A short line ends in a remark of any width.
fn aligned(lines: &[Vec<String>]) -> String {
    let count = lines[0].len();
    let width = |column: usize| {
        let cells = lines.iter().filter(|line| column == 0 || line.len() == count);
        let widest = |skipped| cells.clone().skip(skipped).map(|line| line[column].width()).max();
        widest(1).filter(|&width| width > 0).and(widest(0))
    };
    let widths: Vec<Option<usize>> = (0..count).map(width).collect();
    let line = |cells: &Vec<String>| {
        let widths =
            widths.iter().map(|width| if cells.len() < count { width.or(Some(0)) } else { *width });
        let padded = cells.iter().zip(widths).filter_map(|(cell, width)| {
            Some(format!("{cell}{}", " ".repeat(width?.saturating_sub(cell.width()) + 2)))
        });
        padded.collect::<String>().trim_end().to_owned()
    };
    lines.iter().map(line).collect::<Vec<_>>().join("\n")
}
