//! Counts the paths out of each class without keeping them, so that a table too large costs no
//! memory.

use super::partition::Partition;
use crate::diagnostic::limits::Limit;
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::graph::{Graph, PathWalker, Step, Target};
use crate::logic::{Budget, Exhausted};

#[derive(Clone)]
pub struct ExitSizes {
    /// By class: the number of paths out of it.
    pub rows: Vec<usize>,
    /// By class: the tests and effects in those paths.
    pub literals: Vec<usize>,
    pub whenever_rows: usize,
    pub whenever_literals: usize,
    /// The conditions and statuses that the paths can test.
    pub variables: usize,
}

/// The error is the limit that a transition table of this size exceeds.
pub fn check_table_size(rows: u64, literals: u64) -> Result<(), Limit> {
    let sizes = [(rows, limits::TABLE_ROWS), (literals, limits::TABLE_LITERALS)];
    sizes.into_iter().find(|(size, limit)| *size > limit.max as u64).map_or(Ok(()), |it| Err(it.1))
}

struct Tally {
    rows: usize,
    literals: usize,
    /// The limit that a walk has met if it fails.
    limit: Limit,
}

impl ExitSizes {
    pub fn new(graph: &Graph, partition: &Partition) -> Result<Self, Box<Diagnostic>> {
        let mut walker = PathWalker::new(graph);
        let mut steps = Budget::new(limits::GUARD_WORK.max);
        let mut tally = Tally { rows: 0, literals: 0, limit: limits::GUARD_WORK };
        for arm in &graph.whenever {
            let walked = walker.walk_arm(arm, &mut steps, |step| tally.count(step));
            walked.map_err(|Exhausted| tally.excess("whenever", arm.span))?;
        }
        let mut sizes = Self {
            rows: Vec::with_capacity(partition.classes.len()),
            literals: Vec::with_capacity(partition.classes.len()),
            variables: graph.variable_count(),
            whenever_rows: tally.rows,
            whenever_literals: tally.literals,
        };
        for class in &partition.classes {
            let Tally { rows, literals, .. } = tally;
            let walked = walker.walk(class.successor, &mut steps, |step| tally.count(step));
            if let (Err(Exhausted), Some(root)) = (walked, class.successor.vertex()) {
                return Err(tally.excess(&graph[root].name, graph[root].span));
            }
            sizes.rows.push(tally.rows - rows);
            sizes.literals.push(tally.literals - literals);
        }
        Ok(sizes)
    }
}

impl Tally {
    fn count(&mut self, step: Step<'_>) -> Result<(), Exhausted> {
        let Step::End { target: Target::Vertex(_) | Target::End, tests, effects } = step else {
            return Ok(());
        };
        self.rows += 1;
        self.literals += tests.len() + effects.outputs.len() + effects.updates.len();
        if let Err(limit) = check_table_size(self.rows as u64, self.literals as u64) {
            self.limit = limit;
            return Err(Exhausted);
        }
        Ok(())
    }

    fn excess(&self, root: &str, span: Span) -> Box<Diagnostic> {
        let error = self.limit.exceeded(&format!("the number of paths from `{root}`"), span);
        error.help("every path through conditionals is a row: put a `nop` between the tests").into()
    }
}
