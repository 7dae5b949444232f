//! Every error and warning as `gsac check` shows it, with its fixes and its explanation.

#[path = "../support/mod.rs"]
mod support;

mod explain;
mod scale;
mod snapshots;
