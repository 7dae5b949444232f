//! Chooses the conditions that take a graph from the first cycle of a vertex along one transition.

use fastrand::Rng;

use crate::diagnostic::Diagnostic;
use crate::graph::transitions::{Transition, Transitions};
use crate::graph::{Graph, Level, Outputs, State, VertexId};
use crate::logic::Cube;
use crate::sim::{Feed, InputSource, Runner};

/// One transition to take.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TransitionTest {
    pub is_whenever: bool,
    /// Among the transitions of the vertex, or of `whenever`.
    pub index: usize,
    /// The conditions that it leaves open are inverted, so that an output which follows one of
    /// them shows both values.
    pub is_inverted: bool,
}

pub struct TestPlan {
    /// The conditions while the count runs, and for how many cycles.
    pub waiting: Option<(Vec<bool>, u64)>,
    pub leaving: Vec<bool>,
    /// The state in the cycle that leaves.
    pub last: State,
}

pub struct Planner<'a> {
    graph: &'a Graph,
    transitions: Transitions<'a>,
}

impl<'a> Planner<'a> {
    pub fn new(graph: &'a Graph) -> Result<Self, Box<Diagnostic>> {
        let transitions = Transitions::new(graph)?;
        Ok(Self { graph, transitions })
    }

    /// The tests of all transitions that may leave a vertex.
    pub fn tests_of(&self, vertex: VertexId) -> Vec<TransitionTest> {
        let follows =
            |outputs: &Outputs| outputs.iter().any(|it| matches!(it.1, Level::Follows(_)));
        let vertex_follows = self.graph[vertex].operator().is_some_and(|it| follows(&it.outputs));
        let mut tests = Vec::new();
        for is_whenever in [false, true] {
            for (index, transition) in self.listed(vertex, is_whenever).iter().enumerate() {
                tests.push(TransitionTest { is_whenever, index, is_inverted: false });
                if vertex_follows || follows(&transition.effects.outputs) {
                    tests.push(TransitionTest { is_whenever, index, is_inverted: true });
                }
            }
        }
        tests
    }

    /// `None` if the statuses rule the transition out. The same test always gets the same conditions, so the
    /// passes of a loop are alike.
    pub fn plan(&self, state: &State, test: TransitionTest) -> Option<TestPlan> {
        let vertex = state.vertex?;
        let count = self.graph[vertex].operator()?.cycles;
        let rng = &mut Rng::with_seed((vertex.index() as u64) << 32 | test.index as u64);
        let when = &self.listed(vertex, test.is_whenever)[test.index].when;
        let mut after = |cycles: u64| {
            let (mut waiting, mut last) = (None, state.clone());
            if cycles > 0 {
                let cube =
                    self.transitions.no_whenever.iter().find(|cube| self.is_open(cube, state))?;
                let conditions = self.conditions(cube, test, rng);
                last = self.waited(state, &conditions, cycles)?;
                waiting = Some((conditions, cycles));
            }
            let leaving = if test.is_whenever {
                Some(when.clone()).filter(|cube| self.is_open(cube, &last))
            } else {
                let mut cubes =
                    self.transitions.no_whenever.iter().filter_map(|cube| cube.and(when));
                cubes.find(|cube| self.is_open(cube, &last))
            };
            Some(TestPlan { waiting, leaving: self.conditions(&leaving?, test, rng), last })
        };
        if test.is_whenever {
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
        let mut runner = Runner::new(self.graph, None, Feed::new(InputSource::Manual));
        runner.cycle.state.control.clone_from(state);
        runner.cycle.inputs.conditions.copy_from_slice(conditions);
        while runner.cycle.state.control.elapsed < cycles {
            let cycle = runner.evaluate();
            if !cycle.is_counting() {
                return None;
            }
            cycle.length = cycle.length.min(cycles - cycle.state.control.elapsed);
            runner.advance();
        }
        Some(runner.cycle.state.control)
    }

    fn is_open(&self, cube: &Cube, state: &State) -> bool {
        self.graph.statuses_allow(cube.literals(), state)
    }

    /// What the cube leaves open is random, which shows a unit that depends on it.
    fn conditions(&self, cube: &Cube, test: TransitionTest, rng: &mut Rng) -> Vec<bool> {
        let value = |bit| cube.get(bit).unwrap_or_else(|| rng.bool() != test.is_inverted);
        (0..self.graph.condition_bits.len() as u32).map(value).collect()
    }
}
