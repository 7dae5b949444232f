//! Lines and words with their places, for the formats that white space separates.

use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug)]
pub struct Snippet<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// A line that has at least one word.
#[derive(Clone, Debug)]
pub struct WordLine<'a> {
    pub first: Snippet<'a>,
    pub words: Vec<Snippet<'a>>,
    pub span: Span,
}

/// DOS editors end a file with Ctrl-Z.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{1a}' | '\u{feff}')
}

/// The lines of `text`, each cut where a word begins with `#`.
pub fn lines(text: &str) -> impl Iterator<Item = WordLine<'_>> {
    text.split(['\n', '\r']).filter_map(move |line| WordLine::new(text, line))
}

/// What follows the `#` of each line that begins with one.
pub fn comments(text: &str) -> impl Iterator<Item = WordLine<'_>> {
    let comments = text.split(['\n', '\r']).filter_map(|line| line.trim_start().strip_prefix('#'));
    comments.filter_map(move |comment| WordLine::new(text, comment))
}

/// `part` is a slice of `text`.
pub fn snippet<'a>(text: &str, part: &'a str) -> Snippet<'a> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    Snippet { text: part, span: Span::new(start, start + part.len()) }
}

impl<'a> WordLine<'a> {
    /// `line` is a slice of `text`.
    fn new(text: &str, line: &'a str) -> Option<Self> {
        let words = line.split(is_blank).filter(|word| !word.is_empty());
        let words: Vec<_> = words
            .take_while(|word| !word.starts_with('#'))
            .map(|word| snippet(text, word))
            .collect();
        let (first, last) = (*words.first()?, *words.last()?);
        Some(Self { first, span: first.span.to(last.span), words })
    }
}
