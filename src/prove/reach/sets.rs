//! Sets of counter valuations as BDDs, with their images and preimages under guarded updates.
//!
//! The bits of the counters are interleaved in the variable order, lowest first. Counters that run
//! in step then take a few nodes for each bit, however far they count.

use rustc_hash::FxHashMap;

use super::guarded_update::{Bounds, CounterUpdate, GuardedUpdate};
use crate::logic::{Bdd, Bdds, Exhausted};

/// The operations here recurse once for each bit.
const MOST_BITS: u32 = 2048;

/// A value for each counter.
pub type Valuation = Vec<u64>;

pub struct CounterSets<'b> {
    pub bdds: &'b mut Bdds,
    widths: Vec<u32>,
    /// The number in the computed table of each operation: on which counter, and what it adds, or
    /// `None` for quantification.
    tags: FxHashMap<(usize, Option<u64>), u32>,
    ranges: FxHashMap<(usize, Bounds), Bdd>,
}

impl<'b> CounterSets<'b> {
    pub fn new(bdds: &'b mut Bdds, widths: Vec<u32>) -> Result<Self, Exhausted> {
        if widths.iter().map(|&width| width.max(1)).sum::<u32>() > MOST_BITS {
            return Err(Exhausted);
        }
        Ok(Self { bdds, widths, tags: FxHashMap::default(), ranges: FxHashMap::default() })
    }

    /// For a counter that has not been used yet.
    pub fn set_width(&mut self, counter: usize, width: u32) {
        self.widths[counter] = width;
    }

    fn variable(&self, counter: usize, bit: u32) -> u32 {
        bit * self.widths.len() as u32 + counter as u32
    }

    fn largest(&self, counter: usize) -> u64 {
        ((1u128 << self.widths[counter]) - 1) as u64
    }

    fn tag(&mut self, counter: usize, added: Option<u64>) -> u32 {
        let next = self.tags.len() as u32 + 1;
        *self.tags.entry((counter, added)).or_insert(next)
    }

    /// The part of `set` in which a counter lies within `bounds`.
    pub fn within(&mut self, set: Bdd, counter: usize, bounds: Bounds) -> Result<Bdd, Exhausted> {
        if bounds == Bounds::ANY {
            return Ok(set);
        }
        let range = match self.ranges.get(&(counter, bounds)) {
            Some(&range) => range,
            None => {
                let not_below = self.at_least(counter, Some(bounds.low));
                let above = self.at_least(counter, bounds.high.checked_add(1));
                let range = self.bdds.and(not_below, !above)?;
                self.ranges.insert((counter, bounds), range);
                range
            }
        };
        self.bdds.and(set, range)
    }

    fn at_least(&mut self, counter: usize, least: Option<u64>) -> Bdd {
        let Some(least) = least.filter(|&least| least <= self.largest(counter)) else {
            return Bdd::FALSE;
        };
        // What the higher bits must do if the lower ones fall short, and if they do not.
        let (mut short, mut enough) = (Bdd::FALSE, Bdd::TRUE);
        for bit in (0..self.widths[counter]).rev() {
            let variable = self.variable(counter, bit);
            if least >> bit & 1 == 1 {
                enough = self.bdds.make_node(variable, short, enough);
            } else {
                short = self.bdds.make_node(variable, short, enough);
            }
        }
        enough
    }

    /// The image of a set. Values that overflow are dropped.
    pub fn image(&mut self, mut set: Bdd, terms: &[GuardedUpdate]) -> Result<Bdd, Exhausted> {
        for term in terms {
            set = self.within(set, term.counter, term.guard)?;
        }
        for &GuardedUpdate { counter, update, .. } in terms {
            set = match update {
                CounterUpdate::Add(added) if added > self.largest(counter) => Bdd::FALSE,
                CounterUpdate::Add(added) => {
                    let tag = self.tag(counter, Some(added));
                    self.add(set, (counter, added, tag), 0, false)?
                }
                CounterUpdate::Assign(_) => {
                    let tag = self.tag(counter, None);
                    self.exists(set, counter, tag)?
                }
            };
        }
        for term in terms {
            if let CounterUpdate::Assign(values) = term.update {
                set = self.within(set, term.counter, values)?;
            }
        }
        Ok(set)
    }

    /// Shifts a set up by `added` along one counter, by a ripple-borrow subtraction from `bit` on.
    fn add(
        &mut self,
        set: Bdd,
        addition @ (counter, added, tag): (usize, u64, u32),
        bit: u32,
        borrow: bool,
    ) -> Result<Bdd, Exhausted> {
        if bit == self.widths[counter] {
            return Ok(if borrow { Bdd::FALSE } else { set });
        }
        if !set.is_sat() || added >> bit == 0 && !borrow {
            return Ok(set);
        }
        let key = (set, bit << 1 | u32::from(borrow), tag);
        if let Some(known) = self.bdds.cache_get(key) {
            return Ok(known);
        }
        self.bdds.budget.spend(1)?;
        let own = self.variable(counter, bit);
        let top = self.bdds.top_variable(set).min(own);
        let (low, high) = self.bdds.cofactors(set, top);
        let (low, high) = if top < own {
            (self.add(low, addition, bit, borrow)?, self.add(high, addition, bit, borrow)?)
        } else {
            let taken = (added >> bit & 1) + u64::from(borrow);
            let (for_zero, for_one) = if taken == 1 { (high, low) } else { (low, high) };
            let low = self.add(for_zero, addition, bit + 1, taken > 0)?;
            (low, self.add(for_one, addition, bit + 1, taken > 1)?)
        };
        let result = self.bdds.make_node(top, low, high);
        self.bdds.cache_put(key, result);
        Ok(result)
    }

    /// Existential quantification of all bits of one counter.
    fn exists(&mut self, set: Bdd, counter: usize, tag: u32) -> Result<Bdd, Exhausted> {
        let top = self.bdds.top_variable(set);
        if top >= self.variable(counter, self.widths[counter]) {
            return Ok(set);
        }
        if let Some(known) = self.bdds.cache_get((set, 0, tag)) {
            return Ok(known);
        }
        self.bdds.budget.spend(1)?;
        let (low, high) = self.bdds.cofactors(set, top);
        let (low, high) = (self.exists(low, counter, tag)?, self.exists(high, counter, tag)?);
        let result = if top as usize % self.widths.len() == counter {
            self.bdds.or(low, high)?
        } else {
            self.bdds.make_node(top, low, high)
        };
        self.bdds.cache_put((set, 0, tag), result);
        Ok(result)
    }

    pub fn contains(&self, set: Bdd, valuation: &Valuation) -> bool {
        let count = self.widths.len();
        self.bdds.eval(set, |it| valuation[it as usize % count] >> (it as usize / count) & 1 == 1)
    }

    /// A member of a set that is not empty.
    pub fn pick(&self, set: Bdd) -> Valuation {
        let count = self.widths.len();
        let mut valuation = vec![0; count];
        for variable in self.bdds.sat_one(set) {
            valuation[variable as usize % count] |= 1 << (variable as usize / count);
        }
        valuation
    }

    /// A member of `set` in which this counter is least.
    pub fn least(&mut self, mut set: Bdd, counter: usize) -> Result<Valuation, Exhausted> {
        for bit in (0..self.widths[counter]).rev() {
            let is_zero = self.bdds.make_node(self.variable(counter, bit), Bdd::TRUE, Bdd::FALSE);
            let lower = self.bdds.and(set, is_zero)?;
            if lower.is_sat() {
                set = lower;
            }
        }
        Ok(self.pick(set))
    }

    /// A predecessor in `set` of `valuation`, which must lie in the image.
    pub fn predecessor(
        &mut self,
        set: Bdd,
        terms: &[GuardedUpdate],
        valuation: &Valuation,
    ) -> Result<Valuation, Exhausted> {
        let mut before: Vec<Bounds> =
            valuation.iter().map(|&value| Bounds::exactly(value)).collect();
        for term in terms {
            before[term.counter] = match term.update {
                CounterUpdate::Add(added) => Bounds::exactly(valuation[term.counter] - added),
                CounterUpdate::Assign(_) => term.guard,
            };
        }
        if before.iter().all(|bounds| bounds.low == bounds.high) {
            return Ok(before.iter().map(|bounds| bounds.low).collect());
        }
        // Intersect first with one cube of the exactly known values, which leaves little of the set.
        let mut known = Bdd::TRUE;
        for bit in (0..self.widths.iter().copied().max().unwrap_or(0)).rev() {
            for (counter, &Bounds { low, high }) in before.iter().enumerate().rev() {
                if low == high && bit < self.widths[counter] {
                    let (zero, one) =
                        if low >> bit & 1 == 1 { (Bdd::FALSE, known) } else { (known, Bdd::FALSE) };
                    known = self.bdds.make_node(self.variable(counter, bit), zero, one);
                }
            }
        }
        let mut set = self.bdds.and(set, known)?;
        for (counter, &bounds) in before.iter().enumerate().filter(|(_, it)| it.low < it.high) {
            set = self.within(set, counter, bounds)?;
        }
        Ok(self.pick(set))
    }
}
