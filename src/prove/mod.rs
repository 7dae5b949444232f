//! Formal verification: model checking of assertions, sequential equivalence of two modules, and
//! the proof that a netlist implements its graph.
//!
//! All three read the graph through `model`, which gives one cycle as BDDs over the inputs. There
//! are two model checkers. `reach` searches counter machines, in time that does not grow with a
//! count, and `bit_level` decides what depends on data, on the circuit that `encode` builds.
//! `checker` chooses between them for an assertion, and `equivalence` for two modules. `netlist`
//! has a search of its own.

mod abstraction;
mod assertions;
mod bit_equivalence;
mod bit_level;
mod budget;
mod checker;
mod counter_machine;
mod counterexample;
mod dead_ends;
mod designs;
mod encode;
mod equivalence;
mod judge;
mod messages;
mod model;
mod monitor;
mod netlist;
mod port_map;
mod query;
mod reach;
mod replay;
mod safety;
mod stimulus;
mod trace_table;
mod union_tree;
mod verdict;

pub use assertions::{assertions, keeps_assertions};
pub use counterexample::Counterexample;
pub use designs::{check_all_assertions, check_asserts, circuit, keep_verdicts, verdicts};
pub use equivalence::{Comparison, compare};
pub use messages::{difference, finding, headline};
pub use model::SymbolicModel;
pub use netlist::{netlist, netlist_on_share_of_budget};
pub use stimulus::stimulus;
pub use verdict::{Decision, Verdict};
