//! The syntax tree. Its statements lie flat, and `blocks` tells which stand inside which.

mod expression;
mod nodes;
mod walk;

use std::iter;
use std::ops::Range;

pub use expression::{Expression, ExpressionKind, Operation, Operator, Precedence};
pub use nodes::*;
pub use walk::ExpressionUse;

use super::token::{Comment, Token};
use crate::diagnostic::Span;

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub statements: Vec<Statement>,
    pub tokens: Vec<Token>,
    pub comments: Vec<Comment>,
    /// In the order of their headers, and no deeper than the limit on nesting.
    pub blocks: Vec<Block>,
    /// Indices of statements: a few, in a file of any size.
    pub(super) declarations: Vec<usize>,
}

/// The body of a `repeat`, macro or routine, as indices of statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    pub header: usize,
    /// One past the last statement inside, which is where the `}` stands if `is_closed`.
    pub end: usize,
    pub is_closed: bool,
    /// The header of the body around it.
    pub parent: Option<usize>,
}

impl Block {
    /// The statements inside, those of inner bodies too.
    pub fn inside(&self) -> Range<usize> {
        self.header + 1..self.end
    }

    /// The first statement after it and its `}`.
    pub fn after(&self) -> usize {
        self.end + usize::from(self.is_closed)
    }
}

impl Tree {
    /// The body that the statement with this index opens.
    pub fn block(&self, header: usize) -> Option<&Block> {
        self.blocks.get(self.blocks.binary_search_by_key(&header, |block| block.header).ok()?)
    }

    /// The bodies that a statement stands in, from the innermost.
    pub fn blocks_around(&self, index: usize) -> impl Iterator<Item = &Block> {
        let latest = self.blocks[..self.blocks.partition_point(|it| it.header < index)].last();
        iter::successors(latest, |block| self.block(block.parent?))
            .filter(move |block| index < block.end)
    }

    /// The vertices that stand directly in a body, or in none, with the indices of their statements.
    pub fn vertices_in(&self, block: Option<&Block>) -> impl Iterator<Item = (usize, &Vertex)> {
        let range = block.map_or(0..self.statements.len(), Block::inside);
        let blocks_from =
            |at: usize| &self.blocks[self.blocks.partition_point(|it| it.header < at)..];
        let (mut next, mut blocks) = (range.start, blocks_from(range.start));
        iter::from_fn(move || {
            while next < range.end {
                let at = next;
                next += 1;
                if let Some(inner) = blocks.first().filter(|block| block.header == at) {
                    (next, blocks) = (inner.after(), blocks_from(inner.after()));
                }
                if let StatementKind::Vertex(vertex) = &self.statements[at].kind {
                    return Some((at, vertex));
                }
            }
            None
        })
    }

    /// A statement, with the body that it opens and that body's `}`.
    pub fn span_with_body(&self, index: usize) -> Span {
        let last = self.block(index).map_or(index, |block| block.after() - 1);
        self.statements[index].span.to(self.statements[last].span)
    }

    /// The index of the statement that `offset` is in or at the edge of.
    pub fn statement_index(&self, offset: u32) -> Option<usize> {
        let started = self.statements.partition_point(|statement| statement.span.start <= offset);
        started.checked_sub(1).filter(|&at| self.statements[at].span.touches(offset))
    }

    pub fn statement_at(&self, offset: u32) -> Option<&Statement> {
        self.statement_index(offset).map(|at| &self.statements[at])
    }

    /// Every statement but the vertices and the ends of bodies.
    pub fn declarations(&self) -> impl Iterator<Item = &Statement> {
        self.declarations.iter().map(|&at| &self.statements[at])
    }

    pub fn tokens_of(&self, statement: &Statement) -> &[Token] {
        &self.tokens[statement.tokens.start as usize..statement.tokens.end as usize]
    }

    /// The index of the first token that starts at `offset` or later.
    pub fn token_index(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.span.start < offset)
    }

    /// The tokens that start inside `span`.
    pub fn tokens_in(&self, span: Span) -> &[Token] {
        &self.tokens[self.token_index(span.start)..self.token_index(span.end)]
    }

    /// The comments that start inside `span`.
    pub fn comments_in(&self, span: Span) -> &[Comment] {
        let before = |offset| self.comments.partition_point(|comment| comment.span.start < offset);
        &self.comments[before(span.start)..before(span.end)]
    }

    pub fn doc_comments_before(&self, offset: u32) -> impl Iterator<Item = &Comment> {
        let earlier = &self.tokens[..self.token_index(offset)];
        let gap = Span { start: earlier.last().map_or(0, |token| token.span.start), end: offset };
        self.comments_in(gap).iter().filter(|comment| comment.is_doc)
    }

    /// The `///` lines between the token at `offset` and the one before it, without their slashes.
    #[inline]
    pub fn docs_before(&self, text: &str, offset: u32) -> Option<String> {
        if self.comments.is_empty() {
            return None;
        }
        let lines: Vec<&str> = self
            .doc_comments_before(offset)
            .map(|comment| comment.span.of(text).trim_start_matches('/').trim_end())
            .map(|line| line.strip_prefix(char::is_whitespace).unwrap_or(line))
            .collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}
