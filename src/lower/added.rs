//! Adds the empty operator vertices that let a Moore machine start, stop and wait.

use compact_str::format_compact;
use rustc_hash::{FxHashMap, FxHashSet};

use super::landings::{Landings, sole_arm};
use super::resolver::Resolver;
use super::source_map::{Provenance, Site};
use crate::diagnostic::Span;
use crate::graph::{Arm, Change, Operator, Origin, Target, Vertex, VertexId, VertexKind};
use crate::text::Name;

/// The place and the site of the conditional that needs an added vertex.
type Cause = (Span, Site);

/// What leads to `<end>` in place of `end`, once a written guard has been passed.
#[derive(Default)]
struct Endings {
    end: Option<VertexId>,
    /// The conditionals from which [`Origin::Control`] conditionals alone can lead to `end`.
    stopping: FxHashSet<VertexId>,
    /// Their copies that lead to `<end>`.
    copies: FxHashMap<VertexId, VertexId>,
}

impl Resolver<'_> {
    pub(super) fn add_vertices(&mut self) {
        let landings = self.landings();
        let mut endings = Endings { stopping: self.stopping(), ..Endings::default() };
        let before = self.conditionals.clone();
        self.add_start(&landings);
        for id in before {
            for index in 0..self.written_arms(id) {
                self.add_wait(id, index, &landings);
                let target = self.graph[id].arms()[index].target;
                let stops = target.vertex().is_some_and(|to| endings.stopping.contains(&to));
                if (target == Target::End || stops) && !self.is_dry(id) {
                    let site = (self.graph[id].span, self.map.sites[id.index()]);
                    self.graph.vertices[id.index()].arms_mut()[index].target =
                        self.by_end(target, site, &mut endings);
                }
            }
        }
        for index in 0..self.graph.whenever.len() {
            let Arm { target, span, .. } = self.graph.whenever[index];
            if let Some(to) = target.vertex() {
                let site = (span, self.map.sites[to.index()]);
                self.graph.whenever[index].target = self.by_end(target, site, &mut endings);
            }
        }
    }

    pub(super) fn add_waits(&mut self) {
        let landings = self.landings();
        for id in self.conditionals.clone() {
            (0..self.written_arms(id)).for_each(|index| self.add_wait(id, index, &landings));
        }
    }

    fn landings(&self) -> Landings {
        Landings::new(&self.graph, &self.controls)
    }

    /// How many arms of a vertex test what the user wrote.
    fn written_arms(&self, id: VertexId) -> usize {
        if self.graph[id].origin == Origin::Control { 0 } else { self.graph[id].arms().len() }
    }

    /// The calls on the way to the first vertex are made by reset.
    fn add_start(&mut self, landings: &Landings) {
        let Some(label) = self.graph.start else { return };
        let (target, effects) = landings.of(Target::Vertex(label));
        for update in effects.iter().flat_map(|effects| &effects.updates) {
            if let Change::Load(value) = update.change {
                self.graph.registers[update.register.index()].initial = value;
            }
        }
        let mut next = Some(label);
        while let Some(arm) = next
            .filter(|&id| self.passed_by_reset.insert(id))
            .and_then(|id| sole_arm(&self.graph[id]))
        {
            next = arm.target.vertex();
        }
        let first = target.vertex().unwrap_or(label);
        let cause = (self.graph[first].span, self.map.sites[first.index()]);
        self.graph.start = Some(if self.graph[first].is_conditional() {
            self.add(Origin::Start, "<start>".into(), cause, target)
        } else {
            first
        });
    }

    fn add_wait(&mut self, id: VertexId, index: usize, landings: &Landings) {
        let (target, effects) = landings.of(self.graph[id].arms()[index].target);
        if target != Target::Vertex(id) {
            return;
        }
        let wait = self.waits.get(&id).copied().unwrap_or_else(|| {
            let name = format_compact!("<wait {}>", self.graph[id].name);
            self.add(Origin::Wait, name, (self.graph[id].span, self.map.sites[id.index()]), target)
        });
        self.waits.insert(id, wait);
        let arm = &mut self.graph.vertices[id.index()].arms_mut()[index];
        arm.target = Target::Vertex(wait);
        if let Some(effects) = effects {
            arm.effects = arm.effects.then(effects);
        }
    }

    fn stopping(&self) -> FxHashSet<VertexId> {
        let mut before = FxHashMap::<Target, Vec<VertexId>>::default();
        for &id in &self.controls {
            self.graph[id].targets().for_each(|target| before.entry(target).or_default().push(id));
        }
        let (mut stopping, mut open) = (FxHashSet::default(), vec![Target::End]);
        while let Some(target) = open.pop() {
            let found = before.remove(&target).into_iter().flatten();
            open.extend(found.filter(|&id| stopping.insert(id)).map(Target::Vertex));
        }
        stopping
    }

    /// What stands for `target` behind a written guard.
    fn by_end(&mut self, target: Target, cause: Cause, endings: &mut Endings) -> Target {
        let mut open = Vec::new();
        let mut replace = |this: &mut Self, target, open: &mut Vec<VertexId>| match target {
            Target::End => Target::Vertex(*endings.end.get_or_insert_with(|| {
                this.add(
                    Origin::End,
                    "<end>".into(),
                    (cause.0, Site { scope: None, ..cause.1 }),
                    target,
                )
            })),
            Target::Vertex(id) if endings.stopping.contains(&id) => {
                Target::Vertex(*endings.copies.entry(id).or_insert_with(|| {
                    let copy =
                        this.copy_conditional(id, format_compact!("{}'", this.graph[id].name));
                    open.push(copy);
                    copy
                }))
            }
            _ => target,
        };
        let replaced = replace(self, target, &mut open);
        while let Some(copy) = open.pop() {
            for index in 0..self.graph[copy].arms().len() {
                let target = replace(self, self.graph[copy].arms()[index].target, &mut open);
                self.graph.vertices[copy.index()].arms_mut()[index].target = target;
            }
        }
        replaced
    }

    fn add(&mut self, origin: Origin, name: Name, (span, site): Cause, next: Target) -> VertexId {
        let kind = VertexKind::Operator(Operator { outputs: Default::default(), cycles: 1, next });
        let site = Site { provenance: Provenance::Added, ..site };
        self.push_vertex(Vertex { name, origin, span, docs: None, kind }, site)
    }

    pub(super) fn copy_conditional(&mut self, original: VertexId, name: Name) -> VertexId {
        let copy = Vertex { name, ..self.graph[original].clone() };
        let copy = self.push_vertex(copy, self.map.sites[original.index()]);
        self.twins.entry(original).or_insert(copy);
        self.map.tainted.inherit(original, copy);
        copy
    }
}
