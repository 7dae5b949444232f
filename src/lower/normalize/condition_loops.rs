//! Finds loops of conditionals alone, which would take no time and so cannot be built.

use std::collections::{BTreeSet, VecDeque};

use compact_str::format_compact;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Code, Diagnostic, Edit, Fix};
use crate::graph::flow::loops;
use crate::graph::{Graph, Target, VertexId};
use crate::lower::{Context, Expansion, FlowGraph};
use crate::syntax::lines;

/// An arc, as its conditional and the index of its arm.
type Arc = (VertexId, usize);

/// Reports one loop of each strongly connected component, then cuts it so that later steps need
/// not care.
pub fn break_condition_loops(cx: &mut Context<'_>, expansion: &Expansion, flow: &mut FlowGraph) {
    let mut sccs = sccs(flow);
    // A loop that was copied is reported at its original.
    sccs.sort_by_cached_key(|scc| scc.iter().copied().min());
    for scc in sccs {
        let members: FxHashSet<VertexId> = scc.iter().copied().collect();
        let first = scc.iter().copied().min().unwrap_or(scc[0]);
        let mut arcs = shortest_loop(&flow.graph, first, &members);
        if !arcs.iter().any(|&(from, _)| flow.map.tainted.contains(from)) {
            // The end of a body has no label of its own to name.
            let is_labelled = |&(from, _): &Arc| !flow.graph[from].name.starts_with('<');
            if arcs.iter().any(is_labelled) {
                arcs.retain(is_labelled);
            }
            let mut error = describe(&flow.graph, &arcs);
            if scc.iter().all(|&id| flow.map.editable(id).is_some()) && !cx.diagnostics.is_full() {
                error = error.fixes(insert_nop(cx, expansion, flow, &scc, first));
            }
            let (closing, _) = arcs[arcs.len() - 1];
            cx.report_in(&expansion.bodies, flow.map.scope(closing), error);
        }
        for id in scc {
            for target in flow.vertex_mut(id).targets_mut() {
                if target.vertex().is_some_and(|to| members.contains(&to)) {
                    *target = Target::Unknown;
                }
            }
        }
    }
}

/// Leads every arc of the component that returns to `first` through one new vertex. That stands
/// below a conditional, where nothing falls into it.
fn insert_nop(
    cx: &Context<'_>,
    expansion: &Expansion,
    flow: &FlowGraph,
    scc: &[VertexId],
    first: VertexId,
) -> Option<Fix> {
    let (back, statement) =
        (&flow.graph[first].name, |id| &cx.tree.statements[flow.map.statement(id)]);
    let numbered = (2..).map(|number| format_compact!("{back}_again{number}"));
    let mut names = [format_compact!("{back}_again")].into_iter().chain(numbered);
    let name = names.find(|name| expansion.vertices.get(name).is_none())?;
    let mut edits = Vec::new();
    for &id in scc {
        for (arm, written) in flow.graph[id].arms().iter().zip(statement(id).kind.arms()) {
            if arm.target == Target::Vertex(first) {
                edits.push(Edit::replace(written.target.span, name.as_str()));
            }
        }
    }
    let end = lines::end_of_line(cx.text, statement(*scc.iter().max()?).span.end);
    edits.push(Edit::insert(end, format!("\n{name}: nop -> {back}")));
    Some(Fix::suggested(format!("Insert a `nop` on the way back to `{back}`"), edits))
}

/// The sets of conditionals that can reach each other without passing an operator vertex.
fn sccs(flow: &FlowGraph) -> Vec<Vec<VertexId>> {
    let (graph, conditionals) = (&flow.graph, &flow.conditionals);
    let is_conditional = flow.conditional_marks();
    let next = |from: VertexId| {
        let targets = graph[from].arms().iter().filter_map(|arm| arm.target.vertex());
        targets.filter(|to| is_conditional[to.index()])
    };
    // Every loop has a back edge, so only what those edges lead to is searched.
    let upward = conditionals.iter().flat_map(|&from| next(from).filter(move |&to| to <= from));
    let (mut open, mut behind) = (Vec::from_iter(upward), BTreeSet::new());
    while let Some(id) = open.pop() {
        if behind.insert(id) {
            open.extend(next(id));
        }
    }
    loops(&Vec::from_iter(behind), next)
}

fn shortest_loop(graph: &Graph, first: VertexId, scc: &FxHashSet<VertexId>) -> Vec<Arc> {
    let mut reached_by = FxHashMap::<VertexId, Arc>::default();
    let mut queue = VecDeque::from([first]);
    while let Some(from) = queue.pop_front() {
        for (index, arm) in graph[from].arms().iter().enumerate() {
            if let Some(to) = arm.target.vertex().filter(|to| scc.contains(to))
                && !reached_by.contains_key(&to)
            {
                reached_by.insert(to, (from, index));
                queue.push_back(to);
            }
        }
    }
    let earlier = |&(from, _): &Arc| reached_by.get(&from).copied().filter(|_| from != first);
    let mut arcs: Vec<Arc> =
        std::iter::successors(reached_by.get(&first).copied(), earlier).collect();
    arcs.reverse();
    arcs
}

fn describe(graph: &Graph, arcs: &[Arc]) -> Diagnostic {
    let shown = &arcs[..(arcs.len() - 1).min(Diagnostic::MOST_RELATED)];
    let (last, closing) = arcs[arcs.len() - 1];
    let mut names: Vec<&str> = shown.iter().map(|&(from, _)| graph[from].name.as_str()).collect();
    if shown.len() + 1 < arcs.len() {
        names.push("…");
    }
    names.extend([graph[last].name.as_str(), graph[arcs[0].0].name.as_str()]);
    let message = format!("the loop {} has no operator vertex", names.join(" -> "));
    Diagnostic::new(Code::ConditionLoop, graph[last].arms()[closing].span, message)
        .label("this arc closes the loop")
        .help("conditionals take no time, so a loop needs a vertex that does: insert a `nop`")
        .related_all(
            shown.iter().map(|&(from, arm)| graph[from].arms()[arm].span),
            "part of the loop",
        )
}
