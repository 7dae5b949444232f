//! The errors, with their fixes, for a vertex that does not say where to go.

use super::VertexResolver;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span};
use crate::graph::VertexId;
use crate::syntax::tree::{Jump, StatementKind};

impl VertexResolver<'_, '_> {
    pub fn report_no_arrow(&mut self, id: VertexId) {
        let vertex = &self.names.graph[id];
        let index = self.map.statement(id);
        let last = self.names.cx.tree.block(index).map_or(index, |block| block.after() - 1);
        let end = self.names.cx.tree.statements[last].span.end;
        let message = format!("`{}` is the last vertex and has no arrow", self.subject(id));
        self.names.report(
            Diagnostic::new(Code::MissingSuccessor, vertex.span, message)
                .label("there is no vertex below to fall into")
                .help("add `-> end`, or an arrow to another vertex")
                .fix(Fix::suggested("Add `-> end`", vec![Edit::insert(end, " -> end")])),
        );
    }

    pub fn report_arrow_to_never(&mut self, id: VertexId, never: Span) {
        let message =
            format!("`{}` always goes on, so it cannot lead to `never`", self.subject(id));
        self.names.report(
            Diagnostic::new(Code::MissingSuccessor, never, message)
                .label("only an arm of a conditional may lead here")
                .help("lead to a vertex or to `end`")
                .fix(Fix::suggested("Write `end`", vec![Edit::replace(never, "end")])),
        );
    }

    pub fn report_whenever_without_vertex(&mut self, target: Jump) {
        self.names.report(
            Diagnostic::new(
                Code::MissingSuccessor,
                target.span,
                "`whenever` must lead to a vertex",
            )
            .label("expected the name of a vertex")
            .help("to stop, lead to one such as `stop: nop -> end`"),
        );
    }

    /// The name of the statement that a vertex ends: `poll` for `<until poll>`.
    fn subject(&self, id: VertexId) -> &str {
        let name = &self.names.graph[id].name;
        name.strip_suffix('>').and_then(|it| it.split_once(' ')).map_or(name, |(_, label)| label)
    }

    pub fn report_missing_else(&mut self, id: VertexId, arm: Span) {
        let vertex = &self.names.graph[id];
        let otherwise = |target: &str| {
            let edit = Edit::insert(arm.end, format!(" else {target}"));
            Fix::suggested(format!("Add `else {target}`"), vec![edit])
        };
        let below = Some(VertexId::new(id.index() + 1));
        let below = below.filter(|it| {
            it.index() < self.names.graph.vertices.len() && it.index() != self.expansion.main_end
        });
        let below = below.filter(|&it| {
            self.map.statement(it) > self.map.statement(id)
                && self.map.scope(it) == self.names.scope
        });
        let named =
            below.into_iter().chain([id]).filter_map(|choice| match &self.statement(choice).kind {
                StatementKind::Vertex(written) if written.named => {
                    Some(self.names.name(written.label))
                }
                _ => None,
            });
        let message = format!("`{}` does not say where to go when its test fails", vertex.name);
        self.names.report(
            Diagnostic::new(Code::MissingSuccessor, arm, message)
                .label("expected `else` after this")
                .help("a conditional does not fall through: add `else` and a vertex")
                .fixes(named.map(|label| otherwise(&label)))
                .fix(otherwise("end")),
        );
    }
}
