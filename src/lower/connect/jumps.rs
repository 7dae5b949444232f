//! Resolves where an arrow leads, and which loops it abandons on the way.

use super::VertexResolver;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span};
use crate::graph::{Effects, Target, VertexId};
use crate::lower::bodies::{Argument, clearing};
use crate::lower::undefined::mistyped_arrow;
use crate::lower::{Context, Namespace, ScopeId, ScopeKind};
use crate::syntax::tree::{Jump, JumpKind};

impl VertexResolver<'_, '_> {
    /// Where an arrow leads, and the effects that clear the counters of the loops that it leaves.
    pub fn jump(&mut self, jump: Jump) -> (Target, Effects) {
        let (target, scope) = match jump.kind {
            JumpKind::End => (Target::End, None),
            JumpKind::Never => (Target::Never, None),
            JumpKind::Vertex if self.names.scope.is_none() => {
                return (self.outer_vertex(jump.span), Effects::default());
            }
            JumpKind::Vertex | JumpKind::Continue | JumpKind::Return => {
                self.target(jump.span, self.names.scope)
            }
        };
        // `start` loads every register, so the way to `end` need not.
        let kept = if target.vertex().is_some() { scope } else { self.names.scope };
        let [kept, live] =
            [kept, self.names.scope].map(|scope| self.expansion.bodies.live(scope).counters);
        (
            target,
            Effects {
                updates: clearing(&self.expansion.counters[kept..live]),
                ..Effects::default()
            },
        )
    }

    /// What a word means as a target where it is written, and the scope that is then the innermost.
    /// It recurses once, for an argument, which is never a parameter.
    fn target(&mut self, span: Span, scope: Option<ScopeId>) -> (Target, Option<ScopeId>) {
        let (name, bodies) = (self.names.name(span), &self.expansion.bodies);
        let is = |keyword: &str| keyword.eq_ignore_ascii_case(&name);
        let left = if is("continue") {
            scope.filter(|&it| {
                matches!(bodies.scope(it).kind, ScopeKind::Loop { .. } | ScopeKind::Pass { .. })
            })
        } else {
            scope.filter(|_| is("return")).and_then(|scope| bodies[scope].owner)
        };
        if let Some(left) = left {
            return (Target::Vertex(bodies[left].exit), Some(left));
        }
        if is("end") || is("never") {
            return (if is("end") { Target::End } else { Target::Never }, None);
        }
        if let Some(label) = bodies.label(&name, scope) {
            self.names.record_use(span, label.symbol);
            return (Target::Vertex(label.vertex), label.scope);
        }
        match self.names.substitute(span, scope) {
            Argument::Name(given, _) if given == span => return (self.outer_vertex(span), None),
            Argument::Name(given, caller) => return self.target(given, caller),
            Argument::Number(_, given) | Argument::Expression(given, _) => {
                self.names.report_number_for_name(given, span)
            }
            Argument::Unknown => {}
        }
        (Target::Unknown, None)
    }

    /// The vertex of a label outside all bodies.
    pub fn outer_vertex(&mut self, span: Span) -> Target {
        // A name that is found as it is written is in composed form already.
        let found = self.expansion.label(span.of(self.names.cx.text));
        if let Some(label) = found.or_else(|| self.expansion.label(&self.names.name(span))) {
            self.names.record_use(span, label.symbol);
            return Target::Vertex(label.vertex);
        }
        let name = self.names.name(span);
        match stray_keyword(&name, span)
            .filter(|_| !self.names.cx.undefined.is_in_damaged_statement(span))
        {
            Some(error) => self.names.report(error),
            None => self.names.cx.undefined.add(Namespace::Vertex, &name, span),
        }
        Target::Unknown
    }

    /// Where a statement that is not conditional leads: by its arrow, or to the vertex after `last`.
    pub fn successor(&mut self, last: VertexId, arrow: Option<Jump>) -> (Target, Effects) {
        let below = last.index() + 1;
        if let Some(arrow) = arrow {
            let (target, effects) = self.jump(arrow);
            if target != Target::Never {
                return (target, effects);
            }
            self.report_arrow_to_never(last, arrow.span);
        } else if below != self.expansion.main_end {
            return (Target::Vertex(VertexId::new(below)), Effects::default());
        } else {
            // A line below that does not parse may be the vertex that was meant.
            let rest = &self.names.cx.tree.statements[self.map.statement(last)..];
            let Context { text, tree, undefined, .. } = &*self.names.cx;
            let is_label = |name: &str| self.expansion.label(name).is_some();
            let arrow = mistyped_arrow(text, tree.tokens_of(&rest[0]), is_label);
            let has_arrow = arrow.is_some_and(|[_, target]| undefined.is_missing_at(target.span));
            if !has_arrow && !rest.iter().any(|statement| statement.damaged) {
                self.report_no_arrow(last);
            }
        }
        (Target::Unknown, Effects::default())
    }
}

fn stray_keyword(name: &str, span: Span) -> Option<Diagnostic> {
    let error = |message| Diagnostic::new(Code::UndefinedName, span, message);
    if name.eq_ignore_ascii_case("continue") {
        let error = error("`continue` stands in no `repeat`").label("there is no pass to end");
        return Some(
            error.help("name the vertex to go on with; a macro can take it as an argument"),
        );
    }
    if !name.eq_ignore_ascii_case("return") {
        return None;
    }
    Some(
        error("`return` stands in no macro or routine")
            .label("there is no call to return from")
            .help("to stop the unit, write `end`")
            .fix(Fix::suggested("Write `end`", vec![Edit::replace(span, "end")])),
    )
}
