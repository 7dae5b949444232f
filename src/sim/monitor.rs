//! Judges the assertions of a source on one run (runtime verification).
//!
//! For each claim it remembers one trigger: the latest for `for` and `until`, and the oldest that
//! is unanswered for `within`. The obligation of that trigger implies those of all the others.
//! Cycles that are alike are judged at once, so a long count costs no more than a single cycle.

use super::Cycle;
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::{AssertionKind, Claim, Graph, Window};
use crate::logic::Guard;

/// Past so many outputs that are `*`, a guard counts as having the value that breaks nothing.
const MOST_FREE_BITS: usize = 12;

/// The cycle in which a run broke an assertion or an assumption, or reached a `cover`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct AssertionEvent {
    /// An index into [`Graph::assertions`].
    pub assertion: usize,
    /// The cycle that opened its window.
    pub trigger: Option<u64>,
    pub cycle: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Obligation {
    None,
    /// A window is open since a trigger in this cycle.
    Since(u64),
    /// It has had its event, and is judged no further.
    Closed,
}

#[derive(Clone)]
pub struct RunMonitor {
    /// By assertion.
    obligations: Vec<Obligation>,
    /// In the order of their cycles. A broken assumption is the last.
    events: Vec<AssertionEvent>,
}

impl RunMonitor {
    pub fn new(graph: &Graph) -> Self {
        Self { obligations: vec![Obligation::None; graph.assertions.len()], events: Vec::new() }
    }

    /// The events of the assertions of one kind, the earliest first.
    pub fn events(
        &self,
        graph: &Graph,
        kind: AssertionKind,
    ) -> impl Iterator<Item = AssertionEvent> {
        self.events.iter().copied().filter(move |it| graph.assertions[it.assertion].kind == kind)
    }

    /// Judges a cycle, and gives the first failure or broken assumption that it brings.
    pub fn observe(&mut self, graph: &Graph, cycle: &Cycle) -> Option<AssertionEvent> {
        let kind = |event: &AssertionEvent| graph.assertions[event.assertion].kind;
        let is_assumed = |event: &AssertionEvent| kind(event) == AssertionKind::Assume;
        if cycle.reaches_never || self.events.last().is_some_and(is_assumed) {
            return None;
        }
        let known = self.events.len();
        for (assertion, obligation) in self.obligations.iter_mut().enumerate() {
            let judge = Judge { graph, cycle, kind: graph.assertions[assertion].kind };
            if *obligation == Obligation::Closed || judge.kind == AssertionKind::Exclusive {
                continue;
            }
            if let Err((trigger, cycle)) =
                judge.step(&graph.assertions[assertion].claim, obligation)
            {
                *obligation = Obligation::Closed;
                self.events.push(AssertionEvent { assertion, trigger, cycle });
            } else if cycle.inputs.start && cycle.ports.busy {
                // Nothing is claimed of a run that `start` cuts short.
                *obligation = Obligation::None;
            }
        }
        if self.events.len() == known {
            return None;
        }
        // The cycle that breaks an assumption does not count.
        self.events[known..].sort_by_key(|event| (event.cycle, !is_assumed(event)));
        if let Some(broken) = self.events.iter().position(is_assumed) {
            self.events.truncate(broken + 1);
        }
        self.events[known..].iter().copied().find(|event| kind(event) != AssertionKind::Cover)
    }
}

impl AssertionEvent {
    /// The finding for an assertion that failed.
    pub fn failure(&self, graph: &Graph) -> Diagnostic {
        let message = format!("this assertion fails in cycle {}", self.cycle);
        let error =
            Diagnostic::new(Code::AssertionFailed, graph.assertions[self.assertion].span, message);
        match self.trigger {
            Some(trigger) => error.label(format!("triggered in cycle {trigger}")),
            None => error,
        }
    }
}

/// Judges one claim in one stretch of cycles that are alike.
struct Judge<'a> {
    graph: &'a Graph,
    cycle: &'a Cycle,
    kind: AssertionKind,
}

impl Judge<'_> {
    /// Brings the obligation up to date. The error is the trigger and the cycle of an event.
    fn step(&self, claim: &Claim, obligation: &mut Obligation) -> Result<(), (Option<u64>, u64)> {
        let first = self.cycle.number;
        let last = first.saturating_add(self.cycle.length - 1);
        let (trigger, response, window) = match claim {
            Claim::Always(guard) => {
                let is_event = self.is(guard, self.kind == AssertionKind::Cover);
                return if is_event { Err((None, first)) } else { Ok(()) };
            }
            Claim::After { trigger, response, window } => (trigger, response, window),
        };
        let (triggers, lacks_response) = (self.is(trigger, true), self.is(response, false));
        let mut open = if let Obligation::Since(cycle) = *obligation { Some(cycle) } else { None };
        let is_closed = match *window {
            Window::Within(cycles) if lacks_response => {
                let Some(oldest) = open.or(triggers.then_some(first)) else { return Ok(()) };
                if last - oldest >= cycles {
                    return Err((Some(oldest), oldest + cycles));
                }
                *obligation = Obligation::Since(oldest);
                return Ok(());
            }
            Window::Within(_) | Window::For(0) => true,
            Window::For(cycles) => {
                open = open.filter(|since| first - since <= cycles);
                false
            }
            Window::Until(ref release) => !self.is(release, false),
        };
        if is_closed {
            open = None;
        } else if lacks_response && open.is_some() {
            return Err((open, first));
        } else if lacks_response && triggers && last > first {
            return Err((Some(first), first + 1));
        }
        *obligation =
            if triggers { Some(last) } else { open }.map_or(Obligation::None, Obligation::Since);
        Ok(())
    }

    /// Whether a guard has the value that leads toward an event. A circuit may give an output that
    /// is `*` either value, so one such choice is enough, except to break an assumption.
    fn is(&self, guard: &Guard, value: bool) -> bool {
        match self.kind {
            AssertionKind::Assume => !self.can_be(guard, !value, &mut Vec::new()),
            _ => self.can_be(guard, value, &mut Vec::new()),
        }
    }

    /// Tries both values of each free bit that matters (Shannon expansion).
    fn can_be(&self, guard: &Guard, value: bool, chosen: &mut Vec<(u32, bool)>) -> bool {
        let level = |variable| {
            let choice = || chosen.iter().find(|it| it.0 == variable).map(|it| it.1);
            self.cycle.level(self.graph, variable).or_else(choice)
        };
        match guard.evaluate(&level) {
            Ok(found) => found == value,
            Err(_) if chosen.len() == MOST_FREE_BITS => self.kind == AssertionKind::Assume,
            Err(variable) => [false, true].into_iter().any(|level| {
                chosen.push((variable, level));
                let can_be = self.can_be(guard, value, chosen);
                chosen.pop();
                can_be
            }),
        }
    }
}
