//! Boolean functions over numbered variables: cubes and covers, expressions, binary decision
//! diagrams, and-inverter graphs, SAT and two-level minimisation. This layer knows nothing of GSAs.

mod aig;
mod assignment;
mod bdd;
mod bits;
mod budget;
pub mod cover;
mod cube;
mod guard;
mod interval;
pub mod minimize;
mod pattern;
mod random;
mod sat;

pub use aig::{Aig, AigLiteral};
pub use assignment::Assignment;
pub use bdd::{Bdd, Bdds};
pub use bits::set_bits;
pub use budget::{Budget, Exhausted};
pub use cube::{Cube, Literal};
pub use guard::Guard;
pub use interval::{Interval, bit_string, bits_for};
pub use pattern::{Pattern, PatternError};
pub use random::random_below;
pub use sat::SatSolver;
