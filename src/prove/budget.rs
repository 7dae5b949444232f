//! Shares a budget of BDD steps among the searches of one file.

use crate::diagnostic::limits;
use crate::logic::{Bdds, Budget, Exhausted};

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

    /// A separate, smaller budget for a first try.
    pub fn divided(&self, divisor: usize) -> Self {
        Self { each: self.each / divisor, left: self.left / divisor }
    }

    /// Runs one search in a BDD manager of its own, and charges the steps that it took.
    pub fn run<T>(
        &mut self,
        search: impl FnOnce(&mut Bdds) -> Result<T, Exhausted>,
    ) -> Result<T, Exhausted> {
        let steps = self.left.clamp(limits::PROOF_WORK.max.min(self.each) / EASY_SHARE, self.each);
        let mut bdds = Bdds::new(Budget::new(steps));
        let result = search(&mut bdds);
        self.left = self.left.saturating_sub(steps - bdds.budget.left());
        result
    }
}
