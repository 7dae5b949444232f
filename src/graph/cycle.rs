//! The inputs and the result of one clock cycle. A graph, a control unit and a netlist each have a
//! `step` in these terms, so that they can be run side by side. All values are as asserted, before
//! `active-low`.

use super::model::Graph;
use crate::logic::Cube;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inputs {
    pub reset: bool,
    /// Means nothing with `autostart`.
    pub start: bool,
    pub enable: bool,
    /// The L condition bits.
    pub conditions: Vec<bool>,
}

/// What the ports show during a cycle, and the state after the edge that ends it.
#[derive(Clone, Debug)]
pub struct Cycle<State> {
    pub ports: Ports,
    /// `None` if the inputs lead to `never`.
    pub next: Option<State>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ports {
    /// The N microoperation bits; `None` where either value will do.
    pub microops: Vec<Option<bool>>,
    pub busy: bool,
    pub stall: bool,
}

impl Inputs {
    /// An ordinary cycle: enabled, with neither reset nor `start`.
    pub fn running(conditions: Vec<bool>) -> Self {
        Self { reset: false, start: false, enable: true, conditions }
    }

    /// An ordinary cycle whose conditions satisfy `cube`. Those that it leaves open are 0.
    pub fn satisfying(graph: &Graph, cube: &Cube) -> Self {
        let bits = 0..graph.condition_bits.len() as u32;
        Self::running(bits.map(|bit| cube.get(bit) == Some(true)).collect())
    }
}
