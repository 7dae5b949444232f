//! Reachability for counter machines, in time that does not grow with the counts.
//!
//! Control states are enumerated, and each has a BDD for the counter values that are reachable in
//! it. `search` computes the least fixed point by forward images, and `acceleration` takes a loop
//! that counts many times in one image.

mod acceleration;
mod guarded_update;
mod path;
mod search;
mod sets;
mod system;
#[cfg(test)]
mod tests;

pub use guarded_update::{Bounds, CounterEffect, CounterUpdate, GuardedUpdate};
pub use path::{Path, PathItemKind};
pub use search::explore;
pub use system::{CounterSystem, CounterTransition, Reachability, Transitions, WantedRun};
