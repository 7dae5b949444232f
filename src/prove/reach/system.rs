//! The counter machines that the search takes, and the result that it gives.

use std::hash::Hash;

use super::guarded_update::{CounterEffect, GuardedUpdate};
use super::path::Path;
use crate::logic::{Bdds, Exhausted};

pub trait CounterSystem {
    type State: Clone + Eq + Hash;
    /// The label of a transition, which a counterexample reports.
    type Cycle;

    /// The width of each counter.
    fn counters(&self) -> Vec<u32>;

    /// The initial state, and the updates that load the counters. The others start with any value.
    fn initial(&self) -> (Self::State, Vec<GuardedUpdate>);

    fn transitions(&mut self, bdds: &mut Bdds, state: &Self::State) -> Transitions<Self>;
}

pub type Transitions<S> = Result<
    Vec<CounterTransition<<S as CounterSystem>::State, <S as CounterSystem>::Cycle>>,
    Exhausted,
>;

pub struct CounterTransition<State, Cycle> {
    pub change: CounterEffect,
    /// `None` for a fault.
    pub to: Option<State>,
    /// What it adds to the length of a counterexample. This is 1, unless a transition pays in advance
    /// for cycles that must follow it. A counterexample is cut to the length that was paid for.
    pub cost: u64,
    /// The caller wants to know whether such a transition is ever taken.
    pub is_marked: bool,
    pub cycle: Cycle,
}

impl<State, Cycle> CounterTransition<State, Cycle> {
    /// One that costs 1 and is not marked.
    pub fn plain(change: CounterEffect, to: Option<State>, cycle: Cycle) -> Self {
        Self { change, to, cost: 1, is_marked: false, cycle }
    }
}

/// Which counterexample is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WantedRun {
    Any,
    Shortest,
}

pub enum Reachability<Cycle> {
    Safe { took_marked: bool },
    Fault { path: Path<Cycle>, is_shortest: bool },
}
