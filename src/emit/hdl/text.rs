//! Indents and wraps lines of HDL. All comments pass through here, so that no tool can take one for a
//! pragma.

use super::language::Language;
use crate::circuit::module::{Module, Remark};
use crate::graph::Docs;
use crate::text::ascii;
use crate::text::printable;

pub const BOUNDARY: &str =
    "A plain wire. Synthesis keeps it as a module, and so leaves each LUT as it was found.";

const COLUMNS: usize = 100;
const INDENT: &str = "  ";

/// Some tools look for these anywhere in a comment. They are written with a hyphen instead.
const PRAGMAS: [&str; 7] = [
    "translate_o",
    "synthesis_o",
    "compile_o",
    "full_case",
    "parallel_case",
    "lint_o",
    "coverage_o",
];

pub struct Text {
    language: Language,
    out: String,
}

impl Text {
    pub fn new(language: Language) -> Self {
        Self { language, out: String::new() }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.out.into_bytes()
    }

    pub fn blank(&mut self) {
        self.out.push('\n');
    }

    /// Whole lines, as they are.
    pub fn verbatim(&mut self, lines: &str) {
        self.out += lines;
    }

    /// Code, which may be broken at any space.
    pub fn line(&mut self, depth: usize, code: &str) {
        for (index, piece) in wrap(code, COLUMNS - INDENT.len() * depth).enumerate() {
            self.start_line(if index == 0 { depth } else { depth + 2 });
            self.out += piece;
            self.blank();
        }
    }

    /// Code with a string in it, which must stay on one line.
    pub fn unbroken(&mut self, depth: usize, code: &str) {
        self.start_line(depth);
        self.out += code;
        self.blank();
    }

    pub fn remarked(&mut self, depth: usize, code: &str, remark: &Remark) {
        self.docs(depth, &remark.docs);
        self.line(depth, code);
        if !remark.note.is_empty() {
            let note = self.escape(&remark.note);
            let mut pieces = wrap(&note, COLUMNS);
            let (first, more) = (pieces.next().unwrap_or_default(), pieces.next().map(|_| " ..."));
            self.out.pop();
            self.out += &format!("  {} {first}{}", self.marker(), more.unwrap_or_default());
            self.end_comment();
        }
    }

    /// A comment that begins with gsac's own words.
    pub fn comment(&mut self, depth: usize, words: &str) {
        self.comment_lines(depth, "", words);
    }

    /// The user's comment, behind a bar: tools take only a comment's first word for a pragma.
    pub fn docs(&mut self, depth: usize, docs: &Docs) {
        for line in docs.iter().flat_map(|docs| docs.lines()) {
            self.comment_lines(depth, " |", line);
        }
    }

    pub fn heading(&mut self, words: &str) {
        self.blank();
        self.comment(1, words);
    }

    pub fn aside(&mut self, title: &str, docs: &Docs) {
        self.comment(1, title);
        self.docs(1, docs);
    }

    pub fn header(&mut self, module: &Module) {
        module.header.iter().for_each(|line| self.comment(0, line));
        self.blank();
    }

    fn comment_lines(&mut self, depth: usize, mut bar: &str, words: &str) {
        let words = self.escape(words);
        for piece in wrap(&words, COLUMNS - INDENT.len() * depth - "// |".len()) {
            // Not even a word without spaces may make a line that overflows a tool's buffer.
            let letters: Vec<char> = piece.chars().collect();
            for first in (0..letters.len().max(1)).step_by(4 * COLUMNS) {
                self.start_line(depth);
                let part: String = letters[first..].iter().take(4 * COLUMNS).collect();
                self.out += format!("{}{bar} {part}", self.marker()).trim_end();
                self.end_comment();
                bar = " |";
            }
        }
    }

    /// After a backslash, some preprocessors would take the next line into the comment.
    fn end_comment(&mut self) {
        self.out += if self.out.ends_with('\\') { " .\n" } else { "\n" };
    }

    fn start_line(&mut self, depth: usize) {
        self.out.extend(std::iter::repeat_n(INDENT, depth));
    }

    fn marker(&self) -> &'static str {
        match self.language {
            Language::Verilog => "//",
            Language::Vhdl => "--",
        }
    }

    fn escape(&self, words: &str) -> String {
        let mut words = printable(words);
        if self.language == Language::Vhdl {
            // VHDL-93 reads Latin-1, in which many bytes of UTF-8 are forbidden control codes.
            words = ascii::spell(&words);
        }
        if words.contains('_') {
            let lower = words.to_ascii_lowercase();
            for (at, pragma) in PRAGMAS.iter().flat_map(|pragma| lower.match_indices(pragma)) {
                let range = at..at + pragma.len();
                words.replace_range(range.clone(), &words[range].replace('_', "-"));
            }
        }
        words.replace('`', "'").replace("/*", "/ *").replace("*/", "* /")
    }
}

/// Breaks text at spaces into pieces of at most `width` bytes, where the words allow.
fn wrap(text: &str, width: usize) -> impl Iterator<Item = &str> {
    let mut rest = Some(text.trim_end());
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let bytes = text.as_bytes();
        let is_break = |&at: &usize| bytes[at] == b' ' && bytes[at - 1] != b' ';
        if bytes.len() <= width {
            return Some(text);
        }
        let at = (1..=width).rfind(is_break).or_else(|| (width..bytes.len()).find(is_break));
        let Some(at) = at else { return Some(text) };
        rest = Some(text[at..].trim_start());
        Some(&text[..at])
    })
}
