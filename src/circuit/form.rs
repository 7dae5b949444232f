//! The choices that change a circuit but neither its tables nor its timing.

use crate::synth::{Choice, Structure};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Form {
    pub rom: Rom,
    pub encoding: StateEncoding,
}

/// Where the control memory lies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Rom {
    /// A table in gates.
    #[default]
    Logic,
    /// Read on the clock edge, so that FPGA tools infer block RAM.
    Block,
    /// Outside the unit, on the ports rom_address and rom_data.
    External,
}

/// How the unit holds the vertex that it is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum StateEncoding {
    /// As its address.
    #[default]
    Binary,
    /// In a flip-flop for each vertex, with no memory (structure moore).
    OneHot,
}

impl Form {
    /// The structure to build in this form, or why there is none. One-hot is a form of `moore`,
    /// which it takes in place of `auto`.
    pub fn structure(self, asked: Choice) -> Result<Choice, String> {
        const MOORE: Choice = Choice::Fixed(Structure::Moore);
        match (self.encoding, asked) {
            (StateEncoding::Binary, _) => Ok(asked),
            _ if self.rom != Rom::Logic => {
                Err("`--encoding one-hot` has no memory, so `--rom` cannot apply".into())
            }
            (_, Choice::Auto | MOORE) => Ok(MOORE),
            _ => Err(format!(
                "`--encoding one-hot` is a form of `moore`, not of `{}`; use `--structure moore`",
                asked.name()
            )),
        }
    }

    pub fn describe(self) -> &'static str {
        match (self.encoding, self.rom) {
            (StateEncoding::OneHot, _) => "one-hot",
            (_, Rom::Logic) => "memory in logic",
            (_, Rom::Block) => "memory in block RAM",
            (_, Rom::External) => "external memory",
        }
    }
}
