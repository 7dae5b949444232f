//! Searches for the structure, chains and codes that make a unit small, in three stages that each
//! keep fewer candidates.
//!
//! Every allowed structure, over a few `initial_partitions`, has its chain codes annealed briefly
//! on a cheap cost model (`anneal`). The best few are annealed at length, and the best of those are
//! annealed on their real minimised logic (`refine`). All work is counted in steps, so a seed gives
//! the same result on every machine.

mod anneal;
mod context;
mod cooling;
mod cost;
mod exit_costs;
mod initial_partitions;
mod placement;
mod progress;
mod refine;
mod search_space;

use fastrand::Rng;

pub use context::{Candidate, SearchRequest};
pub use cost::{Device, Figures, GATE, UNIT};
pub use progress::{Cancelled, StepCounter};
pub use search_space::SearchSpace;

use crate::synth::{Choice, Partition, Structure, Synthesizer};
use context::{SearchContext, with_codes};

/// For each stage: how many candidates enter it, and the share of all steps spent at its end.
const SCREENING_PERCENT: u64 = 20;
const ANNEALING: (usize, u64) = (3, 55);
const REFINING: (usize, u64) = (2, 100);

/// The best few candidates. Their new chains and classes still need [`SearchSpace::name`].
pub fn search<'a>(
    request: &'a SearchRequest<'a>,
    counter: StepCounter<'a>,
) -> Result<Vec<Candidate>, Cancelled> {
    let (exits, rng) = (exit_costs::Exits::default(), Rng::with_seed(request.seed));
    let mut search = SearchContext { request, space: request.space, exits, counter, rng };
    let mut candidates = search.screen()?;
    candidates = search.stage(candidates, ANNEALING, SearchContext::anneal)?;
    candidates = search.stage(candidates, REFINING, refine::refine)?;

    search.counter.report()?;
    Ok(candidates)
}

impl SearchContext<'_> {
    fn screen(&mut self) -> Result<Vec<Candidate>, Cancelled> {
        let SearchRequest { partition, structures, .. } = self.request;
        let mut starts = Vec::new();
        for &structure in *structures {
            let shapes = if self.request.may_relink {
                initial_partitions::list(self.space, partition, structure)
            } else {
                vec![(*partition).clone()]
            };
            starts.extend(shapes.into_iter().map(|shape| (shape, structure)));
            self.counter.report()?;
        }
        let mut candidates = Vec::new();
        for (left, (shape, structure)) in (1..=starts.len() as u64).rev().zip(starts) {
            if !candidates.is_empty() && self.counter.left_until(100) == 0 {
                break;
            }
            if let Some(start) =
                self.candidate(in_blocks(self.space, shape, structure), structure)?
            {
                let steps = self.counter.left_until(SCREENING_PERCENT) / left;
                candidates.push(self.anneal(start, steps)?);
            }
        }
        Ok(candidates)
    }

    /// Keeps the best `count` candidates, and shares the steps up to `percent` among them.
    fn stage(
        &mut self,
        mut candidates: Vec<Candidate>,
        (count, percent): (usize, u64),
        improve: fn(&mut Self, Candidate, u64) -> Result<Candidate, Cancelled>,
    ) -> Result<Vec<Candidate>, Cancelled> {
        candidates.sort_by_key(|candidate| self.rank(&candidate.figures));
        candidates.truncate(count);
        let mut improved = Vec::new();
        for (left, candidate) in (1..=candidates.len() as u64).rev().zip(candidates) {
            improved.push(improve(self, candidate, self.counter.left_until(percent) / left)?);
        }
        Ok(improved)
    }

    /// The better of `start` and its annealed form.
    fn anneal(&mut self, start: Candidate, steps: u64) -> Result<Candidate, Cancelled> {
        let structure = start.figures.structure;
        let unit = if steps > 0 { self.unit(&start.partition, structure) } else { None };
        let Some(unit) = unit else { return Ok(start) };
        let codes = anneal::chain_codes(self, &start.partition, &unit, steps)?;
        let annealed = self.candidate(with_codes(&start.partition, &codes), structure)?;
        let better = annealed.filter(|new| self.rank(&new.figures) < self.rank(&start.figures));
        Ok(better.unwrap_or(start))
    }
}

/// Where chain codes are decoded, the best start has each class in a block of codes.
fn in_blocks(space: &SearchSpace<'_>, partition: Partition, structure: Structure) -> Partition {
    let decoding = [Structure::CodeSharing, Structure::CodeTransformer, Structure::ClassVertex];
    if !decoding.contains(&structure) {
        return partition;
    }
    let synthesizer = Synthesizer::new(space.graph, &partition);
    match synthesizer.and_then(|s| s.layout(Choice::Fixed(Structure::OptimalEncoding))) {
        Ok(layout) => with_codes(&partition, &layout.chain_codes),
        Err(_) => partition,
    }
}
