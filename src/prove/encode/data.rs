//! The registers and memories of a data path as latches, and its transfers as their next values.
//!
//! A small memory is a register for each word. A large one, and one that two units share, is
//! abstract: a read gives any value. That is sound for proofs, and replay rejects a run that needs
//! a value which was never written.

use rustc_hash::FxHashMap;

use super::builder::{CircuitBuilder, Literals, StateKey, StateRegister};
use crate::datapath::{DataPath, DataSignalId, Driver, ExprId, Lvalue, MemoryId, Op, Transfer};
use crate::logic::{AigLiteral, Exhausted};

/// A memory with more bits than this is always abstract.
const LARGEST_MEMORY: u64 = 1 << 14;

/// What a transfer writes to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Storage {
    Register(DataSignalId),
    Memory(MemoryId),
}

/// All that some expressions depend on, in any number of cycles.
pub struct Cone<'a> {
    /// These expressions, and those of the transfers in the cone.
    pub roots: Vec<ExprId>,
    pub microops: Vec<u32>,
    /// Each with the transfers to it, in order of priority.
    storage: Vec<(Storage, Vec<&'a Transfer>)>,
}

impl<'a> Cone<'a> {
    /// The cone of some expressions and some signals.
    pub fn new(datapath: &'a DataPath, exprs: &[ExprId], signals: &[DataSignalId]) -> Self {
        let mut writers: FxHashMap<Storage, Vec<&Transfer>> = FxHashMap::default();
        for id in datapath.signal_ids() {
            if matches!(datapath[id].driver, Driver::Register { .. }) {
                writers.insert(Storage::Register(id), Vec::new());
            }
        }
        writers.extend(
            (0..datapath.memories.len()).map(|it| (Storage::Memory(MemoryId::new(it)), Vec::new())),
        );
        for transfer in &datapath.transfers {
            let storage = match transfer.target {
                Lvalue::Bits { register, .. } | Lvalue::Bit { register, .. } => {
                    Storage::Register(register)
                }
                Lvalue::Word { memory, .. } => Storage::Memory(memory),
            };
            writers.entry(storage).or_default().push(transfer);
        }
        let mut cone = Self { roots: exprs.to_vec(), microops: Vec::new(), storage: Vec::new() };
        let (mut pending, mut reads) =
            (exprs.to_vec(), signals.iter().map(|&it| Storage::Register(it)).collect::<Vec<_>>());
        let mut is_seen = vec![false; datapath.exprs.count()];
        loop {
            while let Some(storage) = reads.pop() {
                let known = cone.roots.len();
                if let Storage::Register(id) = storage
                    && let Driver::Wire(value) = datapath[id].driver
                {
                    cone.roots.push(value);
                } else if let Some(transfers) = writers.remove(&storage) {
                    for transfer in &transfers {
                        cone.roots.extend([transfer.enable, transfer.value]);
                        cone.roots.extend(transfer.target.index());
                    }
                    cone.storage.push((storage, transfers));
                }
                pending.extend(&cone.roots[known..]);
            }
            let Some(id) = pending.pop() else { return cone };
            if is_seen[id.index()] {
                continue;
            }
            is_seen[id.index()] = true;
            pending.extend(datapath[id].op.operands());
            match datapath[id].op {
                Op::Signal(signal) => reads.push(Storage::Register(signal)),
                Op::Word(memory, _) => reads.push(Storage::Memory(memory)),
                Op::Microops(first) => cone.microops.extend(first..first + datapath[id].width),
                _ => {}
            }
        }
    }
}

pub struct DataCircuit<'a> {
    datapath: &'a DataPath,
    cone: Cone<'a>,
    /// An abstract memory has none.
    latches: FxHashMap<Storage, StateRegister>,
}

impl<'a> DataCircuit<'a> {
    pub fn new(
        builder: &mut CircuitBuilder,
        datapath: &'a DataPath,
        cone: Cone<'a>,
    ) -> Result<Self, Exhausted> {
        let mut latches = FxHashMap::default();
        for &(storage, _) in &cone.storage {
            builder.check_size()?;
            match storage {
                Storage::Register(id) => {
                    let signal = &datapath[id];
                    let Driver::Register { initial, resets } = &signal.driver else { continue };
                    let initial = (0..signal.width).map(|bit| initial.bit(bit)).collect();
                    let key = StateKey::Register(signal.name.clone());
                    latches.insert(storage, builder.register(key, initial, *resets));
                }
                Storage::Memory(id) => {
                    let bits = datapath[id].words.saturating_mul(datapath[id].width.into());
                    if bits <= LARGEST_MEMORY && !builder.may_merge(&key_of(datapath, id)) {
                        let zeros = vec![false; bits as usize];
                        latches.insert(storage, builder.register(StateKey::Private, zeros, false));
                    }
                }
            }
        }
        Ok(Self { datapath, cone, latches })
    }

    pub fn roots(&self) -> &[ExprId] {
        &self.cone.roots
    }

    /// `None` for a signal that is not a register in the cone.
    pub fn register(&self, id: DataSignalId) -> Option<&Literals> {
        self.latches.get(&Storage::Register(id)).map(|register| &register.value)
    }

    pub fn read(
        &self,
        builder: &mut CircuitBuilder,
        id: MemoryId,
        index: &[AigLiteral],
    ) -> Result<Literals, Exhausted> {
        let memory = &self.datapath[id];
        let zero = vec![AigLiteral::FALSE; memory.width as usize];
        let word = match self.latches.get(&Storage::Memory(id)) {
            None => builder.read_abstract(&key_of(self.datapath, id), index, memory.width)?,
            Some(latches) => {
                // A tree of multiplexers, with the lowest bit of the index at its leaves.
                let mut words: Vec<Literals> =
                    latches.value.chunks(zero.len()).map(Vec::from).collect();
                for &bit in index {
                    builder.check_size()?;
                    let pair = |it: &[Literals]| builder.select(bit, &it[it.len() - 1], &it[0]);
                    words = words.chunks(2).map(pair).collect();
                }
                words.swap_remove(0)
            }
        };
        let is_outside = builder.at_least(index, memory.words);
        Ok(builder.select(is_outside, &zero, &word))
    }

    /// Gives all latches their next values. `values` has the bits of each expression in the cone.
    pub fn connect(
        mut self,
        builder: &mut CircuitBuilder,
        values: &[Literals],
    ) -> Result<(), Exhausted> {
        for (storage, transfers) in std::mem::take(&mut self.cone.storage) {
            if let Some(register) = self.latches.remove(&storage) {
                let mut next = register.value.clone();
                for transfer in transfers {
                    write(builder, &mut next, transfer, values)?;
                }
                builder.connect(register, &next);
            } else if let Storage::Memory(id) = storage {
                let words = self.datapath[id].words;
                let word_after = |builder: &mut CircuitBuilder, probe: &[AigLiteral]| {
                    let mut word = self.read(builder, id, probe)?;
                    let (is_outside, enable) =
                        (builder.at_least(probe, words), builder.controls.enable);
                    for transfer in &transfers {
                        let Some(index) = transfer.target.index() else { continue };
                        let is_here = builder.are_equal(&values[index.index()], probe);
                        let writes = values[transfer.enable.index()][0];
                        let writes = builder.aig.and_all([writes, is_here, !is_outside, enable]);
                        word = builder.select(writes, &values[transfer.value.index()], &word);
                    }
                    Ok(word)
                };
                let index_width = u64::BITS - words.leading_zeros();
                builder.connect_abstract(key_of(self.datapath, id), index_width, word_after)?;
            }
        }
        builder.check_size()
    }
}

fn key_of(datapath: &DataPath, id: MemoryId) -> StateKey {
    StateKey::Memory(datapath[id].name.clone(), datapath[id].words, datapath[id].width)
}

/// Lays one transfer over `bits`, which are a register or all words of a memory.
fn write(
    builder: &mut CircuitBuilder,
    bits: &mut [AigLiteral],
    transfer: &Transfer,
    values: &[Literals],
) -> Result<(), Exhausted> {
    let (enable, value) = (values[transfer.enable.index()][0], &values[transfer.value.index()]);
    match transfer.target {
        Lvalue::Bits { low, .. } => {
            let part = &mut bits[low as usize..][..value.len()];
            part.copy_from_slice(&builder.select(enable, value, part));
        }
        Lvalue::Bit { index, .. } | Lvalue::Word { index, .. } => {
            for (part, place) in bits.chunks_mut(value.len()).zip(0..) {
                builder.check_size()?;
                let is_here = builder.has_value(&values[index.index()], place);
                let writes = builder.aig.and(enable, is_here);
                part.copy_from_slice(&builder.select(writes, value, part));
            }
        }
    }
    builder.check_size()
}
