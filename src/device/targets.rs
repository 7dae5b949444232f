//! The devices that `--target` knows.

use super::fsm::{CarryChain, DistributedRam, Fabric};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetDevice {
    Fpga(&'static Fpga),
    Gal22v10,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Fpga {
    pub name: &'static str,
    /// As its maker writes it.
    pub title: &'static str,
    pub(super) fabric: Fabric,
    pub yosys: CellNames,
}

/// The Yosys command for a family, and how the names of the cells that it makes begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellNames {
    pub command: &'static str,
    pub luts: &'static [&'static str],
    pub flip_flops: &'static [&'static str],
    pub block_rams: &'static [&'static str],
}

/// Of 4 Kbit and of 18 Kbit.
const SMALL_RAM: &[(usize, usize)] = &[(8, 16), (9, 8), (10, 4), (11, 2)];
const LARGE_RAM: &[(usize, usize)] = &[(9, 36), (10, 18), (11, 9), (12, 4), (13, 2), (14, 1)];

impl Fpga {
    pub const ALL: &[&Self] = &[Self::ICE40, Self::ECP5, Self::XILINX7, Self::GOWIN];

    pub const ICE40: &Self = &Self {
        name: "ice40",
        title: "iCE40",
        fabric: Fabric {
            lut_inputs: 4,
            ram_shapes: SMALL_RAM,
            luts_per_ram: 80,
            bits_per_ram: 64,
            ram_has_reset: false,
            ram_reads_old_word: false,
            distributed_ram: None,
            powers_up_high: false,
            counts_cells: true,
            inverts_each_reset: false,
            has_wide_luts: false,
            carry_chain: CarryChain::BesideLuts,
            shortest_carry_chain: 3,
        },
        yosys: CellNames {
            command: "synth_ice40",
            luts: &["SB_LUT4"],
            flip_flops: &["SB_DFF"],
            block_rams: &["SB_RAM"],
        },
    };

    const ECP5: &Self = &Self {
        name: "ecp5",
        title: "ECP5",
        fabric: Fabric {
            lut_inputs: 4,
            ram_shapes: LARGE_RAM,
            luts_per_ram: 400,
            bits_per_ram: 128,
            ram_has_reset: true,
            ram_reads_old_word: false,
            distributed_ram: Some(DistributedRam { words: 16, width: 4, bits_worth: 4 }),
            powers_up_high: true,
            counts_cells: false,
            inverts_each_reset: true,
            has_wide_luts: true,
            carry_chain: CarryChain::WholeAdder,
            shortest_carry_chain: 5,
        },
        yosys: CellNames {
            command: "synth_ecp5",
            luts: &["LUT4"],
            flip_flops: &["TRELLIS_FF"],
            block_rams: &["DP16KD", "PDPW16KD"],
        },
    };

    const XILINX7: &Self = &Self {
        name: "xilinx7",
        title: "Xilinx 7 series",
        fabric: Fabric {
            lut_inputs: 6,
            ram_shapes: LARGE_RAM,
            luts_per_ram: 200,
            bits_per_ram: 129,
            ram_has_reset: true,
            ram_reads_old_word: true,
            distributed_ram: Some(DistributedRam { words: 64, width: 3, bits_worth: 8 }),
            powers_up_high: true,
            counts_cells: false,
            inverts_each_reset: true,
            has_wide_luts: true,
            carry_chain: CarryChain::BehindLuts,
            shortest_carry_chain: 3,
        },
        // A RAMB36 is two of RAMB18, so it is counted twice.
        yosys: CellNames {
            command: "synth_xilinx",
            luts: &["LUT", "INV"],
            flip_flops: &["FD"],
            block_rams: &["RAMB", "RAMB36"],
        },
    };

    const GOWIN: &Self = &Self {
        name: "gowin",
        title: "Gowin",
        fabric: Fabric { shortest_carry_chain: 3, ..Self::ECP5.fabric },
        yosys: CellNames {
            command: "synth_gowin -nowidelut",
            luts: &["LUT"],
            flip_flops: &["DFF"],
            block_rams: &["SP", "SDP", "DP"],
        },
    };
}

impl TargetDevice {
    pub fn all() -> impl Iterator<Item = Self> {
        Fpga::ALL.iter().copied().map(Self::Fpga).chain([Self::Gal22v10])
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|target| target.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Fpga(fpga) => fpga.name,
            Self::Gal22v10 => "gal22v10",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Fpga(fpga) => fpga.title,
            Self::Gal22v10 => "GAL22V10",
        }
    }
}

/// What to build for an FPGA, and how hard to try.
#[derive(Clone, Copy, Debug)]
pub struct FpgaRequest {
    pub fpga: &'static Fpga,
    /// The machine lies in block RAM.
    pub block_ram: bool,
    /// Steps to search for; `None` chooses by the size of the machine.
    pub effort: Option<u64>,
}
