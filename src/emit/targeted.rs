//! Builds a unit for the device that `--target` names, and writes its outputs.

use super::hdl::Language;
use super::image::Memory;
use super::{Kind, Make, Options, Output, hdl, unsupported};
use crate::analysis::{Analysis, Design};
use crate::device::gal::{self, Board};
use crate::device::{self, Built, FpgaRequest, Observer, TargetDevice};
use crate::diagnostic::Diagnostic;
use crate::graph::Graph;
use crate::prove;
use crate::report::gal::document;
use crate::synth::Choice;

/// The options of `gsac synth --target`. A GAL ignores `block_ram`.
#[derive(Clone, Copy)]
pub struct TargetRequest {
    pub target: TargetDevice,
    pub block_ram: bool,
    pub effort: Option<u64>,
}

/// The smallest circuit that was found for a device.
pub enum TargetCircuit {
    Fpga(Box<Built>),
    Gal(Box<Board>),
}

impl TargetRequest {
    pub fn build(
        self,
        design: &Design<'_>,
        progress: &mut Observer<'_>,
    ) -> Result<TargetCircuit, Box<Diagnostic>> {
        let Self { target, block_ram, effort } = self;
        Ok(match target {
            TargetDevice::Fpga(fpga) => {
                let request = FpgaRequest { fpga, block_ram, effort };
                TargetCircuit::Fpga(device::build(design, request, progress)?.into())
            }
            TargetDevice::Gal22v10 => {
                TargetCircuit::Gal(gal::build(design.graph, effort, progress)?.into())
            }
        })
    }

    /// All steps from a source to one output, for an editor. It also returns the circuit's summary.
    pub fn write(
        self,
        kind: &Kind,
        analysis: &Analysis,
        progress: &mut Observer<'_>,
    ) -> Result<(Vec<u8>, String), Vec<Diagnostic>> {
        let design = Design::new(analysis, Some(Choice::Auto))?;
        prove::check_asserts(&design)?;
        let circuit = self.build(&design, progress).map_err(|error| vec![*error])?;
        let bytes = circuit.write(kind, &design, &Options::default());
        Ok((bytes.map_err(|error| vec![*error])?, circuit.summary()))
    }
}

impl TargetCircuit {
    pub fn summary(&self) -> String {
        match self {
            Self::Fpga(built) => built.summary(),
            Self::Gal(board) => board.summary(),
        }
    }

    pub fn write(&self, kind: &Kind, design: &Design<'_>, options: &Options) -> Output {
        match self {
            Self::Fpga(built) => kind.write_built(design, built, options),
            Self::Gal(board) => kind.write_board(design.graph, board, options),
        }
    }
}

impl Kind {
    /// The kinds that a target has; the first is the usual one. All others show a structure.
    pub fn names_for(target: TargetDevice) -> &'static [&'static str] {
        match target {
            TargetDevice::Fpga(_) => &["verilog", "vhdl", "verilog-testbench", "vhdl-testbench"],
            TargetDevice::Gal22v10 => &[
                "report", "markdown", "html", "jed", "pld", "memb", "memh", "ihex", "mif", "coe",
                "bin", "logisim",
            ],
        }
    }

    pub fn suits(&self, target: TargetDevice) -> bool {
        Self::names_for(target).contains(&self.name)
    }

    /// A test bench knows only the graph and the ports, so it is the same for every FPGA.
    fn write_built(&self, design: &Design<'_>, built: &Built, options: &Options) -> Output {
        let options = Options { module: options.module.clone(), ..Options::default() };
        match self.name {
            "verilog" => print(design, built, &options, Language::Verilog),
            "vhdl" => print(design, built, &options, Language::Vhdl),
            _ => self.write(design, &options),
        }
    }

    /// An image holds the words that this board's sequencer addresses.
    fn write_board(&self, graph: &Graph, board: &Board, options: &Options) -> Output {
        match (self.make, self.name, &board.eeprom) {
            (Make::Gal(make), ..) => Ok(make(graph, board).into()),
            (Make::Image(make), _, Some(eeprom)) => {
                make(&Memory::of_eeprom(graph, eeprom), options)
            }
            (Make::Image(_), ..) => Err(unsupported(format!(
                "the whole unit fits the GAL, so it has no {}",
                self.title
            ))),
            (_, "report", _) => Ok(document(graph, board).text().into()),
            (_, "markdown", _) => Ok(document(graph, board).markdown().into()),
            (_, "html", _) => Ok(document(graph, board).html().into()),
            _ => Err(unsupported(format!("a GAL has no {}", self.title))),
        }
    }
}

pub fn built_verilog(design: &Design<'_>, built: &Built) -> Output {
    print(design, built, &Options::default(), Language::Verilog)
}

fn print(design: &Design<'_>, built: &Built, options: &Options, language: Language) -> Output {
    hdl::print(design, built.netlist.module.clone(), &built.netlist.ports, options, language)
}
