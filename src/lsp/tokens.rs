//! Encodes semantic tokens as the protocol wants them, each relative to the one before.

use tower_lsp::lsp_types::*;

use super::document::Document;
use crate::diagnostic::Span;
use crate::ide;
use crate::ide::tokens::Tag;

const TOKEN_TYPES: [SemanticTokenType; 12] = [
    SemanticTokenType::NAMESPACE,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::TYPE,
    SemanticTokenType::CLASS,
    SemanticTokenType::KEYWORD,
    SemanticTokenType::OPERATOR,
    SemanticTokenType::NUMBER,
    SemanticTokenType::COMMENT,
    SemanticTokenType::MACRO,
    SemanticTokenType::PARAMETER,
];
const DECLARATION: u32 = 1;
const READONLY: u32 = 2;
const DOCUMENTATION: u32 = 4;

pub fn legend() -> SemanticTokensLegend {
    use SemanticTokenModifier as Modifier;
    let token_modifiers = vec![Modifier::DECLARATION, Modifier::READONLY, Modifier::DOCUMENTATION];
    SemanticTokensLegend { token_types: TOKEN_TYPES.into(), token_modifiers }
}

/// The index in the legend, and the modifier bits.
fn token_style(tag: Tag) -> (u32, u32) {
    let (kind, modifiers) = match tag {
        Tag::Algorithm => (SemanticTokenType::NAMESPACE, 0),
        Tag::Vertex => (SemanticTokenType::FUNCTION, 0),
        Tag::Microop => (SemanticTokenType::VARIABLE, 0),
        Tag::Condition => (SemanticTokenType::VARIABLE, READONLY),
        Tag::Value => (SemanticTokenType::ENUM_MEMBER, 0),
        Tag::Constant => (SemanticTokenType::ENUM_MEMBER, READONLY),
        Tag::Callee => (SemanticTokenType::MACRO, 0),
        Tag::Parameter => (SemanticTokenType::PARAMETER, 0),
        Tag::Chain => (SemanticTokenType::TYPE, 0),
        Tag::Class => (SemanticTokenType::CLASS, 0),
        Tag::Keyword => (SemanticTokenType::KEYWORD, 0),
        Tag::Operator => (SemanticTokenType::OPERATOR, 0),
        Tag::Number => (SemanticTokenType::NUMBER, 0),
        Tag::Comment => (SemanticTokenType::COMMENT, 0),
        Tag::Documentation => (SemanticTokenType::COMMENT, DOCUMENTATION),
    };
    (TOKEN_TYPES.iter().take_while(|&known| *known != kind).count() as u32, modifiers)
}

pub fn tokens(document: &Document, window: Span) -> SemanticTokens {
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for highlight in ide::tokens::highlights(document.source(), window) {
        let Range { start, end } = document.range(highlight.span);
        let (token_type, modifiers) = token_style(highlight.tag);
        let declaration = if highlight.is_definition { DECLARATION } else { 0 };
        let origin = if start.line == previous.line { previous.character } else { 0 };
        data.push(SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - origin,
            length: end.character - start.character,
            token_type,
            token_modifiers_bitset: modifiers | declaration,
        });
        previous = start;
    }
    SemanticTokens { result_id: None, data }
}
