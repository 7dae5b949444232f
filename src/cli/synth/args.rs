//! The options of `gsac synth`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::circuit::{Rom, StateEncoding};
use crate::cli::defines::Defines;
use crate::cli::targeting;
use crate::device::TargetDevice;
use crate::emit::Kind;
use crate::synth::Choice;

const EXAMPLES: &str = "\
Examples:
  gsac synth reader.gsa                               Print the report
  gsac synth reader.gsa -o reader.v -o reader_tb.v    Write Verilog and its test bench
  gsac synth reader.gsa --emit vhdl,mif -o build/     Write several kinds into a folder
  gsac synth reader.gsa --target ice40 -o reader.v    Write the smallest circuit for an FPGA
  gsac synth reader.gsa --target gal22v10 -o r.jed    Write the fuse map of a GAL
  gsac synth reader.gsa --lanes -o rom.hex            Write an image for each 8-bit EEPROM
  gsac synth reader.gsa -o reader.v --check           Fail if reader.v is out of date";

/// Build the control unit and write it as tables, HDL or a memory image
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The .gsa file, or `-`
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) defines: Defines,
    /// Override the file's `structure` line
    #[arg(long, value_name = "S", value_parser = structure_parser())]
    pub(super) structure: Option<Choice>,
    /// What to write; several go with the paths in order [default: by extension, else report]
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = kind_parser())]
    pub(super) emit: Vec<&'static Kind>,
    /// Write to this file or folder instead of standard output; may be repeated
    #[arg(short, long, value_name = "PATH")]
    pub(super) output: Vec<PathBuf>,
    /// Write nothing, and fail if a file is missing or out of date
    #[arg(long, requires = "output")]
    pub(super) check: bool,

    /// Where the control memory lies
    #[arg(long, value_enum, default_value_t, help_heading = "HDL")]
    pub(super) rom: Rom,
    /// How the current vertex is held
    #[arg(long, value_enum, default_value_t, help_heading = "HDL")]
    pub(super) encoding: StateEncoding,
    /// Name the module or entity [default: the algorithm's name]
    #[arg(long, value_name = "NAME", help_heading = "HDL")]
    pub(super) module: Option<String>,

    /// Search for the smallest circuit on this device, whatever its structure
    #[arg(long, value_name = "DEVICE", value_parser = targeting::target_parser(),
          conflicts_with_all = ["structure", "encoding"], help_heading = "Target")]
    pub(super) target: Option<TargetDevice>,
    /// Steps to search for, about a million a second [default: by size, at most 4000000]
    #[arg(long, value_name = "STEPS", requires = "target", help_heading = "Target")]
    pub(super) effort: Option<u64>,

    /// Write a file for each byte of the word: NAME.lane0.EXT has the lowest
    #[arg(long, requires = "output", help_heading = "Memory images")]
    pub(super) lanes: bool,
    /// In Intel HEX, count addresses in words, as Quartus does
    #[arg(long, help_heading = "Memory images")]
    pub(super) word_addressed: bool,

    /// In `equations` and `pla`, minimise the products that outputs share, not the PAL terms
    #[arg(long, help_heading = "Logic")]
    pub(super) share_terms: bool,
}

pub fn structure_parser() -> impl TypedValueParser<Value = Choice> {
    PossibleValuesParser::new(Choice::all().map(Choice::name))
        .try_map(|name| Choice::from_name(&name).ok_or("unknown structure"))
}

fn kind_parser() -> impl TypedValueParser<Value = &'static Kind> {
    PossibleValuesParser::new(Kind::all().map(|kind| kind.name))
        .try_map(|name| Kind::named(&name).ok_or("unknown kind"))
}
