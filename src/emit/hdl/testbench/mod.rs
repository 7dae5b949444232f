//! Self-checking test benches: a tour of the graph, played against the unit cycle by cycle.

mod bench;
mod loops;
mod planner;
mod reachable;
mod tour;
mod vectors;
pub mod verilog;
pub mod vhdl;
