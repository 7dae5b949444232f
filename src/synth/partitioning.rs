//! Partitions a graph: first its operator vertices into chains, then the chains into classes.

use super::partition::{Chain, ChainId, ChainPosition, Partition};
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
        let mut partition = Self::without_classes(graph, chains, chain_width);
        classes::form(&mut partition, graph, declarations, tainted, undefined, diagnostics);
        partition
    }

    /// The partition of a graph about which nothing is declared.
    pub fn computed(graph: &Graph) -> Self {
        Self::as_declared(graph, &Declarations::default()).0
    }

    /// The partition under declarations that no source holds yet, and whether they all hold.
    pub fn as_declared(graph: &Graph, declarations: &Declarations) -> (Self, bool) {
        let (undefined, errors) = (&mut Undefined::default(), &mut Diagnostics::default());
        let partition = Self::new(graph, declarations, &Tainted::default(), undefined, errors);
        (partition, !errors.has_errors())
    }

    /// These chains, whose classes are still to be formed.
    pub fn without_classes(graph: &Graph, chains: Vec<Chain>, chain_width: u32) -> Self {
        let mut places = vec![None; graph.vertices.len()];
        for (index, chain) in chains.iter().enumerate() {
            for (vertex, component) in chain.vertices.iter().zip(0..) {
                places[vertex.index()] =
                    Some(ChainPosition { chain: ChainId::new(index), component });
            }
        }
        Self { chains, places, chain_width, ..Self::default() }
    }
}
