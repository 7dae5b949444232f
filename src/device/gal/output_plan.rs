//! Output planning for a GAL: whether each output is a constant, a registered macrocell, a
//! combinational macrocell or a data line of an EEPROM.

use super::board::BoardNet;
use super::machine::GalMachine;
use crate::device::fsm::numbers;
use crate::graph::{Graph, Port};
use crate::logic::bits_for;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Driver {
    Constant(bool),
    /// With its level in each state. It then serves as a state bit too.
    FlipFlop(Vec<bool>),
    Gates,
    Eeprom(Vec<bool>),
}

#[derive(Clone, PartialEq, Eq)]
pub struct OutputPlan {
    /// By output.
    pub sources: Vec<Driver>,
    pub has_eeprom: bool,
    /// By state: equal for those that the outputs' flip-flops do not tell apart.
    pub groups: Vec<usize>,
}

impl OutputPlan {
    /// The best first. A `registered` output has its flip-flop in all, so that it never glitches.
    pub fn all(graph: &Graph, machine: &GalMachine) -> Vec<Self> {
        let mut plans = vec![
            Self::new(graph, machine, false, |_| true),
            Self::new(graph, machine, false, |port| port.registered),
            Self::new(graph, machine, true, |port| port.registered),
            Self::new(graph, machine, true, |port| port.registered || port.held),
        ];
        plans.dedup();
        plans
    }

    fn new(
        graph: &Graph,
        machine: &GalMachine,
        has_eeprom: bool,
        stores: fn(Port) -> bool,
    ) -> Self {
        let source = |(output, &wire): (usize, &BoardNet)| {
            let Some(levels) = machine.levels_by_state(output) else { return Driver::Gates };
            let first =
                levels.iter().flatten().copied().next().unwrap_or(idle_pin_level(graph, wire));
            let port = if let BoardNet::Microop(bit) = wire {
                graph.port_of(bit)
            } else {
                Port::default()
            };
            let settled =
                levels.iter().map(|it| it.unwrap_or(idle_pin_level(graph, wire))).collect();
            if !levels.contains(&Some(!first)) {
                Driver::Constant(first)
            } else if stores(port) {
                Driver::FlipFlop(settled)
            } else if has_eeprom {
                Driver::Eeprom(settled)
            } else {
                Driver::Gates
            }
        };
        let sources = machine.outputs.iter().enumerate().map(source).collect();
        let plan = Self { sources, has_eeprom, groups: Vec::new() };
        let shown = |state: usize| plan.flip_flops().map(|(_, it)| it[state]).collect::<Vec<_>>();
        Self { groups: numbers((0..machine.states.len()).map(shown)), ..plan }
    }

    /// Each output that has one, with its levels.
    pub fn flip_flops(&self) -> impl Iterator<Item = (usize, &[bool])> {
        self.sources.iter().enumerate().filter_map(|(output, source)| match source {
            Driver::FlipFlop(levels) => Some((output, levels.as_slice())),
            _ => None,
        })
    }

    pub fn output_cells(&self) -> usize {
        self.sources.iter().filter(|it| matches!(it, Driver::FlipFlop(_) | Driver::Gates)).count()
    }

    /// The fewest further flip-flops that tell all states apart.
    pub fn state_bits(&self) -> usize {
        let mut sizes = vec![0; self.groups.len()];
        self.groups.iter().for_each(|&group| sizes[group] += 1);
        bits_for(sizes.into_iter().fold(1, usize::max)) as usize
    }

    pub fn cells(&self) -> usize {
        self.output_cells() + self.state_bits()
    }
}

/// The level on the pin of an output where nothing sets it.
pub fn idle_pin_level(graph: &Graph, wire: BoardNet) -> bool {
    matches!(wire, BoardNet::Microop(bit) if graph.idle_level(bit) != wire.is_active_low(graph))
}
