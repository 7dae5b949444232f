//! The resources of an FPGA family that synthesis needs to know: its LUTs, flip-flops and block
//! RAMs.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fabric {
    pub lut_inputs: usize,
    /// The shapes of one block RAM as address bits and word bits, the shallowest first.
    pub ram_shapes: &'static [(usize, usize)],
    /// The LUTs that one block RAM is worth, where the two are weighed against each other.
    pub luts_per_ram: usize,
    /// Yosys takes a block RAM for a memory of more bits than this.
    pub bits_per_ram: usize,
    /// The output register of a block RAM has a synchronous reset, and powers up as 0.
    pub ram_has_reset: bool,
    /// A block RAM gives the old word if another port writes it at the same edge.
    pub ram_reads_old_word: bool,
    pub distributed_ram: Option<DistributedRam>,
    /// A flip-flop can power up as 1. Otherwise that takes an inverter.
    pub powers_up_high: bool,
    /// Size is counted in logic cells, as on an iCE40. A cell has one LUT and the flip-flop behind
    /// it, with one output for both, and its reset works only together with its enable.
    pub counts_cells: bool,
    /// Yosys gives every flip-flop an inverter of its own for an asynchronous reset that is active low.
    pub inverts_each_reset: bool,
    /// Yosys joins LUTs into wider ones for speed, unless it is told `-nowidelut`.
    pub has_wide_luts: bool,
    pub carry_chain: CarryChain,
    /// Yosys builds a narrower adder from LUTs alone.
    pub shortest_carry_chain: usize,
}

/// How much of an adder a carry chain holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CarryChain {
    /// Only the carries. A LUT makes each bit of the sum.
    BesideLuts,
    /// All but the test whether two bits differ, which takes a LUT.
    BehindLuts,
    WholeAdder,
}

/// One cell of RAM that is read without a clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DistributedRam {
    pub words: usize,
    pub width: usize,
    /// Yosys weighs it as so many bits in flip-flops.
    pub bits_worth: usize,
}

impl Fabric {
    /// The block RAMs that a memory takes.
    pub fn rams(&self, address_bits: usize, word_bits: usize) -> usize {
        self.rams_for_words(1 << address_bits, word_bits)
    }

    pub fn rams_for_words(&self, words: usize, word_bits: usize) -> usize {
        let rams = |&(depth, width): &(usize, usize)| {
            word_bits.div_ceil(width) * words.div_ceil(1 << depth)
        };
        self.ram_shapes.iter().map(rams).fold(usize::MAX, usize::min)
    }
}
