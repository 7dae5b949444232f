//! The state transition graph (STG) that a core is built from.
//!
//! It has one state for each operator vertex and one for the idle unit. The timer, the loop
//! counters and `start` stay outside, and are inputs like the conditions. So `delay: nop for 8`
//! is one state with two edges: back to itself while the timer runs, and onward in the last cycle.

use rustc_hash::FxHashMap;

use crate::circuit::ShellCounters;
use crate::graph::transitions::{Transition, Transitions};
use crate::graph::{Effects, Graph, Target, VertexId};
use crate::logic::{Budget, Cube, Exhausted, Literal};

/// Larger machines are left to the builds that take linear time.
const MOST_STATES: usize = 1500;
const MOST_EDGES: usize = 20_000;

/// A variable of the edges' cubes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StgInput {
    /// A condition bit or a status, under the number that it has in the graph.
    Variable(u32),
    /// The timer shows the last of so many cycles.
    LastCycle(u64),
    TimerBit(u32),
    Start,
}

#[derive(Clone)]
pub struct Stg {
    pub inputs: Vec<StgInput>,
    /// Reset leads to the first.
    pub states: Vec<StgState>,
    /// What is left to the shell.
    pub counters: ShellCounters,
}

#[derive(Clone)]
pub struct StgState {
    /// `None` when idle.
    pub vertex: Option<VertexId>,
    /// The cycles that the timer counts here; 1 if it does not.
    pub cycles: u64,
    /// By register of the graph, its value if it is unfolded into the states, and else 0.
    pub registers: Vec<u64>,
    /// Their cubes are disjoint, and together cover all inputs.
    pub edges: Vec<StgEdge>,
}

#[derive(Clone, Default)]
pub struct StgEdge {
    pub when: Cube,
    pub effects: Effects,
    /// `None` for `never`.
    pub next: Option<usize>,
    /// The vertex has cycles left.
    pub waits: bool,
    /// `start` takes the place of the way out.
    pub restarts: bool,
    /// The arms lead to `never`, though `start` may still lead on.
    pub is_never: bool,
    /// The vertex that runs in this cycle, if it is not that of the state.
    pub fused: Option<VertexId>,
}

/// The transitions of a graph, those to `never` included, unless it is too large to search.
pub fn transitions<'a>(
    graph: &'a Graph,
    budget: &mut Budget,
) -> Result<Transitions<'a>, Exhausted> {
    Budget::new(MOST_STATES).spend(graph.operators().count() + 1)?;
    Transitions::with_never(graph, MOST_EDGES, budget)
}

impl Stg {
    pub fn new(graph: &Graph, budget: &mut Budget) -> Result<Self, Exhausted> {
        let transitions = transitions(graph, budget)?;
        let first = graph.reset().vertex;
        let all = graph.operators().map(|(id, _)| Some(id)).chain([None]);
        let vertices: Vec<_> = [first].into_iter().chain(all.filter(|&it| it != first)).collect();
        let numbers: FxHashMap<_, usize> = vertices.iter().copied().zip(0..).collect();
        let edge = |Transition { when, effects, to }: &Transition| {
            let is_never = matches!(to, Target::Never | Target::Unknown);
            let next = if is_never { None } else { Some(numbers[&to.vertex()]) };
            let (when, effects) = (when.clone(), effects.clone());
            StgEdge { when, effects, next, is_never, ..StgEdge::default() }
        };
        let inputs = (0..graph.variable_count() as u32).map(StgInput::Variable).collect();
        let mut stg = Self { inputs, states: Vec::new(), counters: ShellCounters::all(graph) };
        let mut room = Budget::new(MOST_EDGES);
        for (number, &vertex) in vertices.iter().enumerate() {
            let Some((id, operator)) = vertex.and_then(|id| Some((id, graph[id].operator()?)))
            else {
                stg.states.push(StgState {
                    vertex,
                    cycles: 1,
                    registers: Vec::new(),
                    edges: vec![StgEdge::to(number)],
                });
                continue;
            };
            let mut own: Vec<StgEdge> = transitions.out_of(id).iter().map(edge).collect();
            if operator.cycles > 1 {
                let last = stg.literal(StgInput::LastCycle(operator.cycles));
                own = restricted(&own, &Cube::of(last)).collect();
                let when = Cube::of(last.negated());
                own.push(StgEdge { when, waits: true, ..StgEdge::to(number) });
            }
            room.spend(own.len() * transitions.no_whenever.len() + transitions.whenever.len())?;
            let own = transitions.no_whenever.iter().flat_map(|cube| restricted(&own, cube));
            let edges = own.chain(transitions.whenever.iter().map(edge)).collect();
            stg.states.push(StgState {
                vertex,
                cycles: operator.cycles,
                registers: Vec::new(),
                edges,
            });
        }
        if !graph.interface.autostart {
            let start = stg.literal(StgInput::Start);
            let stores = graph.stored_bits().next().is_some();
            for state in &mut stg.states {
                state.add_start(start, numbers[&graph.start], stores);
            }
        }
        Ok(stg)
    }

    /// Every edge with the number of the state that it leaves.
    pub fn edges(&self) -> impl Iterator<Item = (usize, &StgEdge)> {
        let states = self.states.iter().enumerate();
        states.flat_map(|(number, state)| state.edges.iter().map(move |edge| (number, edge)))
    }

    /// The literal that holds when this input is 1. The input is added if it is new.
    pub fn literal(&mut self, input: StgInput) -> Literal {
        let variable = self.inputs.iter().position(|&it| it == input).unwrap_or(self.inputs.len());
        if variable == self.inputs.len() {
            self.inputs.push(input);
        }
        Literal::new(variable as u32, true)
    }

    /// Makes the bits of the timer inputs, for a core that compares the timer itself.
    pub fn with_timer_bits(mut self) -> Self {
        self.inputs.extend((0..self.counters.timer_width()).map(StgInput::TimerBit));
        self
    }
}

impl StgState {
    /// Leads to state `first` whenever `start` holds. If the graph `stores` outputs, these still
    /// take their values at that clock edge, so each edge gets a copy with its effects.
    fn add_start(&mut self, start: Literal, first: usize, stores: bool) {
        let plain = [StgEdge::to(first)];
        let restarts = restricted(if stores { &self.edges } else { &plain }, &Cube::of(start))
            .map(|edge| StgEdge { next: Some(first), waits: false, restarts: true, ..edge })
            .collect::<Vec<_>>();
        self.edges = restricted(&self.edges, &Cube::of(start.negated())).chain(restarts).collect();
    }
}

impl StgEdge {
    fn to(next: usize) -> Self {
        Self { next: Some(next), ..Self::default() }
    }
}

/// The parts of these edges that lie within `cube`.
pub fn restricted<'a>(edges: &'a [StgEdge], cube: &'a Cube) -> impl Iterator<Item = StgEdge> {
    edges.iter().filter_map(|edge| Some(StgEdge { when: edge.when.and(cube)?, ..edge.clone() }))
}
