//! The netlist of a unit, in no particular language, and the ways to build one.
//!
//! A [`Shell`] has what every build shares: the ports, the timer, the loop and return registers and
//! the flip-flops of outputs. A core (`sequencer`, `one_hot`) holds the vertex and drives the shell.
//! That much is the control unit, which is proven. [`assemble`] then joins the data path to it.

mod addressing;
mod algebra;
mod assemble;
mod build;
mod check;
pub mod clocked_process;
mod counter;
mod data;
mod decode;
mod display;
mod drive;
pub mod eval;
pub mod expr;
mod form;
mod header;
mod item;
#[cfg(test)]
pub mod machine;
pub mod memory;
pub mod module;
mod mux;
mod net;
mod netlist;
mod one_hot;
mod operation;
mod outputs;
mod overrides;
pub mod ports;
mod remark;
mod rows;
mod sequencer;
mod shared_prefixes;
mod shell;
mod sums;
#[cfg(test)]
mod tests;
pub mod vertex_names;

pub use assemble::assemble;
pub use build::{build, outline};
pub use drive::{Drive, OutputDrive};
pub use form::{Form, Rom, StateEncoding};
pub use header::{ICE40_RAM_NOTE, UNKNOWN_AT_POWER_UP};
pub use netlist::{Netlist, StateVariable};
pub use ports::Outline;
pub use shell::{Shell, ShellCounters};
