//! What is simulated, as traces and messages need to know it.

use crate::graph::Graph;
use crate::synth::{ControlUnit, Partition, Role};

/// What is simulated: the graph itself, or with `unit` the hardware.
#[derive(Clone, Copy)]
pub struct SimModel<'a> {
    pub graph: &'a Graph,
    pub partition: &'a Partition,
    pub unit: Option<&'a ControlUnit>,
}

impl SimModel<'_> {
    /// What runs in a cycle; `end` once the unit is idle.
    pub fn name_of(&self, role: Option<Role>) -> String {
        role.map_or("end".into(), |role| role.name(self.graph, self.partition))
    }
}
