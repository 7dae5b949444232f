//! Where each part of a graph comes from in the text.

mod scopes;
mod symbols;
mod tainted;

use std::ops::Index;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
pub use scopes::{RoutineCall, Scope, ScopeId, ScopeKind};
pub use symbols::{DataKind, Definition, DefinitionKind, Reference, Symbol};
pub use tainted::Tainted;

use crate::datapath::DataSignalId;
use crate::diagnostic::Span;
use crate::graph::VertexId;

#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    /// The names in the text that resolved, definitions included, in no set order. The
    /// [`Recording`](super::Recording) says whether these are all.
    pub references: Vec<Reference>,
    pub definitions: Vec<Definition>,
    /// A parent stands before its children.
    pub scopes: Vec<Scope>,
    pub tainted: Tainted,
    /// For each wire without a width: its width by the rules of the language. Its signal may be
    /// wider, since that holds the exact value.
    pub wire_widths: FxHashMap<DataSignalId, u32>,
    /// Ordered by place.
    pub narrow_inversions: Vec<NarrowInversion>,
    /// By vertex.
    pub(super) sources: Vec<VertexSource>,
    /// The vertices that are not added, ordered by statement.
    by_statement: OnceLock<Vec<VertexId>>,
}

/// `x & !constant`, where the constant is the narrower.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NarrowInversion {
    pub constant: Span,
    pub width: u32,
    pub other_width: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct VertexSource {
    pub statement: u32,
    pub scope: Option<ScopeId>,
    pub provenance: Provenance,
}

/// How a vertex, and with it each of its arms, came into the graph. Arm `i` of a vertex that is not
/// added is arm `i` of its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provenance {
    /// From a statement outside all bodies.
    Written,
    /// From a statement in a body, which may have other copies.
    Expanded,
    /// From no statement of its own: `<start>`, `<end>`, `<wait c>`, the test of an `until`, or a
    /// conditional that counts, calls or returns.
    Added,
}

impl SourceMap {
    pub fn provenance(&self, vertex: VertexId) -> Provenance {
        self.sources[vertex.index()].provenance
    }

    /// The index in the tree of the statement to show for a vertex: its own, or the one that made
    /// lowering add it.
    pub fn statement(&self, vertex: VertexId) -> usize {
        self.sources[vertex.index()].statement as usize
    }

    /// Like [`Self::statement`], but only where an edit of it changes this vertex and no other copy.
    pub fn editable(&self, vertex: VertexId) -> Option<usize> {
        (self.provenance(vertex) == Provenance::Written).then(|| self.statement(vertex))
    }

    /// The vertices that a statement became, ascending and without the added ones.
    pub fn copies(&self, statement: usize) -> &[VertexId] {
        let sorted = self.by_statement.get_or_init(|| {
            let all = (0..self.sources.len()).map(VertexId::new);
            let mut own: Vec<_> =
                all.filter(|&id| self.provenance(id) != Provenance::Added).collect();
            own.sort_by_key(|&id| self.statement(id));
            own
        });
        let first = sorted.partition_point(|&id| self.statement(id) < statement);
        &sorted[first..sorted.partition_point(|&id| self.statement(id) <= statement)]
    }

    pub fn constants(&self) -> impl Iterator<Item = &Definition> {
        self.definitions.iter().filter(|it| matches!(it.kind, DefinitionKind::Constant(_)))
    }

    /// The innermost body that holds a vertex.
    pub fn scope(&self, vertex: VertexId) -> Option<ScopeId> {
        self.sources[vertex.index()].scope
    }

    /// A scope and its parents, from the inside out.
    pub fn enclosing(&self, scope: Option<ScopeId>) -> impl Iterator<Item = &Scope> {
        let find = |id: Option<ScopeId>| id.map(|id| &self[id]);
        std::iter::successors(find(scope), move |scope| find(scope.parent))
    }

    /// Follows the removal of the vertices that are not `kept`.
    pub(super) fn retain_vertices(&mut self, kept: &[bool]) {
        retain_marked(&mut self.sources, kept);
        retain_marked(&mut self.tainted.vertices, kept);
    }
}

pub(super) fn retain_marked<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next() == Some(&true));
}

impl Index<ScopeId> for SourceMap {
    type Output = Scope;

    fn index(&self, id: ScopeId) -> &Scope {
        &self.scopes[id.index()]
    }
}
