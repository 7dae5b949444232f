//! The sizes that the table would have with its wide guards as they are written.
//!
//! Giving a wide guard its own condition must move no address, so these sizes choose the structure
//! and the codes. Counting them takes exponential time, which bounds can often spare.

use rustc_hash::FxHashSet;

use super::exits::ExitSizes;
use super::partition::Partition;
use crate::diagnostic::limits;
use crate::graph::{Arm, Graph, PathWalker, Step};
use crate::logic::{Budget, Exhausted, Guard};

/// Each corner costs a layout of every structure.
const MOST_WIDE_CLASSES: usize = 64;

/// `None` if no table can hold them.
pub fn exact(graph: &Graph, partition: &Partition) -> Option<ExitSizes> {
    let written = graph.with_wide_guards(&mut Budget::new(limits::GUARD_WORK.max)).ok()?;
    Some(ExitSizes {
        variables: written_variables(graph),
        ..ExitSizes::new(&written, partition).ok()?
    })
}

/// The corners of a simplex that holds the true sizes: the fewest rows, and then the most for each
/// class with a wide guard and for `whenever`. The area of each structure is linear in those rows,
/// so one that is the least at all corners is so between them. `None` if there are too many.
pub fn corners(graph: &Graph, partition: &Partition, exits: &ExitSizes) -> Option<Vec<ExitSizes>> {
    let (mut walker, budget) = (PathWalker::new(graph), &mut Budget::new(limits::GUARD_WORK.max));
    let mut wide_classes = Vec::new();
    for (at, class) in partition.classes.iter().enumerate() {
        let mut found = false;
        walker.walk(class.successor, budget, |step| note_wide(graph, step, &mut found)).ok()?;
        wide_classes.extend(found.then_some(at));
    }
    let mut is_whenever_wide = false;
    for arm in &graph.whenever {
        is_whenever_wide |= arm.wide_guard.is_some();
        walker.walk_arm(arm, budget, |step| note_wide(graph, step, &mut is_whenever_wide)).ok()?;
    }
    let count = wide_classes.len() + usize::from(is_whenever_wide);
    if count > MOST_WIDE_CLASSES {
        return None;
    }
    let mut fewest = ExitSizes { variables: written_variables(graph), ..exits.clone() };
    // Of several ways to a wide guard, some may have made tests that leave little of it.
    if count > 1 {
        wide_classes.iter().for_each(|&class| fewest.rows[class] = 1);
    }
    let most = limits::TABLE_ROWS.max / 4;
    let raise = |rows: &mut usize, arms: &[Arm]| {
        *rows = least_rows(graph, arms).min(most / 2).max(*rows);
    };
    raise(&mut fewest.whenever_rows, &graph.whenever);
    for &class in &wide_classes {
        if let Some(root) = partition.classes[class].successor.vertex() {
            raise(&mut fewest.rows[class], graph[root].arms());
        }
    }
    let mut corners = vec![fewest.clone()];
    for class in wide_classes {
        let mut corner = fewest.clone();
        corner.rows[class] = most;
        corners.push(corner);
    }
    if is_whenever_wide {
        corners.push(ExitSizes { whenever_rows: most, ..fewest });
    }
    Some(corners)
}

/// A lower bound on the paths through these arms as they are written.
///
/// If no variable is read twice, every prime implicant of the inputs that take an arm is essential,
/// so no cover has fewer cubes than there are of those.
fn least_rows(graph: &Graph, arms: &[Arm]) -> usize {
    let (mut read, mut is_read_once) = (FxHashSet::default(), true);
    let (mut rows, mut before) = (0_usize, 1_usize);
    for arm in arms {
        let Some(guard) = arm.wide_guard.as_deref().or(arm.guard.as_ref()) else { break };
        guard.for_each_variable(&mut |variable| is_read_once &= read.insert(variable));
        if !is_read_once {
            break;
        }
        let (holds, fails) = prime_counts(guard);
        if arm.target.vertex().is_some_and(|id| !graph[id].is_conditional()) {
            rows = rows.saturating_add(before.saturating_mul(holds));
        }
        before = before.saturating_mul(fails);
    }
    rows
}

/// The prime implicants of a guard that reads no variable twice, and those of its complement.
fn prime_counts(guard: &Guard) -> (usize, usize) {
    // A constant has one, and hides all else in its gate.
    let and = |one: (usize, usize), other: (usize, usize)| match one.0.saturating_mul(other.0) {
        0 => (0, 1),
        holds => (holds, one.1.saturating_add(other.1)),
    };
    let not = |(holds, fails)| (fails, holds);
    match guard {
        Guard::Cube(cube) => (1, cube.len()),
        Guard::Not(inner) => not(prime_counts(inner)),
        Guard::All(parts) => parts.iter().map(prime_counts).fold((1, 0), and),
        Guard::Any(parts) => not(parts.iter().map(prime_counts).map(not).fold((1, 0), and)),
    }
}

fn note_wide(graph: &Graph, step: Step<'_>, found: &mut bool) -> Result<(), Exhausted> {
    if let Step::Arm { conditional, index } = step {
        *found |= graph[conditional].arms()[index].wide_guard.is_some();
    }
    Ok(())
}

fn written_variables(graph: &Graph) -> usize {
    graph.variable_count() - graph.datapath.tests.len()
}
