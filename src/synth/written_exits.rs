//! The sizes that the table would have with its wide guards as they are written.
//!
//! Giving a wide guard its own condition must move no address, so these sizes choose the structure
//! and the codes. Counting them takes exponential time, which bounds can often spare.

use super::exits::ExitSizes;
use super::partition::Partition;
use crate::diagnostic::limits;
use crate::graph::{Graph, PathWalker, Step};
use crate::logic::Budget;

/// `None` if no table can hold them.
pub fn exact(graph: &Graph, partition: &Partition) -> Option<ExitSizes> {
    let written = graph.with_wide_guards(&mut Budget::new(limits::GUARD_WORK.max)).ok()?;
    Some(ExitSizes {
        variables: written_variables(graph),
        ..ExitSizes::new(&written, partition).ok()?
    })
}

/// A lower and an upper bound, if the wide guards all lie behind one class. The area of each
/// structure is linear in the rows of that class, so one that is the least at both is so between.
pub fn bounds(graph: &Graph, partition: &Partition, exits: &ExitSizes) -> Option<[ExitSizes; 2]> {
    let (mut walker, budget) = (PathWalker::new(graph), &mut Budget::new(limits::GUARD_WORK.max));
    let is_wide = |step: Step<'_>| matches!(step, Step::Arm { conditional, index } if graph[conditional].arms()[index].wide_guard.is_some());
    let mut wide_classes = Vec::new();
    for (at, class) in partition.classes.iter().enumerate() {
        let mut found = false;
        walker
            .walk(class.successor, budget, |step| {
                found |= is_wide(step);
                Ok(())
            })
            .ok()?;
        if found {
            wide_classes.push(at);
        }
    }
    let (&[class], true) = (&wide_classes[..], graph.whenever.is_empty()) else { return None };
    let with_rows = |rows: usize| {
        let mut sizes = ExitSizes { variables: written_variables(graph), ..exits.clone() };
        sizes.rows[class] = rows;
        sizes
    };
    Some([exits.rows[class], limits::TABLE_ROWS.max / 4].map(with_rows))
}

fn written_variables(graph: &Graph) -> usize {
    graph.variable_count() - graph.datapath.tests.len()
}
