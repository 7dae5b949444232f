//! Where the conditionals that test nothing lead in the end.

use rustc_hash::FxHashMap;

use crate::graph::{Arm, Effects, Graph, Origin, Target, Vertex, VertexId};

/// For each one-armed [`Origin::Control`] conditional, the first target behind it that is none, and
/// the effects up to there. A ring of them lands on [`Target::Unknown`].
#[derive(Default)]
pub(super) struct Landings(FxHashMap<VertexId, (Target, Effects)>);

/// The arm of a conditional that tests nothing.
pub(super) fn sole_arm(vertex: &Vertex) -> Option<&Arm> {
    match vertex.arms() {
        [only] if vertex.origin == Origin::Control => Some(only),
        _ => None,
    }
}

impl Landings {
    pub fn new(graph: &Graph, controls: &[VertexId]) -> Self {
        Self::through(graph, controls, |_| true)
    }

    /// Passes only the conditionals whose arm is `passable`.
    pub fn through(graph: &Graph, controls: &[VertexId], passable: impl Fn(&Arm) -> bool) -> Self {
        let (mut landings, mut way) = (Self::default(), Vec::new());
        for &first in controls {
            let mut next = Some(first);
            while let Some(id) = next.filter(|id| !landings.0.contains_key(id))
                && let Some(arm) = sole_arm(&graph[id]).filter(|arm| passable(arm))
            {
                landings.0.insert(id, (Target::Unknown, Effects::default()));
                way.push((id, arm));
                next = arm.target.vertex();
            }
            while let Some((id, arm)) = way.pop() {
                let (target, later) = landings.of(arm.target);
                let effects = later.map_or_else(|| arm.effects.clone(), |it| arm.effects.then(it));
                landings.0.insert(id, (target, effects));
            }
        }
        landings
    }

    /// The effects are `None` where nothing is passed.
    pub fn of(&self, target: Target) -> (Target, Option<&Effects>) {
        let found = target.vertex().and_then(|id| self.0.get(&id));
        found.map_or((target, None), |(target, effects)| (*target, Some(effects)))
    }
}
