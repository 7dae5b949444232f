//! Joins a data path to the module of its control unit.
//!
//! `memories` first rewrites it into the shapes that FPGA tools take for block RAM, and
//! `comparisons` into those that suit a bare carry chain. `translate` then turns its expressions
//! into those of the module, and `clocked` gives each register and memory one block with all of its
//! transfers.

mod clocked;
mod comparisons;
mod exclusive;
mod memories;
mod translate;
mod vectors;

use super::expr::{BitString, NetId};
use super::module::{Module, NetKind};
use super::ports::PortNets;
use crate::datapath::{DataSignal, Driver, Lvalue, Transfer};
use crate::graph::{Docs, Graph};
use memories::Mapped;
use translate::Translator;

const ABOUT_COMPARISONS: [&str; 3] = [
    "",
    "To fit the carry chain, a < b is written as the sign of a - b, and a <= b as the sign",
    "of a plus the complement of b.",
];

pub fn join(module: &mut Module, graph: &Graph, ports: &PortNets) {
    let mut mapped = Mapped::new(graph);
    if module.has_bare_carry_chains && comparisons::rewrite(&mut mapped.datapath) {
        module.header.extend(ABOUT_COMPARISONS.map(String::from));
    }
    let datapath = &mapped.datapath;
    let signals = declare_signals(module, &datapath.signals, ports);
    let memories = declare_memories(module, &mapped);

    // By register, and then by memory.
    let mut transfers: Vec<Vec<&Transfer>> = vec![Vec::new(); signals.len() + memories.len()];
    for transfer in &datapath.transfers {
        let owner = match transfer.target {
            Lvalue::Bits { register, .. } | Lvalue::Bit { register, .. } => register.index(),
            Lvalue::Word { memory, .. } => signals.len() + memory.index(),
        };
        transfers[owner].push(transfer);
    }
    let in_order = transfers.iter().flatten().copied();
    let mut translator =
        Translator::new(module, graph, ports, &mapped, (&signals, &memories), in_order);
    translator.add_wires_and_tests();
    for (id, transfers) in datapath.signal_ids().zip(&transfers) {
        if let Driver::Register { initial, resets } = &datapath[id].driver {
            translator.add_register(id, resets.then_some(initial), transfers);
        }
    }
    for (&memory, transfers) in memories.iter().zip(&transfers[signals.len()..]) {
        translator.add_memory(memory, transfers);
    }
}

/// By signal: its port, or a new net. A net holds the levels of its pins.
fn declare_signals(module: &mut Module, signals: &[DataSignal], ports: &PortNets) -> Vec<NetId> {
    let (mut nets, mut docs_above): (_, &Docs) = (Vec::new(), &None);
    for (index, signal) in signals.iter().enumerate() {
        let net = ports.data.get(index).copied().flatten().unwrap_or_else(|| {
            let is_wire = matches!(signal.driver, Driver::Wire(_));
            let kind = if is_wire { NetKind::Wire } else { NetKind::Variable };
            let net = module.net(kind, &signal.name, signal.is_vector.then_some(signal.width));
            // The signals of one declaration share its comment.
            module[net].remark.docs = signal.docs.clone().filter(|_| signal.docs != *docs_above);
            module[net].remark.note = if signal.is_signed { "signed" } else { "" }.into();
            docs_above = &signal.docs;
            if !signal.is_hidden {
                module.source_nets.push(net);
            }
            net
        });
        if let Driver::Register { initial, .. } = &signal.driver {
            let ones = (0..signal.width).filter(|&bit| initial.bit(bit) != is_active_low(signal));
            module[net].initial = Some(BitString { width: signal.width, ones: ones.collect() });
        }
        nets.push(net);
    }
    nets
}

fn declare_memories(module: &mut Module, mapped: &Mapped) -> Vec<NetId> {
    let mut nets = Vec::new();
    for (memory, &is_collision_free) in mapped.datapath.memories.iter().zip(&mapped.collision_free)
    {
        let kind = NetKind::Memory { words: memory.words, is_collision_free };
        let net = module.net(kind, &memory.name, vectors::shape(memory.width));
        module[net].remark.docs = memory.docs.clone();
        module[net].remark.note = if memory.is_signed { "signed" } else { "" }.into();
        module.source_nets.push(net);
        nets.push(net);
    }
    nets
}

fn is_active_low(signal: &DataSignal) -> bool {
    signal.port.is_some_and(|port| port.active_low)
}
