//! Covers the chain codes of each class with few intervals (cubes) that hold no other class's code.
//!
//! Unused codes are don't-cares. The cover starts as the largest aligned blocks, and is then merged:
//! exactly for a small class, by dynamic programming over its subsets, and first-fit for a larger one.
//! The codes `000`, `001`, `100` become `*0*` unless another class has `101`.

use super::partition::{ClassId, Partition};
use crate::logic::Interval;

/// Up to this many chains, a class gets the provably fewest intervals.
const EXACT: usize = 8;
/// Past this many blocks, a class keeps them as they are.
const GREEDY: usize = 64;

/// A chain's code and class. A chain with no class stops the unit, so any interval may hold it.
type CodePoint = (u64, Option<ClassId>);

pub fn of_classes(partition: &Partition, codes: &[u64]) -> Vec<Vec<Interval>> {
    let width = partition.chain_width;
    let mut points: Vec<CodePoint> =
        codes.iter().zip(&partition.chains).map(|(&code, chain)| (code, chain.class)).collect();
    points.sort_unstable();
    let mut covers = vec![Vec::new(); partition.classes.len()];
    aligned_blocks(&points, width, width, &mut covers);
    for (id, cover) in partition.class_ids().zip(&mut covers).filter(|(_, cover)| cover.len() > 1) {
        let is_pure = |interval| !holds_other_class(&points, width, interval, id);
        let own = partition[id].chains.iter().map(|chain| codes[chain.index()]);
        let own: Vec<Interval> = own.map(|code| Interval::point(code, width)).collect();
        let merged = match join(own.iter().copied()).filter(|&whole| is_pure(whole)) {
            Some(whole) => vec![whole],
            None if cover.len() == 2 || cover.len() > GREEDY => continue,
            None if own.len() <= EXACT => fewest(&own, is_pure),
            None => {
                let inside = |block: &Interval| {
                    join(own.iter().copied().filter(|p| block.contains(p.value)))
                };
                first_fit(cover.iter().filter_map(inside), is_pure)
            }
        };
        if merged.len() < cover.len() {
            *cover = merged;
        }
    }
    covers
}

fn join(intervals: impl Iterator<Item = Interval>) -> Option<Interval> {
    intervals.reduce(Interval::join)
}

/// `points` are sorted and agree on all but their lowest `free` bits.
fn halves(points: &[CodePoint], free: u32) -> [&[CodePoint]; 2] {
    points.split_at(points.partition_point(|(code, _)| code >> (free - 1) & 1 == 0)).into()
}

/// The largest aligned blocks that hold one class each, unused codes included as in the papers.
fn aligned_blocks(points: &[CodePoint], free: u32, width: u32, covers: &mut [Vec<Interval>]) {
    let classes = |points: &[CodePoint]| points.iter().find_map(|&(_, class)| class);
    let Some(class) = classes(points) else { return };
    let only =
        |allowed: &[Option<ClassId>]| points.iter().all(|(_, class)| allowed.contains(class));
    let spans_both = || halves(points, free).iter().all(|half| classes(half).is_some());
    if only(&[Some(class)]) || (only(&[Some(class), None]) && spans_both()) {
        covers[class.index()].push(Interval::point(points[0].0, width).freeing((1 << free) - 1));
    } else {
        for half in halves(points, free) {
            aligned_blocks(half, free - 1, width, covers);
        }
    }
}

fn holds_other_class(points: &[CodePoint], free: u32, interval: Interval, class: ClassId) -> bool {
    match points {
        [] => false,
        [(code, owner)] => interval.contains(*code) && owner.is_some_and(|owner| owner != class),
        _ => halves(points, free).iter().zip([false, true]).any(|(half, value)| {
            interval.bit(free - 1) != Some(!value)
                && holds_other_class(half, free - 1, interval, class)
        }),
    }
}

/// The best split of `points` into groups with pure intervals, over all subsets.
fn fewest(points: &[Interval], is_pure: impl Fn(Interval) -> bool) -> Vec<Interval> {
    let subsets = 1usize << points.len();
    let mut pure: Vec<Option<Interval>> = vec![None; subsets];
    // For each subset, its number of groups and the group that holds its first point.
    let mut best = vec![(0, 0); subsets];
    for subset in 1..subsets {
        let (first, others) = (subset.trailing_zeros() as usize, subset & (subset - 1));
        pure[subset] = match others {
            0 => Some(points[first]),
            _ => pure[others].map(|rest| rest.join(points[first])).filter(|&all| is_pure(all)),
        };
        let companions =
            std::iter::successors(Some(others), |&n| n.checked_sub(1).map(|n| n & others));
        let groups =
            companions.map(|with| with | 1 << first).filter(|&group| pure[group].is_some());
        best[subset] =
            groups.map(|group| (best[subset ^ group].0 + 1, group)).min().unwrap_or_default();
    }
    let remainders = std::iter::successors(Some(subsets - 1), |&left| Some(left ^ best[left].1));
    remainders.map_while(|left| pure[best[left].1]).collect()
}

fn first_fit(
    parts: impl Iterator<Item = Interval>,
    is_pure: impl Fn(Interval) -> bool,
) -> Vec<Interval> {
    let mut merged: Vec<Interval> = Vec::new();
    for part in parts {
        match merged.iter_mut().find(|kept| is_pure(kept.join(part))) {
            Some(kept) => *kept = kept.join(part),
            None => merged.push(part),
        }
    }
    merged
}
