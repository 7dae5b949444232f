//! Resolves what each vertex sets, what its arms test and where it leads.

mod arm_errors;
mod cubes;
mod jumps;
mod loops_and_calls;
mod successor_errors;
mod uncertain;

use compact_str::format_compact;

use super::bodies::{Expansion, clearing};
use super::data::report_conflicts;
use super::flow_graph::{FlowGraph, forwarder, unconditional_arm};
use super::{
    ActionLog, Context, DataBuilder, Readable, Resolver, SourceMap, StatusTable, SymbolTable,
};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::{Arm, Effects, Operator, Origin, Outputs, Target, VertexId, VertexKind};
use crate::logic::Guard;
use crate::syntax::tree::{self, Body, Duration, Expression, JumpKind, Statement, StatementKind};

/// Resolves the statement of one vertex, or the statements that concern all vertices.
struct VertexResolver<'r, 'a> {
    names: Resolver<'r, 'a>,
    map: &'r SourceMap,
    expansion: &'r Expansion,
    statuses: &'r mut StatusTable,
    log: &'r mut ActionLog,
}

/// Of `expansion`, only the lists of the routines' calls change.
pub(super) fn connect(
    cx: &mut Context<'_>,
    symbols: &SymbolTable,
    expansion: &mut Expansion,
    data: &mut DataBuilder,
    log: &mut ActionLog,
    mut flow: FlowGraph,
) -> (FlowGraph, StatusTable) {
    let mut statuses = StatusTable::default();
    cx.index.drop_repeated_uses(flow.graph.signals.len(), flow.graph.vertices.len());
    for id in flow.graph.vertex_ids() {
        let (graph, map, bodies) = (&flow.graph, &flow.map, &expansion.bodies);
        let names = Resolver { cx, graph, symbols, data, bodies, scope: map.scope(id) };
        let mut resolver = VertexResolver { names, map, expansion, statuses: &mut statuses, log };
        let Some((mut kind, on_leaving)) = resolver.vertex(id) else { continue };
        // The arc of an operator vertex has no effects, so they go on a forwarder behind it.
        if let VertexKind::Operator(operator) = &mut kind
            && !on_leaving.is_empty()
        {
            let name = format_compact!("<leave {}>", graph[id].name);
            let leave = forwarder(graph[id].span, on_leaving, operator.next);
            operator.next = Target::Vertex(flow.add(name, Origin::Control, leave, id));
        }
        flow.vertex_mut(id).kind = kind;
    }
    cx.index.drop_repeated_uses(0, 0);
    let names =
        Resolver { cx, graph: &flow.graph, symbols, data, bodies: &expansion.bodies, scope: None };
    let mut resolver =
        VertexResolver { names, map: &flow.map, expansion, statuses: &mut statuses, log };
    let (start, whenever) = (resolver.start(), resolver.whenever());
    resolver.names.check_unused_arguments(expansion);
    resolver.names.check_dont_cares(resolver.log, resolver.statuses);
    report_conflicts(cx, &expansion.bodies, data);
    (flow.graph.start, flow.graph.whenever) = (start, whenever);
    loops_and_calls::link(&mut flow, &mut expansion.bodies, &mut statuses);
    flow.map.tainted = uncertain::tainted(cx, &flow, &expansion.vertices);
    (flow, statuses)
}

impl<'a> VertexResolver<'_, 'a> {
    fn statement(&self, vertex: VertexId) -> &'a Statement {
        &self.names.cx.tree.statements[self.map.statement(vertex)]
    }

    /// The finished vertex, unless expansion has finished it, and the effects of leaving an operator.
    #[inline]
    fn vertex(&mut self, id: VertexId) -> Option<(VertexKind, Effects)> {
        let StatementKind::Vertex(written) = &self.statement(id).kind else { return None };
        let (vertex, body) = (&self.names.graph[id], &written.body);
        let kind = match (vertex.origin, &vertex.kind) {
            (_, VertexKind::Operator(operator)) => {
                return Some(self.operator(id, body, operator.cycles));
            }
            (Origin::Control, _) if !vertex.arms().is_empty() => return None,
            (Origin::Control, _) => self.continuation(id, body),
            (Origin::Until, _) => self.until(id, body)?,
            _ => self.conditional(id, body),
        };
        Some((kind, Effects::default()))
    }

    fn operator(&mut self, id: VertexId, body: &Body, cycles: u64) -> (VertexKind, Effects) {
        // A call with an error stands as an empty vertex.
        let (mut outputs, mut on_leaving) = Default::default();
        let below = self.names.graph.vertices.get(id.index() + 1);
        // The arrow and the `then` of a vertex with a test belong to that test, into which it falls.
        let has_test = matches!(body, Body::Operator { duration: Some(_), .. })
            && below.is_some_and(|it| it.origin == Origin::Until);
        if let Body::Operator { actions, .. } = body {
            outputs = self.names.vertex_outputs(self.log, id, actions);
            if !has_test {
                on_leaving = self.then_outputs(id, body);
            }
        }
        let (next, effects) = self.successor(id, body.next().filter(|_| !has_test));
        (
            VertexKind::Operator(Operator { outputs, cycles, next }),
            Effects { outputs: on_leaving, ..effects },
        )
    }

    fn then_outputs(&mut self, id: VertexId, body: &Body) -> Outputs {
        let Body::Operator { duration: Some(_), then, .. } = body else {
            return Outputs::default();
        };
        let vertex = &self.names.graph[id];
        self.names.arm_outputs(self.log, vertex.span, &vertex.name, then)
    }

    /// The forwarder that leads on after a body, a call or a count of 0.
    fn continuation(&mut self, id: VertexId, body: &Body) -> VertexKind {
        if let Body::Operator { actions, .. } = body {
            self.names.vertex_outputs(self.log, id, actions);
            self.then_outputs(id, body);
        }
        let (target, effects) = self.successor(id, body.next());
        forwarder(
            body.next().map_or(self.names.graph[id].span, |arrow| arrow.span),
            effects,
            target,
        )
    }

    /// The test of an `until` or of a count that is not constant, which stands right after its vertex.
    fn until(&mut self, id: VertexId, body: &Body) -> Option<VertexKind> {
        let Body::Operator { duration: Some(duration), next, .. } = body else { return None };
        let (vertex, mut is_readable) = (VertexId::new(id.index() - 1), true);
        let (span, guard, on_staying) = match &**duration {
            Duration::Until(span, guard) => {
                (*span, self.guard(guard, &mut is_readable), Outputs::default())
            }
            Duration::For(count) => {
                let test = self.names.count_test(count);
                is_readable = test.is_some();
                let (guard, counting) =
                    test.unwrap_or((Guard::Any(Vec::new()), Outputs::default()));
                (count.span, guard, counting)
            }
        };
        let outputs = self.then_outputs(vertex, body);
        let (target, effects) = self.successor(id, *next);
        let leave = Arm {
            guard: Some(guard),
            ..unconditional_arm(span, Effects { outputs, ..effects }, target)
        };
        let staying = Effects { outputs: on_staying, ..Effects::default() };
        let mut arms = vec![leave, unconditional_arm(span, staying, Target::Vertex(vertex))];
        self.find_cubes(id, &mut arms, is_readable);
        Some(VertexKind::Conditional(arms))
    }

    fn conditional(&mut self, id: VertexId, body: &Body) -> VertexKind {
        let mut is_readable = !self.statement(id).damaged;
        if let (Body::If(_), [only]) = (body, body.arms()) {
            if is_readable {
                self.report_missing_else(id, only.span);
            }
            is_readable = false;
        }
        let name = &self.names.graph[id].name;
        let mut arms: Vec<_> =
            body.arms().iter().map(|it| self.arm(it, name, &mut is_readable)).collect();
        self.find_cubes(id, &mut arms, is_readable);
        VertexKind::Conditional(arms)
    }

    /// A guard with an error is never true, and clears `is_readable`.
    fn guard(&mut self, written: &Expression, is_readable: &mut bool) -> Guard {
        let guard = self.names.guard(written, &mut Readable::Registered(self.statuses));
        *is_readable &= guard.is_some();
        guard.unwrap_or(Guard::Any(Vec::new()))
    }

    fn arm(&mut self, written: &tree::Arm, subject: &str, is_readable: &mut bool) -> Arm {
        let guard = written.guard.as_ref().map(|guard| self.guard(guard, is_readable));
        let outputs = self.names.arm_outputs(self.log, written.span, subject, &written.actions);
        let (target, effects) = self.jump(written.target);
        Arm { guard, ..unconditional_arm(written.span, Effects { outputs, ..effects }, target) }
    }

    fn start(&mut self) -> Option<VertexId> {
        let declared = self.names.cx.sole_statement("start", |kind| match kind {
            StatementKind::Start(name) => Some(*name),
            _ => None,
        });
        let declared = declared.and_then(|(_, name)| self.outer_vertex(name).vertex());
        let start = declared.or((self.expansion.main_end > 0).then(|| VertexId::new(0)));
        if start.is_none() && !self.names.cx.diagnostics.has_errors() {
            self.names.report(
                Diagnostic::new(Code::EmptyAlgorithm, Span::default(), "this file has no vertex")
                    .label("nothing to run")
                    .help("an algorithm needs at least one, such as `first: nop -> end`"),
            );
        }
        start
    }

    fn whenever(&mut self) -> Vec<Arm> {
        let (mut arms, mut is_readable) = (Vec::new(), true);
        for statement in self.names.cx.tree.declarations() {
            let StatementKind::Whenever(written) = &statement.kind else { continue };
            let mut arm = self.arm(written, "whenever", &mut is_readable);
            if matches!(written.target.kind, JumpKind::End | JumpKind::Never) {
                arm.target = Target::Unknown;
                self.report_whenever_without_vertex(written.target);
            }
            arm.effects.updates = clearing(&self.expansion.counters);
            arms.push(arm);
        }
        self.find_whenever_cubes(&mut arms, is_readable);
        arms
    }
}
