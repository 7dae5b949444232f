//! Resolves what each vertex sets and where it leads.

use compact_str::format_compact;

use super::control::{arm, one_arm};
use super::guards::Reading;
use super::jumps::Way;
use super::recording::{Recording, Seen};
use super::resolver::Resolver;
use super::source_map::{Provenance, Site};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::{Arm, Effects, Operator, Origin, Outputs, Target, Vertex, VertexId, VertexKind};
use crate::logic::Guard;
use crate::syntax::tree::{self, Body, Duration, JumpKind, StatementKind};

impl Resolver<'_> {
    pub(super) fn resolve_vertices(&mut self) {
        self.seen = (self.recording == Recording::FirstUses)
            .then(|| Seen::new(self.graph.signals.len(), self.graph.vertices.len()));
        for id in self.graph.vertex_ids() {
            let StatementKind::Vertex(written) = &self.statement(id).kind else { continue };
            self.scope = self.map.scope(id);
            let vertex = &self.graph[id];
            let kind = match (vertex.origin, &vertex.kind) {
                (Origin::Control, _) if !vertex.arms().is_empty() => continue,
                (Origin::Control, _) => self.onward(id, &written.body),
                (Origin::Until, _) => self.until(id, &written.body),
                (_, &VertexKind::Operator(Operator { cycles, .. })) => {
                    self.operator(id, &written.body, cycles)
                }
                (_, VertexKind::Conditional(_)) => self.conditional(id, &written.body),
            };
            self.graph.vertices[id.index()].kind = kind;
        }
        (self.scope, self.seen) = (None, None);
        self.choose_start();
    }

    fn choose_start(&mut self) {
        let declared = self.sole_statement("start", |kind| match kind {
            StatementKind::Start(name) => Some(*name),
            _ => None,
        });
        let declared = declared.and_then(|(_, name)| self.outer_vertex(name).vertex());
        self.graph.start = declared.or((self.main_end > 0).then(|| VertexId::new(0)));
        if self.graph.start.is_none() && !self.diagnostics.has_errors() {
            self.report(
                Diagnostic::new(Code::EmptyAlgorithm, Span::default(), "this file has no vertex")
                    .label("nothing to run")
                    .help("an algorithm needs at least one, such as `first: nop -> end`"),
            );
        }
    }

    fn operator(&mut self, id: VertexId, body: &Body, cycles: u64) -> VertexKind {
        // A call with an error stands as an empty vertex.
        let (outputs, duration) = match body {
            Body::Operator { actions, duration, .. } => {
                (self.vertex_outputs(id, actions), duration.as_deref())
            }
            _ => (Outputs::default(), None),
        };
        let span = self.graph[id].span;
        let arrow = body.next().filter(|_| !matches!(duration, Some(Duration::Until(..))));
        let Way { target: mut next, clears } = self.way_on(id, arrow);
        if !clears.is_empty() {
            let kind = one_arm(span, Effects { updates: clears, ..Effects::default() }, next);
            let name = format_compact!("<leave {}>", self.graph[id].name);
            let leave = Vertex { name, origin: Origin::Control, span, docs: None, kind };
            let site = Site { provenance: Provenance::Added, ..self.map.sites[id.index()] };
            next = Target::Vertex(self.push_vertex(leave, site));
        }
        VertexKind::Operator(Operator { outputs, cycles, next })
    }

    /// The way on after a body, a call or a count of 0.
    fn onward(&mut self, id: VertexId, body: &Body) -> VertexKind {
        let span = self.graph[id].span;
        if let Body::Operator { actions, .. } = body {
            self.vertex_outputs(id, actions);
        }
        let Way { target, clears } = self.way_on(id, body.next());
        let place = body.next().map_or(span, |arrow| arrow.span);
        one_arm(place, Effects { updates: clears, ..Effects::default() }, target)
    }

    fn until(&mut self, id: VertexId, body: &Body) -> VertexKind {
        let mut arms = Vec::new();
        if let Body::Operator { duration: Some(duration), next, .. } = body
            && let Duration::Until(span, guard) = &**duration
        {
            let guard = self.guard(guard, Reading::Registered);
            let is_readable = guard.is_some();
            let Way { target, clears } = self.way_on(id, *next);
            let leave = arm(*span, Effects { updates: clears, ..Effects::default() }, target);
            let back =
                arm(*span, Effects::default(), Target::Vertex(VertexId::new(id.index() - 1)));
            arms =
                vec![Arm { guard: Some(guard.unwrap_or(Guard::Any(Vec::new()))), ..leave }, back];
            self.tile(id, &mut arms, is_readable);
        }
        VertexKind::Conditional(arms)
    }

    fn conditional(&mut self, id: VertexId, body: &Body) -> VertexKind {
        let mut is_readable = !self.statement(id).damaged;
        if let (Body::If(_), [only]) = (body, body.arms()) {
            if is_readable {
                self.report_missing_else(id, only.span);
            }
            is_readable = false;
        }
        let name = self.graph[id].name.clone();
        let mut arms: Vec<_> =
            body.arms().iter().map(|it| self.arm(it, &name, &mut is_readable)).collect();
        self.tile(id, &mut arms, is_readable);
        VertexKind::Conditional(arms)
    }

    fn arm(&mut self, written: &tree::Arm, subject: &str, is_readable: &mut bool) -> Arm {
        let guard = written.guard.as_ref().map(|guard| {
            let resolved = self.guard(guard, Reading::Registered);
            *is_readable &= resolved.is_some();
            resolved.unwrap_or(Guard::Any(Vec::new()))
        });
        let outputs = self.arm_outputs(written.span, subject, &written.actions);
        let Way { target, clears } = self.jump(written.target);
        Arm { guard, ..arm(written.span, Effects { outputs, updates: clears }, target) }
    }

    pub(super) fn resolve_whenever(&mut self) {
        let (mut arms, mut is_readable) = (Vec::new(), true);
        for statement in self.tree.declarations() {
            let StatementKind::Whenever(written) = &statement.kind else { continue };
            let mut arm = self.arm(written, "whenever", &mut is_readable);
            if matches!(written.target.kind, JumpKind::End | JumpKind::Never) {
                arm.target = Target::Unknown;
                self.report_whenever_without_vertex(written.target);
            }
            arm.effects.updates = self.clearing(0..self.counters.len());
            arms.push(arm);
        }
        self.rank(&mut arms, is_readable);
        self.graph.whenever = arms;
    }
}
