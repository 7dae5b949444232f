//! Jump threading through loops and routines that can be passed in no time.
//!
//! A call loads a return register, and the routine's return tests it. If no operator vertex lies
//! between the two, one way out would test a register that it has just updated, and see the old
//! value. So each entry gets its own copy of the conditionals on such ways, in which the last test
//! is already decided. In `routine r { t: if x then return else w … }`, the first call leads to
//! `r.t[1]`, whose `then` arm goes straight to what follows that call.
//!
//! The copy for a loop leaves it: with the same inputs, every pass that remains takes no time either.

use compact_str::format_compact;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::limits;
use crate::graph::{Arm, Target, VertexId};
use crate::logic::{Budget, Exhausted};
use crate::lower::{Context, Expansion, FlowGraph, ScopeId, ScopeKind, Tainted};

struct JumpThreading<'t> {
    expansion: &'t Expansion,
    flow: &'t mut FlowGraph,
    /// For each copy, the entry that it serves, which tells what bodies it lies in.
    entry_of: FxHashMap<VertexId, VertexId>,
    /// The vertices before this one are in the order of their expansion.
    expanded: usize,
    copy_budget: Budget,
    search_budget: &'t mut Budget,
}

pub fn thread_jumps(cx: &mut Context<'_>, expansion: &Expansion, flow: &mut FlowGraph) {
    let bodies = &expansion.bodies;
    let ends = bodies.instances.iter().map(|body| body.exit.index() + 1);
    let mut threading = JumpThreading {
        expansion,
        flow,
        entry_of: FxHashMap::default(),
        expanded: ends.fold(expansion.main_end, usize::max),
        copy_budget: Budget::new(limits::EXPANSION.max),
        search_budget: &mut cx.guard_budget,
    };
    // Inner bodies and callees come first, as their copies are part of the outer paths.
    let mut scopes = (0..bodies.scopes.len()).rev().map(ScopeId::new);
    if let Some(scope) = scopes.find(|&scope| threading.thread(scope).is_err()) {
        let error =
            limits::EXPANSION.exceeded("the way through this body", bodies.scope(scope).span);
        cx.report(error.help("begin it with an operator vertex, so that it always takes time"));
        flow.map.tainted = Tainted::new(vec![true; flow.graph.vertices.len()], true);
    }
}

impl JumpThreading<'_> {
    fn thread(&mut self, scope: ScopeId) -> Result<(), Exhausted> {
        let first_number = match self.expansion.bodies.scope(scope).kind {
            ScopeKind::Loop { .. } => 0,
            ScopeKind::Routine { register: Some(_), .. } => 1,
            _ => return Ok(()),
        };
        let body = &self.expansion.bodies[scope];
        let (copied, flow) = (self.on_zero_time_paths(scope)?, &mut *self.flow);
        if copied.is_empty() && body.first != body.exit {
            return Ok(());
        }
        let size = |arm: &Arm| {
            let cubes = arm.cubes.iter().map(|cube| 1 + cube.len()).sum::<usize>();
            let guard = arm.guard.as_ref().map_or(0, |it| it.size());
            3 + cubes + guard + arm.effects.outputs.len()
        };
        let size: usize = copied.iter().flat_map(|&id| flow.graph[id].arms()).map(size).sum();
        self.copy_budget.spend(size.saturating_mul(body.entries.len()))?;
        for (code, &entry) in body.entries.iter().enumerate() {
            let onward = flow.graph[body.exit].arms()[code].clone();
            let first_copy = flow.graph.vertices.len();
            let redirect = |arm: &mut Arm| match arm.target.vertex() {
                Some(to) if to == body.exit => {
                    (arm.effects, arm.target) = (arm.effects.then(&onward.effects), onward.target);
                }
                Some(to) if let Ok(at) = copied.binary_search(&to) => {
                    arm.target = Target::Vertex(VertexId::new(first_copy + at));
                }
                _ => {}
            };
            for &original in &copied {
                let name =
                    format_compact!("{}[{}]", flow.graph[original].name, first_number + code);
                let copy = flow.copy_conditional(original, name);
                flow.vertex_mut(copy).arms_mut().iter_mut().for_each(redirect);
                self.entry_of.insert(copy, entry);
            }
            flow.vertex_mut(entry).arms_mut().iter_mut().for_each(redirect);
        }
        Ok(())
    }

    /// The conditionals on the ways from a body's first vertex to its end that take no time, ascending.
    fn on_zero_time_paths(&mut self, scope: ScopeId) -> Result<Vec<VertexId>, Exhausted> {
        let (graph, bodies) = (&self.flow.graph, &self.expansion.bodies);
        let (first, exit) = (bodies[scope].first, bodies[scope].exit);
        let own = first.index()..exit.index();
        // The routines that it can call are expanded after the one that holds it.
        let outermost = bodies.enclosing(Some(scope)).last().unwrap_or(scope);
        let callees =
            (bodies[outermost].exit.index() + 1).max(self.expansion.main_end)..self.expanded;
        let mut predecessors = FxHashMap::from_iter([(first, Vec::new())]);
        let mut open = vec![first];
        while let Some(from) = open.pop() {
            let place = self.entry_of.get(&from).unwrap_or(&from).index();
            if !graph[from].is_conditional() || !(own.contains(&place) || callees.contains(&place))
            {
                continue;
            }
            self.search_budget.spend(8 * graph[from].arms().len())?;
            for to in graph[from].targets().filter_map(Target::vertex) {
                if !predecessors.contains_key(&to) {
                    open.push(to);
                }
                predecessors.entry(to).or_default().push(from);
            }
        }
        let (mut found, mut open) = (FxHashSet::default(), vec![exit]);
        while let Some(to) = open.pop() {
            open.extend(
                predecessors.get(&to).into_iter().flatten().filter(|&&it| found.insert(it)),
            );
        }
        let mut found = Vec::from_iter(found);
        found.sort_unstable();
        Ok(found)
    }
}
