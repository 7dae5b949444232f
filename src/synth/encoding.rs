//! The chain codes of `optimal-encoding`: each class gets one aligned block of codes, or as few as
//! fit, so that one cube of the code selects all its chains.
//!
//! The blocks come from a buddy allocator, the largest first. If they do not all fit, a knapsack
//! chooses which classes to split, at the least cost in rows. With two bits, a class of three chains
//! takes all of `**`; beside a class of one chain it is split into `0*` and `10`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::partition::{ChainId, ClassId, Partition};
use crate::logic::{Interval, bits_for};

/// The size of the table past which splits are chosen greedily instead of exactly.
const EXACT_CELLS: usize = 1 << 20;

/// `rows` has the number of table rows that each further interval of a class costs.
pub fn chain_codes(partition: &Partition, rows: &[usize]) -> Vec<u64> {
    let mut codes: Vec<Option<u64>> =
        partition.chains.iter().map(|chain| chain.declared_code).collect();
    if codes.iter().all(Option::is_some) {
        return codes.into_iter().flatten().collect();
    }
    if codes.iter().any(Option::is_some) {
        codes[0] = Some(0);
    }
    let mut spare = Vec::new();
    let taken = join_declared(partition, &mut codes, &mut spare);
    let mut allocator = BuddyAllocator::around(&taken, partition.chain_width, spare);

    let uncoded = |chain: &ChainId| codes[chain.index()].is_none();
    let waiting: Vec<Vec<ChainId>> = (partition.classes.iter())
        .map(|class| class.chains.iter().copied().filter(uncoded).collect())
        .collect();
    let sizes: Vec<usize> = waiting.iter().map(Vec::len).collect();
    let room = (1 << partition.chain_width) - taken.len() as u64;
    let counts = block_counts(&sizes, rows, usize::try_from(room).unwrap_or(usize::MAX));
    let mut groups: Vec<&[ChainId]> = Vec::new();
    for (mut chains, count) in waiting.iter().map(Vec::as_slice).zip(counts) {
        for size in pieces(chains.len(), count) {
            groups.extend(chains.split_off(..size));
        }
    }
    groups.sort_by_key(|group| Reverse(bits_for(group.len())));
    for group in groups {
        for (chain, code) in group.iter().zip(allocator.take(group.len())) {
            codes[chain.index()] = Some(code);
        }
    }
    // What is left leads to `end`, where the addressing logic is not read: any code will do.
    let codes: Vec<u64> =
        codes.iter().filter_map(|code| code.or_else(|| allocator.take(1).pop())).collect();
    // Flipping the same bits in every code keeps the intervals and gives the first chain zero.
    codes.iter().map(|code| code ^ codes[0]).collect()
}

/// Puts the chains of a class beside its declared codes where there is room, and returns all the
/// codes now spoken for. Those left over inside a class's interval go to `spare`.
fn join_declared(
    partition: &Partition,
    codes: &mut [Option<u64>],
    spare: &mut Vec<u64>,
) -> Vec<u64> {
    let mut owners: BTreeMap<u64, Option<ClassId>> = codes
        .iter()
        .zip(&partition.chains)
        .filter_map(|(code, chain)| Some(((*code)?, chain.class)))
        .collect();
    let width = partition.chain_width;
    for id in partition.class_ids() {
        let chains = &partition[id].chains;
        let declared = chains.iter().filter_map(|chain| codes[chain.index()]);
        let Some(mut interval) =
            declared.map(|code| Interval::point(code, width)).reduce(Interval::join)
        else {
            continue;
        };
        let is_ours = |interval: Interval| {
            interval
                .codes(width)
                .all(|code| owners.get(&code).is_none_or(|&owner| owner == Some(id)))
        };
        let needed = bits_for(chains.len());
        if interval.free_bits(width) > needed + 2 || !is_ours(interval) {
            continue;
        }
        for bit in 0..width {
            if interval.free_bits(width) < needed && is_ours(interval.freeing(1 << bit)) {
                interval = interval.freeing(1 << bit);
            }
        }
        let mut vacant: Vec<u64> =
            interval.codes(width).filter(|code| !owners.contains_key(code)).collect();
        owners.extend(vacant.iter().map(|&code| (code, Some(id))));
        vacant.reverse();
        for chain in chains {
            codes[chain.index()] = codes[chain.index()].or_else(|| vacant.pop());
        }
        spare.extend(vacant);
    }
    owners.into_keys().collect()
}

/// The sizes of `count` groups that hold `size` chains in the least room.
fn pieces(mut size: usize, count: u32) -> impl Iterator<Item = usize> {
    (1..=count).filter_map(move |number| {
        let piece = if number == count { size } else { 1 << size.checked_ilog2()? };
        size -= piece;
        (piece > 0).then_some(piece)
    })
}

fn room_for(size: usize, count: u32) -> usize {
    pieces(size, count).map(usize::next_power_of_two).sum()
}

/// Into how many blocks to cut each class so that all fit in `room` with the fewest extra rows.
fn block_counts(sizes: &[usize], rows: &[usize], room: usize) -> Vec<u32> {
    let saving = |class: usize, count| room_for(sizes[class], 1) - room_for(sizes[class], count);
    let cost = |class: usize, count: u32| (count as u64 - 1) * rows[class].max(1) as u64;
    let finest = |class: usize| sizes[class].count_ones();
    let mut counts = vec![1; sizes.len()];
    let mut excess =
        sizes.iter().map(|&size| room_for(size, 1)).sum::<usize>().saturating_sub(room);

    let mut open: Vec<usize> = (0..sizes.len()).filter(|&class| finest(class) > 1).collect();
    let gain =
        |class: usize, per: usize| saving(class, finest(class)) as u64 * cost(per, finest(per));
    open.sort_by(|&a, &b| gain(a, b).cmp(&gain(b, a)));
    let attainable = open.iter().map(|&class| saving(class, finest(class))).sum();
    excess = excess.min(attainable);
    while excess.saturating_mul(open.len()) > EXACT_CELLS
        && let Some(class) = open.pop()
    {
        counts[class] = finest(class);
        excess = excess.saturating_sub(saving(class, finest(class)));
    }

    // A knapsack: `cheapest[n]` is the least cost of saving n codes with the classes so far.
    let mut cheapest: Vec<Option<u64>> = (0..=excess).map(|n| (n == 0).then_some(0)).collect();
    let mut choices: Vec<Vec<u32>> = Vec::new();
    for &class in &open {
        let savings: Vec<(u32, usize)> =
            (1..=finest(class)).map(|n| (n, saving(class, n))).collect();
        let best = (0..=excess).map(|wanted| {
            let options = savings.iter().filter_map(|&(count, saved)| {
                Some((cheapest[wanted.saturating_sub(saved)]? + cost(class, count), count))
            });
            options.min().map_or((None, 1), |(total, count)| (Some(total), count))
        });
        let (totals, chosen) = best.unzip();
        cheapest = totals;
        choices.push(chosen);
    }
    for (&class, chosen) in open.iter().zip(&choices).rev() {
        counts[class] = chosen[excess];
        excess = excess.saturating_sub(saving(class, counts[class]));
    }
    counts
}

/// The codes not yet given out, as aligned blocks.
struct BuddyAllocator {
    /// Each block's number of free bits and its first code.
    blocks: BTreeSet<(u32, u64)>,
    /// Unused codes inside a class's block: the last resort.
    spare: Vec<u64>,
}

impl BuddyAllocator {
    fn around(taken: &[u64], width: u32, spare: Vec<u64>) -> Self {
        let mut blocks = BTreeSet::new();
        let mut next: u64 = 0;
        for &stop in taken.iter().chain([&(1 << width)]) {
            while next < stop {
                let bits = next.trailing_zeros().min((stop - next).ilog2());
                blocks.insert((bits, next));
                next += 1 << bits;
            }
            next = stop + 1;
        }
        Self { blocks, spare }
    }

    /// `count` codes, from one block if any is large enough.
    fn take(&mut self, count: usize) -> Vec<u64> {
        let mut codes = Vec::with_capacity(count);
        while codes.len() < count {
            let wanted = count - codes.len();
            let fitting = self.blocks.range((bits_for(wanted), 0)..).next();
            let Some(&(bits, first)) = fitting.or(self.blocks.last()) else {
                codes.extend(self.spare.drain(self.spare.len().saturating_sub(wanted)..));
                break;
            };
            self.blocks.remove(&(bits, first));
            let used = bits.min(bits_for(wanted));
            self.blocks.extend((used..bits).map(|half| (half, first + (1 << half))));
            let mut block = first..first + (1 << used);
            codes.extend(block.by_ref().take(wanted));
            self.spare.extend(block);
        }
        codes
    }
}
