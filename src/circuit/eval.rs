//! Evaluates one clock cycle of a module, bit by bit, over any [`Algebra`].
//!
//! With truth values this is a simulation. With the nodes of a graph of gates it is bit-blasting,
//! which is how a module reaches the proofs and the estimate of its size.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

pub use super::algebra::Algebra;
use super::expr::{Expr, Gate, NetId, Operation};
use super::module::{Item, Lookup, Module, Mux, NetKind, Noted, Registers};

/// One bit of a register, or of the word that block RAM has read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FlipFlop {
    pub net: NetId,
    pub bit: u32,
    /// At power-up.
    pub initial: bool,
}

pub struct Evaluator<'a> {
    module: &'a Module,
    /// By net: where its bits begin among all bits. The last entry is their number.
    offsets: Vec<usize>,
    /// The items without a clock, each after those that it reads.
    order: Vec<&'a Item>,
    flip_flops: Vec<FlipFlop>,
}

/// All bits of a module during one cycle.
pub struct NetValues<'a, Bit> {
    offsets: &'a [usize],
    bits: Vec<Bit>,
    /// The flip-flops after the edge that ends it.
    pub next: Vec<Bit>,
}

impl<'a> Evaluator<'a> {
    pub fn new(module: &'a Module) -> Self {
        let (offsets, mut flip_flops) = (bit_offsets(module), Vec::new());
        for (index, net) in module.nets.iter().enumerate() {
            if let Some(word) = &net.initial {
                let net = NetId::new(index);
                for (initial, bit) in word.bits().zip(0..) {
                    flip_flops.push(FlipFlop { net, bit, initial });
                }
            }
        }
        let order = topological_order(module, &offsets);
        Self { module, offsets, order, flip_flops }
    }

    /// The bits of a state, in order.
    pub fn flip_flops(&self) -> &[FlipFlop] {
        &self.flip_flops
    }

    /// The nets before the clock edge. `pin` gives the level of a bit of an input port. A bit that
    /// nothing drives, or that lies on a loop of gates, may have any value.
    pub fn settle<A: Algebra>(
        &self,
        algebra: &mut A,
        state: &[A::Bit],
        mut pin: impl FnMut(&mut A, NetId, u32) -> A::Bit,
    ) -> NetValues<'_, A::Bit> {
        let (module, offsets) = (self.module, self.offsets.as_slice());
        let undriven = algebra.any();
        let bits = vec![undriven; offsets[module.nets.len()]];
        let mut values = NetValues { offsets, bits, next: Vec::new() };
        for (index, port) in module.ports().iter().enumerate() {
            for bit in (0..port.width.unwrap_or(1)).filter(|_| port.kind == NetKind::Input) {
                values.bits[offsets[index] + bit as usize] = pin(algebra, NetId::new(index), bit);
            }
        }
        for (flip_flop, &value) in self.flip_flops.iter().zip(state) {
            values.bits[self.place(flip_flop)] = value;
        }
        let async_reset = values.bit(algebra, &self.async_reset());
        for net in module.registers() {
            self.initialize(algebra, &mut values.bits, net, async_reset);
        }
        for item in &self.order {
            values.assign(algebra, item);
        }
        values
    }

    /// The same with the flip-flops after the edge.
    pub fn cycle<A: Algebra>(
        &self,
        algebra: &mut A,
        state: &[A::Bit],
        pin: impl FnMut(&mut A, NetId, u32) -> A::Bit,
    ) -> NetValues<'_, A::Bit> {
        let (module, offsets) = (self.module, self.offsets.as_slice());
        let mut values = self.settle(algebra, state, pin);
        let async_reset = values.bit(algebra, &self.async_reset());
        let mut after = values.bits.clone();
        let load =
            |algebra: &mut A, after: &mut [A::Bit], net: NetId, enable, next: Vec<A::Bit>| {
                for (old, new) in after[offsets[net.index()]..].iter_mut().zip(next) {
                    *old = algebra.choose(enable, new, *old);
                }
            };
        for item in module.items() {
            if let Item::Registers(Registers { clear, enable, updates }) = item {
                let [clear, enable] = [clear, enable].map(|bit| values.bit(algebra, bit));
                let clear = algebra.or(clear, async_reset);
                for (net, next) in updates {
                    let next = values.vector(algebra, next);
                    load(algebra, &mut after, *net, enable, next);
                    self.initialize(algebra, &mut after, *net, clear);
                }
            } else if let Item::BlockRom { target, address, clear, enable, table } = item {
                let [clear, enable] = [clear, enable].map(|bit| values.bit(algebra, bit));
                let word = values.look_up(algebra, &Expr::Net(*address), table);
                load(algebra, &mut after, *target, enable, word);
                self.initialize(algebra, &mut after, *target, clear);
            }
        }
        values.next =
            self.flip_flops.iter().map(|flip_flop| after[self.place(flip_flop)]).collect();
        values
    }

    fn place(&self, flip_flop: &FlipFlop) -> usize {
        self.offsets[flip_flop.net.index()] + flip_flop.bit as usize
    }

    fn async_reset(&self) -> Expr {
        self.module.clocking.async_reset.clone().unwrap_or(Expr::Level(false))
    }

    fn initialize<A: Algebra>(
        &self,
        algebra: &mut A,
        bits: &mut [A::Bit],
        net: NetId,
        when: A::Bit,
    ) {
        let initial = self.module[net].initial.iter().flat_map(|word| word.bits());
        for (bit, level) in bits[self.offsets[net.index()]..].iter_mut().zip(initial) {
            let level = algebra.constant(level);
            *bit = algebra.choose(when, level, *bit);
        }
    }
}

impl<Bit: Copy> NetValues<'_, Bit> {
    pub fn bit(&self, algebra: &mut impl Algebra<Bit = Bit>, expr: &Expr) -> Bit {
        self.vector(algebra, expr)[0]
    }

    /// The lowest bit first.
    pub fn vector<A: Algebra<Bit = Bit>>(&self, algebra: &mut A, expr: &Expr) -> Vec<Bit> {
        let of = |net: &NetId| &self.bits[self.offsets[net.index()]..self.offsets[net.index() + 1]];
        match expr {
            Expr::Level(level) => vec![algebra.constant(*level)],
            Expr::Constant(word) => word.bits().map(|level| algebra.constant(level)).collect(),
            Expr::Any(width) => (0..*width).map(|_| algebra.any()).collect(),
            Expr::Net(net) => of(net).to_vec(),
            Expr::Bit(net, bit) => vec![of(net)[*bit as usize]],
            Expr::Slice(net, bits) => of(net)[bits.start as usize..bits.end as usize].to_vec(),
            Expr::Increment(net) => algebra.increment(of(net)),
            Expr::Not(inner) => {
                self.vector(algebra, inner).into_iter().map(|bit| algebra.not(bit)).collect()
            }
            Expr::Gate(gate, operands) => self.gate_tree(algebra, *gate, operands),
            Expr::Operation(width, operation) => {
                let operands = operation.operands().into_iter();
                let mut operands: Vec<_> = operands.map(|it| self.vector(algebra, it)).collect();
                if let Operation::Index(array, _) = &**operation {
                    operands.push(of(array).to_vec());
                }
                algebra.operate(operation, &operands, width.unwrap_or(1) as usize)
            }
        }
    }

    fn assign(&mut self, algebra: &mut impl Algebra<Bit = Bit>, item: &Item) {
        let (target, value) = match item {
            Item::Assign(target, mux) => (target.clone(), self.mux(algebra, mux)),
            Item::Known { target, source } => (Expr::Net(*target), self.vector(algebra, source)),
            Item::Boundary { target, source } => {
                let bit = self.bit(algebra, &Expr::Net(*source));
                (Expr::Net(*target), vec![algebra.boundary(bit)])
            }
            Item::Case { target, selector, table } => {
                (Expr::Net(*target), self.look_up(algebra, selector, table))
            }
            _ => return,
        };
        for_each_range(&target, self.offsets, |bits| self.bits[bits].copy_from_slice(&value));
    }

    fn mux(&self, algebra: &mut impl Algebra<Bit = Bit>, mux: &Mux) -> Vec<Bit> {
        let mut result = self.vector(algebra, &mux.otherwise.expr);
        for (when, then) in mux.cases.iter().rev() {
            let when = self.bit(algebra, when);
            if algebra.known(when) != Some(false) {
                for (bit, then) in result.iter_mut().zip(self.mux(algebra, then)) {
                    *bit = algebra.choose(when, then, *bit);
                }
            }
        }
        result
    }

    fn look_up(
        &self,
        algebra: &mut impl Algebra<Bit = Bit>,
        selector: &Expr,
        table: &Lookup,
    ) -> Vec<Bit> {
        let selector = self.vector(algebra, selector);
        let otherwise = self.vector(algebra, &table.otherwise);
        let mut rows: Vec<&(u64, Noted)> = table.rows.iter().collect();
        rows.sort_by_key(|row| row.0);
        self.mux_tree(algebra, &selector, &rows, &otherwise)
    }

    /// The value among sorted `rows` whose keys differ only in the bits of `selector`.
    fn mux_tree(
        &self,
        algebra: &mut impl Algebra<Bit = Bit>,
        selector: &[Bit],
        rows: &[&(u64, Noted)],
        otherwise: &[Bit],
    ) -> Vec<Bit> {
        let Some((_, first)) = rows.first() else { return otherwise.to_vec() };
        let Some((&highest, lower)) = selector.split_last() else {
            return self.vector(algebra, &first.expr);
        };
        let (zeros, ones) =
            rows.split_at(rows.partition_point(|row| row.0 >> lower.len() & 1 == 0));
        if let Some(level) = algebra.known(highest) {
            return self.mux_tree(algebra, lower, if level { ones } else { zeros }, otherwise);
        }
        let [zeros, ones] =
            [zeros, ones].map(|half| self.mux_tree(algebra, lower, half, otherwise));
        ones.into_iter().zip(zeros).map(|(one, zero)| algebra.choose(highest, one, zero)).collect()
    }

    /// A balanced tree of gates over at least one operand.
    fn gate_tree<A: Algebra<Bit = Bit>>(
        &self,
        algebra: &mut A,
        gate: Gate,
        operands: &[Expr],
    ) -> Vec<Bit> {
        if let [only] = operands {
            return self.vector(algebra, only);
        }
        let join = match gate {
            Gate::And => A::and,
            Gate::Or => A::or,
            Gate::Xor => A::xor,
        };
        let (left, right) = operands.split_at(operands.len() / 2);
        let [left, right] = [left, right].map(|half| self.gate_tree(algebra, gate, half));
        left.into_iter().zip(right).map(|(one, other)| join(algebra, one, other)).collect()
    }
}

/// Visits the places, among all bits of a module, of those that `expr` names.
fn for_each_range(expr: &Expr, offsets: &[usize], mut visit: impl FnMut(std::ops::Range<usize>)) {
    expr.reads(&mut |net, bits| {
        let (first, end) = (offsets[net.index()], offsets[net.index() + 1]);
        visit(
            bits.map_or(first..end, |bits| first + bits.start as usize..first + bits.end as usize),
        );
    });
}

/// The combinational items, each after those that it reads.
fn topological_order<'a>(module: &'a Module, offsets: &[usize]) -> Vec<&'a Item> {
    let graph = dependencies(module, offsets);
    kosaraju_scc(&graph).into_iter().flatten().map(|node| graph[node]).collect()
}

/// An item that lies on a combinational loop, if any does.
pub fn item_on_loop(module: &Module) -> Option<&Item> {
    let graph = dependencies(module, &bit_offsets(module));
    let is_loop = |part: &Vec<_>| part.len() > 1 || graph.contains_edge(part[0], part[0]);
    Some(graph[kosaraju_scc(&graph).into_iter().find(is_loop)?[0]])
}

fn bit_offsets(module: &Module) -> Vec<usize> {
    let mut offsets = vec![0];
    for (index, net) in module.nets.iter().enumerate() {
        offsets.push(offsets[index] + net.width.unwrap_or(1) as usize);
    }
    offsets
}

/// An edge leads from each combinational item to those that drive what it reads.
fn dependencies<'a>(module: &'a Module, offsets: &[usize]) -> DiGraph<&'a Item, ()> {
    let mut graph = DiGraph::<&Item, ()>::new();
    let mut drivers = vec![None; offsets[module.nets.len()]];
    for item in module.items().iter().filter(|item| !item.is_clocked()) {
        for target in item.targets() {
            let node = graph.add_node(item);
            for_each_range(&target, offsets, |bits| drivers[bits].fill(Some(node)));
        }
    }
    for node in graph.node_indices() {
        graph[node].for_each_operand(&mut |operand| {
            for_each_range(operand, offsets, |bits| {
                for driver in drivers[bits].chunk_by(|a, b| a == b).filter_map(|run| run[0]) {
                    graph.add_edge(node, driver, ());
                }
            });
        });
    }
    graph
}
