//! Answers a query with whichever model checker can.
//!
//! The search of `reach` comes first, since long counts cost it nothing. It sees data only through
//! an abstraction, so its proofs stand, but a run that it finds counts only if it can be replayed.
//! What is left goes to `bit_level`: first with long counts abstract too, and then exactly.

use fastrand::Rng;

use super::bit_level;
use super::budget::ProofBudget;
use super::counterexample::Counterexample;
use super::encode::{CircuitBuilder, StateKey, UnitCircuit, UnitRequest, violation};
use super::judge::{Violation, first_violation};
use super::model::{Position, SymbolicModel};
use super::query::{Property, Query, Runs, SafetyResult};
use super::reach::WantedRun;
use super::replay::{CycleInputs, Replay};
use super::{abstraction, safety};
use crate::datapath::Value;
use crate::graph::{Claim, PortBit};
use crate::logic::{AigLiteral, Bdds, Budget, Exhausted};

/// A count up to this is always modelled exactly.
const SHORT_COUNT: u64 = 32;
/// The share of a search's budget for an attempt on an abstraction, and for the exact one on bits.
const ABSTRACT_SHARE: usize = 8;
const BIT_LEVEL_SHARE: usize = 2;
/// A run of the abstraction is replayed with data of all zeros, all ones, and these random seeds.
const RANDOM_REPLAYS: u64 = 2;

pub struct Checker<'a> {
    pub model: &'a SymbolicModel<'a>,
    pub budget: ProofBudget,
    pub cancelled: &'a dyn Fn() -> bool,
}

impl Checker<'_> {
    /// It takes the budget of a search divided by `share`.
    pub fn check(&mut self, query: Query<'_>, share: usize) -> Result<SafetyResult, Exhausted> {
        let (model, cancelled) = (self.model, self.cancelled);
        let reads_data =
            query.reads(model.graph).iter().any(|it| matches!(it, PortBit::Observed(_)));
        if !reads_data && abstraction::tests_read_only_pins(&model.graph.datapath) {
            if let Ok(result) = self.search_counters(query, share) {
                return Ok(result);
            }
        } else if let Property::Holds(claim) = query.property {
            match self.search_counters(query, share * ABSTRACT_SHARE) {
                Ok(SafetyResult::Violated(run)) => {
                    if let Some(run) = self.with_data(query, claim, &run) {
                        return Ok(SafetyResult::Violated(run));
                    }
                }
                Ok(SafetyResult::Holds { .. }) => {
                    return Ok(SafetyResult::Holds { is_triggered: false });
                }
                Ok(SafetyResult::Vacuous) => return Ok(SafetyResult::Vacuous),
                Err(Exhausted) => {}
            }
        }
        let mut on_bits = |longest_count, share| {
            self.budget.spend(share, |budget| {
                if cancelled() {
                    return Err(Exhausted);
                }
                search_bits(model, query, longest_count, budget, cancelled)
            })
        };
        if model.graph.operators().any(|(_, operator)| operator.cycles > SHORT_COUNT)
            && let Ok(result) = on_bits(SHORT_COUNT, share * ABSTRACT_SHARE)
        {
            return Ok(result);
        }
        on_bits(u64::MAX, share * BIT_LEVEL_SHARE)
    }

    /// Abstraction refinement over the assumptions. Each one with a window multiplies the states, and
    /// most do not matter to a property, so it joins the search only once a counterexample breaks it.
    fn search_counters(
        &mut self,
        query: Query<'_>,
        share: usize,
    ) -> Result<SafetyResult, Exhausted> {
        let (model, cancelled) = (self.model, self.cancelled);
        let (mut given, mut withheld): (Vec<_>, Vec<_>) =
            query.assumptions.iter().partition(|it| matches!(it, Claim::Always(_)));
        if withheld.len() == 1 {
            given.append(&mut withheld);
        }
        loop {
            let attempt = Query { assumptions: &given, ..query };
            let run = match self
                .budget
                .run(share, |bdds| safety::search(model, attempt, bdds, cancelled))?
            {
                SafetyResult::Violated(run) => run,
                SafetyResult::Holds { .. } => {
                    return Ok(SafetyResult::Holds { is_triggered: withheld.is_empty() });
                }
                SafetyResult::Vacuous => return Ok(SafetyResult::Vacuous),
            };
            match withheld.iter().position(|claim| !keeps(model, query, &run, claim)) {
                Some(broken) => given.push(withheld.remove(broken)),
                None => return Ok(SafetyResult::Violated(run)),
            }
        }
    }

    /// Makes a real run of one of the abstraction, if it happens with the first data that is tried.
    /// No real run is shorter than the shortest abstract one.
    fn with_data(
        &self,
        query: Query<'_>,
        claim: &Claim,
        run: &Counterexample,
    ) -> Option<Counterexample> {
        let signals = &self.model.graph.datapath.signals;
        for attempt in 0..2 + RANDOM_REPLAYS {
            let mut rng = Rng::with_seed(attempt);
            let mut bit = || if attempt < 2 { attempt == 1 } else { rng.bool() };
            let data: Vec<_> =
                signals.iter().map(|it| Value::from_bits((0..it.width).map(|_| bit()))).collect();
            let (mut replay, mut done) = (Replay::new(&[self.model], query.runs == Runs::All), 0);
            while done < run.cycles {
                let (sample, cycles) = run.steady_from(done + 1);
                let (start, conditions, data) =
                    (sample.start, sample.conditions.clone(), data.clone());
                // Only an idle unit may be started, and this run may have left the abstract one.
                if start && !replay.is_idle() {
                    break;
                }
                let inputs = CycleInputs { start, conditions, data, ..CycleInputs::default() };
                if replay.extend(&[inputs], cycles).is_err() {
                    break;
                }
                done += cycles;
            }
            if let Some(real) = confirmed(self.model, query, claim, replay.finish()) {
                let is_shortest = run.is_shortest && real.cycles == run.cycles;
                return Some(Counterexample { is_shortest, ..real });
            }
            if (self.cancelled)() || done < run.cycles && attempt > 0 {
                break;
            }
        }
        None
    }
}

/// Whether a counterexample keeps an assumption. A dead end need not keep it in its last cycle.
fn keeps(model: &SymbolicModel<'_>, query: Query<'_>, run: &Counterexample, claim: &Claim) -> bool {
    let is_dead_end = matches!(query.property, Property::NoDeadEnd(_));
    first_violation(model.graph, run, claim).is_none_or(|it| is_dead_end && it.cycle == run.cycles)
}

/// A replayed run up to where it breaks the claim, if it does so under all assumptions.
fn confirmed(
    model: &SymbolicModel<'_>,
    query: Query<'_>,
    claim: &Claim,
    mut run: Counterexample,
) -> Option<Counterexample> {
    let Violation { cycle, trigger } = first_violation(model.graph, &run, claim)?;
    run.truncate(cycle);
    let is_allowed = query.assumptions.iter().all(|it| keeps(model, query, &run, it));
    is_allowed.then_some(Counterexample { trigger, ..run })
}

/// It also fails if it finds a run that does not really happen.
fn search_bits(
    model: &SymbolicModel<'_>,
    query: Query<'_>,
    longest_count: u64,
    budget: &mut Budget,
    cancelled: &dyn Fn() -> bool,
) -> Result<SafetyResult, Exhausted> {
    let (graph, from_reset) = (model.graph, query.runs == Runs::All);
    let initial = if from_reset { Position::Idle } else { model.first() };
    let mut request =
        UnitRequest { starts_only_when_idle: true, longest_count, ..UnitRequest::new(initial) };
    for read in query.reads(graph) {
        match read {
            PortBit::Condition(_) => {}
            PortBit::Microop(bit) => request.microops.push(bit),
            PortBit::Observed(index) => request.exprs.push(graph.datapath.observed[index as usize]),
        }
    }
    let mut builder = CircuitBuilder::new(None);
    if from_reset {
        builder.controls.start = builder.primary_input();
    }
    let unit = UnitCircuit::new(&mut builder, model, &request, budget)?;
    let (constraint, bad) = add_property(&mut builder, (model, &unit), query, budget)?;
    let is_exact = !builder.is_abstract;
    let circuit = builder.finish(constraint, bad);
    let Some(witness) =
        bit_level::check(&circuit, query.goal == WantedRun::Shortest, budget, cancelled)?
    else {
        return Ok(SafetyResult::Holds { is_triggered: false });
    };

    let (mut replay, mut progress) = (Replay::new(&[model], from_reset), Ok(()));
    circuit.simulate(&witness, |nodes| {
        let inputs = unit.inputs(nodes);
        // An abstract count that ends early is stretched to its true length.
        let cycles = if unit.ends_count(nodes) { 1 + replay.rest_of_count() } else { 1 };
        if inputs.start && !replay.is_idle() {
            progress = Err(Exhausted);
        }
        progress = progress.and_then(|()| replay.extend(&[inputs], cycles));
    });
    let run = match query.property {
        Property::Holds(claim) => confirmed(model, query, claim, replay.finish()),
        Property::NoDeadEnd(claims) => {
            let run = replay.finish();
            let is_broken = |claim: &&Claim| first_violation(graph, &run, claim).is_some();
            let is_whole = run.cycles == witness.cycles.len() as u64;
            let is_real = is_exact && is_whole && claims.iter().any(is_broken);
            (is_real && query.claims().iter().all(|it| keeps(model, query, &run, it)))
                .then_some(run)
        }
    };
    let run = run.ok_or(Exhausted)?;
    let is_shortest = witness.is_shortest && run.cycles == witness.cycles.len() as u64;
    Ok(SafetyResult::Violated(Counterexample { is_shortest, ..run }))
}

/// Adds the monitors of a query, and returns the circuit's constraint and its bad states.
fn add_property(
    builder: &mut CircuitBuilder,
    (model, unit): (&SymbolicModel<'_>, &UnitCircuit),
    query: Query<'_>,
    budget: &mut Budget,
) -> Result<(AigLiteral, AigLiteral), Exhausted> {
    let mut is_judged = AigLiteral::TRUE;
    if query.runs == Runs::All {
        let has_started = builder.register(StateKey::Private, vec![false], false);
        is_judged = has_started.value[0];
        let next = builder.aig.or(is_judged, unit.controls.start);
        builder.connect(has_started, &[next]);
    }
    let mut keeps_all = |claims: &[&Claim]| {
        let variable = |variable| unit.claim_variable(model, variable);
        let kept: Vec<_> =
            claims.iter().map(|it| !violation(builder, it, is_judged, &variable)).collect();
        builder.aig.and_all(kept)
    };
    let is_assumed = keeps_all(query.assumptions);
    let (is_allowed, bad) = match query.property {
        Property::Holds(claim) => (is_assumed, !keeps_all(&[claim])),
        Property::NoDeadEnd(claims) => {
            let is_kept = keeps_all(claims);
            let CircuitBuilder { aig, primary_inputs, .. } = builder;
            let goes_on = aig.and(is_kept, !unit.reaches_never);
            let can_go_on = Bdds::within(budget, |bdds| {
                bit_level::exists(aig, goes_on, |it| primary_inputs.contains(&it), bdds)
            });
            let (is_dead_end, is_allowed) = (!can_go_on?, aig.and(is_assumed, is_kept));
            (aig.or(is_allowed, is_dead_end), is_dead_end)
        }
    };
    Ok((builder.aig.and(is_allowed, !unit.reaches_never), bad))
}
