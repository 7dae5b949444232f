//! Parses piece after piece, and builds the tree from them.

use super::grammar::Grammar;
use super::lines;
use super::recovery::mistakes::layout;
use super::recovery::nesting::{self, Extent};
use super::recovery::repair::Repair;
use super::recovery::split::{self, Piece};
use super::token::{Comment, Token, TokenKind as Kind};
use super::tree::{Block, Body, Statement, StatementKind, Tree, Vertex};
use crate::diagnostic::{Code, Diagnostics, Span, limits};

pub fn parse(
    text: &str,
    mut tokens: Vec<Token>,
    comments: Vec<Comment>,
    diagnostics: &mut Diagnostics,
) -> Tree {
    let mut tree = Tree { comments, ..Tree::default() };
    let mut pieces = split::statements(text, &tokens);
    let extents = match nesting::nest(text, &tokens, &mut pieces) {
        Ok(extents) => extents,
        Err(header) => {
            diagnostics.push(limits::NESTING.exceeded("this body", header));
            return tree;
        }
    };
    let readings = parse_pieces(text, &tokens, &pieces, &mut tree, diagnostics);
    Token::apply_readings(&mut tokens, &readings);
    tree.tokens = tokens;
    tree.blocks = blocks(&tree.statements, &pieces, &extents);
    for block in tree.blocks.clone() {
        finish_block(text, &mut tree, block, diagnostics);
    }
    check_bodies(text, &tree, diagnostics);
    tree
}

/// Gives the words whose kind the grammar changed.
fn parse_pieces(
    text: &str,
    tokens: &[Token],
    mut pieces: &[Piece],
    tree: &mut Tree,
    diagnostics: &mut Diagnostics,
) -> Vec<(Span, Kind)> {
    let (mut grammar, repair) = (Grammar::new(text), Repair::new(text, tokens));
    for piece in pieces.iter().filter(|piece| !piece.has_label) {
        grammar.note_signals(piece.of(tokens));
    }
    tree.statements.reserve_exact(pieces.len());
    while let Some(piece) = pieces.first() {
        let parsed = piece
            .faults
            .is_none()
            .then(|| grammar.parse_sound(piece.of(tokens), piece.tokens.start, piece.place));
        let ((kind, taken), damaged) = match parsed.flatten() {
            Some(kind) => ((kind, 1), false),
            None => (repair.statement(&mut grammar, pieces, diagnostics), true),
        };
        let own = piece.tokens.start..pieces[taken - 1].tokens.end;
        let span = tokens[own.start as usize].span.to(tokens[own.end as usize - 1].span);
        if !matches!(kind, StatementKind::Vertex(_) | StatementKind::Close(_)) {
            tree.declarations.push(tree.statements.len());
        }
        tree.statements.push(Statement { span, tokens: own, damaged, kind });
        pieces = &pieces[taken..];
    }
    grammar.state.0.readings
}

/// A faulty statement may hold several pieces, so their indices differ.
fn blocks(statements: &[Statement], pieces: &[Piece], extents: &[Extent]) -> Vec<Block> {
    let statement_of = |piece: usize| {
        let start = pieces.get(piece).map_or(u32::MAX, |piece| piece.tokens.start);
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
    let last_token = |at: usize| tree.tokens[tree.statements[at].tokens.end as usize - 1].span;
    if !block.is_closed {
        let (brace, last) = (last_token(block.header), last_token(block.end - 1));
        let is_stray = block.inside().is_empty() && tree.block(block.end).is_some();
        // The error in the last statement may be another bracket that stands for the `}`.
        let tail = &tree.statements[block.end - 1];
        let last_kind = tree.tokens[tail.tokens.end as usize - 1].kind;
        let is_mistyped = tail.damaged
            && !tree.tokens_of(tail)[0].starts_line
            && matches!(last_kind, Kind::CloseParen | Kind::CloseBracket);
        let header = &mut tree.statements[block.header];
        if is_stray {
            // It may be a copy of the header below, whose name it must not take.
            header.kind = StatementKind::Unreadable;
        }
        if !std::mem::replace(&mut header.damaged, true) && !is_mistyped {
            diagnostics.push_with(Code::Syntax, brace, || {
                layout::unclosed_body(
                    text,
                    brace,
                    last,
                    lines::indentation(text, header.span.start),
                )
            });
        }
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
