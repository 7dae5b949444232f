//! The states in which a run can enter a vertex, as the nodes of a graph whose edges are transitions.
//! A node is a vertex together with all that guards can see of the registers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::planner::{Planner, TransitionTest};
use super::vectors::check_size;
use crate::diagnostic::{Diagnostic, limits};
use crate::graph::{Graph, Inputs, Probe, State, StateExplorer, VertexId};

/// There may be this many times as many edges as a bench has room for.
const SPARE: usize = 4;

pub struct ReachableStates {
    /// By node. A run begins at node 0.
    pub edges: Vec<Vec<TourEdge>>,
    pub vertices: Vec<VertexId>,
}

#[derive(Clone, Copy)]
pub struct TourEdge {
    pub test: TransitionTest,
    /// `None` for `end`.
    pub to: Option<usize>,
    pub cycles: u64,
}

/// By node: the node before it on a shortest path, and the edge that leads on from there.
pub type ShortestPaths = FxHashMap<usize, Option<(usize, TourEdge)>>;

impl ReachableStates {
    pub fn new(graph: &Graph, planner: &Planner<'_>) -> Result<Self, Box<Diagnostic>> {
        let mut explorer = StateExplorer::new(graph, tested_outputs(graph));
        explorer.number(&graph.started());
        let (mut edges, mut tried) = (Vec::new(), 0);
        let width = graph.condition_bits.len() + graph.microop_bits.len();
        while let Some((_, state @ State { vertex: Some(vertex), .. })) = explorer.next_state() {
            let mut found = Vec::new();
            for test in planner.tests_of(vertex) {
                tried += 1;
                check_size(explorer.vertices().len().max(tried / SPARE), tried / SPARE * width, 0)?;
                let Some(plan) = planner.plan(&state, test) else { continue };
                let next = graph.step(&plan.last, &Inputs::running(plan.leaving)).next;
                let Some(next) = next else { continue };
                let to = next.vertex.map(|_| explorer.number(&next));
                let cycles = (plan.last.elapsed + 1).min(limits::BENCH_TIME.max as u64);
                found.push(TourEdge { test, to, cycles });
            }
            edges.push(found);
        }
        Ok(Self { edges, vertices: explorer.vertices().flatten().collect() })
    }

    /// Dijkstra's algorithm, with cycles as lengths. It gives the nodes from the nearest on, up to
    /// the first goal or until it has looked at `effort` edges.
    pub fn search(
        &self,
        root: usize,
        effort: &mut usize,
        mut is_goal: impl FnMut(usize) -> bool,
    ) -> (Vec<usize>, ShortestPaths) {
        let (mut found, mut paths) = (Vec::new(), ShortestPaths::default());
        let mut pending = BinaryHeap::from([Reverse((0, root, None::<(usize, usize)>))]);
        while let Some(Reverse((cycles, node, from))) = pending.pop() {
            if paths.contains_key(&node) {
                continue;
            }
            paths.insert(node, from.map(|(before, edge)| (before, self.edges[before][edge])));
            found.push(node);
            if is_goal(node) {
                break;
            }
            for (index, edge) in self.edges[node].iter().enumerate().take(*effort) {
                *effort -= 1;
                let onward = |to| Reverse((cycles + edge.cycles, to, Some((node, index))));
                pending.extend(edge.to.map(onward));
            }
        }
        (found, paths)
    }
}

/// The registered microoperation bits that a guard may read.
pub fn tested_outputs(graph: &Graph) -> impl Iterator<Item = u32> {
    graph.statuses.iter().filter_map(|status| match status.probe {
        Probe::Shown(bit) => Some(bit),
        Probe::Reached(..) | Probe::Bit(..) => None,
    })
}
