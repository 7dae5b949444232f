//! A unit in a GAL22V10: whole, or as the sequencer of EEPROMs.
//!
//! The graph is spelt out as a `machine` whose states include the counters. A `plan` says where
//! each output comes from, the `search` tries `codes` until the `sums` fit, and `place` gives them
//! pins. What is proven is the `netlist` that the `fuses` and the EEPROM words make.

mod board;
mod codes;
pub mod device;
mod fuses;
mod labels;
mod machine;
mod netlist;
mod place;
mod plan;
mod search;
mod shortage;
mod sums;

use std::ops::ControlFlow;

use crate::diagnostic::{Code, Diagnostic};
use crate::graph::Graph;
use crate::prove;
pub use board::{Board, Cell, Eeprom, Wire};
use machine::GalMachine;

/// The board is proven against the graph. `effort` and `progress` are as for an FPGA, and count
/// only where the usual state codes need too many terms.
pub fn build(
    graph: &Graph,
    effort: Option<u64>,
    progress: &mut dyn FnMut(u64, u64) -> ControlFlow<()>,
) -> Result<Board, Box<Diagnostic>> {
    if graph.interface.falling_edge {
        let span = graph.interface.clock.span.unwrap_or_default();
        let message = "a GAL22V10 cannot step at the falling edge of its clock";
        let error = Diagnostic::new(Code::UnsupportedForm, span, message);
        return Err(error.help("drop `falling`, and put an inverter before pin 1").into());
    }
    let machine = GalMachine::new(graph).map_err(|_| shortage::of_states(graph))?;
    let (plan, logic) = search::run(graph, &machine, effort, progress)?;
    let board = place::place(graph, &machine, &plan, &logic);
    prove::netlist(&prove::SymbolicModel::without_stalls(graph), &netlist::of(graph, &board))?;
    Ok(board)
}
