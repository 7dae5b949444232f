//! The codes and addresses of the chains during annealing, and its move: an exchange of two codes,
//! or of two subcubes of codes.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::search_space::SearchSpace;
use crate::logic::{Interval, random_below};
use crate::synth::{ChainId, ChainPosition, ClassId, Layout, Partition};

/// A larger interval is not searched for codes of other classes, and not moved as one.
const MOST_FREE_BITS: u32 = 6;

/// Pairs of codes that change owners. Making an exchange twice undoes it.
pub type Exchange = SmallVec<[(u64, u64); 4]>;
pub type Intervals = SmallVec<[Interval; 4]>;

pub struct Placement<'a> {
    partition: &'a Partition,
    pub codes: Vec<u64>,
    owners: FxHashMap<u64, ChainId>,
    /// By chain: the address of its head.
    bases: Vec<u64>,
    component_width: u32,
    /// When chains lie end to end: the codes in use, sorted. Otherwise empty.
    order: Vec<u64>,
    is_movable: Vec<bool>,
    pub movable: Vec<ChainId>,
}

impl<'a> Placement<'a> {
    pub fn new(space: &SearchSpace<'_>, partition: &'a Partition, layout: &Layout) -> Self {
        let codes = layout.chain_codes.clone();
        let mut order = if layout.structure.shares_codes() { Vec::new() } else { codes.clone() };
        order.sort_unstable();
        let is_movable: Vec<bool> =
            partition.chains.iter().map(|chain| space.may_recode_chain(chain)).collect();
        let head_address = |chain| layout.address(ChainPosition { chain, component: 0 });
        Self {
            partition,
            owners: codes.iter().copied().zip(partition.chain_ids()).collect(),
            codes,
            bases: partition.chain_ids().map(head_address).collect(),
            component_width: layout.component_width,
            order,
            movable: partition.chain_ids().filter(|chain| is_movable[chain.index()]).collect(),
            is_movable,
        }
    }

    pub fn address(&self, place: ChainPosition) -> u64 {
        self.bases[place.chain.index()] + u64::from(place.component)
    }

    pub fn class_at(&self, code: u64) -> Option<ClassId> {
        self.partition[*self.owners.get(&code)?].class
    }

    /// Moves `chain`, together with all codes that differ from its own only in the bits `along`.
    pub fn propose(&self, chain: ChainId, along: u64, rng: &mut Rng) -> Option<Exchange> {
        let (from, width) = (self.codes[chain.index()], self.partition.chain_width);
        let other = self.codes[random_below(rng, self.codes.len())];
        let to = match (self.order.binary_search(&from), rng.u32(..4)) {
            // Chains in between move too unless the two are neighbours or equally long.
            (Ok(rank), 0 | 1) => *self.order.get(rank + 1)?,
            (Ok(_), _) | (_, 0) => other,
            (_, 1) => other ^ 1 << rng.u32(..width),
            (_, 2) => from ^ 1 << rng.u32(..width) ^ 1 << rng.u32(..width),
            _ => from ^ 1 << rng.u32(..width),
        };
        let block = Interval::point(from, width).freeing(along);
        if block.contains(to) || along.count_ones() > MOST_FREE_BITS {
            return None;
        }
        let pairs: Exchange = block.codes(width).map(|code| (code, code ^ from ^ to)).collect();
        let is_free =
            |code| self.owners.get(code).is_none_or(|chain| self.is_movable[chain.index()]);
        pairs.iter().all(|(one, other)| is_free(one) && is_free(other)).then_some(pairs)
    }

    /// Makes the exchange, and adds the chains whose addresses change to `moved`.
    pub fn apply(&mut self, exchange: &Exchange, moved: &mut Vec<ChainId>) {
        for &(one, other) in exchange {
            let (low, high) = (one.min(other), one.max(other));
            let first_base = self.owners.get(&low).map(|chain| self.bases[chain.index()]);
            let leaving = [(self.owners.remove(&one), other), (self.owners.remove(&other), one)];
            for (chain, code) in
                leaving.into_iter().filter_map(|(chain, code)| Some((chain?, code)))
            {
                self.owners.insert(code, chain);
                self.codes[chain.index()] = code;
                self.bases[chain.index()] = code << self.component_width;
                moved.push(chain);
            }
            let mut base = first_base.unwrap_or(0);
            let between = &self.order[self.order.partition_point(|&code| code < low)..];
            for code in between.iter().take_while(|&&code| code <= high) {
                let chain = self.owners[code];
                if self.bases[chain.index()] != base {
                    self.bases[chain.index()] = base;
                    moved.push(chain);
                }
                base += self.partition[chain].vertices.len() as u64;
            }
        }
    }

    /// Few intervals that hold the class's codes and no other class's.
    pub fn intervals(&self, class: ClassId, work: &mut usize) -> Intervals {
        let width = self.partition.chain_width;
        let mut is_pure = |interval: Interval| {
            *work += 4;
            interval.free_bits(width) <= MOST_FREE_BITS
                && interval.codes(width).all(|code| {
                    *work += 8;
                    self.class_at(code).is_none_or(|owner| owner == class)
                })
        };
        let mut found = Intervals::new();
        for chain in &self.partition[class].chains {
            let point = Interval::point(self.codes[chain.index()], width);
            if found.iter().any(|interval| interval.contains(point.value)) {
                continue;
            }
            match found.iter_mut().find(|interval| is_pure(interval.join(point))) {
                Some(interval) => *interval = interval.join(point),
                None => found.push(point),
            }
        }
        found
    }
}
