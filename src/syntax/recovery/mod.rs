//! Error recovery: where statements and bodies end in text that does not parse, what a faulty
//! statement was meant to say, and how to word the mistake.

mod expectation;
pub(super) mod lexemes;
pub mod mistakes;
pub(super) mod nesting;
mod partial;
mod possible_names;
pub(super) mod split;
pub(super) mod statement;

pub use expectation::Expectation;
pub use possible_names::{PossibleNames, UnnamedDefinition, headless_bodies};
