//! The smallest circuit for a device: `--target`.
//!
//! A graph is written out as a Mealy table (`tabulate`), the `engine` makes LUTs or a memory of
//! that, and `cores` put the result in the shell that all builds share. `choose` weighs these
//! against the papers' structures, and has the winner proven. A GAL has no LUTs, so `gal` goes its
//! own way from the same transitions.

mod choose;
mod columns;
mod cores;
mod engine;
pub mod gal;
mod list;
mod measure;
mod stg;
mod tabulate;

pub use choose::{Built, Request, build};
pub use list::{CellNames, Fpga, Target};
