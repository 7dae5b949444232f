//! Turns byte offsets into lines and columns.

use super::Span;

/// Where the lines of a text start. LF, CRLF and CR each end a line.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
    length: u32,
}

impl LineIndex {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut starts = vec![0];
        for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            if bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n') {
                starts.push(at as u32 + 1);
            }
        }
        Self { starts, length: text.len() as u32 }
    }

    /// The line of an offset, from 0.
    pub fn line(&self, offset: u32) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// A line with its line end; past the last line, the end of the text.
    pub fn span(&self, line: usize) -> Span {
        let start_of = |line| self.starts.get(line).copied().unwrap_or(self.length);
        Span { start: start_of(line), end: start_of(line + 1) }
    }

    /// Line and column as people count them: from 1, in characters.
    pub fn position(&self, text: &str, offset: u32) -> (usize, usize) {
        let line = self.line(offset);
        let before = Span { start: self.span(line).start, end: offset };
        (line + 1, before.of(text).chars().count() + 1)
    }
}
