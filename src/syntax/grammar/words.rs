//! The rules for single tokens, and so the decision whether a word is a keyword or a name.

use chumsky::input::{InputRef, MapExtra};
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;
use rustc_hash::FxHashSet;

use super::failure::{Failure, Role};
use crate::diagnostic::Span;
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::Names;

pub type Tokens<'t> = &'t [Token];
pub type Extra<'t> = extra::Full<Failure, SimpleState<State<'t>>, ()>;
/// Each rule is boxed: chumsky's unboxed types grow with the grammar, and compile time with them.
pub type Rule<'t, Output> = Boxed<'t, 't, Tokens<'t>, Output, Extra<'t>>;
pub type Input<'t, 'p> = InputRef<'t, 'p, Tokens<'t>, Extra<'t>>;

pub trait Leaf<'t, Output>: Parser<'t, Tokens<'t>, Output, Extra<'t>> + Copy + 't {}
impl<'t, Output, P: Parser<'t, Tokens<'t>, Output, Extra<'t>> + Copy + 't> Leaf<'t, Output> for P {}

/// What the rules know beside the tokens, and what they note beside their results.
#[derive(Default)]
pub struct State<'t> {
    pub text: &'t str,
    pub in_body: bool,
    /// The declared signals that are spelt like reserved words, such as `Branch`.
    pub reserved_signals: FxHashSet<&'t str>,
    /// The words that were not read as what the lexer took them for, in the order of the text.
    pub readings: Vec<(Span, Kind)>,
}

impl State<'_> {
    /// The tokens of the statement that was parsed last, as they were read.
    pub fn as_read(&self, tokens: &[Token]) -> Vec<Token> {
        let own = self.readings.partition_point(|(span, _)| span.start < tokens[0].span.start);
        let mut tokens = tokens.to_vec();
        Token::apply_readings(&mut tokens, &self.readings[own..]);
        tokens
    }

    /// To read a word again undoes what an abandoned alternative made of it and of those after it.
    fn read(&mut self, token: Token, kind: Kind) -> Span {
        while self.readings.pop_if(|(span, _)| span.start >= token.span.start).is_some() {}
        if kind != token.kind {
            self.readings.push((token.span, kind));
        }
        token.span
    }

    fn may_name(&self, token: Token, role: Role) -> bool {
        let word = || token.span.of(self.text);
        let is_respelt = || word() != token.kind.spelling();
        token.kind == Kind::Name
            || token.kind.is_reserved()
                && match role {
                    Role::NewSignal => is_respelt(),
                    Role::Microop | Role::Output | Role::Condition => {
                        self.reserved_signals.contains(word())
                    }
                    Role::NewValue | Role::Value => {
                        is_respelt() || matches!(token.kind, Kind::Nop | Kind::End)
                    }
                    Role::Argument => {
                        is_respelt() || matches!(token.kind, Kind::Nop | Kind::End | Kind::Never)
                    }
                    _ => false,
                }
    }
}

pub fn position(input: &Input<'_, '_>) -> usize {
    *input.cursor().inner()
}

/// A mark, a number or a reserved word.
pub fn token<'t>(kind: Kind) -> impl Leaf<'t, Span> {
    custom(move |input: &mut Input<'t, '_>| match input.peek() {
        Some(token) if token.kind == kind => {
            input.skip();
            Ok(if kind.is_reserved() { input.state().read(token, kind) } else { token.span })
        }
        _ => Err(Failure::expecting(kind, position(input))),
    })
}

pub fn name<'t>(role: Role) -> impl Leaf<'t, Span> {
    custom(move |input: &mut Input<'t, '_>| match input.peek() {
        Some(token) if input.state().may_name(token, role) => {
            input.skip();
            Ok(input.state().read(token, Kind::Name))
        }
        _ => Err(Failure::expecting_name(role, position(input))),
    })
}

/// A keyword that is not reserved.
pub fn keyword<'t>(kind: Kind) -> impl Leaf<'t, Span> {
    keyword_if(kind, |_, _| true)
}

/// `counts` sees the tokens from the word on, and tells the keyword from a name in its place.
pub fn keyword_if<'t>(kind: Kind, counts: fn(&State<'_>, &[Token]) -> bool) -> impl Leaf<'t, Span> {
    custom(move |input: &mut Input<'t, '_>| {
        let cursor = input.cursor();
        let rest = input.slice_from(&cursor..);
        let state = input.state();
        match rest.first() {
            Some(&token) if spells(state.text, token, kind) && counts(state, rest) => {
                input.skip();
                Ok(input.state().read(token, kind))
            }
            _ => Err(Failure::expecting(kind, position(input))),
        }
    })
}

pub fn spells(text: &str, token: Token, keyword: Kind) -> bool {
    token.kind == Kind::Name && keyword.spelling().eq_ignore_ascii_case(token.span.of(text))
}

pub fn names<'t>(role: Role) -> Rule<'t, Names> {
    let last = token(Kind::DotDot).ignore_then(name(role));
    name(role).then(last.or_not()).map(|(first, last)| Names { first, last }).boxed()
}

pub fn list<'t, Item: 't>(item: Rule<'t, Item>) -> Rule<'t, Vec<Item>> {
    item.separated_by(token(Kind::Comma)).at_least(1).collect().boxed()
}

pub fn between<'t, Item: 't>(open: Kind, item: Rule<'t, Item>, close: Kind) -> Rule<'t, Item> {
    item.delimited_by(token(open), token(close)).boxed()
}

/// `(a, b)`, `()` or nothing.
pub fn parenthesized_list<'t, Item: 't>(item: Rule<'t, Item>) -> Rule<'t, Box<[Item]>> {
    let items = item.separated_by(token(Kind::Comma)).allow_trailing().collect::<Vec<_>>().boxed();
    let items = between(Kind::OpenParen, items, Kind::CloseParen);
    items.or_not().map(|items| items.unwrap_or_default().into()).boxed()
}

/// The text that the rule just matched.
pub fn covered<'t>(extra: &mut MapExtra<'t, '_, Tokens<'t>, Extra<'t>>) -> Span {
    let tokens = extra.slice();
    tokens.first().zip(tokens.last()).map_or(Span::default(), |(a, b)| a.span.to(b.span))
}
