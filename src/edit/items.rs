//! Removes one item of a list of signals, and leaves every comment with the item that it is about.

use crate::analysis::Analysis;
use crate::diagnostic::{Edit, Span};
use crate::syntax::tree::{SignalItem, Statement};
use crate::syntax::{TokenKind, comments, lines};

/// `items` are two or more, and follow the statement's keyword.
pub fn remove_item(
    analysis: &Analysis,
    statement: &Statement,
    items: &[SignalItem],
    at: usize,
) -> Vec<Edit> {
    let Analysis { text, tree, .. } = analysis;
    let gap_before = |at: usize| Span { start: items[at - 1].span.end, end: items[at].span.start };
    let has_comments = |span: Span| !tree.comments_in(span).is_empty();
    let comma = |gap: Span| {
        let comma = tree.tokens_in(gap).iter().find(|token| token.kind == TokenKind::Comma);
        comma.map_or(Span::at(gap.start), |comma| comma.span)
    };
    let item = items[at].span;
    let mut edits = Vec::new();
    if at > 0 && !has_comments(gap_before(at)) {
        edits.push(Edit::delete(gap_before(at).to(item)));
    } else if at + 1 == items.len() {
        edits.extend([comma(gap_before(at)), lines::with_its_line(text, item)].map(Edit::delete));
    } else if !has_comments(gap_before(at + 1)) {
        edits.push(Edit::delete(item.to(gap_before(at + 1))));
    } else if at > 0 {
        edits.push(Edit::delete(lines::with_its_line(text, item.to(comma(gap_before(at + 1))))));
    } else {
        // A line cannot end after the keyword, so the items under comments get keywords of their own.
        let keyword = tree.tokens_of(statement)[0].span;
        edits.push(Edit::delete(lines::with_its_line(text, keyword.to(comma(gap_before(1))))));
        edits.extend(comments::demote_docs(tree, keyword.start));
        let keyword = keyword.of(text);
        for next in 1..items.len() {
            let gap = gap_before(next);
            if !has_comments(gap) {
                edits.push(Edit::replace(gap, format!("{}{keyword} ", lines::line_end(text))));
                break;
            }
            if next > 1 {
                edits.push(Edit::delete(comma(gap)));
            }
            edits.push(Edit::insert(gap.end, format!("{keyword} ")));
        }
    }
    if at > 0 {
        edits.extend(comments::demote_docs(tree, item.start));
    }
    let inside = comments::rescued(text, tree, item);
    if !inside.is_empty() {
        edits.push(Edit::insert(statement.span.start, inside));
    }
    edits
}
