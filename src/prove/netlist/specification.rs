//! The graph's side of the proof: the outputs and next state that it specifies for one cycle, with
//! reset, `enable` and `start`.

use std::rc::Rc;

use super::bit_vector::BitVector;
use crate::graph::{Change, Effects, Probe, RegisterId};
use crate::logic::{Bdd, Bdds, Exhausted};
use crate::prove::model::{LazyVariables, Position, Successor, SymbolicModel, SymbolicTransition};

#[derive(Clone, Copy)]
pub enum OutputPort {
    Microop(u32),
    Busy,
    Stall,
}

/// Whether each input is asserted. A port that the unit lacks is a constant.
pub struct PortVariables {
    pub reset: Bdd,
    pub enable: Bdd,
    pub start: Bdd,
    pub conditions: LazyVariables,
}

/// A state of the graph whose counters and stored outputs are BDDs.
#[derive(Clone)]
pub struct SymbolicState {
    pub position: Position,
    /// The registers of the graph, then the cycles that the vertex has lasted.
    pub registers: Vec<BitVector>,
    /// The value of each stored bit; `None` after `*`.
    pub stored: Vec<Option<Bdd>>,
}

/// Some inputs, and what the cycle sets for them.
pub type OutputCase = (Bdd, Rc<Effects>);

pub struct Specification<'a> {
    pub model: &'a SymbolicModel<'a>,
    /// The held and registered microoperation bits, ascending.
    pub stored_bits: Vec<u32>,
    /// The width of each of [`SymbolicState::registers`].
    pub widths: Vec<u32>,
}

impl PortVariables {
    pub fn new(bdds: &mut Bdds, model: &SymbolicModel<'_>) -> Self {
        let interface = &model.graph.interface;
        Self {
            reset: bdds.new_variable(),
            enable: if interface.enable.is_some() { bdds.new_variable() } else { Bdd::TRUE },
            start: if interface.autostart { Bdd::FALSE } else { bdds.new_variable() },
            conditions: LazyVariables::new(model.graph.condition_bits.len()),
        }
    }
}

impl<'a> Specification<'a> {
    pub fn new(model: &'a SymbolicModel<'a>) -> Self {
        let graph = model.graph;
        let stored_bits = graph.microop_range().filter(|&bit| model.is_stored(bit)).collect();
        let widths = graph.registers.iter().map(|register| register.width);
        Self { model, stored_bits, widths: widths.chain([model.timer_width()]).collect() }
    }

    /// The index of the timer in [`SymbolicState::registers`].
    pub fn timer(&self) -> usize {
        self.widths.len() - 1
    }

    pub fn after_reset(&self) -> SymbolicState {
        let graph = self.model.graph;
        let values = graph.registers.iter().map(|register| register.initial).chain([0]);
        let registers = values.zip(&self.widths).map(|(it, &width)| BitVector::constant(it, width));
        let idle = |&bit: &u32| Some(Bdd::constant(graph.idle_level(bit)));
        SymbolicState {
            position: self.model.after_reset(),
            registers: registers.collect(),
            stored: self.stored_bits.iter().map(idle).collect(),
        }
    }

    fn stored(&self, current: &SymbolicState, bit: u32) -> Option<Bdd> {
        current.stored[self.stored_bits.binary_search(&bit).ok()?]
    }

    /// `compared` is told each value that a counter is compared with.
    pub fn transitions(
        &self,
        bdds: &mut Bdds,
        inputs: &mut PortVariables,
        current: &SymbolicState,
        mut compared: impl FnMut(RegisterId, u64),
    ) -> Result<Vec<SymbolicTransition>, Exhausted> {
        let last = self.model.cycles(current.position) - 1;
        let is_last = current.registers[self.timer()].between(bdds, last, u64::MAX)?;
        self.model.transitions(bdds, current.position, is_last, &mut |bdds, variable| {
            Ok(match self.model.graph.status(variable).map(|status| status.probe) {
                None => inputs.conditions.get(bdds, variable),
                Some(Probe::Reached(counter, value)) => {
                    compared(counter, value);
                    current.registers[counter.index()].between(bdds, value, value)?
                }
                Some(Probe::Bit(register, bit)) => {
                    current.registers[register.index()].0[bit as usize]
                }
                Some(Probe::Shown(bit)) => self.stored(current, bit).unwrap_or(Bdd::FALSE),
            })
        })
    }

    /// Where a port must be asserted; `None` if it may have any value.
    pub fn port(
        &self,
        (bdds, inputs): (&mut Bdds, &mut PortVariables),
        (current, effects): (&SymbolicState, &Effects),
        port: OutputPort,
    ) -> Option<Bdd> {
        let (position, condition) = (current.position, |it| inputs.conditions.get(bdds, it));
        match port {
            OutputPort::Microop(bit) => self.model.port_value(
                (position, effects),
                bit,
                self.stored(current, bit),
                condition,
            ),
            OutputPort::Busy if self.model.graph.interface.autostart => None,
            OutputPort::Busy => Some(Bdd::constant(position != Position::Idle)),
            OutputPort::Stall => Some(Bdd::constant(position.is_stall())),
        }
    }

    /// The states after the clock edge, each with the inputs that lead to it.
    pub fn successors(
        &self,
        bdds: &mut Bdds,
        inputs: &mut PortVariables,
        current: &SymbolicState,
        transitions: &[SymbolicTransition],
    ) -> Result<Vec<(Bdd, SymbolicState)>, Exhausted> {
        let (fresh, timer) = (self.after_reset(), self.timer());
        let mut successors = vec![(bdds.and(!inputs.reset, !inputs.enable)?, current.clone())];
        let runs = bdds.and(!inputs.reset, inputs.enable)?;
        let mut restarts: Vec<(Bdd, SymbolicState)> = Vec::new();
        for transition in transitions {
            let mut registers = current.registers.clone();
            let (position, elapsed) = match transition.successor {
                Successor::Never => continue,
                Successor::Stay => (current.position, increment(bdds, &registers[timer])?),
                Successor::To(position) => (position, fresh.registers[timer].clone()),
            };
            registers[timer] = elapsed;
            for update in &transition.effects.updates {
                let index = update.register.index();
                registers[index] = match update.change {
                    Change::Load(value) => BitVector::constant(value, self.widths[index]),
                    Change::Increment => increment(bdds, &registers[index])?,
                };
            }
            bdds.budget.spend(1 + current.stored.len())?;
            let value = |(&bit, &before): (&u32, &Option<Bdd>)| {
                let cycle = (current.position, &*transition.effects);
                self.model.value(cycle, bit, before, |it| inputs.conditions.get(bdds, it))
            };
            let stored: Vec<_> = self.stored_bits.iter().zip(&current.stored).map(value).collect();
            let when = bdds.and(runs, transition.when)?;
            let starts = bdds.and(when, inputs.start)?;
            match restarts.last_mut().filter(|(_, last)| last.stored == stored) {
                Some((before, _)) => *before = bdds.or(*before, starts)?,
                None => {
                    let (position, registers) = (self.model.first(), fresh.registers.clone());
                    restarts.push((
                        starts,
                        SymbolicState { position, registers, stored: stored.clone() },
                    ));
                }
            }
            successors.push((
                bdds.and(when, !inputs.start)?,
                SymbolicState { position, registers, stored },
            ));
        }
        successors.extend(restarts);
        successors.push((inputs.reset, fresh));
        successors.retain(|(when, _)| when.is_sat());
        Ok(successors)
    }
}

/// Groups the transitions that set the same outputs. Those into `never` leave the ports free.
pub fn cases(
    bdds: &mut Bdds,
    transitions: &[SymbolicTransition],
) -> Result<Vec<OutputCase>, Exhausted> {
    let case = |alike: &[SymbolicTransition]| {
        let mut defined =
            alike.iter().filter(|transition| transition.successor != Successor::Never);
        let when = defined.try_fold(Bdd::FALSE, |all, transition| bdds.or(all, transition.when))?;
        Ok((when, alike[0].effects.clone()))
    };
    transitions.chunk_by(|a, b| a.effects.outputs == b.effects.outputs).map(case).collect()
}

fn increment(bdds: &mut Bdds, register: &BitVector) -> Result<BitVector, Exhausted> {
    register.plus(bdds, 1, register.0.len())
}
