//! Finds the outputs that return to their defaults while a conditional waits for itself.

use std::collections::BTreeSet;

use super::SourceFile;
use crate::graph::{Target, VertexId};

/// A hint looks no further back than this many vertices.
const MOST_VISITED: usize = 200;

/// The outputs that a vertex before the conditional of `wait` sets, and that fall back in `wait`.
pub fn dropped(source: &SourceFile, wait: VertexId) -> Vec<&str> {
    let graph = &source.analysis.graph;
    let Target::Vertex(conditional) = graph.way_out(wait) else { return Vec::new() };
    let (mut visited, mut signals) = (vec![conditional], BTreeSet::new());
    for index in 0..MOST_VISITED {
        let Some(&id) = visited.get(index) else { break };
        if let Some(operator) = graph[id].operator() {
            let falls_back =
                |&(bit, level): &_| graph.default_level(bit).is_some_and(|it| it != level);
            let bits = operator.outputs.iter().filter(falls_back);
            signals.extend(bits.map(|(bit, _)| graph.microop_bits[bit as usize]));
            continue;
        }
        for &before in source.flow().predecessors.of(id).iter().take(MOST_VISITED) {
            if visited.len() < MOST_VISITED && !visited.contains(&before) {
                visited.push(before);
            }
        }
    }
    signals.into_iter().map(|id| graph[id].name.as_str()).collect()
}
