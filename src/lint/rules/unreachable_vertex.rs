//! `unreachable-vertex`: vertices that no path from the first vertex reaches.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::analysis::Analysis;
use crate::diagnostic::{Code, Diagnostic, Fix, Span, counted};
use crate::edit::{ChainEditor, remove_statements};
use crate::graph::{Origin, VertexId};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::lower::ScopeKind;
use crate::syntax::tree::{Body, StatementKind};

/// One lost arc cuts off all that lies behind it, so each connected component is one finding.
pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let mut seen = vec![false; context.graph.vertices.len()];
    let (reached, mut reported) =
        (LazyCell::new(|| reached_statements(context)), FxHashSet::default());
    for first in context.graph.vertex_ids().filter(|&id| !context.flow.is_reachable(id)) {
        if seen[first.index()] {
            continue;
        }
        let component = component(context, first, &mut seen);
        let lost = |&id: &VertexId| Some((id, unreached_statement(context, id, &reached)?));
        let (written, statements): (Vec<_>, Vec<_>) = component.iter().filter_map(lost).unzip();
        let entry = written.iter().position(|&id| has_no_entry(context, id)).unwrap_or(0);
        let Some(&(name, span)) = statements.get(entry).filter(|(_, span)| reported.insert(*span))
        else {
            continue;
        };
        findings.report(Code::UnreachableVertex, span, |start| {
            let others = written.iter().zip(&statements).filter(|(_, other)| other.1 != span);
            let others: Vec<_> = others.map(|(&id, _)| id).collect();
            let label = if has_no_entry(context, written[entry]) {
                "no arc leads here"
            } else {
                "only unreachable vertices lead here"
            };
            describe(context, name, &written, &others, start)
                .label(label)
                .fixes(removal(context, &component, &written))
        });
    }
}

/// By statement: whether some copy of it, or of a vertex in its body, is reachable.
fn reached_statements(context: &Context<'_>) -> Vec<bool> {
    let Analysis { tree, graph, source_map: map, .. } = context.analysis;
    let (mut reached, mut entered) =
        (vec![false; tree.statements.len()], vec![false; map.scopes.len()]);
    for id in graph.vertex_ids().filter(|&id| context.flow.is_reachable(id)) {
        // `<end>` has the statement of just one of the conditionals that need it.
        reached[map.statement(id)] |= graph[id].origin != Origin::End;
        let scopes = std::iter::successors(map.scope(id), |&scope| map[scope].parent);
        for scope in scopes {
            if entered[scope.index()] {
                break;
            }
            entered[scope.index()] = true;
            reached[map[scope].statement as usize] = true;
        }
    }
    reached
}

/// The name and label of the outermost statement around a vertex of which no copy is reached. Of
/// the added vertices only the call of a routine counts.
fn unreached_statement<'a>(
    context: &Context<'a>,
    id: VertexId,
    reached: &[bool],
) -> Option<(&'a str, Span)> {
    let (vertex, map) = (&context.graph[id], &context.analysis.source_map);
    let is_call = matches!(&context.statement(id).kind,
        StatementKind::Vertex(written) if matches!(written.body, Body::Call { .. }) && !vertex.name.starts_with('<'));
    if vertex.is_added() && !is_call {
        return None;
    }
    let lost =
        map.enclosing(map.scope(id)).filter(|scope| !reached[scope.statement as usize]).last();
    match lost.map(|scope| (scope, &scope.kind)) {
        Some((_, ScopeKind::Routine { calls, .. })) => {
            calls.first().map(|call| (call.name.as_str(), call.span))
        }
        Some((scope, _)) => Some((&scope.name, scope.span)),
        None => (!reached[map.statement(id)]).then_some((&vertex.name, vertex.span)),
    }
}

/// The unreachable vertices that arcs join to `first`, in source order.
fn component(context: &Context<'_>, first: VertexId, seen: &mut [bool]) -> Vec<VertexId> {
    let flow = &context.flow;
    let (mut component, mut visited) = (vec![first], 0);
    seen[first.index()] = true;
    while let Some(&at) = component.get(visited) {
        visited += 1;
        for &next in flow.successors.of(at).iter().chain(flow.predecessors.of(at)) {
            if !flow.is_reachable(next) && !seen[next.index()] {
                seen[next.index()] = true;
                component.push(next);
            }
        }
    }
    component.sort_unstable();
    component
}

/// The ways back of waits, `until` and loops are no entries.
fn has_no_entry(context: &Context<'_>, vertex: VertexId) -> bool {
    let (graph, map) = (context.graph, &context.analysis.source_map);
    let leads_back = |&from: &VertexId| match graph[from].origin {
        Origin::Wait => true,
        Origin::Until => graph[from].span == graph[vertex].span,
        Origin::Control => {
            from > vertex
                && map.scope(from).is_some_and(|it| matches!(map[it].kind, ScopeKind::Loop { .. }))
        }
        _ => false,
    };
    context.flow.predecessors.of(vertex).iter().all(leads_back)
}

/// `others` are those of `written` that lie outside what `name` stands for.
fn describe(
    context: &Context<'_>,
    name: &str,
    written: &[VertexId],
    others: &[VertexId],
    start: &dyn Fn(String) -> Diagnostic,
) -> Diagnostic {
    let graph = context.graph;
    let (message, them) = match others {
        [] => (format!("`{name}` is"), "it"),
        [other] => (format!("`{name}` and `{}` are", graph[*other].name), "them"),
        _ => (format!("`{name}` and {} more vertices are", others.len()), "them"),
    };
    let cells = written.iter().filter(|&&id| !graph[id].is_conditional()).count();
    let gain = match cells {
        0 => String::new(),
        _ => format!(" to free {}", counted(cells, "memory cell")),
    };
    start(format!("{message} never reached"))
        .help(format!("add an arc to `{name}`, or remove {them}{gain}"))
        .related_all(others.iter().map(|&id| graph[id].span), "not reached either")
}

/// Never safe: an unreachable vertex is often a draft that is not wired in yet.
fn removal(context: &Context<'_>, component: &[VertexId], written: &[VertexId]) -> Option<Fix> {
    let Context { graph, partition, .. } = context;
    let is_removed = |id: &VertexId| component.binary_search(id).is_ok();
    let renames =
        |&id: &VertexId| context.names_the_next(id) && !is_removed(&VertexId::new(id.index() + 1));
    if !context.is_flat() || written.iter().any(renames) {
        return None;
    }
    let mut editor = ChainEditor::new(&context.editor);
    let chains: BTreeSet<_> =
        component.iter().filter_map(|&id| Some(partition.place(id)?.chain)).collect();
    for id in chains {
        let chain = &partition[id];
        if chain.declaration.is_some()
            || context.editor.named_by_default().binary_search(&id).is_ok()
        {
            editor.keep(id, chain.vertices.iter().copied().filter(|id| !is_removed(id)).collect());
        }
    }
    let mut edits =
        remove_statements(context.analysis, written.iter().map(|&id| context.statement(id)));
    edits.extend(editor.finish()?);
    let title = match written {
        [only] => format!("Remove `{}`", graph[*only].name),
        _ => format!("Remove the {} unreachable vertices", written.len()),
    };
    Some(Fix::suggested(title, edits))
}
