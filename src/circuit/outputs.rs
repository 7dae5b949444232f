//! The output stage, between the values that a core sets and the pins: `active-low`, `held` and
//! `registered`.

use super::drive::OutputDrive;
use super::expr::{Expr, NetId};
use super::module::{Module, NetKind, Registers};
use super::netlist::StateVariable;
use super::ports::PortNets;
use crate::graph::{Graph, Signal, SignalId, SignalKind};

pub struct OutputStage<'a> {
    graph: &'a Graph,
    /// By signal: the flip-flops of a held or registered one. They hold pin levels, so that they
    /// drive a registered port directly.
    stores: Vec<Option<NetId>>,
}

impl<'a> OutputStage<'a> {
    pub fn declare(module: &mut Module, graph: &'a Graph) -> Self {
        let store = |signal: &Signal| {
            (signal.port.held || signal.port.registered).then(|| {
                let is_high = |bit: &u32| idle_pin(graph, signal.bits.start + bit);
                let width = signal.is_field.then(|| signal.width());
                let name = format!("{}_q", signal.name);
                module.register(&name, width, (0..signal.width()).filter(is_high))
            })
        };
        Self { graph, stores: graph.signals.iter().map(store).collect() }
    }

    /// For a second machine in a finished module, which reads registered outputs at their ports.
    pub fn at_ports(graph: &'a Graph, ports: &PortNets) -> Self {
        let nets = graph.signals.iter().zip(&ports.signals);
        Self { graph, stores: nets.map(|(it, &net)| it.port.registered.then_some(net)).collect() }
    }

    pub fn stored(&self, bit: u32) -> Expr {
        let id = self.graph.microop_bits[bit as usize];
        let signal = &self.graph[id];
        let Some(store) = self.stores[id.index()] else {
            return Expr::Level(self.graph.idle_level(bit));
        };
        let pin =
            if signal.is_field { Expr::Bit(store, bit - signal.bits.start) } else { store.into() };
        pin.with_polarity(!signal.port.active_low)
    }

    /// Drives the ports, and gives the flip-flops that are still to be clocked.
    pub fn drive(
        &self,
        module: &mut Module,
        ports: &PortNets,
        outputs: &[OutputDrive],
        correspondence: &mut Vec<(NetId, StateVariable)>,
    ) -> Vec<Registers> {
        let mut groups = vec![Registers::new(Vec::new())];
        let signals = self.graph.signals.iter().enumerate();
        for (index, signal) in signals.filter(|(_, signal)| signal.kind == SignalKind::Microop) {
            let bits = signal.bits.start as usize..signal.bits.end as usize;
            let outputs = &outputs[bits.clone()];
            let shown = match self.stores[index] {
                None => outputs.iter().map(|output| pin_level(signal, output)).collect(),
                Some(store) if outputs.iter().any(|it| matches!(it, OutputDrive::Shown(_))) => {
                    self.share_with_core(module, signal, store, outputs, &mut groups)
                }
                Some(store) => {
                    correspondence.push((store, StateVariable::Stored(SignalId::new(index))));
                    add_flip_flops(module, signal, store, outputs, &mut groups)
                }
            };
            for (port, value) in ports.microops[bits].iter().zip(shown) {
                module.assign(port.clone(), value);
            }
        }
        groups
    }

    /// Turns `store` into a wire, and gives a flip-flop only to the bits for which the core has none.
    fn share_with_core(
        &self,
        module: &mut Module,
        signal: &Signal,
        store: NetId,
        outputs: &[OutputDrive],
        groups: &mut Vec<Registers>,
    ) -> Vec<Expr> {
        (module[store].kind, module[store].initial) = (NetKind::Wire, None);
        for ((target, output), bit) in
            module.bits(store).into_iter().zip(outputs).zip(signal.bits.clone())
        {
            let mut shown = vec![pin_level(signal, output)];
            if matches!(output, OutputDrive::Set { .. }) {
                let name = format!("{}_q{}", signal.name, bit - signal.bits.start);
                let own = module.register(&name, None, idle_pin(self.graph, bit).then_some(0));
                shown = add_flip_flops(module, signal, own, std::slice::from_ref(output), groups);
            }
            module.assign(target, shown.swap_remove(0));
        }
        module.bits(store)
    }
}

/// Feeds the flip-flops of `store`, and gives what the pins show. The first of `groups` has no
/// enable of its own.
fn add_flip_flops(
    module: &mut Module,
    signal: &Signal,
    store: NetId,
    outputs: &[OutputDrive],
    groups: &mut Vec<Registers>,
) -> Vec<Expr> {
    let sets = |output: &OutputDrive| match output {
        OutputDrive::Set { sets, .. } if signal.port.held => sets.clone(),
        _ => Expr::Level(true),
    };
    // Beside a synchronous reset an enable pin costs a gate, which one bit does not earn back.
    let by_enable = signal.port.held
        && signal.port.registered
        && (outputs.len() > 1 || module.clocking.async_reset.is_some())
        && outputs.iter().all(|output| sets(output) == sets(&outputs[0]));
    let next = module.net(NetKind::Wire, &format!("{}_d", signal.name), module[store].width);
    let mut named: Option<(Expr, Expr)> = None;
    for ((target, old), output) in
        module.bits(next).into_iter().zip(module.bits(store)).zip(outputs)
    {
        let wanted = if by_enable { Expr::Level(true) } else { sets(output) };
        let sets = match named.take().filter(|(before, _)| *before == wanted) {
            Some((_, sets)) => sets,
            None => module.named(&format!("sets_{}", signal.name), wanted.clone()),
        };
        let new = Expr::all([sets.clone(), pin_level(signal, output)]);
        module.assign(target, Expr::any([new, Expr::all([!sets.clone(), old])]));
        named = Some((wanted, sets));
    }
    let update = (store, next.into());
    if by_enable {
        groups.push(Registers { enable: sets(&outputs[0]), ..Registers::new(vec![update]) });
    } else {
        groups[0].updates.push(update);
    }
    module.bits(if signal.port.registered { store } else { next })
}

fn pin_level(signal: &Signal, output: &OutputDrive) -> Expr {
    let (OutputDrive::Set { value, .. } | OutputDrive::Shown(value)) = output;
    value.clone().with_polarity(!signal.port.active_low)
}

fn idle_pin(graph: &Graph, bit: u32) -> bool {
    graph.idle_level(bit) != graph.port_of(bit).active_low
}
