//! Model checking of each `assert` under all `assume`s, with a check for vacuity.

use super::budget::ProofBudget;
use super::counterexample::Counterexample;
use super::model::SymbolicModel;
use super::reach::Goal;
use super::replay::satisfies;
use super::safety::{self, SafetyResult};
use crate::analysis::Analysis;
use crate::graph::{Assertion, Claim};
use crate::logic::{Cube, Exhausted, Guard};
use crate::synth::Choice;

#[derive(Clone, Debug)]
pub enum Verdict {
    Proven,
    /// It holds only because its trigger never occurs, or because no cycle meets the assumptions.
    Vacuous,
    /// The budget ran out.
    Unproven,
    Failed(Counterexample),
}

#[derive(Clone, Debug)]
pub struct Decision {
    /// An index into `Graph::assertions`.
    pub assertion: usize,
    pub verdict: Verdict,
}

impl Verdict {
    pub fn run(&self) -> Option<&Counterexample> {
        if let Self::Failed(run) = self { Some(run) } else { None }
    }
}

/// One decision for each `assert`, in order; none if the source has errors or no unit fits.
/// Once `cancelled` is true it returns soon, and the rest are unproven.
pub fn assertions(
    analysis: &Analysis,
    choice: Choice,
    cancelled: &dyn Fn() -> bool,
) -> Vec<Decision> {
    let graph = &analysis.graph;
    if graph.assertions.iter().all(|it| it.kind == crate::graph::AssertionKind::Assume) {
        return Vec::new();
    }
    SymbolicModel::of_source(analysis, choice)
        .map_or(Vec::new(), |model| decide_all(&model, cancelled))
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
    let is_kept = |(old, new): (Decision, Decision)| match new.verdict {
        Verdict::Proven | Verdict::Vacuous => true,
        Verdict::Unproven | Verdict::Failed(_) => matches!(old.verdict, Verdict::Failed(_)),
    };
    let decided = |model| decide_all(model, &|| false).into_iter();
    before.stalls_like(&after) || decided(&before).zip(decided(&after)).all(is_kept)
}

pub fn decide_all(model: &SymbolicModel<'_>, cancelled: &dyn Fn() -> bool) -> Vec<Decision> {
    let mut budget = ProofBudget::new(model.graph.vertices.len());
    let claims = model
        .graph
        .assertions
        .iter()
        .enumerate()
        .filter(|(_, it)| it.kind == crate::graph::AssertionKind::Assert);
    let decision = |(index, assertion): (usize, &Assertion)| {
        let verdict = decide(model, &assertion.claim, &mut budget, cancelled);
        Decision { assertion: index, verdict: verdict.unwrap_or(Verdict::Unproven) }
    };
    claims.map(decision).collect()
}

/// Abstraction refinement over the assumptions. Each one with a window multiplies the states, and
/// most do not matter to an assertion, so it joins the search only once a counterexample breaks it.
fn decide(
    model: &SymbolicModel<'_>,
    claim: &Claim,
    budget: &mut ProofBudget,
    cancelled: &dyn Fn() -> bool,
) -> Result<Verdict, Exhausted> {
    let assumptions = model
        .graph
        .assertions
        .iter()
        .filter(|it| it.kind == crate::graph::AssertionKind::Assume)
        .map(|it| &it.claim);
    let (mut given, mut withheld): (Vec<_>, Vec<_>) =
        assumptions.partition(|it| matches!(it, Claim::Always(_)));
    if withheld.len() == 1 {
        given.append(&mut withheld);
    }
    // Returns the result, and whether the search had all assumptions.
    let mut refine = |claim: &Claim, goal| loop {
        let found =
            budget.run(|bdds| safety::search(model, &given, (claim, goal), bdds, cancelled))?;
        let is_broken =
            |it: &&Claim| matches!(&found, SafetyResult::Violated(run) if !satisfies(run, it));
        match withheld.iter().position(is_broken) {
            Some(broken) => given.push(withheld.remove(broken)),
            None => return Ok((found, withheld.is_empty())),
        }
    };
    Ok(match refine(claim, Goal::Shortest)? {
        (SafetyResult::Violated(run), _) => Verdict::Failed(run),
        (SafetyResult::Vacuous, _) => Verdict::Vacuous,
        (SafetyResult::Holds, true) => Verdict::Proven,
        (SafetyResult::Holds, false) => {
            // The assumptions that were left out may yet make the trigger unreachable.
            let trigger = match claim {
                Claim::Always(_) => Guard::Cube(Cube::default()),
                Claim::After { trigger, .. } => trigger.clone(),
            };
            match refine(&Claim::Always(Guard::Not(trigger.into())), Goal::Any) {
                Ok((SafetyResult::Holds | SafetyResult::Vacuous, _)) => Verdict::Vacuous,
                Ok((SafetyResult::Violated(_), _)) | Err(Exhausted) => Verdict::Proven,
            }
        }
    })
}
