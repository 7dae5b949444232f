//! Finds the vertices whose kind or arcs an error leaves uncertain, which are then tainted.

use crate::graph::{Target, VertexId};
use crate::lower::name_table::NameTable;
use crate::lower::{Context, FlowGraph, Tainted};
use crate::syntax::tree::{Body, StatementKind};

/// `labels` are those outside all bodies.
pub fn tainted(cx: &Context<'_>, flow: &FlowGraph, labels: &NameTable<VertexId>) -> Tainted {
    if !cx.diagnostics.has_errors() && !cx.undefined.lacks_a_vertex() {
        return Tainted::default();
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
    Tainted::new(vertices, any)
}
