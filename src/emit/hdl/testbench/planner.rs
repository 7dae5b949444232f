//! Chooses the conditions that take a graph from the first cycle of a vertex along one transition.

use fastrand::Rng;

use crate::diagnostic::Diagnostic;
use crate::graph::transitions::{Transition, Transitions};
use crate::graph::{Graph, Level, Outputs, State, VertexId};
use crate::logic::Cube;
use crate::sim::{Feed, InputSource, Runner};

/// A larger graph gets only the plain test of each transition.
const MOST_TESTS: usize = 20_000;

/// One transition to take.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TransitionTest {
    pub is_whenever: bool,
    /// Among the transitions of the vertex, or of `whenever`.
    pub index: usize,
    pub variant: TestVariant,
}

/// The inputs with which a transition is tried. Together they show a guard that has gained or lost
/// a literal, as modified condition/decision coverage (MC/DC) does.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TestVariant {
    /// The conditions that it leaves open are random.
    Plain,
    /// They are the opposite of those.
    Inverted,
    /// Like the plain test but for this condition bit, so that the transition is just missed.
    Missed(u32),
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
    is_thorough: bool,
}

impl<'a> Planner<'a> {
    /// Unless it `is_thorough`, a transition gets more than its plain test only to show both values
    /// of an output that follows a condition.
    pub fn new(graph: &'a Graph, is_thorough: bool) -> Result<Self, Box<Diagnostic>> {
        let transitions = Transitions::new(graph)?;
        let all = graph.operators().flat_map(|(id, _)| transitions.out_of(id));
        let tests = all.chain(&transitions.whenever).take(MOST_TESTS).map(|it| 2 + it.when.len());
        let is_thorough = is_thorough && tests.sum::<usize>() <= MOST_TESTS;
        Ok(Self { graph, transitions, is_thorough })
    }

    /// The tests of all transitions that may leave the vertex of a state.
    pub fn tests_of(&self, state: &State) -> Vec<TransitionTest> {
        let (graph, mut tests) = (self.graph, Vec::new());
        let Some(vertex) = state.vertex else { return tests };
        let follows =
            |outputs: &Outputs| outputs.iter().any(|it| matches!(it.1, Level::Follows(_)));
        let vertex_follows = graph[vertex].operator().is_some_and(|it| follows(&it.outputs));
        for is_whenever in [false, true] {
            for (index, transition) in self.listed(vertex, is_whenever).iter().enumerate() {
                let mut add = |variant| tests.push(TransitionTest { is_whenever, index, variant });
                let variables = transition.when.literals().iter().map(|it| it.variable());
                let tested: Vec<u32> = variables.filter(|&it| graph.status(it).is_none()).collect();
                add(TestVariant::Plain);
                let has_open = tested.len() < graph.condition_bits.len();
                if vertex_follows
                    || follows(&transition.effects.outputs)
                    || (self.is_thorough && has_open)
                {
                    add(TestVariant::Inverted);
                }
                // With one condition, the miss is the plain test of another transition.
                if self.is_thorough && tested.len() > 1 {
                    for bit in tested {
                        add(TestVariant::Missed(bit));
                    }
                }
            }
        }
        tests
    }

    pub fn transition(&self, vertex: VertexId, test: TransitionTest) -> &Transition {
        &self.listed(vertex, test.is_whenever)[test.index]
    }

    /// `None` if the statuses rule the transition out. The same test always gets the same
    /// conditions, so the passes of a loop are alike.
    pub fn plan(&self, state: &State, test: TransitionTest) -> Option<TestPlan> {
        let vertex = state.vertex?;
        let count = self.graph[vertex].operator()?.cycles;
        let rng = &mut Rng::with_seed((vertex.index() as u64) << 32 | test.index as u64);
        let when = &self.transition(vertex, test).when;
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
            let mut leaving = self.conditions(&leaving?, test, rng);
            if let TestVariant::Missed(bit) = test.variant {
                leaving[bit as usize] ^= true;
            }
            Some(TestPlan { waiting, leaving, last })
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
        let is_inverted = test.variant == TestVariant::Inverted;
        let value = |bit| cube.get(bit).unwrap_or_else(|| rng.bool() != is_inverted);
        (0..self.graph.condition_bits.len() as u32).map(value).collect()
    }
}
