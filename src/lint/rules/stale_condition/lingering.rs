//! Finds the vertices in which an output is asserted although they do not raise it.
//!
//! It may be asserted by default, be `held` from an earlier vertex, or be `registered` and show late.
//! The last two are found by a forward search from each place that asserts it, which ends wherever
//! the output is set again.

use crate::graph::{Graph, Level, Outputs, SignalId, Target, VertexId};
use crate::logic::{Budget, Exhausted};

/// Why an output is asserted in a cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    Raised,
    Default,
    Held,
    /// It was asserted in the cycle before, and is registered.
    Delayed,
}

/// Whether outputs set a bit to 1, or may by following a condition.
fn raises(graph: &Graph, outputs: &Outputs, microop: SignalId) -> bool {
    let mut levels = graph[microop].bits.clone().map(|bit| outputs.level(bit));
    levels.any(|level| matches!(level, Some(Level::One | Level::Follows(_))))
}

fn sets(graph: &Graph, outputs: &Outputs, microop: SignalId) -> bool {
    graph[microop].bits.clone().all(|bit| outputs.level(bit).is_some())
}

/// The operator vertices that leave a microoperation alone, and may have it asserted when they end.
pub fn lingering(
    graph: &Graph,
    microop: SignalId,
    budget: &mut Budget,
) -> Result<Vec<(VertexId, Reason)>, Exhausted> {
    let (signal, port) = (&graph[microop], graph[microop].port);
    if !port.held && !port.registered && port.default == 0 {
        return Ok(Vec::new());
    }
    let arms = graph.vertices.iter().map(|vertex| 1 + vertex.arms().len());
    budget.spend(arms.sum::<usize>() * signal.bits.len())?;
    let mut reasons = vec![None; graph.vertices.len()];
    let is_kept = |outputs: &Outputs| !sets(graph, outputs, microop);
    for (id, operator) in graph.operators() {
        let mut left = signal.bits.clone().filter(|&bit| operator.outputs.level(bit).is_none());
        if raises(graph, &operator.outputs, microop) {
            reasons[id.index()] = Some(Reason::Raised);
        } else if !port.held && left.any(|bit| graph.idle_level(bit)) {
            reasons[id.index()] = Some(Reason::Default);
        }
    }
    if port.held {
        let first = graph.start.filter(|_| port.default != 0).map(Target::Vertex);
        let open =
            successors_when_asserted(graph, microop, &reasons).into_iter().chain(first).collect();
        for id in reached(graph, open, is_kept, true) {
            reasons[id.index()].get_or_insert(Reason::Held);
        }
    }
    if port.registered {
        let open = successors_when_asserted(graph, microop, &reasons);
        for id in reached(graph, open, is_kept, false) {
            if graph[id].operator().is_some_and(|operator| operator.cycles == 1) {
                reasons[id.index()].get_or_insert(Reason::Delayed);
            }
        }
    }
    let found = graph.vertex_ids().zip(reasons).filter_map(|(id, reason)| Some((id, reason?)));
    Ok(found.filter(|&(_, reason)| reason != Reason::Raised).collect())
}

/// Where control goes after a cycle in which a vertex or an arm asserts the microoperation.
fn successors_when_asserted(
    graph: &Graph,
    microop: SignalId,
    reasons: &[Option<Reason>],
) -> Vec<Target> {
    let asserting = graph.operators().filter(|(id, _)| reasons[id.index()].is_some());
    let mut targets: Vec<Target> = asserting.map(|(_, operator)| operator.next).collect();
    let interrupts =
        graph.whenever.iter().filter(|arm| !sets(graph, &arm.effects.outputs, microop));
    if !targets.is_empty() {
        targets.extend(interrupts.map(|arm| arm.target));
    }
    let arms = graph.vertices.iter().flat_map(|vertex| vertex.arms()).chain(&graph.whenever);
    let raising = arms.filter(|arm| raises(graph, &arm.effects.outputs, microop));
    targets.extend(raising.map(|arm| arm.target));
    targets
}

/// The operator vertices that `open` leads to through arms whose outputs are `passable`. With
/// `goes_on`, the search goes through operator vertices too, and gives only the passable ones.
fn reached(
    graph: &Graph,
    mut open: Vec<Target>,
    passable: impl Fn(&Outputs) -> bool,
    goes_on: bool,
) -> Vec<VertexId> {
    let (mut seen, mut found) = (vec![false; graph.vertices.len()], Vec::new());
    while let Some(target) = open.pop() {
        let Some(id) = target.vertex().filter(|id| !seen[id.index()]) else { continue };
        seen[id.index()] = true;
        let arms = graph[id].arms().iter().filter(|arm| passable(&arm.effects.outputs));
        open.extend(arms.map(|arm| arm.target));
        match graph[id].operator() {
            Some(_) if !goes_on => found.push(id),
            Some(operator) if passable(&operator.outputs) => {
                found.push(id);
                open.push(operator.next);
            }
            _ => {}
        }
    }
    found
}
