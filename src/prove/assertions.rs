//! Decides each `assert` and `cover` under all `assume`s, and checks that those leave the proofs
//! something to say: that triggers occur, and that no run comes to a dead end.

use super::budget::ProofBudget;
use super::checker::Checker;
use super::dead_ends;
use super::model::SymbolicModel;
use super::query::{Property, Query, Runs, SafetyResult};
use super::reach::WantedRun;
use super::verdict::{Decision, Verdict};
use crate::analysis::Analysis;
use crate::datapath::{Op, Transfer};
use crate::graph::{AssertionKind, Claim};
use crate::logic::{Cube, Exhausted, Guard};
use crate::synth::Choice;

/// The check that a proven assertion's trigger occurs gets the budget divided by this.
const VACUITY_SHARE: usize = 4;

/// In source order, a decision for each `assert` and `cover`, and for each `assume` or `exclusive`
/// that is not shown to be in order. There are none if the source has errors or no unit fits. Once
/// `cancelled` is true it returns soon, and the rest are unproven.
pub fn assertions(
    analysis: &Analysis,
    choice: Choice,
    cancelled: &dyn Fn() -> bool,
) -> Vec<Decision> {
    let graph = &analysis.graph;
    if graph.assertions.is_empty() {
        return Vec::new();
    }
    let Some(model) = SymbolicModel::of_source(analysis, choice) else { return Vec::new() };
    let mut decider = Decider::new(&model, cancelled);
    let mut decisions = decider.decide_all(AssertionKind::Assert);
    decisions.extend(decider.decide_all(AssertionKind::Cover));
    let exclusive = decider.decide_all(AssertionKind::Exclusive).into_iter();
    decisions.extend(exclusive.filter(|it| !matches!(it.verdict, Verdict::Proven)));
    let dead_ends = dead_ends::find(&mut decider.checker, widest_runs(&model));
    if dead_ends.iter().any(|it| matches!(it.verdict, Verdict::DeadEnd { .. })) {
        for decision in decisions.iter_mut().filter(|it| matches!(it.verdict, Verdict::Proven)) {
            decision.verdict = Verdict::ProvenUpToDeadEnd;
        }
    }
    decisions.extend(dead_ends);
    decisions.sort_by_key(|it| graph.assertions[it.assertion].span.start);
    decisions
}

/// Whether every assertion that holds in one source holds in another that differs only in its
/// structure, chains, classes and codes.
pub fn keeps_assertions(before: &Analysis, after: &Analysis) -> bool {
    if before.graph.assertions.is_empty() {
        return true;
    }
    let [Some(before), Some(after)] =
        [before, after].map(|it| SymbolicModel::of_source(it, it.choice))
    else {
        return false;
    };
    let is_kept = |(old, new): (Decision, Decision)| match (old.verdict, new.verdict) {
        (_, Verdict::Proven | Verdict::Vacuous) | (Verdict::Failed(_), _) => true,
        (old, new) => {
            matches!((old, new), (Verdict::FailsAfterStart(_), Verdict::FailsAfterStart(_)))
        }
    };
    let decided = |model| decide_asserts(model).into_iter();
    before.stalls_like(&after) || decided(&before).zip(decided(&after)).all(is_kept)
}

/// A decision for each `assert` alone.
pub fn decide_asserts(model: &SymbolicModel<'_>) -> Vec<Decision> {
    Decider::new(model, &|| false).decide_all(AssertionKind::Assert)
}

/// The first run is the only one if the unit cannot come back to idle, and if no transfer can tell
/// how long it was idle before.
fn widest_runs(model: &SymbolicModel<'_>) -> Runs {
    let graph = model.graph;
    let waits_for_start = |transfer: &Transfer| {
        let Op::Microops(bit) = graph.datapath[transfer.enable].op else { return false };
        !graph.idle_level(bit)
    };
    let has_more = model.can_end() || !graph.datapath.transfers.iter().all(waits_for_start);
    if has_more && !graph.interface.autostart { Runs::All } else { Runs::First }
}

struct Decider<'a> {
    checker: Checker<'a>,
    assumptions: Vec<&'a Claim>,
    widest_runs: Runs,
}

impl<'a> Decider<'a> {
    fn new(model: &'a SymbolicModel<'a>, cancelled: &'a dyn Fn() -> bool) -> Self {
        let budget = ProofBudget::new(model.graph.vertices.len());
        let assumed = model.graph.assertions.iter().filter(|it| it.kind == AssertionKind::Assume);
        let assumptions = assumed.map(|it| &it.claim).collect();
        Self {
            checker: Checker { model, budget, cancelled },
            assumptions,
            widest_runs: widest_runs(model),
        }
    }

    fn decide_all(&mut self, kind: AssertionKind) -> Vec<Decision> {
        let mut decisions = Vec::new();
        let assertions = self.checker.model.graph.assertions.iter().enumerate();
        for (index, assertion) in assertions.filter(|(_, it)| it.kind == kind) {
            let verdict = self.decide(kind, &assertion.claim).unwrap_or(Verdict::Unproven);
            decisions.push(Decision { assertion: index, verdict });
        }
        decisions
    }

    fn decide(&mut self, kind: AssertionKind, claim: &Claim) -> Result<Verdict, Exhausted> {
        let is_cover = kind == AssertionKind::Cover;
        let result =
            self.check_in_all_runs(&if is_cover { never(claim) } else { claim.clone() })?;
        Ok(match result {
            SafetyResult::Violated(run) if is_cover => Verdict::Covered(run),
            _ if is_cover => Verdict::Uncovered,
            SafetyResult::Violated(run) if kind == AssertionKind::Exclusive => {
                Verdict::RaisedTogether(run)
            }
            _ if kind == AssertionKind::Exclusive => Verdict::Proven,
            SafetyResult::Violated(run) if run.begins_idle() => Verdict::FailsAfterStart(run),
            SafetyResult::Violated(run) => Verdict::Failed(run),
            SafetyResult::Vacuous => Verdict::Vacuous,
            SafetyResult::Holds { is_triggered: true } => Verdict::Proven,
            SafetyResult::Holds { is_triggered: false } => {
                let trigger = match claim {
                    Claim::Always(_) => Guard::Cube(Cube::default()),
                    Claim::After { trigger, .. } => trigger.clone(),
                };
                let untriggered = never(&Claim::Always(trigger));
                match self.check(&untriggered, (self.widest_runs, WantedRun::Any), VACUITY_SHARE) {
                    Ok(SafetyResult::Holds { .. } | SafetyResult::Vacuous) => Verdict::Vacuous,
                    Ok(SafetyResult::Violated(_)) | Err(Exhausted) => Verdict::Proven,
                }
            }
        })
    }

    /// A counterexample in the first run is preferred, since a stimulus file can replay it.
    fn check_in_all_runs(&mut self, claim: &Claim) -> Result<SafetyResult, Exhausted> {
        let widest = self.check(claim, (self.widest_runs, WantedRun::Shortest), 1);
        if self.widest_runs == Runs::First
            || matches!(widest, Ok(SafetyResult::Holds { .. } | SafetyResult::Vacuous))
        {
            return widest;
        }
        match self.check(claim, (Runs::First, WantedRun::Shortest), 1) {
            first @ Ok(SafetyResult::Violated(_)) => first,
            _ => widest,
        }
    }

    fn check(
        &mut self,
        claim: &Claim,
        (runs, goal): (Runs, WantedRun),
        share: usize,
    ) -> Result<SafetyResult, Exhausted> {
        let (assumptions, property) = (&self.assumptions[..], Property::Holds(claim));
        self.checker.check(Query { assumptions, property, runs, goal }, share)
    }
}

/// The claim that the first guard of another is never true.
fn never(claim: &Claim) -> Claim {
    let (Claim::Always(guard) | Claim::After { trigger: guard, .. }) = claim;
    Claim::Always(Guard::Not(guard.clone().into()))
}
