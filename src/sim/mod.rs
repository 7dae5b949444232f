//! Runs a graph with its data path, or a control unit made from it, cycle by cycle.
//!
//! The [`Runner`] computes one [`Cycle`] after another from the inputs of a [`Feed`]. `gsac sim`
//! drives it through a [`Simulation`]; the debugger and the test bench drive it themselves.

mod columns;
mod coverage;
mod cycle;
mod data;
mod expect;
mod feed;
mod list;
mod model;
mod monitor;
mod random;
mod runner;
mod script;
mod signals;
mod simulation;
mod step_cache;
mod stimulus;
mod summary;
pub mod trace;
mod truth_table;
pub mod values;

pub use columns::{Headings, StimulusColumn};
pub use cycle::{Cycle, RunState};
pub use feed::{Feed, InputSource};
pub use model::SimModel;
pub use monitor::{AssertionEvent, RunMonitor};
pub use random::RandomInputs;
pub use runner::Runner;
pub use script::Script;
pub use signals::{Direction, SimSignal, control_value};
pub use simulation::{Limit, Simulation, Stop};
pub use stimulus::Stimulus;
pub use summary::summary;
