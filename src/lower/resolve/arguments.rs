//! Binds the parameters of a macro, and replaces them where they are used.

use super::Resolver;
use crate::diagnostic::{Code, Diagnostic, Span, counted, quoted};
use crate::graph::SignalId;
use crate::logic::Pattern;
use crate::lower::symbol_table::value_owner;
use crate::lower::{Argument, DefinitionKind, Expansion, Namespace, ScopeId, Symbol};
use crate::syntax::tree::{
    Body, Call, Definition, Expression, ExpressionKind, StatementKind, Vertex,
};

impl<'a> Resolver<'_, 'a> {
    /// One for each parameter, even if the call gives too few.
    pub fn bind(&mut self, call: &Call, callee: &Definition, is_undamaged: bool) -> Vec<Argument> {
        let mut arguments: Vec<_> = call.arguments.iter().map(|it| self.argument(it)).collect();
        let (given, wanted) = (arguments.len(), callee.parameters.len());
        if given != wanted {
            arguments = vec![Argument::Unknown; wanted];
        }
        // If the header has lost a parameter, every call has one argument too many.
        let may_be_short = is_undamaged && given == wanted + 1 && !callee.is_routine;
        let is_known = may_be_short && !self.cx.undefined.note_short_header(callee.name);
        if given != wanted && is_undamaged && !is_known {
            let (name, takes) = (self.name(call.name), counted(wanted, "argument"));
            let error =
                Diagnostic::new(Code::InvalidValue, call.name, format!("`{name}` takes {takes}"))
                    .label(format!("called with {given}"))
                    .related(callee.name, "defined here");
            self.report(if callee.is_routine {
                error.help("a routine stands once for all calls: only a macro has parameters")
            } else {
                error.help("give one argument for each parameter")
            });
        }
        arguments
    }

    fn argument(&mut self, given: &Expression) -> Argument {
        if let Expression { kind: ExpressionKind::Name, span: name } = *given.without_parentheses()
        {
            return self.parameter(name, self.scope).unwrap_or_else(|| {
                self.cx.index.arguments.entry(name).or_insert((self.scope, false));
                Argument::Name(name, self.scope)
            });
        }
        if let Some(Ok(pattern)) = self.lone_number(given) {
            return Argument::Number(pattern, given.span);
        }
        if self.is_constant(given) {
            let Some(number) = self.evaluate(given, given.span) else { return Argument::Unknown };
            if let Ok(value) = u64::try_from(number) {
                return Argument::Number(Pattern { value, any: 0 }, given.span);
            }
        }
        Argument::Expression(given.span, self.scope)
    }

    /// The expression of an [`Argument::Expression`].
    pub fn argument_at(&self, span: Span) -> Option<&'a Expression> {
        let StatementKind::Vertex(Vertex { body: Body::Call { call, .. }, .. }) =
            &self.cx.tree.statement_at(span.start)?.kind
        else {
            return None;
        };
        call.arguments.get(call.arguments.partition_point(|it| it.span < span))
    }

    /// If this name is a parameter of the macro around `scope`: what it was given, and its definition.
    fn binding(&self, span: Span, scope: Option<ScopeId>) -> Option<(Argument, u32)> {
        let owner = &self.bodies[self.bodies[scope?].owner?];
        let &(position, definition) = owner.names.parameters.get(&*self.name(span))?;
        Some((owner.arguments[position], definition))
    }

    fn parameter(&mut self, span: Span, scope: Option<ScopeId>) -> Option<Argument> {
        let (argument, definition) = self.binding(span, scope)?;
        self.record_use(span, Symbol::Defined(definition));
        Some(argument)
    }

    /// Like [`Self::substitute`], but it records no use.
    pub fn peek(&self, span: Span) -> Argument {
        self.binding(span, self.scope)
            .map_or(Argument::Name(span, self.scope), |(argument, _)| argument)
    }

    /// The argument for a parameter, which the caller must look up; any other name as it is.
    pub fn substitute(&mut self, span: Span, scope: Option<ScopeId>) -> Argument {
        let argument = self.parameter(span, scope);
        if let Some(Argument::Name(given, _)) = argument {
            self.cx.index.arguments.entry(given).and_modify(|(_, is_used)| *is_used = true);
        }
        argument.unwrap_or(Argument::Name(span, scope))
    }

    /// Like [`Self::substitute`], where no number will do.
    pub fn substitute_name(&mut self, span: Span) -> Option<Span> {
        if self.scope.is_none() {
            return Some(span);
        }
        match self.substitute(span, self.scope) {
            Argument::Name(name, _) => return Some(name),
            Argument::Number(_, given) | Argument::Expression(given, _) => {
                self.report_number_for_name(given, span)
            }
            Argument::Unknown => {}
        }
        None
    }

    pub fn report_number_for_name(&mut self, given: Span, parameter: Span) {
        let (number, name) = (quoted(given.of(self.cx.text)), self.name(parameter));
        self.report(
            Diagnostic::new(
                Code::InvalidValue,
                given,
                format!("`{name}` must be a name, not {number}"),
            )
            .label("expected a name")
            .related(parameter, "used as the name of a signal or vertex here"),
        );
    }

    /// An argument that its macro never uses must still be the name of something.
    pub fn check_unused_arguments(&mut self, expansion: &Expansion) {
        let unused = self.cx.index.arguments.iter().filter(|(_, (_, is_used))| !is_used);
        let mut unused: Vec<_> = unused.map(|(&span, &(scope, _))| (span, scope)).collect();
        unused.sort_unstable();
        let mut values = rustc_hash::FxHashMap::default();
        for (at, item) in self.graph.signals.iter().enumerate().filter(|_| !unused.is_empty()) {
            let field = SignalId::new(at);
            if value_owner(self.graph, field) == field {
                let named = item.values.iter().zip(0..);
                values.extend(
                    named.map(|(it, index)| (it.name.clone(), Symbol::Value(field, index))),
                );
            }
        }
        for (definition, index) in
            self.cx.index.definitions.iter().zip(0..).filter(|_| !unused.is_empty())
        {
            if definition.kind == DefinitionKind::Value {
                values.insert(definition.name.clone(), Symbol::Defined(index));
            }
        }
        for (span, scope) in unused {
            let name = self.name(span);
            let found = (self.symbols.definition(&name).map(|(index, _)| Symbol::Defined(index)))
                .or_else(|| self.symbols.signals.get(&name).map(Symbol::Signal))
                .or_else(|| Some(self.bodies.label(&name, scope)?.symbol))
                .or_else(|| Some(expansion.label(&name)?.symbol))
                .or_else(|| values.get(&*name).copied());
            let keywords = ["nop", "end", "never", "continue", "return"];
            match found {
                Some(symbol) => self.record_use(span, symbol),
                None if keywords.iter().any(|word| word.eq_ignore_ascii_case(&name)) => {}
                None => self.cx.undefined.add(Namespace::Constant, &name, span),
            }
        }
    }
}
