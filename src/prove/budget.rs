//! Shares a budget of steps among the searches of one file.

use crate::diagnostic::limits;
use crate::logic::{Bdds, Budget};

/// A search may take this much more for each vertex, so that size alone never stops it.
const STEPS_PER_VERTEX: usize = 500;
/// So many searches may use up their budget.
const HARD_SEARCHES: usize = 4;
/// After those, each search still gets the limit divided by this.
const EASY_SHARE: usize = 200;

pub struct ProofBudget {
    each: usize,
    left: usize,
}

impl ProofBudget {
    pub fn new(vertices: usize) -> Self {
        let each = limits::PROOF_WORK.max + STEPS_PER_VERTEX * vertices;
        Self { each, left: HARD_SEARCHES * each }
    }

    /// Runs one search on its budget divided by `share`, and charges the steps that it took.
    pub fn spend<T>(&mut self, share: usize, search: impl FnOnce(&mut Budget) -> T) -> T {
        let steps =
            self.left.clamp(limits::PROOF_WORK.max / EASY_SHARE, self.each).min(self.each / share);
        let mut budget = Budget::new(steps);
        let result = search(&mut budget);
        self.left = self.left.saturating_sub(steps - budget.left());
        result
    }

    /// Like [`Self::spend`], in a BDD manager of its own.
    pub fn run<T>(&mut self, share: usize, search: impl FnOnce(&mut Bdds) -> T) -> T {
        self.spend(share, |budget| Bdds::within(budget, search))
    }
}
