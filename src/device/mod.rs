//! Synthesis for the device that `--target` names: the smallest circuit found for an FPGA or a GAL.
//!
//! For an FPGA, a graph becomes a state transition graph (`stg`), which `unfolding` varies, and
//! then several Mealy state tables (`table_groups`, `tabulate`). `fsm` synthesises LUTs or a block
//! RAM from each, and `cores` puts the result in the shell of ports and counters that all builds
//! share. `race` shares the effort among the tables. `fpga` compares the results with the papers'
//! structures, and has the smallest proven. A GAL has sums of products in place of LUTs, and is
//! fitted in `gal`.

mod area;
mod cores;
mod fpga;
mod fsm;
pub mod gal;
mod output_columns;
mod race;
mod step_codes;
mod stg;
mod table_groups;
mod tabulate;
mod targets;
mod unfolding;

pub use fpga::{Built, build};
pub use targets::{CellNames, Fpga, FpgaRequest, TargetDevice};

/// A callback that is told the steps done and their total. If it breaks, the search ends with the
/// best that it has found.
pub type Observer<'a> = dyn FnMut(u64, u64) -> std::ops::ControlFlow<()> + 'a;
