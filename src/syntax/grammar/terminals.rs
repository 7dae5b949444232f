//! The rules for single tokens, and so the decision whether a word is a keyword or a name.

use std::cell::OnceCell;

use chumsky::input::{InputRef, MapExtra};
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;
use rustc_hash::FxHashSet;

use super::error::{NameRole, ParseError};
use crate::diagnostic::Span;
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::Names;

pub type Tokens<'t> = &'t [Token];
pub type Extra<'t> = extra::Full<ParseError, SimpleState<ParserState<'t>>, ()>;
/// Each rule is boxed: chumsky's unboxed types grow with the grammar, and compile time with them.
pub type Rule<'t, Output> = Boxed<'t, 't, Tokens<'t>, Output, Extra<'t>>;
pub type TokenInput<'t, 'p> = InputRef<'t, 'p, Tokens<'t>, Extra<'t>>;

pub trait Terminal<'t, Output>: Parser<'t, Tokens<'t>, Output, Extra<'t>> + Copy + 't {}
impl<'t, Output, P: Parser<'t, Tokens<'t>, Output, Extra<'t>> + Copy + 't> Terminal<'t, Output>
    for P
{
}

/// What the rules know beside the tokens, and what they note beside their results.
#[derive(Default)]
pub struct ParserState<'t> {
    pub text: &'t str,
    pub in_body: bool,
    /// The declared signals that are spelt like reserved words, such as `Branch`.
    pub reserved_signals: FxHashSet<&'t str>,
    /// The names that declare signals and groups, and their set, which few files need.
    pub declared: Vec<Span>,
    signals: OnceCell<FxHashSet<&'t str>>,
    /// What would have continued the last expression, and whether that is complete without it.
    pub after_expression: (ParseError, bool),
    /// The words that were not read as what the lexer took them for, in the order of the text.
    pub readings: Vec<(Span, Kind)>,
}

impl<'t> ParserState<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { text, ..Self::default() }
    }

    /// The tokens of the statement that was parsed last, as they were read.
    pub fn as_read(&self, tokens: &[Token]) -> Vec<Token> {
        let own = self.readings.partition_point(|(span, _)| span.start < tokens[0].span.start);
        let mut tokens = tokens.to_vec();
        Token::apply_readings(&mut tokens, &self.readings[own..]);
        tokens
    }

    /// Records how a word is read. After backtracking, this drops the readings from the word on.
    #[inline]
    pub fn read(&mut self, token: Token, kind: Kind) -> Span {
        while self.readings.pop_if(|(span, _)| span.start >= token.span.start).is_some() {}
        if kind != token.kind {
            self.readings.push((token.span, kind));
        }
        token.span
    }

    /// Whether a declaration lists this word as a signal or a group.
    pub fn is_signal(&self, token: Token) -> bool {
        let names = || self.declared.iter().map(|name| name.of(self.text)).collect();
        self.signals.get_or_init(names).contains(token.span.of(self.text))
    }

    pub fn may_name(&self, token: Token, role: NameRole) -> bool {
        let word = || token.span.of(self.text);
        let is_respelt = || word() != token.kind.spelling();
        token.kind == Kind::Name
            || token.kind.is_reserved()
                && match role {
                    NameRole::NewSignal => is_respelt(),
                    NameRole::Microop
                    | NameRole::Output
                    | NameRole::Condition
                    | NameRole::Operand
                    | NameRole::Register
                    | NameRole::Data => self.reserved_signals.contains(word()),
                    NameRole::NewValue | NameRole::Value => {
                        is_respelt() || matches!(token.kind, Kind::Nop | Kind::End)
                    }
                    NameRole::Argument => {
                        is_respelt() || matches!(token.kind, Kind::Nop | Kind::End | Kind::Never)
                    }
                    _ => false,
                }
    }
}

pub fn position(input: &TokenInput<'_, '_>) -> usize {
    *input.cursor().inner()
}

/// A mark, a number or a reserved word.
pub fn token<'t>(kind: Kind) -> impl Terminal<'t, Span> {
    custom(move |input: &mut TokenInput<'t, '_>| match input.peek() {
        Some(token) if token.kind == kind => {
            input.skip();
            Ok(if kind.is_reserved() { input.state().read(token, kind) } else { token.span })
        }
        _ => Err(ParseError::expecting(kind, position(input))),
    })
}

pub fn name<'t>(role: NameRole) -> impl Terminal<'t, Span> {
    custom(move |input: &mut TokenInput<'t, '_>| match input.peek() {
        Some(token) if input.state().may_name(token, role) => {
            input.skip();
            Ok(input.state().read(token, Kind::Name))
        }
        _ => Err(ParseError::expecting_name(role, position(input))),
    })
}

/// A keyword that is not reserved.
pub fn keyword<'t>(kind: Kind) -> impl Terminal<'t, Span> {
    keyword_if(kind, |_, _| true)
}

/// `counts` sees the tokens from the word on, and tells the keyword from a name in its place.
pub fn keyword_if<'t>(
    kind: Kind,
    counts: fn(&ParserState<'_>, &[Token]) -> bool,
) -> impl Terminal<'t, Span> {
    custom(move |input: &mut TokenInput<'t, '_>| {
        let cursor = input.cursor();
        let rest = input.slice_from(&cursor..);
        let state = input.state();
        match rest.first() {
            Some(&token) if token.spells(state.text, &[kind]) && counts(state, rest) => {
                input.skip();
                Ok(input.state().read(token, kind))
            }
            _ => Err(ParseError::expecting(kind, position(input))),
        }
    })
}

pub fn names<'t>(role: NameRole) -> Rule<'t, Names> {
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
    Token::span_of(extra.slice())
}
