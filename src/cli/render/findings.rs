//! What every format of diagnostics is rendered from.

use crate::diagnostic::{Diagnostic, LineIndex};

/// The diagnostics of one file, with what it takes to place them.
pub struct Findings<'a> {
    pub(super) file: &'a str,
    pub(super) text: &'a str,
    pub(super) lines: LineIndex,
    pub(super) diagnostics: &'a [Diagnostic],
}

impl<'a> Findings<'a> {
    pub fn new(file: &'a str, text: &'a str, diagnostics: &'a [Diagnostic]) -> Self {
        Self { file, text, lines: LineIndex::new(text), diagnostics }
    }

    pub(super) fn position(&self, offset: u32) -> (usize, usize) {
        self.lines.position(self.text, offset)
    }
}
