//! Drives `gsac lsp` over standard input and output, as an editor does.

#[path = "../support/mod.rs"]
mod support;

mod actions;
mod calls;
mod client;
mod diagnostics;
mod features;
mod hints;
mod menus;
mod optimize;
mod outputs;
mod pathological;
mod proofs;
mod protocol;
mod stimulus;
mod sync;
