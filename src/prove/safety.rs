//! Answers a query with the search of `reach`, on the product of a unit, the abstraction of its
//! data path, and the monitors of the claims.

use smallvec::{SmallVec, smallvec};

use super::abstraction::{ControlBit, DataAbstraction, conditions_of_pins};
use super::counter_machine::{
    ControlState, CounterMachine, CounterStep, InputVariables, MOST_CASES, identity_inputs,
};
use super::counterexample::{Counterexample, CycleLabel};
use super::model::{LazyVariables, Position, SymbolicModel};
use super::monitor::{Monitor, MonitorMove, MonitorRole, Phase};
use super::query::{Property, Query, Runs, SafetyResult};
use super::reach::{
    self, CounterEffect, CounterSystem, CounterTransition, GuardedUpdate, Reachability, Transitions,
};
use crate::graph::{Claim, PortBit};
use crate::logic::{Bdd, Bdds, Exhausted};

pub fn search(
    model: &SymbolicModel<'_>,
    query: Query<'_>,
    bdds: &mut Bdds,
    cancelled: &dyn Fn() -> bool,
) -> Result<SafetyResult, Exhausted> {
    let (graph, reads) = (model.graph, query.reads(model.graph));
    let size = graph.assertions.len() + graph.vertices.len() + graph.datapath.exprs.count();
    bdds.budget.spend(size + reads.len())?;
    let mut inputs = InputVariables::new(bdds, &[model], query.runs == Runs::All);
    let (mut microops, mut roots) = (Vec::new(), Vec::new());
    for read in reads {
        match read {
            // The guards of claims may be far larger than those of arms, so they set the order.
            PortBit::Condition(bit) => _ = inputs.conditions.get(bdds, bit),
            PortBit::Microop(bit) => microops.push(bit),
            PortBit::Observed(index) => roots.push(graph.datapath.observed[index as usize]),
        }
    }
    let pin = |bdds: &mut Bdds, bit| inputs.conditions.get(bdds, bit);
    for (bit, function) in conditions_of_pins(&graph.datapath, bdds, pin)? {
        inputs.conditions.define(bit, function);
    }
    let (data, wiring) = (DataAbstraction::new(&graph.datapath, &roots), identity_inputs(graph));
    let machine =
        CounterMachine::new(model, 0, &wiring, microops.into_iter().chain(data.microops()));

    let (assumed, mut claims) = (query.assumptions.iter().copied(), Vec::new());
    match query.property {
        Property::Holds(claim) => {
            claims.extend(assumed.map(|it| (it, MonitorRole::Assumption)));
            claims.push((claim, MonitorRole::Assertion));
        }
        Property::NoDeadEnd(suspects) => {
            claims.extend(suspects.iter().map(|&it| (it, MonitorRole::ExactAssumption)));
            claims.extend(assumed.map(|it| (it, MonitorRole::Assumption)));
        }
    }
    let (mut counters, mut monitors) = (machine.counters(), Vec::new());
    for (claim, role) in claims {
        let monitor = Monitor::new(claim, role, counters.len());
        if monitor.width() > 0 {
            counters.push(monitor.width());
        }
        monitors.push(monitor);
    }
    let (start, dont_cares) = (inputs.start, LazyVariables::new(graph.microop_bits.len()));
    let mut system =
        MonitoredUnit { query, machine, data, monitors, counters, inputs, start, dont_cares };
    Ok(match reach::explore(&mut system, query.goal, bdds, cancelled)? {
        Reachability::Safe { took_marked: true } => SafetyResult::Holds { is_triggered: true },
        Reachability::Safe { took_marked: false } => SafetyResult::Vacuous,
        Reachability::Fault { path, is_shortest } => {
            let inputs = InputVariables { start, ..system.inputs };
            let run =
                Counterexample::new((&path, is_shortest), (bdds, &inputs), &[(model, &wiring)])?;
            let has_window = matches!(query.property, Property::Holds(Claim::After { .. }));
            SafetyResult::Violated(Counterexample {
                trigger: run.trigger.filter(|_| has_window),
                ..run
            })
        }
    })
}

struct MonitoredUnit<'a> {
    query: Query<'a>,
    machine: CounterMachine<'a>,
    data: DataAbstraction<'a>,
    /// That of an assertion comes last. Those that may have a dead end come first.
    monitors: Vec<Monitor<'a>>,
    counters: Vec<u32>,
    inputs: InputVariables,
    /// The `start` input of an idle unit. Elsewhere it is 0.
    start: Bdd,
    /// A free variable for each microoperation bit, which is its value where it is `*`.
    dont_cares: LazyVariables,
}

type Phases = SmallVec<[Phase; 8]>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct MonitoredState {
    control: ControlState,
    /// The registers that the abstraction tracks.
    data: u8,
    /// Empty until the unit has been started.
    phases: Phases,
}

/// One move of each monitor, all in the same cycle.
struct JointMove {
    when: Bdd,
    change: CounterEffect,
    /// `None` if the assertion fails.
    phases: Option<Phases>,
    is_trigger: bool,
}

impl MonitoredUnit<'_> {
    /// Evaluates the data path during a step, and returns the moves of each monitor that runs.
    fn moves(
        &mut self,
        bdds: &mut Bdds,
        state: &MonitoredState,
        step: &CounterStep,
    ) -> Result<Vec<Vec<MonitorMove>>, Exhausted> {
        let Self { machine, data, monitors, inputs, dont_cares, .. } = self;
        let mut control = |bdds: &mut Bdds, bit| match bit {
            ControlBit::Condition(bit) => machine.condition(bdds, inputs, bit),
            ControlBit::Microop(bit) => {
                let shown = machine.port_value((bdds, inputs), (&state.control, step), bit);
                shown.unwrap_or_else(|| dont_cares.get(bdds, bit))
            }
            ControlBit::Start => inputs.start,
        };
        data.evaluate(bdds, state.data, &mut control)?;
        let graph = machine.model.graph;
        let mut variables = |bdds: &mut Bdds, variable: u32| {
            Ok(match graph.port_bit(variable) {
                PortBit::Condition(bit) => control(bdds, ControlBit::Condition(bit)),
                PortBit::Microop(bit) => control(bdds, ControlBit::Microop(bit)),
                PortBit::Observed(index) => data.value(graph.datapath.observed[index as usize]),
            })
        };
        monitors
            .iter()
            .zip(&state.phases)
            .map(|(it, &phase)| it.moves(bdds, phase, &mut variables))
            .collect()
    }

    /// The product of a step and the moves of the first monitors.
    fn joint_moves(
        &self,
        bdds: &mut Bdds,
        step: &CounterStep,
        moves: &[Vec<MonitorMove>],
    ) -> Result<Vec<JointMove>, Exhausted> {
        let (change, phases) = (step.change.clone(), Some(Phases::new()));
        let mut cases = vec![JointMove { when: step.when, change, phases, is_trigger: false }];
        for (monitor, moves) in self.monitors.iter().zip(moves) {
            if cases.len() > MOST_CASES {
                return Err(Exhausted);
            }
            for case in std::mem::take(&mut cases) {
                for next in moves {
                    bdds.budget.spend(8)?;
                    let when = bdds.and(case.when, next.when)?;
                    let term = next.term.filter(|_| monitor.width() > 0);
                    let change = case.change.then(term.as_slice());
                    let Some(change) = change.filter(|_| when.is_sat()) else { continue };
                    let phases = case.phases.clone().zip(next.to).map(|(mut phases, phase)| {
                        phases.push(phase);
                        phases
                    });
                    cases.push(JointMove { when, change, phases, is_trigger: next.is_trigger });
                }
            }
        }
        Ok(cases)
    }
}

impl CounterSystem for MonitoredUnit<'_> {
    type State = MonitoredState;
    type Cycle = CycleLabel;

    fn counters(&self) -> Vec<u32> {
        self.counters.clone()
    }

    fn initial(&self) -> (MonitoredState, Vec<GuardedUpdate>) {
        let (position, phases) = match self.query.runs {
            Runs::First => {
                (self.machine.model.first(), smallvec![Phase::Waiting; self.monitors.len()])
            }
            Runs::All => (Position::Idle, Phases::new()),
        };
        let (control, loads) = self.machine.reset_state(position);
        (MonitoredState { control, data: self.data.initial(), phases }, loads)
    }

    fn transitions(&mut self, bdds: &mut Bdds, state: &MonitoredState) -> Transitions<Self> {
        let position = state.control.position;
        self.inputs.start = if position == Position::Idle { self.start } else { Bdd::FALSE };
        let label = |step: &CounterStep, when, is_trigger| CycleLabel {
            when,
            units: smallvec![(position, step.effects.clone())],
            is_trigger,
        };
        let (mut transitions, mut allowed) = (Vec::new(), Vec::new());
        let mut steps = self.machine.steps(bdds, &mut self.inputs, &state.control)?;
        steps.retain(|step| step.next.is_some());
        for step in &steps {
            let moves = self.moves(bdds, state, step)?;
            if let Property::NoDeadEnd(suspects) = self.query.property {
                let cases =
                    self.joint_moves(bdds, step, &moves[..suspects.len().min(moves.len())])?;
                allowed.extend(cases.iter().map(|case| case.change.guards()));
            }
            for JointMove { when, change, mut phases, is_trigger } in
                self.joint_moves(bdds, step, &moves)?
            {
                if step.next.as_ref().is_some_and(|next| next.position != Position::Idle)
                    && let Some(phases) = &mut phases
                {
                    phases.resize(self.monitors.len(), Phase::Waiting);
                }
                let last = self.monitors.last().zip(state.phases.last());
                let cost = last.map_or(1, |(monitor, &phase)| monitor.cost(phase, is_trigger));
                for (when, data) in self.data.successors(bdds, state.data, when)? {
                    let to = step.next.clone().zip(phases.clone());
                    transitions.push(CounterTransition {
                        change: change.clone(),
                        to: to.map(|(control, phases)| MonitoredState { control, data, phases }),
                        cost,
                        is_marked: is_trigger,
                        cycle: label(step, when, is_trigger),
                    });
                }
            }
        }
        if matches!(self.query.property, Property::NoDeadEnd(_)) {
            // A dead end is a valuation of the counters that lies in the guard of no allowed move.
            allowed.dedup();
            for step in &steps {
                for change in step.change.guards().without(&allowed, &mut bdds.budget)? {
                    let cycle = label(step, step.when, false);
                    transitions.push(CounterTransition::plain(change, None, cycle));
                }
            }
        }
        Ok(transitions)
    }
}
