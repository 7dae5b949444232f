//! The cost of the transitions out of a class (its *exit*), for any addresses that their targets
//! may get.
//!
//! Each address bit is a function of the conditions that depends only on which targets have a 1
//! there. So it is minimised once for each such set of targets, and its cost is memoised.

use rustc_hash::FxHashMap;

use super::cost::{Device, GATE, UNIT};
use super::progress::counted_estimate;
use crate::graph::{Target, VertexId};
use crate::logic::minimize::Term;
use crate::logic::{Cube, set_bits};
use crate::synth::{ControlUnit, Destination, Partition, Subject};

/// A larger exit is priced by its rows, unminimised.
const MOST_TARGETS: usize = 64;
const MOST_ROWS: usize = 256;
/// The steps that the minimiser may take for one function.
const STEPS: usize = 2_000_000;
/// An exit forgets its costs when it holds this many.
const MOST_REMEMBERED: usize = 1 << 16;

pub struct ExitCosts {
    pub targets: Vec<VertexId>,
    /// Each row's conditions, and its place in `targets`.
    rows: Vec<(Cube, usize)>,
    costs: FxHashMap<u64, u64>,
}

/// By the vertex that a class leads to.
pub type Exits = FxHashMap<Target, ExitCosts>;

/// Adds the exits of `partition` that are new, reading them from the table of its unit.
pub fn collect(exits: &mut Exits, partition: &Partition, unit: &ControlUnit) {
    for source in &unit.sources {
        let class = match source.subject {
            Subject::Class(class) | Subject::ClassVertex(class) => Some(class),
            Subject::Chain(chain) => partition[chain].class,
            Subject::Vertex(vertex) => {
                (partition.place(vertex).map(|place| &partition[place.chain]))
                    .and_then(|chain| chain.class.filter(|_| chain.output() == vertex))
            }
        };
        let jumps = unit.jumps_of(source);
        let is_detour =
            jumps.first().is_some_and(|jump| matches!(jump.to, Destination::ClassVertex(_)));
        if let Some(class) = class.filter(|_| !is_detour) {
            let rows = jumps.iter().filter_map(|jump| Some((&jump.when, jump.to.vertex()?)));
            exits.entry(partition[class].successor).or_insert_with(|| ExitCosts::new(rows));
        }
    }
}

impl ExitCosts {
    fn new<'a>(paths: impl Iterator<Item = (&'a Cube, VertexId)>) -> Self {
        let (mut targets, mut places) = (Vec::new(), FxHashMap::default());
        let rows = paths.map(|(when, target)| {
            let place = *places.entry(target).or_insert_with(|| {
                targets.push(target);
                targets.len() - 1
            });
            (when.clone(), place)
        });
        Self { rows: rows.collect(), targets, costs: FxHashMap::default() }
    }

    /// The cost when `targets` lie at `addresses`. It adds the work that this took to `work`.
    pub fn cost(&mut self, addresses: &[u64], device: Device, work: &mut usize) -> u64 {
        if self.targets.len() > MOST_TARGETS || self.rows.len() > MOST_ROWS {
            *work += 4 * self.rows.len();
            let cost = |(when, place): &(Cube, usize)| {
                u64::from(addresses[*place].count_ones()) * term_cost(when, device)
            };
            return self.rows.iter().map(cost).sum();
        }
        let mut total = 0;
        for bit in set_bits(addresses.iter().fold(0, |all, address| all | address)) {
            let ones =
                addresses.iter().rev().fold(0, |ones, address| ones << 1 | address >> bit & 1);
            *work += 8 + addresses.len();
            total += match self.costs.get(&ones) {
                Some(&cost) => cost,
                None => self.minimize_and_remember(ones, device, work),
            };
        }
        total
    }

    fn minimize_and_remember(&mut self, ones: u64, device: Device, work: &mut usize) -> u64 {
        let row =
            |(when, place): &(Cube, usize)| Term { cube: when.clone(), outputs: ones >> place & 1 };

        let cover = counted_estimate(&self.rows.iter().map(row).collect::<Vec<_>>(), STEPS, work);
        let cost = cover.iter().map(|term| term_cost(&term.cube, device)).sum();
        if self.costs.len() == MOST_REMEMBERED {
            self.costs.clear();
        }
        self.costs.insert(ones, cost);
        cost
    }
}

fn term_cost(when: &Cube, device: Device) -> u64 {
    match device {
        Device::Cpld => UNIT,
        Device::Fpga => GATE * (1 + when.len() as u64),
    }
}
