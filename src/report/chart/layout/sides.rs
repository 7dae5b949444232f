//! Port assignment: chooses on which side of its node each exit and each side entry lies.

use std::cmp::Ordering;

use super::layered_graph::{LayeredGraph, PointKind, PortRole};

pub fn choose(graph: &mut LayeredGraph<'_>) {
    for node in 0..graph.nodes.len() {
        let ports = &graph.points[node].ports;
        let having = |wanted: fn(PortRole) -> bool| -> Vec<usize> {
            ports.iter().copied().filter(|&port| wanted(graph.ports[port].role)).collect()
        };
        let exits = having(|role| matches!(role, PortRole::Exit(_)));
        let mut slots = match exits[..] {
            [one, zero] => exit_slots(graph, one, zero).to_vec(),
            _ => Vec::new(),
        };
        let taken = |side: i32| i32::from(slots.iter().any(|&(_, slot)| slot == side));
        let (mut left, mut right) = (taken(-1), taken(1));
        let above = mean_partner(graph, &having(|role| role == PortRole::Top));
        let below = mean_partner(graph, &exits);
        // Ports were added by ascending step. The shorter wire runs nearer to the node.
        let downs = having(|role| matches!(role, PortRole::Down(_))).into_iter();
        let ups = having(|role| matches!(role, PortRole::Up(_))).into_iter().rev();
        for (port, main) in downs.map(|port| (port, above)).chain(ups.map(|port| (port, below))) {
            let point = &graph.points[node];
            let goes_left = match main.map(|main| mean_partner(graph, &[port]).cmp(&Some(main))) {
                Some(Ordering::Less) => true,
                Some(Ordering::Greater) => false,
                _ => 2 * point.position < graph.layers[point.layer].len(),
            };
            let used = if goes_left { &mut left } else { &mut right };
            *used += 1;
            slots.push((port, if goes_left { -left } else { right }));
        }
        for (port, slot) in slots {
            graph.ports[port].slot = slot;
        }
    }
}

fn mean_partner(graph: &LayeredGraph<'_>, ports: &[usize]) -> Option<i64> {
    let ranks = ports.iter().flat_map(|&port| graph.links_at(port)).map(|(_, end)| graph.rank(end));
    let (sum, count) = ranks.fold((0, 0), |(sum, count), rank| (sum + rank, count + 1));
    sum.checked_div(count)
}

/// The exit that carries on more directly leaves at the bottom; equals leave at the two sides.
fn exit_slots(graph: &LayeredGraph<'_>, one: usize, zero: usize) -> [(usize, i32); 2] {
    let zero_is_left = mean_partner(graph, &[zero]) < mean_partner(graph, &[one]);
    let (left, right) = if zero_is_left { (zero, one) } else { (one, zero) };
    match directness(graph, left).cmp(&directness(graph, right)) {
        Ordering::Greater => [(left, 0), (right, 1)],
        Ordering::Less => [(left, -1), (right, 0)],
        Ordering::Equal => [(left, -1), (right, 1)],
    }
}

/// Ranks an exit: 3 if it enters the next node from above and goes on from there, 2 if it joins a
/// lane or enters from the side, 1 if the next node is a dead end or leads back, 0 if it runs
/// upwards.
fn directness(graph: &LayeredGraph<'_>, exit: usize) -> u8 {
    let test = graph.ports[exit].point;
    let Some(link) = graph.link_from(exit).filter(|link| !link.reverses) else { return 0 };
    let next = &graph.ports[link.lower];
    if graph.points[next.point].kind != PointKind::Node || next.role != PortRole::Top {
        return 2;
    }
    let goes_on = graph.nodes[next.point].exits.iter().any(|onward| onward.node != test);
    if goes_on { 3 } else { 1 }
}
