//! Rewrites of a whole text, as edits to just the lines that change, so that cursors stay put.

use similar::{Algorithm, DiffOp, DiffTag};

use super::SourceFile;
use crate::diagnostic::{Diagnostic, Edit, LineIndex, Span};
use crate::lint::{self, Levels};
use crate::syntax::format;

/// A diff takes quadratic time, so more lines than this are replaced in one piece.
const MOST_LINES_COMPARED: usize = 4_000;

/// `None` when the text has syntax errors.
pub fn format(text: &str) -> Option<Vec<Edit>> {
    Some(difference(text, &format::format(text).ok()?, format::changed_lines))
}

/// What `check --fix` would do; `None` if that is nothing.
pub fn fix_all(source: &SourceFile, findings: &[Diagnostic], levels: &Levels) -> Option<Vec<Edit>> {
    findings.iter().find_map(Diagnostic::safe_fix)?;
    let (text, name) = (&source.analysis.text, &source.analysis.graph.name);
    let fixed = lint::fix_all(text, name, &source.analysis.overrides, levels).text;
    let edits = difference(text, &fixed, bounded_diff);
    (!edits.is_empty()).then_some(edits)
}

fn bounded_diff(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    let head = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let from_end = old[head..].iter().rev().zip(new[head..].iter().rev());
    let kept = head + from_end.take_while(|(old, new)| old == new).count();
    let (old_len, new_len) = (old.len() - kept, new.len() - kept);
    if old_len.max(new_len) > MOST_LINES_COMPARED {
        return vec![DiffOp::Replace { old_index: head, old_len, new_index: head, new_len }];
    }
    similar::capture_diff_slices(Algorithm::Myers, old, new)
}

fn difference(old: &str, new: &str, diff: fn(&[&str], &[&str]) -> Vec<DiffOp>) -> Vec<Edit> {
    let (old_index, new_index) = (LineIndex::new(old), LineIndex::new(new));
    let steps = diff(&lines(old, &old_index), &lines(new, &new_index));
    let span = |index: &LineIndex, lines: std::ops::Range<usize>| Span {
        start: index.span(lines.start).start,
        end: index.span(lines.end).start,
    };
    let changes = steps.iter().filter(|step| step.tag() != DiffTag::Equal);
    let edit = |step: &DiffOp| {
        let text = span(&new_index, step.new_range()).of(new);
        Edit::replace(span(&old_index, step.old_range()), text)
    };
    changes.map(edit).collect()
}

fn lines<'a>(text: &'a str, index: &LineIndex) -> Vec<&'a str> {
    (0..).map(|line| index.span(line).of(text)).take_while(|line| !line.is_empty()).collect()
}
