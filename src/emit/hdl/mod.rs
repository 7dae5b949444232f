//! Verilog and VHDL: two ways to print one netlist.

mod language;
mod names;
mod reserved;
pub mod testbench;
mod text;
mod verilog;
mod vhdl;
mod warnings;

use super::{Options, Output};
use crate::analysis::Design;
use crate::circuit::module::Module;
use crate::prove;
use crate::report::GENERATED;
pub use language::Language;
pub use warnings::about_ports;

pub fn verilog(design: &Design<'_>, options: &Options) -> Output {
    print(prove::circuit(design, options.form)?.module, Language::Verilog)
}

pub fn vhdl(design: &Design<'_>, options: &Options) -> Output {
    print(prove::circuit(design, options.form)?.module, Language::Vhdl)
}

pub fn print(mut module: Module, language: Language) -> Output {
    module.check()?;
    names::legalize(&mut module, language);
    module.header.insert(0, format!("{GENERATED}. Do not edit."));
    Ok(match language {
        Language::Verilog => verilog::print(&module),
        Language::Vhdl => vhdl::print(&module),
    })
}
