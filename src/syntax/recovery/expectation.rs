//! What the grammar would take next at a place in a half-written text.

use crate::diagnostic::{Span, limits};
use crate::syntax::grammar::{Grammar, NameRole, ParseError, StatementContext};
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{Block, StatementKind, Tree};

pub struct Expectation<'a> {
    /// The tokens of the statement so far; none where a new one begins.
    pub before: &'a [Token],
    /// The bodies around the place, from the innermost.
    pub bodies: Vec<&'a Block>,
    failures: Vec<ParseError>,
    /// The word before was read as `call` or `repeat`, which could also have been an output.
    follows_opening: bool,
}

impl<'a> Expectation<'a> {
    /// `offset` lies between two tokens.
    pub fn at(text: &str, tree: &'a Tree, offset: u32) -> Self {
        let earlier = &tree.tokens[..tree.token_index(offset)];
        let index = earlier.last().and_then(|last| tree.statement_index(last.span.start));
        let mut before =
            index.map_or(earlier, |at| &earlier[tree.statements[at].tokens.start as usize..]);
        let mut bodies: Vec<&Block> = index.iter().flat_map(|&at| tree.blocks_around(at)).collect();
        let gap = Span { start: before.last().map_or(0, |last| last.span.end), end: offset };
        let starts_line = gap.of(text).contains(['\n', '\r']);
        let is_whole = |&at: &usize| tree.statements[at].tokens.end as usize == earlier.len();
        if let Some(opened) = index.filter(is_whole).and_then(|at| tree.block(at)) {
            bodies.insert(0, opened);
            before = &[];
        } else if starts_line
            && depths(before).last().is_none_or(|depth| depth == 0)
            && !before.last().is_some_and(|last| last.kind.continues_line())
        {
            before = &[];
        }

        // No rule takes the token that stands for the cursor, so each tells what it wanted there.
        let cursor = Token { kind: Kind::Unknown, span: Span::at(offset), starts_line };
        // Mistakes among arms are reported only if the brace is closed.
        let brace = Token { kind: Kind::CloseBrace, ..cursor };
        let unread = |token: &Token| {
            let is_contextual = token.kind.is_keyword() && !token.kind.is_reserved();
            Token { kind: if is_contextual { Kind::Name } else { token.kind }, ..*token }
        };
        let tokens: Vec<Token> = before.iter().map(unread).chain([cursor, brace]).collect();
        let closes =
            index.is_some_and(|at| matches!(tree.statements[at].kind, StatementKind::Close(_)));
        let place = StatementContext {
            in_body: !bodies.is_empty(),
            closes_body: closes && !before.is_empty(),
        };
        let mut grammar = Grammar::new(text);
        let is_shallow = depths(before).all(|depth| depth <= limits::NESTING.max);
        let mut failures = if is_shallow { grammar.parse(&tokens, place).1 } else { Vec::new() };
        failures.retain(|failure| failure.at == before.len());
        let follows_opening = matches!(grammar.state.as_read(&tokens)[..], [.., last, _, _] if matches!(last.kind, Kind::Call | Kind::Repeat | Kind::Priority));
        Self { before, bodies, failures, follows_opening }
    }

    pub fn takes_name(&self, role: NameRole) -> bool {
        self.failures.iter().any(|failure| failure.expects_name(role))
    }

    /// The keywords that may stand here.
    pub fn keywords(&self) -> impl Iterator<Item = Kind> {
        let fits = |kind: &Kind| match kind {
            Kind::Continue | Kind::Return => !self.bodies.is_empty(),
            Kind::For | Kind::Until => !self.follows_opening,
            _ => kind.is_keyword() && (self.bodies.is_empty() || !self.before.is_empty()),
        };
        let is_expected = |&kind: &Kind| self.failures.iter().any(|failure| failure.expects(kind));
        Kind::ALL.iter().copied().filter(fits).filter(is_expected)
    }
}

/// How many brackets are open after each token.
fn depths(tokens: &[Token]) -> impl Iterator<Item = usize> {
    tokens.iter().scan(0, |depth: &mut usize, token| {
        *depth = depth.saturating_add_signed(token.kind.nesting());
        Some(*depth)
    })
}
