//! Links operator vertices into the fewest chains: a minimum path cover, in linear time.
//!
//! An operator vertex has one successor, so the choices of different vertices never compete: each
//! vertex that has a predecessor takes one, and every link saves a chain. Only cycles need care.

use crate::graph::{Graph, VertexId};

/// Chains over the operator vertices that are `free`, in no set order.
pub fn fewest_chains(graph: &Graph, free: &[bool]) -> Vec<Vec<VertexId>> {
    let arcs: Vec<(VertexId, VertexId)> = (graph.operators())
        .filter_map(|(from, operator)| Some((from, operator.next.vertex()?)))
        .filter(|&(from, to)| free[from.index()] && free[to.index()] && from != to)
        .filter(|&(_, to)| Some(to) != graph.start)
        .collect();
    let mut previous = vec![None; free.len()];
    for &arc in &arcs {
        if previous[arc.1.index()].is_none() || falls_through(arc) {
            previous[arc.1.index()] = Some(arc.0);
        }
    }
    open_rings(&arcs, &mut previous);
    let heads = graph.vertex_ids().filter(|id| free[id.index()] && previous[id.index()].is_none());
    linked_from(heads, &previous)
}

fn falls_through((from, to): (VertexId, VertexId)) -> bool {
    from.index() + 1 == to.index()
}

/// The chain that begins at each head. `previous` gives the vertex before each one in its chain.
pub fn linked_from(
    heads: impl IntoIterator<Item = VertexId>,
    previous: &[Option<VertexId>],
) -> Vec<Vec<VertexId>> {
    let mut following = vec![None; previous.len()];
    for (index, before) in previous.iter().enumerate() {
        if let Some(before) = before {
            following[before.index()] = Some(VertexId::new(index));
        }
    }
    let chain =
        |head: VertexId| std::iter::successors(Some(head), |id| following[id.index()]).collect();
    heads.into_iter().map(chain).collect()
}

/// Cuts each ring of links where an outside arc enters it, or else before its first vertex.
fn open_rings(arcs: &[(VertexId, VertexId)], previous: &mut [Option<VertexId>]) {
    // Walking back marks each vertex with the walk's origin; a walk that returns there is a ring.
    let mut origin_of = vec![None; previous.len()];
    let mut is_ring = vec![false; previous.len()];
    for origin in (0..previous.len()).map(VertexId::new) {
        let mut at = Some(origin);
        while let Some(id) = at.filter(|id| origin_of[id.index()].is_none()) {
            origin_of[id.index()] = Some(origin);
            at = previous[id.index()];
            is_ring[origin.index()] = at == Some(origin);
        }
    }
    let mut entries = vec![None; previous.len()];
    for &(from, to) in arcs {
        if let Some(ring) = origin_of[to.index()].filter(|origin| is_ring[origin.index()])
            && previous[to.index()] != Some(from)
            && entries[ring.index()].is_none()
        {
            entries[ring.index()] = Some((from, to));
        }
    }
    for ring in (0..previous.len()).filter(|&ring| is_ring[ring]) {
        match entries[ring] {
            Some((from, to)) => previous[to.index()] = Some(from),
            None => previous[ring] = None,
        }
    }
}
