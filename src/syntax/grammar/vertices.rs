//! Vertices, and the arms and targets that other statements share with them.

use chumsky::prelude::*;

use super::actions::actions;
use super::error::{NameRole, ParseError};
use super::expressions::{ExpressionSite, constant, expression, guard};
use super::terminals::{
    Rule, Terminal, TokenInput, between, covered, keyword, keyword_if, name, parenthesized_list,
    position, token,
};
use crate::diagnostic::Span;
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{Actions, Arm, Body, Call, Duration, Expression, Jump, JumpKind, Vertex};

pub fn begins_vertex(tokens: &[Token]) -> bool {
    matches!(tokens, [label, colon, ..]
        if matches!(label.kind, Kind::Name | Kind::Underscore) && colon.kind == Kind::Colon)
}

/// `body` is what follows the colon.
#[inline]
pub fn begins_repeat(text: &str, body: &[Token]) -> bool {
    is_no_output(body) && body[0].spells(text, &[Kind::Repeat])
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
    use Kind::*;
    let follows_output =
        |kind| matches!(kind, Comma | DotDot | Assign | Arrow | Transfer | OpenBracket);
    tokens.get(1).is_some_and(|next| !follows_output(next.kind))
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

fn operator<'t>() -> Rule<'t, Body> {
    let until = keyword(Kind::Until)
        .ignore_then(guard())
        .map_with(|guard, extra| Duration::Until(covered(extra), guard));
    let count =
        keyword(Kind::For).ignore_then(expression(ExpressionSite::Count)).map(Duration::For);
    let then = token(Kind::Then).ignore_then(actions()).or_not();
    let duration = count.or(until).map(Box::new).then(then).boxed();
    actions()
        .or(token(Kind::Nop).to(Box::default()))
        .then(duration.or_not())
        .then(next())
        .map(|((actions, duration), next)| {
            let (duration, then) = duration.unzip();
            let then = then.flatten().unwrap_or_default();
            Body::Operator { actions: Actions::Listed(actions), duration, then, next }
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
        .then(parenthesized_list(expression(ExpressionSite::Argument)))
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
    let outputs = token(Kind::Slash).ignore_then(actions()).or_not();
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
    let arm =
        arm(expression(ExpressionSite::ArmGuard).map(Some).or(token(Kind::Else).to(None)).boxed());
    let arm = arm.map(Some).then_ignore(token(Kind::Comma).or_not()).boxed();
    // Skipping only a bad arm's line lets the other arms report their own mistakes.
    let arms = arm.recover_with(via_parser(bad_line().to(None))).repeated().collect::<Vec<_>>();
    let arms = arms.map(|arms| arms.into_iter().flatten().collect()).boxed();
    between(Kind::OpenBrace, arms, Kind::CloseBrace)
}

/// The rest of a line inside braces, with the lines that continue it.
fn bad_line<'t>() -> impl Terminal<'t, ()> {
    custom(|input: &mut TokenInput<'t, '_>| {
        let (mut last, mut open_braces): (Option<Kind>, usize) = (None, 0);
        while let Some(token) = input.peek()
            && (token.kind != Kind::CloseBrace || open_braces > 0)
            && (!token.starts_line || last.is_none_or(Kind::continues_line))
        {
            match token.kind {
                Kind::OpenBrace => open_braces += 1,
                Kind::CloseBrace => open_braces -= 1,
                _ => {}
            }
            last = Some(token.kind);
            input.skip();
        }
        last.map(drop).ok_or(ParseError::expecting(Kind::Name, position(input)))
    })
}
