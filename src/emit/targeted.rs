//! The outputs of a unit that is built for a target.

use super::hdl::Language;
use super::image::Memory;
use super::{Kind, Make, Options, Output, hdl, unsupported};
use crate::analysis::Design;
use crate::device::gal::Board;
use crate::device::{Built, TargetDevice};
use crate::graph::Graph;
use crate::report::gal::document;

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

    /// A test bench knows only the graph and the ports, so it is the same for every FPGA.
    pub fn write_built(&self, design: &Design<'_>, built: &Built, options: &Options) -> Output {
        let options = Options { module: options.module.clone(), ..Options::default() };
        match self.name {
            "verilog" => print(design, built, &options, Language::Verilog),
            "vhdl" => print(design, built, &options, Language::Vhdl),
            _ => self.write(design, &options),
        }
    }

    /// An image holds the words that this board's sequencer addresses.
    pub fn write_board(&self, graph: &Graph, board: &Board, options: &Options) -> Output {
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
