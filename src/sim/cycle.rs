//! One clock cycle of a run: the state that it begins in, its inputs, and what it does.

use crate::graph::{Inputs, Ports, State, Taken};
use crate::synth::Role;

/// All that a run remembers from one cycle to the next.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RunState {
    /// In a stall, the vertex is still in its last cycle.
    pub control: State,
    pub stalls: bool,
}

/// One cycle, or several in a row that are alike.
#[derive(Clone)]
pub struct Cycle {
    /// From 1.
    pub number: u64,
    /// How many cycles this stands for.
    pub length: u64,
    pub state: RunState,
    /// As they are at the edge that ends the cycle.
    pub inputs: Inputs,
    pub ports: Ports,
    /// What runs; `None` when the unit is idle.
    pub role: Option<Role>,
    /// Known only where a control unit runs beside the graph.
    pub address: Option<u64>,
    /// The arms on the way out.
    pub taken: Vec<Taken>,
    /// The way out leads to `never`, so no cycle follows.
    pub reaches_never: bool,
    /// The graph after the first of these cycles, and whether that is a stall.
    pub next: State,
    pub next_stalls: bool,
}

impl Cycle {
    /// Whether the vertex has more cycles to run, and goes on to the next of them.
    pub fn is_counting(&self) -> bool {
        self.next.elapsed > self.state.control.elapsed
    }
}
