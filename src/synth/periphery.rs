//! The output pins, the registers and the reset of a unit, which are the same in every structure.

use crate::graph::{Graph, Probe, Register};

#[derive(Clone, Debug)]
pub struct Periphery {
    /// By microoperation bit.
    pub pins: Vec<OutputPin>,
    /// The microoperation bits whose pins are inverted, ascending.
    pub active_low: Vec<u32>,
    pub registers: Vec<Register>,
    /// What each variable after the L conditions reads.
    pub probes: Vec<Probe>,
    pub autostart: bool,
    pub async_reset: bool,
}

/// What lies between one bit of the word and its port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutputPin {
    /// Its value after reset and where nothing sets it, as asserted.
    pub default: bool,
    pub held: bool,
    pub registered: bool,
}

impl Periphery {
    pub(super) fn new(graph: &Graph) -> Self {
        let pin = |bit| {
            let (default, port) = (graph.idle_level(bit), graph.port_of(bit));
            OutputPin { default, held: port.held, registered: port.registered }
        };
        let is_active_low = |&bit: &u32| graph.port_of(bit).active_low;
        Self {
            pins: graph.microop_range().map(pin).collect(),
            active_low: graph.microop_range().filter(is_active_low).collect(),
            registers: graph.registers.clone(),
            probes: graph.statuses.iter().map(|status| status.probe).collect(),
            autostart: graph.interface.autostart,
            async_reset: graph.interface.async_reset,
        }
    }

    pub fn is_active_low(&self, bit: u32) -> bool {
        self.active_low.binary_search(&bit).is_ok()
    }

    /// The microoperation bits whose pins are high where nothing sets them.
    pub(super) fn high_by_default(&self) -> impl Iterator<Item = u32> {
        let pins = self.pins.iter().zip(0..);
        pins.filter(|&(pin, bit)| pin.default != self.is_active_low(bit)).map(|(_, bit)| bit)
    }
}
