//! What an editor can fold away.

use std::mem::discriminant;

use super::SourceFile;
use crate::analysis::Analysis;
use crate::diagnostic::{LineIndex, Span};
use crate::syntax::TokenKind;
use crate::syntax::tree::{Statement, StatementKind};

const MOST_FOLDS: usize = 20_000;

/// Lines counted from 0; the first stays in view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fold {
    pub first_line: usize,
    pub last_line: usize,
    pub is_comment: bool,
}

/// Folds bodies, statements of several lines, chains written in one piece, and runs of like
/// declarations or of comment lines. At most one fold starts on a line.
pub fn folds(source: &SourceFile, lines: &LineIndex) -> Vec<Fold> {
    let Analysis { text, tree, .. } = &source.analysis;
    let fold = |span: Span, is_comment| Fold {
        first_line: lines.line(span.start),
        last_line: lines.line(span.end),
        is_comment,
    };
    let runs = tree.statements.chunk_by(|above, below| belong_together(source, above, below));
    let runs = runs.filter(|run| run.len() > 1);
    let runs = runs.map(|run| fold(run[0].span.to(run[run.len() - 1].span), false));
    let statements = tree.statements.iter().enumerate().map(|(index, statement)| {
        let mut fold = fold(tree.span_with_body(index), false);
        let close =
            tree.block(index).filter(|body| body.is_closed).map(|body| &tree.statements[body.end]);
        let last = close.map_or(tree.tokens_of(statement).last(), |it| tree.tokens_of(it).first());
        let closes =
            last.is_some_and(|last| last.kind == TokenKind::CloseBrace && last.starts_line);
        fold.last_line = fold.last_line.saturating_sub(usize::from(closes));
        fold
    });
    let stands_alone = |span: &Span| {
        let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with(['\n', '\r'])
    };
    let comments: Vec<Span> =
        tree.comments.iter().map(|comment| comment.span).filter(stands_alone).collect();
    let comments = comments
        .chunk_by(|above, below| lines.line(above.end) + 1 == lines.line(below.start))
        .map(|run| fold(run[0].to(run[run.len() - 1]), true));

    let all = statements.chain(runs).chain(comments);
    let mut folds: Vec<Fold> = all.filter(|fold| fold.first_line < fold.last_line).collect();
    folds.sort_unstable();
    folds.dedup_by_key(|fold| fold.first_line);
    folds.truncate(MOST_FOLDS);
    folds
}

fn belong_together(source: &SourceFile, above: &Statement, below: &Statement) -> bool {
    let chain = |statement: &Statement| {
        let place = source.analysis.partition.place(source.vertex_at(statement.span.start)?)?;
        Some(place.chain)
    };
    match above.kind {
        StatementKind::Vertex(_) => chain(above).is_some_and(|id| chain(below) == Some(id)),
        StatementKind::Unreadable | StatementKind::Definition(_) | StatementKind::Close(_) => false,
        _ => discriminant(&above.kind) == discriminant(&below.kind),
    }
}
