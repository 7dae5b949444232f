//! What an editor offers, one feature a file. Each takes offsets and returns plain structs.

pub mod actions;
mod allow;
pub mod arcs;
pub mod completion;
mod expand;
pub mod failure;
pub mod folding;
pub mod hints;
pub mod hover;
pub mod lens;
pub mod message;
pub mod navigation;
pub mod reformat;
pub mod rename;
pub mod selection;
pub mod signature;
mod source;
pub mod stimulus;
pub mod symbols;
pub mod test_run;
pub mod tokens;
pub mod view;
mod waits;

#[cfg(test)]
mod tests;

pub use source::SourceFile;
