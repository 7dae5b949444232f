//! The last stage of the search: simulated annealing over chain codes, class codes and the links of
//! chains, with each move judged on the whole minimised table.

use fastrand::Rng;

use super::context::{Candidate, SearchContext};
use super::cooling::Cooling;
use super::cost::UNIT;
use super::placement::Placement;
use super::progress::Cancelled;
use super::search_space::SearchSpace;
use crate::logic::random_below;
use crate::synth::{Partition, Structure};

/// The work of proposing a change, for each vertex.
const WORK_PER_VERTEX: usize = 40;

pub fn refine(
    search: &mut SearchContext<'_>,
    start: Candidate,
    steps: u64,
) -> Result<Candidate, Cancelled> {
    let structure = start.figures.structure;
    let reads_class_codes =
        matches!(structure, Structure::CodeTransformer | Structure::ModifiedChains);
    let cooling = Cooling::new(&search.counter, steps, UNIT / 3);
    let (mut best, mut current) = (start.clone(), start);
    while !cooling.is_over(&search.counter) {
        search.counter.spend(WORK_PER_VERTEX * search.space.graph.vertices.len())?;
        let (space, rng) = (search.space, &mut search.rng);
        let changed = match rng.u32(..8) {
            0 | 1 if search.request.may_relink => relink(space, &current.partition, rng),
            2..6 if reads_class_codes => recode_class(space, &current.partition, rng),
            _ => recode_chain(space, &current, rng),
        };
        let Some(partition) = changed else { continue };
        let Some(next) = search.candidate(partition, structure)? else { continue };
        let mut allowed = search.rank(&current.figures);
        allowed.price += cooling.tolerance(&search.counter, &mut search.rng);
        if search.rank(&next.figures) <= allowed {
            current = next;
            if search.rank(&current.figures) < search.rank(&best.figures) {
                best = current.clone();
            }
        }
    }
    Ok(best)
}

fn recode_chain(
    space: &SearchSpace<'_>,
    candidate: &Candidate,
    rng: &mut Rng,
) -> Option<Partition> {
    let mut placement = Placement::new(space, &candidate.partition, &candidate.layout);
    let chain = *pick(&placement.movable, rng)?;
    let exchange = placement.propose(chain, 0, rng)?;
    placement.apply(&exchange, &mut Vec::new());
    Some(super::with_codes(&candidate.partition, &placement.codes))
}

fn recode_class(
    space: &SearchSpace<'_>,
    partition: &Partition,
    rng: &mut Rng,
) -> Option<Partition> {
    let from = pick(&partition.classes, rng).filter(|_| partition.class_width > 0)?.code;
    let flip = 1 << rng.u32(..partition.class_width);
    let to = match rng.u32(..3) {
        0 => from ^ flip,
        1 => pick(&partition.classes, rng)?.code ^ flip,
        _ => pick(&partition.classes, rng)?.code,
    };
    let mut changed = partition.clone();
    for class in changed.classes.iter_mut().filter(|class| [from, to].contains(&class.code)) {
        if !space.may_recode_class(class) {
            return None;
        }
        class.code ^= from ^ to;
    }
    (from != to).then_some(changed)
}

/// Cuts a chain, joins two, takes another predecessor at a merge, or moves a cut.
fn relink(space: &SearchSpace<'_>, partition: &Partition, rng: &mut Rng) -> Option<Partition> {
    let mut links = space.links(partition);
    let open: Vec<_> =
        space.arcs.iter().filter(|(from, to)| links[to.index()] != Some(*from)).collect();
    match pick(&open, rng).filter(|_| rng.u32(..4) > 0) {
        Some(&&(from, to)) => {
            links[to.index()] = Some(from);
            if rng.bool() {
                let chain = partition.place(*pick(&[from, to], rng)?)?.chain;
                links[pick(&partition[chain].vertices, rng)?.index()] = None;
            }
        }
        None => links[pick(&space.arcs, rng)?.1.index()] = None,
    }
    space.relinked(partition, &links)
}

fn pick<'a, T>(items: &'a [T], rng: &mut Rng) -> Option<&'a T> {
    items.get(random_below(rng, items.len().max(1)))
}
