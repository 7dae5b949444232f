//! `no-way-out`: a loop that never reaches `end`, in an algorithm that has one.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Code, Diagnostic};
use crate::graph::VertexId;
use crate::graph::flow::loops;
use crate::lint::context::Context;
use crate::lint::findings::Findings;

/// Blames only the loops that nothing leaves, not the vertices that lead into them. A `whenever`
/// leaves every loop that does not hold its target.
pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let Context { graph, flow, .. } = context;
    let Some(&exit) = flow.exits.first() else { return };
    let interrupts: Vec<VertexId> =
        graph.whenever.iter().filter_map(|arm| arm.target.vertex()).collect();
    let mut reported = FxHashSet::default();
    let trapped: Vec<VertexId> =
        graph.vertex_ids().filter(|&id| flow.is_reachable(id) && !flow.can_end(id)).collect();
    for mut members in loops(&trapped, |id| flow.successors.of(id).iter().copied()) {
        members.sort_unstable();
        let targets = members.iter().flat_map(|&id| flow.successors.of(id));
        let is_trap = targets.chain(&interrupts).all(|to| members.binary_search(to).is_ok());
        members.retain(|&id| !graph[id].is_added());
        if is_trap && members.first().is_some_and(|&first| reported.insert(graph[first].span)) {
            findings.report(Code::NoWayOut, graph[members[0]].span, |start| {
                describe(context, &members, exit, start)
            });
        }
    }
}

fn describe(
    context: &Context<'_>,
    members: &[VertexId],
    exit: VertexId,
    start: &dyn Fn(String) -> Diagnostic,
) -> Diagnostic {
    let graph = context.graph;
    start(format!("the loop at `{}` can never reach `end`", graph[members[0]].name))
        .label("once here, the unit runs until it is reset")
        .related(graph[exit].span, "the algorithm is meant to end here")
        .help("add a conditional that leaves the loop")
        .related_all(members[1..].iter().map(|&id| graph[id].span), "part of the loop")
}
