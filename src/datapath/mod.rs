//! The data path: registers, memories and wires, and what the control unit does to them.
//!
//! The control unit drives it through microoperations, each of which enables a [`Transfer`] or
//! selects the value of a wire, and reads it through conditions, each of which is a [`Test`].
//! Expressions are operations on bit vectors of fixed widths, as in SMT-LIB. The language computes
//! with exact integers instead, and [`Integer`] translates those.

mod blast;
mod build;
mod compile;
mod compute;
mod contents;
mod eval;
mod expr;
mod instruction;
mod integer;
mod machine;
mod model;
mod order;
mod slice;
mod solver;
mod state;
#[cfg(test)]
mod tests;
mod value;

pub use blast::{Algebra, blast};
pub use eval::Evaluator;
pub use expr::{Arithmetic, DataSignalId, ExprId, Exprs, MemoryId, Op, Relation, Shift};
pub use integer::{Integer, TooWide};
pub use machine::DataInputs;
pub use model::*;
pub use solver::{Solver, TestedBit};
pub use state::DataState;
pub use value::Value;
