//! Follows chains of forwarders: the control conditionals that have one arm, and so test nothing.

use rustc_hash::FxHashMap;

use crate::graph::{Arm, Effects, Origin, Target, Vertex, VertexId};
use crate::lower::FlowGraph;

/// For each forwarder, the first target behind it that is none, and the effects up to there. A ring
/// of them leads to [`Target::Unknown`].
#[derive(Default)]
pub struct Forwarders(FxHashMap<VertexId, (Target, Effects)>);

/// The only arm of a forwarder.
pub fn forwarding_arm(vertex: &Vertex) -> Option<&Arm> {
    match vertex.arms() {
        [only] if vertex.origin == Origin::Control => Some(only),
        _ => None,
    }
}

impl Forwarders {
    /// Passes only the conditionals whose arm is `passable`.
    pub fn new(flow: &FlowGraph, passable: impl Fn(&Arm) -> bool) -> Self {
        let (mut found, mut chain) = (Self::default(), Vec::new());
        for &first in &flow.controls {
            let mut next = Some(first);
            while let Some(id) = next.filter(|id| !found.0.contains_key(id))
                && let Some(arm) = forwarding_arm(&flow.graph[id]).filter(|arm| passable(arm))
            {
                found.0.insert(id, (Target::Unknown, Effects::default()));
                chain.push((id, arm));
                next = arm.target.vertex();
            }
            while let Some((id, arm)) = chain.pop() {
                let (target, later) = found.skip(arm.target);
                let effects = later.map_or_else(|| arm.effects.clone(), |it| arm.effects.then(it));
                found.0.insert(id, (target, effects));
            }
        }
        found
    }

    /// Where `target` leads in the end. The effects are `None` if it is no forwarder.
    pub fn skip(&self, target: Target) -> (Target, Option<&Effects>) {
        let found = target.vertex().and_then(|id| self.0.get(&id));
        found.map_or((target, None), |(target, effects)| (*target, Some(effects)))
    }
}
