//! Keeps the name and arcs of a vertex that does not parse, so that the rest of the graph holds.

use rustc_hash::FxHashSet;

use super::split;
use crate::syntax::grammar::begins_vertex;
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{
    Actions, Arm, Body, Definition, Expression, ExpressionKind, Jump, JumpKind, StatementKind,
    Vertex,
};

pub fn statement(text: &str, tokens: &[Token], opens_body: bool) -> StatementKind {
    if !begins_vertex(tokens) {
        let is_loop = tokens.iter().any(|it| it.spells(text, &[Kind::Repeat]));
        return definition(text, tokens)
            .filter(|_| opens_body && !is_loop)
            .unwrap_or(StatementKind::Unreadable);
    }
    let body =
        if opens_body { Body::Repeat { count: None, next: None } } else { body(&tokens[2..]) };
    let label = tokens[0];
    StatementKind::Vertex(Vertex { label: label.span, named: label.kind != Kind::Underscore, body })
}

fn body(tokens: &[Token]) -> Body {
    // What follows a second label belongs to another vertex.
    let has_colons = |before: &[Token]| split::has(before, &[Kind::Question, Kind::OpenBracket]);
    let colon = tokens.iter().position(|token| token.kind == Kind::Colon);
    let tokens = colon.map(|at| &tokens[..at]).filter(|it| !has_colons(it)).unwrap_or(tokens);
    let is_conditional = tokens.iter().find_map(|token| match token.kind {
        Kind::If | Kind::Then | Kind::Branch | Kind::OpenBrace => Some(true),
        Kind::For | Kind::Until | Kind::Transfer | Kind::Assign => {
            Some(split::has(tokens, &[Kind::Else]))
        }
        _ => None,
    }) == Some(true);
    // Elsewhere, actions follow `then`.
    let then_jumps = split::has(tokens, &[Kind::If, Kind::Else]);
    let mut targets = tokens.windows(2).filter_map(|pair| {
        let kind = match pair[1].kind {
            _ if !matches!(pair[0].kind, Kind::Arrow | Kind::Then | Kind::Else) => return None,
            _ if pair[0].kind == Kind::Then && !then_jumps => return None,
            Kind::Name => JumpKind::Vertex,
            Kind::End => JumpKind::End,
            _ => return None,
        };
        Some(Jump { span: pair[1].span, kind })
    });
    let arm = |target: Jump| Arm {
        span: target.span,
        guard: Some(Expression { span: target.span, kind: ExpressionKind::Unreadable }),
        actions: Box::default(),
        target,
    };
    if is_conditional {
        Body::Branch(targets.map(arm).collect())
    } else {
        Body::Operator {
            actions: Actions::Listed(Box::default()),
            duration: None,
            then: Box::default(),
            next: targets.next(),
        }
    }
}

/// The first name after the keyword is taken for the macro's, and the others for its parameters.
fn definition(text: &str, tokens: &[Token]) -> Option<StatementKind> {
    let mut seen = FxHashSet::default();
    let names = tokens[1..].iter().filter(|it| it.kind == Kind::Name).map(|it| it.span);
    let mut names = names.filter(|name| seen.insert(name.of(text)));
    let (name, parameters): (_, Box<[_]>) = (names.next()?, names.collect());
    let is_routine = tokens[0].kind == Kind::Routine && parameters.is_empty();
    Some(StatementKind::Definition(Definition { is_routine, name, parameters }))
}
