//! A netlist of the device's cells, which counts those that an output depends on.

use std::collections::{BTreeMap, BTreeSet};

use super::size::Size;
use crate::device::fsm::{Fabric, Lut, LutMapper};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CellKind {
    /// Its inputs are the data, and then those of its enable and reset pins.
    FlipFlop {
        has_async_reset: bool,
    },
    /// One stage of a carry chain. Its first input is the carry into it.
    Carry,
    BlockRams(usize),
    DistributedRamBits(usize),
    /// What is not counted: a pin, or an output of a RAM or of a carry chain.
    Other,
}

struct Cell {
    kind: CellKind,
    inputs: Vec<u32>,
}

pub struct Cells {
    pub mapper: LutMapper,
    /// All but the LUTs, by the signal that they drive.
    others: BTreeMap<u32, Cell>,
    /// The cells of the adders, by whether they give the carry and by their inputs.
    known: BTreeMap<(bool, Vec<u32>), Lut>,
}

impl Cells {
    pub fn new(lut_inputs: usize) -> Self {
        let (others, known) = Default::default();
        Self { mapper: LutMapper::new(0, lut_inputs), others, known }
    }

    /// Adds a cell, and returns its output.
    pub fn add(&mut self, kind: CellKind, inputs: Vec<Lut>) -> Lut {
        let output = self.mapper.black_box();
        self.connect(output, kind, inputs);
        output
    }

    /// The carry and the sum of one stage of an adder. Equal stages exist only once.
    pub fn adder_stage(&mut self, inputs: [Lut; 3]) -> [Lut; 2] {
        let signals = inputs.map(|it| self.mapper.place(it));
        [CellKind::Carry, CellKind::Other].map(|kind| {
            let key = (kind == CellKind::Carry, signals.to_vec());
            let known = self.known.get(&key).copied();
            let output = known.unwrap_or_else(|| self.add(kind, inputs.to_vec()));
            self.known.insert(key, output);
            output
        })
    }

    /// Gives the cell with this output its kind and inputs.
    pub fn connect(&mut self, output: Lut, kind: CellKind, inputs: Vec<Lut>) {
        let inputs = inputs.into_iter().map(|it| self.mapper.place(it)).collect();
        self.others.insert(output.inputs()[0], Cell { kind, inputs });
    }

    pub fn count(self, outputs: &[Lut], fabric: &Fabric, is_reset_inverted: bool) -> Size {
        let roots: Vec<_> = outputs.iter().copied().map(Some).collect();
        let network = self.mapper.finish(&roots);
        let mut readers = vec![0; network.luts.len()];
        let mut is_read_by_lut = vec![false; network.luts.len()];
        let mut open: Vec<u32> = network.roots.iter().flatten().copied().collect();
        while let Some(signal) = open.pop() {
            readers[signal as usize] += 1;
            if readers[signal as usize] == 1 {
                open.extend(self.others.get(&signal).iter().flat_map(|it| &it.inputs));
                for &input in network.luts[signal as usize].inputs() {
                    is_read_by_lut[input as usize] = true;
                    open.push(input);
                }
            }
        }

        let (mut size, levels) = (Size::default(), network.levels());
        for (signal, lut) in network.luts.iter().enumerate().filter(|it| readers[it.0] > 0) {
            size.luts += usize::from(lut.takes_a_lut());
            size.depth = size.depth.max(levels[signal]);
        }
        // The flip-flops and carries that cannot share the logic cell of a LUT.
        let (mut lone, mut async_resets) = (0, 0);
        let mut distinct = BTreeSet::new();
        for (_, cell) in self.others.iter().filter(|it| readers[*it.0 as usize] > 0) {
            match (cell.kind, &cell.inputs[..]) {
                // Synthesis merges equal flip-flops.
                (CellKind::FlipFlop { .. }, inputs) if !distinct.insert(inputs) => {}
                (CellKind::FlipFlop { has_async_reset }, &[data, ref controls @ ..]) => {
                    let data = data as usize;
                    size.flip_flops += 1;
                    async_resets += usize::from(has_async_reset);
                    lone += usize::from(readers[data] > 1 || !network.luts[data].takes_a_lut());
                    for &control in controls {
                        size.depth = size.depth.max(levels[control as usize] + 1);
                    }
                }
                (CellKind::Carry, &[carry, ..]) => {
                    // A chain takes a cell to begin.
                    let goes_on = self.others.get(&carry).is_some_and(|it| it.kind == cell.kind);
                    lone += usize::from(!goes_on || !is_read_by_lut[carry as usize]);
                }
                (CellKind::BlockRams(count), _) => size.block_rams += count,
                (CellKind::DistributedRamBits(bits), _) => size.distributed_ram_bits += bits,
                _ => {}
            }
        }
        if is_reset_inverted {
            size.luts += if fabric.inverts_each_reset { async_resets } else { async_resets.min(1) };
        }
        size.cells = fabric.counts_cells.then_some(size.luts + lone);
        size
    }
}
