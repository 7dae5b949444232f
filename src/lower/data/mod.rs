//! The passes that build the data path, and join it to the control unit.
//!
//! `split` takes the signals that belong to the data path out of the graph, and `wires` gives the
//! wires their expressions. Resolving the vertices then fills the `DataBuilder`. Once the graph has
//! its last shape, `assemble` makes the control unit's internal signals and all that they drive.

mod affects;
mod assemble;
mod conflicts;
mod loops;
mod priority;
mod split;
mod usage;
mod wires;

pub(super) use affects::DataAffects;
pub(super) use assemble::assemble;
pub(super) use conflicts::report_conflicts;
pub(super) use split::split;
