//! Which vertices a run reached, and which arms it took.

use rustc_hash::FxHashSet;

use super::Cycle;
use crate::graph::{Arm, Graph, Origin, Taken, Target, VertexId};

pub struct Coverage {
    reached: Vec<bool>,
    taken: FxHashSet<Taken>,
}

impl Coverage {
    pub fn new(graph: &Graph) -> Self {
        Self { reached: vec![false; graph.vertices.len()], taken: FxHashSet::default() }
    }

    /// The arms of a cycle count only if it is `completed`.
    pub fn note(&mut self, cycle: &Cycle, completed: bool) {
        if let Some(vertex) = cycle.state.control.vertex {
            self.reached[vertex.index()] = true;
        }
        if completed {
            self.taken.extend(&cycle.taken);
        }
    }

    /// In no set order.
    pub fn taken(&self) -> impl Iterator<Item = Taken> {
        self.taken.iter().copied()
    }

    /// Each operator vertex, and whether it ran.
    pub fn vertices(&self, graph: &Graph) -> impl Iterator<Item = (VertexId, bool)> {
        graph.operators().map(|(id, _)| (id, self.reached[id.index()]))
    }

    /// Each arm that the conditions choose and that does not lead to `never`, and whether it was
    /// taken.
    pub fn arms<'a>(&self, graph: &'a Graph) -> impl Iterator<Item = ((Taken, &'a Arm), bool)> {
        let written = graph.vertex_ids().filter(|&id| graph[id].origin != Origin::Control);
        let arms = written.flat_map(move |conditional| {
            let arms = graph[conditional].arms().iter().enumerate();
            arms.map(move |(index, arm)| (Taken::Arm { conditional, index }, arm))
        });
        let whenever =
            graph.whenever.iter().enumerate().map(|(at, arm)| (Taken::Whenever(at), arm));
        (whenever.chain(arms).filter(|(_, arm)| arm.target != Target::Never))
            .map(|(which, arm)| ((which, arm), self.taken.contains(&which)))
    }
}
