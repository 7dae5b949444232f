//! Lines of the text, for edits that add or remove whole statements.

use super::{TokenKind, Tree};
use crate::diagnostic::{Diagnostic, Span};

/// The line end that the text uses, judged by its first.
pub fn line_end(text: &str) -> &'static str {
    match memchr::memchr2(b'\n', b'\r', text.as_bytes()).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// Gives the fixes of errors, which are written with `\n`, the line end of the text.
pub fn match_line_ends(text: &str, errors: &mut [Diagnostic]) {
    let fixes = errors.iter_mut().flat_map(|error| &mut error.fixes);
    let mut own = None;
    for edit in fixes.flat_map(|fix| &mut fix.edits).filter(|edit| edit.text.contains('\n')) {
        edit.text = edit
            .text
            .replace("\r\n", "\n")
            .replace('\n', own.get_or_insert_with(|| line_end(text)));
    }
}

/// What to delete to remove one item of a list, given its neighbours; `None` if it has none.
pub fn with_its_comma(before: Option<Span>, item: Span, after: Option<Span>) -> Option<Span> {
    let from_before = before.map(|before| Span::at(before.end).to(item));
    from_before.or(after.map(|after| item.to(Span::at(after.start))))
}

/// What to delete to remove an arm: its comma too, and its line if it has one to itself.
pub fn whole_arm(text: &str, tree: &Tree, arm: Span) -> Span {
    let comma = tree.tokens.get(tree.token_index(arm.end)).filter(|it| it.kind == TokenKind::Comma);
    with_its_line(text, arm.to(comma.map_or(arm, |comma| comma.span)))
}

pub fn start_of_line(text: &str, offset: u32) -> u32 {
    let before = &text.as_bytes()[..offset as usize];
    memchr::memrchr2(b'\n', b'\r', before).map_or(0, |at| at as u32 + 1)
}

/// The offset just before the line end that follows `offset`.
pub fn end_of_line(text: &str, offset: u32) -> u32 {
    let rest = &text.as_bytes()[offset as usize..];
    offset + memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()) as u32
}

/// The blanks that begin the line of `offset`.
pub fn indentation(text: &str, offset: u32) -> &str {
    let line = &text[start_of_line(text, offset) as usize..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The length of [`indentation`].
pub fn depth(text: &str, offset: u32) -> usize {
    indentation(text, offset).len()
}

/// What to delete to remove `span`: its whole lines if nothing else stands on them, or else
/// just it and the blanks after it.
pub fn with_its_line(text: &str, span: Span) -> Span {
    let is_blank = |c: char| c.is_whitespace() && !matches!(c, '\n' | '\r');
    let before = text[..span.start as usize].trim_end_matches(is_blank);
    let after = text[span.end as usize..].trim_start_matches(is_blank);
    let next_line = after.strip_prefix("\r\n").or_else(|| after.strip_prefix(['\n', '\r']));
    match next_line.or(after.is_empty().then_some(after)) {
        Some(rest) if before.is_empty() || before.ends_with(['\n', '\r']) => {
            Span::new(before.len(), text.len() - rest.len())
        }
        _ => Span::new(span.start as usize, text.len() - after.len()),
    }
}
