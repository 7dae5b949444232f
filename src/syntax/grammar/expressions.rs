//! The grammar of expressions, with one level for each precedence. The place of an expression
//! decides which operators it may hold.

use chumsky::prelude::*;

use super::error::NameRole;
use super::terminals::{Rule, between, covered, keyword_if, name, token};
use crate::syntax::token::TokenKind as Kind;
use crate::syntax::tree::{Expression, ExpressionKind, Operation, Operator};

/// The operators of one precedence.
type Precedence = &'static [(Kind, Operator)];

/// Each list runs from the tightest binding to the loosest, as in C and Verilog.
const ARITHMETIC: &[Precedence] = &[
    &[
        (Kind::Star, Operator::Multiply),
        (Kind::Slash, Operator::Divide),
        (Kind::Percent, Operator::Remainder),
    ],
    &[(Kind::Plus, Operator::Add), (Kind::Minus, Operator::Subtract)],
    &[(Kind::ShiftLeft, Operator::ShiftLeft), (Kind::ShiftRight, Operator::ShiftRight)],
];
const COMPARISON: Precedence =
    &[(Kind::Equal, Operator::Equal), (Kind::NotEqual, Operator::NotEqual)];
const LOGIC: &[Precedence] = &[&[(Kind::And, Operator::And)], &[(Kind::Or, Operator::Or)]];

pub fn constant<'t>() -> Rule<'t, Expression> {
    expression(NameRole::Constant)
}

pub fn guard<'t>() -> Rule<'t, Expression> {
    expression(NameRole::Condition)
}

/// `role` is that of the names in it.
pub fn expression<'t>(role: NameRole) -> Rule<'t, Expression> {
    recursive(|whole| {
        let (operand, levels) = match role {
            NameRole::Condition => {
                (negated(test().or(parenthesized(whole.boxed())).boxed()), LOGIC)
            }
            _ => (clog2(whole.clone().boxed()).or(atom(role, whole.boxed())).boxed(), ARITHMETIC),
        };
        levels.iter().fold(operand, |operand, level| {
            binary(operand.clone(), operation(level, operand).repeated().collect().boxed())
        })
    })
    .boxed()
}

/// A number, a name or a constant expression in parentheses.
pub fn value<'t>(role: NameRole) -> Rule<'t, Expression> {
    atom(role, constant())
}

/// What follows the `=` of an output.
pub fn output_value<'t>() -> Rule<'t, Expression> {
    let dont_care = token(Kind::Star).to(ExpressionKind::DontCare);
    let negated = token(Kind::Not).ignore_then(name(NameRole::Condition));
    let negated = negated.map(|name| ExpressionKind::Not(Box::new(Expression::name(name))));
    value(NameRole::Value).or(spanned(dont_care.or(negated).boxed())).boxed()
}

pub fn index<'t>() -> Rule<'t, Expression> {
    between(Kind::OpenBracket, constant(), Kind::CloseBracket)
}

fn spanned<'t>(kind: Rule<'t, ExpressionKind>) -> Rule<'t, Expression> {
    kind.map_with(|kind, extra| Expression { span: covered(extra), kind }).boxed()
}

fn atom<'t>(role: NameRole, whole: Rule<'t, Expression>) -> Rule<'t, Expression> {
    let number = token(Kind::Number).map(|span| Expression { span, kind: ExpressionKind::Number });
    choice((name(role).map(Expression::name), number, parenthesized(whole))).boxed()
}

fn parenthesized<'t>(whole: Rule<'t, Expression>) -> Rule<'t, Expression> {
    let inner = between(Kind::OpenParen, whole, Kind::CloseParen);
    spanned(inner.map(|inner| ExpressionKind::Parenthesized(Box::new(inner))).boxed())
}

fn clog2<'t>(whole: Rule<'t, Expression>) -> Rule<'t, Expression> {
    let keyword = keyword_if(Kind::Clog2, |_, rest| {
        rest.get(1).is_some_and(|next| next.kind == Kind::OpenParen)
    });
    let call = keyword.ignore_then(between(Kind::OpenParen, whole, Kind::CloseParen));
    spanned(call.map(|inner| ExpressionKind::Clog2(Box::new(inner))).boxed())
}

/// `x`, `x[i]` or `x == value`.
fn test<'t>() -> Rule<'t, Expression> {
    let suffix = index().map(Ok).or(operation(COMPARISON, value(NameRole::Value)).map(Err)).boxed();
    let test = name(NameRole::Condition).then(suffix.or_not()).map(|(name, suffix)| {
        let name = || Box::new(Expression::name(name));
        match suffix {
            None => ExpressionKind::Name,
            Some(Ok(index)) => ExpressionKind::Index(name(), Box::new(index)),
            Some(Err(comparison)) => ExpressionKind::Binary(name(), Box::new([comparison])),
        }
    });
    spanned(test.boxed())
}

/// Negations are counted, not nested, so that a long run of them stays shallow.
fn negated<'t>(operand: Rule<'t, Expression>) -> Rule<'t, Expression> {
    let negations = token(Kind::Not).repeated().count();
    let negated = negations.then(operand).map_with(|(count, operand), extra| match count % 2 {
        0 => operand,
        _ => Expression { span: covered(extra), kind: ExpressionKind::Not(Box::new(operand)) },
    });
    negated.boxed()
}

fn operation<'t>(level: Precedence, operand: Rule<'t, Expression>) -> Rule<'t, Operation> {
    let operators: Vec<_> = level.iter().map(|&(kind, it)| token(kind).to(it)).collect();
    choice(operators)
        .then(operand)
        .map_with(|(operator, operand), extra| Operation {
            operator,
            span: covered(extra),
            operand,
        })
        .boxed()
}

fn binary<'t>(first: Rule<'t, Expression>, rest: Rule<'t, Vec<Operation>>) -> Rule<'t, Expression> {
    let joined = first.then(rest).map_with(|(first, rest), extra| {
        if rest.is_empty() {
            return first;
        }
        let kind = ExpressionKind::Binary(Box::new(first), rest.into());
        Expression { span: covered(extra), kind }
    });
    joined.boxed()
}
