//! Sequential circuits with one safety property, and their reduction to the cone of influence.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::logic::{Aig, AigLiteral};

/// The most nodes, times cycles, that are evaluated for a witness.
const LONGEST_SIMULATION: usize = 1 << 29;

/// A flip-flop that is 0 in the first cycle. `output` is an input node of the graph.
#[derive(Clone, Copy)]
pub struct Latch {
    pub output: AigLiteral,
    pub next: AigLiteral,
}

/// A counterexample is a run in which `constraint` holds in every cycle, and `bad` in the last.
pub struct SequentialCircuit {
    pub aig: Aig,
    pub latches: Vec<Latch>,
    pub constraint: AigLiteral,
    pub bad: AigLiteral,
}

/// The value of each input of a [`TransitionSystem`] in each cycle.
pub type InputTrace = Vec<Vec<bool>>;

/// A counterexample for a [`SequentialCircuit`].
pub struct Witness {
    /// For each cycle, the input nodes that are 1, ascending.
    pub cycles: Vec<Vec<usize>>,
    pub is_shortest: bool,
}

impl SequentialCircuit {
    /// Calls `visit` with the values of all nodes in each cycle of a witness. Nodes outside the cone of
    /// influence cost the search nothing, so this stops early if there are very many.
    pub fn simulate(&self, witness: &Witness, mut visit: impl FnMut(&[bool])) {
        let mut state = vec![false; self.latches.len()];
        for ones in witness.cycles.iter().take(LONGEST_SIMULATION / self.aig.node_count()) {
            let mut values = vec![false; self.aig.node_count()];
            for &node in [0].iter().chain(ones) {
                values[node] = true;
            }
            for (latch, &value) in self.latches.iter().zip(&state) {
                values[latch.output.node()] = value;
            }
            for (node, fanins) in self.aig.fanins().iter().enumerate() {
                if let Some([a, b]) = fanins {
                    values[node] = a.value_in(&values) && b.value_in(&values);
                }
            }
            state = self.latches.iter().map(|latch| latch.next.value_in(&values)).collect();
            visit(&values);
        }
    }
}

/// The part of a circuit that its property depends on. After the constant, its nodes are the
/// inputs, the latches and the gates, in that order.
pub struct TransitionSystem {
    pub aig: Aig,
    /// The circuit's node for each input.
    inputs: Vec<usize>,
    /// The next value of each latch.
    pub next: Vec<AigLiteral>,
    pub constraint: AigLiteral,
    pub bad: AigLiteral,
}

impl TransitionSystem {
    pub fn cone_of_influence(circuit: &SequentialCircuit) -> Self {
        let fanins = circuit.aig.fanins();
        let next_of: FxHashMap<usize, AigLiteral> =
            circuit.latches.iter().map(|latch| (latch.output.node(), latch.next)).collect();
        let mut is_needed = vec![false; fanins.len()];
        let mut pending = vec![circuit.constraint, circuit.bad];
        while let Some(literal) = pending.pop() {
            let node = literal.node();
            if !is_needed[node] {
                is_needed[node] = true;
                pending.extend(fanins[node].iter().flatten().chain(next_of.get(&node)));
            }
        }
        let needed = || (1..fanins.len()).filter(|&node| is_needed[node]);
        let (latches, inputs): (Vec<_>, Vec<_>) =
            needed().filter(|&it| fanins[it].is_none()).partition(|it| next_of.contains_key(it));
        let (mut aig, mut copies) = (Aig::default(), vec![AigLiteral::TRUE; fanins.len()]);
        for &node in inputs.iter().chain(&latches) {
            copies[node] = aig.input();
        }
        for node in needed() {
            if let Some([a, b]) = fanins[node] {
                copies[node] = aig.and(a.value_in(&copies), b.value_in(&copies));
            }
        }
        let next = latches.iter().map(|node| next_of[node].value_in(&copies)).collect();
        let [constraint, bad] = [circuit.constraint, circuit.bad].map(|it| it.value_in(&copies));
        Self { aig, inputs, next, constraint, bad }
    }

    pub fn input_nodes(&self) -> Range<usize> {
        1..1 + self.inputs.len()
    }

    pub fn latch_nodes(&self) -> Range<usize> {
        self.input_nodes().end..self.input_nodes().end + self.next.len()
    }

    /// The operands of each gate, in the order of their nodes.
    pub fn gates(&self) -> impl Iterator<Item = &[AigLiteral; 2]> {
        self.aig.fanins()[self.latch_nodes().end..].iter().flatten()
    }

    pub fn witness(&self, trace: InputTrace, is_shortest: bool) -> Witness {
        let ones = |values: Vec<bool>| {
            self.inputs.iter().zip(values).filter(|it| it.1).map(|it| *it.0).collect()
        };
        Witness { cycles: trace.into_iter().map(ones).collect(), is_shortest }
    }
}
