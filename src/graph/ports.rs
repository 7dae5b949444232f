//! The signals that have a port, whether they belong to the control unit or to the data path.

use super::model::{Graph, SignalId, SignalKind};
use crate::datapath::{DataSignalId, Driver};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PortSignal {
    Control(SignalId),
    Data(DataSignalId),
}

impl Graph {
    /// The inputs and then the outputs, each in the order of their declaration.
    pub fn ports(&self) -> Vec<PortSignal> {
        let mut placed = Vec::new();
        for id in self.datapath.signal_ids() {
            if let Some(port) = self.datapath[id].port {
                placed.push((port.position as usize, PortSignal::Data(id)));
            }
        }
        for (position, signal) in self.signals.iter().enumerate() {
            if !signal.is_internal() {
                placed.push((position, PortSignal::Control(SignalId::new(position))));
            }
        }
        placed.sort_by_key(|&(position, port)| (!self.is_input(port), position));
        placed.into_iter().map(|(_, port)| port).collect()
    }

    pub fn is_input(&self, port: PortSignal) -> bool {
        match port {
            PortSignal::Control(id) => self[id].kind == SignalKind::Condition,
            PortSignal::Data(id) => self.datapath[id].driver == Driver::Input,
        }
    }
}
