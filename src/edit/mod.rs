//! Rewrites of source text that keep it valid, with its comments.

mod chains;
mod declarations;
mod editor;
mod items;
pub mod record;
mod repair;
mod split;
mod statements;

pub use chains::{ChainEditor, NewChain};
pub use declarations::rewrite;
pub use editor::Editor;
pub use items::remove_item;
pub use repair::{errors, repair};
pub use split::{split_before, split_chain};
pub use statements::remove_statements;
