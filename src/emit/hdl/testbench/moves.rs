//! The conditions that take a graph from the first cycle of a vertex along one transition.

use fastrand::Rng;

use crate::diagnostic::Diagnostic;
use crate::graph::transitions::{Transition, Transitions};
use crate::graph::{Graph, Inputs, Level, Outputs, State, VertexId};
use crate::logic::Cube;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Move {
    pub is_whenever: bool,
    /// Among the transitions of the vertex, or of `whenever`.
    pub index: usize,
    /// The conditions that it leaves open are inverted, so that an output which follows one of
    /// them shows both values.
    pub is_inverted: bool,
}

pub struct Plan {
    /// The conditions while the count runs, and for how many cycles.
    pub waiting: Option<(Vec<bool>, u64)>,
    pub leaving: Vec<bool>,
    /// The state in the cycle that leaves.
    pub last: State,
}

pub struct Moves<'a> {
    graph: &'a Graph,
    transitions: Transitions<'a>,
}

impl<'a> Moves<'a> {
    pub fn new(graph: &'a Graph) -> Result<Self, Box<Diagnostic>> {
        let transitions = Transitions::new(graph)?;
        Ok(Self { graph, transitions })
    }

    pub fn out_of(&self, vertex: VertexId) -> impl Iterator<Item = Move> {
        let follows =
            |outputs: &Outputs| outputs.iter().any(|it| matches!(it.1, Level::Follows(_)));
        let own = self.graph[vertex].operator().is_some_and(|it| follows(&it.outputs));
        [false, true].into_iter().flat_map(move |is_whenever| {
            self.listed(vertex, is_whenever).iter().enumerate().flat_map(move |(index, way)| {
                let plain = Move { is_whenever, index, is_inverted: false };
                let twice = own || follows(&way.effects.outputs);
                [plain].into_iter().chain(twice.then_some(Move { is_inverted: true, ..plain }))
            })
        })
    }

    /// `None` if the statuses bar the way. The same move always gets the same conditions, so the
    /// passes of a loop are alike.
    pub fn plan(&self, state: &State, way: Move) -> Option<Plan> {
        let vertex = state.vertex?;
        let count = self.graph[vertex].operator()?.cycles;
        let rng = &mut Rng::with_seed((vertex.index() as u64) << 32 | way.index as u64);
        let when = &self.listed(vertex, way.is_whenever)[way.index].when;
        let mut after = |cycles: u64| {
            let (mut waiting, mut last) = (None, state.clone());
            if cycles > 0 {
                let cube =
                    self.transitions.no_whenever.iter().find(|cube| self.is_open(cube, state))?;
                let conditions = self.conditions(cube, way, rng);
                last = self.waited(state, &conditions, cycles)?;
                waiting = Some((conditions, cycles));
            }
            let leaving = if way.is_whenever {
                Some(when.clone()).filter(|cube| self.is_open(cube, &last))
            } else {
                let mut cubes =
                    self.transitions.no_whenever.iter().filter_map(|calm| calm.and(when));
                cubes.find(|cube| self.is_open(cube, &last))
            };
            Some(Plan { waiting, leaving: self.conditions(&leaving?, way, rng), last })
        };
        if way.is_whenever {
            // In the middle of a count, where the timer must be cleared.
            after(u64::from(count > 1)).or_else(|| after(0))
        } else {
            after(count - 1)
        }
    }

    fn listed(&self, vertex: VertexId, is_whenever: bool) -> &[Transition] {
        if is_whenever { &self.transitions.whenever } else { self.transitions.out_of(vertex) }
    }

    /// `None` if a `whenever` cuts the wait short.
    fn waited(&self, state: &State, conditions: &[bool], cycles: u64) -> Option<State> {
        let (inputs, mut state) = (Inputs::running(conditions.into()), state.clone());
        while state.elapsed < cycles {
            let next = self.graph.step(&state, &inputs).next.filter(|next| next.elapsed > 0)?;
            let is_settled = next.stored == state.stored;
            state = State { elapsed: if is_settled { cycles } else { next.elapsed }, ..next };
        }
        Some(state)
    }

    fn is_open(&self, cube: &Cube, state: &State) -> bool {
        self.graph.statuses_allow(cube.literals(), state)
    }

    /// What the cube leaves open is random, which shows a unit that depends on it.
    fn conditions(&self, cube: &Cube, way: Move, rng: &mut Rng) -> Vec<bool> {
        let value = |bit| cube.get(bit).unwrap_or_else(|| rng.bool() != way.is_inverted);
        (0..self.graph.condition_bits.len() as u32).map(value).collect()
    }
}
