//! FSM synthesis: from a Mealy state table with don't-cares to a small network of look-up tables
//! (LUTs), or to a machine in block RAM. It knows nothing of graphs or netlists.
//!
//! - `state_minimization` merges the compatible states of a `state_table`.
//! - `state_assignment` gives them codes, and `specification` says what the logic must then
//!   compute.
//! - `two_level` covers that with sums of products, and `technology_mapping` makes LUTs of them.
//! - `resubstitution` shrinks the network. Most of the time goes there.
//! - `lut_search` runs the last three stages on many encodings, and `block_ram` is the alternative.
//!
//! All work is counted in steps, of which a processor makes some 400 million a second.

mod bits;
pub mod block_ram;
mod conflict_graph;
mod fabric;
mod lut_network;
mod lut_search;
mod resubstitution;
mod specification;
mod state_assignment;
mod state_minimization;
mod state_table;
mod support;
mod technology_mapping;
#[cfg(test)]
mod tests;
mod two_level;

pub use bits::Ternary;
pub use fabric::{CarryChain, DistributedRam, Fabric};
pub use lut_network::{Lut, LutNetwork};
pub use lut_search::{CodeStyle, LutCandidate, LutSearch, ample_steps};
pub use state_minimization::{ReducedFsm, numbers};
pub use state_table::{Operand, OutputKind, StateTable, TableRow};
pub use technology_mapping::LutMapper;
