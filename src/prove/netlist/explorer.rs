//! Runs the graph and the netlist side by side from power-up, for all inputs at once.
//!
//! The pairs of states that occur are found, not given, so the netlist may encode its states in any
//! way. Only its mirrors are not enumerated: for those, each pair has a relation to the graph's
//! counters, which is weakened until every cycle keeps it.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::hardware::Hardware;
use super::mirrors::Mirrors;
use super::number::Number;
use super::specification::{Case, Inputs, Memory, Specification, cases};
use crate::circuit::Netlist;
use crate::logic::{Bdd, Bdds, Budget, Exhausted};
use crate::prove::model::{Model, Position, Unknowns};
use crate::prove::overlaps::Overlaps;

/// A core may keep a count up to this in its own state, so each cycle of it is a pair.
const SHORT_COUNT: u64 = 16;
/// What keeping a pair costs for each of its numbers, in steps, so that the budget bounds memory too.
const PAIR_STEPS: usize = 200;
/// Past this many nodes, those of earlier pairs are dropped.
const MOST_NODES: usize = 1 << 21;
/// What one pair may take with the variables in the order that earlier pairs chose, and with its own.
const STEPS_OF_A_PAIR: [usize; 2] = [4_000_000, 50_000_000];

pub enum Fault {
    Exhausted,
    /// As [`Specification::port`] numbers them.
    Port(Position, u32),
    /// The flip-flop of this microoperation bit takes a wrong value.
    Stored(Position, u32),
}

impl From<Exhausted> for Fault {
    fn from(_: Exhausted) -> Self {
        Self::Exhausted
    }
}

/// What is enumerated of the graph and the netlist.
#[derive(PartialEq, Eq, Hash)]
struct Pair {
    position: Position,
    /// For each of the graph's numbers its least and greatest value; zeros for a mirrored counter.
    numbers: Vec<(u64, u64)>,
    /// `None` for a mirrored bit too.
    stored: Vec<Option<bool>>,
    /// The flip-flops, other than mirrors, that differ from their power-up values.
    flipped: Vec<u32>,
}

/// Whenever a pair occurs, the `bits` of a mirror are those of the graph's number plus `offset`.
#[derive(Clone, Copy, PartialEq)]
struct Relation {
    offset: u64,
    bits: u64,
    /// The greatest value of a loop counter.
    most: u64,
}

/// Functions in one [`Bdds`], which are dropped together.
struct Symbols {
    bdds: Bdds,
    inputs: Inputs,
    numbers: Vec<Number>,
    stored: Unknowns,
    /// For the bits of mirrors that follow no number.
    garbage: Unknowns,
    in_reset: Option<Rc<(Memory, Vec<Case>)>>,
}

pub struct Explorer<'a> {
    specification: Specification<'a>,
    hardware: Hardware,
    mirrors: Mirrors,
    symbols: Symbols,
    /// With a relation for each number, and whether it is in the queue.
    pairs: FxHashMap<Rc<Pair>, (Vec<Relation>, bool)>,
    queue: VecDeque<Rc<Pair>>,
}

impl Symbols {
    fn new(specification: &Specification<'_>, hardware: &Hardware) -> Self {
        let mut bdds = Bdds::new(Budget::new(0));
        let inputs = Inputs::new(&mut bdds, specification.model);
        let numbers = specification.widths.iter().map(|&it| Number::fresh(&mut bdds, it)).collect();
        let stored = Unknowns::new(specification.stored_bits.len());
        let garbage = Unknowns::new(hardware.flip_flops.len());
        Self { bdds, inputs, numbers, stored, garbage, in_reset: None }
    }
}

impl<'a> Explorer<'a> {
    /// Without `trusts_stored`, held and registered outputs are enumerated like the rest.
    pub fn new(model: &'a Model<'a>, netlist: &Netlist, trusts_stored: bool) -> Self {
        let graph = model.graph;
        let (specification, hardware) = (Specification::new(model), Hardware::new(graph, netlist));
        let mirrors = Mirrors::new(&specification, &hardware, netlist, trusts_stored);
        let symbols = Symbols::new(&specification, &hardware);
        let (pairs, queue) = Default::default();
        Self { specification, hardware, mirrors, symbols, pairs, queue }
    }

    pub fn mirrors_outputs(&self) -> bool {
        self.mirrors.stored.iter().any(Option::is_some)
    }

    pub fn run(&mut self, mut budget: Budget) -> Result<(), Fault> {
        self.power_up();
        while let Some(pair) = self.queue.pop_front() {
            let relations = self.pairs.get_mut(&pair).map(|(relations, is_queued)| {
                *is_queued = false;
                relations.clone()
            });
            let relations = relations.ok_or(Fault::Exhausted)?;
            let mut result = Err(Fault::Exhausted);
            for (attempt, steps) in STEPS_OF_A_PAIR.into_iter().enumerate() {
                if attempt > 0 || self.symbols.bdds.node_count() > MOST_NODES {
                    self.symbols = Symbols::new(&self.specification, &self.hardware);
                    self.hardware.clear();
                }
                let steps = budget.left().min(steps + self.hardware.size());
                self.symbols.bdds.budget = Budget::new(steps);
                result = self.visit(&pair, &relations);
                budget.spend(
                    PAIR_STEPS * relations.len() + steps - self.symbols.bdds.budget.left(),
                )?;
                if !matches!(result, Err(Fault::Exhausted)) {
                    break;
                }
            }
            result?;
        }
        Ok(())
    }

    fn power_up(&mut self) {
        let memory = self.specification.after_reset();
        let (pair, mut relations) = self.locate(&memory, &[], Vec::new());
        for ((relation, number), mirror) in
            relations.iter_mut().zip(&memory.numbers).zip(&self.mirrors.numbers)
        {
            let flip_flops = &self.hardware.flip_flops[mirror.clone().unwrap_or(0..0)];
            let initial =
                flip_flops.iter().rev().fold(0, |high, it| high << 1 | u64::from(it.initial));
            relation.offset = initial.wrapping_sub(number.value(&self.symbols.bdds, &[]));
        }
        self.keep(pair, relations);
    }

    /// The pair, and the strongest relations, for one input.
    fn locate(&self, memory: &Memory, ones: &[u32], flipped: Vec<u32>) -> (Pair, Vec<Relation>) {
        let bdds = &self.symbols.bdds;
        let (mut numbers, mut relations) = (Vec::new(), Vec::new());
        for (index, (number, mirror)) in
            memory.numbers.iter().zip(&self.mirrors.numbers).enumerate()
        {
            let value = number.value(bdds, ones);
            let cycles = self.specification.model.cycles(memory.position);
            numbers.push(match mirror {
                Some(_) if index != self.specification.timer() => (0, 0),
                // The first and the last cycles stand apart, since a flip-flop may tell them.
                Some(_) if cycles > SHORT_COUNT && (1..cycles - 2).contains(&value) => {
                    (1, cycles - 3)
                }
                _ => (value, value),
            });
            let mirrored = Number(self.hardware.next(mirror.clone().unwrap_or(0..0)).to_vec());
            let offset = mirrored.value(bdds, ones).wrapping_sub(value);
            relations.push(Relation { offset, bits: u64::MAX, most: value });
        }
        let stored = memory.stored.iter().zip(&self.mirrors.stored).map(|(value, mirror)| {
            value.filter(|_| mirror.is_none()).map(|value| bdds.is_one(value, ones))
        });
        (Pair { position: memory.position, numbers, stored: stored.collect(), flipped }, relations)
    }

    fn keep(&mut self, pair: Pair, relations: Vec<Relation>) {
        let entry = self.pairs.entry(Rc::new(pair));
        let pair = entry.key().clone();
        let (known, is_queued) = entry.or_default();
        if *known != relations {
            *known = relations;
            self.queue.extend((!std::mem::replace(is_queued, true)).then_some(pair));
        }
    }

    /// Gives the flip-flops their values, and tells the graph's and what is known of its numbers.
    fn enter(&mut self, pair: &Pair, relations: &[Relation]) -> Result<(Memory, Bdd), Exhausted> {
        let Symbols { bdds, numbers, stored, garbage, .. } = &mut self.symbols;
        let mut memory =
            Memory { position: pair.position, numbers: Vec::new(), stored: Vec::new() };
        let mut known = Bdd::TRUE;
        self.hardware.flip(&pair.flipped);
        for (index, (mirror, relation)) in self.mirrors.numbers.iter().zip(relations).enumerate() {
            let is_counter = mirror.is_some() && index != self.specification.timer();
            let (low, high) = if is_counter { (0, relation.most) } else { pair.numbers[index] };
            let number = if low == high {
                Number::constant(low, self.specification.widths[index])
            } else {
                let is_within = numbers[index].between(bdds, low, high)?;
                known = bdds.and(known, is_within)?;
                numbers[index].clone()
            };
            let flip_flops = mirror.clone().unwrap_or(0..0);
            let sum = number.plus(bdds, relation.offset, flip_flops.len())?;
            for (place, (flip_flop, bit)) in flip_flops.zip(sum.0).enumerate() {
                let follows = relation.bits >> place & 1 == 1;
                let value = if follows { bit } else { garbage.get(bdds, flip_flop as u32) };
                self.hardware.set(flip_flop, value);
            }
            memory.numbers.push(number);
        }
        for ((value, mirror), place) in pair.stored.iter().zip(&self.mirrors.stored).zip(0..) {
            memory.stored.push(match *mirror {
                None => value.map(Bdd::constant),
                Some((flip_flop, is_same)) => {
                    let value = stored.get(bdds, place);
                    self.hardware.set(flip_flop, value.is(is_same));
                    Some(value)
                }
            });
        }
        Ok((memory, known))
    }

    fn visit(&mut self, pair: &Pair, relations: &[Relation]) -> Result<(), Fault> {
        let (memory, known) = self.enter(pair, relations)?;
        let (specification, Symbols { bdds, inputs, .. }) =
            (&self.specification, &mut self.symbols);
        // A counter grows up to what it is compared with, or stays within what it was.
        let mut limits: Vec<_> = relations.iter().map(|it| it.most).enumerate().collect();
        let ways = specification.ways(bdds, inputs, &memory, |counter, value| {
            limits.push((counter.index(), value));
        })?;
        let cases = cases(bdds, &ways)?;
        let successors = specification.successors(bdds, inputs, &memory, &ways)?;
        self.hardware.settle(bdds, inputs)?;

        let is_async = specification.model.graph.interface.async_reset;
        let at_once = if is_async { inputs.reset } else { Bdd::FALSE };
        let (in_reset, otherwise) = (bdds.and(known, at_once)?, bdds.and(known, !at_once)?);
        self.compare_ports(&memory, otherwise, &cases)?;
        if is_async {
            let (memory, cases) = &*self.in_reset()?;
            self.compare_ports(memory, in_reset, cases)?;
        }

        let restless: Vec<usize> =
            self.hardware.restless().filter(|&it| !self.mirrors.has(it)).collect();
        let flips = restless.iter().map(|&index| self.hardware.flips(index)).collect();
        let flips = Overlaps::new(&mut self.symbols.bdds, flips)?;
        for (when, next) in successors {
            let mut rest = self.symbols.bdds.and(known, when)?;
            self.compare_stored(pair.position, rest, &next)?;
            let meeting = flips.meeting(&mut self.symbols.bdds, rest)?;
            let changing: Vec<usize> = meeting.into_iter().map(|at| restless[at]).collect();
            while rest.is_possible() {
                let done = self.arrive(rest, &next, &changing, &limits)?;
                rest = self.symbols.bdds.and(rest, !done)?;
            }
        }
        Ok(())
    }

    /// What an asynchronous reset shows at once.
    fn in_reset(&mut self) -> Result<Rc<(Memory, Vec<Case>)>, Exhausted> {
        let Symbols { bdds, inputs, in_reset, .. } = &mut self.symbols;
        if let Some(known) = in_reset {
            return Ok(known.clone());
        }
        let memory = self.specification.after_reset();
        let ways = self.specification.ways(bdds, inputs, &memory, |_, _| {})?;
        Ok(in_reset.insert(Rc::new((memory, cases(bdds, &ways)?))).clone())
    }

    /// A port that neither side sets or stores is at rest in both.
    fn compare_ports(&mut self, memory: &Memory, known: Bdd, cases: &[Case]) -> Result<(), Fault> {
        let (specification, Symbols { bdds, inputs, .. }) =
            (&self.specification, &mut self.symbols);
        let busy = specification.model.graph.microop_range().end;
        let active: Vec<u32> = self.hardware.active_ports().collect();
        let stirred = |&port: &u32| {
            self.hardware.port(port).is(port >= busy || !specification.model.graph.idle_level(port))
        };
        let overlaps = Overlaps::new(bdds, active.iter().map(stirred).collect())?;
        for (when, effects) in cases {
            let when = bdds.and(known, *when)?;
            let active = overlaps.meeting(bdds, when)?.into_iter().map(|index| active[index]);
            let set = effects.outputs.iter().map(|(bit, _)| bit);
            let always = specification.stored_bits.iter().copied().chain([busy, busy + 1]);
            for port in active.chain(set).chain(always) {
                bdds.budget.spend(1)?;
                if let Some(wanted) = specification.port((bdds, inputs), (memory, effects), port)
                    && differ(bdds, when, wanted, self.hardware.port(port))?
                {
                    return Err(Fault::Port(memory.position, port));
                }
            }
        }
        Ok(())
    }

    fn compare_stored(&mut self, at: Position, when: Bdd, next: &Memory) -> Result<(), Fault> {
        for (place, (&wanted, &mirror)) in next.stored.iter().zip(&self.mirrors.stored).enumerate()
        {
            if let Some((wanted, (index, is_same))) = wanted.zip(mirror) {
                let found = self.hardware.next(index..index + 1)[0].is(is_same);
                if differ(&mut self.symbols.bdds, when, wanted, found)? {
                    return Err(Fault::Stored(at, self.specification.stored_bits[place]));
                }
            }
        }
        Ok(())
    }

    /// Notes the pair that one of the inputs `when` leads to, and gives all that lead there.
    fn arrive(
        &mut self,
        mut when: Bdd,
        next: &Memory,
        changing: &[usize],
        limits: &[(usize, u64)],
    ) -> Result<Bdd, Exhausted> {
        let bdds = &mut self.symbols.bdds;
        bdds.budget
            .spend(PAIR_STEPS / 8 * next.numbers.len() + changing.len() + next.stored.len())?;
        let (ones, mut flipped) = (bdds.example(when), Vec::new());
        for &index in changing {
            let flips = self.hardware.flips(index);
            let does = bdds.is_one(flips, &ones);
            flipped.extend(does.then_some(index as u32));
            when = bdds.and(when, flips.is(does))?;
        }
        let (pair, strongest) = self.locate(next, &ones, flipped);
        let (bdds, timer) = (&mut self.symbols.bdds, self.specification.timer());
        for (value, level) in next.stored.iter().zip(&pair.stored) {
            if let Some((value, level)) = value.zip(*level) {
                when = bdds.and(when, value.is(level))?;
            }
        }
        // The other numbers that a pair holds are constants.
        let is_within =
            next.numbers[timer].between(bdds, pair.numbers[timer].0, pair.numbers[timer].1)?;
        when = bdds.and(when, is_within)?;

        let mut relations = self.pairs.get(&pair).map_or(strongest, |(known, _)| known.clone());
        for (index, relation) in relations.iter_mut().enumerate() {
            let Some(flip_flops) = self.mirrors.numbers[index].clone() else { continue };
            let (number, found) = (&next.numbers[index], self.hardware.next(flip_flops));
            let sum = number.plus(bdds, relation.offset, found.len())?;
            for (place, (&wanted, &found)) in sum.0.iter().zip(found).enumerate() {
                if relation.bits >> place & 1 == 1 && differ(bdds, when, wanted, found)? {
                    relation.bits &= !(1 << place);
                }
            }
            if index != timer {
                let limits = limits.iter().filter(|limit| limit.0 == index).map(|limit| limit.1);
                let mut least = u64::MAX;
                for limit in limits.chain([relation.most]).filter(|&it| it >= relation.most) {
                    let is_within = number.at_most(bdds, limit)?;
                    if limit < least && !bdds.meets(when, !is_within)? {
                        least = limit;
                    }
                }
                relation.most = least;
            }
        }
        self.keep(pair, relations);
        Ok(when)
    }
}

fn differ(bdds: &mut Bdds, when: Bdd, one: Bdd, other: Bdd) -> Result<bool, Exhausted> {
    Ok(one != other && bdds.and(when, one)? != bdds.and(when, other)?)
}
