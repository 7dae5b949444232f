//! The states in which a run can enter a vertex, as the nodes of a graph whose edges are transitions.
//! A node is a vertex together with all that guards can see of the registers.
//!
//! Long loops are accelerated. If some edges lead from a node back to itself with only a loop
//! counter raised, they can be repeated until the counter nears a value that is tested. One edge
//! then stands for all those passes, so `repeat 500_000` has nodes for its first and last few only.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::planner::{Planner, TestVariant, TransitionTest};
use super::recorder::check_size;
use crate::diagnostic::{Diagnostic, limits};
use crate::graph::{Graph, Inputs, Probe, RegisterId, State, StateExplorer};
use crate::logic::Budget;

/// There may be this many times as many edges as a bench has room for.
const SPARE: usize = 4;
/// A loop is accelerated while it has at least so many passes left.
const LEAST_PASSES: u64 = 32;
/// The nodes looked at in search of one pass, and in all such searches.
const LARGEST_PASS: usize = 4_000;
const ALL_PASSES: usize = 400_000;

pub struct ReachableStates<'a> {
    graph: &'a Graph,
    planner: &'a Planner<'a>,
    pub nodes: StateExplorer<'a>,
    /// By node. A run begins at node 0.
    pub edges: Vec<Vec<TourEdge>>,
    pub loops: Vec<RepeatedPath>,
    pass_budget: Budget,
}

#[derive(Clone, Copy)]
pub struct TourEdge {
    pub action: EdgeAction,
    /// `None` for `end`.
    pub to: Option<usize>,
    pub cycles: u64,
}

#[derive(Clone, Copy)]
pub enum EdgeAction {
    Test(TransitionTest),
    /// An index into [`ReachableStates::loops`].
    Loop(usize),
}

/// Actions that raise a counter by `step`, to be done so many `times`.
pub struct RepeatedPath {
    pub actions: Vec<EdgeAction>,
    pub counter: RegisterId,
    pub step: u64,
    pub times: u64,
}

/// By node: the node before it on a shortest path, and the edge that leads on from there.
pub type ShortestPaths = FxHashMap<usize, Option<(usize, TourEdge)>>;

/// An action, the state that it leads to, and the cycles that it takes.
type NextState = (EdgeAction, State, u64);

impl TourEdge {
    /// Its test, unless it is a loop or a further variant of a transition.
    pub fn plain_test(self) -> Option<TransitionTest> {
        match self.action {
            EdgeAction::Test(test) if test.variant == TestVariant::Plain => Some(test),
            _ => None,
        }
    }
}

impl<'a> ReachableStates<'a> {
    pub fn new(graph: &'a Graph, planner: &'a Planner<'a>) -> Result<Self, Box<Diagnostic>> {
        let mut this = Self {
            graph,
            planner,
            nodes: StateExplorer::new(graph, tested_outputs(graph)),
            edges: Vec::new(),
            loops: Vec::new(),
            pass_budget: Budget::new(ALL_PASSES),
        };
        this.nodes.number(&graph.started());
        let (mut tried, width) = (0, graph.condition_bits.len() + graph.microop_bits.len());
        while let Some((_, state)) = this.nodes.next_state() {
            tried += planner.tests_of(&state).len();
            check_size(this.nodes.vertices().len().max(tried / SPARE), tried / SPARE * width, 0)?;
            let mut found = Vec::new();
            for (action, next, cycles) in this.successors(&state, &[]) {
                let to = next.vertex.map(|_| this.nodes.number(&next));
                found.push(TourEdge {
                    action,
                    to,
                    cycles: cycles.min(limits::BENCH_TIME.max as u64),
                });
            }
            this.edges.push(found);
        }
        Ok(this)
    }

    /// `enclosing` are the counters for which a pass is being sought already.
    fn successors(&mut self, state: &State, enclosing: &[RegisterId]) -> Vec<NextState> {
        let graph = self.graph;
        for counter in (0..graph.registers.len()).map(RegisterId::new) {
            if !enclosing.contains(&counter)
                && let Some(passes) = self.accelerate(state, counter, enclosing)
            {
                return vec![passes];
            }
        }
        let successor = |test| {
            let plan = self.planner.plan(state, test)?;
            let next = graph.step(&plan.last, &Inputs::running(plan.leaving)).next;
            let next = next.filter(|next| next.elapsed == 0)?;
            Some((EdgeAction::Test(test), next, plan.last.elapsed + 1))
        };
        self.planner.tests_of(state).into_iter().filter_map(successor).collect()
    }

    /// Seeks a pass breadth first, if the counter is past its first values and far from its last.
    fn accelerate(
        &mut self,
        state: &State,
        counter: RegisterId,
        enclosing: &[RegisterId],
    ) -> Option<NextState> {
        let (graph, value) = (self.graph, state.registers[counter.index()]);
        let distances = graph.statuses.iter().filter_map(|status| match status.probe {
            Probe::Reached(register, last) if register == counter => last.checked_sub(value),
            _ => None,
        });
        let room = distances.min().filter(|&room| value >= 2 && room >= LEAST_PASSES)?;
        let enclosing = [enclosing, &[counter]].concat();
        let mut seen = StateExplorer::new(graph, tested_outputs(graph));
        seen.number(state);
        // By node: the one before it, the action between them, and the cycles up to it.
        let mut parents: Vec<Option<(usize, EdgeAction, u64)>> = vec![None];
        while let Some((node, from)) = seen.next_state().filter(|it| it.0 < LARGEST_PASS) {
            self.pass_budget.spend(1).ok()?;
            let before = parents[node].map_or(0, |parent| parent.2);
            for (action, mut next, cycles) in self.successors(&from, &enclosing) {
                let step = next.registers[counter.index()].checked_sub(value);
                let Some(step) = step.filter(|&it| it <= LEAST_PASSES / 4 && next.vertex.is_some())
                else {
                    continue;
                };
                let cycles = before.saturating_add(cycles);
                if seen.number(&next) == parents.len() {
                    parents.push(Some((node, action, cycles)));
                }
                next.registers[counter.index()] = value;
                if step > 0 && seen.find(&next) == Some(0) {
                    let back = std::iter::successors(parents[node], |parent| parents[parent.0]);
                    let mut actions: Vec<_> =
                        [action].into_iter().chain(back.map(|it| it.1)).collect();
                    actions.reverse();
                    let times = (room - 2) / step;
                    next.registers[counter.index()] = value + times * step;
                    self.loops.push(RepeatedPath { actions, counter, step, times });
                    return Some((
                        EdgeAction::Loop(self.loops.len() - 1),
                        next,
                        cycles.saturating_mul(times),
                    ));
                }
            }
        }
        None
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
