//! The errors for a unit that does not fit a GAL. Each says which resource ran out, and by how
//! much.

use super::device::{CELLS, SIGNAL_PINS};
use super::equations::Equations;
use super::machine::MOST_TRANSITIONS;
use super::output_plan::OutputPlan;
use crate::diagnostic::{Code, Diagnostic, Span, counted, quoted};
use crate::graph::Graph;

const SHORTER_COUNTS: &str = "a count takes a macrocell for each of its bits; a slower clock, an \
                              `enable` or a timer outside the unit makes it shorter";

fn error(lack: &str, help: &str) -> Box<Diagnostic> {
    let message = format!("the unit does not fit a GAL22V10: {lack}");
    Diagnostic::new(Code::LimitExceeded, Span::default(), message).help(help).into()
}

/// For a graph that is too large to be spelt out.
pub fn of_states(graph: &Graph) -> Box<Diagnostic> {
    let cycles = graph.operators().map(|(_, it)| it.cycles).fold(0, u64::saturating_add);
    let registers: usize = graph.registers.iter().map(|it| it.width as usize).sum();
    let ports = graph.microop_range().map(|bit| graph.port_of(bit));
    let needed = (u64::BITS - cycles.saturating_sub(1).leading_zeros()) as usize
        + registers
        + ports.filter(|port| port.held || port.registered).count();
    if needed <= CELLS {
        let lack = format!("its table is too large to be tried (at most {MOST_TRANSITIONS} rows)");
        return error(&lack, "test fewer conditions in one cycle");
    }
    let excess = needed - CELLS;
    let lack =
        format!("its flip-flops need about {needed} macrocells, {excess} more than the {CELLS}");
    error(&lack, SHORTER_COUNTS)
}

pub fn of_cells(plan: &OutputPlan) -> Box<Diagnostic> {
    let (needed, state, outputs) = (plan.cells(), plan.state_bits(), plan.output_cells());
    let lack = format!(
        "it needs {needed} macrocells ({state} for its state, {outputs} for outputs), {} more than \
         the {CELLS}",
        needed - CELLS
    );
    let help =
        "only an output that is neither `registered` nor conditional can come from an EEPROM";
    error(&lack, if outputs > state { help } else { SHORTER_COUNTS })
}

pub fn of_logic(graph: &Graph, logic: &Equations) -> Box<Diagnostic> {
    let (pins, driven) = (logic.pins(), logic.sums.len());
    if pins > SIGNAL_PINS {
        let lack = format!(
            "it needs {pins} signal pins ({} in, {driven} out), {} more than the {SIGNAL_PINS}",
            pins - driven,
            pins - SIGNAL_PINS
        );
        return error(&lack, "combine some conditions outside the unit");
    }
    let sums = logic.overflows().map(|(sum, room)| {
        format!("{} needs {} and has {room}", quoted(&sum.wire.name(graph)), sum.cell.terms.len())
    });
    let missing = counted(logic.missing_terms(), "product term");
    let lack = format!("it lacks {missing} ({})", sums.collect::<Vec<_>>().join(", "));
    error(&lack, "simpler guards take fewer terms, and a larger `--effort` tries more state codes")
}
