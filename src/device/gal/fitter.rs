//! The GAL fitter: tries output plans and state assignments until the equations fit the pins and
//! the product terms.
//!
//! It first tries the usual codes under every plan. If a few terms are still missing, it
//! hill-climbs from the nearest miss by exchanging codes. One device alone is tried before one with
//! EEPROMs.

use fastrand::Rng;

use super::device::{CELLS, SIGNAL_PINS};
use super::equations::Equations;
use super::fit_errors;
use super::machine::GalMachine;
use super::output_plan::OutputPlan;
use super::state_assignment::GalCodes;
use crate::device::Observer;
use crate::diagnostic::Diagnostic;
use crate::graph::Graph;

/// A step of effort is so many of the minimiser's.
const MINIMISER_STEPS: u64 = 100;
const DEFAULT_EFFORT: u64 = 4_000_000;
/// Exchanging codes does not save more terms than this.
const MOST_TERMS_SAVED: usize = 60;

pub fn fit(
    graph: &Graph,
    machine: &GalMachine,
    effort: Option<u64>,
    progress: &mut Observer<'_>,
) -> Result<(OutputPlan, Equations), Box<Diagnostic>> {
    let (plans, too_wide): (Vec<_>, Vec<_>) =
        OutputPlan::all(graph, machine).into_iter().partition(|plan| plan.cells() <= CELLS);
    let total = effort.unwrap_or(DEFAULT_EFFORT);
    let (mut done, mut misses) = (0, Vec::new());
    // One device alone is worth half the effort.
    for (has_eeprom, end) in [(false, total / 2), (true, total)] {
        let mut tried = Vec::new();
        for plan in plans.iter().filter(|plan| plan.has_eeprom == has_eeprom) {
            let attempt = |codes| Equations::new(graph, machine, plan, codes);
            match best_of(GalCodes::usual(machine, plan).into_iter().map(attempt)) {
                Some(logic) if shortfall(&logic) == (0, 0) => return Ok((plan.clone(), logic)),
                nearest => tried.extend(nearest.map(|logic| (plan, logic))),
            }
        }
        let Some((plan, mut best)) = tried.into_iter().min_by_key(|it| shortfall(&it.1)) else {
            continue;
        };
        let mut rng = Rng::with_seed(0);
        while matches!(shortfall(&best), (0, 1..=MOST_TERMS_SAVED))
            && done < end
            && progress(done, total).is_continue()
        {
            let other =
                Equations::new(graph, machine, plan, best.codes.random_neighbour(plan, &mut rng));
            done += 1 + other.steps as u64 / MINIMISER_STEPS;
            best = std::cmp::min_by_key(other, best, |it| (shortfall(it), terms(it)));
        }
        if shortfall(&best) == (0, 0) {
            return Ok((plan.clone(), best));
        }
        misses.push(best);
    }
    let narrowest = too_wide.into_iter().rev().min_by_key(OutputPlan::cells);
    match (misses.into_iter().min_by_key(shortfall), narrowest) {
        (Some(logic), _) => Err(fit_errors::of_logic(graph, &logic)),
        (_, Some(plan)) => Err(fit_errors::of_cells(graph, &plan)),
        _ => unreachable!("a plan that has enough macrocells has codes"),
    }
}

/// The first that fits with no wire back from an EEPROM, or else the one nearest to that.
fn best_of(attempts: impl Iterator<Item = Equations>) -> Option<Equations> {
    let rank =
        |it: &Equations| (shortfall(it), it.sums.iter().filter(|sum| sum.lookup.is_some()).count());
    let mut tried = Vec::new();
    for logic in attempts {
        if rank(&logic) == ((0, 0), 0) {
            return Some(logic);
        }
        tried.push(logic);
    }
    tried.into_iter().min_by_key(rank)
}

/// The pins and the product terms that are missing.
fn shortfall(logic: &Equations) -> (usize, usize) {
    (logic.pins().saturating_sub(SIGNAL_PINS), logic.missing_terms())
}

fn terms(logic: &Equations) -> usize {
    logic.sums.iter().map(|sum| sum.cell.terms.len()).sum()
}
