//! Runs a data path, one clock cycle at a time.

use super::compute::compute;
use super::contents::MemoryContents;
use super::expr::{DataSignalId, ExprId, MemoryId, Op};
use super::model::{DataPath, Driver, Lvalue};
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
    /// By expression: its value in this cycle.
    values: Vec<Value>,
    /// What the tests need, and all the rest, each in the order in which it is computed.
    for_tests: Vec<ExprId>,
    others: Vec<ExprId>,
    /// The registers before the clock edge, kept to spare an allocation.
    before: Vec<Value>,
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
        let mut for_tests = datapath.order(&tests).unwrap_or_default();
        let mut others = datapath.order(&all).unwrap_or_default();
        others.drain(..for_tests.len().min(others.len()));
        let mut values = vec![Value::ZERO; datapath.exprs.count()];
        for order in [&mut for_tests, &mut others] {
            order.retain(|&id| {
                let Some(constant) = datapath.exprs.as_constant(id) else { return true };
                values[id.index()] = constant.clone();
                false
            });
        }
        Self { datapath, values, for_tests, others, before: Vec::new() }
    }

    /// Computes the tests, whose results [`Self::holds`] then gives. Of the microoperations, only
    /// those that no arm sets need be right.
    pub fn tests(&mut self, state: &DataState, inputs: DataInputs<'_>) {
        run(self.datapath, &self.for_tests, &mut self.values, state, inputs);
    }

    /// Computes all other values, once the way out is known.
    pub fn settle(&mut self, state: &DataState, inputs: DataInputs<'_>) {
        run(self.datapath, &self.others, &mut self.values, state, inputs);
    }

    pub fn value(&self, id: ExprId) -> &Value {
        &self.values[id.index()]
    }

    pub fn holds(&self, id: ExprId) -> bool {
        !self.value(id).is_zero()
    }

    /// A signal's value in this cycle; `inputs` is [`DataInputs::values`].
    pub fn signal<'v>(
        &'v self,
        id: DataSignalId,
        state: &'v DataState,
        inputs: &'v [Value],
    ) -> &'v Value {
        signal_value(self.datapath, id, &self.values, state, inputs)
    }

    /// Makes the transfers of this cycle, and tells whether they may have changed anything. The
    /// caller skips this at an edge without the enable, and resets the state after it.
    pub fn clock(&mut self, state: &mut DataState) -> bool {
        self.before.clone_from(&state.registers);
        self.write_registers(&mut state.registers);
        let has_changed = self.before != state.registers || self.changes_memories(state);
        self.write_memories(state);
        has_changed
    }

    /// The part of [`Self::clock`] that concerns registers.
    pub fn write_registers(&self, registers: &mut [Value]) {
        for transfer in self.datapath.transfers.iter().filter(|it| self.holds(it.enable)) {
            let (register, low) = match transfer.target {
                Lvalue::Bits { register, low } => (register, Some(low.into())),
                Lvalue::Bit { register, index } => {
                    (register, self.index_below(index, self.datapath[register].width.into()))
                }
                Lvalue::Word { .. } => continue,
            };
            if let Some(low) = low {
                let (old, width) =
                    (&mut registers[register.index()], self.datapath[transfer.value].width);
                *old = old.with_bits(low as u32, width, self.value(transfer.value));
            }
        }
    }

    /// The part of [`Self::clock`] that concerns memories.
    pub fn write_memories(&self, state: &mut DataState) {
        for (memory, index, value) in self.memory_writes() {
            state.memories[memory.index()].set_word(index, value);
        }
    }

    /// Whether this cycle writes to a word a value that it does not have.
    pub fn changes_memories(&self, state: &DataState) -> bool {
        let mut writes = self.memory_writes();
        writes.any(|(memory, index, value)| state.memories[memory.index()].word(index) != value)
    }

    fn memory_writes(&self) -> impl Iterator<Item = (MemoryId, u64, &Value)> {
        self.datapath.transfers.iter().filter_map(|transfer| match transfer.target {
            Lvalue::Word { memory, index } if self.holds(transfer.enable) => {
                let index = self.index_below(index, self.datapath[memory].words)?;
                Some((memory, index, self.value(transfer.value)))
            }
            _ => None,
        })
    }

    fn index_below(&self, index: ExprId, end: u64) -> Option<u64> {
        self.value(index).to_u64().filter(|&index| index < end)
    }
}

fn run(
    datapath: &DataPath,
    order: &[ExprId],
    values: &mut [Value],
    state: &DataState,
    inputs: DataInputs<'_>,
) {
    for &id in order {
        let expr = &datapath[id];
        values[id.index()] = match expr.op {
            Op::Signal(signal) => {
                signal_value(datapath, signal, values, state, inputs.values).clone()
            }
            Op::Conditions(first) => gather(first, expr.width, |bit| inputs.conditions[bit]),
            Op::Microops(first) => {
                gather(first, expr.width, |bit| inputs.microops[bit] == Some(true))
            }
            Op::Start => inputs.start.into(),
            Op::Word(memory, index) => match values[index.index()].to_u64() {
                Some(index) => state.word(memory, index),
                None => Value::ZERO,
            },
            _ => compute(&datapath.exprs, expr, |operand| &values[operand.index()]),
        };
    }
}

fn signal_value<'v>(
    datapath: &DataPath,
    id: DataSignalId,
    values: &'v [Value],
    state: &'v DataState,
    inputs: &'v [Value],
) -> &'v Value {
    match datapath[id].driver {
        Driver::Input => &inputs[id.index()],
        Driver::Wire(value) => &values[value.index()],
        Driver::Register { .. } => &state.registers[id.index()],
    }
}

/// A signal of the control unit has at most 64 bits.
fn gather(first: u32, width: u32, bit: impl Fn(usize) -> bool) -> Value {
    let mut number = 0;
    for offset in 0..width {
        number |= u64::from(bit((first + offset) as usize)) << offset;
    }
    number.into()
}
