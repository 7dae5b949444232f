//! Crossing minimisation by the barycentre heuristic. Sweeps run down and up the layers; each sorts
//! a layer by the mean position of its points' neighbours in the layer before, and then swaps
//! adjacent points where that removes a crossing. A small chart gets several seeded random
//! restarts, and the best order seen is kept.

use fastrand::Rng;

use super::layered_graph::{LayeredGraph, PortRole};
use super::sides;
use crate::logic::random_below;

const SWEEPS: usize = 6;
const MOST_STARTS: usize = 24;
/// The starts together pass over about this many links in each sweep.
const EFFORT: usize = 8_000;

pub fn minimize_crossings(graph: &mut LayeredGraph<'_>) {
    let mut rng = Rng::with_seed(1);
    let mut best = ((usize::MAX, 0), Vec::new());
    'search: for start in 0..(EFFORT / (graph.links.len() + 1)).clamp(1, MOST_STARTS) {
        for sweep in 0..SWEEPS {
            by_barycentre(graph, sweep % 2 == 0, (start > 0 && sweep == 0).then_some(&mut rng));
            sides::choose(graph);
            swap_neighbours(graph, sweep % 3 == 2);
            sides::choose(graph);
            let faults = (crossings(graph), arms_out_of_order(graph));
            if faults < best.0 {
                best = (faults, graph.layers.clone());
            }
            if faults == (0, 0) {
                break 'search;
            }
        }
    }
    graph.layers = best.1;
    for layer in 0..graph.layers.len() {
        renumber(graph, layer);
    }
    sides::choose(graph);
}

fn renumber(graph: &mut LayeredGraph<'_>, layer: usize) {
    for (position, &point) in graph.layers[layer].iter().enumerate() {
        graph.points[point].position = position;
    }
}

/// The ranks of a point's partners in the layer above, or in the one below.
fn ranks<'a>(
    graph: &'a LayeredGraph<'_>,
    point: usize,
    above: bool,
) -> impl Iterator<Item = i64> + 'a {
    let point = &graph.points[point];
    let links = if above { &point.above } else { &point.below };
    let ends = links.iter().map(|&link| &graph.links[link]);
    ends.map(move |link| graph.rank(if above { link.upper } else { link.lower }))
}

/// With `rng`, the points that hang from the same point come in random order.
fn by_barycentre(graph: &mut LayeredGraph<'_>, downwards: bool, mut rng: Option<&mut Rng>) {
    let count = graph.layers.len();
    for layer in (0..count).map(|index| if downwards { index } else { count - 1 - index }) {
        let mut keyed = Vec::new();
        for &point in &graph.layers[layer] {
            let sum: i64 = ranks(graph, point, downwards).sum();
            let noise = rng.as_mut().map_or(0, |rng| random_below(rng, 1 << 12) as i64);
            if let Some(mean) = sum.checked_div(ranks(graph, point, downwards).count() as i64) {
                keyed.push((mean + noise, point));
            }
        }
        // Points with no partner on that side keep their places.
        let places: Vec<usize> = keyed.iter().map(|&(_, p)| graph.points[p].position).collect();
        keyed.sort_by_key(|&(key, _)| key);
        for (place, (_, point)) in places.into_iter().zip(keyed) {
            graph.layers[layer][place] = point;
        }
        renumber(graph, layer);
    }
}

/// With `on_ties` it also makes swaps that gain nothing, to get out of a local minimum.
fn swap_neighbours(graph: &mut LayeredGraph<'_>, on_ties: bool) {
    for layer in 0..graph.layers.len() {
        for position in 1..graph.layers[layer].len() {
            let (left, right) = (graph.layers[layer][position - 1], graph.layers[layer][position]);
            let (mut now, mut swapped) = (0, 0);
            for above in [true, false] {
                for a in ranks(graph, left, above) {
                    for b in ranks(graph, right, above) {
                        now += usize::from(a > b);
                        swapped += usize::from(a < b);
                    }
                }
            }
            if swapped < now || on_ties && swapped == now && now > 0 {
                graph.layers[layer].swap(position - 1, position);
                graph.points[left].position = position;
                graph.points[right].position = position - 1;
            }
        }
    }
}

fn crossings(graph: &LayeredGraph<'_>) -> usize {
    let mut count = 0;
    for layer in &graph.layers {
        let ends = graph.links_under(layer);
        let mut ends: Vec<_> = ends.map(|l| (graph.rank(l.upper), graph.rank(l.lower))).collect();
        ends.sort_unstable();
        let mut earlier = Vec::with_capacity(ends.len());
        for (_, lower) in ends {
            let place = earlier.partition_point(|&other| other <= lower);
            count += earlier.len() - place;
            earlier.insert(place, lower);
        }
    }
    count
}

/// Where it costs no crossing, arms run from left to right as they were written.
fn arms_out_of_order(graph: &LayeredGraph<'_>) -> usize {
    let out_of_order = |node: usize| {
        let links = graph.points[node].below.iter().map(|&link| &graph.links[link]);
        let exits = links.filter(|link| matches!(graph.ports[link.upper].role, PortRole::Exit(_)));
        // Ports and guards were both made in the order of the arms.
        let mut arms: Vec<_> = exits.map(|link| (link.upper, link.lower)).collect();
        arms.sort_unstable();
        arms.windows(2).filter(|pair| graph.rank(pair[0].1) > graph.rank(pair[1].1)).count()
    };
    (0..graph.nodes.len()).map(out_of_order).sum()
}
