//! The input or output columns of a KISS2 table: their number, their names and their patterns.

use crate::diagnostic::{Diagnostic, Diagnostics, Span, counted, quoted};
use crate::import::findings::{assumption, malformed};
use crate::import::signals::{Field, Signals};
use crate::import::words::{Snippet, WordLine};
use crate::logic::Cube;

/// All the input columns, or all the output columns.
#[derive(Default)]
pub struct SignalColumns<'a> {
    /// From `.i` or `.o`, or else from the first row.
    pub width: Option<(usize, Span)>,
    /// The line of `.ilb` or `.ob`.
    pub labels: Option<WordLine<'a>>,
    /// The same in a comment, where tools that do not know the directive pass over it.
    pub commented: Vec<Snippet<'a>>,
    /// The ports of a BLIF model around the table.
    pub ports: Vec<Snippet<'a>>,
}

impl SignalColumns<'_> {
    pub fn pattern(
        &mut self,
        word: Snippet,
        noun: &str,
        unspecified: &str,
    ) -> Result<Cube, Diagnostic> {
        for (column, character) in word.text.char_indices() {
            if !matches!(character, '0' | '1') && !unspecified.contains(character) {
                let at = word.span.start as usize + column;
                let found = quoted(&character.to_string());
                let message = format!("an {noun} is `0`, `1` or `-`, not {found}");
                return Err(malformed(Span::new(at, at + character.len_utf8()), message));
            }
        }
        let (width, stated) = *self.width.get_or_insert((word.text.len(), word.span));
        if width != word.text.len() {
            let found = counted(word.text.len(), noun);
            return Err(malformed(word.span, format!("this row has {found}, not {width}"))
                .related(stated, format!("the number of {noun}s is set here")));
        }
        Ok(Cube::of_levels(0, word.text.chars().map(|it| it.to_digit(2).map(|bit| bit == 1))))
    }

    pub fn signals(&self, prefix: char, noun: &str, diagnostics: &mut Diagnostics) -> Signals {
        let (width, stated) = self.width.unwrap_or_default();
        let words = match &self.labels {
            Some(line) => &line.words[1..],
            None if self.ports.is_empty() => &self.commented,
            None => &self.ports,
        };
        // A name may hold a comma, so names are split at commas only if that gives the right count.
        let whole: Vec<_> = words.iter().map(|word| word.text).collect();
        let parted = whole.iter().flat_map(|word| word.split(',')).filter(|it| !it.is_empty());
        let parted: Vec<_> = parted.collect();
        let columns = |names: &[&str]| -> usize {
            names.iter().map(|name| bus(name).map_or(1, |(_, field)| field.width as usize)).sum()
        };
        let mut signals = Signals::default();
        if let Some(names) = [&parted, &whole].into_iter().find(|names| columns(names) == width) {
            for &name in names {
                let Some((stem, field)) = bus(name) else {
                    signals.add(name, None);
                    continue;
                };
                let counts_from_zero =
                    name.contains("[0") || name.ends_with(".0]") || name.ends_with(":0]");
                signals.add(stem, Some(field)).meaning = (!counts_from_zero).then(|| name.into());
            }
            return signals;
        }
        let found = counted(columns(&parted), noun);
        let note = format!("the number of {noun}s is set here");
        if let Some(line) = &self.labels {
            let message = format!("`{}` names {found}, not {width}", line.first.text);
            diagnostics.push(malformed(line.span, message).related(stated, note));
        } else if let Some(first) = words.first() {
            let message = format!("this names {found}, not {width}, so they are numbered instead");
            diagnostics.push(assumption(first.span, message).related(stated, note));
        }
        signals.add_numbered(prefix, width as u32);
        signals
    }
}

/// Qfsm names several columns at once, as `d[3..0]`.
fn bus(label: &str) -> Option<(&str, Field)> {
    let (stem, range) = label.strip_suffix(']')?.split_once('[')?;
    let (first, last) = range.split_once("..").or_else(|| range.split_once(':'))?;
    let (first, last): (u16, u16) = (first.parse().ok()?, last.parse().ok()?);
    let width = u32::from(first.abs_diff(last)) + 1;
    let field = Field { width, ascending: first < last, values: Vec::new() };
    (width <= u64::BITS).then_some((stem, field))
}
