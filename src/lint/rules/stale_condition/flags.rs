//! Finds a `held` and `registered` output that is tested in the very cycle that sets it.

use super::search::{Cause, each_test, setters};
use crate::graph::{Graph, Level, Origin, PathWalker, Probe, SignalId, VertexId};
use crate::logic::{Budget, Exhausted};

/// The work that the walks from all vertices and arms to their tests may take together.
const WALKING_STEPS: usize = 16_000_000;

pub struct EarlyTest {
    pub cause: Cause,
    pub flag: SignalId,
    pub test: VertexId,
}

/// Two idioms mean the old value, and are left alone: waiting with `until`, and finding an edge by
/// testing the flag beside the condition that it follows.
pub fn early_tests(graph: &Graph) -> Result<Vec<EarlyTest>, Exhausted> {
    let flag_bit = |variable| match graph.status(variable)?.probe {
        Probe::Shown(bit) if graph.port_of(bit).held => Some(bit),
        _ => None,
    };
    let mut found = Vec::new();
    let statuses = graph.condition_bits.len() as u32..graph.variable_count() as u32;
    if statuses.filter_map(flag_bit).next().is_none() {
        return Ok(found);
    }
    let (mut walker, mut budget) = (PathWalker::new(graph), Budget::new(WALKING_STEPS));
    for (cause, outputs, next) in setters(graph) {
        if !outputs.iter().any(|(bit, _)| graph.port_of(bit).registered) {
            continue;
        }
        let (mut tests, mut noting) = (Vec::new(), budget.clone());
        let note = |variable, test| tests.push((variable, test));
        each_test(graph, &mut walker, next, [&mut budget, &mut noting], note)?;
        budget.spend(tests.len())?;
        tests.sort_unstable();
        let is_tested = |variable| tests.binary_search_by_key(&variable, |it| it.0).is_ok();
        found.extend(tests.iter().find_map(|&(variable, test)| {
            let bit = flag_bit(variable).filter(|_| graph[test].origin != Origin::Until)?;
            let level = outputs.level(bit)?;
            let finds_edge = matches!(level, Level::Follows(it) if is_tested(it.variable()));
            let flag = graph.microop_bits[bit as usize];
            (!finds_edge).then_some(EarlyTest { cause, flag, test })
        }));
    }
    Ok(found)
}
