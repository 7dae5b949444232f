//! The proofs of a design and of its netlist that must pass before any output is written.

use super::assertions::{assertions, decide_asserts};
use super::messages::finding;
use super::model::SymbolicModel;
use super::netlist::{look_for_netlist_fault, netlist};
use super::verdict::{Decision, Verdict};
use crate::analysis::Design;
use crate::circuit::{self, Form, Netlist, Rom, StateEncoding};
use crate::diagnostic::Diagnostic;

/// The netlist of a unit with more memory words and table rows than this is not proven, since the
/// work is quadratic. Its tables are proven at any size.
const LARGEST_CHEAP: usize = 400;

/// Fails on each `assert` that is false.
pub fn check_asserts(design: &Design<'_>) -> Result<(), Vec<Diagnostic>> {
    if design.graph.assertions.is_empty() {
        return Ok(());
    }
    refuse_failures(design, &decide_asserts(&SymbolicModel::of_unit(design.graph, &design.unit)))
}

/// Like [`check_asserts`], but decides the covers and assumptions too, and keeps all verdicts.
pub fn check_all_assertions(design: &Design<'_>) -> Result<(), Vec<Diagnostic>> {
    let decisions = assertions(design.analysis, design.choice, &|| false);
    keep_verdicts(design, &decisions);
    refuse_failures(design, &decisions)
}

/// Leaves the verdicts in the design, so that its reports need not prove the assertions again.
pub fn keep_verdicts(design: &Design<'_>, decisions: &[Decision]) {
    design.verdicts.get_or_init(|| verdict_names(design, decisions));
}

/// The verdict on each assertion, in a few words.
pub fn verdicts<'a>(design: &'a Design<'_>) -> &'a [&'static str] {
    let decide = || assertions(design.analysis, design.choice, &|| false);
    design.verdicts.get_or_init(|| verdict_names(design, &decide()))
}

fn verdict_names(design: &Design<'_>, decisions: &[Decision]) -> Vec<&'static str> {
    let mut names = vec!["assumed"; design.graph.assertions.len()];
    for decision in decisions {
        names[decision.assertion] = decision.verdict.name();
    }
    names
}

fn refuse_failures(design: &Design<'_>, decisions: &[Decision]) -> Result<(), Vec<Diagnostic>> {
    let failed = decisions.iter().filter(|it| matches!(it.verdict, Verdict::Failed(_)));
    let errors: Vec<_> =
        failed.filter_map(|it| finding(design.graph, &design.analysis.text, it)).collect();
    if errors.is_empty() { Ok(()) } else { Err(errors) }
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
            look_for_netlist_fault(&model, &with_memory)?;
        }
        StateEncoding::Binary => look_for_netlist_fault(&model, &built)?,
    }
    Ok(built)
}
