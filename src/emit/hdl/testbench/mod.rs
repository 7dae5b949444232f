//! Self-checking test benches: a run of the graph, played against the unit cycle by cycle.
//!
//! For a control unit the run is a `tour` of all transitions, followed by `interruptions`. With a
//! data path there are too many states to enumerate, and the run is a `random_walk`.

mod bench;
mod interruptions;
mod lines;
mod pins;
mod planner;
mod random_walk;
mod reachable;
mod recorder;
mod tour;
pub mod verilog;
pub mod vhdl;
