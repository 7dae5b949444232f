//! Safety model checking of a sequential circuit, by a portfolio of four engines.
//!
//! Induction proves most properties of data in a step or two, and PDR finds the invariants that
//! the others need. Bounded model checking finds a shortest counterexample, and random simulation
//! finds one that lies too deep for it. The engines take turns on growing slices of one budget, so
//! the answer is the same on every machine. This module knows nothing of GSAs.

mod pdr;
mod quantify;
mod simulation;
mod system;
#[cfg(test)]
mod tests;
mod unrolling;

pub use quantify::{BddImporter, exists};
pub use system::{Latch, SequentialCircuit, Witness};

use crate::logic::{Budget, Exhausted};
use pdr::Pdr;
use system::{InputTrace, TransitionSystem};
use unrolling::Unrolling;

/// The steps that each unrolling gets in the first round. The other two engines get three times as
/// many, and all double in each round.
const FIRST_SLICE: usize = 5_000;
/// The most steps to spend on a shorter counterexample, once there is one.
const SHORTENING_STEPS: usize = 1_000_000;

/// A run that makes `bad` true, or `None` if there is none. With `shorten` it is a shortest one, if
/// that is cheap to find.
pub fn check(
    circuit: &SequentialCircuit,
    shorten: bool,
    budget: &mut Budget,
    cancelled: &dyn Fn() -> bool,
) -> Result<Option<Witness>, Exhausted> {
    let system = TransitionSystem::cone_of_influence(circuit);
    let (mut base, mut step) = (Unrolling::from_reset(&system), Unrolling::from_anywhere(&system));
    let mut pdr = Pdr::new(&system);
    let mut slice = FIRST_SLICE + 16 * system.aig.node_count();
    let mut trace = loop {
        if cancelled() || budget.left() == 0 {
            return Err(Exhausted);
        }
        if let Ok(Some(trace)) = budget.with_share(slice, |it| base.refute(usize::MAX, it)) {
            break trace;
        }
        if budget.with_share(slice, |it| step.is_inductive(base.depth(), it)) == Ok(true) {
            return Ok(None);
        }
        if let Some(trace) = budget.with_share(3 * slice, |it| simulation::search(&system, it)) {
            break trace;
        }
        match budget.with_share(3 * slice, |it| pdr.run(it)) {
            Ok(Some(trace)) => break trace,
            Ok(None) => return Ok(None),
            Err(Exhausted) => slice = slice.saturating_mul(2).min(usize::MAX / 4),
        }
    };
    let mut is_shortest = trace.len() - 1 <= base.depth().max(pdr.safe_cycles());
    if shorten
        && !is_shortest
        && let Ok(shorter) =
            budget.with_share(SHORTENING_STEPS, |it| base.refute(trace.len() - 1, it))
    {
        (trace, is_shortest) = (shorter.unwrap_or(trace), true);
    }
    Ok(Some(system.witness(trace, is_shortest)))
}

/// Whether the property holds, and if not, the inputs of a run that breaks it.
type EngineResult = Result<Option<InputTrace>, Exhausted>;
