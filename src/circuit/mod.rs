//! The netlist of a unit, in no particular language, and the ways to build one.
//!
//! A [`Shell`] has what every build shares: the ports, the timer, the loop and return registers and
//! the flip-flops of outputs. A core (`sequencer`, `one_hot`) holds the vertex and drives the shell.

mod addressing;
mod algebra;
mod build;
mod check;
mod counter;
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
mod netlist;
mod one_hot;
mod outputs;
mod overrides;
pub mod ports;
mod rows;
mod sequencer;
mod shell;
mod sums;
#[cfg(test)]
mod tests;

pub use build::{build, outline};
pub use drive::{Drive, OutputDrive};
pub use form::{Form, Rom, StateEncoding};
pub use netlist::{Netlist, StateVariable};
pub use ports::Outline;
pub use shell::Shell;
