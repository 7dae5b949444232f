//! Predecessors and successors of vertices, as the text draws the arcs.

use super::SourceFile;
use super::symbols::{NamedItem, vertex_entry};
use crate::diagnostic::Span;
use crate::graph::{Origin, VertexId};
use crate::lower::Symbol;
use crate::syntax::tree::StatementKind;

const MOST_NEIGHBOURS: usize = 5_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Neighbour {
    pub vertex: NamedItem,
    /// Where the arcs are written: their targets, or the label of a vertex that falls through.
    pub arcs: Vec<Span>,
}

/// The vertex that is named at `offset`, or else the one whose statement is there.
pub fn vertex_at(source: &SourceFile, offset: u32) -> Option<NamedItem> {
    let id = match source.reference_at(offset).map(|reference| reference.symbol) {
        Some(Symbol::Vertex(id)) => id,
        _ => source.vertex_at(offset)?,
    };
    Some(vertex_entry(source, id))
}

pub fn predecessors(source: &SourceFile, name: &str) -> Vec<Neighbour> {
    let arcs = named(source, name).into_iter().flat_map(|id| incoming(source, id));
    grouped(source, arcs)
}

pub fn successors(source: &SourceFile, name: &str) -> Vec<Neighbour> {
    let arcs = named(source, name).into_iter().flat_map(|id| outgoing(source, id));
    grouped(source, arcs)
}

fn named(source: &SourceFile, name: &str) -> Option<VertexId> {
    let graph = &source.analysis.graph;
    graph.vertex_ids().find(|&id| graph[id].name == name)
}

fn grouped(source: &SourceFile, arcs: impl Iterator<Item = (VertexId, Span)>) -> Vec<Neighbour> {
    let mut arcs: Vec<_> = arcs.take(MOST_NEIGHBOURS).collect();
    arcs.sort();
    let neighbour = |arcs: &[(VertexId, Span)]| Neighbour {
        vertex: vertex_entry(source, arcs[0].0),
        arcs: arcs.iter().map(|&(_, span)| span).collect(),
    };
    arcs.chunk_by(|a, b| a.0 == b.0).map(neighbour).collect()
}

/// Each arc into `to`, by the vertex that it leaves, in the order of the text.
pub(super) fn incoming(
    source: &SourceFile,
    to: VertexId,
) -> impl Iterator<Item = (VertexId, Span)> {
    let graph = &source.analysis.graph;
    let may_lead_here = move |&from: &VertexId| {
        from == to || graph[from].targets().any(|target| target.vertex() == Some(to))
    };
    graph.vertex_ids().filter(may_lead_here).flat_map(move |from| {
        let arcs = outgoing(source, from).into_iter().filter(move |&(target, _)| target == to);
        arcs.map(move |(_, span)| (from, span))
    })
}

/// Hides the vertices that lowering added, so a wait is an arc to the conditional itself.
fn outgoing(source: &SourceFile, from: VertexId) -> Vec<(VertexId, Span)> {
    let (graph, vertex) = (&source.analysis.graph, &source.analysis.graph[from]);
    let spans: Vec<Span> = match &source.statement_of(from).kind {
        StatementKind::Vertex(written) if !vertex.is_added() => match written.body.arms() {
            [] => vec![written.body.next().map_or(vertex.span, |target| target.span)],
            arms => arms.iter().map(|arm| arm.target.span).collect(),
        },
        _ => Vec::new(),
    };
    let arcs = vertex.targets().zip(spans).filter_map(|(target, span)| {
        let to = target.vertex()?;
        match graph[to].origin {
            Origin::Wait => Some((from, span)),
            Origin::Start | Origin::End => None,
            Origin::Named | Origin::Nameless | Origin::Until | Origin::Control => Some((to, span)),
        }
    });
    arcs.collect()
}
