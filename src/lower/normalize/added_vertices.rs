//! Adds the empty operator vertices that let a Moore machine start, stop and wait: `<start>`,
//! `<end>` and `<wait c>`.
//!
//! Only operator vertices take a cycle. So `<start>` is added if the graph would begin with a
//! conditional, `<wait c>` if an arm of the conditional `c` leads back to `c`, and `<end>` if a
//! guard that the user wrote leads to `end` with no operator vertex between.

use compact_str::format_compact;
use rustc_hash::{FxHashMap, FxHashSet};

use super::forwarders::{Forwarders, forwarding_arm};
use crate::diagnostic::Span;
use crate::graph::{Arm, Change, Origin, Target, VertexId};
use crate::lower::Bodies;
use crate::lower::flow_graph::{FlowGraph, empty_operator};

/// Adds all three kinds of vertex. Returns the vertices that reset passes through, from the start
/// label up to the first vertex that does more than forward control.
pub fn add_vertices(
    flow: &mut FlowGraph,
    bodies: &Bodies,
    mut waits: Waits,
) -> FxHashSet<VertexId> {
    let forwarders = Forwarders::new(flow, |_| true);
    let mut ends = EndRedirection::new(flow);
    let conditionals = flow.conditionals.clone();
    let passed_by_reset = add_start(flow, &forwarders);
    for id in conditionals {
        for index in 0..written_arms(flow, id) {
            waits.add(flow, id, index, &forwarders);
            let target = flow.graph[id].arms()[index].target;
            if ends.can_stop(target) && !bodies.is_check_only(flow.map.scope(id)) {
                let redirected = ends.redirect(flow, target, id, flow.graph[id].span);
                flow.vertex_mut(id).arms_mut()[index].target = redirected;
            }
        }
    }
    for index in 0..flow.graph.whenever.len() {
        let Arm { target, span, .. } = flow.graph.whenever[index];
        if let Some(to) = target.vertex() {
            flow.graph.whenever[index].target = ends.redirect(flow, target, to, span);
        }
    }
    passed_by_reset
}

/// How many arms of a vertex test a guard that the user wrote. The test of a `for` count is not
/// such a guard, so a count stops the unit without an `<end>`, whether it is constant or not.
fn written_arms(flow: &FlowGraph, id: VertexId) -> usize {
    let is_added = flow.graph[id].origin == Origin::Control || flow.count_tests.contains(&id);
    if is_added { 0 } else { flow.graph[id].arms().len() }
}

/// Makes the graph begin with an operator vertex. Reset makes the calls on the way to it, by giving
/// their return registers initial values.
fn add_start(flow: &mut FlowGraph, forwarders: &Forwarders) -> FxHashSet<VertexId> {
    let mut passed = FxHashSet::default();
    let Some(label) = flow.graph.start else { return passed };
    let (target, effects) = forwarders.skip(Target::Vertex(label));
    for update in effects.iter().flat_map(|effects| &effects.updates) {
        if let Change::Load(value) = update.change {
            flow.graph.registers[update.register.index()].initial = value;
        }
    }
    let mut next = Some(label);
    while let Some(id) = next
        && passed.insert(id)
    {
        next = forwarding_arm(&flow.graph[id]).and_then(|arm| arm.target.vertex());
    }
    let mut first = target.vertex().unwrap_or(label);
    if flow.graph[first].is_conditional() {
        first = flow.add("<start>".into(), Origin::Start, empty_operator(1, target), first);
    }
    flow.graph.start = Some(first);
    passed
}

/// The `<wait c>` of each conditional `c` that has one.
#[derive(Default)]
pub struct Waits(FxHashMap<VertexId, VertexId>);

impl Waits {
    pub fn add_all(&mut self, flow: &mut FlowGraph) {
        let forwarders = Forwarders::new(flow, |_| true);
        for id in flow.conditionals.clone() {
            for index in 0..written_arms(flow, id) {
                self.add(flow, id, index, &forwarders);
            }
        }
    }

    /// If this arm leads back to its own conditional, leads it through the wait.
    fn add(&mut self, flow: &mut FlowGraph, id: VertexId, index: usize, forwarders: &Forwarders) {
        let (target, effects) = forwarders.skip(flow.graph[id].arms()[index].target);
        if target != Target::Vertex(id) {
            return;
        }
        let wait = *self.0.entry(id).or_insert_with(|| {
            let name = format_compact!("<wait {}>", flow.graph[id].name);
            flow.add(name, Origin::Wait, empty_operator(1, target), id)
        });
        let arm = &mut flow.vertex_mut(id).arms_mut()[index];
        arm.target = Target::Vertex(wait);
        if let Some(effects) = effects {
            arm.effects = arm.effects.then(effects);
        }
    }
}

/// Leads the ways to `end` that pass a written guard to `<end>` instead. The control conditionals
/// on such a way are copied, because a way that passes no written guard still stops at once.
struct EndRedirection {
    end: Option<VertexId>,
    /// The conditionals from which [`Origin::Control`] conditionals alone can lead to `end`.
    stopping: FxHashSet<VertexId>,
    /// Their copies that lead to `<end>`.
    copies: FxHashMap<VertexId, VertexId>,
}

impl EndRedirection {
    fn new(flow: &FlowGraph) -> Self {
        let mut predecessors = FxHashMap::<Target, Vec<VertexId>>::default();
        for &id in &flow.controls {
            for target in flow.graph[id].targets() {
                predecessors.entry(target).or_default().push(id);
            }
        }
        let (mut stopping, mut open) = (FxHashSet::default(), vec![Target::End]);
        while let Some(target) = open.pop() {
            let found = predecessors.remove(&target).into_iter().flatten();
            open.extend(found.filter(|&id| stopping.insert(id)).map(Target::Vertex));
        }
        Self { end: None, stopping, copies: FxHashMap::default() }
    }

    fn can_stop(&self, target: Target) -> bool {
        target == Target::End || target.vertex().is_some_and(|to| self.stopping.contains(&to))
    }

    /// What stands for `target` behind a written guard. A new `<end>` is shown at `span`, with the
    /// statement of `cause`.
    fn redirect(
        &mut self,
        flow: &mut FlowGraph,
        target: Target,
        cause: VertexId,
        span: Span,
    ) -> Target {
        let mut replace = |flow: &mut FlowGraph, target, open: &mut Vec<VertexId>| match target {
            Target::End => Target::Vertex(*self.end.get_or_insert_with(|| {
                let end = flow.add("<end>".into(), Origin::End, empty_operator(1, target), cause);
                (flow.vertex_mut(end).span, flow.map.sources[end.index()].scope) = (span, None);
                end
            })),
            Target::Vertex(id) if self.stopping.contains(&id) => {
                Target::Vertex(*self.copies.entry(id).or_insert_with(|| {
                    let copy =
                        flow.copy_conditional(id, format_compact!("{}'", flow.graph[id].name));
                    open.push(copy);
                    copy
                }))
            }
            _ => target,
        };
        let mut open = Vec::new();
        let replaced = replace(flow, target, &mut open);
        while let Some(copy) = open.pop() {
            for index in 0..flow.graph[copy].arms().len() {
                let target = replace(flow, flow.graph[copy].arms()[index].target, &mut open);
                flow.vertex_mut(copy).arms_mut()[index].target = target;
            }
        }
        replaced
    }
}
