//! The minimised logic and `gsac optimize`, judged by the independent model.

#[path = "../support/mod.rs"]
mod support;

mod circuit;
mod command;
mod logic;
mod search;
