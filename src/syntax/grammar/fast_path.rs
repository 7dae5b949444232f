//! A fast path for the vertices that nearly all lines of a large file are. It reads nothing that
//! the grammar would not read alike, leaves all else to it, and shares its parser of expressions.

use rustc_hash::FxHashSet;

use super::error::NameRole;
use super::expressions::{ExpressionSite, leading_expression};
use super::terminals::ParserState;
use super::vertices::begins_vertex;
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{
    Action, Actions, Arm, Assignment, Body, Duration, Expression, Jump, JumpKind, Names, Transfer,
    Vertex,
};

#[derive(Default)]
pub struct FastPath<'t> {
    /// The text of each action that a vertex in the tree holds parsed.
    known_actions: FxHashSet<&'t str>,
}

impl<'t> FastPath<'t> {
    /// `a: ACTIONS [for N | until G] [-> b]` or `a: if G then b else c`, outside all bodies.
    /// `first` is the index of its first token in the file.
    #[inline]
    pub fn vertex(
        &mut self,
        tokens: &[Token],
        first: u32,
        state: &mut ParserState<'t>,
    ) -> Option<Vertex> {
        if !begins_vertex(tokens) {
            return None;
        }
        let (label, readings) = (tokens[0], state.readings.len());
        let mut reader = TokenReader { rest: &tokens[2..], state };
        let body = if reader.take(Kind::If).is_some() {
            reader.if_vertex()?
        } else if let Some(length) = self.known_length(reader.rest, reader.state.text) {
            reader.rest = &reader.rest[length..];
            reader.operator(Actions::Tokens(first + 2..first + 2 + length as u32))?
        } else {
            let actions = reader.actions()?;
            reader.operator(Actions::Listed(actions.into()))?
        };
        if !reader.rest.is_empty() {
            return None;
        }
        // A word such as `clog2` must be marked as a keyword wherever it stands, so it is parsed.
        if let Body::Operator { actions: Actions::Listed(actions), .. } = &body
            && state.readings.len() == readings
        {
            self.known_actions.extend(actions.iter().map(|action| action.span().of(state.text)));
        }
        Some(Vertex { label: label.span, named: label.kind == Kind::Name, body })
    }

    /// How many tokens the leading actions take, if each is a bare name or is known.
    fn known_length(&self, tokens: &[Token], text: &str) -> Option<usize> {
        let mut end = 0;
        loop {
            let rest = &tokens[end..];
            if rest.first()?.kind != Kind::Name {
                return None;
            }
            if let Some(Kind::Transfer | Kind::OpenBracket | Kind::Assign) = kind_at(rest, 1) {
                let ends_it = |token: &Token| matches!(token.kind, Kind::Comma | Kind::Arrow);
                let action = &rest[..rest.iter().position(ends_it).unwrap_or(rest.len())];
                if !self.known_actions.contains(Token::span_of(action).of(text)) {
                    return None;
                }
                end += action.len();
            } else {
                end += 1;
            }
            if kind_at(tokens, end) != Some(Kind::Comma) {
                return Some(end);
            }
            end += 1;
        }
    }
}

/// Parses the tokens of an [`Actions::Tokens`]. They hold no word whose meaning needs the text.
pub fn known_actions(tokens: &[Token]) -> Vec<Action> {
    let mut reader = TokenReader { rest: tokens, state: &mut ParserState::default() };
    let actions = reader.actions();
    debug_assert!(actions.is_some() && reader.rest.is_empty());
    actions.unwrap_or_default()
}

fn kind_at(tokens: &[Token], at: usize) -> Option<Kind> {
    tokens.get(at).map(|token| token.kind)
}

/// Each of its functions gives `None` for what it does not read.
struct TokenReader<'a, 't> {
    rest: &'a [Token],
    state: &'a mut ParserState<'t>,
}

impl TokenReader<'_, '_> {
    fn take(&mut self, kind: Kind) -> Option<Token> {
        let (&token, rest) = self.rest.split_first().filter(|(token, _)| token.kind == kind)?;
        self.rest = rest;
        Some(token)
    }

    fn expression(&mut self, place: ExpressionSite) -> Option<Expression> {
        let (expression, length) = leading_expression(self.rest, place, self.state)?;
        self.rest = &self.rest[length..];
        Some(expression)
    }

    fn jump(&mut self) -> Option<Jump> {
        if let Some(name) = self.take(Kind::Name) {
            return Some(Jump { span: name.span, kind: JumpKind::Vertex });
        }
        Some(Jump { span: self.take(Kind::End)?.span, kind: JumpKind::End })
    }

    fn actions(&mut self) -> Option<Vec<Action>> {
        if !self.state.may_name(*self.rest.first()?, NameRole::Output) {
            return self.take(Kind::Nop).map(|_| Vec::new());
        }
        let mut actions = vec![self.action()?];
        while self.take(Kind::Comma).is_some() {
            actions.push(self.action()?);
        }
        Some(actions)
    }

    fn action(&mut self) -> Option<Action> {
        if let Some(Kind::Transfer | Kind::OpenBracket) = kind_at(self.rest, 1) {
            let target = self.expression(ExpressionSite::Target)?;
            self.take(Kind::Transfer)?;
            let value = self.expression(ExpressionSite::Value)?;
            return Some(Action::Transfer(Box::new(Transfer { target, value })));
        }
        let names = Names { first: self.take(Kind::Name)?.span, last: None };
        let value = match self.take(Kind::Assign) {
            Some(_) => Some(self.expression(ExpressionSite::Value)?),
            None => None,
        };
        Some(Action::Set(Assignment { names, value }))
    }

    /// What follows the actions.
    #[inline]
    fn operator(&mut self, actions: Actions) -> Option<Body> {
        let duration = match self.take(Kind::Name) {
            Some(keyword) => Some(Box::new(self.duration(keyword)?)),
            None => None,
        };
        let next = match self.take(Kind::Arrow) {
            Some(_) => Some(self.jump()?),
            None => None,
        };
        Some(Body::Operator { actions, duration, then: Box::default(), next })
    }

    fn duration(&mut self, keyword: Token) -> Option<Duration> {
        let kind = Kind::among(&[Kind::For, Kind::Until], keyword.span.of(self.state.text))?;
        self.state.read(keyword, kind);
        if kind == Kind::For {
            return self.expression(ExpressionSite::Count).map(Duration::For);
        }
        let guard = self.expression(ExpressionSite::Guard)?;
        Some(Duration::Until(keyword.span.to(guard.span), guard))
    }

    /// What follows the `if`.
    fn if_vertex(&mut self) -> Option<Body> {
        let guard = self.expression(ExpressionSite::Guard)?;
        self.take(Kind::Then)?;
        let (taken, otherwise, not_taken) = (self.jump()?, self.take(Kind::Else)?, self.jump()?);
        let arm = |span, guard, target| Arm { span, guard, actions: Box::default(), target };
        Some(Body::If(Box::new([
            arm(guard.span.to(taken.span), Some(guard), taken),
            arm(otherwise.span.to(not_taken.span), None, not_taken),
        ])))
    }
}

#[test]
fn the_grammar_reads_alike_whatever_the_fast_path_reads() {
    use super::{Grammar, StatementContext};
    use crate::syntax::tree::StatementKind;

    let words = "a call for until return nop Nop end _ , -> if else := = [ ] { } * / .. 1 clog2 (";
    let words: Vec<_> = words.split(' ').collect();
    let shapes = [
        "a : a",
        "_ : a , a -> a",
        "a : a , a := a + 1 , a = ! a -> end",
        "a : a [ a ] := clog2 ( 1 ) , a for a * 1",
        "a : nop until a > 1 -> a",
        "a : if a & a > 1 then a else a",
    ];
    let (mut rng, mut parsed, mut kept_as_tokens) = (fastrand::Rng::with_seed(1), 0, 0);
    for shape in shapes.into_iter().cycle().take(900) {
        let vary = |word| if rng.u8(..9) == 0 { words[rng.usize(..words.len())] } else { word };
        let text = shape.split(' ').map(vary).collect::<Vec<_>>().join(" ");
        let (tokens, _) = crate::syntax::lexer::lex(&text, &mut Default::default(), |_, _, _| None);
        let (mut fast_path, mut grammar) = (FastPath::default(), Grammar::new(&text));
        let (long, _) = grammar.parse(&tokens, StatementContext::default());
        // The second time, its actions are known.
        for _ in 0..2 {
            let mut state = ParserState::new(&text);
            let Some(mut short) = fast_path.vertex(&tokens, 0, &mut state) else { break };
            if let Body::Operator { actions, .. } = &mut short.body
                && let Actions::Tokens(range) = actions
            {
                let own = &tokens[range.start as usize..range.end as usize];
                *actions = Actions::Listed(known_actions(own).into());
                kept_as_tokens += 1;
            }
            let short = Some(StatementKind::Vertex(short));
            assert_eq!(format!("{short:?}"), format!("{long:?}"), "{text}");
            assert_eq!(state.readings, grammar.state.readings, "{text}");
            parsed += 1;
        }
    }
    assert!(parsed > 600 && kept_as_tokens > 300, "{parsed}, {kept_as_tokens}");
}
