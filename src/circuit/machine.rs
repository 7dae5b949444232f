//! Simulates a netlist cycle by cycle in three-valued logic, so that tests can run it beside its graph.

use rustc_hash::FxHashMap;

use super::eval::{Algebra, Evaluator};
use super::expr::Expr;
use super::netlist::Netlist;
use crate::graph::{Cycle, Graph, Inputs, Ports};

/// A netlist, and the graph that says which of its pins are active low.
pub struct NetlistMachine<'a> {
    netlist: &'a Netlist,
    graph: &'a Graph,
    evaluator: Evaluator<'a>,
}

/// 0, 1 and unknown, as a simulator has them.
struct Ternary;

impl Algebra for Ternary {
    type Bit = Option<bool>;

    fn constant(&mut self, value: bool) -> Self::Bit {
        Some(value)
    }

    fn not(&mut self, bit: Self::Bit) -> Self::Bit {
        bit.map(|value| !value)
    }

    fn and(&mut self, one: Self::Bit, other: Self::Bit) -> Self::Bit {
        if one == Some(false) || other == Some(false) { Some(false) } else { one.and(other) }
    }

    fn any(&mut self) -> Self::Bit {
        None
    }

    fn known(&self, bit: Self::Bit) -> Option<bool> {
        bit
    }
}

impl<'a> NetlistMachine<'a> {
    pub fn new(netlist: &'a Netlist, graph: &'a Graph) -> Self {
        Self { netlist, graph, evaluator: Evaluator::new(&netlist.module) }
    }

    /// Like [`Self::step`], with the condition bits unknown for which `is_known` is false.
    pub fn step_knowing(
        &self,
        state: &[bool],
        inputs: &Inputs,
        is_known: impl Fn(u32) -> bool,
    ) -> Cycle<Vec<bool>> {
        let (graph, ports) = (self.graph, &self.netlist.ports);
        let interface = &graph.interface;
        let enable_is_low = interface.enable.as_ref().is_some_and(|pin| pin.active_low);
        let mut levels = FxHashMap::default();
        levels.insert((ports.reset, 0), inputs.reset != interface.reset.active_low);
        levels.extend(ports.enable.map(|net| ((net, 0), inputs.enable != enable_is_low)));
        levels.extend(ports.start.map(|net| ((net, 0), inputs.start)));
        for (bit, pin) in ports.conditions.iter().enumerate().filter(|it| is_known(it.0 as u32)) {
            let level = inputs.conditions[bit] != graph[graph.condition_bits[bit]].port.active_low;
            pin.reads(&mut |net, bits| {
                _ = levels.insert((net, bits.map_or(0, |it| it.start)), level)
            });
        }
        let state: Vec<_> = state.iter().copied().map(Some).collect();
        let frame = self
            .evaluator
            .cycle(&mut Ternary, &state, |_, net, bit| levels.get(&(net, bit)).copied());
        let value = |expr: &Expr| frame.bit(&mut Ternary, expr);
        let asserted = |(pin, bit)| value(pin).map(|level| level != graph.port_of(bit).active_low);
        let ports = Ports {
            microops: ports.microops.iter().zip(0..).map(asserted).collect(),
            busy: value(&self.netlist.busy) == Some(true),
            stall: ports.stall.is_some_and(|stall| value(&stall.into()) != Some(false)),
        };
        Cycle { ports, next: frame.next.into_iter().collect() }
    }

    pub fn reset(&self) -> Vec<bool> {
        self.evaluator.flip_flops().iter().map(|flip_flop| flip_flop.initial).collect()
    }

    pub fn step(&self, state: &[bool], inputs: &Inputs) -> Cycle<Vec<bool>> {
        self.step_knowing(state, inputs, |_| true)
    }
}
