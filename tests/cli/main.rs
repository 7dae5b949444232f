//! `gsac check` and `gsac fmt` as a user runs them: files, folders, encodings and settings.

#[path = "../support/mod.rs"]
mod support;

mod check;
mod encodings;
mod files;
mod fmt;
mod folders;
mod settings;
