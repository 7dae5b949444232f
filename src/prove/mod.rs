//! Formal verification: model checking of assertions, sequential equivalence of two units, and
//! the proof that a netlist implements its graph.
//!
//! All three read the graph through `model`, which gives one cycle as BDDs over the inputs.
//! `assertions` and `equivalence` build a product machine with counters and search it with `reach`;
//! `netlist` has a search of its own. None takes time that grows with a count in the source.

mod assertions;
mod budget;
mod counter_machine;
mod counterexample;
mod designs;
mod equivalence;
mod messages;
mod model;
mod monitor;
mod netlist;
mod port_map;
mod reach;
mod replay;
mod safety;
mod stimulus;
mod trace_table;
mod union_tree;

pub use assertions::{Decision, Verdict, assertions, keeps_assertions};
pub use counterexample::Counterexample;
pub use designs::{circuit, design};
pub use equivalence::{Comparison, compare};
pub use messages::{difference, finding};
pub use model::SymbolicModel;
pub use netlist::{netlist, netlist_with_part};
pub use stimulus::stimulus;
