//! Words for what the lexer and the parser refuse, with the repair where one is plain.

pub mod characters;
pub mod comments;
mod controllers;
mod crowding;
mod declarations;
mod error_context;
mod expected;
mod guards;
mod habits;
pub mod layout;
mod punctuation;
pub mod values;
mod vertices;

use std::cell::OnceCell;

use crate::diagnostic::{Code, Diagnostic, Diagnostics};
use crate::syntax::grammar::Failure;
use crate::syntax::token::Token;
use error_context::{ErrorContext, Vocabulary};

/// Each recognises some slips; the more telling the evidence, the earlier it stands.
const SLIPS: &[fn(&ErrorContext<'_>) -> Option<Diagnostic>] = &[
    habits::include,
    habits::constant,
    habits::delay,
    habits::unlabelled,
    habits::port_attribute,
    habits::implication,
    habits::negative,
    crowding::declaration,
    crowding::vertex,
    declarations::range,
    declarations::opening,
    punctuation::stray,
    controllers::keyword,
    controllers::details,
    vertices::goto,
    vertices::wildcard,
    vertices::nameless_target,
    guards::quoted_number,
    guards::prime,
    vertices::opening,
    guards::operator,
    guards::comparison,
    vertices::if_then_else,
    punctuation::arrow,
    declarations::details,
    punctuation::missing,
];

pub struct Reporter<'a> {
    text: &'a str,
    all_tokens: &'a [Token],
    vocabulary: OnceCell<Vocabulary<'a>>,
}

impl<'a> Reporter<'a> {
    pub fn new(text: &'a str, all_tokens: &'a [Token]) -> Self {
        Self { text, all_tokens, vocabulary: OnceCell::new() }
    }

    /// `tokens` are those of the statement that failed.
    pub fn report(&self, failures: &[Failure], tokens: &[Token], diagnostics: &mut Diagnostics) {
        // Recovery may stumble over the same token again from the next line of an arm.
        for same_place in failures.chunk_by(|a, b| a.at == b.at) {
            if diagnostics.is_full() {
                return diagnostics.push(Diagnostic::new(Code::Syntax, tokens[0].span, ""));
            }
            let vocabulary =
                self.vocabulary.get_or_init(|| Vocabulary::new(self.text, self.all_tokens));
            let context =
                ErrorContext { text: self.text, tokens, failure: same_place[0], vocabulary };
            if !context.is_cut_by_foreign_comment() {
                let slip = SLIPS.iter().find_map(|slip| slip(&context));
                diagnostics.push(slip.unwrap_or_else(|| expected::describe(&context)));
            }
        }
    }
}
