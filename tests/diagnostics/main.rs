//! Errors, warnings, their fixes and their explanations, as `gsac check` shows them.

#[path = "../support/mod.rs"]
mod support;

mod comments;
mod edits;
mod explain;
mod findings;
mod fixes;
mod habits;
mod rules;
mod scale;
mod slips;
mod snapshots;
mod stale;
