//! Incremental evaluation of an and-inverter graph over BDDs.
//!
//! A node is evaluated on demand and cached, and it depends only on the operands that decided it: an
//! AND with one false operand ignores the other. Going from one state to another then costs only the
//! nodes that matter in them, which for one-hot machines and trees of multiplexers are few.

use crate::circuit::eval::Algebra;
use crate::logic::{Aig, AigLiteral, Bdd, Bdds, Exhausted};

const NO_SLOT: u32 = u32::MAX;

impl Algebra for Aig {
    type Bit = AigLiteral;

    fn constant(&mut self, value: bool) -> AigLiteral {
        AigLiteral::constant(value)
    }

    fn not(&mut self, bit: AigLiteral) -> AigLiteral {
        !bit
    }

    fn and(&mut self, one: AigLiteral, other: AigLiteral) -> AigLiteral {
        Aig::and(self, one, other)
    }

    fn any(&mut self) -> AigLiteral {
        self.input()
    }

    fn known(&self, bit: AigLiteral) -> Option<bool> {
        (bit.node() == 0).then_some(bit == AigLiteral::TRUE)
    }

    fn choose(&mut self, when: AigLiteral, then: AigLiteral, otherwise: AigLiteral) -> AigLiteral {
        self.ite(when, then, otherwise)
    }
}

#[derive(Default)]
pub struct AigEvaluator {
    fanins: Vec<Option<[AigLiteral; 2]>>,
    first_root: usize,
    /// `None` where it is out of date.
    values: Vec<Option<Bdd>>,
    /// For each node, the head of a linked list of the fan-outs that have read its present value.
    readers: Vec<u32>,
    /// The links of those lists, one for each operand of each node; `None` if it is in no list.
    slots: Vec<Option<u32>>,
    stale_roots: Vec<usize>,
    stack: Vec<usize>,
}

impl AigEvaluator {
    /// Each root gets a buffer node, whose changes are reported.
    pub fn new(aig: &Aig, roots: &[AigLiteral]) -> Self {
        let buffers = roots.iter().map(|&root| Some([root, AigLiteral::TRUE]));
        let fanins = aig.fanins().iter().copied().chain(buffers).collect();
        let mut evaluator = Self { fanins, first_root: aig.node_count(), ..Self::default() };
        evaluator.clear();
        evaluator
    }

    pub fn size(&self) -> usize {
        self.fanins.len()
    }

    /// Forgets every value.
    pub fn clear(&mut self) {
        let size = self.fanins.len();
        (self.values, self.readers) = (vec![None; size], vec![NO_SLOT; size]);
        self.slots = vec![None; 2 * size];
        self.values[0] = Some(Bdd::TRUE);
        self.stale_roots = (0..size - self.first_root).collect();
    }

    /// Gives an input a value, and invalidates all that depends on it.
    pub fn set(&mut self, leaf: AigLiteral, value: Bdd) {
        if self.values[leaf.node()].replace(value) == Some(value) {
            return;
        }
        self.stack.clear();
        self.stack.push(leaf.node());
        while let Some(node) = self.stack.pop() {
            let mut slot = std::mem::replace(&mut self.readers[node], NO_SLOT);
            while let Some(next) = self.slots.get_mut(slot as usize).and_then(Option::take) {
                let gate = slot as usize >> 1;
                if self.values[gate].take().is_some() {
                    self.stack.push(gate);
                    if gate >= self.first_root {
                        self.stale_roots.push(gate - self.first_root);
                    }
                }
                slot = next;
            }
        }
    }

    /// The roots that may have changed since the last call, each of which must now be asked for.
    pub fn stale_roots(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.stale_roots)
    }

    fn value(&self, literal: AigLiteral) -> Option<Bdd> {
        Some(self.values[literal.node()]?.with_polarity(literal.is_positive()))
    }

    fn subscribe(&mut self, gate: usize, side: usize, operand: AigLiteral) {
        let slot = gate << 1 | side;
        if self.slots[slot].is_none() {
            self.slots[slot] = Some(self.readers[operand.node()]);
            self.readers[operand.node()] = slot as u32;
        }
    }

    /// Evaluates a root. `leaf` gives the function of an input that was never set.
    pub fn root(
        &mut self,
        bdds: &mut Bdds,
        index: usize,
        mut leaf: impl FnMut(&mut Bdds, usize) -> Bdd,
    ) -> Result<Bdd, Exhausted> {
        let root = self.first_root + index;
        self.stack.clear();
        loop {
            if let Some(value) = self.values[root] {
                return Ok(value);
            }
            let node = self.stack.pop().unwrap_or(root);
            let Some(operands) = self.fanins[node] else {
                self.values[node] = Some(leaf(bdds, node));
                continue;
            };
            let (value, read) = match (self.value(operands[0]), self.value(operands[1])) {
                (Some(Bdd::FALSE), _) => (Bdd::FALSE, 0..1),
                (_, Some(Bdd::FALSE)) => (Bdd::FALSE, 1..2),
                (Some(one), Some(other)) => (bdds.and(one, other)?, 0..2),
                (first, _) => {
                    self.stack.push(node);
                    self.stack.push(operands[usize::from(first.is_some())].node());
                    continue;
                }
            };
            bdds.budget.spend(1)?;
            self.values[node] = Some(value);
            for side in read {
                self.subscribe(node, side, operands[side]);
            }
        }
    }
}
