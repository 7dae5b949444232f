//! The grammar of one statement; grammar/gsa.ebnf says the same for people.
//!
//! A body's header and its `}` are statements of their own, so each line is still parsed alone.

mod actions;
mod declarations;
mod error;
mod expressions;
mod fast_path;
mod terminals;
mod vertices;

use chumsky::inspector::SimpleState;
use chumsky::prelude::*;
pub use declarations::opening_keyword;
pub use error::{NameRole, ParseError};
use fast_path::FastPath;
pub use fast_path::known_actions;
pub use terminals::ParserState;
use terminals::{Rule, token};
pub use vertices::begins_vertex;

use super::token::{Token, TokenKind as Kind};
use super::tree::StatementKind;

/// Where a statement stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StatementContext {
    pub in_body: bool,
    /// It is the `}` of a body, which is not counted as one that it stands in.
    pub closes_body: bool,
}

pub struct Grammar<'t> {
    statement: Rule<'t, StatementKind>,
    close: Rule<'t, StatementKind>,
    fast_path: FastPath<'t>,
    pub state: SimpleState<ParserState<'t>>,
}

impl<'t> Grammar<'t> {
    pub fn new(text: &'t str) -> Self {
        let vertex = vertices::vertex().map(StatementKind::Vertex);
        let close = token(Kind::CloseBrace).ignore_then(vertices::next());
        Self {
            statement: vertex.or(declarations::declaration()).boxed(),
            close: close.map(StatementKind::Close).boxed(),
            fast_path: FastPath::default(),
            state: SimpleState(ParserState::new(text)),
        }
    }

    /// `None` if the statement has a mistake. `first` is the index of its first token in the file.
    #[inline]
    pub fn parse_valid(
        &mut self,
        tokens: &'t [Token],
        first: u32,
        place: StatementContext,
    ) -> Option<StatementKind> {
        self.state.in_body = place.in_body;
        if !place.in_body
            && let Some(vertex) = self.fast_path.vertex(tokens, first, &mut self.state)
        {
            return Some(StatementKind::Vertex(vertex));
        }
        let (kind, failures) = self.parse(tokens, place);
        kind.filter(|_| failures.is_empty())
    }

    /// With failures there may still be a result, which lacks the arms at fault.
    pub fn parse(
        &mut self,
        tokens: &'t [Token],
        place: StatementContext,
    ) -> (Option<StatementKind>, Vec<ParseError>) {
        self.state.in_body = place.in_body;
        let rule = if place.closes_body { &self.close } else { &self.statement };
        rule.parse_with_state(tokens, &mut self.state).into_output_errors()
    }

    /// Notes the signals that a statement declares. It must see every statement before any is
    /// parsed, since `a: Nop` means what the declarations say.
    pub fn note_signals(&mut self, tokens: &[Token]) {
        for name in declared_signals(self.state.text, tokens) {
            let word = name.span.of(self.state.text);
            if name.kind.is_reserved() && word != name.kind.spelling() {
                self.state.reserved_signals.insert(word);
            }
            self.state.declared.push(name.span);
        }
    }
}

/// The names that a statement gives to signals, memories or a group. Of a range, these are its ends.
pub fn declared_signals<'a>(
    text: &str,
    tokens: &'a [Token],
) -> impl Iterator<Item = &'a Token> + use<'a> {
    let keyword = opening_keyword(text, tokens);
    let declares =
        keyword.is_some_and(|it| it == Kind::Group || Kind::SIGNAL_DECLARATIONS.contains(&it));
    let items = Token::outside_brackets(if declares { tokens } else { &[] }).skip(1);
    // The other names in a `wire` line are those of its expressions.
    let is_new = move |at: usize| {
        keyword != Some(Kind::Wire) || at == 1 || tokens[at - 1].kind == Kind::Comma
    };
    items.filter(move |&(at, token)| token.kind.is_word() && is_new(at)).map(|(_, token)| token)
}

/// Whether a statement begins as those do whose `{` opens a body.
#[inline]
pub fn begins_header(text: &str, tokens: &[Token]) -> bool {
    if begins_vertex(tokens) {
        return vertices::begins_repeat(text, &tokens[2..]);
    }
    matches!(opening_keyword(text, tokens), Some(Kind::Macro | Kind::Routine))
}
