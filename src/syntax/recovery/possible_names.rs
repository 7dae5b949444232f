//! What a faulty statement may have been meant to define, so that its uses draw no more errors.

use crate::diagnostic::Span;
use crate::syntax::lines;
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::{Body, SignalKind, Statement, StatementKind, Tree, Vertex};

/// Only so many pairs of words are tried as halves of one name.
const MOST_JOINED: usize = 1024;

#[derive(Default)]
pub struct PossibleNames<'a> {
    pub names: Vec<&'a str>,
    /// Names that a stray mark may have cut in two.
    pub joined: Vec<String>,
    /// Every numbered name like these may have stood in a range.
    pub ranges: Vec<&'a str>,
    pub unnamed: Option<UnnamedDefinition>,
}

/// A definition whose name is missing altogether.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnnamedDefinition {
    Signal(SignalKind),
    Vertex,
    /// Anything else that has a name.
    Definition,
}

impl<'a> PossibleNames<'a> {
    pub fn of(text: &'a str, tree: &Tree, statement: &Statement) -> Self {
        let tokens = tree.tokens_of(statement);
        let is_vertex = matches!(statement.kind, StatementKind::Vertex(_));
        let declares_signals = Kind::SIGNAL_DECLARATIONS.contains(&tokens[0].kind);
        let mut possible = Self { unnamed: unnamed(tokens, statement), ..Self::default() };
        for (at, token) in tokens.iter().enumerate() {
            let name = token.span.of(text);
            let kind_at = |at: Option<usize>| Some(tokens.get(at?)?.kind);
            let (before, after) = (kind_at(at.checked_sub(1)), kind_at(Some(at + 1)));
            if after == Some(Kind::Colon) || !is_vertex {
                possible.names.push(name);
            }
            let joins =
                |kind| matches!(kind, Some(Kind::DotDot | Kind::Dot | Kind::Unknown | Kind::Minus));
            if !is_vertex && (declares_signals || joins(before) || joins(after)) {
                possible.ranges.push(name);
            }
        }
        // A keyword that ends the line above passes for an output, but this line may be its rest.
        let above = tree.tokens[..statement.tokens.start as usize].last();
        if let Some(word) =
            above.filter(|it| it.spells(text, &[Kind::Call, Kind::Priority, Kind::Repeat]))
        {
            possible.names.push(word.span.of(text));
        }
        // Without its `(`, a macro's name runs into the first parameter.
        if let [keyword, name, next, ..] = tokens
            && keyword.kind == Kind::Macro
            && matches!(next.kind, Kind::Comma | Kind::CloseParen)
        {
            let name = name.span.of(text);
            for (at, _) in name.char_indices().skip(1).take(MOST_JOINED) {
                possible.names.extend([&name[..at], &name[at..]]);
            }
        }
        // Without its `[`, a signal's name runs into its width.
        for pair in tokens
            .windows(2)
            .filter(|it| declares_signals && it[1].kind == Kind::CloseBracket)
            .take(MOST_JOINED)
        {
            let name = pair[0].span.of(text);
            possible.names.extend(name.char_indices().skip(1).map(|(at, _)| &name[..at]));
        }
        if !is_vertex {
            let words =
                tokens.iter().filter(|token| !matches!(token.kind, Kind::Unknown | Kind::Dot));
            let words: Vec<&str> = words.take(MOST_JOINED).map(|it| it.span.of(text)).collect();
            possible.joined = words.windows(2).map(<[_]>::concat).collect();
        }
        possible
    }
}

/// The indented vertices above each spare `}`, which may be a macro or routine without its header.
pub fn headless_bodies(text: &str, tree: &Tree) -> Vec<Span> {
    let depth = |statement: &Statement| lines::depth(text, statement.span.start);
    let is_call = |statement: &Statement| {
        matches!(statement.kind, StatementKind::Vertex(Vertex { body: Body::Call { .. }, .. }))
    };
    if !tree.statements.iter().any(is_call) {
        return Vec::new();
    }
    let bodies = tree.statements.split_inclusive(|statement| statement.damaged).filter_map(|run| {
        let (brace, above) = run.split_last()?;
        let first = tree.tokens_of(brace)[0];
        if !(brace.damaged && first.kind == Kind::CloseBrace && first.starts_line) {
            return None;
        }
        let outer = depth(brace);
        let top = above.iter().rev().take_while(|it| depth(it) > outer).last()?;
        Some(top.span.to(brace.span))
    });
    bodies.collect()
}

fn unnamed(tokens: &[Token], statement: &Statement) -> Option<UnnamedDefinition> {
    let lacks_name = |at: usize| {
        (at == 0
            || tokens[at].kind == Kind::Comma
            || at == 2 && tokens[0].kind == Kind::Macro && tokens[at].kind == Kind::OpenParen)
            && tokens.get(at + 1).is_none_or(|next| next.kind != Kind::Name)
    };
    let unless_named = |unnamed| (0..tokens.len()).any(lacks_name).then_some(unnamed);
    let defines_a_vertex = |token: &Token| matches!(token.kind, Kind::Colon | Kind::CloseBrace);
    match tokens[0].kind {
        Kind::Microops => unless_named(UnnamedDefinition::Signal(SignalKind::Microop)),
        Kind::Conditions => unless_named(UnnamedDefinition::Signal(SignalKind::Condition)),
        // Expressions read these among names of every other kind.
        Kind::Inputs | Kind::Outputs => unless_named(UnnamedDefinition::Definition),
        Kind::Const | Kind::Group | Kind::Macro | Kind::Routine => {
            unless_named(UnnamedDefinition::Definition)
        }
        Kind::Clock | Kind::Reset | Kind::Enable | Kind::Registers | Kind::Wire | Kind::Memory => {
            unless_named(UnnamedDefinition::Definition)
        }
        _ => {
            let is_unreadable = matches!(statement.kind, StatementKind::Unreadable);
            (is_unreadable && tokens.iter().any(defines_a_vertex))
                .then_some(UnnamedDefinition::Vertex)
        }
    }
}
