//! Recovery from mistakes in the text, and what the formatter must keep.

#[path = "../support/mod.rs"]
mod support;

mod datapath;
mod habits;
mod properties;
mod scramble;
mod slips;
