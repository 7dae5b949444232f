//! The addressing logic as minimised sums of products.

use std::collections::BTreeSet;

use super::addressing::JumpLogic;
use super::expr::{Expr, NetId};
use super::form::Rom;
use super::module::{Module, NetKind};
use super::shell::Shell;
use crate::analysis::Design;
use crate::diagnostic::Diagnostic;
use crate::synth::{Addressing, ControlUnit, Feedback, Logic, Next, ProductTerm};

/// Measured under Yosys: with more blocks in the table, decision trees take fewer LUTs.
const MOST_SOURCES: usize = 16;

/// Each row is compared with each term.
const MOST_ROWS: usize = 4096;

/// Whether to build sums and not multiplexers, which are easier to read. With the memory in block
/// RAM this logic is nearly all that a unit costs, so there its size matters more.
pub fn are_better(unit: &ControlUnit, rom: Rom) -> bool {
    rom == Rom::Block && unit.sources.len() <= MOST_SOURCES && unit.rows().count() <= MOST_ROWS
}

/// Adds the logic; `None` if the table has no row.
pub fn build(
    module: &mut Module,
    shell: &Shell<'_>,
    design: &Design<'_>,
    address: NetId,
    word: NetId,
) -> Result<Option<JumpLogic>, Box<Diagnostic>> {
    let (unit, layout) = (&design.unit, &design.unit.layout);
    if unit.rows().next().is_none() {
        return Ok(None);
    }
    let mut logic = Addressing::new(unit)?;
    cover_each_row(&mut logic.address, unit);
    // A code is the bits of a net from some place up.
    let mut code = match unit.feedback {
        Feedback::Address => (address, layout.address_width - layout.feedback_width),
        Feedback::Transformer(_) => (address, layout.component_width),
        Feedback::Word => (word, 0),
    };
    if let Some(transformer) = logic.transformer.as_ref().filter(|logic| logic.output_width > 0) {
        module
            .heading("Code transformer, minimised: from the code of a chain to that of its class.");
        code = (sums(module, shell, "class_code", transformer, code), 0);
    }
    module.heading("Addressing logic, minimised: where each way out leads, given the conditions.");
    let jump = sums(module, shell, "jump", &logic.address, code);
    let (net, lowest) = code;
    let code = (0..layout.feedback_width).map(|bit| Expr::Bit(net, lowest + bit)).collect();
    Ok(Some(JumpLogic { jump, code }))
}

/// Gives each row a term of its own where only several terms cover it together. Those test a
/// condition that the row does not, and a simulator makes `x | !x` unknown if `x` is.
fn cover_each_row(logic: &mut Logic, unit: &ControlUnit) {
    let jump_code = |cell| if let Next::Jump(code) = unit.next(cell) { Some(code) } else { None };
    let codes: BTreeSet<u64> = unit.cells.iter().filter_map(jump_code).collect();
    // By term: the outputs for which some row needs it.
    let mut needed = vec![0; logic.products.len()];
    for code in codes {
        let Some(&source) = unit.sources_reading(code).first() else { continue };
        for jump in unit.jumps_of(source) {
            let mut missing = jump.address;
            for (product, needed) in logic.products.iter().zip(&mut needed) {
                if product.code.contains(code) && product.when.contains(&jump.when) {
                    *needed |= missing & product.outputs;
                    missing &= !product.outputs;
                }
            }
            if missing != 0 {
                let when = jump.when.clone();
                logic.products.push(ProductTerm { code: source.code, when, outputs: missing });
                needed.push(missing);
            }
        }
    }
    for (product, needed) in logic.products.iter_mut().zip(needed) {
        product.outputs = needed;
    }
}

fn sums(
    module: &mut Module,
    shell: &Shell<'_>,
    name: &str,
    logic: &Logic,
    (code, lowest): (NetId, u32),
) -> NetId {
    let target = module.net(NetKind::Wire, name, Some(logic.output_width));
    let term = |product: &ProductTerm| {
        let literal =
            |bit| Some(Expr::Bit(code, lowest + bit).with_polarity(product.code.bit(bit)?));
        let literals = (0..logic.code_width).rev().filter_map(literal);
        Expr::all(literals.chain([shell.test(&product.when)]))
    };
    for bit in (0..logic.output_width).rev() {
        module.assign(Expr::Bit(target, bit), Expr::any(logic.sum(bit).map(term)));
    }
    target
}
