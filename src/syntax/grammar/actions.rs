//! The grammar of actions: outputs that are set, and transfers.

use chumsky::prelude::*;

use super::error::{NameRole, ParseError};
use super::expressions::{ExpressionSite, expression};
use super::terminals::{Rule, TokenInput, list, names, position, token};
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{Action, Assignment, Expression, ExpressionKind, Transfer};

pub fn actions<'t>() -> Rule<'t, Box<[Action]>> {
    list(action()).map(Vec::into_boxed_slice).boxed()
}

pub fn action<'t>() -> Rule<'t, Action> {
    let is_ahead = custom(|input: &mut TokenInput<'t, '_>| {
        let cursor = input.cursor();
        match begins_transfer(input.slice_from(&cursor..)) {
            true => Ok(()),
            false => Err(ParseError::NOTHING.moved_to(position(input))),
        }
    });
    let transfer = is_ahead
        .ignore_then(expression(ExpressionSite::Target))
        .then_ignore(token(Kind::Transfer))
        .then(expression(ExpressionSite::Value))
        .map(|(target, value)| Action::Transfer(Box::new(Transfer { target, value })));
    transfer.or(assignment(NameRole::Output)).boxed()
}

/// Braces that no assignment follows are more likely arms that lack their `branch`.
fn begins_transfer(tokens: &[Token]) -> bool {
    match tokens {
        [first, ..] if first.kind == Kind::OpenBrace => {
            let after = Token::bracket_length(tokens).and_then(|length| tokens.get(length));
            after.is_some_and(|it| {
                matches!(it.kind, Kind::Transfer | Kind::Assign | Kind::LessEqual)
            })
        }
        [_, second, ..] => matches!(second.kind, Kind::Transfer | Kind::OpenBracket),
        _ => false,
    }
}

pub fn assignment<'t>(role: NameRole) -> Rule<'t, Action> {
    let dont_care =
        token(Kind::Star).map(|span| Expression { span, kind: ExpressionKind::DontCare });
    let value = token(Kind::Assign).ignore_then(expression(ExpressionSite::Value).or(dont_care));
    names(role)
        .then(value.or_not())
        .map(|(names, value)| Action::Set(Assignment { names, value }))
        .boxed()
}
