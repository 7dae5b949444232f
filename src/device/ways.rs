//! A graph as states, each with all the ways in which one of its cycles can end.

use rustc_hash::FxHashMap;

use crate::graph::{Effects, Graph, PathWalker, Step, Target, VertexId};
use crate::logic::{Budget, Cube, Exhausted, Literal, cover};

/// Larger machines are left to the builds that take linear time.
const MOST_STATES: usize = 1500;
const MOST_WAYS: usize = 20_000;

/// A variable of the ways' cubes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// A condition bit or a status, under its own number.
    Variable(u32),
    /// The timer shows the last of so many cycles.
    LastCycle(u64),
    Start,
}

pub struct Ways {
    pub inputs: Vec<Input>,
    /// Reset leads to the first.
    pub states: Vec<State>,
}

pub struct State {
    /// `None` when idle.
    pub vertex: Option<VertexId>,
    /// Disjoint, and together complete.
    pub ways: Vec<Way>,
}

#[derive(Clone)]
pub struct Way {
    pub when: Cube,
    pub effects: Effects,
    /// `None` for `never`.
    pub next: Option<usize>,
    /// The vertex has cycles left.
    pub waits: bool,
    /// `start` takes the place of the way out.
    pub restarts: bool,
    /// The arms lead to `never`, though `start` may still lead on.
    pub is_void: bool,
}

struct Finder<'a> {
    walker: PathWalker<'a>,
    numbers: FxHashMap<Option<VertexId>, usize>,
    budget: &'a mut Budget,
}

impl Ways {
    pub fn new(graph: &Graph, budget: &mut Budget) -> Result<Self, Exhausted> {
        let first = graph.start.filter(|_| graph.interface.autostart);
        let others =
            graph.operators().map(|(id, _)| Some(id)).chain([None]).filter(|&it| it != first);
        let vertices: Vec<Option<VertexId>> = [first].into_iter().chain(others).collect();
        Budget::new(MOST_STATES).spend(vertices.len())?;
        let mut inputs: Vec<Input> =
            (0..graph.variable_count() as u32).map(Input::Variable).collect();
        let numbers = vertices.iter().copied().zip(0..).collect();
        let mut finder = Finder { walker: PathWalker::new(graph), numbers, budget };
        let interruptions = finder.interruptions(graph)?;
        let guards: Vec<Cube> = graph.whenever.iter().flat_map(|arm| arm.cubes.clone()).collect();
        let undisturbed = cover::complement(&guards, usize::MAX, finder.budget)?;
        let mut room = Budget::new(MOST_WAYS);
        let mut states = Vec::new();
        for (number, &vertex) in vertices.iter().enumerate() {
            let Some(operator) = vertex.and_then(|id| graph[id].operator()) else {
                states.push(State { vertex, ways: vec![Way::to(number)] });
                continue;
            };
            let mut ways = finder.ways_from(operator.next)?;
            if operator.cycles > 1 {
                let last =
                    Literal::new(variable(&mut inputs, Input::LastCycle(operator.cycles)), true);
                ways = within(&ways, &Cube::of(last)).collect();
                ways.push(Way { when: Cube::of(last.negated()), waits: true, ..Way::to(number) });
            }
            room.spend(ways.len() * undisturbed.len() + interruptions.len())?;
            let ways = undisturbed.iter().flat_map(|cube| within(&ways, cube));
            states
                .push(State { vertex, ways: ways.chain(interruptions.iter().cloned()).collect() });
        }
        if !graph.interface.autostart {
            let start = Literal::new(variable(&mut inputs, Input::Start), true);
            let stores = graph.signals.iter().any(|it| it.port.held || it.port.registered);
            for state in &mut states {
                state.add_start(start, finder.numbers[&graph.start], stores);
            }
        }
        Ok(Self { inputs, states })
    }

    /// Every way with the number of its state.
    pub fn all(&self) -> impl Iterator<Item = (usize, &Way)> {
        let states = self.states.iter().enumerate();
        states.flat_map(|(number, state)| state.ways.iter().map(move |way| (number, way)))
    }
}

impl State {
    /// An output that `stores` its value still does so at an edge with `start`.
    fn add_start(&mut self, start: Literal, first: usize, stores: bool) {
        let any_way = [Way::to(first)];
        let restarts = within(if stores { &self.ways } else { &any_way }, &Cube::of(start))
            .map(|way| Way { next: Some(first), waits: false, restarts: true, ..way })
            .collect::<Vec<_>>();
        self.ways = within(&self.ways, &Cube::of(start.negated())).chain(restarts).collect();
    }
}

impl Way {
    fn to(next: usize) -> Self {
        let (when, effects) = (Cube::default(), Effects::default());
        Self { when, effects, next: Some(next), waits: false, restarts: false, is_void: false }
    }

    fn ending_in(step: Step<'_>, numbers: &FxHashMap<Option<VertexId>, usize>) -> Option<Self> {
        let Step::End { target, tests, effects } = step else { return None };
        let next =
            matches!(target, Target::Vertex(_) | Target::End).then(|| numbers[&target.vertex()]);
        let when = Cube::new(tests.iter().copied())?;
        Some(Self { when, effects: effects.clone(), next, is_void: next.is_none(), ..Self::to(0) })
    }
}

impl Finder<'_> {
    fn ways_from(&mut self, root: Target) -> Result<Vec<Way>, Exhausted> {
        let (mut ways, mut room) = (Vec::new(), Budget::new(MOST_WAYS));
        self.walker.walk(root, self.budget, |step| {
            Way::ending_in(step, &self.numbers)
                .map_or(Ok(()), |way| room.spend(1).map(|()| ways.push(way)))
        })?;
        Ok(ways)
    }

    fn interruptions(&mut self, graph: &Graph) -> Result<Vec<Way>, Exhausted> {
        let (mut ways, mut room) = (Vec::new(), Budget::new(MOST_WAYS));
        for arm in &graph.whenever {
            self.walker.walk_arm(arm, self.budget, |step| {
                Way::ending_in(step, &self.numbers)
                    .map_or(Ok(()), |way| room.spend(1).map(|()| ways.push(way)))
            })?;
        }
        Ok(ways)
    }
}

fn within<'a>(ways: &'a [Way], cube: &'a Cube) -> impl Iterator<Item = Way> {
    ways.iter().filter_map(|way| Some(Way { when: way.when.and(cube)?, ..way.clone() }))
}

fn variable(inputs: &mut Vec<Input>, input: Input) -> u32 {
    let known = inputs.iter().position(|&it| it == input);
    inputs.extend(known.is_none().then_some(input));
    known.unwrap_or(inputs.len() - 1) as u32
}
