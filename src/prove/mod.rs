//! Proofs for all inputs: of assertions, that two units are equivalent, and that a netlist follows
//! its graph. None takes time that grows with a count.

mod allowance;
mod assertions;
mod designs;
mod equivalence;
mod listing;
mod model;
mod monitor;
mod netlist;
mod overlaps;
mod reach;
mod replay;
mod run;
mod stepper;
mod stimulus;
mod watched;
mod wiring;
mod wording;

pub use assertions::{Decision, Verdict, assertions, keeps_assertions};
pub use designs::{circuit, design};
pub use equivalence::{Comparison, compare};
pub use model::Model;
pub use netlist::{netlist, netlist_with_part};
pub use run::Run;
pub use stimulus::stimulus;
pub use wording::{difference, finding};
