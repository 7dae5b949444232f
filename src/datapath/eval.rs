//! Runs a data path, one clock cycle at a time.

use super::compile::{Schedule, schedule};
use super::expr::{DataSignalId, ExprId};
use super::instruction::Slot;
use super::machine::{DataInputs, WordMachine};
use super::model::{DataPath, Driver};
use super::state::DataState;
use super::value::Value;

/// In each cycle, call [`Self::tests`] if there are any, step the control unit, then call
/// [`Self::settle`] with the same values of inputs, and last [`Self::clock`].
pub struct Evaluator<'a> {
    datapath: &'a DataPath,
    schedule: Schedule,
    machine: WordMachine<'a>,
    /// Each with its condition bit.
    tests: Vec<(u32, Slot)>,
    observed: Vec<Slot>,
    /// The wires and registers that fit a word, and the others.
    narrow_signals: Vec<(DataSignalId, Slot)>,
    wide_signals: Vec<DataSignalId>,
}

impl<'a> Evaluator<'a> {
    /// It computes all wires, transfers and tests, and what assertions observe.
    pub fn new(datapath: &'a DataPath) -> Self {
        let (schedule, slots) = schedule(datapath);
        let slot = |id: ExprId| slots[id.index()];
        let (mut narrow_signals, mut wide_signals) = (Vec::new(), Vec::new());
        for id in datapath.signal_ids() {
            match datapath[id].driver {
                Driver::Input => {}
                _ if datapath[id].width > u64::BITS => wide_signals.push(id),
                Driver::Wire(value) => narrow_signals.push((id, slot(value))),
                Driver::Register { .. } => narrow_signals.push((id, Slot::of_signal(id))),
            }
        }
        Self {
            datapath,
            schedule,
            tests: datapath.tests.iter().map(|it| (it.condition_bit, slot(it.value))).collect(),
            observed: datapath.observed.iter().map(|&id| slot(id)).collect(),
            narrow_signals,
            wide_signals,
            machine: WordMachine::new(datapath, slots),
        }
    }

    #[inline]
    pub fn has_tests(&self) -> bool {
        !self.tests.is_empty()
    }

    /// Computes the tests. Of the microoperations, only those that no arm sets need be right.
    #[inline]
    pub fn tests(&mut self, state: &DataState, inputs: DataInputs<'_>) {
        self.machine.load(state, inputs.values);
        self.machine.run(&self.schedule.tests, state, &inputs);
    }

    /// Puts the result of each test in its condition bit.
    #[inline]
    pub fn show_tests(&self, conditions: &mut [bool]) {
        let words = self.machine.words();
        for &(bit, slot) in &self.tests {
            conditions[bit as usize] = words[slot.index()] != 0;
        }
    }

    /// Computes all other values once the way out is known, and what the coming edge writes.
    #[inline(always)]
    pub fn settle(&mut self, state: &DataState, inputs: DataInputs<'_>) {
        if !self.has_tests() {
            self.machine.load(state, inputs.values);
        }
        self.machine.run(&self.schedule.rest, state, &inputs);
    }

    /// Puts the wires and the registers beside the inputs in [`DataInputs::values`].
    #[inline(never)]
    pub fn show_signals(&self, state: &DataState, values: &mut [Value]) {
        let words = self.machine.words();
        for &(signal, slot) in &self.narrow_signals {
            values[signal.index()] = words[slot.index()].into();
        }
        for &signal in &self.wide_signals {
            values[signal.index()] = match self.datapath[signal].driver {
                Driver::Wire(value) => self.value(value),
                _ => state.register(self.datapath, signal),
            };
        }
    }

    /// The values of [`DataPath::observed`].
    #[inline]
    pub fn observed(&self) -> impl Iterator<Item = bool> {
        let words = self.machine.words();
        self.observed.iter().map(move |slot| words[slot.index()] != 0)
    }

    /// Of a wire, a test or what is observed. The value of a transfer is computed only if it acts.
    pub fn value(&self, id: ExprId) -> Value {
        self.machine.value(id)
    }

    /// Whether [`Self::clock`] may change anything.
    #[inline]
    pub fn changes(&self, state: &DataState) -> bool {
        self.machine.edge_changes(state)
    }

    /// Makes the transfers of this cycle. The caller skips this at an edge without the enable, and
    /// resets the state after it.
    #[inline(always)]
    pub fn clock(&self, state: &mut DataState) {
        self.machine.commit_edge(state);
    }
}
