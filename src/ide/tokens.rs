//! Semantic highlighting.

use super::SourceFile;
use super::symbols::NameKind;
use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::lower::{DataKind, Symbol};
use crate::syntax::tree::{Operator, StatementKind};
use crate::syntax::{Token, TokenKind, lines};

/// Past this many, the editor's own grammar colours the rest.
const MOST_TOKENS: usize = 250_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    /// Never crosses a line end.
    pub span: Span,
    pub tag: Tag,
    pub is_definition: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    Algorithm,
    Vertex,
    Microop,
    Condition,
    Value,
    Chain,
    Class,
    Keyword,
    Operator,
    Number,
    Comment,
    Documentation,
    Constant,
    /// A macro or a routine.
    Callee,
    Parameter,
}

/// What starts inside `window`, in the order of the text. A name that is not defined has no tag.
pub fn highlights(source: &SourceFile, window: Span) -> Vec<Highlight> {
    let Analysis { text, tree, source_map, .. } = &source.analysis;
    let tokens = source.analysis.tree.tokens_in(window);
    let tokens = &tokens[..tokens.len().min(MOST_TOKENS)];
    let mut tags: Vec<_> = tokens.iter().map(|&token| written_tag(source, token)).collect();
    let mut previous = None;
    for reference in source_map.references.iter().filter(|reference| reference.span.meets(window)) {
        // The names of one range have references with the same span.
        if previous == Some(reference.span) {
            continue;
        }
        previous = Some(reference.span);
        let first = tokens.partition_point(|token| token.span.start < reference.span.start);
        let inside = tokens[first..].iter().take_while(|token| reference.span.covers(token.span));
        for (token, tag) in inside.zip(&mut tags[first..]) {
            if token.kind == TokenKind::Name {
                *tag = Some((Tag::of(source, reference.symbol), reference.is_definition));
            }
        }
    }
    let words = tokens.iter().zip(tags).filter_map(|(token, tag)| {
        tag.map(|(tag, is_definition)| Highlight { span: token.span, tag, is_definition })
    });
    let comments = tree.comments_in(window).iter().take(MOST_TOKENS).map(|comment| Highlight {
        span: Span {
            start: comment.span.start,
            end: comment.span.start + lines::end_of_line(comment.span.of(text), 0),
        },
        tag: if comment.is_doc { Tag::Documentation } else { Tag::Comment },
        is_definition: false,
    });
    let mut highlights: Vec<Highlight> = words.chain(comments).collect();
    highlights.sort_by_key(|highlight| highlight.span);
    highlights
}

/// The tag that needs no name resolution, and whether the token defines something.
fn written_tag(source: &SourceFile, token: Token) -> Option<(Tag, bool)> {
    use TokenKind as Kind;
    let tag = match token.kind {
        Kind::Name | Kind::Underscore => {
            return match &source.statement_at(token.span.start)?.kind {
                StatementKind::Algorithm(_) => Some((Tag::Algorithm, true)),
                StatementKind::Structure(_) => Some((Tag::Value, false)),
                StatementKind::Class(_) => Some((Tag::Chain, false)),
                StatementKind::Vertex(vertex) if vertex.label == token.span => {
                    Some((Tag::Vertex, true))
                }
                _ => None,
            };
        }
        Kind::Number => Tag::Number,
        Kind::Plus | Kind::Minus | Kind::Less | Kind::Greater => {
            match source.statement_at(token.span.start)?.kind {
                StatementKind::Attribute(..) | StatementKind::NoReset => Tag::Keyword,
                StatementKind::Structure(_) | StatementKind::Chain(_) => return None,
                _ => Tag::Operator,
            }
        }
        Kind::Arrow | Kind::DotDot | Kind::Assign | Kind::Transfer | Kind::Not | Kind::Question => {
            Tag::Operator
        }
        kind if Operator::of(kind).is_some() => Tag::Operator,
        kind if kind.is_keyword() => Tag::Keyword,
        _ => return None,
    };
    Some((tag, false))
}

impl Tag {
    pub(super) fn of(source: &SourceFile, symbol: Symbol) -> Self {
        use NameKind as Kind;
        match Kind::of(source, symbol) {
            Kind::Condition | Kind::Pin | Kind::Data(DataKind::Input) => Self::Condition,
            Kind::Microop | Kind::Group | Kind::Data(_) | Kind::Memory => Self::Microop,
            Kind::Value => Self::Value,
            Kind::Operator | Kind::Conditional | Kind::Loop | Kind::Call => Self::Vertex,
            Kind::Chain => Self::Chain,
            Kind::Class => Self::Class,
            Kind::Constant => Self::Constant,
            Kind::Macro | Kind::Routine => Self::Callee,
            Kind::Parameter => Self::Parameter,
        }
    }
}
