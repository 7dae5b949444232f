//! Changing the text: completion, rename and formatting.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::document::Document;
use super::tasks::request_failed;
use crate::ide::completion::{self, Item};
use crate::ide::symbols::NameKind;
use crate::ide::{self, reformat};

pub fn completions(document: &Document, offset: u32) -> Option<CompletionResponse> {
    let found = completion::completions(document.source(), offset);
    let range = document.range(found.span);
    let convert = |(rank, item): (usize, Item)| {
        let snippet = item.snippet.filter(|_| document.capabilities.snippets);
        let text = snippet.map_or_else(|| item.label.clone(), String::from);
        CompletionItem {
            label: item.label,
            kind: Some(item_kind(item.kind)),
            detail: item.detail,
            documentation: item.docs.map(Documentation::String),
            sort_text: Some(format!("{rank:04}")),
            insert_text_format: snippet.map(|_| InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit::new(range, text).into()),
            ..Default::default()
        }
    };
    let items = found.items.into_iter().enumerate().map(convert).collect();
    Some(CompletionList { is_incomplete: found.is_incomplete, items }.into())
}

fn item_kind(kind: Option<NameKind>) -> CompletionItemKind {
    match kind {
        None => CompletionItemKind::KEYWORD,
        Some(NameKind::Operator | NameKind::Loop | NameKind::Call) => CompletionItemKind::FUNCTION,
        Some(NameKind::Conditional) => CompletionItemKind::METHOD,
        Some(NameKind::Microop | NameKind::Group | NameKind::Parameter) => {
            CompletionItemKind::VARIABLE
        }
        Some(NameKind::Condition | NameKind::Pin) => CompletionItemKind::FIELD,
        Some(NameKind::Macro | NameKind::Routine) => CompletionItemKind::MODULE,
        Some(NameKind::Value | NameKind::Constant) => CompletionItemKind::VALUE,
        Some(NameKind::Chain | NameKind::Class) => CompletionItemKind::CLASS,
    }
}

pub fn prepare_rename(document: &Document, offset: u32) -> Option<PrepareRenameResponse> {
    let span = ide::rename::prepare(document.source(), offset)?;
    let (range, placeholder) = (document.range(span), span.of(&document.text).into());
    Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder })
}

pub fn rename(document: &Document, position: Position, name: &str) -> Result<WorkspaceEdit> {
    let edits = ide::rename::rename(document.source(), document.offset(position), name);
    Ok(document.workspace_edit(&edits.map_err(request_failed)?))
}

/// A file that `gsac.toml` excludes is left alone, as `gsac fmt` leaves it.
pub fn formatting(document: &Document) -> Option<Vec<TextEdit>> {
    if document.config().is_excluded {
        return None;
    }
    Some(document.text_edits(&reformat::format(&document.text)?))
}
