//! The traversal of the product machine of a graph and its netlist, with the fixed point of the
//! counters' invariants. The method is described in the parent module.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::bit_vector::BitVector;
use super::correspondence::RegisterCorrespondence;
use super::implementation::Implementation;
use super::specification::OutputPort::{self, Busy, Microop, Stall};
use super::specification::{OutputCase, PortVariables, Specification, SymbolicState, cases};
use crate::circuit::Netlist;
use crate::logic::{Bdd, Bdds, Budget, Exhausted};
use crate::prove::model::{LazyVariables, Position, SymbolicModel};
use crate::prove::union_tree::UnionTree;

/// A netlist may keep a count up to this in its state flip-flops, so such a count is enumerated.
const SHORT_COUNT: u64 = 16;
/// The steps charged for each counter of a product state, so that the budget bounds memory too.
const STATE_STEPS: usize = 200;
/// Past this many BDD nodes, the manager is replaced by an empty one.
const MOST_NODES: usize = 1 << 21;
/// The steps that one product state may take: first with the variable order that earlier states
/// chose, and then in a new manager with an order of its own.
const STEPS_PER_ATTEMPT: [usize; 2] = [4_000_000, 50_000_000];

pub enum NetlistFault {
    Exhausted,
    /// An output, or the flip-flop that stores it, has a wrong value at this position.
    Output(Position, OutputPort),
}

impl From<Exhausted> for NetlistFault {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

/// The enumerated part of the states of the graph and the netlist.
#[derive(PartialEq, Eq, Hash)]
struct ProductState {
    position: Position,
    /// The range of each register of the graph; zeros for a loop counter that has a correspondence.
    registers: Vec<(u64, u64)>,
    /// The value of each stored bit; `None` after `*`, or if it has a correspondence.
    stored: Vec<Option<bool>>,
    /// The flip-flops without a correspondence that differ from their power-up values.
    flipped: Vec<u32>,
}

/// Holds in a product state: under the mask `bits`, the netlist's register equals the graph's
/// value plus `offset`.
#[derive(Clone, Copy, PartialEq)]
struct CounterInvariant {
    offset: u64,
    bits: u64,
    /// The greatest value of a loop counter.
    upper_bound: u64,
}

/// A BDD manager and the functions that live in it, which are replaced together.
struct BddContext {
    bdds: Bdds,
    inputs: PortVariables,
    registers: Vec<BitVector>,
    stored: LazyVariables,
    /// For the bits of a register that its invariant says nothing about.
    unconstrained: LazyVariables,
    in_reset: Option<Rc<(SymbolicState, Vec<OutputCase>)>>,
}

pub struct ProductMachine<'a> {
    spec: Specification<'a>,
    circuit: Implementation,
    matched: RegisterCorrespondence,
    context: BddContext,
    /// Each state with the invariants of its counters, and whether it is in the queue.
    states: FxHashMap<Rc<ProductState>, (Vec<CounterInvariant>, bool)>,
    queue: VecDeque<Rc<ProductState>>,
}

impl BddContext {
    fn new(spec: &Specification<'_>, circuit: &Implementation) -> Self {
        let mut bdds = Bdds::new(Budget::new(0));
        let inputs = PortVariables::new(&mut bdds, spec.model);
        let registers = spec.widths.iter().map(|&it| BitVector::fresh(&mut bdds, it)).collect();
        let stored = LazyVariables::new(spec.stored_bits.len());
        let unconstrained = LazyVariables::new(circuit.flip_flops.len());
        Self { bdds, inputs, registers, stored, unconstrained, in_reset: None }
    }
}

impl<'a> ProductMachine<'a> {
    /// Without `symbolic_outputs`, held and registered outputs are enumerated like the rest.
    pub fn new(model: &'a SymbolicModel<'a>, netlist: &Netlist, symbolic_outputs: bool) -> Self {
        let graph = model.graph;
        let (spec, circuit) = (Specification::new(model), Implementation::new(graph, netlist));
        let matched = RegisterCorrespondence::new(&spec, &circuit, netlist, symbolic_outputs);
        let context = BddContext::new(&spec, &circuit);
        let (states, queue) = Default::default();
        Self { spec, circuit, matched, context, states, queue }
    }

    pub fn has_symbolic_outputs(&self) -> bool {
        self.matched.stored.iter().any(Option::is_some)
    }

    pub fn run(&mut self, mut budget: Budget) -> Result<(), NetlistFault> {
        self.power_up();
        while let Some(state) = self.queue.pop_front() {
            let (invariants, is_queued) = self.states.entry(state.clone()).or_default();
            *is_queued = false;
            let invariants = invariants.clone();
            let mut result = Err(NetlistFault::Exhausted);
            for (attempt, steps) in STEPS_PER_ATTEMPT.into_iter().enumerate() {
                if attempt > 0 || self.context.bdds.node_count() > MOST_NODES {
                    self.context = BddContext::new(&self.spec, &self.circuit);
                    self.circuit.clear();
                }
                let steps = budget.left().min(steps + self.circuit.size());
                self.context.bdds.budget = Budget::new(steps);
                result = self.visit(&state, &invariants);
                let used = steps - self.context.bdds.budget.left();
                budget.spend(STATE_STEPS * invariants.len() + used)?;
                if !matches!(result, Err(NetlistFault::Exhausted)) {
                    break;
                }
            }
            result?;
        }
        Ok(())
    }

    fn power_up(&mut self) {
        let current = self.spec.after_reset();
        let (state, mut invariants) = self.abstract_state(&current, &[], Vec::new());
        for ((invariant, register), partner) in
            invariants.iter_mut().zip(&current.registers).zip(&self.matched.registers)
        {
            let flip_flops = &self.circuit.flip_flops[partner.clone().unwrap_or(0..0)];
            let initial =
                flip_flops.iter().rev().fold(0, |high, it| high << 1 | u64::from(it.initial));
            invariant.offset = initial.wrapping_sub(register.value(&self.context.bdds, &[]));
        }
        self.record(state, invariants);
    }

    /// The product state and its strongest invariants under the assignment `ones`.
    fn abstract_state(
        &self,
        current: &SymbolicState,
        ones: &[u32],
        flipped: Vec<u32>,
    ) -> (ProductState, Vec<CounterInvariant>) {
        let bdds = &self.context.bdds;
        let (mut registers, mut invariants) = (Vec::new(), Vec::new());
        for (index, (register, partner)) in
            current.registers.iter().zip(&self.matched.registers).enumerate()
        {
            let value = register.value(bdds, ones);
            let cycles = self.spec.model.cycles(current.position);
            registers.push(match partner {
                Some(_) if index != self.spec.timer() => (0, 0),
                // The first cycle and the last two are states of their own, because the netlist
                // may have a flip-flop that marks the beginning or the end of the count.
                Some(_) if cycles > SHORT_COUNT && (1..cycles - 2).contains(&value) => {
                    (1, cycles - 3)
                }
                _ => (value, value),
            });
            let in_netlist = BitVector(self.circuit.next(partner.clone().unwrap_or(0..0)).to_vec());
            let offset = in_netlist.value(bdds, ones).wrapping_sub(value);
            invariants.push(CounterInvariant { offset, bits: u64::MAX, upper_bound: value });
        }
        let enumerated = |(value, partner): (&Option<Bdd>, &Option<_>)| {
            value.filter(|_| partner.is_none()).map(|value| bdds.eval_at(value, ones))
        };
        let stored = current.stored.iter().zip(&self.matched.stored).map(enumerated).collect();
        (ProductState { position: current.position, registers, stored, flipped }, invariants)
    }

    /// Records a product state, and queues it if it is new or its invariants have changed.
    fn record(&mut self, state: ProductState, invariants: Vec<CounterInvariant>) {
        let entry = self.states.entry(Rc::new(state));
        let state = entry.key().clone();
        let (known, is_queued) = entry.or_default();
        if *known != invariants {
            *known = invariants;
            if !*is_queued {
                *is_queued = true;
                self.queue.push_back(state);
            }
        }
    }

    /// Loads a product state into the netlist's flip-flops. Returns the graph's state and the
    /// constraint on its counters.
    fn load(
        &mut self,
        state: &ProductState,
        invariants: &[CounterInvariant],
    ) -> Result<(SymbolicState, Bdd), Exhausted> {
        let BddContext { bdds, registers, stored, unconstrained, .. } = &mut self.context;
        let mut current =
            SymbolicState { position: state.position, registers: Vec::new(), stored: Vec::new() };
        let mut known = Bdd::TRUE;
        self.circuit.flip(&state.flipped);
        for (index, (partner, invariant)) in
            self.matched.registers.iter().zip(invariants).enumerate()
        {
            let is_counter = partner.is_some() && index != self.spec.timer();
            let (low, high) =
                if is_counter { (0, invariant.upper_bound) } else { state.registers[index] };
            let register = if low == high {
                BitVector::constant(low, self.spec.widths[index])
            } else {
                let is_within = registers[index].between(bdds, low, high)?;
                known = bdds.and(known, is_within)?;
                registers[index].clone()
            };
            let flip_flops = partner.clone().unwrap_or(0..0);
            let sum = register.plus(bdds, invariant.offset, flip_flops.len())?;
            for (place, (flip_flop, bit)) in flip_flops.zip(sum.0).enumerate() {
                let follows = invariant.bits >> place & 1 == 1;
                let value = if follows { bit } else { unconstrained.get(bdds, flip_flop as u32) };
                self.circuit.set(flip_flop, value);
            }
            current.registers.push(register);
        }
        for ((value, partner), place) in state.stored.iter().zip(&self.matched.stored).zip(0..) {
            current.stored.push(match *partner {
                None => value.map(Bdd::constant),
                Some((flip_flop, is_same)) => {
                    let value = stored.get(bdds, place);
                    self.circuit.set(flip_flop, value.with_polarity(is_same));
                    Some(value)
                }
            });
        }
        Ok((current, known))
    }

    /// Compares the outputs in one product state, and records all its successors.
    fn visit(
        &mut self,
        state: &ProductState,
        invariants: &[CounterInvariant],
    ) -> Result<(), NetlistFault> {
        let (current, known) = self.load(state, invariants)?;
        let (spec, BddContext { bdds, inputs, .. }) = (&self.spec, &mut self.context);
        // The candidates for a counter's next upper bound: its present one, and each value that it
        // is compared with.
        let mut limits: Vec<_> = invariants.iter().map(|it| it.upper_bound).enumerate().collect();
        let transitions = spec.transitions(bdds, inputs, &current, |counter, value| {
            limits.push((counter.index(), value));
        })?;
        let cases = cases(bdds, &transitions)?;
        let successors = spec.successors(bdds, inputs, &current, &transitions)?;
        self.circuit.evaluate(bdds, inputs)?;

        let is_async = spec.model.graph.interface.async_reset;
        let at_once = if is_async { inputs.reset } else { Bdd::FALSE };
        let (in_reset, otherwise) = (bdds.and(known, at_once)?, bdds.and(known, !at_once)?);
        self.compare_ports(&current, otherwise, &cases)?;
        if is_async {
            let (current, cases) = &*self.in_reset()?;
            self.compare_ports(current, in_reset, cases)?;
        }

        let active: Vec<usize> =
            self.circuit.active().filter(|&it| !self.matched.has(it)).collect();
        let flips = active.iter().map(|&index| self.circuit.flips(index)).collect();
        let flips = UnionTree::new(&mut self.context.bdds, flips)?;
        for (when, next) in successors {
            let mut rest = self.context.bdds.and(known, when)?;
            self.compare_stored(state.position, rest, &next)?;
            let intersecting = flips.intersecting(&mut self.context.bdds, rest)?;
            let changing: Vec<usize> = intersecting.into_iter().map(|at| active[at]).collect();
            while rest.is_sat() {
                let done = self.add_successor(rest, &next, &changing, &limits)?;
                rest = self.context.bdds.and(rest, !done)?;
            }
        }
        Ok(())
    }

    /// The state and the outputs while an asynchronous reset is asserted.
    fn in_reset(&mut self) -> Result<Rc<(SymbolicState, Vec<OutputCase>)>, Exhausted> {
        let BddContext { bdds, inputs, in_reset, .. } = &mut self.context;
        if let Some(known) = in_reset {
            return Ok(known.clone());
        }
        let current = self.spec.after_reset();
        let transitions = self.spec.transitions(bdds, inputs, &current, |_, _| {})?;
        Ok(in_reset.insert(Rc::new((current, cases(bdds, &transitions)?))).clone())
    }

    /// Skips the ports that neither side sets or stores, which have their idle level in both.
    fn compare_ports(
        &mut self,
        current: &SymbolicState,
        known: Bdd,
        cases: &[OutputCase],
    ) -> Result<(), NetlistFault> {
        let (spec, BddContext { bdds, inputs, .. }) = (&self.spec, &mut self.context);
        let active: Vec<_> = self.circuit.active_ports().collect();
        let tree = UnionTree::new(bdds, active.iter().map(|it| it.1).collect())?;
        for (when, effects) in cases {
            let when = bdds.and(known, *when)?;
            let active = tree.intersecting(bdds, when)?.into_iter().map(|index| active[index].0);
            let set = effects.outputs.iter().map(|(bit, _)| bit);
            let microops = set.chain(spec.stored_bits.iter().copied());
            for port in active.chain(microops.map(Microop)).chain([Busy, Stall]) {
                bdds.budget.spend(1)?;
                if let Some(wanted) = spec.port((bdds, inputs), (current, effects), port)
                    && differ(bdds, when, wanted, self.circuit.port(port))?
                {
                    return Err(NetlistFault::Output(current.position, port));
                }
            }
        }
        Ok(())
    }

    fn compare_stored(
        &mut self,
        at: Position,
        when: Bdd,
        next: &SymbolicState,
    ) -> Result<(), NetlistFault> {
        for (place, (&wanted, &partner)) in next.stored.iter().zip(&self.matched.stored).enumerate()
        {
            if let Some((wanted, (index, is_same))) = wanted.zip(partner) {
                let found = self.circuit.next(index..index + 1)[0].with_polarity(is_same);
                if differ(&mut self.context.bdds, when, wanted, found)? {
                    let bit = self.spec.stored_bits[place];
                    return Err(NetlistFault::Output(at, Microop(bit)));
                }
            }
        }
        Ok(())
    }

    /// Records the successor under one assignment of `when`, and weakens its invariants to fit.
    /// Returns the part of `when` that leads to the same successor.
    fn add_successor(
        &mut self,
        mut when: Bdd,
        next: &SymbolicState,
        changing: &[usize],
        limits: &[(usize, u64)],
    ) -> Result<Bdd, Exhausted> {
        let bdds = &mut self.context.bdds;
        bdds.budget
            .spend(STATE_STEPS / 8 * next.registers.len() + changing.len() + next.stored.len())?;
        let (ones, mut flipped) = (bdds.sat_one(when), Vec::new());
        for &index in changing {
            let flips = self.circuit.flips(index);
            let does = bdds.eval_at(flips, &ones);
            if does {
                flipped.push(index as u32);
            }
            when = bdds.and(when, flips.with_polarity(does))?;
        }
        let (state, strongest) = self.abstract_state(next, &ones, flipped);
        let (bdds, timer) = (&mut self.context.bdds, self.spec.timer());
        for (value, level) in next.stored.iter().zip(&state.stored) {
            if let Some((value, level)) = value.zip(*level) {
                when = bdds.and(when, value.with_polarity(level))?;
            }
        }
        // The timer alone may have a range. The other enumerated registers are constants.
        let (low, high) = state.registers[timer];
        let is_within = next.registers[timer].between(bdds, low, high)?;
        when = bdds.and(when, is_within)?;

        let mut invariants = self.states.get(&state).map_or(strongest, |(known, _)| known.clone());
        for (index, invariant) in invariants.iter_mut().enumerate() {
            let Some(flip_flops) = self.matched.registers[index].clone() else { continue };
            let (register, found) = (&next.registers[index], self.circuit.next(flip_flops));
            let sum = register.plus(bdds, invariant.offset, found.len())?;
            for (place, (&wanted, &found)) in sum.0.iter().zip(found).enumerate() {
                if invariant.bits >> place & 1 == 1 && differ(bdds, when, wanted, found)? {
                    invariant.bits &= !(1 << place);
                }
            }
            if index != timer {
                let limits = limits.iter().filter(|limit| limit.0 == index).map(|limit| limit.1);
                let mut least = u64::MAX;
                let bound = invariant.upper_bound;
                for limit in limits.chain([bound]).filter(|&it| it >= bound) {
                    let is_within = register.at_most(bdds, limit)?;
                    if limit < least && !bdds.intersects(when, !is_within)? {
                        least = limit;
                    }
                }
                invariant.upper_bound = least;
            }
        }
        self.record(state, invariants);
        Ok(when)
    }
}

fn differ(bdds: &mut Bdds, when: Bdd, one: Bdd, other: Bdd) -> Result<bool, Exhausted> {
    Ok(one != other && bdds.and(when, one)? != bdds.and(when, other)?)
}
