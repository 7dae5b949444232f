//! What an algorithm means: its vertices and transitions, its interpreter, and flow queries.

mod arm_cubes;
mod assertion;
#[cfg(test)]
pub mod builder;
mod cycle;
mod effects;
mod explore;
pub mod flow;
mod interface;
mod interpreter;
mod model;
mod paths;
mod ports;
mod registers;
pub mod transitions;
mod variable;

pub use arm_cubes::GuardCubes;
pub use assertion::*;
pub use cycle::*;
pub use effects::*;
pub use explore::*;
pub use interface::*;
pub use interpreter::*;
pub use model::*;
pub use paths::{PathWalker, Step};
pub use ports::PortSignal;
pub use registers::*;
pub use variable::*;
