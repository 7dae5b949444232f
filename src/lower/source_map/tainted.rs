//! The vertices that are tainted by an error. Later checks skip them, so that one mistake does not
//! cascade into many errors.

use crate::graph::{Target, VertexId};
use crate::lower::name_table::NameTable;
use crate::lower::{Context, FlowGraph};
use crate::syntax::tree::{Body, StatementKind};

#[derive(Clone, Debug, Default)]
pub struct Tainted {
    /// By vertex; empty when nothing is tainted.
    pub(super) vertices: Vec<bool>,
    any: bool,
}

impl Tainted {
    /// `labels` are those outside all bodies.
    pub(in crate::lower) fn find(
        cx: &Context<'_>,
        flow: &FlowGraph,
        labels: &NameTable<VertexId>,
    ) -> Self {
        if !cx.diagnostics.has_errors() && !cx.undefined.lacks_a_vertex() {
            return Self::default();
        }
        let statements = &cx.tree.statements;
        // A line below that does not parse may be the vertex that this one falls into.
        let mut is_unsure = vec![false; statements.len()];
        let mut unreadable_below = false;
        for (index, statement) in statements.iter().enumerate().rev() {
            is_unsure[index] = unreadable_below || statement.damaged;
            match statement.kind {
                StatementKind::Unreadable => unreadable_below = true,
                StatementKind::Vertex(_) => unreadable_below = false,
                _ => {}
            }
        }
        let mut vertices = vec![false; flow.graph.vertices.len()];
        for (id, vertex) in flow.graph.vertex_ids().zip(&flow.graph.vertices) {
            let statement = flow.map.statement(id);
            let is_failed_call = matches!(&statements[statement].kind, StatementKind::Vertex(written)
                if !vertex.is_conditional() && !matches!(written.body, Body::Operator { .. }));
            vertices[id.index()] |= is_unsure[statement]
                || is_failed_call
                || vertex.targets().any(|target| target == Target::Unknown);
            // A label that stands twice taints both vertices, and the two that fall into them.
            if let Some(first) = labels.get(&vertex.name).filter(|&first| first < id) {
                for at in [first.index(), id.index()] {
                    vertices[at.saturating_sub(1)..=at].fill(true);
                }
            }
        }
        let any = vertices.contains(&true)
            || statements.iter().any(|statement| statement.damaged)
            || cx.undefined.lacks_a_vertex();
        Self { vertices, any }
    }

    pub(in crate::lower) fn all(vertices: usize) -> Self {
        Self { vertices: vec![true; vertices], any: true }
    }

    /// Whether the kind of this vertex, or where it leads, is a guess.
    pub fn contains(&self, vertex: VertexId) -> bool {
        self.vertices.get(vertex.index()).copied().unwrap_or(false)
    }

    /// Whether a vertex, an arc or a declaration may be missing, and with it the first vertex and
    /// the number of chains wrong.
    pub fn any(&self) -> bool {
        self.any
    }

    pub(in crate::lower) fn inherit(&mut self, original: VertexId, copy: VertexId) {
        if self.contains(original) {
            self.vertices.resize(copy.index() + 1, false);
            self.vertices[copy.index()] = true;
        }
    }

    pub(in crate::lower) fn note_missing_declaration(&mut self) {
        self.any = true;
    }
}
