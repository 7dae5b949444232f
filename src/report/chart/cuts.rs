//! Splits a chain's frame where an arc would otherwise have to run upwards to enter its middle.
//!
//! An arc that closes a loop runs upwards anyway, so it causes no split.

use std::collections::BTreeSet;

use super::layout::layers;
use super::model::{ChainFrame, ChartNode, NodeEntry, Shape};

/// Each round moves shapes down, which can leave further arcs below their goals.
const ROUNDS: usize = 4;

pub fn split_chains(nodes: Vec<ChartNode>) -> Vec<ChartNode> {
    let arcs = || {
        let all = nodes.iter().enumerate();
        let arcs = all.flat_map(|(from, node)| node.exits.iter().map(move |&to| (from, to)));
        arcs.filter(|(_, to)| to.step > 0)
    };
    let leading_up = |cuts: &BTreeSet<NodeEntry>| -> Vec<bool> {
        let pieces = Pieces::new(&nodes, cuts);
        let layers = layers::assign(&pieces.nodes());
        let from_layer = |node| layers[pieces.entry(NodeEntry { node, step: usize::MAX }).node];
        arcs().map(|(from, to)| layers[pieces.entry(to).node] <= from_layer(from)).collect()
    };
    // An arc that leads up even when every chain is cut closes a loop.
    let closes_loop = leading_up(&arcs().map(|(_, to)| to).collect());
    let mut cuts = BTreeSet::new();
    for _ in 0..ROUNDS {
        let before = cuts.len();
        for (((_, to), leads_up), &closes_loop) in arcs().zip(leading_up(&cuts)).zip(&closes_loop) {
            if leads_up && !closes_loop {
                cuts.insert(to);
            }
        }
        if cuts.len() == before {
            break;
        }
    }
    cut_at(&nodes, &cuts)
}

/// The nodes, with a new frame beginning at each of `cuts`.
pub fn cut_at(nodes: &[ChartNode], cuts: &BTreeSet<NodeEntry>) -> Vec<ChartNode> {
    Pieces::new(nodes, cuts).nodes()
}

/// The nodes with their chains cut.
struct Pieces<'a> {
    whole: &'a [ChartNode],
    /// Where each piece begins in the whole nodes, ascending.
    starts: Vec<NodeEntry>,
}

impl<'a> Pieces<'a> {
    fn new(whole: &'a [ChartNode], cuts: &BTreeSet<NodeEntry>) -> Self {
        let mut starts = cuts.clone();
        starts.extend((0..whole.len()).map(|node| NodeEntry { node, step: 0 }));
        Self { whole, starts: starts.into_iter().collect() }
    }

    fn entry(&self, whole: NodeEntry) -> NodeEntry {
        let node = self.starts.partition_point(|&start| start <= whole) - 1;
        NodeEntry { node, step: whole.step - self.starts[node].step }
    }

    fn nodes(&self) -> Vec<ChartNode> {
        (0..self.starts.len()).map(|index| self.piece(index)).collect()
    }

    fn piece(&self, index: usize) -> ChartNode {
        let start = self.starts[index];
        let whole = &self.whole[start.node];
        let exits = whole.exits.iter().map(|&exit| self.entry(exit)).collect();
        let Shape::Chain(chain) = &whole.shape else { return ChartNode { exits, ..whole.clone() } };
        let cut = self.starts.get(index + 1).filter(|next| next.node == start.node);
        let steps = chain.steps[start.step..cut.map_or(chain.steps.len(), |it| it.step)].to_vec();
        let title =
            if start.step == 0 { chain.title.clone() } else { format!("{} cont.", chain.name) };
        let mut part =
            ChainFrame { name: chain.name.clone(), title, class: chain.class.clone(), steps };
        if cut.is_none() {
            return ChartNode { shape: Shape::Chain(part), exits, arcs: whole.arcs.clone() };
        }
        // The class is named once, where the chain is left.
        if let Some((_, name)) = &mut part.class {
            name.clear();
        }
        let arcs = part.steps.last().map(|step| step.arc.clone()).into_iter().collect();
        let exits = vec![NodeEntry { node: index + 1, step: 0 }];
        ChartNode { shape: Shape::Chain(part), exits, arcs }
    }
}
