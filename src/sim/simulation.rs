//! A whole run of `gsac sim`. It checks each cycle against the stimulus and the assertions, steps
//! the control unit beside the graph to see that the two agree, and notes the coverage.

use super::coverage::Coverage;
use super::{
    AssertionEvent, Cycle, Feed, InputSource, RunMonitor, Runner, SimModel, Stimulus, expect,
};
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::{AssertionKind, Ports, State, Taken, VertexId};
use crate::synth::{ControlUnit, UnitState};

#[derive(Clone, Copy)]
pub enum Limit {
    Cycles(u64),
    /// A stall is one step, and so is a count, but for those of its cycles that change data.
    Steps(u64),
}

/// Why a run is over.
pub enum Stop {
    End,
    StimulusUsedUp,
    Limit,
    /// Only with [`Simulation::stops_at_failure`].
    AssertionFailed,
    /// No random input leads on from this vertex, other than to `never`.
    DeadEnd(VertexId),
    /// With a span in the stimulus.
    Difference(Diagnostic),
    /// With a span in the source.
    Fault(Diagnostic),
}

pub struct Simulation<'a> {
    pub(super) model: SimModel<'a>,
    pub runner: Runner<'a>,
    pub monitor: RunMonitor,
    /// Whether the run ends at the first assertion that fails.
    pub stops_at_failure: bool,
    pub coverage: Coverage,
    /// How many have been shown.
    pub cycles: u64,
    pub(super) stalls: u64,
    unit_state: Option<UnitState>,
    has_registered_outputs: bool,
    /// The last vertex has left values in flip-flops, so one idle cycle is shown.
    lingers: bool,
}

impl<'a> Simulation<'a> {
    pub fn new(model: SimModel<'a>, source: InputSource<'a>) -> Self {
        Self {
            model,
            runner: Runner::new(model.graph, model.unit, Feed::new(source)),
            monitor: RunMonitor::new(model.graph),
            stops_at_failure: false,
            coverage: Coverage::new(model.graph),
            cycles: 0,
            stalls: 0,
            unit_state: model.unit.map(ControlUnit::started),
            lingers: false,
            has_registered_outputs: model.graph.signals.iter().any(|signal| signal.port.registered),
        }
    }

    /// The graph in the next cycle, or in the one that ended the run with an error.
    pub fn state(&self) -> &State {
        &self.runner.cycle.state.control
    }

    /// The first assertion that has failed.
    pub fn failure(&self) -> Option<AssertionEvent> {
        self.monitor.events(self.model.graph, AssertionKind::Assert).next()
    }

    /// Runs up to `limit`, showing each cycle to `observe`, which may give up with an error.
    pub fn run<E>(
        &mut self,
        limit: Limit,
        mut observe: impl FnMut(&Cycle) -> Result<(), E>,
    ) -> Result<Stop, E> {
        let mut steps = 0;
        loop {
            let Cycle { state, changes_data, .. } = &self.runner.cycle;
            let is_new_step = state.stalls || state.control.elapsed == 0 || *changes_data;
            let most = match limit {
                Limit::Steps(most) if steps == most && is_new_step => 0,
                Limit::Steps(_) => u64::MAX - self.cycles,
                Limit::Cycles(cycles) => cycles.saturating_sub(self.cycles),
            };
            if let Some(stop) = self.reason_to_stop(most) {
                return Ok(stop);
            }
            if let Some(stop) = self.step(most, &mut observe)? {
                return Ok(stop);
            }
            steps += u64::from(is_new_step);
        }
    }

    #[inline(always)]
    fn reason_to_stop(&self, cycles_left: u64) -> Option<Stop> {
        let (feed, is_used_up) = (&self.runner.feed, self.runner.feed.is_used_up());
        // A test goes on past `end`, so that rows which expect more of the unit fail.
        let outlasts_the_end =
            || self.lingers || feed.restarts || feed.table().is_some_and(Stimulus::is_test);
        if self.state().vertex.is_none() && (is_used_up || !outlasts_the_end()) {
            Some(Stop::End)
        } else if is_used_up && feed.serves(self.model.graph, &self.runner.cycle.state) {
            Some(Stop::StimulusUsedUp)
        } else {
            (cycles_left == 0).then_some(Stop::Limit)
        }
    }

    /// Runs one cycle, and with it those that are alike, `most` in all.
    fn step<E>(
        &mut self,
        most: u64,
        observe: impl FnOnce(&Cycle) -> Result<(), E>,
    ) -> Result<Option<Stop>, E> {
        let cycle = self.runner.evaluate();
        cycle.length = cycle.length.min(most);
        let agrees = match self.model.unit.zip(self.unit_state.as_mut()) {
            Some((unit, state)) => step_unit(unit, state, cycle),
            None => true,
        };
        let Runner { feed, cycle, .. } = &mut self.runner;
        let expected =
            if feed.serves(self.model.graph, &cycle.state) { &feed.expected[..] } else { &[] };
        let difference = match expected {
            [] => None,
            _ => expect::differences(expected, cycle, self.model).map(Box::new),
        };
        if difference.is_some() {
            cycle.length = 1;
        }
        let event = self.monitor.observe(self.model.graph, cycle);
        let is_failure = |it: &AssertionEvent| it.kind(self.model.graph) == AssertionKind::Assert;
        let failure = event.filter(|it| self.stops_at_failure && is_failure(it));
        if let Some(failure) = failure {
            cycle.length = failure.cycle - cycle.number + 1;
        }
        observe(cycle)?;

        self.cycles += cycle.length;
        self.stalls += u64::from(cycle.state.stalls);
        self.lingers = cycle.ports.busy && (self.has_registered_outputs || cycle.changes_data);
        self.coverage.note(cycle, difference.is_none());
        if difference.is_none() && failure.is_none() && !cycle.reaches_never && agrees {
            self.runner.advance();
            return Ok(None);
        }
        feed.consume(self.model.graph, cycle);
        Ok(Some(match difference {
            Some(error) => Stop::Difference(*error),
            None if cycle.reaches_never => self.at_never(),
            None if agrees => Stop::AssertionFailed,
            None => {
                let message = format!("in cycle {} the control unit leaves the graph", self.cycles);
                self.internal_error(message)
            }
        }))
    }

    #[cold]
    fn at_never(&self) -> Stop {
        let (Runner { feed, cycle, .. }, graph) = (&self.runner, self.model.graph);
        let state = self.state();
        let (name, arm) = match (cycle.taken.last(), state.vertex) {
            (_, Some(vertex)) if feed.is_excused => {
                let is_random = feed.table().is_none();
                return if is_random { Stop::DeadEnd(vertex) } else { Stop::StimulusUsedUp };
            }
            (Some(&arm @ Taken::Arm { conditional, .. }), _) => {
                (graph[conditional].name.as_str(), &graph[arm])
            }
            (Some(&arm @ Taken::Whenever(_)), _) => ("whenever", &graph[arm]),
            (None, _) => return self.internal_error("a vertex leads nowhere".into()),
        };
        let variable = |variable| graph.value_of(variable, state, &cycle.inputs.conditions);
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

/// Steps the unit through a cycle of the graph, and puts what it shows into that cycle. Tells
/// whether it showed what the graph did, and has come to the same place.
#[inline(never)]
fn step_unit(unit: &ControlUnit, state: &mut UnitState, cycle: &mut Cycle) -> bool {
    let found = unit.step(state, &cycle.inputs);
    if let Some(address) = state.address {
        cycle.role = unit.cell_at(address).map(|cell| cell.role);
    }
    cycle.address = state.address;
    let shows_the_same = shows(&found.ports, &cycle.ports);
    cycle.ports = found.ports;
    let Some(next) = found.next else { return false };
    if next.stored != state.stored {
        cycle.length = 1;
    }
    let cell = cycle.next.vertex.and_then(|vertex| {
        if cycle.next_stalls { unit.stall_after(vertex) } else { unit.cell_of(vertex) }
    });
    let is_in_step = next.address == cell.map(|cell| cell.address)
        && next.registers == cycle.next.registers
        && (cycle.next_stalls || next.timer == cycle.next.elapsed);
    let skipped = if next.timer > 0 { cycle.length - 1 } else { 0 };
    *state = UnitState { timer: next.timer + skipped, ..next };
    shows_the_same && is_in_step
}

fn shows(found: &Ports, wanted: &Ports) -> bool {
    let mut levels = wanted.microops.iter().zip(&found.microops);
    levels.all(|(wanted, found)| wanted.is_none() || wanted == found)
        && (wanted.busy, wanted.stall) == (found.busy, found.stall)
}
