//! Signature help: the parameters of the macro whose arguments are being typed.

use super::SourceFile;
use super::hover::clipped_docs;
use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::syntax::tree::StatementKind;
use crate::syntax::{Token, TokenKind, normalized};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    /// `send(value, delay)`
    pub label: String,
    /// Where each parameter stands in the label.
    pub parameters: Vec<Span>,
    /// The index of the argument at the cursor, which may be one too many.
    pub active: usize,
    pub docs: Option<String>,
}

pub fn signature(source: &SourceFile, offset: u32) -> Option<Signature> {
    let Analysis { text, tree, .. } = &source.analysis;
    let (name, active) = call_at(source, offset)?;
    let name = normalized(name.of(text));
    let (statement, definition) =
        tree.statements.iter().find_map(|statement| match &statement.kind {
            StatementKind::Definition(it) if normalized(it.name.of(text)) == name => {
                Some((statement, it))
            }
            _ => None,
        })?;
    let (mut label, mut parameters) = (format!("{name}("), Vec::new());
    for parameter in &definition.parameters {
        if !parameters.is_empty() {
            label += ", ";
        }
        parameters.push(Span::new(label.len(), label.len() + parameter.range().len()));
        label += parameter.of(text);
    }
    let docs = tree.docs_before(text, statement.span.start).map(|docs| clipped_docs(&docs));
    Some(Signature { label: label + ")", parameters, active, docs })
}

/// The name in the `call` whose brackets are open at `offset`, and the number of commas so far.
/// This reads tokens, since a call that is being typed is seldom a whole statement.
fn call_at(source: &SourceFile, offset: u32) -> Option<(Span, usize)> {
    use TokenKind::{
        CloseBrace, CloseBracket, CloseParen, Comma, OpenBrace, OpenBracket, OpenParen,
    };
    let Analysis { text, tree, .. } = &source.analysis;
    let last = tree.tokens_in(Span { start: 0, end: offset }).last()?;
    let start = source.statement_at(last.span.start)?.span.start;
    let tokens = tree.tokens_in(Span { start, end: offset });
    let is_call = |three: &[Token]| three[0].span.of(text) == "call" && three[2].kind == OpenParen;
    let call = tokens.windows(3).position(is_call)?;
    let (mut depth, mut commas) = (0_usize, 0);
    for token in &tokens[call + 3..] {
        match token.kind {
            OpenParen | OpenBracket | OpenBrace => depth += 1,
            CloseParen | CloseBracket | CloseBrace => depth = depth.checked_sub(1)?,
            Comma if depth == 0 => commas += 1,
            _ => {}
        }
    }
    Some((tokens[call + 1].span, commas))
}
