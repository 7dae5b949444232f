//! The context that all stages of the search share: the request, the random numbers and the step
//! counter, and how a candidate is built and ranked.

use fastrand::Rng;

use super::cost::{Device, Figures};
use super::exit_costs::Exits;
use super::progress::{Cancelled, StepCounter, counted_estimate};
use super::search_space::SearchSpace;
use crate::synth::{Addressing, Choice, ControlUnit, Layout, Partition, Structure, Synthesizer};

/// The steps that the minimiser may take for one candidate.
const ESTIMATE_STEPS: usize = 200_000_000;
/// The work of building a unit, for each of its cells and rows; and its fixed work, counted as so
/// many more of them.
const BUILD_WORK: usize = 500;
const BUILD_OVERHEAD: usize = 20;

pub struct SearchRequest<'a> {
    pub space: &'a SearchSpace<'a>,
    /// The partition to start from.
    pub partition: &'a Partition,
    pub structures: &'a [Structure],
    pub device: Device,
    pub seed: u64,
    /// The unit to beat.
    pub given: Figures,
    /// Whether chains may be split and joined.
    pub may_relink: bool,
    /// Whether a narrow address comes before everything but being no worse than `given`.
    pub narrowest_first: bool,
    /// The caller's own condition on a unit.
    pub accepts: &'a dyn Fn(&ControlUnit) -> bool,
}

/// A partition in which every chain has its code, with the figures of a quick minimisation.
#[derive(Clone)]
pub struct Candidate {
    pub partition: Partition,
    pub layout: Layout,
    pub figures: Figures,
}

/// The lesser is the better unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    larger_than_given_by: u64,
    unwanted_width: u32,
    pub price: u64,
    address_width: u32,
    stalls: bool,
}

impl SearchRequest<'_> {
    pub fn rank(&self, figures: &Figures) -> Rank {
        Rank {
            larger_than_given_by: figures.size.saturating_sub(self.given.size),
            unwanted_width: if self.narrowest_first { figures.excess_width } else { 0 },
            price: figures.price(self.device),
            address_width: figures.address_width,
            stalls: figures.stalls,
        }
    }
}

pub struct SearchContext<'a> {
    pub request: &'a SearchRequest<'a>,
    pub space: &'a SearchSpace<'a>,
    pub exits: Exits,
    pub counter: StepCounter<'a>,
    pub rng: Rng,
}

impl SearchContext<'_> {
    /// `None` when the unit is past a limit, or the caller does not accept it.
    pub fn unit(&self, partition: &Partition, structure: Structure) -> Option<ControlUnit> {
        let synthesizer = Synthesizer::new(self.space.graph, partition).ok()?;
        let unit = synthesizer.unverified(Choice::Fixed(structure)).ok()?;
        (self.request.accepts)(&unit).then_some(unit)
    }

    pub fn candidate(
        &mut self,
        partition: Partition,
        structure: Structure,
    ) -> Result<Option<Candidate>, Cancelled> {
        let Some(unit) = self.unit(&partition, structure) else { return Ok(None) };
        let mut work = 0;
        let logic = Addressing::minimized_by(&unit, |rows| {
            counted_estimate(rows, ESTIMATE_STEPS, &mut work)
        });
        let parts = unit.cells.len() + unit.layout.rows as usize;
        self.counter.spend(BUILD_WORK * (parts + BUILD_OVERHEAD) + work)?;
        Ok(logic.ok().map(|logic| Candidate {
            figures: Figures::new(&unit, &logic, self.request.device),
            partition: with_codes(&partition, &unit.layout.chain_codes),
            layout: unit.layout,
        }))
    }

    pub fn rank(&self, figures: &Figures) -> Rank {
        self.request.rank(figures)
    }
}

pub fn with_codes(partition: &Partition, codes: &[u64]) -> Partition {
    let mut coded = partition.clone();
    coded.chains.iter_mut().zip(codes).for_each(|(chain, &code)| chain.declared_code = Some(code));
    coded
}
