//! Simulated annealing of the chain codes, on an incremental cost model that prices the transitions
//! out of each class by themselves.
//!
//! A move changes only the classes that lead to the moved chains, so it takes about a microsecond,
//! where minimising the whole table takes milliseconds.

use super::context::SearchContext;
use super::cooling::Cooling;
use super::cost::{Device, UNIT};
use super::exit_costs::{self, Exits};
use super::placement::{Intervals, Placement};
use super::progress::Cancelled;
use crate::logic::random_below;
use crate::synth::{ChainId, ClassId, ControlUnit, Partition, Structure};

/// The work of a move apart from pricing.
const MOVE_WORK: usize = 400;

/// What a class costs, and the intervals of chain codes that the cost rests on.
#[derive(Clone, Default)]
struct Priced {
    cost: u64,
    intervals: Intervals,
}

struct CostModel<'a> {
    partition: &'a Partition,
    unit: &'a ControlUnit,
    device: Device,
    placement: Placement<'a>,
    /// By chain: the classes with a row that leads into it.
    entered_by: Vec<Vec<ClassId>>,
    prices: Vec<Priced>,
    addresses: Vec<u64>,
    work: usize,
}

/// New codes for the chains of `partition`, whose unit is `unit`.
pub fn chain_codes(
    search: &mut SearchContext<'_>,
    partition: &Partition,
    unit: &ControlUnit,
    steps: u64,
) -> Result<Vec<u64>, Cancelled> {
    exit_costs::collect(&mut search.exits, partition, unit);
    let mut model = CostModel::new(search, partition, unit);
    let SearchContext { exits, counter, rng, .. } = search;
    let cooling = Cooling::new(counter, steps, UNIT / 2);
    let (mut moved, mut touched, mut repriced) = (Vec::new(), Vec::new(), Vec::new());
    while !cooling.is_over(counter) && !model.placement.movable.is_empty() {
        counter.spend(MOVE_WORK + std::mem::take(&mut model.work))?;
        let chain = model.placement.movable[random_below(rng, model.placement.movable.len())];
        let along = if rng.bool() { model.free_bits_around(chain) } else { 0 };
        let Some(exchange) = model.placement.propose(chain, along, rng) else { continue };
        moved.clear();
        model.placement.apply(&exchange, &mut moved);
        model.find_touched(&moved, &mut touched);
        repriced.clear();
        repriced.extend(touched.iter().map(|&class| model.price(class, exits)));

        let before: u64 = touched.iter().map(|class| model.prices[class.index()].cost).sum();
        let after: u64 = repriced.iter().map(|priced| priced.cost).sum();
        if after <= before || after - before <= cooling.tolerance(counter, rng) {
            for (class, priced) in touched.iter().zip(repriced.drain(..)) {
                model.prices[class.index()] = priced;
            }
        } else {
            model.placement.apply(&exchange, &mut moved);
        }
    }
    Ok(model.placement.codes)
}

impl<'a> CostModel<'a> {
    fn new(
        search: &mut SearchContext<'_>,
        partition: &'a Partition,
        unit: &'a ControlUnit,
    ) -> Self {
        let mut entered_by = vec![Vec::new(); partition.chains.len()];
        for class in partition.class_ids() {
            let exit = search.exits.get(&partition[class].successor);
            let targets = exit.iter().flat_map(|exit| &exit.targets);
            for place in targets.filter_map(|&target| partition.place(target)) {
                entered_by[place.chain.index()].push(class);
            }
        }
        let mut model = Self {
            partition,
            unit,
            device: search.request.device,
            placement: Placement::new(search.space, partition, &unit.layout),
            entered_by,
            prices: Vec::new(),
            addresses: Vec::new(),
            work: 0,
        };
        model.prices =
            partition.class_ids().map(|class| model.price(class, &mut search.exits)).collect();
        model
    }

    /// Whether the logic decodes chain codes, so that it matters how a class's codes lie.
    fn reads_chain_codes(&self) -> bool {
        let structure = self.unit.layout.structure;
        structure.shares_codes() && structure != Structure::ModifiedChains
    }

    fn price(&mut self, id: ClassId, exits: &mut Exits) -> Priced {
        let class = &self.partition[id];
        let Some(exit) = exits.get_mut(&class.successor) else { return Priced::default() };
        let places = exit.targets.iter().filter_map(|&target| self.partition.place(target));
        self.addresses.clear();
        self.addresses.extend(places.map(|place| self.placement.address(place)));
        let once = exit.cost(&self.addresses, self.device, &mut self.work);
        self.work += 40;

        let intervals = if self.reads_chain_codes() {
            self.placement.intervals(id, &mut self.work)
        } else {
            Intervals::new()
        };
        let count = intervals.len() as u64;
        let cost = match self.unit.layout.structure {
            Structure::Moore | Structure::Counter => once * class.chains.len() as u64,
            Structure::ModifiedChains => once,
            Structure::CodeTransformer => once + count * UNIT,
            _ if self.unit.layout.class_vertices[id.index()].is_some() => once + count * UNIT,
            _ => once * count,
        };
        Priced { cost, intervals }
    }

    /// The free bits of the interval that holds `chain`, which is best moved whole.
    fn free_bits_around(&self, chain: ChainId) -> u64 {
        let code = self.placement.codes[chain.index()];
        let own = self.partition[chain].class.map(|class| &self.prices[class.index()].intervals);
        let interval = own.into_iter().flatten().find(|interval| interval.contains(code));
        interval.map_or(0, |interval| !interval.mask & ((1 << self.partition.chain_width) - 1))
    }

    fn find_touched(&mut self, moved: &[ChainId], touched: &mut Vec<ClassId>) {
        touched.clear();
        for &chain in moved {
            touched.extend(&self.entered_by[chain.index()]);
            if self.reads_chain_codes() {
                let code = self.placement.codes[chain.index()];
                let is_hit = |class: &ClassId| {
                    self.prices[class.index()].intervals.iter().any(|it| it.contains(code))
                };
                touched.extend(self.partition.class_ids().filter(is_hit));
                touched.extend(self.partition[chain].class);
                self.work += 3 * self.prices.len();
            }
        }
        self.work += 20 * (moved.len() + touched.len());
        touched.sort_unstable();
        touched.dedup();
    }
}
