//! Finds the dead ends of assumptions: reachable states in which no input keeps them.
//!
//! A proof ignores a run from the cycle that breaks an assumption. If the unit itself forces that
//! cycle, all that follows goes unchecked, and a false assertion may pass. Assumptions can only
//! contradict each other through inputs that they share, so they are checked in groups.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::query::{Property, Query, Runs, SafetyResult};
use super::reach::WantedRun;
use super::verdict::{Decision, Verdict};
use crate::graph::{AssertionKind, Claim, Graph, Level, PortBit, Target, Window};
use crate::logic::Exhausted;

/// A search for a dead end gets the budget divided by this.
const SHARE: usize = 4;
/// A group of up to this many assumptions is minimized: those that the dead end does not need are
/// left out of the report.
const LARGEST_MINIMIZED: usize = 8;

/// A decision for the first assumption of each group that has a dead end, or may have one.
pub fn find(checker: &mut Checker<'_>, runs: Runs) -> Vec<Decision> {
    let mut decisions = Vec::new();
    for mut group in groups(checker.model.graph) {
        let mut run = match search(checker, &group, runs) {
            Ok(SafetyResult::Violated(run)) => run,
            Ok(SafetyResult::Holds { .. } | SafetyResult::Vacuous) => continue,
            Err(Exhausted) => {
                decisions.push(Decision { assertion: group[0], verdict: Verdict::Unproven });
                continue;
            }
        };
        for member in group.clone().into_iter().rev() {
            let rest: Vec<usize> = group.iter().copied().filter(|&it| it != member).collect();
            if (1..LARGEST_MINIMIZED).contains(&rest.len())
                && let Ok(SafetyResult::Violated(found)) = search(checker, &rest, runs)
            {
                (group, run) = (rest, found);
            }
        }
        if runs == Runs::All
            && let Ok(SafetyResult::Violated(first)) = search(checker, &group, Runs::First)
        {
            run = first;
        }
        let assertion = group.remove(0);
        decisions.push(Decision { assertion, verdict: Verdict::DeadEnd { run, others: group } });
    }
    decisions
}

/// Searches for a reachable state in which no input satisfies all the assumptions of `group`, while
/// the other assumptions are kept. `group` holds indices of assertions, ascending.
fn search(
    checker: &mut Checker<'_>,
    group: &[usize],
    runs: Runs,
) -> Result<SafetyResult, Exhausted> {
    let (mut suspects, mut others) = (Vec::new(), Vec::new());
    for (index, assertion) in checker.model.graph.assertions.iter().enumerate() {
        if group.binary_search(&index).is_ok() {
            suspects.push(&assertion.claim);
        } else if assertion.kind == AssertionKind::Assume {
            others.push(&assertion.claim);
        }
    }
    let property = Property::NoDeadEnd(&suspects);
    checker.check(Query { assumptions: &others, property, runs, goal: WantedRun::Shortest }, SHARE)
}

/// The assumptions, grouped by the inputs that decide whether a cycle keeps them.
fn groups(graph: &Graph) -> Vec<Vec<usize>> {
    let arms = || graph.vertices.iter().flat_map(|vertex| vertex.arms()).chain(&graph.whenever);
    let mut follows_inputs = vec![false; graph.microop_bits.len()];
    let of_vertices = graph.operators().flat_map(|(_, operator)| operator.outputs.iter());
    let of_vertices = of_vertices.filter(|(_, level)| matches!(level, Level::Follows(_)));
    for (bit, _) in arms().flat_map(|arm| arm.effects.outputs.iter()).chain(of_vertices) {
        follows_inputs[bit as usize] = !graph.port_of(bit).registered;
    }
    // `never` rules out inputs too, and any of them may decide an expression or an arm's output.
    let mut shares_all = arms().any(|arm| arm.target == Target::Never);
    let (mut sets, mut first_reader) =
        (UnionFind::new(graph.assertions.len()), FxHashMap::default());
    let assumptions =
        || graph.assertions.iter().enumerate().filter(|(_, it)| it.kind == AssertionKind::Assume);
    for (index, assumption) in assumptions() {
        let mut visit = |variable| match graph.port_bit(variable) {
            PortBit::Observed(_) => shares_all = true,
            PortBit::Microop(bit) => shares_all |= follows_inputs[bit as usize],
            PortBit::Condition(bit) => {
                _ = sets.union(index, *first_reader.entry(bit).or_insert(index))
            }
        };
        // A trigger asks nothing of its own cycle.
        let (Claim::Always(guard) | Claim::After { response: guard, .. }) = &assumption.claim;
        guard.for_each_variable(&mut visit);
        if let Claim::After { window: Window::Until(release), .. } = &assumption.claim {
            release.for_each_variable(&mut visit);
        }
    }
    let (mut groups, mut group_of) = (Vec::<Vec<usize>>::new(), FxHashMap::default());
    for (index, _) in assumptions() {
        let place =
            *group_of.entry(if shares_all { 0 } else { sets.find(index) }).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(index);
    }
    groups
}
