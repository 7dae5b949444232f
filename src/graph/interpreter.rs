//! The reference interpreter, which defines what a graph does in a clock cycle.
//!
//! It evaluates guards as they are written. Synthesis works from their cubes, so comparing the two
//! also checks those.

use super::cycle::{Cycle, Inputs, Ports};
use super::effects::{Effects, Level};
use super::model::{Arm, Graph, Target, VertexId};
use super::registers::{Change, Probe};
use crate::logic::Literal;

/// All that a running graph remembers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    /// The operator vertex that runs; `None` when idle.
    pub vertex: Option<VertexId>,
    /// The cycles that the vertex has lasted before this one.
    pub elapsed: u64,
    /// The values of [`Graph::registers`].
    pub registers: Vec<u64>,
    /// By microoperation bit: its value in the last cycle if it is held or registered, else its
    /// default.
    pub stored: Vec<Option<bool>>,
}

/// An arm that a cycle takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Taken {
    Arm {
        conditional: VertexId,
        index: usize,
    },
    /// An index into [`Graph::whenever`].
    Whenever(usize),
}

impl Graph {
    /// The state at power-up and after reset.
    pub fn reset(&self) -> State {
        State {
            vertex: self.start.filter(|_| self.interface.autostart),
            elapsed: 0,
            registers: self.registers.iter().map(|register| register.initial).collect(),
            stored: self.microop_range().map(|bit| Some(self.idle_level(bit))).collect(),
        }
    }

    /// Runs one clock cycle.
    pub fn step(&self, state: &State, inputs: &Inputs) -> Cycle<State> {
        self.step_noting(state, inputs, |_| {})
    }

    /// The state in the first cycle of a run, after reset and `start`.
    pub fn started(&self) -> State {
        State { vertex: self.start, ..self.reset() }
    }

    /// Like [`Self::step`], telling `taken` each arm on the way out.
    pub fn step_noting(
        &self,
        state: &State,
        inputs: &Inputs,
        mut taken: impl FnMut(Taken),
    ) -> Cycle<State> {
        let state = if inputs.reset && self.interface.async_reset { &self.reset() } else { state };
        let variable = |variable| self.value_of(variable, state, &inputs.conditions);
        let mut next = state.clone();
        let mut effects = Effects::default();
        let mut is_defined = true;
        if let Some(operator) = state.vertex.and_then(|id| self[id].operator()) {
            effects.outputs = operator.outputs.clone();
            let mut take = |which, arm: &Arm| {
                taken(which);
                if !arm.effects.is_empty() {
                    effects = effects.then(&arm.effects);
                }
            };
            let way_out = match first_that_holds(&self.whenever, &variable) {
                Some(index) => {
                    take(Taken::Whenever(index), &self.whenever[index]);
                    Some(self.whenever[index].target)
                }
                None => (state.elapsed + 1 >= operator.cycles).then_some(operator.next),
            };
            next.elapsed += 1;
            if let Some(way_out) = way_out {
                let target = self.follow(way_out, &variable, |conditional, index| {
                    take(Taken::Arm { conditional, index }, &self[conditional].arms()[index]);
                });
                is_defined = matches!(target, Target::Vertex(_) | Target::End);
                (next.vertex, next.elapsed) = (target.vertex(), 0);
            }
        }
        for update in &effects.updates {
            let value = &mut next.registers[update.register.index()];
            *value = match update.change {
                Change::Load(loaded) => loaded,
                Change::Increment => value.wrapping_add(1),
            };
        }
        let microops = self.show_and_store(state, &effects, &variable, &mut next.stored);
        let ports = Ports { microops, busy: state.vertex.is_some(), stall: false };
        let next = if inputs.reset {
            Some(self.reset())
        } else if !inputs.enable {
            Some(state.clone())
        } else if inputs.start && !self.interface.autostart {
            Some(State { stored: next.stored, ..self.started() })
        } else {
            is_defined.then_some(next)
        };
        Cycle { ports, next }
    }

    /// The value of a variable of guards: a condition bit or a status.
    pub fn value_of(&self, variable: u32, state: &State, conditions: &[bool]) -> bool {
        self.status_in(variable, state).unwrap_or_else(|| conditions[variable as usize])
    }

    /// How many cycles of its count the running vertex has left after the present one.
    pub fn cycles_left(&self, state: &State) -> u64 {
        let operator = state.vertex.and_then(|id| self[id].operator());
        operator.map_or(0, |operator| operator.cycles - 1 - state.elapsed)
    }

    /// The value of a variable that is a status; `None` for a condition bit.
    fn status_in(&self, variable: u32, state: &State) -> Option<bool> {
        Some(match self.status(variable)?.probe {
            Probe::Reached(counter, value) => state.registers[counter.index()] == value,
            Probe::Bit(register, bit) => state.registers[register.index()] >> bit & 1 == 1,
            Probe::Shown(bit) => state.stored[bit as usize] == Some(true),
        })
    }

    /// Whether the statuses are as these tests ask, so that some conditions pass them all.
    pub fn statuses_allow(&self, tests: &[Literal], state: &State) -> bool {
        tests.iter().all(|test| self.status_in(test.variable(), state) != Some(!test.value()))
    }

    /// Goes through conditionals from `target`, telling `taken` each one and the index of its arm.
    pub fn follow(
        &self,
        mut target: Target,
        variable: &impl Fn(u32) -> bool,
        mut taken: impl FnMut(VertexId, usize),
    ) -> Target {
        while let Some(id) = target.vertex().filter(|&id| self[id].is_conditional()) {
            let arms = self[id].arms();
            let otherwise = || arms.iter().position(|arm| arm.guard.is_none());
            let Some(index) = first_that_holds(arms, variable).or_else(otherwise) else {
                return Target::Unknown;
            };
            taken(id, index);
            target = arms[index].target;
        }
        target
    }

    /// Gives what the ports show, and puts in `stored` what the flip-flops take.
    fn show_and_store(
        &self,
        state: &State,
        effects: &Effects,
        variable: &impl Fn(u32) -> bool,
        stored: &mut [Option<bool>],
    ) -> Vec<Option<bool>> {
        let show = |bit: u32| {
            let (port, before) = (self.port_of(bit), state.stored[bit as usize]);
            let value = match effects.outputs.level(bit).or_else(|| self.default_level(bit)) {
                None => before,
                Some(Level::Any) => state.vertex.is_none().then_some(false),
                Some(Level::Follows(literal)) => {
                    Some(variable(literal.variable()) == literal.value())
                }
                Some(level) => Some(level == Level::One),
            };
            if port.held || port.registered {
                stored[bit as usize] = value;
            }
            if port.registered { before } else { value }
        };
        self.microop_range().map(show).collect()
    }
}

fn first_that_holds(arms: &[Arm], variable: &impl Fn(u32) -> bool) -> Option<usize> {
    arms.iter().position(|arm| arm.guard.as_ref().is_some_and(|guard| guard.holds(variable)))
}
