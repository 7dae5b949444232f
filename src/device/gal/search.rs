//! Tries plans and codes until the logic fits.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::codes::Codes;
use super::device::{CELLS, SIGNAL_PINS};
use super::machine::GalMachine;
use super::plan::Plan;
use super::shortage;
use super::sums::Logic;
use crate::diagnostic::Diagnostic;
use crate::graph::Graph;

/// A step of effort is so many of the minimiser's.
const MINIMISER_STEPS: u64 = 100;
const DEFAULT_EFFORT: u64 = 4_000_000;
/// Exchanging codes does not save more terms than this.
const MOST_TERMS_SAVED: usize = 60;

pub fn run(
    graph: &Graph,
    machine: &GalMachine,
    effort: Option<u64>,
    progress: &mut dyn FnMut(u64, u64) -> ControlFlow<()>,
) -> Result<(Plan, Logic), Box<Diagnostic>> {
    let (plans, too_wide): (Vec<_>, Vec<_>) =
        Plan::all(graph, machine).into_iter().partition(|plan| plan.cells() <= CELLS);
    let total = effort.unwrap_or(DEFAULT_EFFORT);
    let (mut done, mut misses) = (0, Vec::new());
    // One device alone is worth half the effort.
    for (has_eeprom, end) in [(false, total / 2), (true, total)] {
        let mut tried = Vec::new();
        for plan in plans.iter().filter(|plan| plan.has_eeprom == has_eeprom) {
            let attempt = |codes| Logic::new(graph, machine, plan, codes);
            match best_of(Codes::usual(machine, plan).into_iter().map(attempt)) {
                Some(logic) if lack(&logic) == (0, 0) => return Ok((plan.clone(), logic)),
                nearest => tried.extend(nearest.map(|logic| (plan, logic))),
            }
        }
        let Some((plan, mut best)) = tried.into_iter().min_by_key(|it| lack(&it.1)) else {
            continue;
        };
        let mut rng = Rng::with_seed(0);
        while matches!(lack(&best), (0, 1..=MOST_TERMS_SAVED))
            && done < end
            && progress(done, total).is_continue()
        {
            let other = Logic::new(graph, machine, plan, best.codes.stirred(plan, &mut rng));
            done += 1 + other.steps as u64 / MINIMISER_STEPS;
            best = std::cmp::min_by_key(other, best, |it| (lack(it), terms(it)));
        }
        if lack(&best) == (0, 0) {
            return Ok((plan.clone(), best));
        }
        misses.push(best);
    }
    match (misses.into_iter().min_by_key(lack), too_wide.into_iter().rev().min_by_key(Plan::cells))
    {
        (Some(logic), _) => Err(shortage::of_logic(graph, &logic)),
        (_, Some(plan)) => Err(shortage::of_cells(&plan)),
        _ => unreachable!("a plan that has enough macrocells has codes"),
    }
}

/// The first that fits with no wire back from an EEPROM, or else the one nearest to that.
fn best_of(attempts: impl Iterator<Item = Logic>) -> Option<Logic> {
    let rank = |it: &Logic| (lack(it), it.sums.iter().filter(|sum| sum.lookup.is_some()).count());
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
fn lack(logic: &Logic) -> (usize, usize) {
    (logic.pins().saturating_sub(SIGNAL_PINS), logic.missing_terms())
}

fn terms(logic: &Logic) -> usize {
    logic.sums.iter().map(|sum| sum.cell.terms.len()).sum()
}
