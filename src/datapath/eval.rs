//! Runs a data path, one clock cycle at a time.

use super::compute::compute;
use super::contents::MemoryContents;
use super::expr::{DataSignalId, ExprId, MemoryId, Op};
use super::model::{DataPath, Driver, Lvalue, Transfer};
use super::program::{Instruction, WordOp, compile};
use super::value::Value;

/// All that a data path remembers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct DataState {
    /// By signal; 0 for those that are not registers.
    pub registers: Vec<Value>,
    pub memories: Vec<MemoryContents>,
}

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

/// In each cycle, call [`Self::tests`], step the control unit, then call [`Self::settle`] and
/// [`Self::clock`].
#[derive(Clone)]
pub struct Evaluator<'a> {
    datapath: &'a DataPath,
    /// By expression: its value in this cycle, in `words` if it has at most 64 bits.
    words: Vec<u64>,
    wide: Vec<Value>,
    /// What the tests need, and all the rest.
    for_tests: Vec<Instruction>,
    others: Vec<Instruction>,
    /// Those to one register stand together, in their order.
    transfers: Vec<&'a Transfer>,
    /// What the coming edge writes, as [`Self::plan_edge`] found it.
    register_writes: Vec<(DataSignalId, Value)>,
    memory_writes: Vec<(MemoryId, u64, Value)>,
}

impl DataState {
    pub fn at_power_up(datapath: &DataPath) -> Self {
        let initial = |driver: &Driver| match driver {
            Driver::Register { initial, .. } => initial.clone(),
            Driver::Input | Driver::Wire(_) => Value::ZERO,
        };
        Self {
            registers: datapath.signals.iter().map(|signal| initial(&signal.driver)).collect(),
            memories: vec![MemoryContents::default(); datapath.memories.len()],
        }
    }

    /// Returns the registers that have a reset to their first values.
    pub fn reset(&mut self, datapath: &DataPath) {
        for (value, signal) in self.registers.iter_mut().zip(&datapath.signals) {
            if let Driver::Register { initial, resets: true } = &signal.driver {
                value.clone_from(initial);
            }
        }
    }

    pub fn word(&self, memory: MemoryId, index: u64) -> Value {
        self.memories[memory.index()].word(index).clone()
    }
}

impl<'a> Evaluator<'a> {
    /// It computes all wires, transfers and tests, and what assertions observe.
    pub fn new(datapath: &'a DataPath) -> Self {
        let tests: Vec<_> = datapath.tests.iter().map(|test| test.value).collect();
        let all = [&tests[..], &datapath.roots(), &datapath.observed].concat();
        let for_tests = datapath.order(&tests).unwrap_or_default();
        let all = datapath.order(&all).unwrap_or_default();
        let mut transfers = Vec::from_iter(&datapath.transfers);
        transfers.sort_by_key(|transfer| transfer.target.register());
        let mut evaluator = Self {
            datapath,
            words: vec![0; datapath.exprs.count()],
            wide: vec![Value::ZERO; datapath.exprs.count()],
            others: compile(datapath, &all[for_tests.len().min(all.len())..]),
            for_tests: compile(datapath, &for_tests),
            transfers,
            register_writes: Vec::new(),
            memory_writes: Vec::new(),
        };
        for id in all {
            if let Some(constant) = datapath.exprs.as_constant(id) {
                evaluator.words[id.index()] = word_of(constant);
                evaluator.wide[id.index()] = constant.clone();
            }
        }
        evaluator
    }

    /// Computes the tests, whose results [`Self::holds`] then gives. Of the microoperations, only
    /// those that no arm sets need be right.
    pub fn tests(&mut self, state: &DataState, inputs: DataInputs<'_>) {
        run(self.datapath, &self.for_tests, (&mut self.words, &mut self.wide), state, inputs);
    }

    /// Computes all other values, once the way out is known.
    pub fn settle(&mut self, state: &DataState, inputs: DataInputs<'_>) {
        run(self.datapath, &self.others, (&mut self.words, &mut self.wide), state, inputs);
    }

    #[inline]
    pub fn value(&self, id: ExprId) -> Value {
        if self.datapath.exprs.width(id) > u64::BITS {
            return self.wide[id.index()].clone();
        }
        self.words[id.index()].into()
    }

    /// For an expression of one bit.
    #[inline]
    pub fn holds(&self, id: ExprId) -> bool {
        self.words[id.index()] != 0
    }

    /// A signal's value in this cycle; `inputs` is [`DataInputs::values`].
    pub fn signal(&self, id: DataSignalId, state: &DataState, inputs: &[Value]) -> Value {
        match self.datapath[id].driver {
            Driver::Input => inputs[id.index()].clone(),
            Driver::Wire(value) => self.value(value),
            Driver::Register { .. } => state.registers[id.index()].clone(),
        }
    }

    /// Makes the transfers of this cycle, and tells whether they may have changed anything. The
    /// caller skips this at an edge without the enable, and resets the state after it.
    pub fn clock(&mut self, state: &mut DataState) -> bool {
        let has_changed = self.plan_edge(state);
        self.commit_edge(state);
        has_changed
    }

    /// The first half of [`Self::clock`]: finds what it would write, and whether that is a change.
    pub fn plan_edge(&mut self, state: &DataState) -> bool {
        self.register_writes.clear();
        self.memory_writes.clear();
        for &transfer in &self.transfers {
            if !self.holds(transfer.enable) {
                continue;
            }
            let (value, width) = (self.value(transfer.value), self.datapath[transfer.value].width);
            let below = |index, end: u64| self.value(index).to_u64().filter(|&index| index < end);
            let (register, low) = match transfer.target {
                Lvalue::Bits { register, low } => (register, low),
                Lvalue::Bit { register, index } => {
                    let Some(bit) = below(index, self.datapath[register].width.into()) else {
                        continue;
                    };
                    (register, bit as u32)
                }
                Lvalue::Word { memory, index } => {
                    if let Some(index) = below(index, self.datapath[memory].words) {
                        self.memory_writes.push((memory, index, value));
                    }
                    continue;
                }
            };
            match self.register_writes.last_mut() {
                Some((last, old)) if *last == register => *old = old.with_bits(low, width, &value),
                _ => {
                    let old = &state.registers[register.index()];
                    self.register_writes.push((register, old.with_bits(low, width, &value)));
                }
            }
        }
        let mut words = self.memory_writes.iter();
        self.register_writes.iter().any(|(id, value)| state.registers[id.index()] != *value)
            || words.any(|(id, index, value)| state.memories[id.index()].word(*index) != value)
    }

    /// The second half of [`Self::clock`].
    pub fn commit_edge(&mut self, state: &mut DataState) {
        for (register, value) in &self.register_writes {
            state.registers[register.index()] = value.clone();
        }
        for (memory, index, value) in &self.memory_writes {
            state.memories[memory.index()].set_word(*index, value);
        }
    }
}

fn run(
    datapath: &DataPath,
    program: &[Instruction],
    (words, wide): (&mut [u64], &mut [Value]),
    state: &DataState,
    inputs: DataInputs<'_>,
) {
    for &Instruction { target, op, mask } in program {
        let of = |id: ExprId| words[id.index()];
        let signed = |id, spare: u32| (of(id) << spare).cast_signed() >> spare;
        let places = |amount| of(amount).min(u64::BITS.into()) as u32;
        let result = match op {
            WordOp::Input(signal) => word_of(&inputs.values[signal.index()]),
            WordOp::Register(signal) => word_of(&state.registers[signal.index()]),
            WordOp::Conditions { first, width } => {
                gather(first, width, |bit| inputs.conditions[bit])
            }
            WordOp::Microops { first, width } => {
                gather(first, width, |bit| inputs.microops[bit] == Some(true))
            }
            WordOp::Start => inputs.start.into(),
            WordOp::Word(memory, index) => word_of(state.memories[memory.index()].word(of(index))),
            WordOp::Slice(operand, low) => of(operand) >> low,
            WordOp::SignExtend { operand, spare } => signed(operand, spare).cast_unsigned(),
            WordOp::Append { part, width } => of(target) << width | of(part),
            WordOp::Choose { when, value } => of(if of(when) != 0 { value } else { target }),
            WordOp::Not(operand) => !of(operand),
            WordOp::Negate(operand) => of(operand).wrapping_neg(),
            WordOp::Add(a, b) => of(a).wrapping_add(of(b)),
            WordOp::Subtract(a, b) => of(a).wrapping_sub(of(b)),
            WordOp::Multiply(a, b) => of(a).wrapping_mul(of(b)),
            WordOp::And(a, b) => of(a) & of(b),
            WordOp::Or(a, b) => of(a) | of(b),
            WordOp::Xor(a, b) => of(a) ^ of(b),
            WordOp::ShiftLeft(operand, amount) => of(operand).unbounded_shl(places(amount)),
            WordOp::ShiftRight(operand, amount) => of(operand).unbounded_shr(places(amount)),
            WordOp::ShiftRightSigned { operand, amount, spare } => {
                signed(operand, spare).unbounded_shr(places(amount)).cast_unsigned()
            }
            WordOp::Equal { left, right, inverts } => ((of(left) == of(right)) != inverts).into(),
            WordOp::Less { left, right, inverts } => ((of(left) < of(right)) != inverts).into(),
            WordOp::LessSigned { left, right, inverts, spare } => {
                ((signed(left, spare.into()) < signed(right, spare.into())) != inverts).into()
            }
            WordOp::Wide => run_wide(datapath, target, (words, wide), state, inputs.values),
        };
        words[target.index()] = result & mask;
    }
}

/// Puts the value in `wide`, and also gives it if it fits a word.
#[inline(never)]
fn run_wide(
    datapath: &DataPath,
    id: ExprId,
    (words, wide): (&[u64], &mut [Value]),
    state: &DataState,
    inputs: &[Value],
) -> u64 {
    let expr = &datapath[id];
    for operand in expr.op.operands() {
        if datapath.exprs.width(operand) <= u64::BITS {
            wide[operand.index()] = words[operand.index()].into();
        }
    }
    wide[id.index()] = match expr.op {
        Op::Signal(signal) => match datapath[signal].driver {
            Driver::Input => inputs[signal.index()].clone(),
            Driver::Wire(value) => wide[value.index()].clone(),
            Driver::Register { .. } => state.registers[signal.index()].clone(),
        },
        Op::Word(memory, index) => {
            wide[index.index()].to_u64().map_or(Value::ZERO, |index| state.word(memory, index))
        }
        _ => compute(&datapath.exprs, expr, |operand| &wide[operand.index()]),
    };
    word_of(&wide[id.index()])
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
