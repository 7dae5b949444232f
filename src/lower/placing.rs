//! Appends single vertices to the graph, each with its place in the text.

use super::control::one_arm;
use super::resolver::Resolver;
use super::source_map::{Provenance, Site};
use crate::diagnostic::Span;
use crate::graph::{Origin, Target, Vertex, VertexId, VertexKind};
use crate::syntax::tree;
use crate::text::Name;

/// The shown name of a vertex or scope, its label and the index of its statement.
#[derive(Clone)]
pub(super) struct Title {
    pub name: Name,
    pub span: Span,
    pub statement: usize,
}

impl Resolver<'_> {
    pub(super) fn is_in_dry_body(&self) -> bool {
        self.scope.is_some_and(|scope| self.frames[scope.index()].is_dry)
    }

    pub(super) fn place_written(
        &mut self,
        Title { name, span, statement }: Title,
        written: &tree::Vertex,
        kind: VertexKind,
    ) -> VertexId {
        let origin = if written.named { Origin::Named } else { Origin::Nameless };
        let (scope, docs) = (self.scope, self.docs(span));
        let provenance = if scope.is_some() { Provenance::Expanded } else { Provenance::Written };
        let site = Site { statement: statement as u32, scope, provenance };
        self.push_vertex(Vertex { name, origin, span, docs, kind }, site)
    }

    pub(super) fn place_control(&mut self, title: Title) -> VertexId {
        self.place_added(title, Origin::Control)
    }

    pub(super) fn place_added(
        &mut self,
        Title { name, span, statement }: Title,
        origin: Origin,
    ) -> VertexId {
        let (scope, kind) = (self.scope, VertexKind::Conditional(Vec::new()));
        let site = Site { statement: statement as u32, scope, provenance: Provenance::Added };
        self.push_vertex(Vertex { name, origin, span, docs: None, kind }, site)
    }

    pub(super) fn lead(&mut self, from: VertexId, target: Target) {
        let vertex = &mut self.graph.vertices[from.index()];
        vertex.kind = one_arm(vertex.span, Default::default(), target);
    }

    pub(super) fn lead_below(&mut self, from: VertexId) {
        self.lead(from, Target::Vertex(VertexId::new(from.index() + 1)));
    }
}
