//! Simulates a control unit cycle by cycle, from its words and rows alone.

use super::decode::Next;
use super::unit::{Cell, ControlUnit, Jump};
use crate::graph::{Change, Cycle, Inputs, Level, Outputs, Ports, Probe};

/// The flip-flops of a unit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct UnitState {
    /// `None` when idle.
    pub address: Option<u64>,
    /// The cycles that the word has lasted before this one.
    pub timer: u64,
    pub registers: Vec<u64>,
    /// By microoperation bit: its value in the last cycle if it is held or registered, else its
    /// default.
    pub stored: Vec<Option<bool>>,
}

/// What the sequencer does at a clock edge.
enum SequencerStep<'a> {
    Wait,
    Stop,
    Count(u64),
    /// `None` if no row holds: the source promised that this would `never` occur.
    Row(Option<&'a Jump>),
}

impl ControlUnit {
    pub fn reset(&self) -> UnitState {
        let periphery = &self.periphery;
        UnitState {
            address: periphery.autostart.then_some(0),
            timer: 0,
            registers: periphery.registers.iter().map(|register| register.initial).collect(),
            stored: periphery.pins.iter().map(|pin| Some(pin.default)).collect(),
        }
    }

    pub fn step(&self, state: &UnitState, inputs: &Inputs) -> Cycle<UnitState> {
        let state = if inputs.reset && self.periphery.async_reset { &self.reset() } else { state };
        let variable = |variable| self.variable(variable, state, inputs);
        let cell = state.address.and_then(|address| self.cell_at(address));
        let mut next = UnitState { address: None, timer: 0, ..state.clone() };
        let mut row = None;
        let mut is_defined = cell.is_some() || state.address.is_none();
        match cell.map(|cell| self.decide(cell, state.timer, &variable)) {
            None | Some(SequencerStep::Stop) => {}
            Some(SequencerStep::Wait) => {
                (next.address, next.timer) = (state.address, state.timer + 1)
            }
            Some(SequencerStep::Count(address)) => next.address = Some(address),
            Some(SequencerStep::Row(None)) => is_defined = false,
            Some(SequencerStep::Row(Some(jump))) => {
                self.take(jump, &mut next);
                row = Some(&jump.effects.outputs);
            }
        }
        let word = cell.map(|cell| self.settings(cell));
        let microops = self.drive_pins([row, word.as_ref()], &variable, &mut next.stored);
        let stall = cell.is_some_and(|cell| self.stalls(cell));
        let ports = Ports { microops, busy: state.address.is_some(), stall };
        let next = if inputs.reset {
            Some(self.reset())
        } else if !inputs.enable {
            Some(state.clone())
        } else if inputs.start && !self.periphery.autostart {
            Some(UnitState { stored: next.stored, ..self.started() })
        } else {
            is_defined.then_some(next)
        };
        Cycle { ports, next }
    }

    /// The state in the first cycle of a run, after reset and `start`.
    pub fn started(&self) -> UnitState {
        UnitState { address: Some(0), ..self.reset() }
    }

    /// The value of a variable of rows: a condition bit or a status.
    pub fn variable(&self, variable: u32, state: &UnitState, inputs: &Inputs) -> bool {
        let Some(status) = (variable as usize).checked_sub(self.parameters.l) else {
            return inputs.conditions[variable as usize];
        };
        match self.periphery.probes[status] {
            Probe::Reached(counter, value) => state.registers[counter.index()] == value,
            Probe::Bit(register, bit) => state.registers[register.index()] >> bit & 1 == 1,
            Probe::Shown(bit) => state.stored[bit as usize] == Some(true),
        }
    }

    fn decide(
        &self,
        cell: &Cell,
        timer: u64,
        variable: &impl Fn(u32) -> bool,
    ) -> SequencerStep<'_> {
        let holds = |jump: &&Jump| jump.when.holds(variable);
        if self.whenever.when.iter().any(|cube| cube.holds(variable)) {
            return SequencerStep::Row(self.whenever.jumps.iter().find(holds));
        }
        if timer + 1 < self.cycles(cell) {
            return SequencerStep::Wait;
        }
        match self.next(cell) {
            Next::Stop => SequencerStep::Stop,
            Next::Count(address) => SequencerStep::Count(address),
            Next::Jump(code) => {
                let sources = self.sources_reading(code).into_iter();
                SequencerStep::Row(sources.flat_map(|source| self.jumps_of(source)).find(holds))
            }
        }
    }

    fn take(&self, jump: &Jump, next: &mut UnitState) {
        next.address = jump.to.role().map(|_| jump.address);
        for update in &jump.effects.updates {
            let at = update.register.index();
            let value = match update.change {
                Change::Load(value) => value,
                Change::Increment => next.registers[at].wrapping_add(1),
            };
            let width = self.periphery.registers[at].width;
            next.registers[at] = value & u64::MAX.checked_shr(u64::BITS - width).unwrap_or(0);
        }
    }

    /// Gives what the ports show, and clocks `stored`. The first of `setters` to set a bit wins.
    fn drive_pins(
        &self,
        setters: [Option<&Outputs>; 2],
        variable: &impl Fn(u32) -> bool,
        stored: &mut [Option<bool>],
    ) -> Vec<Option<bool>> {
        let mut shown = Vec::with_capacity(stored.len());
        for ((pin, stored), bit) in self.periphery.pins.iter().zip(stored).zip(0..) {
            let value = match setters.iter().flatten().find_map(|outputs| outputs.level(bit)) {
                None if pin.held => *stored,
                None => Some(pin.default),
                Some(Level::Zero) => Some(false),
                Some(Level::One) => Some(true),
                Some(Level::Any) => None,
                Some(Level::Follows(literal)) => {
                    Some(variable(literal.variable()) == literal.value())
                }
            };
            shown.push(if pin.registered { *stored } else { value });
            if pin.held || pin.registered {
                *stored = value;
            }
        }
        shown
    }
}
