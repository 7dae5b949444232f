//! Vertices, and the outputs, arms and targets that other statements share with them.

use chumsky::prelude::*;

use super::error::{NameRole, ParseError};
use super::expressions::{constant, expression, guard, output_value};
use super::terminals::{
    Rule, Terminal, TokenInput, between, covered, keyword, keyword_if, list, name, names,
    parenthesized_list, position, token,
};
use crate::diagnostic::Span;
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{
    Action, Actions, Arm, Body, Call, Duration, Expression, Jump, JumpKind, Vertex,
};

pub fn begins_vertex(tokens: &[Token]) -> bool {
    matches!(tokens, [label, colon, ..]
        if matches!(label.kind, Kind::Name | Kind::Underscore) && colon.kind == Kind::Colon)
}

pub fn begins_repeat(text: &str, tokens: &[Token]) -> bool {
    begins_vertex(tokens) && is_no_output(&tokens[2..]) && tokens[2].spells(text, &[Kind::Repeat])
}

pub fn vertex<'t>() -> Rule<'t, Vertex> {
    let label = name(NameRole::New)
        .map(|span| (span, true))
        .or(token(Kind::Underscore).map(|span| (span, false)));
    // The operator comes first, so that outputs may be called `call` or `repeat`.
    let bodies = [
        operator(),
        if_vertex(),
        token(Kind::Branch).ignore_then(arms()).map(Body::Branch).boxed(),
        opening(Kind::Priority).ignore_then(arms()).map(Body::Priority).boxed(),
        repeat(),
        call(),
    ];
    label
        .then_ignore(token(Kind::Colon))
        .then(choice(bodies.map(|body| body.then_ignore(end()))))
        .map(|((label, named), body)| Vertex { label, named, body })
        .boxed()
}

/// A keyword after the colon.
fn opening<'t>(kind: Kind) -> impl Terminal<'t, Span> {
    keyword_if(kind, |_, rest| is_no_output(rest))
}

fn is_no_output(tokens: &[Token]) -> bool {
    let follows_output = [Kind::Comma, Kind::DotDot, Kind::Assign, Kind::Arrow];
    tokens.get(1).is_some_and(|next| !follows_output.contains(&next.kind))
}

fn target<'t>() -> Rule<'t, Jump> {
    let jump = |kind| move |span| Jump { span, kind };
    let in_body = |kind| keyword_if(kind, |state, _| state.in_body);
    choice((
        in_body(Kind::Continue).map(jump(JumpKind::Continue)),
        in_body(Kind::Return).map(jump(JumpKind::Return)),
        name(NameRole::Vertex).map(jump(JumpKind::Vertex)),
        token(Kind::End).map(jump(JumpKind::End)),
        token(Kind::Never).map(jump(JumpKind::Never)),
    ))
    .boxed()
}

pub fn next<'t>() -> Rule<'t, Option<Jump>> {
    token(Kind::Arrow).ignore_then(target()).or_not().boxed()
}

pub fn action<'t>(role: NameRole) -> Rule<'t, Action> {
    names(role)
        .then(token(Kind::Assign).ignore_then(output_value()).or_not())
        .map(|(names, value)| Action { names, value })
        .boxed()
}

pub fn actions<'t>(role: NameRole) -> Rule<'t, Box<[Action]>> {
    list(action(role)).map(Vec::into_boxed_slice).boxed()
}

fn operator<'t>() -> Rule<'t, Body> {
    let until = keyword(Kind::Until)
        .ignore_then(guard())
        .map_with(|guard, extra| Duration::Until(covered(extra), guard));
    let duration = keyword(Kind::For).ignore_then(constant()).map(Duration::For).or(until);
    actions(NameRole::Output)
        .or(token(Kind::Nop).to(Box::default()))
        .then(duration.map(Box::new).boxed().or_not())
        .then(next())
        .map(|((actions, duration), next)| Body::Operator {
            actions: Actions::Listed(actions),
            duration,
            next,
        })
        .boxed()
}

fn repeat<'t>() -> Rule<'t, Body> {
    opening(Kind::Repeat)
        .ignore_then(constant())
        .then_ignore(token(Kind::OpenBrace))
        .map(|count| Body::Repeat { count: Some(Box::new(count)), next: None })
        .boxed()
}

fn call<'t>() -> Rule<'t, Body> {
    opening(Kind::Call)
        .ignore_then(name(NameRole::Callee))
        .then(parenthesized_list(expression(NameRole::Argument)))
        .then(next())
        .map(|((name, arguments), next)| Body::Call {
            call: Box::new(Call { name, arguments }),
            next,
        })
        .boxed()
}

fn if_vertex<'t>() -> Rule<'t, Body> {
    let arm = |span, guard, target| Arm { span, guard, actions: Box::default(), target };
    let taken = guard()
        .then_ignore(token(Kind::Then))
        .then(target())
        .map_with(move |(guard, target), extra| arm(covered(extra), Some(guard), target));
    let otherwise = token(Kind::Else)
        .ignore_then(target())
        .map_with(move |target, extra| arm(covered(extra), None, target));
    token(Kind::If)
        .ignore_then(taken.boxed())
        .then(otherwise.boxed().or_not())
        .map(|(taken, otherwise)| Body::If([taken].into_iter().chain(otherwise).collect()))
        .boxed()
}

/// `GUARD [/ OUTPUTS] -> target`
pub fn arm<'t>(guard: Rule<'t, Option<Expression>>) -> Rule<'t, Arm> {
    let outputs = token(Kind::Slash).ignore_then(actions(NameRole::Output)).or_not();
    guard
        .then(outputs)
        .then_ignore(token(Kind::Arrow))
        .then(target())
        .map_with(|((guard, actions), target), extra| Arm {
            span: covered(extra),
            guard,
            actions: actions.unwrap_or_default(),
            target,
        })
        .boxed()
}

fn arms<'t>() -> Rule<'t, Box<[Arm]>> {
    let arm = arm(guard().map(Some).or(token(Kind::Else).to(None)).boxed());
    let arm = arm.map(Some).then_ignore(token(Kind::Comma).or_not()).boxed();
    // Skipping only a bad arm's line lets the other arms report their own mistakes.
    let arms = arm.recover_with(via_parser(bad_line().to(None))).repeated().collect::<Vec<_>>();
    let arms = arms.map(|arms| arms.into_iter().flatten().collect()).boxed();
    between(Kind::OpenBrace, arms, Kind::CloseBrace)
}

/// The rest of a line inside braces, with the lines that continue it.
fn bad_line<'t>() -> impl Terminal<'t, ()> {
    custom(|input: &mut TokenInput<'t, '_>| {
        let mut last: Option<Kind> = None;
        while let Some(token) = input.peek()
            && token.kind != Kind::CloseBrace
            && (!token.starts_line || last.is_none_or(Kind::continues_line))
        {
            last = Some(token.kind);
            input.skip();
        }
        last.map(drop).ok_or(ParseError::expecting(Kind::Name, position(input)))
    })
}
