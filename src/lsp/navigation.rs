//! Definitions, references, symbols, the call hierarchy and selection ranges.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use tower_lsp::lsp_types::*;

use super::document::{Document, path_of};
use super::server::Server;
use crate::diagnostic::Span;
use crate::ide::arcs::{self, Neighbour};
use crate::ide::navigation;
use crate::ide::symbols::{self, NameKind, NamedItem};
use crate::lower::Reference;
use crate::workspace;

const MOST_MATCHES: usize = 500;
/// Files that are not open are read for each search, so there is a bound on them all together.
const MOST_BYTES_SEARCHED: u64 = 16 << 20;
const MOST_ENTRIES_WALKED: usize = 200_000;

pub fn definition(document: &Document, offset: u32) -> Option<GotoDefinitionResponse> {
    Some(document.location(navigation::definition(document.source(), offset)?).into())
}

pub fn references(document: &Document, offset: u32, with_definition: bool) -> Vec<Location> {
    let found = navigation::occurrences(document.source(), offset).into_iter();
    let wanted = found.filter(|occurrence| with_definition || !occurrence.is_definition);
    wanted.map(|occurrence| document.location(occurrence.span)).collect()
}

pub fn highlights(document: &Document, offset: u32) -> Option<Vec<DocumentHighlight>> {
    let convert = |Reference { span, is_definition, .. }| {
        let kind =
            if is_definition { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        DocumentHighlight { range: document.range(span), kind: Some(kind) }
    };
    Some(navigation::occurrences(document.source(), offset).into_iter().map(convert).collect())
}

pub fn selection(document: &Document, position: Position) -> Option<SelectionRange> {
    let spans = crate::ide::selection::enclosing(document.source(), document.offset(position));
    spans.into_iter().rev().fold(None, |parent, span| {
        Some(SelectionRange { range: document.range(span), parent: parent.map(Box::new) })
    })
}

pub fn outline(document: &Document) -> DocumentSymbolResponse {
    let entries = symbols::outline(document.source());
    if document.capabilities.nested_symbols {
        return entries.into_iter().map(|entry| nested(document, entry)).collect::<Vec<_>>().into();
    }
    let listed = entries.iter().flat_map(|entry| {
        let values = entry.children.iter().map(|value| flat(document, value, Some(&entry.name)));
        [flat(document, entry, None)].into_iter().chain(values)
    });
    listed.collect::<Vec<_>>().into()
}

/// Searches the open texts, then the other sources in the workspace's folders.
pub fn search(server: &Server, query: &str) -> Vec<SymbolInformation> {
    let open = server.documents();
    let mut seen: HashSet<PathBuf> = open.iter().filter_map(|it| path_of(&it.uri)).collect();
    let mut bytes_left = MOST_BYTES_SEARCHED;
    let entries =
        server.folders().into_iter().flat_map(ignore::Walk::new).take(MOST_ENTRIES_WALKED);
    let on_disk = entries.flatten().filter_map(|entry| {
        let path = entry.into_path();
        if !workspace::is_source(&path) || seen.contains(&path) {
            return None;
        }
        bytes_left = bytes_left.checked_sub(path.metadata().ok()?.len())?;
        let (uri, text) =
            (Url::from_file_path(&path).ok()?, workspace::read_file(&path).ok()?.text);
        seen.insert(path);
        Some(Arc::new(Document::new(uri, 0, text, server.capabilities())))
            .filter(|document| !document.config().is_excluded)
    });
    let mut found = Vec::new();
    for document in open.iter().cloned().chain(on_disk) {
        let algorithm = &document.source().analysis.graph.name;
        let entries = symbols::search(document.source(), query, MOST_MATCHES);
        found.extend(entries.iter().map(|entry| flat(&document, entry, Some(algorithm))));
        found.sort_by_key(|symbol| symbol.name != query);
        found.truncate(MOST_MATCHES);
    }
    found
}

#[expect(deprecated, reason = "the field `deprecated` has to be given")]
fn nested(document: &Document, entry: NamedItem) -> DocumentSymbol {
    let children: Vec<_> = entry.children.into_iter().map(|it| nested(document, it)).collect();
    DocumentSymbol {
        name: entry.name,
        detail: Some(entry.kind.noun().into()),
        kind: symbol_kind(document, entry.kind),
        tags: None,
        deprecated: None,
        range: document.range(entry.extent),
        selection_range: document.range(entry.span),
        children: (!children.is_empty()).then_some(children),
    }
}

#[expect(deprecated, reason = "the field `deprecated` has to be given")]
fn flat(document: &Document, entry: &NamedItem, container: Option<&String>) -> SymbolInformation {
    SymbolInformation {
        name: entry.name.clone(),
        kind: symbol_kind(document, entry.kind),
        tags: None,
        deprecated: None,
        location: document.location(entry.extent),
        container_name: container.cloned(),
    }
}

fn symbol_kind(document: &Document, kind: NameKind) -> SymbolKind {
    match kind {
        NameKind::Operator | NameKind::Loop | NameKind::Call => SymbolKind::FUNCTION,
        NameKind::Conditional => SymbolKind::METHOD,
        NameKind::Microop | NameKind::Group | NameKind::Parameter => SymbolKind::VARIABLE,
        NameKind::Condition | NameKind::Pin => SymbolKind::BOOLEAN,
        NameKind::Value if document.capabilities.newer_symbol_kinds => SymbolKind::ENUM_MEMBER,
        NameKind::Macro | NameKind::Routine => SymbolKind::MODULE,
        NameKind::Value | NameKind::Constant => SymbolKind::CONSTANT,
        NameKind::Data(_) => SymbolKind::VARIABLE,
        NameKind::Chain | NameKind::Memory => SymbolKind::ARRAY,
        NameKind::Class => SymbolKind::CLASS,
    }
}

pub fn vertex(document: &Document, offset: u32) -> Option<Vec<CallHierarchyItem>> {
    Some(vec![item(document, arcs::vertex_at(document.source(), offset)?)])
}

pub fn predecessors(document: &Document, name: &str) -> Vec<CallHierarchyIncomingCall> {
    let convert = |Neighbour { vertex, arcs }| CallHierarchyIncomingCall {
        from: item(document, vertex),
        from_ranges: ranges(document, arcs),
    };
    arcs::predecessors(document.source(), name).into_iter().map(convert).collect()
}

pub fn successors(document: &Document, name: &str) -> Vec<CallHierarchyOutgoingCall> {
    let convert = |Neighbour { vertex, arcs }| CallHierarchyOutgoingCall {
        to: item(document, vertex),
        from_ranges: ranges(document, arcs),
    };
    arcs::successors(document.source(), name).into_iter().map(convert).collect()
}

fn ranges(document: &Document, spans: Vec<Span>) -> Vec<Range> {
    spans.into_iter().map(|span| document.range(span)).collect()
}

fn item(document: &Document, vertex: NamedItem) -> CallHierarchyItem {
    CallHierarchyItem {
        name: vertex.name,
        kind: symbol_kind(document, vertex.kind),
        tags: None,
        detail: Some(vertex.kind.noun().into()),
        uri: document.uri.clone(),
        range: document.range(vertex.extent),
        selection_range: document.range(vertex.span),
        data: None,
    }
}
