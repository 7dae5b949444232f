//! Fits a unit into a GAL22V10: whole, or as the sequencer of EEPROMs.
//!
//! The graph is flattened into a `machine` whose states include the counters. An `output_plan` says
//! where each output comes from, and the `fitter` tries `state_assignment`s until the `equations`
//! fit the macrocells. `pin_assignment` then gives them pins. What is proven is the `netlist` that
//! is read back from the `fuses` and the EEPROM words.

mod board;
pub mod device;
mod equations;
mod fit_errors;
mod fitter;
mod fuses;
mod labels;
mod machine;
mod netlist;
mod output_plan;
mod pin_assignment;
mod state_assignment;

use super::Observer;
use crate::diagnostic::Diagnostic;
use crate::graph::Graph;
use crate::prove;
pub use board::{Board, BoardNet, Eeprom, Macrocell};
use machine::GalMachine;

/// The board is proven against the graph. `effort` and `progress` are as for an FPGA, and count
/// only where the usual state codes need too many terms.
pub fn build(
    graph: &Graph,
    effort: Option<u64>,
    progress: &mut Observer<'_>,
) -> Result<Board, Box<Diagnostic>> {
    fit_errors::refuse_unsupported(graph)?;
    let machine = GalMachine::new(graph).map_err(|_| fit_errors::of_states(graph))?;
    let (plan, logic) = fitter::fit(graph, &machine, effort, progress)?;
    let board = pin_assignment::assign_pins(graph, &machine, &plan, &logic);
    prove::netlist(&prove::SymbolicModel::without_stalls(graph), &netlist::of(graph, &board))?;
    Ok(board)
}
