//! A bench drives all input signals from one vector, and reads all output signals into another.

use std::ops::Range;

use crate::circuit::expr::BitString;
use crate::graph::Graph;
use crate::sim::{Cycle, Direction, SimSignal};

/// The signals in one vector from its lowest bit up: those of the control unit, then the others.
pub struct PinVector<'a> {
    pub signals: Vec<(SimSignal<'a>, Range<u32>)>,
}

impl<'a> PinVector<'a> {
    pub fn new(graph: &'a Graph, direction: Direction) -> Self {
        let mut all = SimSignal::all(graph);
        all.retain(|signal| signal.direction() == direction);
        all.sort_by_key(|signal| signal.id());
        let (mut signals, mut end) = (Vec::new(), 0);
        for signal in all {
            signals.push((signal, end..end + signal.width()));
            end += signal.width();
        }
        Self { signals }
    }

    /// At least 1, since no language has an empty vector.
    pub fn width(&self) -> u32 {
        self.signals.last().map_or(1, |(_, bits)| bits.end)
    }

    /// The levels of the pins in a cycle, and the bits that may have either level.
    pub fn levels(&self, cycle: &Cycle) -> [BitString; 2] {
        let none = BitString { width: self.width(), ones: Default::default() };
        let [mut high, mut free] = [none.clone(), none];
        for (signal, bits) in &self.signals {
            let active_low = match signal {
                SimSignal::Control(_, signal) => signal.port.active_low,
                SimSignal::Data(_, signal) => signal.port.is_some_and(|port| port.active_low),
            };
            let value = signal.read(cycle);
            for (bit, place) in bits.clone().zip(0..) {
                match value.bit(place) {
                    None => free.ones.push(bit),
                    Some(is_asserted) if is_asserted != active_low => high.ones.push(bit),
                    Some(_) => {}
                }
            }
        }
        [high, free]
    }
}
