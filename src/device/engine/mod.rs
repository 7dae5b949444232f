//! From a Mealy table with don't-cares to a small network of LUTs, or to a machine in block RAM.
//!
//! It knows nothing of graphs or netlists. All work is counted in steps, of which a processor makes
//! some 400 million a second.

pub mod bits;
mod codes;
mod cover;
mod dependence;
pub mod fabric;
pub mod gates;
pub mod network;
pub mod pack;
pub mod reduce;
mod rewire;
pub mod rom;
mod spec;
pub mod table;
