//! Builds a design or a netlist and runs the proofs that must pass before any output is written.

use super::assertions::decide_asserts;
use super::messages::finding;
use super::model::SymbolicModel;
use super::netlist::{netlist, netlist_if_cheap};
use super::verdict::Verdict;
use crate::analysis::{Analysis, Design};
use crate::circuit::{self, Form, Netlist, Rom, StateEncoding};
use crate::diagnostic::Diagnostic;
use crate::synth::Choice;

/// The netlist of a unit with more memory words and table rows than this is not proven, since the
/// work is quadratic. Its tables are proven at any size.
const LARGEST_CHEAP: usize = 400;

/// Like [`Design::new`], and a false assertion is an error too.
pub fn design(analysis: &Analysis, choice: Option<Choice>) -> Result<Design<'_>, Vec<Diagnostic>> {
    let design = Design::new(analysis, choice)?;
    if design.graph.assertions.is_empty() {
        return Ok(design);
    }
    let mut decisions = decide_asserts(&SymbolicModel::of_unit(design.graph, &design.unit));
    decisions.retain(|decision| matches!(decision.verdict, Verdict::Failed(_)));
    let errors: Vec<_> =
        decisions.iter().filter_map(|it| finding(design.graph, &analysis.text, it)).collect();
    if errors.is_empty() { Ok(design) } else { Err(errors) }
}

/// Like [`circuit::build`], with the proof of the netlist.
pub fn circuit(design: &Design<'_>, form: Form) -> Result<Netlist, Box<Diagnostic>> {
    let built = circuit::build(design, form)?;
    let model = SymbolicModel::of_unit(design.graph, &design.unit);
    let unit = &design.unit;
    let size = (unit.cells.len() + unit.jumps.len()) * (1 + unit.layout.word_width as usize / 64);
    match form.encoding {
        StateEncoding::OneHot => netlist(&model, &built)?,
        StateEncoding::Binary if size > LARGEST_CHEAP => {}
        StateEncoding::Binary if form.rom == Rom::External => {
            let mut with_memory = circuit::build(design, form)?;
            circuit::memory::attach(&mut with_memory, design)?;
            netlist_if_cheap(&model, &with_memory)?;
        }
        StateEncoding::Binary => netlist_if_cheap(&model, &built)?,
    }
    Ok(built)
}
