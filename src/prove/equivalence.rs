//! Sequential equivalence checking: searches the product machine of two units for a cycle in which
//! their pins differ.
//!
//! Two control units are searched as counter machines here. Modules with a data path, and whatever
//! that search cannot decide, go to `bit_equivalence`.

use smallvec::smallvec;

use super::bit_equivalence;
use super::budget::ProofBudget;
use super::counter_machine::{
    ControlState, CounterMachine, CounterStep, InputVariables, identity_inputs,
};
use super::counterexample::{Counterexample, CycleLabel};
use super::model::{Position, SymbolicModel};
use super::port_map::{PortDifference, PortMap};
use super::reach::{
    self, CounterSystem, CounterTransition, GuardedUpdate, Reachability, Transitions, WantedRun,
};
use super::union_tree::UnionTree;
use crate::graph::{PortSignal, SignalKind};
use crate::logic::{Bdd, Bdds, Exhausted, Literal};

/// All outputs are first compared in one search, with the budget divided by this.
const FIRST_TRY: usize = 8;
/// The search on bits for a run without `start` gets the budget divided by this.
const PLAIN_SHARE: usize = 4;

pub enum Comparison {
    Equal,
    Ports(Vec<PortDifference>),
    Behaviour(Difference),
    /// The budget ran out.
    Undecided,
}

pub struct Difference {
    pub run: Counterexample,
    /// The run begins as after reset, and raises `start` or reset itself. Otherwise it begins at the
    /// first vertex.
    pub from_reset: bool,
    /// The outputs that differ in the last cycle, in each unit. If there are none, and `busy` and
    /// `stall` agree, the second unit reaches `never`.
    pub signals: [Vec<PortSignal>; 2],
}

/// `*` and `never` in the first unit leave the second free. Assumptions play no part.
pub fn compare(models: [&SymbolicModel<'_>; 2]) -> Comparison {
    let ports = match PortMap::new(models) {
        Ok(ports) => ports,
        Err(differences) => return Comparison::Ports(differences),
    };
    let graphs = models.map(|model| model.graph);
    let search = |from_reset, share| {
        let mut budget = ProofBudget::new(graphs[0].vertices.len() + graphs[1].vertices.len());
        if graphs.iter().all(|graph| graph.datapath.is_empty())
            && let Ok(found) =
                search_counters(models, &Wiring::new(models, &ports), from_reset, &mut budget)
        {
            return Ok(found);
        }
        budget.spend(share, |budget| bit_equivalence::search(models, &ports, from_reset, budget))
    };
    // Held outputs and data outlive `start`, so a second run may differ where the first does not.
    let can_restart =
        !graphs[0].interface.autostart || graphs.into_iter().any(bit_equivalence::outlasts_reset);
    let widest = search(can_restart, 1);
    // A run that `sim` can replay is of more use, and it may be easier to find.
    let plain = if can_restart && !matches!(widest, Ok(None)) {
        search(false, PLAIN_SHARE)
    } else {
        Ok(None)
    };
    let (run, from_reset) = match (plain, widest) {
        (Ok(Some(run)), _) => (run, false),
        (_, Ok(Some(run))) => (run, can_restart),
        (_, Ok(None)) => return Comparison::Equal,
        (_, Err(Exhausted)) => return Comparison::Undecided,
    };
    let differing = ports.differing(graphs, &run.at(run.cycles).units);
    let signals = [0, 1].map(|unit| differing.iter().map(|pair| pair[unit]).collect());
    Comparison::Behaviour(Difference { run, from_reset, signals })
}

/// How the bits of two control units are joined. A literal is negated where only one of the two
/// pins is active low.
struct Wiring {
    /// For each condition bit of the second unit, the matching bit of the first.
    conditions: Vec<Literal>,
    /// For each microoperation bit of the first unit, the matching bit of the second.
    microops: Vec<Literal>,
}

impl Wiring {
    fn new(models: [&SymbolicModel<'_>; 2], ports: &PortMap) -> Self {
        let join = |pairs: &[[PortSignal; 2]], from: usize| {
            let mut bits = Vec::new();
            for pair in pairs {
                let &[PortSignal::Control(first), PortSignal::Control(second)] = pair else {
                    continue;
                };
                let signals = [&models[0].graph[first], &models[1].graph[second]];
                let is_alike = signals[0].port.active_low == signals[1].port.active_low;
                let matching =
                    signals[1 - from].bits.clone().map(|bit| Literal::new(bit, is_alike));
                bits.extend(signals[from].bits.clone().zip(matching));
            }
            bits.sort_unstable();
            bits.into_iter().map(|(_, matching)| matching).collect()
        };
        Self { conditions: join(&ports.inputs, 1), microops: join(&ports.outputs, 0) }
    }
}

fn search_counters(
    models: [&SymbolicModel<'_>; 2],
    wiring: &Wiring,
    can_start: bool,
    budget: &mut ProofBudget,
) -> Result<Option<Counterexample>, Exhausted> {
    let graph = models[0].graph;
    let mut attempt = |share, bits: &[u32]| {
        budget.run(share, |bdds| search_outputs(models, wiring, bits, can_start, bdds))
    };
    // Stored outputs multiply the states. None can change another, so each gets its own search.
    let mut groups = vec![Vec::new()];
    for signal in graph.signals_of(SignalKind::Microop) {
        let (first, bits) = (signal.bits.start, signal.bits.clone());
        if models[0].is_stored(first)
            || models[1].is_stored(wiring.microops[first as usize].variable())
        {
            groups.push(bits.collect());
        } else {
            groups[0].extend(bits);
        }
    }
    if groups.len() > 1
        && let Ok(found) = attempt(FIRST_TRY, &groups.concat())
    {
        return Ok(found);
    }
    let (mut best, mut is_complete) = (None::<Counterexample>, true);
    for group in &groups {
        match attempt(1, group) {
            Ok(found) => {
                is_complete &= found.as_ref().is_none_or(|run| run.is_shortest);
                best = best.into_iter().chain(found).min_by_key(|run| run.cycles);
            }
            Err(Exhausted) => is_complete = false,
        }
    }
    match best {
        Some(run) => Ok(Some(Counterexample { is_shortest: is_complete, ..run })),
        None if is_complete => Ok(None),
        None => Err(Exhausted),
    }
}

fn search_outputs(
    models: [&SymbolicModel<'_>; 2],
    wiring: &Wiring,
    bits: &[u32],
    can_start: bool,
    bdds: &mut Bdds,
) -> Result<Option<Counterexample>, Exhausted> {
    bdds.budget.spend(models[0].graph.vertices.len() + wiring.conditions.len())?;
    let own = identity_inputs(models[0].graph);
    let first = CounterMachine::new(models[0], 0, &own, bits.iter().copied());
    let counterparts = bits.iter().map(|&bit| wiring.microops[bit as usize].variable());
    let second =
        CounterMachine::new(models[1], first.counters().len(), &wiring.conditions, counterparts);
    let inputs = InputVariables::new(bdds, &models, can_start);
    let mut system = Miter { machines: [first, second], wiring, bits, inputs };
    let Reachability::Fault { path, is_shortest } =
        reach::explore(&mut system, WantedRun::Shortest, bdds, &|| false)?
    else {
        return Ok(None);
    };
    let units = [(models[0], own.as_slice()), (models[1], &wiring.conditions)];
    Counterexample::new((&path, is_shortest), (bdds, &system.inputs), &units).map(Some)
}

/// The product of two units on the same inputs, which fails where their outputs differ.
struct Miter<'a> {
    machines: [CounterMachine<'a>; 2],
    wiring: &'a Wiring,
    /// The microoperation bits of the first unit that are compared.
    bits: &'a [u32],
    inputs: InputVariables,
}

impl Miter<'_> {
    /// The inputs for which the ports differ.
    fn difference(
        &mut self,
        bdds: &mut Bdds,
        cycles: [(&ControlState, &CounterStep); 2],
    ) -> Result<Bdd, Exhausted> {
        let [ours, theirs] = cycles.map(|(it, _)| self.machines[0].model.status_ports(it.position));
        let mut differs = Bdd::constant(ours != theirs);
        bdds.budget.spend(8 + self.bits.len() / 2)?;
        for &bit in self.bits {
            let Some(wanted) =
                self.machines[0].port_value((bdds, &mut self.inputs), cycles[0], bit)
            else {
                continue;
            };
            let counterpart = self.wiring.microops[bit as usize];
            let found = self.machines[1].port_value(
                (bdds, &mut self.inputs),
                cycles[1],
                counterpart.variable(),
            );
            let wrong = found.map_or(Ok(Bdd::TRUE), |found| {
                bdds.xor(wanted, found.with_polarity(counterpart.value()))
            })?;
            differs = bdds.or(differs, wrong)?;
        }
        Ok(differs)
    }
}

impl CounterSystem for Miter<'_> {
    type State = [ControlState; 2];
    type Cycle = CycleLabel;

    fn counters(&self) -> Vec<u32> {
        self.machines.iter().flat_map(CounterMachine::counters).collect()
    }

    fn initial(&self) -> (Self::State, Vec<GuardedUpdate>) {
        let can_start = self.inputs.start.is_sat();
        let [(first, ours), (second, theirs)] = (self.machines.each_ref())
            .map(|it| it.reset_state(if can_start { Position::Idle } else { it.model.first() }));
        ([first, second], [ours, theirs].concat())
    }

    fn transitions(&mut self, bdds: &mut Bdds, [first, second]: &Self::State) -> Transitions<Self> {
        let our_steps = self.machines[0].steps(bdds, &mut self.inputs, first)?;
        let their_steps = self.machines[1].steps(bdds, &mut self.inputs, second)?;
        let tree = UnionTree::new(bdds, their_steps.iter().map(|step| step.when).collect())?;
        let mut transitions = Vec::new();
        for ours in &our_steps {
            let Some(next) = &ours.next else { continue };
            for index in tree.intersecting(bdds, ours.when)? {
                let theirs = &their_steps[index];
                let both = bdds.and(ours.when, theirs.when)?;
                let differs = self.difference(bdds, [(first, ours), (second, theirs)])?;
                let to = theirs.next.clone().map(|theirs| [next.clone(), theirs]);
                for (when, to) in
                    [(bdds.and(both, differs)?, None), (bdds.and(both, !differs)?, to)]
                {
                    let change = ours.change.then(theirs.change.terms());
                    let Some(change) = change.filter(|_| when.is_sat()) else { continue };
                    let units = smallvec![
                        (first.position, ours.effects.clone()),
                        (second.position, theirs.effects.clone()),
                    ];
                    let cycle = CycleLabel { when, units, is_trigger: false };
                    transitions.push(CounterTransition::plain(change, to, cycle));
                }
            }
        }
        Ok(transitions)
    }
}
