//! Whether two texts say the same, judged without the code that laid one of them out.

use crate::syntax::tree::Statement;
use crate::syntax::{TokenKind as Kind, Tree};

pub fn same((old_text, old): (&str, &Tree), (new_text, new): (&str, &Tree)) -> bool {
    let mut pairs = old.statements.iter().zip(&new.statements);
    old.statements.len() == new.statements.len()
        && pairs.all(|(a, b)| words(old_text, old, a).eq(words(new_text, new, b)))
        && comments(old_text, old).eq(comments(new_text, new))
}

/// A statement's tokens, but for the optional commas between braces.
fn words<'a>(
    text: &'a str,
    tree: &'a Tree,
    statement: &Statement,
) -> impl Iterator<Item = (Kind, &'a str)> {
    let mut depth = 0;
    tree.tokens_of(statement).iter().filter_map(move |token| {
        depth += isize::from(token.kind == Kind::OpenBrace)
            - isize::from(token.kind == Kind::CloseBrace);
        match token.kind {
            Kind::Comma if depth > 0 => None,
            Kind::Name | Kind::Number => Some((token.kind, token.span.of(text))),
            kind => Some((kind, "")),
        }
    })
}

/// Each comment, with how many tokens other than commas lie between it and the one before.
fn comments<'a>(text: &'a str, tree: &'a Tree) -> impl Iterator<Item = (usize, &'a str)> {
    let mut tokens = tree.tokens.iter().filter(|token| token.kind != Kind::Comma).peekable();
    tree.comments.iter().map(move |comment| {
        let before = || tokens.next_if(|token| token.span.start < comment.span.start);
        (std::iter::from_fn(before).count(), comment.span.of(text).trim_end())
    })
}
