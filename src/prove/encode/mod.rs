//! Encodes a module, with its data path and its claims, as a sequential circuit for `bit_level`.
//!
//! The control unit comes from the symbolic model and the data path from bit blasting, so the
//! circuit shares no step with the hardware that is written. Only the registers and memories in the
//! cone of influence of what is asked for are built.

mod builder;
mod control;
mod data;
mod monitors;
mod unit;

pub use builder::{CircuitBuilder, StateKey};
pub use monitors::violation;
pub use unit::{UnitCircuit, UnitRequest};
