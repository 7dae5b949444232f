//! A toolchain for graph-schemes of algorithms (GSAs).
//!
//! The library has the three main jobs of the `gsac` command as functions of a source text:
//! [`check`], [`format()`] and [`synthesize`]. They do no I/O. Without the default feature
//! `cli`, nothing in the crate does.

#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic)]
#![deny(clippy::print_stdout, clippy::print_stderr)]
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the command reaches much of the core")
)]

mod analysis;
mod api;
mod circuit;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod dap;
mod datapath;
mod debug;
mod device;
mod diagnostic;
mod edit;
mod emit;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod graph;
mod ide;
mod import;
mod index;
mod lint;
mod logic;
mod lower;
#[cfg(feature = "cli")]
mod lsp;
mod optimize;
#[cfg(feature = "playground")]
#[doc(hidden)]
pub mod playground;
mod prove;
mod report;
mod sim;
mod syntax;
mod synth;
mod text;
#[cfg(feature = "cli")]
mod workspace;

pub use api::{check, format, synthesize};
#[cfg(feature = "cli")]
pub use cli::run_command_line;
pub use diagnostic::{Code, Diagnostic, Edit, Fix, Related, Severity, Span};
pub use synth::Structure;
