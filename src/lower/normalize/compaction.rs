//! Dead-vertex elimination. It removes the forwarders that do nothing, the conditionals that copies
//! have replaced and the bodies that nothing runs, and renumbers the rest.

use rustc_hash::FxHashSet;

use super::forwarders::Forwarders;
use crate::graph::{Graph, Target, VertexId};
use crate::lower::name_index::NameIndex;
use crate::lower::source_map::{Provenance, ScopeId, ScopeKind, SourceMap, Symbol, retain_marked};
use crate::lower::{Bodies, Expansion, FlowGraph};

/// Renumbers the labels in `expansion` and the references in `index` too. The scopes move to the map.
pub(in crate::lower) fn compact(
    mut flow: FlowGraph,
    passed_by_reset: &FxHashSet<VertexId>,
    expansion: &mut Expansion,
    index: &mut NameIndex,
) -> (Graph, SourceMap) {
    if flow.controls.is_empty() {
        return (flow.graph, flow.map);
    }
    let bodies = &mut expansion.bodies;
    // A loop or routine may now begin with a copy of its first conditionals.
    for (scope, body) in bodies.scopes.iter_mut().zip(&bodies.instances) {
        if let Some(&entry) = body.entries.first() {
            scope.entry = flow.graph[entry].arms()[0].target;
        }
    }
    let kept = bypass_forwarders(&mut flow, bodies, passed_by_reset);
    let FlowGraph { mut graph, mut map, first_copies, .. } = flow;
    let mut ids = new_indices(&kept, VertexId::new);
    // The first copy of a conditional that goes takes over its name, and what points at it.
    for id in (0..kept.len()).rev().filter(|&at| !kept[at]).map(VertexId::new) {
        let Some(&copy) = first_copies.get(&id) else { continue };
        ids[id.index()] = ids[copy.index()];
        if kept[copy.index()] {
            graph.vertices[copy.index()].name = graph[id].name.clone();
        }
    }
    let renumber = |id: VertexId| ids[id.index()];
    let retarget = |target| match target {
        Target::Vertex(id) => renumber(id).map_or(Target::Unknown, Target::Vertex),
        _ => target,
    };
    retarget_outside_vertices(&mut graph, bodies, retarget);
    graph.start = graph.start.and_then(renumber);
    expansion.vertices.filter_map(|id| renumber(id).filter(|_| kept[id.index()]));
    for reference in &mut index.references {
        if let Symbol::Vertex(id) = reference.symbol {
            reference.symbol = renumber(id).map_or(reference.symbol, Symbol::Vertex);
        }
    }
    let mut marks = kept.iter();
    graph.vertices.retain_mut(|vertex| {
        vertex.targets_mut().for_each(|target| *target = retarget(*target));
        marks.next() == Some(&true)
    });
    map.retain_vertices(&kept);
    remove_check_only_scopes(&mut map, bodies);
    map.scopes = std::mem::take(&mut bodies.scopes);
    (graph, map)
}

fn retarget_outside_vertices(
    graph: &mut Graph,
    bodies: &mut Bodies,
    change: impl Fn(Target) -> Target,
) {
    let change = |target: &mut Target| *target = change(*target);
    graph.whenever.iter_mut().for_each(|arm| change(&mut arm.target));
    for scope in &mut bodies.scopes {
        change(&mut scope.entry);
        if let ScopeKind::Routine { calls, .. } = &mut scope.kind {
            calls.iter_mut().for_each(|call| change(&mut call.next));
        }
    }
}

/// Leads all arcs past the forwarders that do nothing, and marks the vertices that are still
/// needed. What the user wrote stays even if nothing leads there, unless it lives on in a copy.
fn bypass_forwarders(
    flow: &mut FlowGraph,
    bodies: &mut Bodies,
    passed_by_reset: &FxHashSet<VertexId>,
) -> Vec<bool> {
    let idle = Forwarders::new(flow, |arm| arm.effects.is_empty());
    let FlowGraph { graph, map, first_copies, .. } = flow;
    let is_written =
        |id| map.provenance(id) != Provenance::Added && !bodies.is_check_only(map.scope(id));
    let mut kept: Vec<bool> = graph.vertex_ids().map(is_written).collect();
    first_copies.keys().for_each(|original| kept[original.index()] = false);
    let mut open = Vec::from_iter(graph.start);
    // A call that loads a return register stays like a written vertex, unless reset has made it.
    for (scope, body) in bodies.scopes.iter().zip(&bodies.instances) {
        if let ScopeKind::Routine { register: Some(_), .. } = scope.kind {
            let stays = |id: &&_| !first_copies.contains_key(id) && !passed_by_reset.contains(id);
            open.extend(body.entries.iter().filter(stays));
        }
    }
    for (vertex, &is_kept) in graph.vertices.iter_mut().zip(&kept) {
        for target in vertex.targets_mut() {
            // A forwarder is never a written vertex, so a kept target needs no look-up.
            if target.vertex().is_some_and(|to| !kept[to.index()]) {
                *target = idle.skip(*target).0;
                open.extend(target.vertex().filter(|_| is_kept));
            }
        }
    }
    retarget_outside_vertices(graph, bodies, |target| idle.skip(target).0);
    open.extend(graph.whenever.iter().filter_map(|arm| arm.target.vertex()));
    while let Some(id) = open.pop() {
        if !kept[id.index()] {
            kept[id.index()] = true;
            open.extend(graph[id].targets().filter_map(Target::vertex));
        }
    }
    kept
}

fn remove_check_only_scopes(map: &mut SourceMap, bodies: &mut Bodies) {
    let kept: Vec<bool> = bodies.instances.iter().map(|body| !body.is_check_only).collect();
    let ids = new_indices(&kept, ScopeId::new);
    let renumber = |scope: &mut Option<ScopeId>| *scope = scope.and_then(|id| ids[id.index()]);
    map.sources.iter_mut().for_each(|source| renumber(&mut source.scope));
    for scope in &mut bodies.scopes {
        renumber(&mut scope.parent);
        if let ScopeKind::Routine { calls, .. } = &mut scope.kind {
            calls.iter_mut().for_each(|call| renumber(&mut call.scope));
        }
    }
    retain_marked(&mut bodies.scopes, &kept);
    retain_marked(&mut bodies.instances, &kept);
}

/// The new index of each item that is kept.
fn new_indices<Id>(kept: &[bool], id: fn(usize) -> Id) -> Vec<Option<Id>> {
    let mut numbers = (0..).map(id);
    kept.iter().map(|&is_kept| if is_kept { numbers.next() } else { None }).collect()
}
