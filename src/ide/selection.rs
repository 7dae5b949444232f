//! The ever larger pieces of text that "expand selection" steps through.

use super::SourceFile;
use crate::diagnostic::Span;
use crate::diagnostic::limits::NESTING;
use crate::syntax::tree::{Body, Duration, Statement, StatementKind, Vertex};
use crate::syntax::{Token, TokenKind};

/// Innermost first. Each touches `offset` and covers the one before; the last is the whole text.
pub fn enclosing(source: &SourceFile, offset: u32) -> Vec<Span> {
    let tree = &source.analysis.tree;
    let mut spans = vec![Span::new(0, source.analysis.text.len())];
    spans.extend(source.token_at(offset).map(|token| token.span));
    let comments = tree.comments_in(Span { start: 0, end: offset + 1 });
    spans.extend(comments.last().map(|comment| comment.span));
    // Between two statements of a body, the one above tells which body that is.
    let begun = tree.statements.partition_point(|statement| statement.span.start <= offset);
    let bodies = begun.checked_sub(1).into_iter().flat_map(|index| {
        let closed = tree.blocks.iter().filter(move |body| body.is_closed && body.end == index);
        tree.block(index).into_iter().chain(closed).chain(tree.blocks_around(index))
    });
    for body in bodies {
        spans.push(tree.span_with_body(body.header));
        let inside = &tree.statements[body.inside()];
        spans.extend(
            inside.first().zip(inside.last()).map(|(first, last)| first.span.to(last.span)),
        );
    }
    if let Some(statement) = source.statement_at(offset) {
        spans.push(statement.span);
        spans.extend(parts(source, statement, offset));
        spans.extend(brackets(tree.tokens_of(statement), offset));
    }
    spans.retain(|span| span.touches(offset));
    spans.sort_by_key(|span| span.end - span.start);
    spans.dedup_by(|outer, inner| outer == inner || !outer.covers(*inner));
    spans
}

fn parts(source: &SourceFile, statement: &Statement, offset: u32) -> Vec<Span> {
    let tokens = source.analysis.tree.tokens_of(statement);
    let ranges = tokens.windows(3).filter(|three| three[1].kind == TokenKind::DotDot);
    let mut parts: Vec<Span> = ranges.map(|three| three[0].span.to(three[2].span)).collect();
    match &statement.kind {
        StatementKind::Signals(_, items) | StatementKind::Registers(items) => {
            parts.extend(items.iter().map(|item| item.span));
            let values = items.iter().flat_map(|item| &item.values);
            parts.extend(values.map(|(name, number)| name.to(number.span)));
        }
        StatementKind::Wires(items) => parts.extend(items.iter().map(|item| item.span)),
        StatementKind::Memories(items) => parts.extend(items.iter().map(|item| item.span)),
        StatementKind::Vertex(Vertex {
            body: Body::Operator { duration: Some(duration), .. },
            ..
        }) if let Duration::Until(span, _) = **duration => parts.push(span),
        _ => {}
    }
    source.analysis.tree.visit_expressions(&statement.kind, &mut |expression, _| {
        let outermost = Some(expression).filter(|it| it.span.touches(offset));
        let nested = std::iter::successors(outermost, |outer| {
            outer.operands().find(|it| it.span.touches(offset))
        });
        parts.extend(nested.take(NESTING.max / 4).map(|it| it.span));
    });
    for actions in source.analysis.tree.action_lists(&statement.kind) {
        parts.extend(actions.iter().map(|action| action.span()));
        let ends = actions.first().zip(actions.last());
        parts.extend(ends.map(|(first, last)| first.span().to(last.span())));
    }
    parts.extend(statement.kind.arms().iter().map(|arm| arm.span));
    parts
}

/// The innermost pairs of brackets around `offset`.
fn brackets(tokens: &[Token], offset: u32) -> impl Iterator<Item = Span> {
    use TokenKind::{CloseBrace, CloseBracket, CloseParen, OpenBrace, OpenBracket, OpenParen};
    let mut open = Vec::new();
    let pairs = tokens.iter().filter_map(move |token| match token.kind {
        OpenParen | OpenBracket | OpenBrace => {
            open.push(token.span);
            None
        }
        CloseParen | CloseBracket | CloseBrace => Some(open.pop()?.to(token.span)),
        _ => None,
    });
    pairs.filter(move |pair| pair.touches(offset)).take(NESTING.max / 2)
}
