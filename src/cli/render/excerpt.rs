//! The part of a text that ariadne may draw: only labelled lines, clipped and made printable.
//!
//! Given the text itself, it would print a megabyte line whole, pass control characters to
//! the terminal, and count a form feed as a line end.

use std::collections::BTreeMap;
use std::ops::Range;

use super::findings::Findings;
use crate::diagnostic::Span;
use crate::text::printable;

/// The most characters shown of one line.
const WIDTH: usize = 160;
/// How many of them come before the first label on a clipped line.
const LEAD_IN: usize = 40;

pub struct Excerpt<'a> {
    findings: &'a Findings<'a>,
    /// The other lines are empty, so line numbers stay true.
    pub source: ariadne::Source,
    shown_lines: BTreeMap<usize, ShownLine>,
}

/// What is shown of one line.
struct ShownLine {
    span: Span,
    /// Where it begins in the excerpt, in characters.
    offset: usize,
    reaches_line_end: bool,
}

impl<'a> Excerpt<'a> {
    pub fn new(findings: &'a Findings<'a>, labelled: impl Iterator<Item = u32>) -> Self {
        let mut first_labels = BTreeMap::new();
        for start in labelled {
            first_labels.entry(findings.lines.line(start)).or_insert(start);
        }
        let (mut shown, mut shown_lines) = (String::new(), BTreeMap::new());
        let (mut offset, mut next_line) = (0, 0);
        for (line, label) in first_labels {
            let whole = findings.lines.span(line);
            let content = whole.of(findings.text).trim_end_matches(['\n', '\r']);
            let kept = clip(content, (label - whole.start) as usize);
            let reaches_line_end = kept.end == content.len();
            let before = "\n".repeat(line - next_line) + if kept.start > 0 { "…" } else { "" };
            let after = if reaches_line_end { "\n" } else { "…\n" };
            let visible = printable(&content[kept.clone()]);
            offset += before.chars().count();
            let base = whole.start as usize;
            let span = Span::new(base + kept.start, base + kept.end);
            shown_lines.insert(line, ShownLine { span, offset, reaches_line_end });
            offset += visible.chars().count() + after.chars().count();
            shown.extend([&before, &visible, after]);
            next_line = line + 1;
        }
        Self { findings, source: shown.into(), shown_lines }
    }

    /// The characters of the excerpt that show the first line of `span`, unless it was clipped off.
    pub fn locate(&self, span: Span) -> Option<Range<usize>> {
        let line_shown = self.shown_lines.get(&self.findings.lines.line(span.start))?;
        let Span { start, end } = line_shown.span;
        if span.start < start || (span.start >= end && !line_shown.reaches_line_end) {
            return None;
        }
        let place = |at: u32| {
            line_shown.offset
                + Span { start, end: at.min(end) }.of(self.findings.text).chars().count()
        };
        // An empty span marks the character after it, which may be the line end.
        let from = place(span.start);
        Some(from..place(span.end).max(from + 1))
    }
}

fn clip(line: &str, label: usize) -> Range<usize> {
    let (before, _) = line.split_at(line.floor_char_boundary(label));
    let start = match before.chars().nth(WIDTH - LEAD_IN).and(line.chars().nth(WIDTH)) {
        Some(_) => before.char_indices().nth_back(LEAD_IN).map_or(0, |(at, _)| at),
        None => 0,
    };
    start..line[start..].char_indices().nth(WIDTH).map_or(line.len(), |(at, _)| start + at)
}
