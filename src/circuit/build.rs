//! Builds the netlist of a design in the form that was asked for.

use super::form::{Form, Rom, StateEncoding};
use super::netlist::Netlist;
use super::ports::Outline;
use super::shell::Shell;
use super::{one_hot, sequencer};
use crate::analysis::Design;
use crate::diagnostic::Diagnostic;

pub fn build(design: &Design<'_>, form: Form) -> Result<Netlist, Box<Diagnostic>> {
    let (mut module, shell) = Shell::new(design.graph, outline(design, form));
    let drive = match form.encoding {
        StateEncoding::Binary => sequencer::build(&mut module, &shell, design, form.rom)?,
        StateEncoding::OneHot => one_hot::build(&mut module, &shell),
    };
    let netlist = shell.finish(module, drive);
    netlist.module.check().and(Ok(netlist))
}

pub fn outline(design: &Design<'_>, form: Form) -> Outline {
    let layout = &design.unit.layout;
    Outline {
        build: format!("structure {}, {}", layout.structure.name(), form.describe()),
        stalls: layout.structure.has_extra_cycle(),
        external: (form.rom == Rom::External).then_some((layout.address_width, layout.word_width)),
    }
}
