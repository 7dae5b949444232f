//! The resources of an FPGA family that synthesis needs to know: its LUTs, flip-flops and block
//! RAMs.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fabric {
    pub lut_inputs: usize,
    /// The shapes of one block RAM as address bits and word bits, the shallowest first.
    pub ram_shapes: &'static [(usize, usize)],
    /// The LUTs that one block RAM is worth, where the two are weighed against each other.
    pub luts_per_ram: usize,
    /// A flip-flop can power up as 1. Otherwise that takes an inverter.
    pub powers_up_high: bool,
    /// Size is counted in logic cells, as on an iCE40. A cell has one LUT and the flip-flop behind
    /// it, with one output for both, and its reset works only together with its enable.
    pub counts_cells: bool,
    /// Yosys gives every flip-flop an inverter of its own for an asynchronous reset that is active low.
    pub inverts_each_reset: bool,
    /// Each bit of a counter takes a LUT. Otherwise the carry chain has cells of its own for that.
    pub luts_in_carry_chains: bool,
}

impl Fabric {
    /// The block RAMs that a memory takes.
    pub fn rams(&self, address_bits: usize, word_bits: usize) -> usize {
        let rams = |&(depth, width): &(usize, usize)| {
            word_bits.div_ceil(width) << address_bits.saturating_sub(depth)
        };
        self.ram_shapes.iter().map(rams).fold(usize::MAX, usize::min)
    }
}
