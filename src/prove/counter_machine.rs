//! A unit as a counter machine, the form that `reach` searches.
//!
//! The position, the return registers and the stored outputs are explicit control states. Loop
//! counters and the timer of a `for` are counters, which a step tests against ranges and updates.

use std::rc::Rc;

use smallvec::SmallVec;

use super::model::{LazyVariables, Position, Successor, SymbolicModel};
use super::reach::{Bounds, CounterEffect, GuardedUpdate};
use crate::graph::{self, Effects, Graph, Probe, Purpose};
use crate::logic::{Bdd, Bdds, Exhausted, Literal};

/// The most cases that one transition may be split into. Each becomes a state that may be split as
/// often again, so more would soon use up any budget.
pub const MOST_CASES: usize = 1 << 11;

/// The BDD variables of one search.
pub struct InputVariables {
    /// Placeholders for tests of counters, first in the order: the end of a count, then each status.
    /// [`CounterMachine::steps`] turns them into ranges.
    pub tests: Vec<Bdd>,
    /// 0 unless the unit may be started at any time.
    pub start: Bdd,
    pub conditions: LazyVariables,
}

/// The explicit part of a unit's state.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct ControlState {
    pub position: Position,
    /// The value of each return register. The entry of a loop counter never changes.
    registers: SmallVec<[u64; 2]>,
    /// The value of each of [`CounterMachine::stored_bits`]; `None` after `*`.
    stored: SmallVec<[Option<bool>; 16]>,
}

/// A transition of the counter machine, taken on the inputs `when`.
#[derive(Clone)]
pub struct CounterStep {
    pub when: Bdd,
    pub change: CounterEffect,
    pub effects: Rc<Effects>,
    /// `None` for `never`.
    pub next: Option<ControlState>,
}

pub struct CounterMachine<'a> {
    pub model: &'a SymbolicModel<'a>,
    /// Where its counters begin in a product machine. It has one for each register, then the timer.
    first_counter: usize,
    /// The input that drives each condition bit.
    conditions: &'a [Literal],
    /// The cone of influence: the held and registered bits that are observed or tested, ascending.
    stored_bits: Vec<u32>,
}

/// Connects each condition bit to the input of the same number.
pub fn identity_inputs(graph: &Graph) -> Vec<Literal> {
    (0..graph.condition_bits.len() as u32).map(|bit| Literal::new(bit, true)).collect()
}

impl InputVariables {
    pub fn new(bdds: &mut Bdds, models: &[&SymbolicModel<'_>], can_start: bool) -> Self {
        let statuses = models.iter().map(|model| model.graph.statuses.len()).max().unwrap_or(0);
        Self {
            tests: (0..=statuses).map(|_| bdds.new_variable()).collect(),
            start: if can_start { bdds.new_variable() } else { Bdd::FALSE },
            conditions: LazyVariables::new(models[0].graph.condition_bits.len()),
        }
    }
}

impl<'a> CounterMachine<'a> {
    pub fn new(
        model: &'a SymbolicModel<'a>,
        first_counter: usize,
        conditions: &'a [Literal],
        observed: impl Iterator<Item = u32>,
    ) -> Self {
        let mut stored_bits: Vec<u32> = observed.chain(model.tested_outputs()).collect();
        stored_bits.retain(|&bit| model.is_stored(bit));
        stored_bits.sort_unstable();
        stored_bits.dedup();
        Self { model, first_counter, conditions, stored_bits }
    }

    fn counts(&self, register: usize) -> bool {
        self.model.graph.registers[register].purpose == Purpose::LoopCounter
    }

    fn timer(&self) -> usize {
        self.first_counter + self.model.graph.registers.len()
    }

    /// The width of each counter.
    pub fn counters(&self) -> Vec<u32> {
        let registers = self.model.graph.registers.iter().enumerate();
        let widths = registers.map(|(index, it)| if self.counts(index) { it.width } else { 0 });
        widths.chain([self.model.timer_width()]).collect()
    }

    /// The state at `position` with all else as after reset, and the updates that load the counters.
    pub fn reset_state(&self, position: Position) -> (ControlState, Vec<GuardedUpdate>) {
        let graph = self.model.graph;
        let registers: SmallVec<_> = graph.registers.iter().map(|it| it.initial).collect();
        let counters = (0..registers.len()).filter(|&index| self.counts(index));
        let loads = counters
            .map(|it| GuardedUpdate::load(self.first_counter + it, Bounds::exactly(registers[it])));
        let terms = loads.chain([self.timer_on_entering(position)]).collect();
        let stored = self.stored_bits.iter().map(|&bit| Some(graph.idle_level(bit))).collect();
        (ControlState { position, registers, stored }, terms)
    }

    /// Where no count runs the timer has every value, which keeps the sets small.
    fn timer_on_entering(&self, position: Position) -> GuardedUpdate {
        let counts = self.model.cycles(position) > 1;
        GuardedUpdate::load(self.timer(), if counts { Bounds::exactly(0) } else { Bounds::ANY })
    }

    pub fn condition(&self, bdds: &mut Bdds, inputs: &mut InputVariables, bit: u32) -> Bdd {
        let input = self.conditions[bit as usize];
        inputs.conditions.get(bdds, input.variable()).with_polarity(input.value())
    }

    fn stored(&self, control: &ControlState, bit: u32) -> Option<Bdd> {
        control.stored[self.stored_bits.binary_search(&bit).ok()?].map(Bdd::constant)
    }

    /// What the port of an observed bit shows; `None` for `*`.
    pub fn port_value(
        &self,
        (bdds, inputs): (&mut Bdds, &mut InputVariables),
        (control, step): (&ControlState, &CounterStep),
        bit: u32,
    ) -> Option<Bdd> {
        let (cycle, before) = ((control.position, &*step.effects), self.stored(control, bit));
        self.model.port_value(cycle, bit, before, |it| self.condition(bdds, inputs, it))
    }

    /// The steps out of a state. Two whose inputs overlap have disjoint guards on the counters.
    pub fn steps(
        &self,
        bdds: &mut Bdds,
        inputs: &mut InputVariables,
        control: &ControlState,
    ) -> Result<Vec<CounterStep>, Exhausted> {
        let (graph, position) = (self.model.graph, control.position);
        let is_last = if self.model.cycles(position) > 1 { inputs.tests[0] } else { Bdd::TRUE };
        let transitions =
            self.model.transitions(bdds, position, is_last, &mut |bdds, variable| {
                Ok(match graph.status(variable).map(|status| status.probe) {
                    None => self.condition(bdds, inputs, variable),
                    Some(Probe::Reached(..)) => {
                        inputs.tests[1 + variable as usize - graph.condition_bits.len()]
                    }
                    Some(Probe::Bit(register, bit)) => {
                        Bdd::constant(control.registers[register.index()] >> bit & 1 == 1)
                    }
                    Some(Probe::Shown(bit)) => self.stored(control, bit).unwrap_or(Bdd::FALSE),
                })
            })?;
        let mut steps = Vec::new();
        for transition in transitions {
            let (next, updates) =
                self.successor(control, &transition.effects, transition.successor).unzip();
            for (tests, when) in bdds.paths(transition.when, inputs.tests.len() as u32)? {
                for change in self.counter_guards(bdds, position, &tests)? {
                    let effects = transition.effects.clone();
                    let step = CounterStep { when, change, effects, next: next.clone() };
                    let first = steps.len();
                    self.add_with_start(bdds, inputs, step, updates.as_deref(), &mut steps)?;
                    self.split_on_stored((bdds, inputs), control, &mut steps, first)?;
                }
            }
        }
        Ok(steps)
    }

    /// The next state, with its stored bits still unchanged, and the updates of the counters.
    fn successor(
        &self,
        control: &ControlState,
        effects: &Effects,
        successor: Successor,
    ) -> Option<(ControlState, Vec<GuardedUpdate>)> {
        let (mut next, mut terms) = (control.clone(), Vec::new());
        match successor {
            Successor::Never => return None,
            Successor::Stay => terms.push(GuardedUpdate::increment(self.timer())),
            Successor::To(position) => {
                if self.model.cycles(control.position) > 1 || self.model.cycles(position) > 1 {
                    terms.push(self.timer_on_entering(position));
                }
                next.position = position;
            }
        }
        for update in &effects.updates {
            let index = update.register.index();
            let counter = self.first_counter + index;
            match (update.change, self.counts(index)) {
                (graph::Change::Load(value), true) => {
                    terms.push(GuardedUpdate::load(counter, Bounds::exactly(value)));
                }
                (graph::Change::Increment, true) => terms.push(GuardedUpdate::increment(counter)),
                (graph::Change::Load(value), false) => next.registers[index] = value,
                (graph::Change::Increment, false) => next.registers[index] += 1,
            }
        }
        Some((next, terms))
    }

    /// The guards on the counters under which the placeholders have the values in `tests`.
    fn counter_guards(
        &self,
        bdds: &mut Bdds,
        at: Position,
        tests: &[Literal],
    ) -> Result<Vec<CounterEffect>, Exhausted> {
        let mut changes = vec![CounterEffect::default()];
        for test in tests {
            let status =
                test.variable().checked_sub(1).map(|it| &self.model.graph.statuses[it as usize]);
            let (counter, value, above) = match status.map(|status| status.probe) {
                Some(Probe::Reached(counter, value)) => {
                    (self.first_counter + counter.index(), value, Bounds::above(value))
                }
                _ => (self.timer(), self.model.cycles(at) - 1, None),
            };
            let ranges = if test.value() {
                [Some(Bounds::exactly(value)), None]
            } else {
                [Bounds::below(value), above]
            };
            bdds.budget.spend(changes.len())?;
            let ranges =
                ranges.into_iter().flatten().map(|range| GuardedUpdate::test(counter, range));
            let narrowed =
                |term: GuardedUpdate| changes.iter().filter_map(move |it| it.then(&[term]));
            changes = ranges.flat_map(narrowed).collect();
        }
        Ok(changes)
    }

    /// Adds `step` for `start` low, and a step back to the first vertex for `start` high.
    fn add_with_start(
        &self,
        bdds: &mut Bdds,
        inputs: &InputVariables,
        step: CounterStep,
        updates: Option<&[GuardedUpdate]>,
        steps: &mut Vec<CounterStep>,
    ) -> Result<(), Exhausted> {
        let Some(updates) = updates else {
            steps.push(step);
            return Ok(());
        };
        let mut add = |when, terms: &[GuardedUpdate], next| {
            let (change, effects) = (step.change.then(terms), step.effects.clone());
            steps.extend(change.map(|change| CounterStep { when, change, effects, next }));
        };
        add(bdds.and(step.when, !inputs.start)?, updates, step.next.clone());
        if inputs.start.is_sat() {
            let (first, loads) = self.reset_state(self.model.first());
            add(bdds.and(step.when, inputs.start)?, &loads, Some(first));
        }
        Ok(())
    }

    /// Gives the steps from `first` on their stored bits, and splits those that follow an input.
    fn split_on_stored(
        &self,
        (bdds, inputs): (&mut Bdds, &mut InputVariables),
        control: &ControlState,
        steps: &mut Vec<CounterStep>,
        first: usize,
    ) -> Result<(), Exhausted> {
        for (place, &bit) in self.stored_bits.iter().enumerate() {
            if steps.len() - first > MOST_CASES {
                return Err(Exhausted);
            }
            for step in steps.split_off(first) {
                bdds.budget.spend(4)?;
                let (cycle, before) =
                    ((control.position, &*step.effects), self.stored(control, bit));
                let value =
                    self.model.value(cycle, bit, before, |it| self.condition(bdds, inputs, it));
                let levels = match value.filter(|_| step.next.is_some()) {
                    Some(value) => [(!value, Some(false)), (value, Some(true))],
                    None => [(Bdd::TRUE, None), (Bdd::FALSE, None)],
                };
                for (when, level) in levels {
                    let when = bdds.and(step.when, when)?;
                    if when.is_sat() {
                        let mut step = CounterStep { when, ..step.clone() };
                        if let Some(next) = &mut step.next {
                            next.stored[place] = level;
                        }
                        steps.push(step);
                    }
                }
            }
        }
        Ok(())
    }
}
