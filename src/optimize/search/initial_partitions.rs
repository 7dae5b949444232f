//! The partitions into chains that the search starts from: the given one, one that continues the
//! shortest chain wherever paths merge, and ones whose long chains are cut to narrow the address.

use std::cmp::Reverse;

use super::search_space::{Links, SearchSpace};
use crate::graph::{Target, VertexId};
use crate::logic::bits_for;
use crate::synth::{Partition, Structure};

/// Of the address widths that splitting can reach, only the narrowest few are tried.
const WIDTHS: usize = 2;

/// `given` first, and no partition twice.
pub fn list(space: &SearchSpace<'_>, given: &Partition, structure: Structure) -> Vec<Partition> {
    let mut found = vec![given.clone()];
    if !structure.shares_codes() || space.arcs.is_empty() {
        return found;
    }
    let partitioner = Partitioner::new(space, structure);
    let even = space.relinked(given, &partitioner.shortest_first(given, usize::MAX));
    let mut narrowest = partitioner.address_width(given);
    let mut narrower = Vec::new();
    for width in (1..partitioner.component_width(given)).rev() {
        let cut = [given].into_iter().chain(&even).map(|whole| partitioner.cut(whole, 1 << width));
        let all = cut.chain([partitioner.shortest_first(given, 1 << width)]);
        let best = all.filter_map(|links| space.relinked(given, &links)).min_by_key(|shape| {
            (partitioner.address_width(shape), shape.classes.len(), shape.chains.len())
        });
        if let Some(shape) = best.filter(|shape| partitioner.address_width(shape) < narrowest) {
            narrowest = partitioner.address_width(&shape);
            narrower.push(shape);
        }
    }
    for shape in narrower.into_iter().rev().take(WIDTHS).chain(even) {
        if found.iter().all(|known| known.places != shape.places) {
            found.push(shape);
        }
    }
    found
}

struct Partitioner<'a> {
    space: &'a SearchSpace<'a>,
    structure: Structure,
    /// By vertex: how many arcs enter it.
    entries: Vec<usize>,
    /// By vertex: where its arc leads, if the search may link or cut it.
    onward: Vec<Option<VertexId>>,
}

impl<'a> Partitioner<'a> {
    fn new(space: &'a SearchSpace<'a>, structure: Structure) -> Self {
        let vertices = &space.graph.vertices;
        let (mut entries, mut onward) = (vec![0; vertices.len()], vec![None; vertices.len()]);
        for target in vertices.iter().flat_map(|vertex| vertex.targets()).filter_map(Target::vertex)
        {
            entries[target.index()] += 1;
        }
        space.arcs.iter().for_each(|&(from, to)| onward[from.index()] = Some(to));
        Self { space, structure, entries, onward }
    }

    fn component_width(&self, partition: &Partition) -> u32 {
        bits_for(
            partition.chains.iter().map(|chain| self.structure.cells_of(chain)).max().unwrap_or(0),
        )
    }

    fn address_width(&self, partition: &Partition) -> u32 {
        partition.chain_width + self.component_width(partition)
    }

    /// Cuts each chain into the fewest pieces of at most `room` cells. A cut goes before a vertex
    /// that other arcs enter too, where it can, since all their rows then get component code zero.
    fn cut(&self, partition: &Partition, room: usize) -> Links {
        let mut links = self.space.links(partition);
        let longest = room - self.structure.control_cells();
        for chain in
            partition.chains.iter().filter(|chain| self.onward[chain.head().index()].is_some())
        {
            let (mut rest, mut cells) = (chain.vertices.as_slice(), self.structure.cells_of(chain));
            while cells > room {
                let earliest = (cells - room - 1) % longest + 1;
                let merit = |&at: &usize| (self.entries[rest[at].index()], Reverse(at));
                let at = (earliest..=longest).max_by_key(merit).unwrap_or(longest);
                links[rest[at].index()] = None;
                (rest, cells) = (&rest[at..], cells - at);
            }
        }
        links
    }

    /// At each merge continues the shortest chain, unless that one has filled its `room`.
    fn shortest_first(&self, partition: &Partition, room: usize) -> Links {
        let count = self.onward.len();
        let mut links = self.space.links(partition);
        self.space.arcs.iter().for_each(|(_, to)| links[to.index()] = None);
        let mut waiting_for = vec![0; count];
        self.space.arcs.iter().for_each(|(_, to)| waiting_for[to.index()] += 1);
        let (mut length, mut is_done) = (vec![1; count], vec![false; count]);
        let sources: Vec<usize> = (0..count).filter(|&vertex| waiting_for[vertex] == 0).collect();
        // What the first walks do not reach lies on rings, which the later ones open anywhere.
        for mut at in sources.into_iter().chain(0..count) {
            while !is_done[at] {
                is_done[at] = true;
                let onward = self.onward[at].map(VertexId::index);
                let Some(to) = onward.filter(|&to| !is_done[to]) else { break };
                let fits = length[at] + self.structure.control_cells() < room;
                if fits && (links[to].is_none() || length[at] + 1 < length[to]) {
                    (links[to], length[to]) = (Some(VertexId::new(at)), length[at] + 1);
                }
                waiting_for[to] -= 1;
                if waiting_for[to] == 0 {
                    at = to;
                }
            }
        }
        links
    }
}
