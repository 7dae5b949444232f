//! Partitions a graph: first its operator vertices into chains, then the chains into classes.

use super::partition::{ChainId, ChainPosition, Partition};
use super::{chains, classes};
use crate::diagnostic::Diagnostics;
use crate::graph::Graph;
use crate::lower::{Declarations, Tainted, Undefined};

impl Partition {
    /// Follows the declarations that hold, reports the others, and computes the rest.
    pub fn new(
        graph: &Graph,
        declarations: &Declarations,
        tainted: &Tainted,
        undefined: &mut Undefined,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let (chains, chain_width) = chains::form(graph, declarations, tainted, diagnostics);
        let mut places = vec![None; graph.vertices.len()];
        for (index, chain) in chains.iter().enumerate() {
            for (vertex, component) in chain.vertices.iter().zip(0..) {
                places[vertex.index()] =
                    Some(ChainPosition { chain: ChainId::new(index), component });
            }
        }
        let mut partition = Self { chains, places, chain_width, ..Self::default() };
        classes::form(&mut partition, graph, declarations, tainted, undefined, diagnostics);
        partition
    }

    /// The partition of a graph about which nothing is declared.
    pub fn computed(graph: &Graph) -> Self {
        let (undefined, diagnostics) = (&mut Undefined::default(), &mut Diagnostics::default());
        Self::new(graph, &Declarations::default(), &Tainted::default(), undefined, diagnostics)
    }
}
