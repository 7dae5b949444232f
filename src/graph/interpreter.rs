//! The reference interpreter, which defines what a graph does in a clock cycle.
//!
//! It evaluates guards as they are written. Synthesis works from their cubes, so comparing the two
//! also checks those.

use std::ops::Index;

use super::cycle::{Cycle, Inputs, Ports};
use super::effects::{Level, Outputs};
use super::model::{Arm, Graph, Signal, SignalKind, Target, VertexId};
use super::registers::{Change, Probe};
use crate::logic::Literal;

/// All that a running graph remembers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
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

impl Index<Taken> for Graph {
    type Output = Arm;

    fn index(&self, taken: Taken) -> &Arm {
        match taken {
            Taken::Arm { conditional, index } => &self[conditional].arms()[index],
            Taken::Whenever(index) => &self.whenever[index],
        }
    }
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

    /// The state in the first cycle of a run, after reset and `start`.
    pub fn started(&self) -> State {
        State { vertex: self.start, ..self.reset() }
    }

    /// Runs one clock cycle.
    pub fn step(&self, state: &State, inputs: &Inputs) -> Cycle<State> {
        let (mut ports, mut next) = (Ports::default(), State::default());
        let is_defined = self.step_into(state, inputs, &mut ports, &mut Vec::new(), &mut next);
        Cycle { ports, next: is_defined.then_some(next) }
    }

    /// Like [`Self::step`], into buffers that can serve again; `taken` gets the arms on the way
    /// out. It gives false if they lead to `never`.
    pub fn step_into(
        &self,
        state: &State,
        inputs: &Inputs,
        ports: &mut Ports,
        taken: &mut Vec<Taken>,
        next: &mut State,
    ) -> bool {
        let state = if inputs.reset && self.interface.async_reset { &self.reset() } else { state };
        taken.clear();
        let target = self.exit(state, &inputs.conditions, |arm| taken.push(arm));
        (next.vertex, next.elapsed) = match target {
            Some(target) => (target.vertex(), 0),
            None => (state.vertex, state.elapsed + u64::from(state.vertex.is_some())),
        };
        next.registers.clone_from(&state.registers);
        for update in taken.iter().flat_map(|&arm| &self[arm].effects.updates) {
            let register = update.register.index();
            next.registers[register] = match update.change {
                Change::Load(loaded) => loaded,
                Change::Increment => state.registers[register].wrapping_add(1),
            };
        }
        self.drive_outputs(state, &inputs.conditions, taken, &mut ports.microops, &mut next.stored);
        (ports.busy, ports.stall) = (state.vertex.is_some(), false);
        if inputs.reset {
            *next = self.reset();
        } else if !inputs.enable {
            next.clone_from(state);
        } else if inputs.start && !self.interface.autostart {
            (next.vertex, next.elapsed) = (self.start, 0);
            for (value, register) in next.registers.iter_mut().zip(&self.registers) {
                *value = register.initial;
            }
        } else {
            return !matches!(target, Some(Target::Never | Target::Unknown));
        }
        true
    }

    /// Where a cycle leads, telling `taken` each arm on the way. It is `None` if the unit is idle
    /// or stays in its count.
    pub fn exit(
        &self,
        state: &State,
        conditions: &[bool],
        mut taken: impl FnMut(Taken),
    ) -> Option<Target> {
        let operator = self[state.vertex?].operator()?;
        let variable = |variable| self.value_of(variable, state, conditions);
        let target = match first_that_holds(&self.whenever, &variable) {
            Some(index) => {
                taken(Taken::Whenever(index));
                self.whenever[index].target
            }
            None if state.elapsed + 1 < operator.cycles => return None,
            None => operator.next,
        };
        let passed = |conditional, index| taken(Taken::Arm { conditional, index });
        Some(self.follow(target, &variable, passed))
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

    /// Puts in `shown` what the ports show in a cycle that takes these arms, and in `stored` what
    /// the flip-flops take.
    pub fn drive_outputs(
        &self,
        state: &State,
        conditions: &[bool],
        taken: &[Taken],
        shown: &mut Vec<Option<bool>>,
        stored: &mut Vec<Option<bool>>,
    ) {
        stored.clone_from(&state.stored);
        shown.clone_from(&state.stored);
        // Any other output has its default in `state.stored` already.
        let mut has_flip_flops = false;
        for Signal { port, bits, .. } in self.signals_of(SignalKind::Microop) {
            has_flip_flops |= port.held | port.registered;
            if !port.held && (port.registered || port.default_any != 0) {
                for (place, bit) in bits.clone().enumerate() {
                    let is_free = state.vertex.is_some() && port.default_any >> place & 1 == 1;
                    shown[bit as usize] = (!is_free).then_some(port.default >> place & 1 == 1);
                }
            }
        }
        let mut set = |outputs: &Outputs| {
            for (bit, level) in outputs.iter() {
                shown[bit as usize] = match level {
                    Level::Any => None,
                    Level::Follows(it) => {
                        Some(self.value_of(it.variable(), state, conditions) == it.value())
                    }
                    Level::Zero | Level::One => Some(level == Level::One),
                };
            }
        };
        if let Some(operator) = state.vertex.and_then(|id| self[id].operator()) {
            set(&operator.outputs);
        }
        for &arm in taken {
            if !self[arm].effects.outputs.is_empty() {
                set(&self[arm].effects.outputs);
            }
        }
        if !has_flip_flops {
            return;
        }
        for signal in
            self.signals_of(SignalKind::Microop).filter(|it| it.port.held || it.port.registered)
        {
            for bit in signal.bits.start as usize..signal.bits.end as usize {
                stored[bit] = shown[bit];
                if signal.port.registered {
                    shown[bit] = state.stored[bit];
                }
            }
        }
    }
}

fn first_that_holds(arms: &[Arm], variable: &impl Fn(u32) -> bool) -> Option<usize> {
    arms.iter().position(|arm| arm.guard.as_ref().is_some_and(|guard| guard.holds(variable)))
}
