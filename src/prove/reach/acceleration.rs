//! Loop acceleration by iterative squaring.
//!
//! A cycle of the control graph that increases a counter would cost the search one image for each
//! value. When a control state is reached again with new values, the path that brought them is
//! traced back to that state and composed into one guarded update. That loop is then applied 1, 2,
//! 4, … times at once, and may itself be part of an outer loop.
//!
//! For example, the loop `c ≤ 999 / c += 1` takes the set {0} to 0..=1, 0..=3, 0..=7 and so on, and
//! reaches 0..=1000 in ten images.
//!
//! Acceleration is exact, unlike widening: every set holds only reachable values. The search ends
//! only when no single transition gives a new value, so a loop that is missed costs time alone.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::guarded_update::CounterEffect;
use super::path::{self, PathItem, PathItemKind};
use super::search::{Derivation, ForwardSearch, ReachedSet};
use super::sets::Valuation;
use super::system::CounterSystem;
use crate::logic::Exhausted;

/// The most discovered loops that a control state keeps. A new one replaces the oldest.
const MOST_LOOPS: usize = 8;
const DEEPEST_LOOP: u32 = 24;

impl<S: CounterSystem> ForwardSearch<'_, S> {
    /// Closes a reached set under a loop, and returns the index of the result.
    pub fn accelerate(
        &mut self,
        mut reached: usize,
        item: &Rc<PathItem<S::Cycle>>,
    ) -> Result<usize, Exhausted> {
        let location = self.reached_sets[reached].location;
        for times in (0..u64::BITS).map(|bit| 1 << bit) {
            let before = self.reached_sets[reached].set;
            let more = self.image(before, item, times)?;
            let set = self.sets.bdds.or(before, more)?;
            if set == before
                || times == 1
                    && !self.sets.bdds.intersects(more, !self.locations[location].reached)?
            {
                break;
            }
            let derivation = Derivation::Passes(reached, item.clone(), times);
            reached = self.record(ReachedSet { location, set, derivation });
        }
        self.extend(location, self.reached_sets[reached].set)?;
        Ok(reached)
    }

    /// Records the loop by which a new valuation was reached, if it came round one that counts.
    pub fn find_loop(&mut self, reached: usize, valuation: Valuation) -> Result<(), Exhausted> {
        let home = self.reached_sets[reached].location;
        let (mut change, mut is_loop) = (Some(CounterEffect::default()), false);
        let backwards = self.trace(reached, valuation, |location, backwards| {
            let (item, times) = &backwards[backwards.len() - 1];
            change =
                change.take().and_then(|rest| item.change.repeated(*times)?.then(rest.terms()));
            is_loop =
                location == home && change.as_ref().is_some_and(CounterEffect::is_counting_loop);
            if is_loop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        self.credit -= backwards.len() as isize;
        let loops = &mut self.locations[home].loops;
        let is_new = |change: &CounterEffect| loops.iter().all(|known| known.change != *change);
        let depth = backwards.iter().map(|(item, _)| item.depth + 1).max().unwrap_or(0);
        if let Some(change) = change.filter(|it| is_loop && depth <= DEEPEST_LOOP && is_new(it)) {
            if loops.iter().filter(|item| item.depth > 0).count() == MOST_LOOPS {
                loops.remove(loops.len() - MOST_LOOPS);
            }
            let body = path::reversed(&backwards);
            let (cycles, cost) = (path::length(&body), path::cost(&body));
            loops.push(Rc::new(PathItem {
                change,
                cycles,
                cost,
                depth,
                kind: PathItemKind::Loop(body),
            }));
        }
        Ok(())
    }
}
