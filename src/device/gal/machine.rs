//! A graph as a Mealy machine at pin levels. Counts, loops and stored outputs are spelt out as
//! states, since the ten flip-flops of a GAL have no bit to waste on a separate register.

use rustc_hash::FxHashMap;

use super::board::Wire;
use crate::device::engine::reduce::numbered;
use crate::device::ways::{Input, Way, Ways};
use crate::graph::{self, Graph, Inputs, Level, Machine as _};
use crate::logic::{Budget, Cube, Exhausted, Literal};

/// Twice what ten flip-flops tell apart, since some may merge.
const MOST_STATES: usize = 2048;
pub const MOST_STEPS: usize = 20_000;
const WALKING_STEPS: usize = 20_000_000;

pub struct Machine {
    pub outputs: Vec<Wire>,
    /// Reset leads to the first, and each is followed by a successor where it can be.
    pub states: Vec<State>,
}

pub struct State {
    /// The first of the graph's states that were merged into it.
    pub origin: graph::State,
    /// Disjoint, and together complete.
    pub steps: Vec<Step>,
}

pub struct Step {
    /// Of the condition bits.
    pub when: Cube,
    /// By output; `None` where either level will do.
    pub levels: Vec<Option<bool>>,
    /// `None` for `never`.
    pub next: Option<usize>,
    /// Where `start` leads instead, if there is such a port.
    pub restart: Option<usize>,
}

impl Machine {
    pub fn new(graph: &Graph) -> Result<Self, Exhausted> {
        let mut outputs: Vec<Wire> = graph.microop_range().map(Wire::Microop).collect();
        if !graph.interface.autostart {
            outputs.extend([Wire::Busy, Wire::Stall]);
        }
        let mut machine = Self { states: explore(graph, &outputs)?, outputs };
        machine.renumber(&machine.classes());
        machine.renumber(&machine.chain_order());
        Ok(machine)
    }

    /// The level of an output in each state, unless it depends on a condition.
    pub fn levels_by_state(&self, output: usize) -> Option<Vec<Option<bool>>> {
        let level = |state: &State| {
            let mut levels = state.steps.iter().filter_map(|step| step.levels[output]);
            let first = levels.next();
            levels.all(|level| Some(level) == first).then_some(first)
        };
        self.states.iter().map(level).collect()
    }

    /// Equal numbers for the states that act alike.
    fn classes(&self) -> Vec<usize> {
        let mut classes = numbers(self.states.iter().map(|state| {
            let shown = state.steps.iter().map(|it| (&it.when, &it.levels, it.next.is_some()));
            shown.collect::<Vec<_>>()
        }));
        let successors: Vec<Vec<usize>> =
            self.states.iter().map(|state| state.successors().collect()).collect();
        loop {
            let finer = numbers(successors.iter().zip(&classes).map(|(successors, &class)| {
                (class, successors.iter().map(|&next| classes[next]).collect::<Vec<_>>())
            }));
            if finer == classes {
                return classes;
            }
            classes = finer;
        }
    }

    /// Depth first: through a count, else on to the nearest later vertex.
    fn chain_order(&self) -> Vec<usize> {
        let (mut places, mut found) = (vec![None; self.states.len()], 0);
        let mut pending = vec![0];
        while let Some(at) = pending.pop() {
            if places[at].is_some() {
                continue;
            }
            places[at] = Some(found);
            found += 1;
            let state = &self.states[at];
            let mut onward: Vec<usize> = state.steps.iter().filter_map(|step| step.next).collect();
            onward.sort_by_key(|&next| {
                let there = &self.states[next].origin;
                (there.elapsed == 0, there.vertex <= state.origin.vertex, there.vertex)
            });
            pending.extend(state.steps.iter().filter_map(|step| step.restart));
            pending.extend(onward.into_iter().rev());
        }
        places.into_iter().flatten().collect()
    }

    /// Of the states that get one number, the first stays.
    fn renumber(&mut self, numbers: &[usize]) {
        let mut states: Vec<_> = numbers.iter().zip(std::mem::take(&mut self.states)).collect();
        states.sort_by_key(|it| it.0);
        states.dedup_by_key(|it| it.0);
        self.states = states.into_iter().map(|it| it.1).collect();
        for step in self.states.iter_mut().flat_map(|state| &mut state.steps) {
            step.next = step.next.map(|next| numbers[next]);
            step.restart = step.restart.map(|next| numbers[next]);
        }
    }
}

impl State {
    fn successors(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().flat_map(|step| [step.next, step.restart]).flatten()
    }
}

/// Equal keys get equal numbers, in the order of their first appearance.
pub fn numbers<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    numbered(keys.map(Some)).into_iter().flatten().collect()
}

/// Runs the graph on one input of each way out of each state that it reaches.
fn explore(graph: &Graph, outputs: &[Wire]) -> Result<Vec<State>, Exhausted> {
    let (mut budget, mut room) = (Budget::new(WALKING_STEPS), Budget::new(MOST_STEPS));
    let ways = Ways::new(graph, &mut budget)?;
    let ways_of: FxHashMap<_, _> = ways.states.iter().map(|it| (it.vertex, &it.ways)).collect();
    let mut known = FxHashMap::from_iter([(graph.reset(), 0)]);
    let mut states = vec![State { origin: graph.reset(), steps: Vec::new() }];
    let mut done = 0;
    while let Some(origin) = states.get(done).map(|state| state.origin.clone()) {
        Budget::new(MOST_STATES).spend(states.len())?;
        let mut number = |mut origin: graph::State| {
            for (level, bit) in origin.stored.iter_mut().zip(0..) {
                level.get_or_insert(graph.idle_level(bit));
            }
            *known.entry(origin.clone()).or_insert_with(|| {
                states.push(State { origin, steps: Vec::new() });
                states.len() - 1
            })
        };
        let mut steps = Vec::new();
        for way in ways_of[&origin.vertex] {
            budget.spend(1 + way.when.len())?;
            for when in cases(graph, &ways, &origin, way, &mut room)? {
                budget.spend(outputs.len() + graph.condition_bits.len())?;
                let is_set = |bit| when.get(bit as u32) == Some(true);
                let inputs = Inputs::running((0..graph.condition_bits.len()).map(is_set).collect());
                let cycle = graph.step(&origin, &inputs);
                let ports = cycle.ports;
                let asserted = ports.microops.into_iter().chain([Some(ports.busy), Some(false)]);
                let on_pin = |(level, wire): (Option<bool>, &Wire)| {
                    Some(level? != wire.is_active_low(graph))
                };
                let restart = (!graph.interface.autostart)
                    .then(|| graph.step(&origin, &Inputs { start: true, ..inputs }).next);
                steps.push(Step {
                    when,
                    levels: asserted.zip(outputs).map(on_pin).collect(),
                    next: cycle.next.map(&mut number),
                    restart: restart.flatten().map(&mut number),
                });
            }
        }
        states[done].steps = steps;
        done += 1;
    }
    Ok(states)
}

/// The conditions for a way without `start`, split until no output follows one that is open.
fn cases(
    graph: &Graph,
    ways: &Ways,
    state: &graph::State,
    way: &Way,
    room: &mut Budget,
) -> Result<Vec<Cube>, Exhausted> {
    let known = |literal: Literal| match ways.inputs[literal.variable() as usize] {
        Input::Variable(variable) => graph.status_in(variable, state),
        Input::LastCycle(cycles) => Some(state.elapsed + 1 >= cycles),
        Input::Start => Some(false),
    };
    if way.when.literals().iter().any(|&literal| known(literal) == Some(!literal.value())) {
        return Ok(Vec::new());
    }
    room.spend(1)?;
    let mut cases = vec![way.when.keeping(|literal| known(literal).is_none())];
    let operator = state.vertex.and_then(|id| graph[id].operator());
    let levels = operator.iter().flat_map(|it| it.outputs.iter()).chain(way.effects.outputs.iter());
    for (_, level) in levels {
        if let Level::Follows(literal) = level
            && known(literal).is_none()
            && cases[0].get(literal.variable()).is_none()
        {
            room.spend(cases.len())?;
            let sides =
                |it: &Cube| [literal, literal.negated()].map(|side| it.and(&Cube::of(side)));
            cases = cases.iter().flat_map(sides).flatten().collect();
        }
    }
    Ok(cases)
}
