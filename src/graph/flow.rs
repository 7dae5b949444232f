//! The arcs of a graph in flat arrays, and what can be reached along them.

use std::iter::Copied;
use std::{mem, slice};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, GraphBase, IntoNeighbors, VisitMap};

use super::model::{Graph, Target, VertexId, VertexKind};

/// For each vertex, its neighbours in one direction, in compressed sparse row form.
pub struct Arcs {
    starts: Vec<u32>,
    neighbours: Vec<VertexId>,
}

impl Arcs {
    pub fn of(&self, vertex: VertexId) -> &[VertexId] {
        let at = vertex.index();
        &self.neighbours[self.starts[at] as usize..self.starts[at + 1] as usize]
    }

    /// A counting sort. Each list is in source order, so the arcs from one neighbour are adjacent.
    fn reversed(&self) -> Self {
        let count = self.starts.len() - 1;
        let mut starts = vec![0; count + 1];
        for to in &self.neighbours {
            starts[to.index()] += 1;
        }
        for at in 0..count {
            starts[at + 1] += starts[at];
        }
        let mut neighbours = self.neighbours.clone();
        for from in (0..count).rev().map(VertexId::new) {
            for to in self.of(from) {
                starts[to.index()] -= 1;
                neighbours[starts[to.index()] as usize] = from;
            }
        }
        Self { starts, neighbours }
    }

    /// What can be reached from `roots`, themselves included.
    fn reach(&self, roots: Vec<VertexId>) -> VertexSet {
        let mut search = Dfs::from_parts(roots, VertexSet(vec![false; self.starts.len() - 1]));
        while search.next(self).is_some() {}
        search.discovered
    }
}

impl GraphBase for Arcs {
    type NodeId = VertexId;
    type EdgeId = ();
}

impl<'a> IntoNeighbors for &'a Arcs {
    type Neighbors = Copied<slice::Iter<'a, VertexId>>;

    fn neighbors(self, vertex: VertexId) -> Self::Neighbors {
        self.of(vertex).iter().copied()
    }
}

struct VertexSet(Vec<bool>);

impl VisitMap<VertexId> for VertexSet {
    fn visit(&mut self, vertex: VertexId) -> bool {
        !mem::replace(&mut self.0[vertex.index()], true)
    }

    fn is_visited(&self, vertex: &VertexId) -> bool {
        self.0[vertex.index()]
    }

    fn unvisit(&mut self, vertex: VertexId) -> bool {
        mem::take(&mut self.0[vertex.index()])
    }
}

/// The strongly connected components of a graph with at least so many nodes, each component after
/// those that it leads to.
pub fn components(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut graph = DiGraph::<(), ()>::new();
    for _ in 0..nodes {
        graph.add_node(());
    }
    graph.extend_with_edges(edges.map(|(from, to)| (from as u32, to as u32)));
    let indices = |nodes: Vec<NodeIndex>| nodes.into_iter().map(NodeIndex::index).collect();
    kosaraju_scc(&graph).into_iter().map(indices).collect()
}

/// The strongly connected components that hold a loop. `vertices` are ascending, and `next` leads
/// from each only to others of them.
pub fn loops<Next: Iterator<Item = VertexId>>(
    vertices: &[VertexId],
    next: impl Fn(VertexId) -> Next,
) -> Vec<Vec<VertexId>> {
    let node = |id: VertexId| vertices.partition_point(|&other| other < id);
    let edges = vertices.iter().flat_map(|&from| next(from).map(move |to| (node(from), node(to))));
    let mut loops = Vec::new();
    for nodes in components(0, edges) {
        if nodes.len() > 1 || next(vertices[nodes[0]]).any(|to| to == vertices[nodes[0]]) {
            loops.push(nodes.into_iter().map(|at| vertices[at]).collect());
        }
    }
    loops
}

/// `whenever` makes no arcs, but what it leads to is reachable.
pub struct Flow {
    pub successors: Arcs,
    pub predecessors: Arcs,
    pub conditionals: Vec<VertexId>,
    /// The vertices that lead to `end`.
    pub exits: Vec<VertexId>,
    reachable: VertexSet,
    can_end: VertexSet,
}

impl Flow {
    pub fn new(graph: &Graph) -> Self {
        let count = graph.vertices.len();
        let mut successors = Arcs {
            starts: Vec::with_capacity(count + 1),
            neighbours: Vec::with_capacity(2 * count),
        };
        successors.starts.push(0);
        let (mut conditionals, mut exits) = (Vec::new(), Vec::new());
        for id in graph.vertex_ids() {
            let mut note = |target| match target {
                Target::Vertex(to) => successors.neighbours.push(to),
                Target::End => exits.push(id),
                Target::Never | Target::Unknown => {}
            };
            match &graph[id].kind {
                VertexKind::Operator(operator) => note(operator.next),
                VertexKind::Conditional(arms) => {
                    conditionals.push(id);
                    for arm in arms {
                        note(arm.target);
                    }
                }
            }
            successors.starts.push(successors.neighbours.len() as u32);
        }
        let predecessors = successors.reversed();
        let interrupts = graph.whenever.iter().filter_map(|arm| arm.target.vertex());
        let reachable = successors.reach(graph.start.into_iter().chain(interrupts).collect());
        let can_end = predecessors.reach(exits.clone());
        Self { successors, predecessors, conditionals, exits, reachable, can_end }
    }

    /// Whether arcs lead here from the start, whatever their guards.
    pub fn is_reachable(&self, vertex: VertexId) -> bool {
        self.reachable.is_visited(&vertex)
    }

    pub fn can_end(&self, vertex: VertexId) -> bool {
        self.can_end.is_visited(&vertex)
    }
}
