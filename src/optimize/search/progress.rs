//! Counts the search's steps, reports them, and notices when it is cancelled.

use std::ops::ControlFlow;

use crate::device::Observer;
use crate::logic::Budget;
use crate::logic::minimize::{Term, estimate};

/// A step is about a microsecond's work, so this is about a hundred reports a second.
const STEPS_PER_REPORT: u64 = 10_000;
/// Work is counted in finer parts, of about a nanosecond.
const WORK_PER_STEP: usize = 1000;
/// The work in one of the minimiser's own steps, and in starting it.
const MINIMISER_STEP: usize = 3;
const MINIMISER_START: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

pub struct StepCounter<'a> {
    observer: &'a mut Observer<'a>,
    total: u64,
    work: u64,
    next_report: u64,
}

impl<'a> StepCounter<'a> {
    pub fn new(total: u64, observer: &'a mut Observer<'a>) -> Self {
        Self { observer, total, work: 0, next_report: 0 }
    }

    pub fn done(&self) -> u64 {
        self.work / WORK_PER_STEP as u64
    }

    /// The steps left until `percent` of all are spent.
    pub fn left_until(&self, percent: u64) -> u64 {
        (self.total / 100 * percent).saturating_sub(self.done())
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Cancelled> {
        self.work += work as u64;
        if self.done() < self.next_report { Ok(()) } else { self.report() }
    }

    pub fn report(&mut self) -> Result<(), Cancelled> {
        self.next_report = self.done() + STEPS_PER_REPORT;
        let done = self.done().min(self.total);
        match (self.observer)(done, self.total) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Cancelled),
        }
    }
}

/// A quick cover within `steps` of the minimiser. It adds what that took to `work`.
pub fn counted_estimate(rows: &[Term], steps: usize, work: &mut usize) -> Vec<Term> {
    let mut budget = Budget::new(steps);
    let cover = estimate(rows, &mut budget);
    *work += MINIMISER_START + MINIMISER_STEP * (steps - budget.left());
    cover
}
