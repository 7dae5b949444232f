//! Layer assignment by longest paths. A depth-first search orders the nodes; the arcs against that
//! order close loops and are ignored, and each node then lies one layer below its lowest
//! predecessor.
//!
//! A chain is one node that arcs may also enter in the middle. Such a side entry need not come from
//! above the whole chain, so the layers are found in two passes.

use std::collections::VecDeque;

use crate::report::chart::model::{ChartNode, NodeEntry, Shape, Terminal};

pub fn assign(nodes: &[ChartNode]) -> Vec<usize> {
    let is_chain = |node: usize| matches!(nodes[node].shape, Shape::Chain(_));
    // In the first pass a side entry pushes a chain down only if the search reached the chain by
    // it.
    let (mut order, side_entries) = top_down_order(nodes);
    let rough = longest_paths(nodes, &order, |from, to| {
        to.step == 0 || side_entries[to.node] == Some(from)
    });
    // In the second it also does if it comes from a conditional that stands no lower than the
    // chain.
    order.sort_by_key(|&node| (rough[node], is_chain(node)));
    let mut layers =
        longest_paths(nodes, &order, |from, to| !is_chain(from) || rough[from] < rough[to.node]);
    // Chains that lead to the same node stand side by side.
    let mut has_chain = vec![false; nodes.len()];
    for &node in &order {
        has_chain[layers[node]] |= is_chain(node);
    }
    for &node in order.iter().rev().filter(|&&node| is_chain(node)) {
        let lowest = layers[nodes[node].exits[0].node].saturating_sub(1);
        if has_chain[lowest] {
            layers[node] = layers[node].max(lowest);
        }
    }
    let is_end = |node: &ChartNode| matches!(node.shape, Shape::Terminal(Terminal::End, _));
    if let Some(end) = nodes.iter().position(is_end) {
        layers[end] = 0;
        layers[end] = layers.iter().max().map_or(0, |deepest| deepest + 1);
    }
    layers
}

/// The least layers in which each arc runs downwards if it follows `order` and `binds` accepts it.
fn longest_paths(
    nodes: &[ChartNode],
    order: &[usize],
    binds: impl Fn(usize, NodeEntry) -> bool,
) -> Vec<usize> {
    let (mut layers, mut done) = (vec![0; nodes.len()], vec![false; nodes.len()]);
    for &node in order {
        done[node] = true;
        for &exit in &nodes[node].exits {
            if !done[exit.node] && binds(node, exit) {
                layers[exit.node] = layers[exit.node].max(layers[node] + 1);
            }
        }
    }
    layers
}

/// The nodes in reverse postorder of depth-first searches that ignore side entries. For a chain
/// that is first reached by a side entry, the second result has the node from which that comes.
fn top_down_order(nodes: &[ChartNode]) -> (Vec<usize>, Vec<Option<usize>>) {
    let with_heads = |node: usize| {
        let heads = nodes[node].exits.iter().filter(|exit| exit.step == 0);
        let mut heads: Vec<usize> = heads.map(|exit| exit.node).collect();
        // The one written first is visited first, so that loops close where the source closes them.
        heads.sort_unstable_by(|a, b| b.cmp(a));
        (node, heads)
    };
    let (mut order, mut seen) = (Vec::new(), vec![false; nodes.len()]);
    let mut side_entries = vec![None; nodes.len()];
    let mut side_arcs = VecDeque::new();
    // Start comes first, then the heads of routines, and last whatever nothing leads to.
    let is_head = |&node: &usize| {
        matches!(nodes[node].shape, Shape::Terminal(..)) && !nodes[node].exits.is_empty()
    };
    let mut roots = (0..nodes.len()).filter(is_head).chain(0..nodes.len()).map(|node| (None, node));
    while let Some((entered_from, root)) = side_arcs.pop_front().or_else(|| roots.next()) {
        if seen[root] {
            continue;
        }
        seen[root] = true;
        side_entries[root] = entered_from;
        let (first, mut stack) = (order.len(), vec![with_heads(root)]);
        while let Some((node, heads)) = stack.last_mut() {
            match heads.pop() {
                Some(next) if seen[next] => {}
                Some(next) => {
                    seen[next] = true;
                    stack.push(with_heads(next));
                }
                None => {
                    order.push(*node);
                    stack.pop();
                }
            }
        }
        order[first..].reverse();
        for &node in &order[first..] {
            let sideways = nodes[node].exits.iter().filter(|exit| exit.step > 0);
            side_arcs.extend(sideways.map(|exit| (Some(node), exit.node)));
        }
        // The arcs of `whenever` close no loop, so they stand above all that they lead to.
        if matches!(nodes[root].shape, Shape::Terminal(Terminal::Whenever, _)) {
            order.rotate_left(first);
        }
    }
    (order, side_entries)
}
