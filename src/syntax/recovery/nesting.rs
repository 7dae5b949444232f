//! Matches the headers of bodies with their `}`. Where the braces do not balance, indentation
//! tells which one is missing or spare.

use super::mistakes::layout;
use super::split::{self, BodyEffect, Segment};
use crate::diagnostic::{Code, Diagnostics, Span, limits};
use crate::syntax::grammar::{StatementContext, begins_vertex};
use crate::syntax::lines;
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{Block, StatementKind, Tree};

/// A body as indices of segments.
pub struct BodyExtent {
    pub header: usize,
    /// Its `}`, or the first segment after a body that has none.
    pub end: usize,
    pub is_closed: bool,
}

/// Gives each segment its place. The error is the header of a body that lies too deep.
pub fn nest(
    text: &str,
    tokens: &[Token],
    segments: &mut [Segment],
) -> Result<Vec<BodyExtent>, Span> {
    let count = |effect| segments.iter().filter(|segment| segment.effect == effect).count();
    let (opening, closing) = (count(BodyEffect::Opens), count(BodyEffect::Closes));
    let mut extents: Vec<BodyExtent> = Vec::new();
    if opening + closing == 0 {
        return Ok(extents);
    }
    let (mut missing, mut spare) =
        (opening.saturating_sub(closing), closing.saturating_sub(opening));
    let depths = if opening == closing { Vec::new() } else { depths(text, tokens, segments) };
    let mut open: Vec<usize> = Vec::new();
    for at in 0..segments.len() {
        let (own, mut effect) = (segments[at].of(tokens), segments[at].effect);
        let is_level = |&top: &usize| {
            let header = extents[top].header;
            depths[at] == depths[header]
                || (depths[header]..depths[header + 1]).contains(&depths[at])
        };
        if effect == BodyEffect::MayClose && missing > 0 && open.last().is_some_and(is_level) {
            (effect, missing) = (BodyEffect::Closes, missing - 1);
        }
        while let Some(&top) = open.last().filter(|_| missing > 0 && own[0].starts_line) {
            let outer = depths[extents[top].header];
            let is_indented = depths[extents[top].header + 1] > outer;
            let is_one_line = !segments[extents[top].header + 1].of(tokens)[0].starts_line;
            let has_left = depths[at] < outer + usize::from(effect != BodyEffect::Closes);
            let is_definition = effect == BodyEffect::Opens && !begins_vertex(own);
            let is_second_header = effect == BodyEffect::Opens
                && at == extents[top].header + 1
                && depths.get(at + 1).is_some_and(|&inner| inner > outer);
            if !(has_left && (is_indented || is_one_line || is_second_header) || is_definition) {
                break;
            }
            extents[top].end = at;
            open.pop();
            missing -= 1;
        }
        if spare > 0 && effect == BodyEffect::MayOpen {
            (effect, spare) = (BodyEffect::Opens, spare - 1);
        } else if effect == BodyEffect::Closes {
            let is_spare = |&top: &usize| {
                let above = segments[at - 1].of(tokens);
                let ends_arms = split::is_arm(text, above)
                    || (split::has(above, &[Kind::Branch])
                        && !split::has(above, &[Kind::OpenBrace]));
                spare > 0
                    && (ends_arms || own[0].starts_line && depths[at] > depths[extents[top].header])
            };
            if open.last().is_none_or(is_spare) {
                (effect, spare) = (BodyEffect::Plain, spare.saturating_sub(1));
            } else if let Some(top) = open.pop() {
                (extents[top].end, extents[top].is_closed) = (at, true);
            }
        }
        segments[at].effect = effect;
        segments[at].place = StatementContext {
            in_body: !open.is_empty(),
            closes_body: effect == BodyEffect::Closes,
        };
        if effect == BodyEffect::Opens {
            if open.len() == limits::NESTING.max {
                return Err(Token::span_of(own));
            }
            open.push(extents.len());
            extents.push(BodyExtent { header: at, end: segments.len(), is_closed: false });
        }
    }
    Ok(extents)
}

/// Reports a body that has no `}`, unless another error already explains that.
pub fn report_unclosed(text: &str, tree: &mut Tree, block: Block, diagnostics: &mut Diagnostics) {
    let last_token = |at: usize| tree.tokens[tree.statements[at].tokens.end as usize - 1];
    let (brace, last) = (last_token(block.header).span, last_token(block.end - 1));
    let is_stray = block.inside().is_empty() && tree.block(block.end).is_some();
    // The error in the last statement may be another bracket that stands for the `}`.
    let tail = &tree.statements[block.end - 1];
    let is_mistyped = tail.damaged
        && !tree.tokens_of(tail)[0].starts_line
        && matches!(last.kind, Kind::CloseParen | Kind::CloseBracket);
    let header = &mut tree.statements[block.header];
    if is_stray {
        // It may be a copy of the header below, whose name it must not take.
        header.kind = StatementKind::Unreadable;
    }
    if !header.damaged && !is_mistyped {
        let indent = || lines::indentation(text, header.span.start);
        diagnostics.push_with(Code::Syntax, brace, || {
            layout::unclosed_body(text, brace, last.span, indent())
        });
    }
    header.damaged = true;
}

/// The indentation of the line that each segment begins on.
fn depths(text: &str, tokens: &[Token], segments: &[Segment]) -> Vec<usize> {
    let firsts = segments.iter().map(|segment| segment.of(tokens)[0]);
    let depths = firsts.scan(0, |depth, first| {
        if first.starts_line {
            *depth = lines::depth(text, first.span.start);
        }
        Some(*depth)
    });
    depths.collect()
}
