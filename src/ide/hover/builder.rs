//! The parts of a hover, and how lists in it are kept short.

use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::graph::{Docs, VertexId};
use crate::ide::SourceFile;
use crate::lower::Symbol;
use crate::syntax::tree::StatementKind;
use crate::synth::ControlUnit;

/// A hover is read at a glance, whatever the size of the graph.
pub const MOST_LISTED: usize = 12;
const MOST_DOC_CHARACTERS: usize = 4_000;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hover {
    pub span: Span,
    /// Here and in `facts`, names and bits stand in backticks.
    pub title: String,
    /// The user's own text.
    pub docs: Option<String>,
    pub facts: Vec<(&'static str, String)>,
    /// Transitions, as lines for a fixed-width font.
    pub rows: Vec<String>,
}

pub struct HoverBuilder<'a> {
    pub source: &'a SourceFile,
    pub hover: Hover,
}

impl<'a> HoverBuilder<'a> {
    /// The vertices, groups, wires, `always` and `whenever` lines that name a symbol.
    pub fn uses(&mut self, label: &'static str, symbol: Symbol) {
        let source = self.source;
        let Analysis { text, tree, graph, .. } = &source.analysis;
        let user = |offset: u32| match &tree.statement_at(offset)?.kind {
            StatementKind::Whenever(_) => Some("whenever"),
            StatementKind::Always(_) => Some("always"),
            StatementKind::Wires(items) => {
                Some(items.iter().find(|it| it.span.touches(offset))?.name.of(text))
            }
            StatementKind::OutputGroup { name, .. } | StatementKind::Const { name, .. } => {
                Some(name.of(text))
            }
            StatementKind::Vertex(written) => {
                Some(source.vertex_at(offset).map_or(written.label.of(text), |id| &graph[id].name))
            }
            _ => None,
        };
        let uses = source.references_to(symbol).filter(|reference| !reference.is_definition);
        let mut offsets: Vec<u32> = uses.map(|reference| reference.span.start).collect();
        offsets.sort_unstable();
        let mut users: Vec<&str> = offsets.into_iter().filter_map(user).collect();
        users.dedup();
        if users.is_empty() {
            self.fact(label, "no vertex".into());
        }
        self.list(label, users);
    }

    /// Returns the unit, and warns in the title if it comes from a text with errors.
    pub fn unit(&mut self) -> Option<&'a ControlUnit> {
        let unit = self.source.unit()?;
        if self.source.has_errors() {
            self.hover.title += " (codes are provisional while the file has errors)";
        }
        Some(unit)
    }

    pub fn declaration_docs(&mut self, statement: Option<Span>) {
        let Analysis { text, tree, .. } = &self.source.analysis;
        self.docs(&statement.and_then(|span| tree.docs_before(text, span.start)).map(Into::into));
    }

    pub fn docs(&mut self, docs: &Docs) {
        self.hover.docs = docs.as_deref().map(clipped_docs);
    }

    pub fn fact(&mut self, label: &'static str, value: String) {
        self.hover.facts.push((label, value));
    }

    pub fn vertices(&mut self, label: &'static str, ids: impl IntoIterator<Item = VertexId>) {
        let graph = &self.source.analysis.graph;
        self.list(label, ids.into_iter().map(|id| &graph[id].name));
    }

    /// Says nothing when there are no items.
    pub fn list(&mut self, label: &'static str, items: impl IntoIterator<Item = impl AsRef<str>>) {
        let mut items = items.into_iter().fuse();
        let shown = items.by_ref().take(MOST_LISTED).map(|item| format!("`{}`", item.as_ref()));
        let shown = shown.collect::<Vec<_>>().join(", ");
        match items.count() {
            _ if shown.is_empty() => {}
            0 => self.fact(label, shown),
            more => self.fact(label, format!("{shown} and {more} more")),
        }
    }
}

pub fn clipped_docs(docs: &str) -> String {
    match docs.char_indices().nth(MOST_DOC_CHARACTERS) {
        Some((end, _)) => format!("{}…", &docs[..end]),
        None => docs.into(),
    }
}
