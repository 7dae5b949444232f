//! One clock cycle of a run: the state that it begins in, its inputs, and what it does.

use crate::datapath::{DataState, Value};
use crate::graph::{Graph, Inputs, PortBit, Ports, State, Taken};
use crate::synth::Role;

/// All that a run remembers from one cycle to the next.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RunState {
    /// In a stall, the vertex is still in its last cycle.
    pub control: State,
    pub stalls: bool,
    pub data: DataState,
}

/// One cycle, or several in a row that are alike.
#[derive(Clone)]
pub struct Cycle {
    /// From 1.
    pub number: u64,
    /// How many cycles this stands for.
    pub length: u64,
    pub state: RunState,
    /// As they are at the edge that ends the cycle, with the conditions that the data path computes.
    pub inputs: Inputs,
    pub ports: Ports,
    /// The value of each signal of the data path, its inputs included.
    pub data: Vec<Value>,
    /// The values of the data path's `observed` expressions.
    pub observed: Vec<bool>,
    /// What runs; `None` when the unit is idle.
    pub role: Option<Role>,
    /// Known only where a control unit runs beside the graph.
    pub address: Option<u64>,
    /// The arms on the way out.
    pub taken: Vec<Taken>,
    /// The way out leads to `never`, so no cycle follows.
    pub reaches_never: bool,
    /// The edge that ends it changes a register or a memory of the data path.
    pub changes_data: bool,
    /// The graph after the first of these cycles, and whether that is a stall.
    pub next: State,
    pub next_stalls: bool,
}

impl Cycle {
    /// The first after reset and `start`, with all inputs at 0. It is still to be evaluated.
    pub fn first(graph: &Graph) -> Self {
        let data = DataState::at_power_up(&graph.datapath);
        Self {
            number: 1,
            length: 1,
            state: RunState { control: graph.started(), stalls: false, data },
            inputs: Inputs::running(vec![false; graph.condition_bits.len()]),
            ports: Ports::default(),
            data: vec![Value::ZERO; graph.datapath.signals.len()],
            observed: vec![false; graph.datapath.observed.len()],
            role: None,
            address: None,
            taken: Vec::new(),
            reaches_never: false,
            changes_data: false,
            next: graph.started(),
            next_stalls: false,
        }
    }

    /// Whether the vertex has more cycles to run, and goes on to the next of them.
    pub fn is_counting(&self) -> bool {
        self.next.elapsed > self.state.control.elapsed
    }

    /// The value of a variable in the guard of an assertion; `None` for an output that is `*`.
    #[inline]
    pub fn level(&self, variable: PortBit) -> Option<bool> {
        match variable {
            PortBit::Condition(bit) => Some(self.inputs.conditions[bit as usize]),
            PortBit::Microop(bit) => self.ports.microops[bit as usize],
            PortBit::Observed(index) => Some(self.observed[index as usize]),
        }
    }
}
