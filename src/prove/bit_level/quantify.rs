//! Conversion between BDDs and and-inverter graphs, and existential quantification by way of it.

use rustc_hash::FxHashMap;

use crate::logic::{Aig, AigLiteral, Bdd, Bdds, Exhausted};

/// Copies BDDs into a graph, with a multiplexer for each node.
#[derive(Default)]
pub struct BddImporter(FxHashMap<Bdd, AigLiteral>);

impl BddImporter {
    /// `variable` gives the literal for each variable, and must give the same in every call. If it
    /// has none, this fails.
    pub fn import(
        &mut self,
        (bdds, aig): (&Bdds, &mut Aig),
        root: Bdd,
        variable: impl Fn(u32) -> Option<AigLiteral>,
    ) -> Result<AigLiteral, Exhausted> {
        let mut pending = Vec::new();
        loop {
            if let Some(literal) = self.find(root) {
                return Ok(literal);
            }
            let function = pending.pop().unwrap_or(root);
            let top = bdds.top_variable(function);
            let (low, high) = bdds.cofactors(function, top);
            match (self.find(low), self.find(high)) {
                (Some(low), Some(high)) => {
                    let test = variable(top).ok_or(Exhausted)?;
                    let literal = match (low, high) {
                        (_, AigLiteral::TRUE) => aig.or(test, low),
                        (AigLiteral::TRUE, _) => aig.or(!test, high),
                        _ => aig.ite(test, high, low),
                    };
                    self.0.extend([(function, literal), (!function, !literal)]);
                }
                (None, _) => pending.extend([function, low]),
                (_, None) => pending.extend([function, high]),
            }
        }
    }

    fn find(&self, function: Bdd) -> Option<AigLiteral> {
        function.value().map(AigLiteral::constant).or_else(|| self.0.get(&function).copied())
    }
}

/// Holds where some values of the input nodes that `is_bound` picks make `root` true.
///
/// A part of the graph that reads none of them becomes one BDD variable, however large it is.
pub fn exists(
    aig: &mut Aig,
    root: AigLiteral,
    is_bound: impl Fn(usize) -> bool,
    bdds: &mut Bdds,
) -> Result<AigLiteral, Exhausted> {
    let mut reads_bound = Vec::new();
    for (node, fanins) in aig.fanins().iter().enumerate() {
        let reads = |[a, b]: [AigLiteral; 2]| reads_bound[a.node()] || reads_bound[b.node()];
        reads_bound.push(fanins.map_or_else(|| is_bound(node), reads));
    }
    // Depth first, so that the bits which a comparison pairs are neighbours in the order.
    let (mut functions, mut node_of) = (FxHashMap::from_iter([(0, Bdd::TRUE)]), Vec::new());
    let mut pending = vec![root.node()];
    while let Some(node) = pending.pop() {
        let function =
            |it: AigLiteral| Some(functions.get(&it.node())?.with_polarity(it.is_positive()));
        let value = match aig.fanins()[node].filter(|_| reads_bound[node]) {
            _ if functions.contains_key(&node) => continue,
            Some([a, b]) => match function(a).zip(function(b)) {
                Some((a, b)) => bdds.and(a, b)?,
                None => {
                    pending.extend([node, b.node(), a.node()]);
                    continue;
                }
            },
            None => {
                node_of.push(node);
                bdds.new_variable()
            }
        };
        functions.insert(node, value);
    }
    let function = functions[&root.node()].with_polarity(root.is_positive());
    let result = bdds.exists(function, |variable| reads_bound[node_of[variable as usize]])?;
    let literal = |variable| Some(AigLiteral::of_node(node_of[variable as usize]));
    BddImporter::default().import((bdds, aig), result, literal)
}
