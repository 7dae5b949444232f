//! Resolves what a field is set to or compared with.

use super::Resolver;
use crate::diagnostic::{Code, Diagnostic, Span, counted, quoted};
use crate::graph::{Graph, SignalId};
use crate::logic::{Pattern, PatternError};
use crate::lower::{Argument, DefinitionKind, Namespace, Symbol};
use crate::syntax::tree::{Expression, ExpressionKind};

impl Resolver<'_, '_> {
    pub fn value(&mut self, field: SignalId, value: &Expression) -> Option<Pattern> {
        let (name, width) = (self.graph[field].name.clone(), self.graph[field].width());
        match &value.kind {
            ExpressionKind::DontCare => {
                Some(Pattern { value: 0, any: u64::MAX >> (u64::BITS - width) })
            }
            ExpressionKind::Name => match self.substitute(value.span, self.scope) {
                Argument::Number(pattern, given) => self.fit(Some(pattern), given, &name, width),
                Argument::Name(given, _) => self.named_value(field, given),
                Argument::Unknown => None,
            },
            ExpressionKind::Not(negated) => {
                let message = format!("`{name}` cannot take a negated value here");
                let error = Diagnostic::new(Code::InvalidValue, negated.span, message);
                self.report(error.label("only a one-bit output can follow a condition"));
                None
            }
            _ => self.sized(value, &name, width),
        }
    }

    /// The index of a value that the field declares.
    pub fn value_index(&self, field: SignalId, name: &str) -> Option<u32> {
        self.symbols.values.get(&(self.graph[field].span, name.into())).copied()
    }

    fn named_value(&mut self, field: SignalId, span: Span) -> Option<Pattern> {
        let (name, signal) = (self.name(span), &self.graph[field]);
        if let Some(index) = self.value_index(field, &name) {
            let pattern = signal.values[index as usize].pattern;
            self.record_use(span, Symbol::Value(value_owner(self.graph, field), index));
            return Some(pattern);
        }
        if let Some((_, DefinitionKind::Constant(_))) = self.symbols.definition(&name) {
            let (field, width) = (signal.name.clone(), signal.width());
            let value = self.constant(span)?;
            return self.fit(Some(Pattern { value, any: 0 }), span, &field, width);
        }
        self.cx.undefined.add(Namespace::Value(field), &name, span);
        None
    }

    /// How a lone number reads; `None` for any other expression.
    pub fn lone_number(&self, expression: &Expression) -> Option<Result<Pattern, PatternError>> {
        let Expression { kind: ExpressionKind::Number, span: number } =
            expression.without_parentheses()
        else {
            return None;
        };
        Some(Pattern::parse(number.of(self.cx.text)))
    }

    /// An expression that must fit in a field.
    pub fn sized(&mut self, expression: &Expression, field: &str, width: u32) -> Option<Pattern> {
        let pattern = match self.lone_number(expression) {
            Some(Ok(pattern)) => Some(pattern),
            Some(Err(PatternError::TooLarge)) => None,
            _ => Some(self.pattern(expression)?),
        };
        self.fit(pattern, expression.span, field, width)
    }

    /// `pattern` is `None` for a number that fits nowhere.
    fn fit(
        &mut self,
        pattern: Option<Pattern>,
        span: Span,
        field: &str,
        width: u32,
    ) -> Option<Pattern> {
        if pattern.is_some_and(|pattern| pattern.width() <= width) {
            return pattern;
        }
        let (written, most) = (span.of(self.cx.text), u64::MAX >> (u64::BITS - width));
        let computed = pattern.filter(|_| Pattern::parse(written).is_err());
        let value = computed.map_or(String::new(), |pattern| format!("{} ", pattern.value));
        let message = format!("{} does not fit in `{field}`", quoted(written));
        self.report(
            Diagnostic::new(Code::InvalidValue, span, message)
                .label(format!("{value}needs more than {}", counted(width as usize, "bit")))
                .help(format!("`{field}` holds 0 to {most}; use such a value, or widen it")),
        );
        None
    }
}

/// The first field of a range stands for all of them in references to their shared values.
pub fn value_owner(graph: &Graph, field: SignalId) -> SignalId {
    SignalId::new(graph.signals.partition_point(|signal| signal.span < graph[field].span))
}
