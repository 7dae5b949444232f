//! The outline of a file, and the search for a name across files.

use super::SourceFile;
use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::graph::{SignalKind, VertexId};
use crate::lower::{DataKind, Definition, DefinitionKind, Symbol};
use crate::syntax::tree::{Body, StatementKind};

/// More would only slow the editor's outline down.
const MOST_ENTRIES: usize = 20_000;

/// Something that the text names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedItem {
    pub name: String,
    pub kind: NameKind,
    /// The name, or the range that holds it.
    pub span: Span,
    /// All that declares it.
    pub extent: Span,
    /// The values of a field, or the parameters and labels of a body.
    pub children: Vec<NamedItem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Operator,
    Conditional,
    Microop,
    Condition,
    Data(DataKind),
    Memory,
    Value,
    Chain,
    Class,
    Constant,
    Group,
    Macro,
    Routine,
    Parameter,
    Loop,
    Call,
    Pin,
}

impl NameKind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Operator => "operator vertex",
            Self::Conditional => "conditional vertex",
            Self::Microop => SignalKind::Microop.noun(),
            Self::Condition => SignalKind::Condition.noun(),
            Self::Data(DataKind::Input) => "input",
            Self::Data(DataKind::Output) => "output",
            Self::Data(DataKind::Register) => "register",
            Self::Data(DataKind::Wire) => "wire",
            Self::Memory => "memory",
            Self::Value => "value",
            Self::Chain => "chain",
            Self::Class => "class",
            Self::Constant => "constant",
            Self::Group => "group",
            Self::Macro => "macro",
            Self::Routine => "routine",
            Self::Parameter => "parameter",
            Self::Loop => "loop",
            Self::Call => "call",
            Self::Pin => "pin",
        }
    }

    pub(super) fn of(source: &SourceFile, symbol: Symbol) -> Self {
        let Analysis { graph, source_map, .. } = &source.analysis;
        match symbol {
            Symbol::Signal(id) => Self::of_signal(graph[id].kind),
            Symbol::Value(..) => Self::Value,
            Symbol::Defined(index) => {
                Self::of_definition(source, &source_map.definitions[index as usize])
            }
            Symbol::Vertex(id) if graph[id].is_conditional() => Self::Conditional,
            Symbol::Vertex(_) => Self::Operator,
            Symbol::Chain(_) => Self::Chain,
            Symbol::Class(_) => Self::Class,
        }
    }

    pub(super) fn of_signal(kind: SignalKind) -> Self {
        match kind {
            SignalKind::Microop => Self::Microop,
            SignalKind::Condition => Self::Condition,
        }
    }

    pub(super) fn of_body(body: &Body) -> Self {
        match body {
            Body::Operator { .. } => Self::Operator,
            Body::If(_) | Body::Branch(_) | Body::Priority(_) => Self::Conditional,
            Body::Repeat { .. } => Self::Loop,
            Body::Call { .. } => Self::Call,
        }
    }

    pub(super) fn of_definition(source: &SourceFile, definition: &Definition) -> Self {
        let statement = &source.analysis.tree.statements[definition.statement as usize];
        match (definition.kind, &statement.kind) {
            (DefinitionKind::Constant(_), _) => Self::Constant,
            (DefinitionKind::Group, _) => Self::Group,
            (DefinitionKind::Macro, _) => Self::Macro,
            (DefinitionKind::Routine, _) => Self::Routine,
            (DefinitionKind::Parameter, _) => Self::Parameter,
            (DefinitionKind::Pin, _) => Self::Pin,
            (DefinitionKind::Data(kind, _), _) => Self::Data(kind),
            (DefinitionKind::Memory(_), _) => Self::Memory,
            (DefinitionKind::Value, _) => Self::Value,
            (DefinitionKind::Label, StatementKind::Vertex(vertex)) => Self::of_body(&vertex.body),
            (DefinitionKind::Label, _) => Self::Operator,
        }
    }
}

/// Every definition in the order of the text, with what a field or body holds beneath it.
pub fn outline(source: &SourceFile) -> Vec<NamedItem> {
    let mut entries: Vec<NamedItem> = Vec::new();
    for (symbol, span) in definitions(source).take(MOST_ENTRIES) {
        let entry = entry(source, symbol, span);
        match (entry.kind, entries.last_mut()) {
            (NameKind::Value, Some(field)) => {
                field.extent.end = field.extent.end.max(span.end);
                field.children.push(entry);
            }
            _ => entries.push(entry),
        }
    }
    entries.sort_by_key(|entry| entry.span.start);
    let mut outline = Vec::new();
    for entry in entries {
        let mut siblings: &mut Vec<NamedItem> = &mut outline;
        while siblings.last().is_some_and(|outer| outer.holds(&entry)) {
            let last = siblings.len() - 1;
            siblings = &mut siblings[last].children;
        }
        siblings.push(entry);
    }
    outline
}

impl NamedItem {
    fn holds(&self, other: &Self) -> bool {
        matches!(self.kind, NameKind::Macro | NameKind::Routine | NameKind::Loop)
            && self.extent.covers(other.extent)
    }
}

/// The definitions whose names hold the letters of `query` in order; `most` at most, and those
/// that are exactly `query` first.
pub fn search(source: &SourceFile, query: &str, most: usize) -> Vec<NamedItem> {
    let is_exact = |symbol| source.name_of(symbol) == query;
    let exact = definitions(source).filter(|&(symbol, _)| is_exact(symbol));
    let near = definitions(source)
        .filter(|&(symbol, _)| !is_exact(symbol) && resembles(source.name_of(symbol), query));
    exact.chain(near).take(most).map(|(symbol, span)| entry(source, symbol, span)).collect()
}

/// Whether `name` holds the letters of `typed` in order, in any letter case.
pub(super) fn resembles(name: &str, typed: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    typed.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}

pub(super) fn vertex_entry(source: &SourceFile, id: VertexId) -> NamedItem {
    entry(source, Symbol::Vertex(id), source.analysis.graph[id].span)
}

fn definitions(source: &SourceFile) -> impl Iterator<Item = (Symbol, Span)> {
    let Analysis { source_map, .. } = &source.analysis;
    let definitions = source_map.references.iter().filter(|reference| reference.is_definition);
    definitions.map(|reference| (reference.symbol, reference.span))
}

fn entry(source: &SourceFile, symbol: Symbol, span: Span) -> NamedItem {
    let (name, kind) = (source.name_of(symbol).into(), NameKind::of(source, symbol));
    let tree = &source.analysis.tree;
    let extent = match kind {
        NameKind::Microop | NameKind::Condition | NameKind::Value | NameKind::Parameter => span,
        NameKind::Data(_) | NameKind::Memory => span,
        _ => tree.statement_index(span.start).map_or(span, |index| tree.span_with_body(index)),
    };
    NamedItem { name, kind, span, extent, children: Vec::new() }
}
