//! The parser and the formatter. The tree keeps every token and comment, also after an error.

mod actions;
pub mod comments;
pub mod format;
mod grammar;
mod lexer;
pub mod lines;
pub mod recovery;
mod statements;
mod synthagate;
mod token;
pub mod tree;

pub use grammar::NameRole;
pub use recovery::mistakes;
pub use synthagate::is_synthagate;
pub use token::{Comment, Token, TokenKind, directive};
pub use tree::Tree;

use crate::diagnostic::{Diagnostics, Span, limits};
pub use crate::logic::Pattern;
pub use crate::text::{Name, NameRange, list_names, normalized};

/// Parses a whole file. A statement with a mistake is reported and kept as far as it can be read.
pub fn parse(text: &str, diagnostics: &mut Diagnostics) -> Tree {
    if text.len() > limits::FILE_SIZE.max {
        diagnostics.push(limits::FILE_SIZE.exceeded("this file", Span::default()));
        return Tree::default();
    }
    if let Some(error) = synthagate::diagnostic(text) {
        diagnostics.push(error);
        return Tree::default();
    }
    let (tokens, comments) = lexer::lex(text, diagnostics, recovery::lexemes::read);
    statements::parse(text, tokens, comments, diagnostics)
}
