//! Rewrites the graph into one that a Moore machine can run, in which every way
//! from one operator vertex to the next is finite and reads the registers before it updates them.

mod added_vertices;
mod compaction;
mod condition_loops;
mod forwarders;
mod jump_threading;

use added_vertices::Waits;
pub(super) use compaction::compact;
use rustc_hash::FxHashSet;

use super::{Context, Expansion, FlowGraph};
use crate::graph::VertexId;

/// Also gives the conditionals between the first label and the first vertex, which reset passes.
pub(super) fn normalize(
    cx: &mut Context<'_>,
    expansion: &Expansion,
    mut flow: FlowGraph,
) -> (FlowGraph, FxHashSet<VertexId>) {
    let mut waits = Waits::default();
    if !flow.controls.is_empty() {
        // A wait ends a path that takes no time, so it must stand before those paths are sought.
        waits.add_all(&mut flow);
        jump_threading::thread_jumps(cx, expansion, &mut flow);
    }
    let passed_by_reset = added_vertices::add_vertices(&mut flow, &expansion.bodies, waits);
    condition_loops::break_condition_loops(cx, expansion, &mut flow);
    (flow, passed_by_reset)
}
