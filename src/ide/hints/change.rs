//! Moves the hints of the last error-free version to their places in a text that is being typed.

use super::hint::{Hint, HintKind};
use crate::diagnostic::Span;

/// An edit of more lines than this is no longer a line being typed.
const MOST_LINES_IN_PROGRESS: usize = 4;

/// The lines in which two versions of a text differ.
pub struct ChangedLines {
    /// The first byte that differs, and the start of its line.
    first: u32,
    line_start: u32,
    /// Where the equal lines resume, in the old text and the new.
    old_end: u32,
    new_end: u32,
}

impl ChangedLines {
    /// `None` if too many lines differ.
    pub fn between(old: &str, new: &str) -> Option<Self> {
        let (old, new) = (old.as_bytes(), new.as_bytes());
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let first = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let line_start = old[..first].iter().rposition(is_break).map_or(0, |at| at + 1);
        let backwards = old[line_start..].iter().rev().zip(new[line_start..].iter().rev());
        let mut tail = backwards.take_while(|(a, b)| a == b).count();
        let starts_line = |text: &[u8]| text[..text.len() - tail].last().is_none_or(is_break);
        if !(starts_line(old) && starts_line(new)) {
            let rest_of_line = old[old.len() - tail..].iter().position(is_break);
            tail = rest_of_line.map_or(0, |at| tail - at - 1);
        }
        let (old_end, new_end) = (old.len() - tail, new.len() - tail);
        let lines = |text: &[u8]| text.split(is_break).filter(|line| !line.is_empty()).count();
        let changed = lines(&old[line_start..old_end]).max(lines(&new[line_start..new_end]));
        (changed <= MOST_LINES_IN_PROGRESS).then_some(Self {
            first: first as u32,
            line_start: line_start as u32,
            old_end: old_end as u32,
            new_end: new_end as u32,
        })
    }

    /// Maps a span of the new text to a span of the old that covers the same lines.
    pub fn span_in_old(&self, window: Span) -> Span {
        let shifted =
            |offset: u32| Some(offset.checked_sub(self.new_end)?.saturating_add(self.old_end));
        Span {
            start: shifted(window.start).unwrap_or(window.start.min(self.line_start)),
            end: shifted(window.end).unwrap_or(self.old_end),
        }
    }

    /// Maps a hint of the old text to the new. The changed lines lose their hints, but an address
    /// stays while its label is untouched, so that the text does not jump.
    pub fn hint_in_new(&self, hint: Hint) -> Option<Hint> {
        // The edit may make the assertion false.
        if hint.kind == HintKind::Proof {
            return None;
        }
        let label_stands = hint.kind == HintKind::Address && hint.offset <= self.first;
        if hint.offset > self.old_end {
            return Some(Hint { offset: hint.offset - self.old_end + self.new_end, ..hint });
        }
        (hint.offset < self.line_start || label_stands).then_some(hint)
    }
}
