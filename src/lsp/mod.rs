//! The language server: turns LSP messages into calls of `ide`, and the answers back.

mod actions;
mod capabilities;
mod checker;
mod command_names;
mod commands;
mod custom;
mod delivery;
mod diagnostics;
mod document;
mod editing;
mod findings;
pub mod frames;
mod handlers;
mod navigation;
mod optimize;
mod outputs;
mod positions;
mod presentation;
mod progress;
mod server;
mod server_capabilities;
mod session;
mod settings;
mod slow_checks;
mod stimulus;
mod targets;
mod tasks;
mod tokens;
mod workarounds;

pub use session::serve;
