//! `--rom` and `--encoding` as they are typed.

use crate::circuit;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Rom {
    /// A table in gates
    #[default]
    Logic,
    /// Read on the clock edge, so that FPGA tools infer block RAM
    Block,
    /// Outside the unit, on the ports rom_address and rom_data
    External,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum EncodingArg {
    /// As its address
    #[default]
    Binary,
    /// In a flip-flop for each vertex, with no memory (structure moore)
    OneHot,
}

impl From<Rom> for circuit::Rom {
    fn from(rom: Rom) -> Self {
        match rom {
            Rom::Logic => Self::Logic,
            Rom::Block => Self::Block,
            Rom::External => Self::External,
        }
    }
}

impl From<EncodingArg> for circuit::StateEncoding {
    fn from(encoding: EncodingArg) -> Self {
        match encoding {
            EncodingArg::Binary => Self::Binary,
            EncodingArg::OneHot => Self::OneHot,
        }
    }
}
