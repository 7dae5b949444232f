//! Removes what only served the layout, and renumbers the rest: the conditionals that do nothing,
//! those that copies have replaced, and the bodies that nothing runs.

use super::landings::Landings;
use super::resolver::Resolver;
use super::scopes::{ScopeId, ScopeKind};
use super::source_map::Provenance;
use super::symbols::Symbol;
use crate::graph::{Target, VertexId};

impl Resolver<'_> {
    pub(super) fn compact(&mut self) {
        if self.controls.is_empty() {
            return;
        }
        let idle = Landings::through(&self.graph, &self.controls, |arm| arm.effects.is_empty());
        self.note_entries();
        let kept = self.bypass(&idle);
        let mut ids = numbered(&kept, VertexId::new);
        self.hand_down_to_twins(&kept, &mut ids);
        let renumber = |id: VertexId| ids[id.index()];
        let retarget = |target| match target {
            Target::Vertex(id) => renumber(id).map_or(Target::Unknown, Target::Vertex),
            _ => target,
        };
        self.retarget_beside_vertices(retarget);
        self.graph.start = self.graph.start.and_then(renumber);
        self.vertices.filter_map(|id| renumber(id).filter(|_| kept[id.index()]));
        for reference in &mut self.map.references {
            if let Symbol::Vertex(id) = reference.symbol {
                reference.symbol = renumber(id).map_or(reference.symbol, Symbol::Vertex);
            }
        }
        let mut marks = kept.iter();
        self.graph.vertices.retain_mut(|vertex| {
            vertex.targets_mut().for_each(|target| *target = retarget(*target));
            marks.next() == Some(&true)
        });
        retain(&mut self.map.sites, &kept);
        self.map.tainted.retain(&kept);
        self.remove_dry_scopes();
    }

    /// A loop or routine may now begin with a copy of its first conditionals.
    fn note_entries(&mut self) {
        for (scope, frame) in self.map.scopes.iter_mut().zip(&self.frames) {
            if let Some(&entry) = frame.entries.first() {
                scope.entry = self.graph[entry].arms()[0].target;
            }
        }
    }

    fn retarget_beside_vertices(&mut self, change: impl Fn(Target) -> Target) {
        let change = |target: &mut Target| *target = change(*target);
        self.graph.whenever.iter_mut().for_each(|arm| change(&mut arm.target));
        for scope in &mut self.map.scopes {
            change(&mut scope.entry);
            if let ScopeKind::Routine { calls, .. } = &mut scope.kind {
                calls.iter_mut().for_each(|call| change(&mut call.next));
            }
        }
    }

    /// Leads all arcs past the idle conditionals, and tells which vertices are still needed. What
    /// the user wrote stays even if nothing leads there, unless it lives on in a copy.
    fn bypass(&mut self, idle: &Landings) -> Vec<bool> {
        let is_written = |id| self.map.provenance(id) != Provenance::Added && !self.is_dry(id);
        let mut kept: Vec<bool> = self.graph.vertex_ids().map(is_written).collect();
        self.twins.keys().for_each(|original| kept[original.index()] = false);
        let mut open = Vec::from_iter(self.graph.start.into_iter().chain(self.calls_that_load()));
        for (vertex, &is_kept) in self.graph.vertices.iter_mut().zip(&kept) {
            for target in vertex.targets_mut() {
                // An idle conditional is never a written one.
                if target.vertex().is_some_and(|to| !kept[to.index()]) {
                    *target = idle.of(*target).0;
                    open.extend(target.vertex().filter(|_| is_kept));
                }
            }
        }
        self.retarget_beside_vertices(|target| idle.of(target).0);
        let graph = &self.graph;
        open.extend(graph.whenever.iter().filter_map(|arm| arm.target.vertex()));
        while let Some(id) = open.pop() {
            if !std::mem::replace(&mut kept[id.index()], true) {
                open.extend(graph[id].targets().filter_map(Target::vertex));
            }
        }
        kept
    }

    /// The calls of routines that have a return register, but for those that reset has made.
    fn calls_that_load(&self) -> impl Iterator<Item = VertexId> {
        let routines = self.map.scopes.iter().zip(&self.frames);
        let routines = routines.filter(|(scope, _)| {
            matches!(scope.kind, ScopeKind::Routine { register: Some(_), .. })
        });
        let calls = routines.flat_map(|(_, frame)| &frame.entries).copied();
        calls.filter(|id| !self.twins.contains_key(id) && !self.passed_by_reset.contains(id))
    }

    /// The first copy of a conditional that goes takes over its name, and what points at it.
    fn hand_down_to_twins(&mut self, kept: &[bool], ids: &mut [Option<VertexId>]) {
        for id in (0..kept.len()).rev().filter(|&at| !kept[at]).map(VertexId::new) {
            let Some(&twin) = self.twins.get(&id) else { continue };
            ids[id.index()] = ids[twin.index()];
            if kept[twin.index()] {
                self.graph.vertices[twin.index()].name = self.graph[id].name.clone();
            }
        }
    }

    fn remove_dry_scopes(&mut self) {
        let kept: Vec<bool> = self.frames.iter().map(|frame| !frame.is_dry).collect();
        let ids = numbered(&kept, ScopeId::new);
        let renumber = |scope: &mut Option<ScopeId>| *scope = scope.and_then(|id| ids[id.index()]);
        self.map.sites.iter_mut().for_each(|site| renumber(&mut site.scope));
        for scope in &mut self.map.scopes {
            renumber(&mut scope.parent);
            if let ScopeKind::Routine { calls, .. } = &mut scope.kind {
                calls.iter_mut().for_each(|call| renumber(&mut call.scope));
            }
        }
        retain(&mut self.map.scopes, &kept);
        retain(&mut self.frames, &kept);
    }
}

/// The new index of each item that is kept.
fn numbered<Id>(kept: &[bool], id: fn(usize) -> Id) -> Vec<Option<Id>> {
    let mut numbers = 0..;
    kept.iter().map(|&is_kept| is_kept.then(|| numbers.next()).flatten().map(id)).collect()
}

fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next() == Some(&true));
}
