//! The rules that warn, and the fixes that `gsac check --fix` applies.

#[path = "../support/mod.rs"]
mod support;

mod codes;
mod comments;
mod edits;
mod fixes;
mod rules;
mod stale;
