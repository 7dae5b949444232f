//! Spells `chain` and `class` lines, and puts them in the text.

use crate::analysis::Analysis;
use crate::diagnostic::{Edit, Span};
use crate::graph::{Graph, Origin, VertexId};
use crate::logic::bit_string;
use crate::lower::Declaration;
use crate::syntax::tree::StatementKind;
use crate::syntax::{comments, lines};
use crate::synth::with_code;
use crate::text::list_names;

/// A code and its width.
pub type Code = Option<(u64, u32)>;

/// With `as_stretch`, `first to last`, which outlives a vertex put between them.
pub fn chain(
    graph: &Graph,
    name: &str,
    code: Code,
    vertices: &[VertexId],
    as_stretch: bool,
) -> String {
    let members = match vertices {
        &[first, .., last] if as_stretch => {
            format!("{} to {}", graph[first].name, graph[last].name)
        }
        _ => list_names(
            vertices.iter().map(|&id| (graph[id].name.as_str(), graph[id].origin == Origin::Named)),
        ),
    };
    line("chain", name, code, &members)
}

pub fn class<'a>(name: &str, code: Code, chains: impl Iterator<Item = &'a str>) -> String {
    line("class", name, code, &list_names(chains.map(|name| (name, true))))
}

fn line(keyword: &str, name: &str, code: Code, members: &str) -> String {
    let (code, width) = code.unwrap_or((0, 0));
    format!("{keyword} {} = {members}", with_code(name, code, width))
}

/// Whether the `chain` statement at this place has a `first to last`.
pub fn has_stretch(analysis: &Analysis, statement: Span) -> bool {
    let kind = analysis.tree.statement_at(statement.start).map(|statement| &statement.kind);
    matches!(kind, Some(StatementKind::Chain(group)) if group.members.iter().any(|item| item.last.is_some()))
}

/// Changes, adds or removes the code alone. `None` if it is right already.
pub fn recode<Member>(declaration: &Declaration<Member>, code: Code) -> Option<Edit> {
    let after_name = Span::at(declaration.name_span.end);
    match (declaration.code, code.filter(|&(_, width)| width > 0)) {
        (old, new) if old.map(|old| (old.value, old.width)) == new => None,
        (Some(old), Some((code, width))) => Some(Edit::replace(old.span, bit_string(code, width))),
        (None, Some((code, width))) => {
            Some(Edit::replace(after_name, format!(" @{}", bit_string(code, width))))
        }
        (old, None) => Some(Edit::delete(after_name.to(old?.span))),
    }
}

/// Replaces or removes a statement; comments from inside it move to the lines above.
pub fn rewrite(analysis: &Analysis, statement: Span, line: Option<String>) -> Vec<Edit> {
    let Analysis { text, tree, .. } = analysis;
    let comments = comments::rescued(text, tree, statement);
    match line {
        Some(line) => vec![Edit::replace(statement, comments + &line)],
        None => {
            let removal = Edit::replace(lines::with_its_line(text, statement), comments);
            comments::demote_docs(tree, statement.start).chain([removal]).collect()
        }
    }
}

/// Adds new lines at the end of the text, a paragraph for each kind.
pub fn append(analysis: &Analysis, chains: &[String], classes: &[String]) -> Option<Edit> {
    let Analysis { text, tree, .. } = analysis;
    let line_end = lines::line_end(text);
    let last = tree.statements.last().map(|statement| &statement.kind);
    let follows_its_kind = [
        matches!(last, Some(StatementKind::Chain(_))),
        matches!(last, Some(StatementKind::Class(_))) && chains.is_empty(),
    ];
    let mut added = String::new();
    for (lines, follows_its_kind) in [chains, classes].into_iter().zip(follows_its_kind) {
        if !lines.is_empty() && !follows_its_kind {
            added.push_str(line_end);
        }
        added.extend(lines.iter().flat_map(|line| [line, line_end]));
    }
    let missing_end = if text.ends_with(['\n', '\r']) { "" } else { line_end };
    (!added.is_empty()).then(|| Edit::insert(text.len() as u32, format!("{missing_end}{added}")))
}
