//! `useless-condition`: a conditional whose arms all lead to the same vertex.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use crate::diagnostic::{Code, Edit, Fix, Span};
use crate::edit::{ChainEditor, remove_statements};
use crate::graph::{Origin, Target, VertexId};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::syntax::tree::{Body, JumpKind, StatementKind};

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let Context { graph, flow, .. } = context;
    let start_line = LazyCell::new(|| {
        context.analysis.tree.declarations().find_map(|statement| match statement.kind {
            StatementKind::Start(name) => Some(name),
            _ => None,
        })
    });
    let mut reported = FxHashSet::default();
    for &id in flow.conditionals.iter().filter(|&&id| flow.is_reachable(id)) {
        let Some(target) = sole_target(context, id).filter(|_| reported.insert(graph[id].span))
        else {
            continue;
        };
        findings.report(Code::UselessCondition, graph[id].span, |start| {
            let (name, next) = (&graph[id].name, context.target_name(id, 0));
            let targets = context.written_arms(id).iter().map(|arm| arm.target.span);
            let warning = start(format!("`{name}` leads to `{next}` whatever the input"))
                .label("its test decides nothing")
                .help("lead one arm elsewhere, or do without the test")
                .related_all(targets, "the same target");
            warning.fixes(context.analysis.source_map.editable(id).and_then(|_| {
                if matches!(graph[target].origin, Origin::End | Origin::Wait) {
                    make_empty(context, id, &next)
                } else {
                    bypass(context, id, target, *start_line)
                }
            }))
        });
    }
}

/// Where all arms of a written conditional lead, whatever its arguments and counts. An arm that
/// sets an output is a use, and so is the promise of one to `never`.
pub fn sole_target(context: &Context<'_>, conditional: VertexId) -> Option<VertexId> {
    let targets = context.flow.successors.of(conditional);
    let first = *targets.first()?;
    if targets.iter().any(|&target| target != first) {
        return None;
    }
    let arms = context.written_arms(conditional);
    let is_alike = |index: usize| {
        let (kind, name) = (arms[index].target.kind, context.target_name(conditional, index));
        let is_same = kind == arms[0].target.kind
            && (kind != JumpKind::Vertex || name == context.target_name(conditional, 0));
        is_same && arms[index].actions.is_empty()
    };
    (targets.len() == arms.len() && (0..arms.len()).all(is_alike)).then_some(first)
}

fn is_first(context: &Context<'_>, id: VertexId) -> bool {
    context.graph.start.is_some_and(|start| {
        context.graph[start].is_added() && context.flow.successors.of(start) == [id]
    })
}

/// A test that ends or waits stands for an empty vertex, whose cycle a `nop` keeps.
fn make_empty(context: &Context<'_>, id: VertexId, next: &str) -> Option<Fix> {
    let statement = context.statement(id).span;
    let body = Span { start: context.graph[id].span.end, end: statement.end };
    let edits = vec![Edit::replace(body, format!(": nop -> {next}"))];
    (!context.declares_chains()).then(|| Fix::suggested("Replace the test with `nop`", edits))
}

fn bypass(
    context: &Context<'_>,
    id: VertexId,
    target: VertexId,
    start_line: Option<Span>,
) -> Option<Fix> {
    let Context { graph, flow, .. } = context;
    let next = &graph[target].name;
    // The cycle of `<start>` would go, and `target` would have to head its chain.
    let starts_sooner = is_first(context, id) && !graph[target].is_conditional();
    let follows_until =
        flow.predecessors.of(id).iter().any(|&from| graph[from].origin == Origin::Until);
    if !context.is_flat()
        || follows_until
        || context.names_the_next(id)
        || (starts_sooner && context.declares_chains())
    {
        return None;
    }
    let mut edits = remove_statements(context.analysis, [context.statement(id)]);
    let is_below = target.index() == id.index() + 1;
    for run in flow.predecessors.of(id).chunk_by(|a, b| a == b) {
        let arms = context.written_arms(run[0]);
        context.editor.spend(1 + arms.len())?;
        for (arm, written) in graph[run[0]].arms().iter().zip(arms) {
            if arm.target == Target::Vertex(id) {
                edits.push(Edit::replace(written.target.span, next.as_str()));
            }
        }
        match context.body(run[0]) {
            Some(Body::Operator { next: Some(arrow), .. }) => {
                edits.push(Edit::replace(arrow.span, next.as_str()));
            }
            Some(Body::Operator { next: None, .. }) if !is_below => {
                edits.push(Edit::insert(context.statement(run[0]).span.end, format!(" -> {next}")));
            }
            _ => {}
        }
    }
    match start_line {
        _ if !is_first(context, id) => {}
        Some(name) => edits.push(Edit::replace(name, next.as_str())),
        None if is_below => {}
        None => {
            let line_end = context.editor.line_end;
            edits.first_mut()?.text = format!("start -> {next}{line_end}");
        }
    }
    edits.extend(ChainEditor::new(&context.editor).finish()?);
    let title = format!("Remove `{}` and go straight to `{next}`", graph[id].name);
    Some(Fix::suggested(title, edits))
}
