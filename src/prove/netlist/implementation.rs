//! The netlist's side of the proof: its next-state and output functions, as BDDs over its inputs
//! and flip-flops.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::evaluator::AigEvaluator;
use super::specification::{OutputPort, PortVariables};
use crate::circuit::Netlist;
use crate::circuit::eval::{Algebra, Evaluator, FlipFlop};
use crate::circuit::expr::{Expr, NetId};
use crate::graph::Graph;
use crate::logic::{Aig, AigLiteral, Bdd, Bdds, Exhausted};

#[derive(Clone, Copy)]
enum InputPort {
    Reset,
    Enable,
    Start,
    Condition(u32),
}

pub struct Implementation {
    evaluator: AigEvaluator,
    pub flip_flops: Vec<FlipFlop>,
    leaves: Vec<AigLiteral>,
    /// The port of each input node of the AIG. Any other input node may have any value.
    inputs: FxHashMap<usize, InputPort>,
    /// The next value of each flip-flop, then whether each microoperation bit, `busy` and `stall` is
    /// asserted.
    roots: Vec<Bdd>,
    /// The value of each root at power-up, or 0 for `busy` and `stall`.
    idle_values: Vec<bool>,
    /// The roots that may differ from that value. Only these need to be looked at.
    active: BTreeSet<usize>,
    /// The flip-flops that are set to differ from their power-up values.
    flipped: Vec<u32>,
}

impl Implementation {
    pub fn new(graph: &Graph, netlist: &Netlist) -> Self {
        let (circuit, ports) = (Evaluator::new(&netlist.module), &netlist.ports);
        let interface = &graph.interface;
        let mut aig = Aig::default();
        let (mut inputs, mut pins) = (FxHashMap::default(), FxHashMap::default());
        let mut connect = |pin: &Expr, input, active_low: bool| {
            let leaf = aig.any();
            inputs.insert(leaf.node(), input);
            pin.reads(&mut |net, bits| {
                pins.insert(
                    (net, bits.map_or(0, |bits| bits.start)),
                    leaf.with_polarity(!active_low),
                );
            });
        };
        connect(&ports.reset.into(), InputPort::Reset, interface.reset.active_low);
        if let Some((net, pin)) = ports.enable.zip(interface.enable.as_ref()) {
            connect(&net.into(), InputPort::Enable, pin.active_low);
        }
        if let Some(net) = ports.start {
            connect(&net.into(), InputPort::Start, false);
        }
        for ((pin, &signal), bit) in ports.conditions.iter().zip(&graph.condition_bits).zip(0..) {
            connect(pin, InputPort::Condition(bit), graph[signal].port.active_low);
        }

        let flip_flops = circuit.flip_flops().to_vec();
        let leaves: Vec<AigLiteral> = flip_flops.iter().map(|_| aig.any()).collect();
        let frame = circuit.cycle(&mut aig, &leaves, |aig, net, bit| {
            pins.get(&(net, bit)).copied().unwrap_or_else(|| aig.any())
        });
        let mut roots = frame.next.clone();
        for bit in graph.microop_range() {
            let pin = frame.bit(&mut aig, &ports.microops[bit as usize]);
            roots.push(pin.with_polarity(!graph.port_of(bit).active_low));
        }
        // Without a `stall` port the unit must never stall.
        for port in [ports.busy, ports.stall] {
            roots.push(frame.bit(&mut aig, &port.map_or(Expr::Level(false), Expr::from)));
        }
        let idle = graph.microop_range().map(|bit| graph.idle_level(bit));
        let idle_values =
            flip_flops.iter().map(|it| it.initial).chain(idle).chain([false; 2]).collect();
        let mut implementation = Self {
            roots: vec![Bdd::FALSE; roots.len()],
            evaluator: AigEvaluator::new(&aig, &roots),
            flip_flops,
            leaves,
            inputs,
            idle_values,
            active: BTreeSet::new(),
            flipped: Vec::new(),
        };
        implementation.clear();
        implementation
    }

    pub fn size(&self) -> usize {
        self.evaluator.size()
    }

    /// Forgets all functions, and gives the flip-flops their power-up values.
    pub fn clear(&mut self) {
        self.evaluator.clear();
        self.flipped.clear();
        for (&leaf, flip_flop) in self.leaves.iter().zip(&self.flip_flops) {
            self.evaluator.set(leaf, Bdd::constant(flip_flop.initial));
        }
    }

    pub fn flip_flops_of(&self, net: NetId) -> Range<usize> {
        let first = self.flip_flops.partition_point(|it| it.net < net);
        first..self.flip_flops.partition_point(|it| it.net <= net)
    }

    /// Makes these flip-flops differ from their power-up values, instead of those given before.
    pub fn flip(&mut self, flipped: &[u32]) {
        let before = std::mem::replace(&mut self.flipped, flipped.to_vec());
        for &index in before.iter().chain(flipped) {
            let differs = flipped.binary_search(&index).is_ok();
            let initial = self.flip_flops[index as usize].initial;
            self.set(index as usize, Bdd::constant(initial != differs));
        }
    }

    pub fn set(&mut self, flip_flop: usize, value: Bdd) {
        self.evaluator.set(self.leaves[flip_flop], value);
    }

    /// Brings [`Self::next`] and [`Self::port`] up to date.
    pub fn evaluate(
        &mut self,
        bdds: &mut Bdds,
        inputs: &mut PortVariables,
    ) -> Result<(), Exhausted> {
        for index in self.evaluator.stale_roots() {
            let value =
                self.evaluator.root(bdds, index, |bdds, node| match self.inputs.get(&node) {
                    Some(InputPort::Reset) => inputs.reset,
                    Some(InputPort::Enable) => inputs.enable,
                    Some(InputPort::Start) => inputs.start,
                    Some(&InputPort::Condition(bit)) => inputs.conditions.get(bdds, bit),
                    None => bdds.new_variable(),
                })?;
            self.roots[index] = value;
            if value != Bdd::constant(self.idle_values[index]) {
                self.active.insert(index);
            } else {
                self.active.remove(&index);
            }
        }
        Ok(())
    }

    pub fn next(&self, flip_flops: Range<usize>) -> &[Bdd] {
        &self.roots[flip_flops]
    }

    /// Where a root, such as the next value of a flip-flop, differs from its power-up value.
    pub fn flips(&self, root: usize) -> Bdd {
        self.roots[root].with_polarity(!self.idle_values[root])
    }

    /// The flip-flops that may differ from their power-up values after the edge.
    pub fn active(&self) -> impl Iterator<Item = usize> {
        self.active.range(..self.flip_flops.len()).copied()
    }

    pub fn port(&self, port: OutputPort) -> Bdd {
        self.roots[match port {
            OutputPort::Microop(bit) => self.flip_flops.len() + bit as usize,
            OutputPort::Busy => self.roots.len() - 2,
            OutputPort::Stall => self.roots.len() - 1,
        }]
    }

    /// The microoperation bits that may differ from their idle level, each with where it does.
    pub fn active_ports(&self) -> impl Iterator<Item = (OutputPort, Bdd)> {
        let first = self.flip_flops.len();
        self.active
            .range(first..self.roots.len() - 2)
            .map(move |&root| (OutputPort::Microop((root - first) as u32), self.flips(root)))
    }
}
