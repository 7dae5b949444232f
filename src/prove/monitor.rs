//! Monitor automata for assertions and assumptions, each with two states and a counter of the
//! cycles since its trigger.
//!
//! A trigger loads the counter nondeterministically: with its true value, or with any value that
//! makes a counterexample harder to reach. That adds no false counterexample, and it leaves the
//! sets of reachable values without gaps, which keeps their BDDs small.

use super::model::{Substitution, guard_bdd, width_for};
use super::reach::{Bounds, CounterUpdate, GuardedUpdate};
use crate::graph::{Claim, Window};
use crate::logic::{Bdd, Bdds, Exhausted};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MonitorRole {
    Assertion,
    Assumption,
    /// An assumption whose counter has only its true value, as the search for dead ends needs.
    ExactAssumption,
}

pub struct Monitor<'a> {
    claim: &'a Claim,
    role: MonitorRole,
    counter: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Phase {
    Waiting,
    /// A trigger has occurred, and its window is open.
    Obliged,
}

/// A transition of a monitor. Inputs that have none are pruned from the search: they break an
/// assumption, or they discharge the obligation that an assertion's monitor is tracking.
pub struct MonitorMove {
    pub when: Bdd,
    pub term: Option<GuardedUpdate>,
    /// `None` if the assertion fails.
    pub to: Option<Phase>,
    pub is_trigger: bool,
}

impl<'a> Monitor<'a> {
    pub fn new(claim: &'a Claim, role: MonitorRole, counter: usize) -> Self {
        Self { claim, role, counter }
    }

    fn is_assumption(&self) -> bool {
        self.role != MonitorRole::Assertion
    }

    /// The greatest value that a trigger may load, and the counter's value in the window's last cycle.
    fn span(&self) -> Option<(u64, u64)> {
        let Claim::After {
            window: window @ (Window::For(cycles) | Window::Within(cycles)), ..
        } = self.claim
        else {
            return None;
        };
        let last = cycles.checked_sub(1)?;
        if self.role == MonitorRole::ExactAssumption {
            return Some((0, last));
        }
        // An asserted `for` and an assumed `within` may be cut short, and the others made longer.
        Some(if matches!(window, Window::For(_)) != self.is_assumption() {
            (last, last)
        } else {
            let slack = last.min(u64::MAX - last);
            (slack, slack + last)
        })
    }

    pub fn width(&self) -> u32 {
        self.span().map_or(0, |(_, last)| width_for(last))
    }

    /// What a cycle adds to the length of a counterexample. A `within` fails a fixed time after its
    /// trigger, so the trigger pays for the whole window.
    pub fn cost(&self, phase: Phase, is_trigger: bool) -> u64 {
        match self.claim {
            _ if self.is_assumption() => 1,
            Claim::After { window: Window::Within(cycles), .. } if is_trigger => {
                cycles.saturating_add(1)
            }
            Claim::After { window: Window::Within(_), .. } if phase == Phase::Obliged => 0,
            _ => 1,
        }
    }

    /// An assertion's monitor picks one trigger nondeterministically and tracks it. An assumption's
    /// tracks the trigger whose obligation implies those of the others.
    pub fn moves(
        &self,
        bdds: &mut Bdds,
        phase: Phase,
        variables: &mut Substitution<'_>,
    ) -> Result<Vec<MonitorMove>, Exhausted> {
        let mut moves = Vec::new();
        let mut add = |when: Bdd, term, to, is_trigger| {
            if when.is_sat() {
                moves.push(MonitorMove { when, term, to, is_trigger });
            }
        };
        let (waiting, obliged) = (Some(Phase::Waiting), Some(Phase::Obliged));
        let failure = |when| if self.is_assumption() { Bdd::FALSE } else { when };
        let (trigger, response, window) = match self.claim {
            Claim::Always(guard) => {
                let holds = guard_bdd(bdds, guard, variables)?;
                add(holds, None, waiting, true);
                add(failure(!holds), None, None, false);
                return Ok(moves);
            }
            Claim::After { trigger, response, window } => (trigger, response, window),
        };
        let trigger = guard_bdd(bdds, trigger, variables)?;
        let span = self.span();
        let opened = span.map(|(most, _)| GuardedUpdate::load(self.counter, Bounds::up_to(most)));
        if phase == Phase::Waiting {
            add(if self.is_assumption() { !trigger } else { Bdd::TRUE }, None, waiting, false);
            match window {
                Window::For(0) => add(trigger, None, waiting, true),
                Window::Within(0) => add(failure(trigger), None, None, false),
                _ => add(trigger, opened, obliged, true),
            }
            return Ok(moves);
        }

        let response = guard_bdd(bdds, response, variables)?;
        let term = |guard, update| Some(GuardedUpdate { counter: self.counter, guard, update });
        let last = span.map_or(0, |(_, last)| last);
        let goes_on = Bounds::below(last).and_then(|guard| term(guard, CounterUpdate::Add(1)));
        let if_time_is_left = |when| if goes_on.is_some() { when } else { Bdd::FALSE };
        let closed = CounterUpdate::Assign(Bounds::ANY);
        match (window, self.is_assumption()) {
            (Window::For(_), false) => {
                add(if_time_is_left(response), goes_on, obliged, false);
                add(!response, None, None, false);
            }
            (Window::For(_), true) => {
                let quiet = bdds.and(response, !trigger)?;
                add(if_time_is_left(quiet), goes_on, obliged, false);
                add(quiet, term(Bounds::exactly(last), closed), waiting, false);
                add(bdds.and(response, trigger)?, opened, obliged, true);
            }
            (Window::Within(_), false) => {
                add(if_time_is_left(!response), goes_on, obliged, false);
                add(!response, term(Bounds::exactly(last), closed), None, false);
            }
            (Window::Within(_), true) => {
                add(if_time_is_left(!response), goes_on, obliged, false);
                add(bdds.and(response, !trigger)?, term(Bounds::ANY, closed), waiting, false);
                add(bdds.and(response, trigger)?, opened, obliged, true);
            }
            (Window::Until(release), is_assumption) => {
                let release = guard_bdd(bdds, release, variables)?;
                add(bdds.and(!release, response)?, None, obliged, false);
                add(failure(bdds.and(!release, !response)?), None, None, false);
                if is_assumption {
                    add(bdds.and(release, !trigger)?, None, waiting, false);
                    add(bdds.and(release, trigger)?, None, obliged, true);
                }
            }
        }
        Ok(moves)
    }
}
