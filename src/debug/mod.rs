//! The debugger: a run that can be stepped, stopped and taken back. It knows no protocol and no files.

pub mod breakpoints;
mod debugger;
pub mod panel;
mod program;
mod stack;
mod timeline;
pub mod variables;
mod watch;

pub use debugger::{Debugger, Halt, Motion};
pub use program::Program;
pub use watch::Watch;
