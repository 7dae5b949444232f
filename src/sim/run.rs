//! The clock: applies inputs, shows each cycle, and moves the graph and the unit together.

use super::coverage::Coverage;
use super::source::{Feed, Inputs};
use super::stalling::{Moment, Stalling};
use super::{Cycle, Model, expect};
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::{self, Ports, State, Taken, VertexId};
use crate::synth::{ControlUnit, Role, UnitState};

#[derive(Clone, Copy)]
pub enum Limit {
    Cycles(u64),
    /// A vertex is one step however long its count, and so is a stall.
    Steps(u64),
}

/// Why a run is over.
pub enum Stop {
    End,
    StimulusUsedUp,
    Limit,
    /// No random input leads on from this vertex, other than to `never`.
    DeadEnd(VertexId),
    /// With a span in the stimulus.
    Difference(Diagnostic),
    /// With a span in the source.
    Fault(Diagnostic),
}

pub struct Simulation<'a> {
    pub(super) model: Model<'a>,
    pub(super) feed: Feed<'a>,
    pub coverage: Coverage,
    /// How many have been shown.
    pub cycles: u64,
    pub(super) stalls: u64,
    steps: u64,
    moment: Moment,
    in_unit: Option<UnitState>,
    inputs: graph::Inputs,
    /// Registered outputs show the last vertex's values in one more cycle.
    lingers: bool,
}

impl<'a> Simulation<'a> {
    pub fn new(model: Model<'a>, source: Inputs<'a>) -> Self {
        let graph = model.graph;
        Self {
            model,
            feed: Feed::new(source),
            coverage: Coverage::new(graph),
            cycles: 0,
            stalls: 0,
            steps: 0,
            moment: Stalling { graph, unit: model.unit }.started(),
            in_unit: model.unit.map(ControlUnit::started),
            inputs: graph::Inputs::running(vec![false; graph.condition_bits.len()]),
            lingers: graph.signals.iter().any(|signal| signal.port.registered),
        }
    }

    /// The graph in the next cycle, or in the one that ended the run with an error.
    pub fn state(&self) -> &State {
        &self.moment.state
    }

    /// Runs up to `limit`, showing each cycle to `observe`, which may give up with an error.
    pub fn run<E>(
        &mut self,
        limit: Limit,
        mut observe: impl FnMut(&Cycle) -> Result<(), E>,
    ) -> Result<Stop, E> {
        loop {
            let is_new_step = self.moment.stalls || self.state().elapsed == 0;
            let most = match limit {
                Limit::Steps(steps) if self.steps == steps && is_new_step => 0,
                Limit::Steps(_) => u64::MAX - self.cycles,
                Limit::Cycles(cycles) => cycles.saturating_sub(self.cycles),
            };
            if let Some(stop) = self.step(most, &mut observe)? {
                return Ok(stop);
            }
            self.steps += u64::from(is_new_step);
        }
    }

    /// Runs one cycle, and with it those that are alike, `most` in all.
    pub fn step<E>(
        &mut self,
        most: u64,
        observe: impl FnOnce(&Cycle) -> Result<(), E>,
    ) -> Result<Option<Stop>, E> {
        if let Some(stop) = self.reason_to_stop().or((most == 0).then_some(Stop::Limit)) {
            return Ok(Some(stop));
        }
        let Model { graph, unit, .. } = self.model;
        let (machine, is_served) = (Stalling { graph, unit }, self.feed.serves(&self.moment));
        if is_served {
            self.feed.apply(machine, &self.moment, &mut self.inputs.conditions);
        }
        let mut arms = Vec::new();
        let wanted = machine.step_noting(&self.moment, &self.inputs, |arm| arms.push(arm));
        let hardware = unit.zip(self.in_unit.as_ref());
        let found = hardware.map(|(unit, state)| unit.step(state, &self.inputs));

        let steady = wanted.next.as_ref().map_or(1, |next| machine.steady_for(&self.moment, next));
        let is_settled = (hardware.zip(found.as_ref().and_then(|found| found.next.as_ref())))
            .is_none_or(|((_, now), next)| now.stored == next.stored);
        let length = if is_served && is_settled { steady.min(self.feed.left) } else { 1 };
        let address = self.in_unit.as_ref().and_then(|state| state.address);
        let cycle = Cycle {
            number: self.cycles + 1,
            length: length.clamp(1, most),
            role: match unit.zip(address) {
                Some((unit, address)) => unit.cell_at(address).map(|cell| cell.role),
                None => self.moment.state.vertex.map(Role::Vertex),
            },
            address,
            ports: found.as_ref().map_or(&wanted.ports, |found| &found.ports),
            inputs: &self.inputs.conditions,
        };
        let expected = if is_served { &self.feed.expected[..] } else { &[] };
        let difference = expect::differences(expected, &cycle, self.model);
        let length = if difference.is_some() { 1 } else { cycle.length };
        observe(&Cycle { length, ..cycle })?;

        self.cycles += length;
        self.stalls += u64::from(self.moment.stalls);
        self.feed.left = self.feed.left.saturating_sub(if is_served { length } else { 0 });
        self.lingers &= wanted.ports.busy;
        self.moment.state.vertex.into_iter().for_each(|vertex| self.coverage.reach(vertex));
        if let Some(error) = difference {
            return Ok(Some(Stop::Difference(error)));
        }
        arms.iter().for_each(|&arm| self.coverage.take(arm));
        let Some(next) = wanted.next else { return Ok(Some(self.at_never(arms.last()))) };
        if next.state.elapsed == 0 {
            self.feed.leave_vertex();
        }
        let next = self.moment.after(next, length);
        if let Some(found) = found {
            self.in_unit = found.next.map(|state| UnitState {
                timer: state.timer + state.timer.min(1) * (length - 1),
                ..state
            });
            if !self.agrees(&next, &wanted.ports, &found.ports) {
                let message = format!("in cycle {} the control unit leaves the graph", self.cycles);
                return Ok(Some(self.internal_error(message)));
            }
        }
        self.moment = next;
        Ok(None)
    }

    fn reason_to_stop(&self) -> Option<Stop> {
        let is_used_up = self.feed.is_used_up();
        let goes_on = !is_used_up && (self.lingers || self.feed.outlasts_the_run());
        if self.state().vertex.is_none() && !goes_on {
            return Some(Stop::End);
        }
        (is_used_up && self.feed.serves(&self.moment)).then_some(Stop::StimulusUsedUp)
    }

    /// Whether the unit showed what the graph did, and has come to the same place.
    fn agrees(&self, next: &Moment, wanted: &Ports, found: &Ports) -> bool {
        let Some((unit, state)) = self.model.unit.zip(self.in_unit.as_ref()) else { return false };
        let cell = next.state.vertex.and_then(|vertex| {
            if next.stalls { unit.stall_after(vertex) } else { unit.cell_of(vertex) }
        });
        let mut levels = wanted.microops.iter().zip(&found.microops);
        levels.all(|(wanted, found)| wanted.is_none() || wanted == found)
            && (wanted.busy, wanted.stall) == (found.busy, found.stall)
            && state.address == cell.map(|cell| cell.address)
            && state.registers == next.state.registers
            && (next.stalls || state.timer == next.state.elapsed)
    }

    fn at_never(&self, last: Option<&Taken>) -> Stop {
        let (graph, state) = (self.model.graph, self.state());
        let (name, arm) = match (last, state.vertex) {
            (_, Some(vertex)) if self.feed.is_excused => {
                let is_random = matches!(self.feed.source, Inputs::Random(_));
                return if is_random { Stop::DeadEnd(vertex) } else { Stop::StimulusUsedUp };
            }
            (Some(&Taken::Arm { conditional, index }), _) => {
                (graph[conditional].name.as_str(), &graph[conditional].arms()[index])
            }
            (Some(&Taken::Whenever(index)), _) => ("whenever", &graph.whenever[index]),
            (None, _) => return self.internal_error("a vertex leads nowhere".into()),
        };
        let variable = |variable| graph.value_of(variable, state, &self.inputs.conditions);
        let cube = arm.cubes.iter().find(|cube| cube.holds(variable));
        let when = match cube.filter(|cube| !cube.is_empty()) {
            Some(cube) => format!("taken because `{}`", graph.literal_names(cube).join(" & ")),
            None => "taken whatever the input".into(),
        };
        let message = format!("in cycle {} `{name}` leads to `never`", self.cycles);
        let error = Diagnostic::new(Code::NeverReached, arm.span, message).label(when);
        let help = "correct the stimulus, or give this arm a target if the input can occur";
        Stop::Fault(error.help(help))
    }

    fn internal_error(&self, message: String) -> Stop {
        let span = self.state().vertex.map(|vertex| self.model.graph[vertex].span);
        Stop::Fault(Diagnostic::new(Code::InternalError, span.unwrap_or_default(), message))
    }
}
