//! Carries a rename into the stimulus file of a source.
//!
//! The names are compared in the graphs before and after the rename, which differ in nothing else.
//! That also finds the names that follow from the one renamed, such as `poll+1` and `<wait poll>`.

use rustc_hash::FxHashMap;

use super::SourceFile;
use crate::diagnostic::{Edit, Span, apply_edits};
use crate::graph::Graph;
use crate::sim::{Headings, StimulusColumn};
use crate::text::sheet::SheetCell;
use crate::text::{Name, normalized};

/// By old name: the new one.
type Renames<'a> = FxHashMap<&'a str, &'a str>;

/// A signal's name, and the names of its values.
type SignalNames<'a> = (&'a Name, Vec<&'a Name>);

/// The edits of `stimulus` that go with the edits of a rename in `source`.
pub fn follow_rename(source: &SourceFile, rename: &[Edit], stimulus: &str) -> Vec<Edit> {
    let renamed = source.analysis.of_edited(apply_edits(&source.analysis.text, rename));
    let (before, after) = (&source.analysis.graph, &renamed.graph);
    let (old_signals, new_signals) = (signals(before), signals(after));
    let headings = Headings::new(before);
    let is_alike =
        old_signals.len() == new_signals.len() && before.vertices.len() == after.vertices.len();
    let Some((header, rows)) = headings.find_header(stimulus).filter(|_| is_alike) else {
        return Vec::new();
    };
    let pairs = || old_signals.iter().zip(&new_signals);
    let names = Renamed {
        vertices: changed(
            before.vertices.iter().zip(&after.vertices).map(|(old, new)| (&old.name, &new.name)),
        ),
        signals: changed(pairs().map(|(old, new)| (old.0, new.0))),
        values: pairs()
            .map(|(old, new)| {
                (old.0.as_str(), changed(old.1.iter().copied().zip(new.1.iter().copied())))
            })
            .collect(),
        text: stimulus,
    };

    let (mut edits, mut columns) = (Vec::new(), Vec::new());
    for (position, cell) in header.filled() {
        let heading = normalized(&cell.text);
        let cells = match headings.column(&cell.text) {
            Some(StimulusColumn::Vertex) => StimulusCells::Names(&names.vertices),
            Some(StimulusColumn::Microops) => StimulusCells::Lists,
            Some(StimulusColumn::Signal(_)) => {
                // A heading may differ from its signal in letter case.
                let all = || old_signals.iter().map(|signal| signal.0.as_str());
                let exact = all().find(|&name| name == heading);
                let Some(signal) =
                    exact.or_else(|| all().find(|it| it.to_lowercase() == heading.to_lowercase()))
                else {
                    continue;
                };
                edits.extend(names.signals.get(signal).and_then(|new| names.replace(cell, new)));
                StimulusCells::Names(&names.values[signal])
            }
            _ => continue,
        };
        columns.push((position, cells));
    }
    for row in rows {
        for (position, cells) in &columns {
            match (row.cell(*position), cells) {
                (None, _) => {}
                (Some(cell), StimulusCells::Lists) => names.rename_in_list(cell, &mut edits),
                (Some(cell), StimulusCells::Names(renames)) => {
                    let new = renames.get(&*normalized(&cell.text));
                    edits.extend(new.and_then(|new| names.replace(cell, new)));
                }
            }
        }
    }
    edits
}

/// What the cells of a column may name.
enum StimulusCells<'a> {
    /// A vertex, or a value of the column's signal.
    Names(&'a Renames<'a>),
    /// Outputs with their values, as in `rd, alu = add`.
    Lists,
}

struct Renamed<'a> {
    vertices: Renames<'a>,
    signals: Renames<'a>,
    /// By the old name of their signal.
    values: FxHashMap<&'a str, Renames<'a>>,
    text: &'a str,
}

impl Renamed<'_> {
    /// Keeps the cell's quotes and padding.
    fn replace(&self, cell: &SheetCell, new: &str) -> Option<Edit> {
        let start = cell.span.start as usize + cell.span.of(self.text).find(&cell.text)?;
        Some(Edit::replace(Span::new(start, start + cell.text.len()), new))
    }

    fn rename_in_list(&self, cell: &SheetCell, edits: &mut Vec<Edit>) {
        let is_separator = |it: char| it.is_whitespace() || matches!(it, ',' | ';' | '=' | '"');
        let (mut start, mut is_value) = (cell.span.start as usize, false);
        // Those of the signal that was named last.
        let mut values: Option<&Renames<'_>> = None;
        for piece in cell.span.of(self.text).split_inclusive(is_separator) {
            let word = piece.trim_end_matches(is_separator);
            if !word.is_empty() {
                let name = normalized(word);
                let new = if is_value {
                    values.and_then(|values| values.get(&*name))
                } else {
                    self.signals.get(&*name)
                };
                edits.extend(
                    new.map(|&new| Edit::replace(Span::new(start, start + word.len()), new)),
                );
                (values, is_value) = (self.values.get(&*name), false);
            }
            is_value |= piece.ends_with('=');
            start += piece.len();
        }
    }
}

fn signals(graph: &Graph) -> Vec<SignalNames<'_>> {
    let mut signals = Vec::new();
    for signal in graph.signals.iter().filter(|signal| !signal.is_internal()) {
        signals.push((&signal.name, signal.values.iter().map(|value| &value.name).collect()));
    }
    for signal in graph.datapath.signals.iter().filter(|signal| !signal.is_hidden) {
        signals.push((&signal.name, signal.values.iter().map(|(name, _)| name).collect()));
    }
    signals
}

fn changed<'a>(pairs: impl Iterator<Item = (&'a Name, &'a Name)>) -> Renames<'a> {
    pairs.filter(|(old, new)| old != new).map(|(old, new)| (old.as_str(), new.as_str())).collect()
}
