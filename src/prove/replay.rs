//! Runs candidate counterexamples on the reference interpreter and the data path's evaluator.
//!
//! The searches may work on an abstraction, and they know nothing of signals outside their cone of
//! influence. So a run with data is reported only as it is replayed here, with all its values.

use super::counterexample::{Counterexample, Sample, SegmentKind, UnitSample};
use super::model::{Position, SymbolicModel};
use crate::datapath::{DataInputs, DataState, Evaluator, Value};
use crate::graph::{Inputs, State};
use crate::logic::{Budget, Exhausted};

/// The most work for one replay, in values of signals. It bounds the memory of the run too.
const LARGEST_REPLAY: usize = 1 << 26;

/// What one unit is given in a cycle. True means asserted.
#[derive(Clone, Default)]
pub struct CycleInputs {
    pub start: bool,
    pub reset: bool,
    pub is_disabled: bool,
    /// The derived conditions among these are ignored.
    pub conditions: Vec<bool>,
    /// A value for each data signal, of which only those of the inputs are read.
    pub data: Vec<Value>,
    /// The microoperation bits, ascending, that take the value 1 where the graph leaves them `*`.
    /// Any other `*` is taken as 0.
    pub raised_stars: Vec<u32>,
}

/// A run of one unit, or of two side by side, that grows a cycle at a time.
pub struct Replay<'a> {
    units: Vec<RunningUnit<'a>>,
    run: Counterexample,
    budget: Budget,
}

impl<'a> Replay<'a> {
    /// The units begin as after reset, or else at their first vertex.
    pub fn new(models: &[&'a SymbolicModel<'a>], from_reset: bool) -> Self {
        let running = |&model: &&'a SymbolicModel<'a>| {
            let graph = model.graph;
            RunningUnit {
                model,
                state: if from_reset { graph.reset() } else { graph.started() },
                is_stall: false,
                data: DataState::at_power_up(&graph.datapath),
                evaluator: Evaluator::new(&graph.datapath),
            }
        };
        let units = models.iter().map(running).collect();
        Self { units, run: Counterexample::default(), budget: Budget::new(LARGEST_REPLAY) }
    }

    pub fn is_idle(&self) -> bool {
        self.units[0].state.vertex.is_none()
    }

    /// The cycles that the first unit's count has left after the next one.
    pub fn rest_of_count(&self) -> u64 {
        self.units[0].rest_of_count()
    }

    /// Adds `cycles` cycles with the same inputs, one entry for each unit. It fails if that takes
    /// too long, or before a cycle in which the first unit reaches `never`.
    pub fn extend(&mut self, inputs: &[CycleInputs], mut cycles: u64) -> Result<(), Exhausted> {
        while cycles > 0 {
            // A wait is skipped only for a lone unit: another might not be waiting too.
            let most = if self.units.len() == 1 { cycles } else { 1 };
            let (mut units, mut lasted, mut conditions) = (Vec::new(), 1, None);
            for (unit, inputs) in self.units.iter_mut().zip(inputs) {
                let graph = unit.model.graph;
                let size = graph.microop_bits.len() + graph.condition_bits.len();
                self.budget
                    .spend(128 + size + 4 * inputs.data.len() + graph.datapath.exprs.count())?;
                let (sample, tested, alike) = unit.step(inputs, most);
                conditions.get_or_insert(tested);
                units.push(sample);
                lasted = alike;
            }
            if units[0].reaches_never {
                return Err(Exhausted);
            }
            let CycleInputs { start, reset, is_disabled, .. } = inputs[0];
            let sample = Sample {
                start,
                reset,
                is_disabled,
                conditions: conditions.unwrap_or_default(),
                units,
            };
            self.run.push(lasted, SegmentKind::Steady(sample))?;
            cycles -= lasted;
        }
        Ok(())
    }

    /// The cycles that have run, which may be none.
    pub fn finish(self) -> Counterexample {
        self.run
    }
}

struct RunningUnit<'a> {
    model: &'a SymbolicModel<'a>,
    /// In a stall, the vertex is still in its last cycle.
    state: State,
    is_stall: bool,
    data: DataState,
    evaluator: Evaluator<'a>,
}

impl RunningUnit<'_> {
    fn position(&self) -> Position {
        match self.state.vertex {
            None => Position::Idle,
            Some(id) if self.is_stall => Position::StallAfter(id),
            Some(id) => Position::At(id),
        }
    }

    fn rest_of_count(&self) -> u64 {
        (self.model.cycles(self.position()) - 1).saturating_sub(self.state.elapsed)
    }

    /// Runs a cycle, and up to `most` in all if the following ones would be just like it. Returns
    /// what it shows, its conditions with the derived ones, and the number of cycles.
    fn step(&mut self, given: &CycleInputs, most: u64) -> (UnitSample, Vec<bool>, u64) {
        let (graph, datapath) = (self.model.graph, &self.model.graph.datapath);
        if given.reset && graph.interface.async_reset {
            (self.state, self.is_stall) = (graph.reset(), false);
            self.data.reset(datapath);
        }
        let filled = |microops: &[Option<bool>]| -> Vec<Option<bool>> {
            let star = |bit| Some(given.raised_stars.binary_search(&bit).is_ok());
            microops.iter().zip(0..).map(|(level, bit)| level.or_else(|| star(bit))).collect()
        };
        let (values, conditions, start) = (&given.data[..], &given.conditions[..], given.start);
        let mut inputs = Inputs::running(conditions.to_vec());
        if !datapath.tests.is_empty() {
            let microops = &filled(&self.control_step(&inputs).0);
            self.evaluator.tests(&self.data, DataInputs { values, conditions, microops, start });
            self.evaluator.show_tests(&mut inputs.conditions);
        }
        let (shown, stored, next) = self.control_step(&inputs);
        let microops = &filled(&shown);
        self.evaluator.settle(&self.data, DataInputs { values, conditions, microops, start });
        let mut data = given.data.clone();
        data.resize(datapath.signals.len(), Value::ZERO);
        self.evaluator.show_signals(&self.data, &mut data);
        let sample = UnitSample {
            position: self.position(),
            microops: shown,
            raised_stars: Some(given.raised_stars.clone()),
            data,
            observed: self.evaluator.observed().collect(),
            reaches_never: next.is_none(),
        };

        let before = (self.state.clone(), self.is_stall, self.rest_of_count());
        let mut has_changed = given.reset;
        if !given.is_disabled {
            has_changed |= self.evaluator.changes(&self.data);
            self.evaluator.clock(&mut self.data);
            (self.state, self.is_stall) = match next {
                _ if given.start => (State { stored, ..graph.started() }, false),
                Some((state, is_stall)) => (State { stored, ..state }, is_stall),
                None => (graph.reset(), false),
            };
        }
        if given.reset {
            (self.state, self.is_stall) = (graph.reset(), false);
            self.data.reset(datapath);
        }
        let (state, was_stall, rest) = before;
        let cycles = if has_changed || was_stall != self.is_stall {
            1
        } else if self.state == state {
            most
        } else if self.state == (State { elapsed: state.elapsed + 1, ..state }) {
            self.state.elapsed += most.min(rest) - 1;
            most.min(rest)
        } else {
            1
        };
        (sample, inputs.conditions, cycles)
    }

    /// What the ports show, what the flip-flops of outputs take, and the next state with whether it
    /// is a stall, all for a cycle with the enable and with neither reset nor `start`.
    fn control_step(
        &self,
        inputs: &Inputs,
    ) -> (MicroopValues, MicroopValues, Option<(State, bool)>) {
        let (graph, state) = (self.model.graph, &self.state);
        let cycle = graph.step(state, inputs);
        if self.is_stall {
            // The outputs are those of an idle cycle, and the way out is taken now.
            let idle = graph.step(&State { vertex: None, ..state.clone() }, inputs);
            let stored = idle.next.map_or(Vec::new(), |next| next.stored);
            return (idle.ports.microops, stored, cycle.next.map(|next| (next, false)));
        }
        let Some(id) =
            state.vertex.filter(|&id| self.model.stalls_after(id) && self.rest_of_count() == 0)
        else {
            let stored = cycle.next.as_ref().map_or(&state.stored, |next| &next.stored).clone();
            return (cycle.ports.microops, stored, cycle.next.map(|next| (next, false)));
        };
        let stored = graph.stored_before_stall(id, state);
        (cycle.ports.microops, stored, Some((state.clone(), true)))
    }
}

/// A value for each microoperation bit; `None` for `*`.
type MicroopValues = Vec<Option<bool>>;
