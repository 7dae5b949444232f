//! Rewrites a data path, without changing what it does, so that FPGA tools infer block RAM.
//!
//! Block RAM has few ports, and reads only into a register of its own. So the writes of a memory
//! share one port where they cannot meet, and so do the reads into one register. A register that
//! also takes other values is split in three. For `r := m[i]` beside `r := r + 1`:
//!
//! ```text
//! r = r_is_read ? m_read : r_q
//! r := m[i]    becomes  m_read := m[i], r_is_read := 1
//! r := r + 1   becomes  r_q := r + 1,   r_is_read := 0
//! ```

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::exclusive::Exclusion;
use crate::datapath::{
    Arithmetic, DataPath, DataSignal, DataSignalId, Driver, ExprId, Lvalue, MemoryId, Op, Relation,
    Transfer, Value,
};
use crate::graph::Graph;

/// Tools build a memory of no more bits than this from flip-flops.
const MOST_BITS_IN_FLIP_FLOPS: u64 = 64;

/// Each split rewrites all transfers of its register, so their number is bounded.
const MOST_READ_PORTS: usize = 16;

pub struct Mapped {
    /// The signals of the source keep their places, and new ones follow.
    pub datapath: DataPath,
    /// The registers whose one transfer reads a memory. What they take at an index out of range
    /// is never shown.
    pub read_registers: FxHashSet<DataSignalId>,
    /// By memory: it is read only into registers, and never at an edge at which it is written.
    pub collision_free: Vec<bool>,
}

/// A transfer of a word, or of a slice or an extension of one, to some bits of a register.
#[derive(Clone, Copy, PartialEq, Eq)]
struct ReadShape {
    memory: MemoryId,
    /// The bits of the word that are taken: the lowest, and their number.
    taken: (u32, u32),
    is_signed: bool,
    /// The same for the bits of the register that are written.
    written: (u32, u32),
}

struct Mapper {
    datapath: DataPath,
    /// By memory, enable and index.
    ports: FxHashMap<(MemoryId, ExprId, ExprId), DataSignalId>,
}

impl Mapped {
    pub fn new(graph: &Graph) -> Self {
        let mut mapper = Mapper { datapath: graph.datapath.clone(), ports: FxHashMap::default() };
        let mut collision_free = Vec::new();
        if !mapper.datapath.memories.is_empty() {
            collision_free = mapper.map(&mut Exclusion::new(graph));
        }
        let read_registers = mapper.ports.into_values().collect();
        Self { datapath: mapper.datapath, read_registers, collision_free }
    }
}

impl Mapper {
    /// Gives [`Mapped::collision_free`].
    fn map(&mut self, exclusion: &mut Exclusion<'_>) -> Vec<bool> {
        let suits_ram = self.suited_to_ram();
        let mut writes = vec![Vec::new(); suits_ram.len()];
        let mut by_register = BTreeMap::<DataSignalId, Vec<Transfer>>::new();
        for transfer in std::mem::take(&mut self.datapath.transfers) {
            match transfer.target {
                Lvalue::Word { memory, .. } => writes[memory.index()].push(transfer),
                Lvalue::Bits { register, .. } | Lvalue::Bit { register, .. } => {
                    by_register.entry(register).or_default().push(transfer);
                }
            }
        }
        let mut collision_free = suits_ram.clone();
        for transfer in by_register.values().flatten() {
            if let Some((shape, _)) = self.read_by(transfer) {
                let memory = shape.memory.index();
                let mut enables = writes[memory].iter().map(|write| write.enable);
                collision_free[memory] = collision_free[memory]
                    && enables.all(|it| exclusion.holds(&[it, transfer.enable]));
            }
        }
        for (register, transfers) in by_register {
            self.map_reads(register, transfers, &suits_ram);
        }
        for transfers in writes {
            let has_one_index = transfers.windows(2).all(|pair| pair[0].target == pair[1].target);
            let enables: Vec<_> = transfers.iter().map(|it| it.enable).collect();
            if let [.., _, last] = &transfers[..]
                && let Lvalue::Word { memory, .. } = last.target
                && (has_one_index || exclusion.holds(&enables))
            {
                let (enable, index) = self.merge(&transfers, |it| it.target.index());
                let (_, value) = self.merge(&transfers, |it| Some(it.value));
                let target = Lvalue::Word { memory, index };
                self.datapath.transfers.push(Transfer { span: last.span, enable, target, value });
            } else {
                self.datapath.transfers.extend(transfers);
            }
        }
        collision_free
    }

    /// By memory: it is large enough, and read only by transfers that take a word as it is.
    fn suited_to_ram(&self) -> Vec<bool> {
        let datapath = &self.datapath;
        let mut others = DataPath { transfers: Vec::new(), ..datapath.clone() }.roots();
        for transfer in &datapath.transfers {
            others.push(transfer.enable);
            others.push(self.read_by(transfer).map_or(transfer.value, |(_, index)| index));
            others.extend(transfer.target.index());
        }
        let bits = datapath.memories.iter().map(|it| it.words.saturating_mul(it.width.into()));
        let mut suits: Vec<bool> = bits.map(|bits| bits > MOST_BITS_IN_FLIP_FLOPS).collect();
        for id in datapath.order(&others).unwrap_or_default() {
            if let Op::Word(memory, _) = datapath[id].op {
                suits[memory.index()] = false;
            }
        }
        suits
    }

    /// The shape and the index of a transfer that reads a memory.
    fn read_by(&self, transfer: &Transfer) -> Option<(ReadShape, ExprId)> {
        let (datapath, mut value) = (&self.datapath, transfer.value);
        let Lvalue::Bits { low, .. } = transfer.target else { return None };
        let (written, mut is_signed) = ((low, datapath[value].width), false);
        if let Op::Extend { operand, is_signed: has_sign } = datapath[value].op {
            (value, is_signed) = (operand, has_sign);
        }
        let mut taken = (0, datapath[value].width);
        if let Op::Slice(operand, low) = datapath[value].op {
            (value, taken.0) = (operand, low);
        }
        let Op::Word(memory, index) = datapath[value].op else { return None };
        Some((ReadShape { memory, taken, is_signed, written }, index))
    }

    /// The bit that is 1 when any of the transfers happens, and the `operand` of the last that does.
    fn merge(
        &mut self,
        transfers: &[Transfer],
        operand: impl Fn(&Transfer) -> Option<ExprId>,
    ) -> (ExprId, ExprId) {
        let exprs = &mut self.datapath.exprs;
        let operands = transfers.iter().rev().filter_map(|it| Some((it.enable, operand(it)?)));
        let mut cases: Vec<_> = operands.collect();
        let width = cases.iter().map(|&(_, it)| exprs.width(it)).max().unwrap_or(1);
        let mut any = exprs.constant(false, 1);
        for (enable, operand) in cases.iter_mut().rev() {
            any = exprs.arithmetic(Arithmetic::Or, any, *enable);
            *operand = exprs.extend(*operand, width, false);
        }
        let otherwise = cases.pop().map_or(any, |(_, first)| first);
        (any, exprs.select(&cases, otherwise))
    }

    /// Gives each shape of read into a register a port, and adds what is left of its transfers.
    fn map_reads(
        &mut self,
        mut register: DataSignalId,
        mut transfers: Vec<Transfer>,
        suits: &[bool],
    ) {
        for _ in 0..MOST_READ_PORTS {
            let reads = transfers.iter().filter_map(|it| self.read_by(it));
            let Some(shape) = reads.map(|it| it.0).find(|it| suits[it.memory.index()]) else {
                break;
            };
            let (reads, indices): (Vec<_>, Vec<_>) = (transfers.iter())
                .filter_map(|it| Some((it.clone(), self.read_by(it).filter(|it| it.0 == shape)?.1)))
                .unzip();
            let as_values = reads.iter().zip(indices).map(|(it, value)| Transfer { value, ..*it });
            let (enable, index) = self.merge(&as_values.collect::<Vec<_>>(), |it| Some(it.value));
            let whole = (0, self.datapath[shape.memory].width);
            let in_range = self.in_range(shape.memory, index);
            if reads.len() == transfers.len()
                && [shape.taken, shape.written, (0, self.datapath[register].width)] == [whole; 3]
                && self.datapath.exprs.as_constant(in_range).is_some()
            {
                // Tools deal with the reset and the first value of such a register themselves.
                let value = self.datapath.exprs.add(whole.1, Op::Word(shape.memory, index));
                transfers = vec![Transfer { enable, value, ..reads[0] }];
                break;
            }
            let word = self.read_port(shape.memory, enable, index, &reads[0]);
            register = self.split(register, &mut transfers, shape, word);
        }
        self.datapath.transfers.extend(transfers);
    }

    /// The word that was last read.
    fn read_port(
        &mut self,
        memory: MemoryId,
        enable: ExprId,
        index: ExprId,
        first: &Transfer,
    ) -> ExprId {
        let width = self.datapath[memory].width;
        if let Some(&register) = self.ports.get(&(memory, enable, index)) {
            return self.read(register);
        }
        let name = format!("{}_read", self.datapath[memory].name);
        let register = self.add_register(name, width, Value::ZERO, false);
        self.ports.insert((memory, enable, index), register);
        let exprs = &mut self.datapath.exprs;
        let (target, value) =
            (Lvalue::Bits { register, low: 0 }, exprs.add(width, Op::Word(memory, index)));
        self.datapath.transfers.push(Transfer { span: first.span, enable, target, value });
        self.read(register)
    }

    /// Turns a register into a wire that shows `word` or a new register, which takes the transfers
    /// that are not reads of this shape and is returned.
    fn split(
        &mut self,
        register: DataSignalId,
        transfers: &mut Vec<Transfer>,
        shape: ReadShape,
        word: ExprId,
    ) -> DataSignalId {
        let DataSignal { name, width, driver, .. } = self.datapath[register].clone();
        let Driver::Register { initial, resets } = driver else { return register };
        let bits = shape.written.0..shape.written.0 + shape.written.1;
        // If a transfer can overwrite a part of the word, each bit needs a flag of its own.
        let flags_each_bit = transfers.iter().any(|it| self.overlap(it, &bits) == Overlap::Part);
        let flag_width = if flags_each_bit { width } else { 1 };
        let flags = self.add_register(format!("{name}_is_read"), flag_width, Value::ZERO, resets);
        let rest = self.add_register(format!("{name}_q"), width, initial.clone(), resets);
        for transfer in std::mem::take(transfers) {
            let index = self.read_by(&transfer).filter(|it| it.0 == shape).map(|it| it.1);
            let is_read = match index {
                Some(index) => self.in_range(shape.memory, index),
                None => self.datapath.exprs.constant(false, 1),
            };
            let (overlap, exprs) = (self.overlap(&transfer, &bits), &mut self.datapath.exprs);
            let written = exprs.width(transfer.value);
            let (target, value) = match flags_each_bit {
                true => (retarget(transfer.target, flags), exprs.extend(is_read, written, true)),
                false => (Lvalue::Bits { register: flags, low: 0 }, is_read),
            };
            let target_in_rest = retarget(transfer.target, rest);
            if index.is_none() {
                transfers.push(Transfer { target: target_in_rest, ..transfer });
            } else if exprs.as_constant(is_read).is_none_or(Value::is_zero) {
                // A word that is out of range reads as 0.
                let value = exprs.constant(Value::ZERO, written);
                transfers.push(Transfer { target: target_in_rest, value, ..transfer });
            }
            if overlap != Overlap::None {
                self.datapath.transfers.push(Transfer { target, value, ..transfer });
            }
        }
        let flags = self.read(flags);
        let kept = if transfers.is_empty() {
            // Nothing writes the new register, so its first value can stand for it.
            self.datapath.signals.pop();
            self.datapath.exprs.constant(initial, width)
        } else {
            self.read(rest)
        };
        let exprs = &mut self.datapath.exprs;
        let taken = exprs.slice(word, shape.taken.0, shape.taken.1);
        let mut parts = vec![exprs.extend(taken, shape.written.1, shape.is_signed)];
        if bits.end < width {
            parts.insert(0, exprs.slice(kept, bits.end, width - bits.end));
        }
        if bits.start > 0 {
            parts.push(exprs.slice(kept, 0, bits.start));
        }
        let after_read = exprs.concat(&parts);
        let shown = if flags_each_bit {
            let (read, not_read) =
                (exprs.arithmetic(Arithmetic::And, flags, after_read), exprs.not(flags));
            let others = exprs.arithmetic(Arithmetic::And, not_read, kept);
            exprs.arithmetic(Arithmetic::Or, read, others)
        } else {
            exprs.select(&[(flags, after_read)], kept)
        };
        self.datapath.signals[register.index()].driver = Driver::Wire(shown);
        rest
    }

    fn overlap(&self, transfer: &Transfer, bits: &Range<u32>) -> Overlap {
        let Lvalue::Bits { low, .. } = transfer.target else { return Overlap::Part };
        let end = low + self.datapath[transfer.value].width;
        if low <= bits.start && bits.end <= end {
            Overlap::All
        } else if end <= bits.start || bits.end <= low {
            Overlap::None
        } else {
            Overlap::Part
        }
    }

    fn in_range(&mut self, memory: MemoryId, index: ExprId) -> ExprId {
        let (words, exprs) = (self.datapath[memory].words, &mut self.datapath.exprs);
        let width = exprs.width(index);
        if words.checked_shr(width).is_some_and(|above| above > 0) {
            return exprs.constant(true, 1);
        }
        let (relation, right) = (Relation::Less, exprs.constant(words, width));
        exprs.add(1, Op::Compare { relation, is_signed: false, left: index, right })
    }

    fn read(&mut self, signal: DataSignalId) -> ExprId {
        self.datapath.exprs.add(self.datapath[signal].width, Op::Signal(signal))
    }

    fn add_register(
        &mut self,
        name: String,
        width: u32,
        initial: Value,
        resets: bool,
    ) -> DataSignalId {
        self.datapath.signals.push(DataSignal {
            name: name.into(),
            span: Default::default(),
            docs: None,
            width,
            is_vector: width > 1,
            is_signed: false,
            values: Default::default(),
            driver: Driver::Register { initial, resets },
            port: None,
            is_hidden: true,
        });
        DataSignalId::new(self.datapath.signals.len() - 1)
    }
}

/// How many of some bits a transfer may write.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Overlap {
    None,
    Part,
    All,
}

/// The same bits of another register.
fn retarget(target: Lvalue, register: DataSignalId) -> Lvalue {
    match target {
        Lvalue::Bits { low, .. } => Lvalue::Bits { register, low },
        Lvalue::Bit { index, .. } => Lvalue::Bit { register, index },
        Lvalue::Word { .. } => target,
    }
}
