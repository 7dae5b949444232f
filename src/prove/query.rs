//! The questions that the model checkers answer about one unit, and their answers.

use super::counterexample::Counterexample;
use super::reach::WantedRun;
use crate::graph::{Claim, Graph, PortBit};

#[derive(Clone, Copy)]
pub struct Query<'a> {
    /// Only runs that keep these count.
    pub assumptions: &'a [&'a Claim],
    pub property: Property<'a>,
    pub runs: Runs,
    pub goal: WantedRun,
}

#[derive(Clone, Copy)]
pub enum Property<'a> {
    Holds(&'a Claim),
    /// In every reachable state some input keeps these assumptions, which are not repeated among
    /// those of the query.
    NoDeadEnd(&'a [&'a Claim]),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Runs {
    /// The run that `sim` shows: it begins at the first vertex, and has no `start`.
    First,
    /// The unit begins idle, and `start` may come whenever it is idle. Claims count from the first
    /// vertex on.
    All,
}

pub enum SafetyResult {
    /// `is_triggered` tells that the trigger is known to occur.
    Holds {
        is_triggered: bool,
    },
    /// It holds because its trigger is unreachable.
    Vacuous,
    Violated(Counterexample),
}

impl<'a> Query<'a> {
    /// The claims of the property, and then the assumptions.
    pub fn claims(&self) -> Vec<&'a Claim> {
        match self.property {
            Property::Holds(claim) => [&[claim], self.assumptions].concat(),
            Property::NoDeadEnd(claims) => [claims, self.assumptions].concat(),
        }
    }

    /// What its guards read, in the order in which they are written.
    pub fn reads(&self, graph: &Graph) -> Vec<PortBit> {
        self.claims().iter().flat_map(|it| it.variables()).map(|it| graph.port_bit(it)).collect()
    }
}
