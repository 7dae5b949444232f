//! The graph while it is being built, with the place in the text of each vertex.
//!
//! Each body lies between conditionals with one arm, called forwarders, so that every label has a
//! vertex and every vertex falls into the next. Compaction removes those that do nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::source_map::{Provenance, SourceMap, VertexSource};
use crate::diagnostic::Span;
use crate::graph::{Arm, Effects, Graph, Operator, Origin, Target, Vertex, VertexId, VertexKind};
use crate::logic::Cube;
use crate::text::Name;

#[derive(Default)]
pub(super) struct FlowGraph {
    pub graph: Graph,
    /// It has no scopes or names yet.
    pub map: SourceMap,
    /// Ascending. Most passes need only these few of the vertices.
    pub conditionals: Vec<VertexId>,
    /// Those of them that count, call or only lead on.
    pub controls: Vec<VertexId>,
    /// The tests of the counts that are not constant.
    pub count_tests: FxHashSet<VertexId>,
    /// For a conditional that was copied, its first copy.
    pub first_copies: FxHashMap<VertexId, VertexId>,
}

impl FlowGraph {
    #[inline]
    pub fn push(&mut self, vertex: Vertex, source: VertexSource) -> VertexId {
        let id = VertexId::new(self.graph.vertices.len());
        if vertex.is_conditional() {
            self.conditionals.push(id);
            if vertex.origin == Origin::Control {
                self.controls.push(id);
            }
        }
        self.graph.vertices.push(vertex);
        self.map.sources.push(source);
        id
    }

    /// Appends a vertex that no statement spells out, at the place in the text of `cause`.
    pub fn add(
        &mut self,
        name: Name,
        origin: Origin,
        kind: VertexKind,
        cause: VertexId,
    ) -> VertexId {
        let source =
            VertexSource { provenance: Provenance::Added, ..self.map.sources[cause.index()] };
        self.push(Vertex { name, origin, span: self.graph[cause].span, docs: None, kind }, source)
    }

    pub fn copy_conditional(&mut self, original: VertexId, name: Name) -> VertexId {
        let copy = Vertex { name, ..self.graph[original].clone() };
        let copy = self.push(copy, self.map.sources[original.index()]);
        self.first_copies.entry(original).or_insert(copy);
        self.map.tainted.inherit(original, copy);
        copy
    }

    /// By vertex: whether it is a conditional.
    pub fn conditional_marks(&self) -> Vec<bool> {
        let mut marks = vec![false; self.graph.vertices.len()];
        self.conditionals.iter().for_each(|id| marks[id.index()] = true);
        marks
    }

    pub fn vertex_mut(&mut self, id: VertexId) -> &mut Vertex {
        &mut self.graph.vertices[id.index()]
    }
}

/// An arm that is always taken.
pub(super) fn unconditional_arm(span: Span, effects: Effects, target: Target) -> Arm {
    Arm { span, guard: None, wide_guard: None, cubes: smallvec![Cube::default()], effects, target }
}

/// A conditional that tests nothing.
pub(super) fn forwarder(span: Span, effects: Effects, target: Target) -> VertexKind {
    VertexKind::Conditional(vec![unconditional_arm(span, effects, target)])
}

/// An operator vertex that sets nothing.
pub(super) fn empty_operator(cycles: u64, next: Target) -> VertexKind {
    VertexKind::Operator(Operator { outputs: Default::default(), cycles, next })
}
