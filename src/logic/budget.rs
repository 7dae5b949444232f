//! A limit on the steps of a computation that the input could make exponential.

/// The steps that are left. Counting steps and not time gives every machine the same answer.
#[derive(Clone, Debug)]
pub struct Budget(usize);

/// The error of a computation whose budget has run out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

impl Budget {
    pub fn new(steps: usize) -> Self {
        Self(steps)
    }

    pub fn left(&self) -> usize {
        self.0
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        let left = self.0.checked_sub(steps);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }

    /// Runs `job` on at most `share` of the steps. Those that it leaves are kept.
    pub fn with_share<T>(&mut self, share: usize, job: impl FnOnce(&mut Self) -> T) -> T {
        let share = share.min(self.0);
        let mut part = Self(share);
        let result = job(&mut part);
        self.0 -= share - part.0;
        result
    }
}
