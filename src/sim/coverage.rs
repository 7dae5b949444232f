//! Which vertices a run reached, and which arms it took.

use super::Cycle;
use crate::graph::{Arm, Graph, Origin, Taken, Target, VertexId};

pub struct Coverage {
    reached: Vec<bool>,
    /// By arm: first those of `whenever`, then those of each vertex, from its entry in `first_arms`.
    taken: Vec<Option<Taken>>,
    first_arms: Vec<usize>,
}

impl Coverage {
    pub fn new(graph: &Graph) -> Self {
        let (mut first_arms, mut arms) = (Vec::new(), graph.whenever.len());
        for vertex in &graph.vertices {
            first_arms.push(arms);
            arms += vertex.arms().len();
        }
        Self { reached: vec![false; graph.vertices.len()], taken: vec![None; arms], first_arms }
    }

    #[inline]
    fn position(&self, arm: Taken) -> usize {
        match arm {
            Taken::Arm { conditional, index } => self.first_arms[conditional.index()] + index,
            Taken::Whenever(index) => index,
        }
    }

    /// The arms of a cycle count only if it is `completed`.
    #[inline]
    pub fn note(&mut self, cycle: &Cycle, completed: bool) {
        if let Some(vertex) = cycle.state.control.vertex {
            self.reached[vertex.index()] = true;
        }
        for &arm in cycle.taken.iter().filter(|_| completed) {
            let position = self.position(arm);
            self.taken[position] = Some(arm);
        }
    }

    pub fn taken(&self) -> impl Iterator<Item = Taken> {
        self.taken.iter().flatten().copied()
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
            .map(|(which, arm)| ((which, arm), self.taken[self.position(which)].is_some()))
    }
}
