//! The reference interpreter, which defines what a graph does in a clock cycle.
//!
//! It evaluates guards as they are written. Synthesis works from their cubes, so comparing the two
//! also checks those.

use std::ops::Index;

use super::cycle::{Cycle, Inputs, Ports};
use super::effects::{Level, Outputs};
use super::model::{Arm, Graph, Signal, SignalKind, Target, VertexId};
use super::registers::{Change, Probe};
use super::variable::Variable;
use crate::logic::{Guard, Literal};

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

/// Steps a graph through many cycles, in buffers that serve again.
pub struct Interpreter<'a> {
    graph: &'a Graph,
    /// The outputs that are held or registered, or whose default has a `*`. Any other has its
    /// default in [`State::stored`].
    special_outputs: Vec<&'a Signal>,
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
        let is_defined =
            Interpreter::new(self).step(state, inputs, &mut ports, &mut Vec::new(), &mut next);
        Cycle { ports, next: is_defined.then_some(next) }
    }

    /// Where a cycle leads, telling `taken` each arm on the way. It is `None` if the unit is idle
    /// or stays in its count.
    #[inline]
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
    #[inline]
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
    #[inline]
    pub fn value_of(&self, variable: u32, state: &State, conditions: &[bool]) -> bool {
        match self.variable(variable) {
            Variable::Condition(bit) => conditions[bit as usize],
            Variable::Status(_) => self.status_in(variable, state) == Some(true),
        }
    }

    /// How many cycles of its count the running vertex has left after the present one.
    #[inline]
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

    /// [`State::stored`] after the last cycle of a vertex that a stall follows. No output depends on
    /// a condition where there are stalls, so the way out does not matter.
    pub fn stored_before_stall(&self, vertex: VertexId, state: &State) -> Vec<Option<bool>> {
        let mut stored = state.stored.clone();
        for bit in self.stored_bits() {
            let set = self[vertex].operator().and_then(|operator| operator.outputs.level(bit));
            if let Some(level) = set.or(self.default_level(bit)) {
                stored[bit as usize] = (level != Level::Any).then_some(level == Level::One);
            }
        }
        stored
    }
}

impl<'a> Interpreter<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let is_special =
            |it: &&Signal| it.port.held || it.port.registered || it.port.default_any != 0;
        let special_outputs = graph.signals_of(SignalKind::Microop).filter(is_special).collect();
        Self { graph, special_outputs }
    }

    /// Runs one clock cycle; `taken` gets the arms on the way out. It gives false if they lead to
    /// `never`. `next` must be empty, or a state of this graph.
    #[inline]
    pub fn step(
        &self,
        state: &State,
        inputs: &Inputs,
        ports: &mut Ports,
        taken: &mut Vec<Taken>,
        next: &mut State,
    ) -> bool {
        let graph = self.graph;
        let state =
            if inputs.reset && graph.interface.async_reset { &graph.reset() } else { state };
        taken.clear();
        let target = graph.exit(state, &inputs.conditions, |arm| taken.push(arm));
        (next.vertex, next.elapsed) = match target {
            Some(target) => (target.vertex(), 0),
            None => (state.vertex, state.elapsed + u64::from(state.vertex.is_some())),
        };
        if !state.registers.is_empty() {
            self.update_registers(state, taken, &mut next.registers);
        }
        self.set_outputs(state, &inputs.conditions, taken, &mut ports.microops);
        if !self.special_outputs.is_empty() || next.stored.is_empty() {
            copy(&mut next.stored, &state.stored);
            self.pass_flip_flops(state, &mut ports.microops, |bit, level| next.stored[bit] = level);
        }
        (ports.busy, ports.stall) = (state.vertex.is_some(), false);
        if inputs.reset {
            *next = graph.reset();
        } else if !inputs.enable {
            next.clone_from(state);
        } else if inputs.start && !graph.interface.autostart {
            (next.vertex, next.elapsed) = (graph.start, 0);
            for (value, register) in next.registers.iter_mut().zip(&graph.registers) {
                *value = register.initial;
            }
        } else {
            return !matches!(target, Some(Target::Never | Target::Unknown));
        }
        true
    }

    /// Puts in `shown` what the ports show, but for what the way out sets.
    pub fn vertex_outputs(
        &self,
        state: &State,
        conditions: &[bool],
        shown: &mut Vec<Option<bool>>,
    ) {
        self.set_outputs(state, conditions, &[], shown);
        self.pass_flip_flops(state, shown, |_, _| {});
    }

    fn update_registers(&self, state: &State, taken: &[Taken], next: &mut Vec<u64>) {
        copy(next, &state.registers);
        for &arm in taken {
            for update in &self.graph[arm].effects.updates {
                let register = update.register.index();
                next[register] = match update.change {
                    Change::Load(loaded) => loaded,
                    Change::Increment => state.registers[register].wrapping_add(1),
                };
            }
        }
    }

    /// Puts in `levels` the outputs of a cycle that takes these arms, before any flip-flop.
    #[inline(always)]
    fn set_outputs(
        &self,
        state: &State,
        conditions: &[bool],
        taken: &[Taken],
        levels: &mut Vec<Option<bool>>,
    ) {
        let graph = self.graph;
        copy(levels, &state.stored);
        for Signal { port, bits, .. } in self.special_outputs.iter().filter(|it| !it.port.held) {
            for (place, bit) in bits.clone().enumerate() {
                let is_free = state.vertex.is_some() && port.default_any >> place & 1 == 1;
                levels[bit as usize] = (!is_free).then_some(port.default >> place & 1 == 1);
            }
        }
        if let Some(operator) = state.vertex.and_then(|id| graph[id].operator()) {
            self.set(&operator.outputs, state, conditions, levels);
        }
        for &arm in taken {
            self.set(&graph[arm].effects.outputs, state, conditions, levels);
        }
    }

    #[inline(always)]
    fn set(
        &self,
        outputs: &Outputs,
        state: &State,
        conditions: &[bool],
        levels: &mut [Option<bool>],
    ) {
        for bit in outputs.low_raised() {
            levels[bit] = Some(true);
        }
        let Some(others) = outputs.beyond_low_raised() else { return };
        for (bit, level) in others {
            levels[bit as usize] = match level {
                Level::Any => None,
                Level::Follows(it) => {
                    Some(self.graph.value_of(it.variable(), state, conditions) == it.value())
                }
                Level::Zero | Level::One => Some(level == Level::One),
            };
        }
    }

    /// Tells `store` what each flip-flop takes, and has the registered outputs show their last levels.
    fn pass_flip_flops(
        &self,
        state: &State,
        levels: &mut [Option<bool>],
        mut store: impl FnMut(usize, Option<bool>),
    ) {
        for signal in self.special_outputs.iter().filter(|it| it.port.held || it.port.registered) {
            let bits = signal.bits.start as usize..signal.bits.end as usize;
            for (bit, level) in bits.clone().zip(&mut levels[bits]) {
                store(bit, *level);
                if signal.port.registered {
                    *level = state.stored[bit];
                }
            }
        }
    }
}

#[inline]
fn copy<T: Copy>(to: &mut Vec<T>, from: &[T]) {
    to.clear();
    to.extend_from_slice(from);
}

#[inline(always)]
fn first_that_holds(arms: &[Arm], variable: &impl Fn(u32) -> bool) -> Option<usize> {
    arms.iter().position(|arm| match &arm.guard {
        // Most guards are one cube, which needs no call.
        Some(Guard::Cube(cube)) => cube.holds(variable),
        Some(guard) => guard.holds(variable),
        None => false,
    })
}
