//! What a data path remembers from one cycle to the next.

use super::contents::MemoryContents;
use super::expr::{DataSignalId, MemoryId};
use super::model::{DataPath, DataSignal, Driver};
use super::value::Value;

/// All that a data path remembers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct DataState {
    /// By signal: the value of a register that fits a machine word, or else 0.
    pub(super) registers: Vec<u64>,
    /// The same for the wider registers. It ends with the last of them.
    pub(super) wide_registers: Vec<Value>,
    pub memories: Vec<MemoryContents>,
}

impl DataState {
    pub fn at_power_up(datapath: &DataPath) -> Self {
        let is_wide = |signal: &DataSignal| {
            signal.width > u64::BITS && matches!(signal.driver, Driver::Register { .. })
        };
        let wide = datapath.signals.iter().rposition(is_wide).map_or(0, |last| last + 1);
        let mut state = Self {
            registers: vec![0; datapath.signals.len()],
            wide_registers: vec![Value::ZERO; wide],
            memories: vec![MemoryContents::default(); datapath.memories.len()],
        };
        state.initialize(datapath, true);
        state
    }

    /// Returns the registers that have a reset to their first values.
    pub fn reset(&mut self, datapath: &DataPath) {
        self.initialize(datapath, false);
    }

    fn initialize(&mut self, datapath: &DataPath, is_power_up: bool) {
        for (index, signal) in datapath.signals.iter().enumerate() {
            let Driver::Register { initial, resets } = &signal.driver else { continue };
            match initial.to_u64() {
                _ if !(is_power_up || *resets) => {}
                Some(word) if signal.width <= u64::BITS => self.registers[index] = word,
                _ => self.wide_registers[index].clone_from(initial),
            }
        }
    }

    pub fn register(&self, datapath: &DataPath, id: DataSignalId) -> Value {
        if datapath[id].width > u64::BITS {
            return self.wide_registers[id.index()].clone();
        }
        self.registers[id.index()].into()
    }

    pub fn word(&self, memory: MemoryId, index: u64) -> Value {
        self.memories[memory.index()].word(index).clone()
    }
}
