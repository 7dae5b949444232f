//! `gsac synth --emit json` against the papers, brute force and an independent interpreter.

#[path = "../support/mod.rs"]
mod support;

mod behaviour;
mod chains;
mod encoding;
mod papers;
