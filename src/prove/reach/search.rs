//! The forward search for a reachable fault, and then for a shortest counterexample.
//!
//! Every set that is reached is recorded with its derivation, so that a path can be traced back from
//! any of its members. Acceleration spoils the breadth-first order, so a second search finds the
//! shortest path by branch and bound, with the length so far as one more counter.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::guarded_update::{Bounds, CounterUpdate, GuardedUpdate};
use super::path::{self, Path, PathItem, PathItemKind};
use super::sets::{CounterSets, Valuation};
use super::system::{CounterSystem, CounterTransition, Reachability, WantedRun};
use crate::logic::{Bdd, Bdds, Budget, Exhausted};

/// What keeping a transition costs, in steps, so that the budget bounds memory too.
const TRANSITION_STEPS: usize = 24;

/// Searches all reachable states. It gives up when the budget ends or `cancelled` is true.
pub fn explore<S: CounterSystem>(
    system: &mut S,
    goal: WantedRun,
    bdds: &mut Bdds,
    cancelled: &dyn Fn() -> bool,
) -> Result<Reachability<S::Cycle>, Exhausted> {
    let mut widths = system.counters();
    let (has_counters, cost_counter) = (widths.iter().any(|&width| width > 0), widths.len());
    widths.push(0);
    let steps = bdds.budget.left();
    let mut search = ForwardSearch {
        system,
        sets: CounterSets::new(bdds, widths)?,
        cancelled,
        numbers: FxHashMap::default(),
        locations: Vec::new(),
        edges: Vec::new(),
        reached_sets: Vec::new(),
        queue: VecDeque::new(),
        cost_counter: None,
        credit: 0,
        took_marked: false,
        fault: None,
    };
    search.run()?;
    let Some(path) = &search.fault else {
        return Ok(Reachability::Safe { took_marked: search.took_marked });
    };
    // Without counters the search is breadth first, so its path is a shortest one.
    let mut is_shortest = !has_counters;
    if has_counters && goal == WantedRun::Shortest {
        search.sets.set_width(cost_counter, path::cost(path).ilog2() + 1);
        search.cost_counter = Some(cost_counter);
        search.sets.bdds.budget = Budget::new(steps);
        is_shortest = search.run().is_ok();
    }
    let path = search.fault.filter(|path| path::cost(path) < u64::MAX).ok_or(Exhausted)?;
    Ok(Reachability::Fault { path: path::prefix(&path, path::cost(&path)), is_shortest })
}

/// A control state and what is known of it.
pub(super) struct Location<S: CounterSystem> {
    state: S::State,
    edges: Option<Range<usize>>,
    /// The counting loops that are known to begin and end here, inner ones first.
    pub loops: Vec<Rc<PathItem<S::Cycle>>>,
    pub reached: Bdd,
    /// The frontier: the reached sets whose successors have not been computed yet.
    pending: Vec<usize>,
    visits: usize,
}

struct Edge<C> {
    item: Rc<PathItem<C>>,
    to: Option<usize>,
    is_marked: bool,
}

/// Counter values that are reachable in a control state, and how they were derived.
pub(super) struct ReachedSet<C> {
    pub location: usize,
    pub set: Bdd,
    pub derivation: Derivation<C>,
}

/// The numbers are indices of earlier sets.
pub(super) enum Derivation<C> {
    Start,
    Step(usize, Rc<PathItem<C>>),
    /// That set, united with its image under so many passes of a loop.
    Passes(usize, Rc<PathItem<C>>, u64),
    Union(Vec<usize>),
}

pub(super) struct ForwardSearch<'a, S: CounterSystem> {
    system: &'a mut S,
    pub sets: CounterSets<'a>,
    cancelled: &'a dyn Fn() -> bool,
    numbers: FxHashMap<S::State, usize>,
    pub locations: Vec<Location<S>>,
    edges: Vec<Edge<S::Cycle>>,
    pub reached_sets: Vec<ReachedSet<S::Cycle>>,
    queue: VecDeque<usize>,
    /// In the second search, the counter for the cost so far. It also takes every greater value, so
    /// arriving in a state later adds nothing to its set.
    cost_counter: Option<usize>,
    /// Visits made, less the steps spent on looking for loops, which pauses while this is negative.
    pub credit: isize,
    took_marked: bool,
    fault: Option<Path<S::Cycle>>,
}

impl<S: CounterSystem> ForwardSearch<'_, S> {
    fn run(&mut self) -> Result<(), Exhausted> {
        self.reached_sets.clear();
        self.queue.clear();
        self.credit = 0;
        for location in &mut self.locations {
            (location.reached, location.visits) = (Bdd::FALSE, 0);
            location.pending.clear();
        }
        let (state, terms) = self.system.initial();
        let (location, set) = (self.number(state), self.sets.image(Bdd::TRUE, &terms)?);
        self.enqueue(ReachedSet { location, set, derivation: Derivation::Start })?;
        while let Some(location) = self.queue.pop_front() {
            self.visit(location)?;
            if self.fault.is_some() && self.cost_counter.is_none() {
                break;
            }
        }
        Ok(())
    }

    fn number(&mut self, state: S::State) -> usize {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.locations.push(Location {
                state: state.clone(),
                edges: None,
                loops: Vec::new(),
                reached: Bdd::FALSE,
                pending: Vec::new(),
                visits: 0,
            });
            self.locations.len() - 1
        })
    }

    fn edges_of(&mut self, location: usize) -> Result<Range<usize>, Exhausted> {
        if let Some(edges) = &self.locations[location].edges {
            return Ok(edges.clone());
        }
        let (first, mut seen) = (self.edges.len(), FxHashSet::default());
        let state = &self.locations[location].state;
        for transition in self.system.transitions(self.sets.bdds, state)? {
            let CounterTransition { change, to, cost, is_marked, cycle } = transition;
            let to = to.map(|state| self.number(state));
            if seen.insert((to, change.clone())) {
                self.sets.bdds.budget.spend(TRANSITION_STEPS)?;
                let kind = PathItemKind::Cycle(cycle);
                let item = Rc::new(PathItem { change, cycles: 1, cost, depth: 0, kind });
                if to == Some(location) && item.change.is_counting_loop() {
                    self.locations[location].loops.push(item.clone());
                }
                self.edges.push(Edge { item, to, is_marked });
            }
        }
        self.locations[location].edges = Some(first..self.edges.len());
        Ok(first..self.edges.len())
    }

    /// The guarded updates of so many passes, with that of the cost counter.
    fn terms(&self, item: &PathItem<S::Cycle>, times: u64) -> Option<SmallVec<[GuardedUpdate; 4]>> {
        let mut terms = match times {
            1 => SmallVec::from_slice(item.change.terms()),
            _ => SmallVec::from_slice(item.change.repeated(times)?.terms()),
        };
        if let Some(counter) = self.cost_counter {
            let update = CounterUpdate::Add(item.cost.checked_mul(times)?);
            terms.push(GuardedUpdate { counter, guard: Bounds::ANY, update });
        }
        Some(terms)
    }

    pub fn image(
        &mut self,
        set: Bdd,
        item: &PathItem<S::Cycle>,
        times: u64,
    ) -> Result<Bdd, Exhausted> {
        if (self.cancelled)() {
            return Err(Exhausted);
        }
        self.sets.bdds.budget.spend(4)?;
        self.terms(item, times).map_or(Ok(Bdd::FALSE), |terms| self.sets.image(set, &terms))
    }

    pub fn record(&mut self, reached: ReachedSet<S::Cycle>) -> usize {
        self.reached_sets.push(reached);
        self.reached_sets.len() - 1
    }

    /// Adds to the reachable values of a control state, and returns whether any is new.
    pub fn extend(&mut self, location: usize, set: Bdd) -> Result<bool, Exhausted> {
        let before = self.locations[location].reached;
        self.locations[location].reached = self.sets.bdds.or(before, set)?;
        Ok(self.locations[location].reached != before)
    }

    fn enqueue(&mut self, reached: ReachedSet<S::Cycle>) -> Result<(), Exhausted> {
        let (location, before) = (reached.location, self.locations[reached.location].reached);
        if !self.beats_best(reached.set)? || !self.extend(location, reached.set)? {
            return Ok(());
        }
        let (set, reached) = (reached.set, self.record(reached));
        if self.locations[location].pending.is_empty() {
            self.queue.push_back(location);
        }
        self.locations[location].pending.push(reached);
        if self.locations[location].visits > 0 && self.credit >= 0 {
            let new = self.sets.bdds.and(set, !before)?;
            self.find_loop(reached, self.sets.pick(new))?;
        }
        Ok(())
    }

    /// Whether some member of `set` costs less than the best counterexample so far.
    fn beats_best(&mut self, set: Bdd) -> Result<bool, Exhausted> {
        let Some((cost_counter, best)) = self.cost_counter.zip(self.fault.as_ref()) else {
            return Ok(set.is_sat());
        };
        Ok(self.sets.within(set, cost_counter, Bounds::up_to(path::cost(best) - 1))?.is_sat())
    }

    fn visit(&mut self, location: usize) -> Result<(), Exhausted> {
        self.credit += 1;
        self.locations[location].visits += 1;
        let edges = self.edges_of(location)?;
        let pending = std::mem::take(&mut self.locations[location].pending);
        let mut reached = pending[0];
        if pending.len() > 1 {
            let mut sets = pending.iter().map(|&reached| self.reached_sets[reached].set);
            let set = sets.try_fold(Bdd::FALSE, |a, b| self.sets.bdds.or(a, b))?;
            reached =
                self.record(ReachedSet { location, set, derivation: Derivation::Union(pending) });
        }
        for item in self.locations[location].loops.clone().into_iter().rev() {
            reached = self.accelerate(reached, &item)?;
        }
        for edge in edges {
            let (item, to) = (self.edges[edge].item.clone(), self.edges[edge].to);
            let set = self.image(self.reached_sets[reached].set, &item, 1)?;
            self.took_marked |= set.is_sat() && self.edges[edge].is_marked;
            let derivation = Derivation::Step(reached, item);
            if let Some(location) = to {
                self.enqueue(ReachedSet { location, set, derivation })?;
            } else if self.beats_best(set)? {
                let valuation = match self.cost_counter {
                    Some(cost_counter) => self.sets.least(set, cost_counter)?,
                    None => self.sets.pick(set),
                };
                let reached = self.record(ReachedSet { location, set, derivation });
                let path = self.trace(reached, valuation, |_, _| ControlFlow::Continue(()))?;
                self.fault = Some(path::reversed(&path));
                if self.cost_counter.is_none() {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Traces a member of a set back towards the initial state, and returns the path in reverse.
    /// `stop` is called with each control state on it and the path from there.
    pub fn trace(
        &mut self,
        mut reached: usize,
        mut valuation: Valuation,
        mut stop: impl FnMut(usize, &Path<S::Cycle>) -> ControlFlow<()>,
    ) -> Result<Path<S::Cycle>, Exhausted> {
        let mut backwards = Path::new();
        loop {
            self.sets.bdds.budget.spend(4)?;
            let has_valuation =
                |&reached: &usize| self.sets.contains(self.reached_sets[reached].set, &valuation);
            let (from, item, times) = match &self.reached_sets[reached].derivation {
                Derivation::Start => return Ok(backwards),
                Derivation::Union(parts) => {
                    reached = parts.iter().copied().find(has_valuation).ok_or(Exhausted)?;
                    continue;
                }
                Derivation::Passes(from, ..) if has_valuation(from) => {
                    reached = *from;
                    continue;
                }
                Derivation::Passes(from, item, times) => (*from, item.clone(), *times),
                Derivation::Step(from, item) => (*from, item.clone(), 1),
            };
            let terms = self.terms(&item, times).ok_or(Exhausted)?;
            valuation = self.sets.predecessor(self.reached_sets[from].set, &terms, &valuation)?;
            reached = from;
            backwards.push((item, times));
            if stop(self.reached_sets[reached].location, &backwards).is_break() {
                return Ok(backwards);
            }
        }
    }
}
