//! Runs the instructions that a data path was compiled to.

use super::compute::compute;
use super::expr::{DataSignalId, ExprId, MemoryId, Op};
use super::instruction::{Instruction, Slot, WordOp};
use super::model::{DataPath, Driver, Lvalue};
use super::state::DataState;
use super::value::Value;

/// What a data path is given in one cycle, all as asserted.
#[derive(Clone, Copy)]
pub struct DataInputs<'a> {
    /// By signal; only those of the inputs are read.
    pub values: &'a [Value],
    /// The control unit's condition bits; only those of its pins are read.
    pub conditions: &'a [bool],
    /// The microoperation bits as their ports show them.
    pub microops: &'a [Option<bool>],
    pub start: bool,
}

pub(super) struct WordMachine<'a> {
    /// By slot.
    words: Vec<u64>,
    /// The inputs and the registers that fit a word, by their places among the signals.
    inputs: Vec<usize>,
    registers: Vec<usize>,
    wide: WideMachine<'a>,
}

/// The slow way, for memories and for what does not fit a word.
struct WideMachine<'a> {
    datapath: &'a DataPath,
    /// Both by expression.
    slots: Vec<Slot>,
    values: Vec<Value>,
    /// What the coming edge writes. Each wide register stands here once, with its whole value.
    register_writes: Vec<(DataSignalId, Value)>,
    memory_writes: Vec<(MemoryId, u64, Value)>,
}

impl<'a> WordMachine<'a> {
    pub fn new(datapath: &'a DataPath, slots: Vec<Slot>) -> Self {
        let constant = |index| datapath.exprs.as_constant(ExprId::new(index)).cloned();
        let values: Vec<_> = (0..slots.len()).map(|it| constant(it).unwrap_or_default()).collect();
        let mut words = vec![0; 2 * datapath.signals.len()];
        words.extend(values.iter().map(word_of));
        let (mut inputs, mut registers) = (Vec::new(), Vec::new());
        for (index, signal) in datapath.signals.iter().enumerate() {
            match signal.driver {
                Driver::Input if signal.width <= u64::BITS => inputs.push(index),
                Driver::Register { .. } if signal.width <= u64::BITS => registers.push(index),
                _ => {}
            }
        }
        let (register_writes, memory_writes) = (Vec::new(), Vec::new());
        let wide = WideMachine { datapath, slots, values, register_writes, memory_writes };
        Self { words, inputs, registers, wide }
    }

    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    pub fn value(&self, id: ExprId) -> Value {
        self.wide.value(&self.words, id)
    }

    /// Begins a cycle: puts the registers and the inputs in their words, and forgets all writes.
    #[inline(always)]
    pub fn load(&mut self, state: &DataState, values: &[Value]) {
        let count = state.registers.len();
        let (present, rest) = self.words.split_at_mut(count);
        let next = &mut rest[..count];
        for &register in &self.registers {
            let value = state.registers[register];
            (present[register], next[register]) = (value, value);
        }
        for &input in &self.inputs {
            present[input] = word_of(&values[input]);
        }
        self.wide.register_writes.clear();
        self.wide.memory_writes.clear();
    }

    /// By signal: what a register takes at the coming edge.
    #[inline]
    fn next_words(&self, state: &DataState) -> &[u64] {
        let count = state.registers.len();
        &self.words[count..][..count]
    }

    #[inline]
    pub fn edge_changes(&self, state: &DataState) -> bool {
        // Which register changes is hard to predict, so this looks at all without a branch.
        let (next, mut changed_bits) = (self.next_words(state), 0);
        for &register in &self.registers {
            changed_bits |= next[register] ^ state.registers[register];
        }
        let (wide, mut words) = (&self.wide, self.wide.memory_writes.iter());
        changed_bits != 0
            || wide.register_writes.iter().any(|(id, new)| state.wide_registers[id.index()] != *new)
            || words.any(|(id, index, new)| state.memories[id.index()].word(*index) != new)
    }

    #[inline(always)]
    pub fn commit_edge(&self, state: &mut DataState) {
        let next = self.next_words(state);
        for &register in &self.registers {
            state.registers[register] = next[register];
        }
        for (register, value) in &self.wide.register_writes {
            state.wide_registers[register.index()].clone_from(value);
        }
        for (memory, index, value) in &self.wide.memory_writes {
            state.memories[memory.index()].set_word(*index, value);
        }
    }

    pub fn run(&mut self, program: &[Instruction], state: &DataState, inputs: &DataInputs<'_>) {
        let (words, wide) = (&mut self.words[..], &mut self.wide);
        let mut instructions = program.iter();
        while let Some(instruction) = instructions.next() {
            let of = |slot: Slot| words[slot.index()];
            let signed = |slot, spare: u32| (of(slot) << spare).cast_signed() >> spare;
            let places = |amount| of(amount).min(u64::BITS.into()) as u32;
            let result = match instruction.op {
                WordOp::Conditions { first, width } => conditions(inputs, first, width),
                WordOp::Microops { first, width } => microops(inputs, first, width),
                WordOp::Start => inputs.start.into(),
                WordOp::Word(memory, index) => memory_word(state, memory, of(index)),
                WordOp::Copy(operand) => of(operand),
                WordOp::Slice(operand, low) => of(operand) >> low,
                WordOp::SignExtend { operand, spare } => signed(operand, spare).cast_unsigned(),
                WordOp::Append { high, low, width } => of(high) << width | of(low),
                WordOp::Choose { when, value, otherwise } => {
                    of(if of(when) != 0 { value } else { otherwise })
                }
                WordOp::Not(operand) => !of(operand),
                WordOp::Negate(operand) => of(operand).wrapping_neg(),
                WordOp::Add(a, b) => of(a).wrapping_add(of(b)),
                WordOp::Subtract(a, b) => of(a).wrapping_sub(of(b)),
                WordOp::Multiply(a, b) => of(a).wrapping_mul(of(b)),
                WordOp::And(a, b) => of(a) & of(b),
                WordOp::AndNot(a, b) => of(a) & !of(b),
                WordOp::Or(a, b) => of(a) | of(b),
                WordOp::Xor(a, b) => of(a) ^ of(b),
                WordOp::ShiftLeft(operand, amount) => of(operand).unbounded_shl(places(amount)),
                WordOp::ShiftRight(operand, amount) => of(operand).unbounded_shr(places(amount)),
                WordOp::ShiftRightSigned { operand, amount, spare } => {
                    signed(operand, spare).unbounded_shr(places(amount)).cast_unsigned()
                }
                WordOp::Equal { left, right, inverts } => {
                    ((of(left) == of(right)) != inverts).into()
                }
                WordOp::Less { left, right, inverts } => ((of(left) < of(right)) != inverts).into(),
                WordOp::LessSigned { left, right, inverts, spare } => {
                    ((signed(left, spare.into()) < signed(right, spare.into())) != inverts).into()
                }
                WordOp::Wide(id) => wide.compute(words, id, state, inputs),
                WordOp::SkipUnless(count) => {
                    if of(instruction.target) == 0 {
                        instructions = instructions.as_slice()[count as usize..].iter();
                    }
                    continue;
                }
                WordOp::SkipUnlessMicroop { bit, count } => {
                    if inputs.microops[bit as usize] != Some(true) {
                        instructions = instructions.as_slice()[count as usize..].iter();
                    }
                    continue;
                }
                WordOp::StoreWord { memory, index, value } => {
                    wide.store_word(memory, of(index), of(value));
                    continue;
                }
                WordOp::Store(place) => {
                    wide.store(words, place as usize, state);
                    continue;
                }
            };
            words[instruction.target.index()] = result & instruction.mask;
        }
    }
}

// Nothing from here on is inlined, so that the loop above keeps its variables in registers.
impl WideMachine<'_> {
    fn value(&self, words: &[u64], id: ExprId) -> Value {
        if self.datapath[id].width > u64::BITS {
            return self.values[id.index()].clone();
        }
        words[self.slots[id.index()].index()].into()
    }

    /// Keeps the value, and also gives it if it fits a word.
    #[cold]
    #[inline(never)]
    fn compute(
        &mut self,
        words: &[u64],
        id: ExprId,
        state: &DataState,
        inputs: &DataInputs<'_>,
    ) -> u64 {
        let (datapath, expr) = (self.datapath, &self.datapath[id]);
        for operand in expr.op.operands() {
            if datapath[operand].width <= u64::BITS {
                self.values[operand.index()] = self.value(words, operand);
            }
        }
        let value = |operand: ExprId| &self.values[operand.index()];
        self.values[id.index()] = match expr.op {
            Op::Signal(signal) => match datapath[signal].driver {
                Driver::Input => inputs.values[signal.index()].clone(),
                Driver::Wire(wire) => value(wire).clone(),
                Driver::Register { .. } => state.register(datapath, signal),
            },
            Op::Word(memory, index) => {
                value(index).to_u64().map_or(Value::ZERO, |index| state.word(memory, index))
            }
            _ => compute(&datapath.exprs, expr, value),
        };
        word_of(&self.values[id.index()])
    }

    #[inline(never)]
    fn store_word(&mut self, memory: MemoryId, index: u64, word: u64) {
        if index < self.datapath[memory].words {
            self.memory_writes.push((memory, index, word.into()));
        }
    }

    #[inline(never)]
    fn store(&mut self, words: &mut [u64], place: usize, state: &DataState) {
        let (datapath, transfer) = (self.datapath, &self.datapath.transfers[place]);
        let (value, width) = (self.value(words, transfer.value), datapath[transfer.value].width);
        let below = |index, end: u64| self.value(words, index).to_u64().filter(|&it| it < end);
        let (register, low) = match transfer.target {
            Lvalue::Bits { register, low } => (register, low),
            Lvalue::Bit { register, index } => {
                let Some(bit) = below(index, datapath[register].width.into()) else { return };
                (register, bit as u32)
            }
            Lvalue::Word { memory, index } => {
                if let Some(index) = below(index, datapath[memory].words) {
                    self.memory_writes.push((memory, index, value));
                }
                return;
            }
        };
        if datapath[register].width <= u64::BITS {
            let next = &mut words[Slot::of_next(datapath, register).index()];
            *next = word_of(&Value::from(*next).with_bits(low, width, &value));
            return;
        }
        let earlier = self.register_writes.pop_if(|(written, _)| *written == register);
        let old = earlier.as_ref().map_or(&state.wide_registers[register.index()], |it| &it.1);
        self.register_writes.push((register, old.with_bits(low, width, &value)));
    }
}

#[inline(never)]
fn memory_word(state: &DataState, memory: MemoryId, index: u64) -> u64 {
    word_of(state.memories[memory.index()].word(index))
}

#[inline(never)]
fn conditions(inputs: &DataInputs<'_>, first: u32, width: u32) -> u64 {
    gather(first, width, |bit| inputs.conditions[bit])
}

#[inline(never)]
fn microops(inputs: &DataInputs<'_>, first: u32, width: u32) -> u64 {
    gather(first, width, |bit| inputs.microops[bit] == Some(true))
}

#[inline]
fn word_of(value: &Value) -> u64 {
    value.to_u64().unwrap_or(0)
}

/// A signal of the control unit has at most 64 bits.
#[inline]
fn gather(first: u32, width: u32, bit: impl Fn(usize) -> bool) -> u64 {
    let mut number = u64::from(bit(first as usize));
    for offset in 1..width {
        number |= u64::from(bit((first + offset) as usize)) << offset;
    }
    number
}
