//! Guarded updates of counters, which are closed under composition.
//!
//! Each counter is tested against an interval, and then either increased by a constant or assigned
//! any value of an interval. Two such steps compose into one, so a whole path has the same form as
//! a single transition: `c ≤ 8 / c += 1` taken four times is `c ≤ 5 / c += 4`.

use smallvec::SmallVec;

use crate::logic::{Budget, Exhausted};

/// The values from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    pub low: u64,
    pub high: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CounterUpdate {
    Add(u64),
    /// Assigns any of these values, nondeterministically.
    Assign(Bounds),
}

/// Updates one counter, provided that its value lies within `guard`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GuardedUpdate {
    pub counter: usize,
    pub guard: Bounds,
    pub update: CounterUpdate,
}

/// What a transition or a path does: one guarded update for each counter that it uses, ascending.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CounterEffect(SmallVec<[GuardedUpdate; 2]>);

impl Bounds {
    pub const ANY: Self = Self { low: 0, high: u64::MAX };

    pub fn exactly(value: u64) -> Self {
        Self { low: value, high: value }
    }

    pub fn up_to(high: u64) -> Self {
        Self { low: 0, high }
    }

    pub fn below(value: u64) -> Option<Self> {
        value.checked_sub(1).map(Self::up_to)
    }

    pub fn above(value: u64) -> Option<Self> {
        Some(Self { low: value.checked_add(1)?, high: u64::MAX })
    }

    fn within(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        (low <= high).then_some(Self { low, high })
    }
}

impl GuardedUpdate {
    pub fn test(counter: usize, guard: Bounds) -> Self {
        Self { counter, guard, update: CounterUpdate::Add(0) }
    }

    pub fn increment(counter: usize) -> Self {
        Self { counter, guard: Bounds::ANY, update: CounterUpdate::Add(1) }
    }

    pub fn load(counter: usize, values: Bounds) -> Self {
        Self { counter, guard: Bounds::ANY, update: CounterUpdate::Assign(values) }
    }

    fn then(self, later: Self) -> Option<Self> {
        let (guard, update) = match self.update {
            CounterUpdate::Add(added) => {
                let Bounds { low, high } = later.guard;
                let high = if high == u64::MAX { high } else { high.checked_sub(added)? };
                let update = match later.update {
                    CounterUpdate::Add(more) => CounterUpdate::Add(added.checked_add(more)?),
                    chosen => chosen,
                };
                (self.guard.within(Bounds { low: low.saturating_sub(added), high })?, update)
            }
            CounterUpdate::Assign(values) => {
                let Bounds { low, high } = values.within(later.guard)?;
                let update = match later.update {
                    CounterUpdate::Add(more) => CounterUpdate::Assign(Bounds {
                        low: low.checked_add(more)?,
                        high: high.saturating_add(more),
                    }),
                    chosen => chosen,
                };
                (self.guard, update)
            }
        };
        Some(Self { counter: self.counter, guard, update })
    }
}

impl CounterEffect {
    pub fn terms(&self) -> &[GuardedUpdate] {
        &self.0
    }

    /// The composition of this with `later`; `None` if no values pass all the guards.
    pub fn then(&self, later: &[GuardedUpdate]) -> Option<Self> {
        let mut terms = self.0.clone();
        for &term in later {
            match terms.binary_search_by_key(&term.counter, |it| it.counter) {
                Ok(at) => terms[at] = terms[at].then(term)?,
                Err(at) => terms.insert(at, term),
            }
        }
        Some(Self(terms))
    }

    /// This composed with itself, by repeated squaring.
    pub fn repeated(&self, times: u64) -> Option<Self> {
        let mut all = Self::default();
        for bit in (0..u64::BITS - times.leading_zeros()).rev() {
            all = all.then(all.terms())?;
            if times >> bit & 1 == 1 {
                all = all.then(self.terms())?;
            }
        }
        Some(all)
    }

    /// Its guards, without the updates.
    pub fn guards(&self) -> Self {
        let guarded = self.0.iter().filter(|term| term.guard != Bounds::ANY);
        Self(guarded.map(|term| GuardedUpdate::test(term.counter, term.guard)).collect())
    }

    /// Disjoint guards for the values that pass these guards and none of `holes`.
    pub fn without(self, holes: &[Self], budget: &mut Budget) -> Result<Vec<Self>, Exhausted> {
        let mut pieces = vec![self];
        for hole in holes {
            for piece in std::mem::take(&mut pieces) {
                budget.spend(4)?;
                let mut inside = Some(piece);
                for &term in hole.terms() {
                    let Some(rest) = inside else { break };
                    for side in [Bounds::below(term.guard.low), Bounds::above(term.guard.high)] {
                        pieces.extend(
                            side.and_then(|it| rest.then(&[GuardedUpdate::test(term.counter, it)])),
                        );
                    }
                    inside = rest.then(&[term]);
                }
            }
            if pieces.is_empty() {
                break;
            }
        }
        Ok(pieces)
    }

    /// Whether it can be repeated, and each time gives new values.
    pub fn is_counting_loop(&self) -> bool {
        self.0.iter().any(|term| matches!(term.update, CounterUpdate::Add(1..)))
            && self.repeated(2).is_some()
    }
}
