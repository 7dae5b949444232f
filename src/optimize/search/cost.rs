//! The cost function of `gsac optimize`: PAL terms for a CPLD or estimated LUTs for an FPGA, with a
//! penalty for a needlessly wide address.

use rustc_hash::FxHashSet;

use crate::logic::bits_for;
use crate::synth::{Addressing, ControlUnit, Logic, Stall, Structure};

/// Sizes are counted in these parts of a PAL term or a LUT.
pub const UNIT: u64 = 12;
/// A four-input LUT does the work of three two-input gates.
pub const GATE: u64 = UNIT / 3;
/// The shallowest block RAMs hold 2^8 words, so a narrower address saves none.
const BLOCK_RAM_WIDTH: u32 = 8;

/// The kind of chip that the unit should be small in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Device {
    #[default]
    Cpld,
    Fpga,
}

impl Device {
    pub const ALL: [Device; 2] = [Self::Cpld, Self::Fpga];

    pub fn name(self) -> &'static str {
        match self {
            Self::Cpld => "cpld",
            Self::Fpga => "fpga",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Figures {
    pub structure: Structure,
    pub pal_terms: usize,
    /// PAL terms, or the estimated LUTs beside a block RAM, in parts of [`UNIT`].
    pub size: u64,
    pub address_width: u32,
    /// The bits of the address beyond ⌈log2 M⌉.
    pub excess_width: u32,
    pub stalls: bool,
}

impl Figures {
    pub fn new(unit: &ControlUnit, logic: &Addressing, device: Device) -> Self {
        let layout = &unit.layout;
        let size = match device {
            Device::Cpld => UNIT * logic.pal_terms() as u64,
            Device::Fpga => {
                let masked =
                    if unit.stall == Stall::ControlWord { layout.feedback_width } else { 0 };
                let around = layout.address_width + unit.counter_width + masked;
                UNIT * u64::from(around) + GATE * logic.blocks().map(gates).sum::<usize>() as u64
            }
        };
        Self {
            structure: layout.structure,
            pal_terms: logic.pal_terms(),
            size,
            address_width: layout.address_width,
            excess_width: layout.address_width - bits_for(unit.parameters.m),
            stalls: unit.stall != Stall::Never,
        }
    }

    /// The size, made dearer for each address bit that doubles the memory without need.
    pub fn price(&self, device: Device) -> u64 {
        let doublings = match device {
            Device::Cpld => self.excess_width,
            Device::Fpga => {
                self.excess_width.min(self.address_width.saturating_sub(BLOCK_RAM_WIDTH))
            }
        };
        (0..doublings).fold(self.size, |price, _| price.saturating_add(price / 8))
    }
}

/// Two-input gates, if products share the decoding of the code and outputs share the products.
fn gates(logic: &Logic) -> usize {
    let codes: FxHashSet<_> = logic.products.iter().map(|product| product.code).collect();
    let decoding: u32 = codes.iter().map(|code| code.mask.count_ones().saturating_sub(1)).sum();
    let products: usize = logic.products.iter().map(|product| product.when.len()).sum();
    let sums: usize = logic.sum_lengths().map(|terms| terms.saturating_sub(1)).sum();
    decoding as usize + products + sums
}
