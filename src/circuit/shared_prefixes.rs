//! Gives the common beginnings of long products a wire.
//!
//! The rows of a `priority` are `a`, `!a & b`, `!a & !b & c` and so on, so their text would grow
//! with the square of their number. The beginnings are kept in a trie, a few operands to a node.

use rustc_hash::FxHashMap;

use super::expr::{Expr, Gate, NetId};

/// A product of no more operands reads best as it is.
const LONGEST_UNSHARED: usize = 16;
const OPERANDS_PER_NODE: usize = 4;

#[derive(Clone, Default)]
pub struct SharedPrefixes {
    /// By its parent and its operands, the number of each node. That of the root is 0.
    nodes: FxHashMap<(usize, Vec<Expr>), usize>,
    wires: FxHashMap<usize, NetId>,
}

impl SharedPrefixes {
    /// The same bit, with a wire for as much of its beginning as an earlier product had too.
    pub fn share(&mut self, bit: Expr, mut new_wire: impl FnMut(Expr) -> NetId) -> Expr {
        let operands = match &bit {
            Expr::Gate(Gate::And, operands) if operands.len() > LONGEST_UNSHARED => operands,
            _ => return bit,
        };
        let (mut node, mut product) = (0, Vec::new());
        for chunk in operands.chunks(OPERANDS_PER_NODE) {
            product.extend_from_slice(chunk);
            let new = self.nodes.len() + 1;
            node = *self.nodes.entry((node, chunk.to_vec())).or_insert(new);
            if node != new {
                let wire = *self.wires.entry(node).or_insert_with(|| new_wire(Expr::all(product)));
                product = vec![wire.into()];
            }
        }
        Expr::all(product)
    }
}
