//! Orders the actions on data, so that of two that write one thing the later in a cycle wins.
//!
//! The data path has one fixed order of priority, while "later" depends on the way out. The order
//! is a topological sort of "comes after, on some way out". Where that has a cycle, as when one
//! vertex has `r := 0` before an arm's `r := x` and another has them the other way round, an action
//! goes into a later round as well, and so gets a second microoperation.

use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::datapath::Lvalue;
use crate::graph::flow::components;
use crate::graph::{Target, VertexId};
use crate::logic::{Budget, Exhausted};
use crate::lower::FlowGraph;
use crate::lower::data_builder::{ActionId, DataBuilder, DataWrite};

/// One action in the list of one vertex or arm. Those of a list stand together and in order.
#[derive(Clone, Copy)]
pub struct Occurrence {
    pub action: ActionId,
    pub owner: ListOwner,
    /// Where that vertex or arm leads.
    pub next: Target,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListOwner {
    Operator(VertexId),
    Arm(Fork, usize),
}

/// What has arms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fork {
    Conditional(VertexId),
    Whenever,
}

/// The greater wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Priority {
    round: u32,
    /// The place of the action in the topological order.
    rank: u32,
}

/// From the lowest bit to one past the highest.
pub type BitRange = (u32, u32);
pub const ALL_BITS: BitRange = (0, u32::MAX);

/// What writes one signal or memory.
#[derive(Clone, Default)]
struct Writers {
    /// Ascending.
    occurrences: Vec<u32>,
    actions: Vec<(BitRange, ActionId)>,
}

/// For each conditional, the forks with an arm that leads straight to it.
#[derive(Default)]
pub struct ForkPredecessors(FxHashMap<VertexId, Vec<Fork>>);

impl ForkPredecessors {
    pub fn new(flow: &FlowGraph) -> Self {
        let (graph, mut found) = (&flow.graph, FxHashMap::<_, Vec<_>>::default());
        let forks = flow.conditionals.iter().map(|&id| (Fork::Conditional(id), graph[id].arms()));
        for (fork, arms) in forks.chain([(Fork::Whenever, &graph.whenever[..])]) {
            for to in arms.iter().filter_map(|arm| arm.target.vertex()) {
                if graph[to].is_conditional() {
                    found.entry(to).or_default().push(fork);
                }
            }
        }
        Self(found)
    }

    pub fn of(&self, fork: Fork) -> &[Fork] {
        let Fork::Conditional(id) = fork else { return &[] };
        self.0.get(&id).map_or(&[], Vec::as_slice)
    }
}

/// By occurrence.
pub fn priorities(
    data: &DataBuilder,
    occurrences: &[Occurrence],
    predecessors: &ForkPredecessors,
    budget: &mut Budget,
) -> Result<Vec<Priority>, Exhausted> {
    let mut order = WriteOrder { edges: Vec::new(), nodes: occurrences.len() as u32 };
    for Writers { occurrences: writers, mut actions } in writers(data, occurrences) {
        actions.sort_unstable();
        actions.dedup();
        if actions.windows(2).any(|pair| pair[0].0.1 > pair[1].0.0) {
            order.add(&writers, occurrences, predecessors, budget)?;
        }
    }
    let ranks = order.ranks(occurrences, data.actions.len());
    let rank = |at: usize| occurrences.get(at).map(|it| ranks[it.action.index()]);
    let mut priorities: Vec<_> = (0..order.nodes as usize)
        .map(|at| Priority { round: 0, rank: rank(at).unwrap_or(0) })
        .collect();
    // Conditionals form no loop, so neither do these edges.
    let graph = DiGraph::<(), ()>::from_edges(&order.edges);
    for node in toposort(&graph, None).map_err(|_| Exhausted)? {
        let before = priorities[node.index()];
        for after in graph.neighbors(node).map(NodeIndex::index) {
            let least = match rank(after) {
                Some(rank) => {
                    Priority { round: before.round + u32::from(rank < before.rank), rank }
                }
                None => before,
            };
            priorities[after] = priorities[after].max(least);
        }
    }
    priorities.truncate(occurrences.len());
    Ok(priorities)
}

/// By signal, and then by memory.
fn writers(data: &DataBuilder, occurrences: &[Occurrence]) -> Vec<Writers> {
    let signals = data.datapath.signals.len();
    let mut all = vec![Writers::default(); signals + data.datapath.memories.len()];
    let mut is_listed = vec![false; data.actions.len()];
    for (&Occurrence { action, .. }, at) in occurrences.iter().zip(0..) {
        for &write in &data.actions[action.index()].writes {
            let (written, bits) = match write {
                DataWrite::Transfer(Lvalue::Bits { register, low }, value) => {
                    (register.index(), (low, low + data.datapath.exprs.width(value)))
                }
                DataWrite::Transfer(Lvalue::Word { memory, .. }, _) => {
                    (signals + memory.index(), ALL_BITS)
                }
                DataWrite::Transfer(Lvalue::Bit { register: id, .. }, _)
                | DataWrite::Assign(id, _) => (id.index(), ALL_BITS),
            };
            let writers = &mut all[written];
            if writers.occurrences.last() != Some(&at) {
                writers.occurrences.push(at);
            }
            if !is_listed[action.index()] {
                writers.actions.push((bits, action));
            }
        }
        is_listed[action.index()] = true;
    }
    all
}

/// A graph with a path from each occurrence to those that can override it. Its first nodes are the
/// occurrences. The others stand for a fork, so that many writes before it and many behind it need
/// no edge for each pair.
struct WriteOrder {
    edges: Vec<(u32, u32)>,
    nodes: u32,
}

impl WriteOrder {
    /// `writers` are the occurrences that write one signal or memory, ascending.
    fn add(
        &mut self,
        writers: &[u32],
        occurrences: &[Occurrence],
        predecessors: &ForkPredecessors,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let lists = || {
            writers
                .chunk_by(|&a, &b| occurrences[a as usize].owner == occurrences[b as usize].owner)
        };
        let mut fork_nodes = FxHashMap::default();
        for list in lists() {
            self.edges.extend(list.windows(2).map(|pair| (pair[0], pair[1])));
            let ListOwner::Arm(fork, _) = occurrences[list[0] as usize].owner else { continue };
            let mut open = vec![(fork, list[0])];
            while let Some((fork, after)) = open.pop() {
                budget.spend(16)?;
                let node = *fork_nodes.entry(fork).or_insert_with(|| {
                    open.extend(predecessors.of(fork).iter().map(|&before| (before, self.nodes)));
                    self.nodes += 1;
                    self.nodes - 1
                });
                self.edges.push((node, after));
            }
        }
        if fork_nodes.is_empty() {
            return Ok(());
        }
        for &last in lists().filter_map(<[u32]>::last) {
            let Occurrence { owner, next, .. } = occurrences[last as usize];
            let whenever = matches!(owner, ListOwner::Operator(_)).then_some(Fork::Whenever);
            for fork in [next.vertex().map(Fork::Conditional), whenever].into_iter().flatten() {
                self.edges.extend(fork_nodes.get(&fork).map(|&node| (last, node)));
            }
        }
        Ok(())
    }

    /// By action: its place in a topological order of the graph in which the occurrences of each
    /// action are one node. Where the edges leave a choice, the action that is written first is first.
    fn ranks(&self, occurrences: &[Occurrence], actions: usize) -> Vec<u32> {
        let merged = |node: u32| match occurrences.get(node as usize) {
            Some(occurrence) => occurrence.action.index(),
            None => actions + node as usize - occurrences.len(),
        };
        let edges = self.edges.iter().map(|&(from, to)| (merged(from), merged(to)));
        let mut sorted = components(actions, edges);
        sorted.iter_mut().for_each(|component| component.sort_unstable());
        let mut ranks = vec![0; sorted.iter().map(Vec::len).sum()];
        for (&node, rank) in sorted.iter().rev().flatten().zip(0..) {
            ranks[node] = rank;
        }
        ranks
    }
}
