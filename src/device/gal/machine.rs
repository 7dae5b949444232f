//! A graph as a Mealy machine at pin levels. Counts, loops and stored outputs are spelt out as
//! states, since the ten flip-flops of a GAL have no bit to waste on a separate register.

use super::board::BoardNet;
use crate::device::fsm::numbers;
use crate::device::stg;
use crate::graph::{Graph, Inputs, State, StateExplorer, split_by_levels};
use crate::logic::{Budget, Cube, Exhausted};

/// Twice what ten flip-flops tell apart, since some may merge.
const MOST_STATES: usize = 2048;
pub const MOST_TRANSITIONS: usize = 20_000;
const WALKING_STEPS: usize = 20_000_000;

pub struct GalMachine {
    pub outputs: Vec<BoardNet>,
    /// Reset leads to the first, and each is followed by a successor where it can be.
    pub states: Vec<GalState>,
}

pub struct GalState {
    /// The first of the graph's states that were merged into it.
    pub origin: State,
    /// Their cubes are disjoint, and together cover all inputs.
    pub transitions: Vec<GalTransition>,
}

pub struct GalTransition {
    /// A cube of condition bits.
    pub when: Cube,
    /// By output; `None` where either level will do.
    pub levels: Vec<Option<bool>>,
    /// `None` for `never`.
    pub next: Option<usize>,
    /// Where `start` leads instead, if there is such a port.
    pub restart: Option<usize>,
}

impl GalMachine {
    pub fn new(graph: &Graph) -> Result<Self, Exhausted> {
        let mut outputs: Vec<BoardNet> = graph.microop_range().map(BoardNet::Microop).collect();
        if !graph.interface.autostart {
            outputs.extend([BoardNet::Busy, BoardNet::Stall]);
        }
        let mut machine = Self { states: explore(graph, &outputs)?, outputs };
        machine.renumber(&machine.classes());
        machine.renumber(&machine.chain_order());
        Ok(machine)
    }

    /// The level of an output in each state, unless it depends on a condition.
    pub fn levels_by_state(&self, output: usize) -> Option<Vec<Option<bool>>> {
        let level = |state: &GalState| {
            let mut levels = state.transitions.iter().filter_map(|it| it.levels[output]);
            let first = levels.next();
            levels.all(|level| Some(level) == first).then_some(first)
        };
        self.states.iter().map(level).collect()
    }

    /// Equal numbers for equivalent states, by Moore's partition refinement.
    fn classes(&self) -> Vec<usize> {
        let mut classes = numbers(self.states.iter().map(|state| {
            let shown =
                state.transitions.iter().map(|it| (&it.when, &it.levels, it.next.is_some()));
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

    /// The position of each state in a depth-first search that prefers the next cycle of a count,
    /// and then the nearest later vertex.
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
            let mut onward: Vec<usize> =
                state.transitions.iter().filter_map(|it| it.next).collect();
            onward.sort_by_key(|&next| {
                let there = &self.states[next].origin;
                (there.elapsed == 0, there.vertex <= state.origin.vertex, there.vertex)
            });
            pending.extend(state.transitions.iter().filter_map(|it| it.restart));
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
        for it in self.states.iter_mut().flat_map(|state| &mut state.transitions) {
            it.next = it.next.map(|next| numbers[next]);
            it.restart = it.restart.map(|next| numbers[next]);
        }
    }
}

impl GalState {
    fn successors(&self) -> impl Iterator<Item = usize> {
        self.transitions.iter().flat_map(|it| [it.next, it.restart]).flatten()
    }
}

/// Runs the graph on one input for each case of each state that it reaches.
fn explore(graph: &Graph, outputs: &[BoardNet]) -> Result<Vec<GalState>, Exhausted> {
    let (mut budget, mut room) = (Budget::new(WALKING_STEPS), Budget::new(MOST_TRANSITIONS));
    let paths = stg::transitions(graph, &mut budget)?;
    let (mut explorer, mut states) = (StateExplorer::new(graph, graph.stored_bits()), Vec::new());
    explorer.number(&graph.reset());
    while let Some((_, origin)) = explorer.next_state() {
        Budget::new(MOST_STATES).spend(explorer.vertices().len())?;
        // A flip-flop that may take either value takes the one that it has after reset.
        let mut number = |mut state: State| {
            for (level, bit) in state.stored.iter_mut().zip(0..) {
                level.get_or_insert(graph.idle_level(bit));
            }
            explorer.number(&state)
        };
        let operator = origin.vertex.and_then(|id| graph[id].operator());
        let mut cases = paths.ordinary_cases(&origin, &mut budget)?;
        cases.extend(paths.interrupted_cases(&origin, &mut budget)?);
        let mut transitions = Vec::new();
        for (when, effects) in cases {
            let levels = operator.iter().flat_map(|it| it.outputs.iter());
            let levels = levels.chain(effects.outputs.iter());
            for when in split_by_levels(graph, when, levels, &mut room)?.into_iter().rev() {
                budget.spend(outputs.len() + graph.condition_bits.len())?;
                let inputs = Inputs::satisfying(graph, &when);
                let cycle = graph.step(&origin, &inputs);
                let (ports, next) = (cycle.ports, cycle.next.map(&mut number));
                let asserted = ports.microops.into_iter().chain([Some(ports.busy), Some(false)]);
                let on_pin = |(level, wire): (Option<bool>, &BoardNet)| {
                    Some(level? != wire.is_active_low(graph))
                };
                let levels = asserted.zip(outputs).map(on_pin).collect();
                let mut restart = None;
                if !graph.interface.autostart {
                    let inputs = Inputs { start: true, ..inputs };
                    restart = graph.step(&origin, &inputs).next.map(&mut number);
                }
                transitions.push(GalTransition { when, levels, next, restart });
            }
        }
        states.push(GalState { origin, transitions });
    }
    Ok(states)
}
