//! Judges the assertions of a source on one run (runtime verification).
//!
//! For each claim it remembers one trigger: the latest for `for` and `until`, and the oldest that
//! is unanswered for `within`. The obligation of that trigger implies those of all the others.
//! Cycles that are alike are judged at once, so a long count costs no more than a single cycle.
//! While no window is open, a cycle is judged only if a bit that could open one has changed.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Cycle;
use super::truth_table::TruthTable;
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::{AssertionKind, Claim, Graph, PortBit, Window};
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
    /// It is not judged: it has had its event, or stands for an `exclusive` line.
    Closed,
}

/// Those of a claim's guards, in their order, where a guard is small enough to have one.
type Tables = [Option<TruthTable>; 3];

#[derive(Clone)]
pub struct RunMonitor {
    /// By assertion. Copies of the monitor share them.
    tables: Rc<[Tables]>,
    /// By assertion.
    obligations: Vec<Obligation>,
    /// In the order of their cycles. A broken assumption is the last.
    events: Vec<AssertionEvent>,
    /// The bits that can bring an event or open a window while none is open, unless they are many.
    triggering_bits: Option<Rc<[PortBit]>>,
    /// Their levels in the last cycle, if that brought no event and left no window open. Another
    /// cycle with those levels needs no judging.
    calm_levels: Option<u64>,
    has_broken_assumption: bool,
}

impl RunMonitor {
    pub fn new(graph: &Graph) -> Self {
        let (mut tables, mut obligations) = (Vec::new(), Vec::new());
        for assertion in &graph.assertions {
            let is_judged = assertion.kind != AssertionKind::Exclusive;
            let guards = if is_judged { assertion.claim.guards() } else { Vec::new() };
            tables.push(std::array::from_fn(|at| TruthTable::new(graph, guards.get(at)?)));
            obligations.push(if is_judged { Obligation::None } else { Obligation::Closed });
        }
        Self {
            tables: tables.into(),
            triggering_bits: triggering_bits(graph, &obligations),
            obligations,
            events: Vec::new(),
            calm_levels: None,
            has_broken_assumption: false,
        }
    }

    /// The events of the assertions of one kind, the earliest first.
    pub fn events(
        &self,
        graph: &Graph,
        kind: AssertionKind,
    ) -> impl Iterator<Item = AssertionEvent> {
        self.events.iter().copied().filter(move |it| it.kind(graph) == kind)
    }

    /// Judges a cycle, and gives the first failure or broken assumption that it brings.
    #[inline(always)]
    pub fn observe(&mut self, graph: &Graph, cycle: &Cycle) -> Option<AssertionEvent> {
        if cycle.reaches_never || self.has_broken_assumption {
            return None;
        }
        let levels = self.triggering_bits.as_deref().map(|bits| {
            let code = |&bit: &PortBit| cycle.level(bit).map_or(2, u64::from);
            bits.iter().fold(0, |levels, bit| levels << 2 | code(bit))
        });
        if levels.is_some() && levels == self.calm_levels {
            return None;
        }
        self.judge(graph, cycle, levels)
    }

    #[inline(never)]
    fn judge(
        &mut self,
        graph: &Graph,
        cycle: &Cycle,
        levels: Option<u64>,
    ) -> Option<AssertionEvent> {
        let mut is_calm = !cycle.inputs.start;
        let known = self.events.len();
        let claims = graph.assertions.iter().zip(&*self.tables).zip(&mut self.obligations);
        for (index, ((assertion, tables), obligation)) in claims.enumerate() {
            if *obligation == Obligation::Closed {
                continue;
            }
            let judge = Judge { graph, cycle, kind: assertion.kind, tables };
            if let Err((trigger, cycle)) = judge.step(&assertion.claim, obligation) {
                *obligation = Obligation::Closed;
                self.events.push(AssertionEvent { assertion: index, trigger, cycle });
            } else if cycle.inputs.start && cycle.ports.busy {
                // Nothing is claimed of a run that `start` cuts short.
                *obligation = Obligation::None;
            }
            is_calm &= *obligation == Obligation::None;
        }
        self.calm_levels = levels.filter(|_| is_calm);
        if self.events.len() == known { None } else { self.note_new_events(graph, known) }
    }

    /// Gives the first of the events after the `known` ones that is no `cover`.
    #[cold]
    fn note_new_events(&mut self, graph: &Graph, known: usize) -> Option<AssertionEvent> {
        let is_assumed = |event: &AssertionEvent| event.kind(graph) == AssertionKind::Assume;
        // The cycle that breaks an assumption does not count.
        self.events[known..].sort_by_key(|event| (event.cycle, !is_assumed(event)));
        if let Some(broken) = self.events.iter().position(is_assumed) {
            self.events.truncate(broken + 1);
            self.has_broken_assumption = true;
        }
        self.triggering_bits = triggering_bits(graph, &self.obligations);
        self.events[known..].iter().copied().find(|event| event.kind(graph) != AssertionKind::Cover)
    }
}

/// What the first guards of the claims that are still judged read; `None` if a word cannot hold
/// two bits for each.
fn triggering_bits(graph: &Graph, obligations: &[Obligation]) -> Option<Rc<[PortBit]>> {
    const MOST: usize = 32;
    // This runs after every event, so its time must not grow with the square of the claims.
    if obligations.len() > 256 {
        return None;
    }
    let mut variables = BTreeSet::new();
    for (assertion, &obligation) in graph.assertions.iter().zip(obligations) {
        if obligation != Obligation::Closed {
            assertion.claim.guards()[0].for_each_variable(&mut |it| _ = variables.insert(it));
        }
    }
    (variables.len() <= MOST).then(|| variables.iter().map(|&it| graph.port_bit(it)).collect())
}

impl AssertionEvent {
    #[inline]
    pub fn kind(&self, graph: &Graph) -> AssertionKind {
        graph.assertions[self.assertion].kind
    }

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
    tables: &'a Tables,
}

impl Judge<'_> {
    /// Brings the obligation up to date. The error is the trigger and the cycle of an event.
    #[inline]
    fn step(&self, claim: &Claim, obligation: &mut Obligation) -> Result<(), (Option<u64>, u64)> {
        let first = self.cycle.number;
        let last = first.saturating_add(self.cycle.length - 1);
        let (trigger, response, window) = match claim {
            Claim::Always(guard) => {
                let is_event = self.is(guard, 0, self.kind == AssertionKind::Cover);
                return if is_event { Err((None, first)) } else { Ok(()) };
            }
            Claim::After { trigger, response, window } => (trigger, response, window),
        };
        let triggers = self.is(trigger, 0, true);
        if !triggers && *obligation == Obligation::None {
            return Ok(());
        }
        let lacks_response = self.is(response, 1, false);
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
            Window::Until(ref release) => !self.is(release, 2, false),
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

    /// Whether the guard at this position in the claim has the value that leads toward an event.
    #[inline(always)]
    fn is(&self, guard: &Guard, position: usize, value: bool) -> bool {
        match self.tables[position].as_ref().and_then(|table| table.value_in(self.cycle)) {
            Some(found) => found == value,
            None => self.is_without_table(guard, value),
        }
    }

    /// A circuit may give an output that is `*` either value, so one such choice is enough, except
    /// to break an assumption.
    #[inline(never)]
    fn is_without_table(&self, guard: &Guard, value: bool) -> bool {
        match self.kind {
            AssertionKind::Assume => !self.can_be(guard, !value, &mut Vec::new()),
            _ => self.can_be(guard, value, &mut Vec::new()),
        }
    }

    /// Tries both values of each free bit that matters (Shannon expansion).
    fn can_be(&self, guard: &Guard, value: bool, chosen: &mut Vec<(u32, bool)>) -> bool {
        let level = |variable| {
            let choice = || chosen.iter().find(|it| it.0 == variable).map(|it| it.1);
            self.cycle.level(self.graph.port_bit(variable)).or_else(choice)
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
