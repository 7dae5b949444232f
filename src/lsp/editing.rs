//! Changing the text: completion, signature help, rename and formatting.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::document::Document;
use super::server::Server;
use super::tasks::request_failed;
use crate::diagnostic::Span;
use crate::ide::completion::{self, Item};
use crate::ide::signature::{Signature, signature};
use crate::ide::symbols::NameKind;
use crate::ide::{self, reformat};

pub fn completions(document: &Document, offset: u32) -> Option<CompletionResponse> {
    let found = completion::completions(document.source(), offset);
    let range = document.range(found.span);
    let convert = |(rank, item): (usize, Item)| {
        let snippet = item.snippet.filter(|_| document.capabilities.snippets);
        let text = snippet.map_or_else(|| item.label.clone(), String::from);
        let kind =
            if item.is_template { CompletionItemKind::SNIPPET } else { item_kind(item.kind) };
        CompletionItem {
            label: item.label,
            kind: Some(kind),
            detail: item.detail,
            documentation: item.docs.map(Documentation::String),
            sort_text: Some(format!("{rank:04}")),
            insert_text_format: snippet.map(|_| InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit::new(range, text).into()),
            ..Default::default()
        }
    };
    let usable =
        found.items.into_iter().filter(|it| document.capabilities.snippets || !it.is_template);
    let items = usable.enumerate().map(convert).collect();
    Some(CompletionList { is_incomplete: found.is_incomplete, items }.into())
}

fn item_kind(kind: Option<NameKind>) -> CompletionItemKind {
    let Some(kind) = kind else { return CompletionItemKind::KEYWORD };
    match kind {
        NameKind::Operator | NameKind::Loop | NameKind::Call => CompletionItemKind::FUNCTION,
        NameKind::Data(_) | NameKind::Memory => CompletionItemKind::VARIABLE,
        NameKind::Conditional => CompletionItemKind::METHOD,
        NameKind::Microop | NameKind::Group | NameKind::Parameter => CompletionItemKind::VARIABLE,
        NameKind::Condition | NameKind::Pin => CompletionItemKind::FIELD,
        NameKind::Macro | NameKind::Routine => CompletionItemKind::MODULE,
        NameKind::Value | NameKind::Constant => CompletionItemKind::VALUE,
        NameKind::Chain | NameKind::Class => CompletionItemKind::CLASS,
    }
}

pub fn prepare_rename(document: &Document, offset: u32) -> Option<PrepareRenameResponse> {
    let span = ide::rename::prepare(document.source(), offset)?;
    let (range, placeholder) = (document.range(span), span.of(&document.text).into());
    Some(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder })
}

/// The stimulus file beside the source is renamed in too.
pub fn rename(
    server: &Server,
    document: &Document,
    position: Position,
    name: &str,
) -> Result<WorkspaceEdit> {
    let edits = ide::rename::rename(document.source(), document.offset(position), name);
    let edits = edits.map_err(request_failed)?;
    let mut files =
        vec![(document.uri.clone(), Some(document.version), document.text_edits(&edits))];
    if let Some(stimulus) = server.stimulus_of(document) {
        let there = ide::stimulus::follow_rename(document.source(), &edits, &stimulus.text);
        if !there.is_empty() {
            files.push((stimulus.uri.clone(), None, stimulus.text_edits(&there)));
        }
    }
    Ok(document.edit_of_files(files))
}

pub fn signature_help(document: &Document, offset: u32) -> Option<SignatureHelp> {
    let Signature { label, parameters, active, docs } = signature(document.source(), offset)?;
    let parameter = |span: Span| {
        // Offsets in a label count UTF-16 units, whatever the positions in the text count.
        let units = |offset: u32| label[..offset as usize].encode_utf16().count() as u32;
        let label = match document.capabilities.label_offsets {
            true => ParameterLabel::LabelOffsets([span.start, span.end].map(units)),
            false => ParameterLabel::Simple(span.of(&label).into()),
        };
        ParameterInformation { label, documentation: None }
    };
    let parameters = Some(parameters.into_iter().map(parameter).collect());
    let documentation = docs.map(Documentation::String);
    let signatures =
        vec![SignatureInformation { label, documentation, parameters, active_parameter: None }];
    Some(SignatureHelp {
        signatures,
        active_signature: Some(0),
        active_parameter: Some(active as u32),
    })
}

/// A file that `gsac.toml` excludes is left alone, as `gsac fmt` leaves it.
pub fn formatting(document: &Document) -> Option<Vec<TextEdit>> {
    if document.config().is_excluded {
        return None;
    }
    Some(document.text_edits(&reformat::format(&document.text)?))
}
