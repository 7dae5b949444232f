//! The messages of syntax errors, each with its fix where the intent is clear.

pub mod characters;
mod combinations;
pub mod comments;
mod declarations;
mod error_context;
mod expected;
mod expressions;
mod hdl;
mod keywords;
pub mod layout;
mod numbers;
mod other_languages;
mod punctuation;
pub mod values;
mod vertices;

use std::cell::OnceCell;

use crate::diagnostic::{Code, Diagnostic, Diagnostics, limits};
use crate::syntax::grammar::ParseError;
use crate::syntax::token::Token;
use error_context::{ErrorContext, KnownNames};

/// Each recognises some mistakes; the more telling the evidence, the earlier it stands.
const RECOGNIZERS: &[fn(&ErrorContext<'_>) -> Option<Diagnostic>] = &[
    other_languages::include,
    other_languages::constant,
    hdl::construct,
    hdl::delay,
    hdl::edge,
    hdl::property,
    hdl::assign,
    hdl::declaration,
    other_languages::delay,
    other_languages::unlabelled,
    other_languages::port_attribute,
    other_languages::implication,
    numbers::power,
    numbers::fraction,
    numbers::unit,
    numbers::replication,
    numbers::named_value,
    expressions::compound,
    expressions::reduction,
    expressions::selection,
    expressions::system_function,
    vertices::last_actions,
    combinations::declaration,
    combinations::vertex,
    declarations::range,
    declarations::opening,
    punctuation::stray,
    keywords::misspelt,
    keywords::ports,
    keywords::bodies,
    vertices::goto,
    vertices::wildcard,
    vertices::nameless_target,
    numbers::quoted_number,
    expressions::assignment,
    expressions::prime,
    vertices::opening,
    expressions::logic,
    expressions::comparison,
    vertices::if_then_else,
    punctuation::arrow,
    declarations::details,
    declarations::incomplete,
    punctuation::missing,
];

pub struct Reporter<'a> {
    text: &'a str,
    all_tokens: &'a [Token],
    known: OnceCell<KnownNames<'a>>,
}

impl<'a> Reporter<'a> {
    pub fn new(text: &'a str, all_tokens: &'a [Token]) -> Self {
        Self { text, all_tokens, known: OnceCell::new() }
    }

    /// `tokens` are those of the statement that failed.
    pub fn report(&self, failures: &[ParseError], tokens: &[Token], diagnostics: &mut Diagnostics) {
        // Recovery may stumble over the same token again from the next line of an arm.
        for same_place in failures.chunk_by(|a, b| a.at == b.at) {
            if diagnostics.is_full() {
                return diagnostics.push(Diagnostic::new(Code::Syntax, tokens[0].span, ""));
            }
            if same_place[0].is_too_deep() {
                let span = tokens[same_place[0].at.min(tokens.len() - 1)].span;
                return diagnostics.push(limits::NESTING.exceeded("this expression", span));
            }
            let known = self.known.get_or_init(|| KnownNames::new(self.text, self.all_tokens));
            let context = ErrorContext { text: self.text, tokens, failure: same_place[0], known };
            if !context.is_cut_by_foreign_comment() {
                let error = RECOGNIZERS.iter().find_map(|recognize| recognize(&context));
                diagnostics.push(error.unwrap_or_else(|| expected::describe(&context)));
            }
        }
    }
}
