//! Memories, in the cheapest of block RAM, distributed RAM and flip-flops, as Yosys chooses.

use super::cells::CellKind;
use super::{Estimator, Frame};
use crate::circuit::clocked_process::{Process, Statement};
use crate::circuit::eval::Algebra;
use crate::circuit::expr::{Expr, NetId, Operation};
use crate::circuit::module::{Item, Lookup, NetKind};
use crate::device::fsm::Lut;
use crate::logic::bits_for;

const FLIP_FLOP: CellKind = CellKind::FlipFlop { has_async_reset: false };

pub struct MappedMemory {
    storage: Storage,
    width: usize,
    address_bits: usize,
}

enum Storage {
    /// By word and bit.
    FlipFlops(Vec<Vec<Lut>>),
    Distributed {
        cell: Lut,
        bits: usize,
        banks: usize,
    },
    Block {
        cell: Lut,
        rams: usize,
        bypasses: bool,
        read_registers: Vec<ReadRegister>,
    },
}

/// A register that lies inside block RAM. Gates behind it make up for what the RAM lacks.
#[derive(Clone, Copy)]
struct ReadRegister {
    net: NetId,
    /// 1 once the word counts, if the RAM has no reset and no power-up value.
    has_read: Lut,
    /// 1 if the word is to come from the bypass, since it was being written as it was read.
    collided: Lut,
}

/// How the module uses a memory.
#[derive(Default)]
struct MemoryPorts {
    writes: usize,
    /// The registers that take a word and nothing else but constants.
    read_registers: Vec<NetId>,
    /// The different indices of all other reads.
    other_reads: Vec<Expr>,
}

/// When a word is written, its address, and its bits.
type WritePort = (Lut, Vec<Lut>, Vec<Lut>);

impl Estimator<'_> {
    pub fn add_memories(&mut self) {
        for (index, net) in self.module.nets.iter().enumerate() {
            let NetKind::Memory { words, is_collision_free } = net.kind else { continue };
            let (id, width) = (NetId::new(index), net.width.unwrap_or(1) as usize);
            if !self.affords(self.module.items().len()) {
                return;
            }
            let (ports, words) = (self.ports_of(id), words as usize);
            if ports.writes > 0 {
                let storage = self.storage(words, width, &ports, is_collision_free);
                let address_bits = bits_for(words) as usize;
                self.memories.insert(id, MappedMemory { storage, width, address_bits });
            }
        }
    }

    fn ports_of(&self, memory: NetId) -> MemoryPorts {
        let mut ports = MemoryPorts::default();
        let is_word = |value: &Expr| matches!(value.operation(), Some(Operation::Index(array, _)) if *array == memory);
        for item in self.module.items() {
            if let Item::Process(Process { target, body, .. }) = item {
                let mut values = Vec::new();
                for_each_write(body, &mut Vec::new(), &mut |_, _, value| values.push(value));
                if *target == memory {
                    ports.writes = values.len();
                }
                values.retain(|it| it.as_number().is_none() && !matches!(it, Expr::Level(_)));
                if matches!(values[..], [only] if is_word(only))
                    && self.module[*target].words().is_none()
                    && self.module[*target].width == self.module[memory].width
                {
                    ports.read_registers.push(*target);
                    continue;
                }
            }
            item.for_each_operand(&mut |operand| {
                add_indices(operand, memory, &mut ports.other_reads)
            });
        }
        ports
    }

    fn storage(
        &mut self,
        words: usize,
        width: usize,
        ports: &MemoryPorts,
        is_collision_free: bool,
    ) -> Storage {
        let (fabric, bits) = (self.fabric, words.saturating_mul(width));
        let reads = ports.read_registers.len() + ports.other_reads.len();
        let rams = reads * fabric.rams_for_words(words, width);
        let suits_block = ports.other_reads.is_empty() && rams * fabric.bits_per_ram < bits;
        if ports.writes == 1 {
            if let Some(small) = fabric.distributed_ram {
                let banks = words.div_ceil(small.words);
                let (cells, gates) = (banks * width.div_ceil(small.width), (banks - 1) * width);
                let cost = reads * (cells * small.bits_worth + gates / 2);
                if cost < bits && (!suits_block || cost <= rams * fabric.bits_per_ram) {
                    let cell = self.cells.add(CellKind::Other, Vec::new());
                    return Storage::Distributed { cell, bits: bits * reads, banks };
                }
            }
            if suits_block {
                let bypasses = !is_collision_free && !fabric.ram_reads_old_word;
                let register = |&net| self.read_register(net, bits_for(words) as usize, bypasses);
                let read_registers = ports.read_registers.iter().map(register).collect();
                let cell = self.cells.add(CellKind::Other, Vec::new());
                return Storage::Block { cell, rams, bypasses, read_registers };
            }
        } else if suits_block && fabric.distributed_ram.is_some() && reads == 1 {
            // These families have RAMs that can write on two ports, which Yosys may or may not use.
            self.is_reliable = false;
        }
        if !self.affords(bits.saturating_mul(ports.writes + reads)) {
            return Storage::FlipFlops(Vec::new());
        }
        let mut cell = || self.cells.add(CellKind::Other, Vec::new());
        Storage::FlipFlops((0..words).map(|_| (0..width).map(|_| cell()).collect()).collect())
    }

    fn read_register(&mut self, net: NetId, address_bits: usize, bypasses: bool) -> ReadRegister {
        let (mut has_read, mut collided) = (Lut::constant(true), Lut::constant(false));
        if !self.fabric.ram_has_reset {
            has_read = self.cells.add(FLIP_FLOP, vec![Lut::constant(true)]);
        }
        if bypasses {
            // The addresses are not known yet, so any two stand for them.
            let [read, written] = [(); 2].map(|()| {
                let bit = |_| self.cells.add(CellKind::Other, Vec::new());
                (0..=address_bits).map(bit).collect::<Vec<_>>()
            });
            let is_same = self.is_equal(&read, &written);
            collided = self.cells.add(FLIP_FLOP, vec![is_same]);
        }
        ReadRegister { net, has_read, collided }
    }

    fn find_read_register(&self, net: NetId) -> Option<ReadRegister> {
        self.memories.values().find_map(|memory| {
            let Storage::Block { read_registers, .. } = &memory.storage else { return None };
            read_registers.iter().find(|it| it.net == net).copied()
        })
    }

    pub fn is_read_register(&self, net: NetId) -> bool {
        self.find_read_register(net).is_some()
    }

    /// The value of a bit of a register, if that lies inside block RAM and `bit` is what it shows.
    pub fn behind_block_ram(&mut self, net: NetId, bit: Lut) -> Option<Lut> {
        let ReadRegister { has_read, collided, .. } = self.find_read_register(net)?;
        let bypass = self.cells.add(FLIP_FLOP, vec![bit]);
        let word = self.choose(collided, bypass, bit);
        Some(self.and(has_read, word))
    }

    /// A memory that is never written reads as 0.
    pub fn read(&mut self, memory: NetId, address: &[Lut]) -> Vec<Lut> {
        let Some(mapped) = self.memories.remove(&memory) else { return Vec::new() };
        let output = |this: &mut Self, cell: Lut| {
            this.cells.add(CellKind::Other, [address, &[cell]].concat())
        };
        let mut word = Vec::new();
        for bit in 0..mapped.width {
            word.push(match mapped.storage {
                Storage::FlipFlops(ref words) if self.affords(words.len()) => {
                    self.multiplexer(address, words.iter().map(|word| word[bit]).collect())
                }
                Storage::FlipFlops(_) => Lut::constant(false),
                Storage::Distributed { cell, banks, .. } => {
                    let options = (0..banks).map(|_| output(self, cell)).collect();
                    self.multiplexer(bank_bits(address, mapped.address_bits, banks), options)
                }
                Storage::Block { cell, .. } => output(self, cell),
            });
        }
        self.memories.insert(memory, mapped);
        word
    }

    pub fn connect_memory(&mut self, frame: &Frame<'_>, process: &Process) {
        let mut ports: Vec<WritePort> = Vec::new();
        for_each_write(&process.body, &mut Vec::new(), &mut |tests, target, value| {
            if let Some(Operation::Index(_, index)) = target.operation() {
                let when = frame.bit(self, &Expr::all(tests.iter().copied().cloned()));
                ports.push((when, frame.vector(self, index), frame.vector(self, value)));
            }
        });
        let Some(mapped) = self.memories.remove(&process.target) else { return };
        let (when, address, data) = &ports[0];
        let mut inputs = [address, data, &[*when][..]].concat();
        match mapped.storage {
            Storage::FlipFlops(ref words) => {
                for (number, word) in words.iter().enumerate() {
                    self.connect_word(word, number, &ports);
                }
            }
            Storage::Distributed { cell, bits, banks } => {
                inputs.pop();
                for bank in 0..banks {
                    let is_here = self.decode(bank_bits(address, mapped.address_bits, banks), bank);
                    inputs.push(self.and(*when, is_here));
                }
                self.cells.connect(cell, CellKind::DistributedRamBits(bits), inputs);
            }
            Storage::Block { cell, rams, bypasses, .. } => {
                // To give the old word, the write waits in flip-flops for a cycle.
                for input in inputs.iter_mut().filter(|_| bypasses) {
                    *input = self.cells.add(FLIP_FLOP, vec![*input]);
                }
                self.cells.connect(cell, CellKind::BlockRams(rams), inputs);
            }
        }
        self.memories.insert(process.target, mapped);
    }

    fn connect_word(&mut self, word: &[Lut], number: usize, ports: &[WritePort]) {
        let (mut enable, mut next) = (Lut::constant(false), ports[0].2.clone());
        for (when, address, data) in ports {
            let is_here = self.decode(address, number);
            let writes = self.and(*when, is_here);
            enable = self.or(enable, writes);
            for (next, &data) in next.iter_mut().zip(data) {
                *next = self.choose(writes, data, *next);
            }
        }
        for (&cell, data) in word.iter().zip(next) {
            self.cells.connect(cell, FLIP_FLOP, vec![data, enable]);
        }
    }

    /// Synthesis leaves out a bit that is the same in all words.
    pub fn connect_rom(
        &mut self,
        frame: &Frame<'_>,
        target: NetId,
        inputs: [&Expr; 3],
        table: &Lookup,
    ) {
        let outputs = self.flip_flops[&target].clone();
        let mut ones = vec![0; outputs.len()];
        let unlisted = (1 << table.key_width) - table.rows.len() as u64;
        let words = table.rows.iter().map(|(_, word)| (&word.expr, 1));
        for (word, count) in words.chain([(&table.otherwise, unlisted)]) {
            if let Expr::Constant(word) = word {
                word.ones.iter().for_each(|&bit| ones[bit as usize] += count);
            }
        }
        let varies = |ones: u64| ones != 0 && ones != 1 << table.key_width;
        let width = ones.iter().filter(|&&it| varies(it)).count();
        let rams = CellKind::BlockRams(self.fabric.rams(table.key_width as usize, width));
        let inputs = inputs.iter().flat_map(|it| frame.vector(self, it)).collect();
        let ram = self.cells.add(rams, inputs);
        for (output, _) in outputs.into_iter().zip(ones).filter(|it| varies(it.1)) {
            self.cells.connect(output, CellKind::Other, vec![ram]);
        }
    }
}

/// The high bits of an address, which choose among the banks.
fn bank_bits(address: &[Lut], address_bits: usize, banks: usize) -> &[Lut] {
    let used = &address[..address_bits.min(address.len())];
    &used[(address_bits - bits_for(banks) as usize).min(used.len())..]
}

/// Visits the tests around each write, its target and its value.
fn for_each_write<'a>(
    statements: &'a [Statement],
    tests: &mut Vec<&'a Expr>,
    visit: &mut impl FnMut(&[&'a Expr], &'a Expr, &'a Expr),
) {
    for statement in statements {
        match statement {
            Statement::Write(target, value) => visit(tests, target, &value.expr),
            Statement::If(branches) => {
                for (when, body) in branches {
                    tests.push(when);
                    for_each_write(body, tests, visit);
                    tests.pop();
                }
            }
        }
    }
}

/// Adds each index at which `expr` reads the memory, unless it is there.
fn add_indices(expr: &Expr, memory: NetId, indices: &mut Vec<Expr>) {
    match expr {
        Expr::Not(inner) => add_indices(inner, memory, indices),
        Expr::Gate(_, operands) => operands.iter().for_each(|it| add_indices(it, memory, indices)),
        Expr::Operation(_, operation) => {
            if let Operation::Index(array, index) = &**operation
                && *array == memory
                && !indices.contains(index)
            {
                indices.push(index.clone());
            }
            operation.operands().into_iter().for_each(|it| add_indices(it, memory, indices));
        }
        _ => {}
    }
}
