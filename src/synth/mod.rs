//! From a graph to a control unit: chains, classes, codes, memory and the transition table.

mod actions;
mod addressing;
mod build;
mod chain_errors;
pub mod chains;
mod classes;
mod code_errors;
pub mod codes;
mod cost;
mod decode;
mod encoding;
mod estimate;
mod exits;
mod intervals;
mod layout;
mod linking;
mod machine;
mod memory;
mod owners;
pub mod partition;
mod partitioning;
mod periphery;

mod stall_conflict;
mod structure;
mod sums;
mod synthesizer;
#[cfg(test)]
mod tests;
mod unit;
mod verify;
mod word;
mod written_exits;

pub use actions::RowAction;
pub use addressing::Addressing;
pub use codes::with_code;
pub use decode::Next;
pub use estimate::{Estimate, Profile};
pub use layout::Layout;
pub use linking::linked_from;
pub use machine::UnitState;
pub use partition::{Chain, ChainId, ChainPosition, Class, ClassId, Partition};
pub use structure::{Choice, Structure};
pub use sums::{Logic, ProductTerm};
pub use synthesizer::Synthesizer;
pub use unit::*;
pub use word::{Field, Flag};
