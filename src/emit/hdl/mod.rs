//! Verilog and VHDL: two ways to print one netlist.

mod language;
mod names;
mod reserved;
pub mod testbench;
mod text;
mod verilog;
mod vhdl;
mod warnings;

use super::{Options, Output, unsupported};
use crate::analysis::Design;
use crate::circuit::module::Module;
use crate::circuit::ports::{self, PortNets};
use crate::circuit::{assemble, outline};
use crate::diagnostic::{Diagnostic, quoted};
use crate::prove;
use crate::report::GENERATED;
pub use language::Language;
pub use warnings::about_ports;

pub fn verilog(design: &Design<'_>, options: &Options) -> Output {
    let netlist = prove::circuit(design, options.form)?;
    print(design, netlist.module, &netlist.ports, options, Language::Verilog)
}

pub fn vhdl(design: &Design<'_>, options: &Options) -> Output {
    let netlist = prove::circuit(design, options.form)?;
    print(design, netlist.module, &netlist.ports, options, Language::Vhdl)
}

/// The whole module around the proven netlist of a control unit.
pub fn print(
    design: &Design<'_>,
    control: Module,
    ports: &PortNets,
    options: &Options,
    language: Language,
) -> Output {
    let mut module = assemble(design, control, ports)?;
    give_names(&mut module, options, language)?;
    module.header.insert(0, format!("{GENERATED}. Do not edit."));
    Ok(match language {
        Language::Verilog => verilog::print(&module),
        Language::Vhdl => vhdl::print(&module),
    })
}

/// The name and the ports that [`print`] gives the module, with nothing in it.
pub fn outside(
    design: &Design<'_>,
    options: &Options,
    language: Language,
) -> Result<(Module, PortNets), Box<Diagnostic>> {
    let (mut module, ports) = ports::outside(design.graph, outline(design, options.form));
    give_names(&mut module, options, language)?;
    Ok((module, ports))
}

/// A name that the user has asked for is never changed, and never costs a port its own.
fn give_names(
    module: &mut Module,
    options: &Options,
    language: Language,
) -> Result<(), Box<Diagnostic>> {
    let Some(name) = &options.module else {
        names::legalize(module, language);
        return Ok(());
    };
    let is_port = module.ports().iter().any(|port| language.is_same(&port.name, name));
    module.name.clone_from(name);
    names::legalize(module, language);
    if is_port || module.name != *name {
        let why = if is_port { "a port has it" } else { "it is reserved or not an identifier" };
        let (name, title) = (quoted(name), language.title());
        return Err(unsupported(format!("the {title} module cannot take the name {name}: {why}")));
    }
    Ok(())
}
