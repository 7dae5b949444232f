//! Builds the tree: splits the tokens into statements, parses each alone, and matches the bodies.

use super::grammar::Grammar;
use super::recovery::mistakes::layout;
use super::recovery::nesting::{self, BodyExtent};
use super::recovery::split::{self, Segment};
use super::recovery::statement::Recovery;
use super::token::{Comment, Token, TokenKind as Kind};
use super::tree::{Block, Body, Statement, StatementKind, Tree, Vertex};
use crate::diagnostic::{Diagnostics, Span, limits};

pub fn parse(
    text: &str,
    mut tokens: Vec<Token>,
    comments: Vec<Comment>,
    diagnostics: &mut Diagnostics,
) -> Tree {
    let mut tree = Tree { comments, ..Tree::default() };
    let mut segments = split::statements(text, &tokens);
    let extents = match nesting::nest(text, &tokens, &mut segments) {
        Ok(extents) => extents,
        Err(header) => {
            diagnostics.push(limits::NESTING.exceeded("this body", header));
            return tree;
        }
    };
    let readings = parse_segments(text, &tokens, &segments, &mut tree, diagnostics);
    Token::apply_readings(&mut tokens, &readings);
    tree.tokens = tokens;
    tree.blocks = blocks(&tree.statements, &segments, &extents);
    for block in tree.blocks.clone() {
        finish_block(text, &mut tree, block, diagnostics);
    }
    check_bodies(text, &tree, diagnostics);
    tree
}

/// Gives the words whose kind the grammar changed.
fn parse_segments(
    text: &str,
    tokens: &[Token],
    mut segments: &[Segment],
    tree: &mut Tree,
    diagnostics: &mut Diagnostics,
) -> Vec<(Span, Kind)> {
    let (mut grammar, recovery) = (Grammar::new(text), Recovery::new(text, tokens));
    for segment in segments.iter().filter(|segment| !segment.has_label) {
        grammar.note_signals(segment.of(tokens));
    }
    tree.statements.reserve_exact(segments.len());
    while let Some(segment) = segments.first() {
        let parsed = match segment.faults {
            None => grammar.parse_valid(segment.of(tokens), segment.tokens.start, segment.place),
            Some(_) => None,
        };
        let ((kind, taken), damaged) = match parsed {
            Some(kind) => ((kind, 1), false),
            None => (recovery.statement(&mut grammar, segments, diagnostics), true),
        };
        let own = segment.tokens.start..segments[taken - 1].tokens.end;
        let span = Token::span_of(&tokens[own.start as usize..own.end as usize]);
        if !matches!(kind, StatementKind::Vertex(_) | StatementKind::Close(_)) {
            tree.declarations.push(tree.statements.len());
        }
        tree.statements.push(Statement { span, tokens: own, damaged, kind });
        segments = &segments[taken..];
    }
    grammar.state.0.readings
}

/// A faulty statement may hold several segments, so their indices differ.
fn blocks(statements: &[Statement], segments: &[Segment], extents: &[BodyExtent]) -> Vec<Block> {
    let statement_of = |segment: usize| {
        let start = segments.get(segment).map_or(u32::MAX, |segment| segment.tokens.start);
        statements.partition_point(|statement| statement.tokens.start < start)
    };
    let mut open: Vec<Block> = Vec::new();
    let blocks = extents.iter().map(|extent| {
        let (header, end) = (statement_of(extent.header), statement_of(extent.end));
        open.retain(|outer| header < outer.end);
        let parent = open.last().map(|outer| outer.header);
        let block = Block { header, end, is_closed: extent.is_closed, parent };
        open.push(block);
        block
    });
    blocks.collect()
}

/// Hands the target after the `}` to the header, or reports what is wrong with the body's end.
fn finish_block(text: &str, tree: &mut Tree, block: Block, diagnostics: &mut Diagnostics) {
    if !block.is_closed {
        nesting::report_unclosed(text, tree, block, diagnostics);
    } else if let StatementKind::Close(Some(target)) = tree.statements[block.end].kind {
        match &mut tree.statements[block.header].kind {
            StatementKind::Vertex(Vertex { body: Body::Repeat { next, .. }, .. }) => {
                *next = Some(target);
            }
            StatementKind::Definition(_) => {
                diagnostics.push(layout::target_after_definition(target.span));
            }
            _ => {}
        }
    }
}

fn check_bodies(text: &str, tree: &Tree, diagnostics: &mut Diagnostics) {
    for block in tree.blocks.iter().filter(|block| block.parent.is_none()) {
        let header = tree.statements[block.header].span;
        for statement in tree.statements[block.inside()].iter().filter(|it| !it.damaged) {
            match &statement.kind {
                StatementKind::Vertex(Vertex { label, .. }) => {
                    if Kind::among(&[Kind::Continue, Kind::Return], label.of(text)).is_some() {
                        diagnostics.push(layout::label_like_target(text, *label));
                    }
                }
                StatementKind::Close(_) => {}
                _ => diagnostics.push(layout::declaration_in_body(statement.span, header)),
            }
        }
    }
}
