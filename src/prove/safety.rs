//! Checks one safety property: searches the product of a unit and the monitors of its assumptions
//! and of one assertion for a counterexample.

use smallvec::{SmallVec, smallvec};

use super::counter_machine::{
    ControlState, CounterMachine, CounterStep, InputVariables, MOST_CASES, identity_inputs,
};
use super::counterexample::{Counterexample, CycleLabel};
use super::model::{LazyVariables, SymbolicModel};
use super::monitor::{Monitor, Phase};
use super::reach::{
    self, CounterEffect, CounterSystem, CounterTransition, Goal, GuardedUpdate, Reachability,
    Transitions,
};
use crate::graph::Claim;
use crate::logic::{Bdd, Bdds, Exhausted};

pub enum SafetyResult {
    Holds,
    /// It holds because its trigger is unreachable.
    Vacuous,
    Violated(Counterexample),
}

pub fn search(
    model: &SymbolicModel<'_>,
    assumptions: &[&Claim],
    (claim, goal): (&Claim, Goal),
    bdds: &mut Bdds,
    cancelled: &dyn Fn() -> bool,
) -> Result<SafetyResult, Exhausted> {
    let graph = model.graph;
    let read: Vec<u32> = [claim].iter().chain(assumptions).flat_map(|it| it.variables()).collect();
    bdds.budget.spend(graph.assertions.len() + read.len() + graph.vertices.len())?;
    let wiring = identity_inputs(graph);
    let observed = read.iter().filter_map(|it| it.checked_sub(wiring.len() as u32));
    let machine = CounterMachine::new(model, 0, &wiring, observed);
    let (mut counters, mut monitors) = (machine.counters(), Vec::new());
    for (claim, is_assumption) in assumptions.iter().map(|&it| (it, true)).chain([(claim, false)]) {
        let monitor = Monitor::new(claim, is_assumption, counters.len());
        if monitor.width() > 0 {
            counters.push(monitor.width());
        }
        monitors.push(monitor);
    }
    let mut inputs = InputVariables::new(bdds, &[model], false);
    // The guards of claims may be far larger than those of arms, so they set the variable order.
    for &variable in read.iter().filter(|&&it| (it as usize) < wiring.len()) {
        inputs.conditions.get(bdds, variable);
    }
    let dont_cares = LazyVariables::new(graph.microop_bits.len());
    let mut system = MonitoredUnit { machine, monitors, counters, inputs, dont_cares };
    Ok(match reach::explore(&mut system, goal, bdds, cancelled)? {
        Reachability::Safe { took_marked: true } => SafetyResult::Holds,
        Reachability::Safe { took_marked: false } => SafetyResult::Vacuous,
        Reachability::Fault { path, is_shortest } => {
            let run = Counterexample::new(
                (&path, is_shortest),
                (bdds, &system.inputs),
                &[(model, &wiring)],
            )?;
            let trigger = run.trigger.filter(|_| !matches!(claim, Claim::Always(_)));
            SafetyResult::Violated(Counterexample { trigger, ..run })
        }
    })
}

/// A unit with the monitors of the assumptions and, last, of one assertion.
struct MonitoredUnit<'a> {
    machine: CounterMachine<'a>,
    monitors: Vec<Monitor<'a>>,
    counters: Vec<u32>,
    inputs: InputVariables,
    /// A free variable for each microoperation bit, which is its value where it is `*`.
    dont_cares: LazyVariables,
}

type Phases = SmallVec<[Phase; 8]>;

/// One move of each monitor, all in the same cycle.
struct JointMove {
    when: Bdd,
    change: CounterEffect,
    /// `None` if the assertion fails.
    phases: Option<Phases>,
    is_trigger: bool,
}

impl MonitoredUnit<'_> {
    fn joint_moves(
        &mut self,
        bdds: &mut Bdds,
        (control, phases): &(ControlState, Phases),
        step: &CounterStep,
    ) -> Result<Vec<JointMove>, Exhausted> {
        let Self { machine, monitors, inputs, dont_cares, .. } = self;
        let conditions = machine.model.graph.condition_bits.len() as u32;
        let mut variables = |bdds: &mut Bdds, variable: u32| {
            let Some(bit) = variable.checked_sub(conditions) else {
                return Ok(machine.condition(bdds, inputs, variable));
            };
            let shown = machine.port_value((bdds, inputs), (control, step), bit);
            Ok(shown.unwrap_or_else(|| dont_cares.get(bdds, bit)))
        };
        let (change, none) = (step.change.clone(), Some(Phases::new()));
        let mut cases =
            vec![JointMove { when: step.when, change, phases: none, is_trigger: false }];
        for (monitor, &phase) in monitors.iter().zip(phases) {
            let moves = monitor.moves(bdds, phase, &mut variables)?;
            if cases.len() > MOST_CASES {
                return Err(Exhausted);
            }
            for case in std::mem::take(&mut cases) {
                for next in &moves {
                    bdds.budget.spend(8)?;
                    let when = bdds.and(case.when, next.when)?;
                    let term = next.term.filter(|_| monitor.width() > 0);
                    let change = case.change.then(term.as_slice()).filter(|_| when.is_sat());
                    let phases = case.phases.clone().zip(next.to).map(|(mut phases, phase)| {
                        phases.push(phase);
                        phases
                    });
                    let is_trigger = next.is_trigger;
                    cases.extend(change.map(|change| JointMove {
                        when,
                        change,
                        phases,
                        is_trigger,
                    }));
                }
            }
        }
        Ok(cases)
    }
}

impl CounterSystem for MonitoredUnit<'_> {
    type State = (ControlState, Phases);
    type Cycle = CycleLabel;

    fn counters(&self) -> Vec<u32> {
        self.counters.clone()
    }

    fn initial(&self) -> (Self::State, Vec<GuardedUpdate>) {
        let (control, terms) = self.machine.reset_state(self.machine.model.first());
        ((control, smallvec![Phase::Waiting; self.monitors.len()]), terms)
    }

    fn transitions(&mut self, bdds: &mut Bdds, state: &Self::State) -> Transitions<Self> {
        let (mut transitions, last) = (Vec::new(), self.monitors.len() - 1);
        for step in self.machine.steps(bdds, &mut self.inputs, &state.0)? {
            let Some(next) = &step.next else { continue };
            for JointMove { when, change, phases, is_trigger } in
                self.joint_moves(bdds, state, &step)?
            {
                let units = smallvec![(state.0.position, step.effects.clone())];
                transitions.push(CounterTransition {
                    change,
                    to: phases.map(|phases| (next.clone(), phases)),
                    cost: self.monitors[last].cost(state.1[last], is_trigger),
                    is_marked: is_trigger,
                    cycle: CycleLabel { when, units, is_trigger },
                });
            }
        }
        Ok(transitions)
    }
}
