//! Builds the pins, registers and arithmetic of a sequential circuit, and merges the registers
//! that two units have in common.
//!
//! Merging is speculative reduction. A register of the second unit that has the name and the first
//! value of one in the first unit gets no latches, and reads those of its namesake. In return the
//! circuit has an obligation: that both would take the same next value. If no obligation ever
//! fails, then by induction the two are always equal.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::datapath::Algebra;
use crate::logic::{Aig, AigLiteral, Exhausted};
use crate::prove::bit_level::{Latch, SequentialCircuit};
use crate::text::Name;

/// The most nodes that a circuit may have.
const LARGEST_CIRCUIT: usize = 1 << 20;

/// A bit vector, with the lowest bit first.
pub type Literals = Vec<AigLiteral>;

/// Names a part of a unit's state, so that another unit can find it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum StateKey {
    /// The register that holds the position. The number is how many positions the unit has.
    Position(usize),
    Timer,
    /// A loop counter or a return register.
    Counter(String),
    /// A held or registered microoperation bit.
    Stored(String),
    /// The flag that says whether a stored microoperation bit is `*`, a don't-care.
    Star(String),
    Register(Name),
    /// A memory, with its number of words and their width.
    Memory(Name, u64, u32),
    /// A register of a monitor, which is never merged.
    Private,
}

/// The literals that say whether `start`, reset and `enable` are asserted. A port that the proof
/// leaves alone is a constant.
#[derive(Clone, Copy)]
pub struct ControlInputs {
    pub start: AigLiteral,
    pub reset: AigLiteral,
    pub enable: AigLiteral,
    pub is_async: bool,
}

impl Default for ControlInputs {
    fn default() -> Self {
        let (start, reset, enable) = (AigLiteral::FALSE, AigLiteral::FALSE, AigLiteral::TRUE);
        Self { start, reset, enable, is_async: false }
    }
}

/// A register whose next value is still to be connected.
pub struct StateRegister {
    /// As the logic sees it, which is the first value during an asynchronous reset.
    pub value: Literals,
    key: StateKey,
    initial: Vec<bool>,
    reset: AigLiteral,
    flip_flops: Literals,
    is_merged: bool,
}

#[derive(Default)]
pub struct CircuitBuilder {
    pub aig: Aig,
    pub controls: ControlInputs,
    /// The input nodes that the environment chooses, as opposed to latches and abstractions.
    pub primary_inputs: FxHashSet<usize>,
    /// Each is true where a merged part of the state would take different values in the two units.
    pub obligations: Vec<(StateKey, AigLiteral)>,
    /// The nodes of the latches that both units read.
    pub merged_latches: FxHashSet<usize>,
    /// Whether the circuit has runs that the module has not.
    pub is_abstract: bool,
    /// Whether the product of two variables is an uninterpreted function.
    pub has_abstract_products: bool,
    /// The value of each such product, by its factors.
    products: FxHashMap<[Literals; 2], Literals>,
    /// What must not be merged; `None` if there is only one unit.
    apart: Option<FxHashSet<StateKey>>,
    latches: Vec<Latch>,
    /// The level of each pin.
    pins: FxHashMap<Name, Literals>,
    /// The first value, the flip-flops and the next value of each register that is connected.
    connected: FxHashMap<StateKey, (Vec<bool>, Literals, Literals)>,
    /// The index and the value of each read of an abstract memory.
    reads: FxHashMap<StateKey, Vec<(Literals, Literals)>>,
    /// For each merged memory, an arbitrary index and the first unit's next word there.
    probes: FxHashMap<StateKey, (Literals, Literals)>,
}

impl Algebra for CircuitBuilder {
    type Function = AigLiteral;

    fn constant(&self, value: bool) -> AigLiteral {
        AigLiteral::constant(value)
    }

    fn and(&mut self, a: AigLiteral, b: AigLiteral) -> Result<AigLiteral, Exhausted> {
        self.check_size().map(|()| self.aig.and(a, b))
    }

    fn ite(
        &mut self,
        test: AigLiteral,
        a: AigLiteral,
        b: AigLiteral,
    ) -> Result<AigLiteral, Exhausted> {
        self.check_size().map(|()| self.aig.ite(test, a, b))
    }

    fn xor(&mut self, a: AigLiteral, b: AigLiteral) -> Result<AigLiteral, Exhausted> {
        self.check_size().map(|()| self.aig.xor(a, b))
    }
}

pub fn bits_of(value: u64, width: u32) -> Vec<bool> {
    (0..width).map(|bit| value >> bit & 1 == 1).collect()
}

pub fn constant(bits: &[bool]) -> Literals {
    bits.iter().map(|&bit| AigLiteral::constant(bit)).collect()
}

impl CircuitBuilder {
    /// Makes an empty circuit, with no `start` or reset and always enabled. `apart` holds the state
    /// that must not be merged, and is `None` if there is only one unit.
    pub fn new(apart: Option<FxHashSet<StateKey>>) -> Self {
        Self { apart, ..Self::default() }
    }

    pub fn finish(self, constraint: AigLiteral, bad: AigLiteral) -> SequentialCircuit {
        SequentialCircuit { aig: self.aig, latches: self.latches, constraint, bad }
    }

    pub fn check_size(&self) -> Result<(), Exhausted> {
        if self.aig.node_count() > LARGEST_CIRCUIT { Err(Exhausted) } else { Ok(()) }
    }

    pub fn primary_input(&mut self) -> AigLiteral {
        let input = self.aig.input();
        self.primary_inputs.insert(input.node());
        input
    }

    /// Whether each bit of an input port is asserted. Ports of one name are one port.
    pub fn pin(&mut self, name: &Name, width: u32, active_low: bool) -> Literals {
        if !self.pins.contains_key(name) {
            let levels =
                (0..width).map(|_| self.primary_input().with_polarity(!active_low)).collect();
            self.pins.insert(name.clone(), levels);
        }
        self.pins[name].iter().map(|level| level.with_polarity(!active_low)).collect()
    }

    pub fn may_merge(&self, key: &StateKey) -> bool {
        *key != StateKey::Private && self.apart.as_ref().is_some_and(|apart| !apart.contains(key))
    }

    /// Makes a register, or merges it with its namesake in the first unit. With `resets`, a reset
    /// returns it to `initial`. The caller must later pass it to [`Self::connect`].
    pub fn register(&mut self, key: StateKey, initial: Vec<bool>, resets: bool) -> StateRegister {
        let namesake =
            self.connected.get(&key).filter(|it| it.0 == initial && self.may_merge(&key));
        let is_merged = namesake.is_some();
        let flip_flops = match namesake {
            Some((_, flip_flops, _)) => flip_flops.clone(),
            // A latch begins as 0, so one for a bit that begins as 1 holds its complement.
            None => initial.iter().map(|&bit| self.aig.input().with_polarity(!bit)).collect(),
        };
        let reset = if resets { self.controls.reset } else { AigLiteral::FALSE };
        let at_once = if self.controls.is_async { reset } else { AigLiteral::FALSE };
        let value = self.select(at_once, &constant(&initial), &flip_flops);
        StateRegister { value, key, initial, reset, flip_flops, is_merged }
    }

    /// `next` is the value after an edge with the enable and without reset.
    pub fn connect(&mut self, register: StateRegister, next: &[AigLiteral]) {
        let StateRegister { key, initial, reset, flip_flops, is_merged, .. } = register;
        let next = self.select(self.controls.enable, next, &flip_flops);
        let next = self.select(reset, &constant(&initial), &next);
        if is_merged {
            let is_equal = self.are_equal(&next, &self.connected[&key].2.clone());
            self.obligations.push((key, !is_equal));
            self.merged_latches.extend(flip_flops.iter().map(|it| it.node()));
            return;
        }
        for (output, next) in flip_flops.iter().zip(&next) {
            let [output, next] = [output, next].map(|it| it.with_polarity(output.is_positive()));
            self.latches.push(Latch { output, next });
        }
        self.connected.entry(key).or_insert((initial, flip_flops, next));
    }

    /// Abstracts a multiplication by free inputs. Two products share them if their factors are the
    /// same literals, in either order.
    pub fn abstract_product(&mut self, mut factors: [Literals; 2]) -> Literals {
        self.is_abstract = true;
        factors.sort();
        let unknown =
            |factors: &[Literals; 2]| factors[0].iter().map(|_| self.aig.input()).collect();
        self.products.entry(factors).or_insert_with_key(unknown).clone()
    }

    /// A word of a memory whose contents are unknown. Reads of one index in one cycle agree
    /// (Ackermann's reduction), also between two units if the memory is merged.
    pub fn read_abstract(
        &mut self,
        key: &StateKey,
        index: &[AigLiteral],
        width: u32,
    ) -> Result<Literals, Exhausted> {
        self.is_abstract = true;
        let mut word: Literals = (0..width).map(|_| self.aig.input()).collect();
        let mut reads = self.reads.remove(key).unwrap_or_default();
        for (earlier, its_word) in &reads {
            self.check_size()?;
            let is_same = self.are_equal(earlier, index);
            word = self.select(is_same, its_word, &word);
        }
        reads.push((index.to_vec(), word.clone()));
        self.reads.insert(key.clone(), reads);
        Ok(word)
    }

    /// Ends a unit's use of an abstract memory. If it is merged, both units must leave the same word
    /// at an arbitrary index, for which `word_after` gives this unit's.
    pub fn connect_abstract(
        &mut self,
        key: StateKey,
        index_width: u32,
        word_after: impl FnOnce(&mut Self, &[AigLiteral]) -> Result<Literals, Exhausted>,
    ) -> Result<(), Exhausted> {
        if !self.may_merge(&key) {
            self.reads.remove(&key);
        } else if let Some((index, theirs)) = self.probes.remove(&key) {
            let ours = word_after(self, &index)?;
            let is_equal = self.are_equal(&ours, &theirs);
            self.obligations.push((key, !is_equal));
        } else {
            let index: Literals = (0..index_width).map(|_| self.aig.input()).collect();
            let word = word_after(self, &index)?;
            self.probes.insert(key, (index, word));
        }
        Ok(())
    }

    pub fn select(
        &mut self,
        test: AigLiteral,
        then: &[AigLiteral],
        otherwise: &[AigLiteral],
    ) -> Literals {
        then.iter().zip(otherwise).map(|(&a, &b)| self.aig.ite(test, a, b)).collect()
    }

    /// Compares two vectors for equality. The narrower one is extended with zeros.
    pub fn are_equal(&mut self, a: &[AigLiteral], b: &[AigLiteral]) -> AigLiteral {
        let mut all = AigLiteral::TRUE;
        for place in (0..a.len().max(b.len())).rev() {
            let [a, b] = [a, b].map(|bits| bits.get(place).copied().unwrap_or(AigLiteral::FALSE));
            let differs = self.aig.xor(a, b);
            all = self.aig.and(all, !differs);
        }
        all
    }

    pub fn has_value(&mut self, bits: &[AigLiteral], value: u64) -> AigLiteral {
        self.are_equal(bits, &constant(&bits_of(value, u64::BITS - value.leading_zeros())))
    }

    pub fn at_least(&mut self, bits: &[AigLiteral], least: u64) -> AigLiteral {
        let mut enough = AigLiteral::TRUE;
        for place in 0..bits.len().max(u64::BITS as usize) {
            let bit = bits.get(place).copied().unwrap_or(AigLiteral::FALSE);
            let is_needed = least.checked_shr(place as u32).is_some_and(|rest| rest & 1 == 1);
            enough = if is_needed { self.aig.and(bit, enough) } else { self.aig.or(bit, enough) };
        }
        enough
    }

    pub fn increment(&mut self, bits: &[AigLiteral]) -> Literals {
        self.half_adders(bits, true)
    }

    pub fn decrement(&mut self, bits: &[AigLiteral]) -> Literals {
        self.half_adders(bits, false)
    }

    /// Adds one, or subtracts it if `is_up` is false. The result wraps round.
    fn half_adders(&mut self, bits: &[AigLiteral], is_up: bool) -> Literals {
        let (mut carry, mut result) = (AigLiteral::TRUE, Vec::new());
        for &bit in bits {
            result.push(self.aig.xor(bit, carry));
            carry = self.aig.and(bit.with_polarity(is_up), carry);
        }
        result
    }
}
