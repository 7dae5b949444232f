//! What the engine found, as a core in the shell.

mod gates;
mod luts;
mod memory;
mod plug;

pub use gates::in_gates;
pub use memory::in_memory;
pub use plug::{Candidate, Source};
