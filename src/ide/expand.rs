//! Rewrites a `branch` as a row of `if` vertices that behaves the same.

use rustc_hash::FxHashSet;

use super::SourceFile;
use crate::analysis::Analysis;
use crate::diagnostic::limits::NAME_LENGTH;
use crate::diagnostic::{Edit, Span};
use crate::graph::{Origin, VertexId};
use crate::syntax::tree::{Arm, Body, StatementKind};
use crate::syntax::{Comment, lines, normalized};

/// `guard -> target` as written, or `else -> target` with an empty guard.
#[derive(Clone, Default)]
struct ArmText<'a> {
    guard: String,
    target: &'a str,
    comments: Vec<&'a str>,
}

/// One `if` vertex. A missing target is the next `if`.
struct IfVertex<'a> {
    case: ArmText<'a>,
    then: Option<&'a str>,
    otherwise: Option<&'a str>,
}

/// `None` unless `id` is a branch with something to test. The source must have no errors, since
/// the rewrite relies on arms that neither overlap nor leave gaps.
pub fn expand_branch(source: &SourceFile, id: VertexId) -> Option<Vec<Edit>> {
    let Analysis { text, graph, .. } = &source.analysis;
    let statement = source.statement_of(id);
    let StatementKind::Vertex(vertex) = &statement.kind else { return None };
    let Body::Branch(arms) = &vertex.body else { return None };
    let tests = tests(cases(source, statement.span, arms), &graph[id].name)?;
    let mut labels = vec![vertex.label.of(text).to_owned()];
    labels.extend(fresh_names(source, id).take(tests.len() - 1));
    if labels.iter().any(|label| label.len() > NAME_LENGTH.max) {
        return None;
    }
    let mut written: Vec<String> = Vec::new();
    for (index, test) in tests.iter().enumerate() {
        let next = labels.get(index + 1).map(String::as_str);
        let (then, otherwise) = (test.then.or(next)?, test.otherwise.or(next)?);
        written.extend(test.case.comments.iter().map(|&comment| comment.into()));
        let (label, guard) = (&labels[index], &test.case.guard);
        written.push(format!("{label}: if {guard} then {then} else {otherwise}"));
    }
    let mut edits = vec![Edit::replace(statement.span, written.join(lines::line_end(text)))];
    if let [_, .., last] = labels.as_slice() {
        edits.extend(respell_nameless(source, id, last));
    }
    Some(edits)
}

/// Each arm takes the comments above it and on its own line; the last takes the rest too.
fn cases<'a>(source: &'a SourceFile, statement: Span, arms: &[Arm]) -> Vec<ArmText<'a>> {
    let Analysis { text, tree, .. } = &source.analysis;
    let mut comments = tree.comments_in(statement).iter().peekable();
    let mut cases = Vec::new();
    for (index, arm) in arms.iter().enumerate() {
        let tokens = source.analysis.tree.tokens_in(arm.span);
        let tokens = if arm.guard.is_some() { &tokens[..tokens.len() - 2] } else { &[] };
        let (mut guard, mut end) = (String::new(), arm.span.start);
        for token in tokens {
            guard.extend([if token.span.start > end { " " } else { "" }, token.span.of(text)]);
            end = token.span.end;
        }
        let is_its = |comment: &&Comment| {
            let next = arms.get(index + 1).map(|next| next.span.start);
            let gap = Span { start: arm.span.end, end: comment.span.start };
            next.is_none_or(|next| gap.end < next && !gap.of(text).contains(['\n', '\r']))
        };
        let comments = std::iter::from_fn(|| comments.next_if(is_its));
        let comments = comments.map(|comment| comment.span.of(text)).collect();
        cases.push(ArmText { guard, target: arm.target.span.of(text), comments });
    }
    cases
}

/// Only the first `if` may lead back to the branch's own name: from a later one, the arc would
/// close a loop of conditionals instead of waiting a cycle.
fn tests<'a>(cases: Vec<ArmText<'a>>, own_name: &str) -> Option<Vec<IfVertex<'a>>> {
    let waits = |case: &ArmText<'_>| normalized(case.target) == own_name;
    let else_waits = cases.iter().any(|case| case.guard.is_empty() && waits(case));
    let (waiting, mut onward): (Vec<_>, Vec<_>) = cases.into_iter().partition(waits);
    onward.sort_by_key(|case| case.guard.is_empty());
    let any_of = |cases: &[ArmText<'_>]| {
        cases.iter().map(|case| case.guard.as_str()).collect::<Vec<_>>().join(" | ")
    };
    let mut tests = Vec::new();
    if let Some(own) = waiting.first().map(|case| case.target) {
        let comments = waiting.iter().flat_map(|case| case.comments.clone()).collect();
        let guard = any_of(if else_waits { &onward } else { &waiting });
        let (then, otherwise) = if else_waits { (None, Some(own)) } else { (Some(own), None) };
        tests.push(IfVertex { case: ArmText { guard, target: own, comments }, then, otherwise });
    }
    // The arms cover every input, so the last needs no test.
    let rest = onward.pop()?;
    let test = |case: ArmText<'a>| IfVertex { then: Some(case.target), otherwise: None, case };
    tests.extend(onward.into_iter().map(test));
    let last = tests.last_mut()?;
    last.then = last.then.or(Some(rest.target));
    last.otherwise = last.otherwise.or(Some(rest.target));
    last.case.comments.extend(rest.comments);
    Some(tests)
}

/// `decode_2`, `decode_3`, …, stepping over the names that are taken.
fn fresh_names(source: &SourceFile, id: VertexId) -> impl Iterator<Item = String> {
    let graph = &source.analysis.graph;
    let stem = graph[id].name.replace('+', "_");
    let names = graph.vertices.iter().map(|vertex| vertex.name.as_str());
    let taken: FxHashSet<&str> = names.filter(|name| name.starts_with(&stem)).collect();
    (2..).map(move |number| format!("{stem}_{number}")).filter(move |name| !taken.contains(&**name))
}

/// Nameless vertices are numbered from the label above them, as in `decode+1`. That label is now
/// the last new vertex, so the `chain` lines that name them must change.
fn respell_nameless(source: &SourceFile, id: VertexId, base: &str) -> Vec<Edit> {
    let Analysis { graph, declarations, .. } = &source.analysis;
    let below = graph.vertices[id.index() + 1..].iter();
    let nameless = below.take_while(|vertex| vertex.origin == Origin::Nameless).count();
    let members = declarations.chains.iter().flat_map(|chain| &chain.members);
    let mut edits = Vec::new();
    for &(member, span) in members {
        let distance = member.index().saturating_sub(id.index());
        if (1..=nameless).contains(&distance) {
            edits.push(Edit::replace(span, format!("{base}+{distance}")));
        }
    }
    edits
}
