//! Preserves comments when an edit removes their code. A `///` becomes `//`, since it would
//! otherwise document the next statement.

use super::{Tree, lines};
use crate::diagnostic::{Code, Diagnostic, Edit, Span};

/// Turns the `///` comments between `offset` and the token before it into `//`.
pub fn demote_docs(tree: &Tree, offset: u32) -> impl Iterator<Item = Edit> {
    let docs = tree.doc_comments_before(offset);
    docs.map(|comment| Edit::delete(Span { end: comment.span.start + 1, ..comment.span }))
}

/// The comments inside `span` as plain comment lines.
pub fn rescued(text: &str, tree: &Tree, span: Span) -> String {
    let inside = tree.comments_in(span).iter();
    let lines = inside.map(|it| [&it.span.of(text)[it.is_doc.into()..], lines::line_end(text)]);
    lines.flatten().collect()
}

/// Adds to `edits` what preserves their comments. Comments from inside a statement move to the lines above it.
pub fn keep_comments(text: &str, tree: &Tree, edits: &mut Vec<Edit>) {
    let mut added = Vec::new();
    for edit in edits.iter_mut() {
        if edit.text.is_empty() {
            added.extend(demote_docs(tree, edit.span.start));
        }
        let comments = rescued(text, tree, edit.span);
        let at = tree.statements.partition_point(|it| it.span.end <= edit.span.start);
        match tree.statements.get(at).map(|statement| statement.span.start) {
            _ if comments.is_empty() => {}
            Some(above) if above < edit.span.start => added.push(Edit::insert(above, comments)),
            _ => edit.text.insert_str(0, &comments),
        }
    }
    edits.extend(added);
}

/// Keeps the comments in the fixes of errors that remove or rewrite declarations and arms.
pub fn adopt(text: &str, tree: &Tree, errors: &mut [Diagnostic]) {
    const REMOVING: [Code; 2] = [Code::DuplicateName, Code::OverlappingGuards];
    let errors = errors.iter_mut().filter(|error| REMOVING.contains(&error.code));
    for fix in errors.flat_map(|error| &mut error.fixes) {
        keep_comments(text, tree, &mut fix.edits);
    }
}
