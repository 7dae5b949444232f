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
        CompletionItem {
            label: item.label,
            kind: Some(if item.is_template {
                CompletionItemKind::SNIPPET
            } else {
                item_kind(item.kind)
            }),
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
    match kind {
        None => CompletionItemKind::KEYWORD,
        Some(NameKind::Operator | NameKind::Loop | NameKind::Call) => CompletionItemKind::FUNCTION,
        Some(NameKind::Data(_) | NameKind::Memory) => CompletionItemKind::VARIABLE,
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

/// The stimulus file beside the source is renamed in too.
pub fn rename(
    server: &Server,
    document: &Document,
    position: Position,
    name: &str,
) -> Result<WorkspaceEdit> {
    let edits = ide::rename::rename(document.source(), document.offset(position), name);
    let edits = edits.map_err(request_failed)?;
    let mut edit = document.workspace_edit(&edits);
    let Some(stimulus) = server.stimulus_of(document) else { return Ok(edit) };
    let there = ide::stimulus::follow_rename(document.source(), &edits, &stimulus.text);
    let (uri, there) = (stimulus.uri.clone(), stimulus.text_edits(&there));
    match (&mut edit.changes, &mut edit.document_changes) {
        _ if there.is_empty() => {}
        (Some(changes), _) => drop(changes.insert(uri, there)),
        (_, Some(DocumentChanges::Edits(changes))) => changes.push(TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version: None },
            edits: there.into_iter().map(OneOf::Left).collect(),
        }),
        _ => {}
    }
    Ok(edit)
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
    Some(SignatureHelp {
        signatures: vec![SignatureInformation {
            label,
            documentation,
            parameters,
            active_parameter: None,
        }],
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
