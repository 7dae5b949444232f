//! Gives each way into a loop or routine its own copy of the conditionals that can pass it in no
//! time, so that no way out of a vertex tests a register that it has just updated.
//!
//! The copy for a call knows where to return. The copy for a loop leaves it: with the same inputs,
//! every pass that remains would take no time either.

use std::ops::Range;

use compact_str::format_compact;
use rustc_hash::{FxHashMap, FxHashSet};

use super::resolver::Resolver;
use super::scopes::{ScopeId, ScopeKind};
use super::tainted::Tainted;
use crate::diagnostic::limits;
use crate::graph::{Arm, Target, VertexId};
use crate::logic::{Budget, Exhausted};

struct Shortcuts<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    /// For each copy, the way in that it serves, which tells what bodies it lies in.
    homes: FxHashMap<VertexId, VertexId>,
    /// The vertices before this one are in the order of their layout.
    laid_out: usize,
    copied: Budget,
}

impl Resolver<'_> {
    pub(super) fn add_shortcuts(&mut self) {
        if self.controls.is_empty() {
            return;
        }
        // A wait ends a path, so it must stand before the paths are sought.
        self.add_waits();
        let laid_out =
            self.frames.iter().map(|frame| frame.exit.index() + 1).fold(self.main_end, usize::max);
        let copied = Budget::new(limits::EXPANSION.max);
        let mut shortcuts =
            Shortcuts { resolver: self, homes: FxHashMap::default(), laid_out, copied };
        // Inner bodies and callees come first, as their copies are part of the outer paths.
        let mut scopes = (0..shortcuts.resolver.frames.len()).rev().map(ScopeId::new);
        if let Some(scope) = scopes.find(|&scope| shortcuts.add(scope).is_err()) {
            let error =
                limits::EXPANSION.exceeded("the way through this body", self.map[scope].span);
            self.report(
                error.help("begin it with an operator vertex, so that it always takes time"),
            );
            self.map.tainted = Tainted::new(vec![true; self.graph.vertices.len()], true);
        }
    }
}

impl Shortcuts<'_, '_> {
    fn add(&mut self, scope: ScopeId) -> Result<(), Exhausted> {
        let first_number = match self.resolver.map[scope].kind {
            ScopeKind::Loop { .. } => 0,
            ScopeKind::Routine { register: Some(_), .. } => 1,
            _ => return Ok(()),
        };
        let frame = &self.resolver.frames[scope.index()];
        let (first, exit, entries) = (frame.first, frame.exit, frame.entries.clone());
        let passage = self.passage(scope)?;
        if passage.is_empty() && first != exit {
            return Ok(());
        }
        let size = |arm: &Arm| {
            let cubes = arm.cubes.iter().map(|cube| 1 + cube.len()).sum::<usize>();
            3 + cubes
                + arm.guard.as_ref().map_or(0, |it| it.size())
                + arm.effects.outputs.iter().count()
        };
        let size: usize =
            passage.iter().flat_map(|&id| self.resolver.graph[id].arms()).map(size).sum();
        self.copied.spend(size.saturating_mul(entries.len()))?;
        for (code, entry) in entries.into_iter().enumerate() {
            let resolver = &mut *self.resolver;
            let (onward, base) =
                (resolver.graph[exit].arms()[code].clone(), resolver.graph.vertices.len());
            let redirect = |arm: &mut Arm| match arm.target.vertex() {
                Some(to) if to == exit => {
                    (arm.effects, arm.target) = (arm.effects.then(&onward.effects), onward.target)
                }
                Some(to) if let Ok(at) = passage.binary_search(&to) => {
                    arm.target = Target::Vertex(VertexId::new(base + at))
                }
                _ => {}
            };
            for &original in &passage {
                let name =
                    format_compact!("{}[{}]", resolver.graph[original].name, first_number + code);
                let copy = resolver.copy_conditional(original, name);
                resolver.graph.vertices[copy.index()].arms_mut().iter_mut().for_each(redirect);
                self.homes.insert(copy, entry);
            }
            resolver.graph.vertices[entry.index()].arms_mut().iter_mut().for_each(redirect);
        }
        Ok(())
    }

    /// The conditionals on the ways from a body's first vertex to its end that take no time, ascending.
    fn passage(&mut self, scope: ScopeId) -> Result<Vec<VertexId>, Exhausted> {
        let Resolver { graph, map, frames, main_end, guard_work, .. } = &mut *self.resolver;
        let (first, exit) = (frames[scope.index()].first, frames[scope.index()].exit);
        let own: Range<usize> = first.index()..exit.index();
        // The routines that it can call are laid out after the one that holds it.
        let outermost =
            std::iter::successors(Some(scope), |&it| map[it].parent).last().unwrap_or(scope);
        let callees = (frames[outermost.index()].exit.index() + 1).max(*main_end)..self.laid_out;
        let is_inside = |id: VertexId| {
            let home = self.homes.get(&id).unwrap_or(&id).index();
            graph[id].is_conditional() && (own.contains(&home) || callees.contains(&home))
        };
        let mut reached_from =
            FxHashMap::<VertexId, Vec<VertexId>>::from_iter([(first, Vec::new())]);
        let mut open = vec![first];
        while let Some(from) = open.pop() {
            if !is_inside(from) {
                continue;
            }
            guard_work.spend(8 * graph[from].arms().len())?;
            for to in graph[from].arms().iter().filter_map(|arm| arm.target.vertex()) {
                let newly = || {
                    open.push(to);
                    Vec::new()
                };
                reached_from.entry(to).or_insert_with(newly).push(from);
            }
        }
        let (mut passage, mut open) = (FxHashSet::default(), vec![exit]);
        while let Some(to) = open.pop() {
            open.extend(
                reached_from.get(&to).into_iter().flatten().filter(|&&from| passage.insert(from)),
            );
        }
        let mut passage = Vec::from_iter(passage);
        passage.sort_unstable();
        Ok(passage)
    }
}
