//! The vertices that are tainted by an error. Later checks skip them, so that one mistake does not
//! cascade into many errors.

use crate::graph::VertexId;

#[derive(Clone, Debug, Default)]
pub struct Tainted {
    /// By vertex; empty when nothing is tainted.
    pub(super) vertices: Vec<bool>,
    any: bool,
}

impl Tainted {
    pub(in crate::lower) fn new(vertices: Vec<bool>, any: bool) -> Self {
        Self { vertices, any }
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
