//! Resolves what a field is set to or compared with.

use num_bigint::BigInt;

use super::{FieldId, Resolver};
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, counted, quoted};
use crate::graph::SignalId;
use crate::logic::{Pattern, PatternError};
use crate::lower::symbol_table::value_owner;
use crate::lower::{Argument, DefinitionKind, Namespace, Symbol};
use crate::syntax::tree::{Expression, ExpressionKind};

impl Resolver<'_, '_> {
    /// Resolves the bit pattern that a field is set to or compared with. With `is_stored`, a
    /// negative number is taken in two's complement.
    pub fn value(
        &mut self,
        field: SignalId,
        value: &Expression,
        is_stored: bool,
    ) -> Option<Pattern> {
        let (name, width) = (&self.graph[field].name, self.graph[field].width());
        match &value.kind {
            ExpressionKind::DontCare => Some(Pattern { value: 0, any: all_ones(width) }),
            ExpressionKind::Name => match self.substitute(value.span, self.scope) {
                Argument::Number(pattern, given) => self.fit(Some(pattern), given, name, width),
                Argument::Name(given, _) => self.named_value(field, given),
                Argument::Expression(..) | Argument::Unknown => None,
            },
            _ => self.sized(value, name, width, is_stored),
        }
    }

    /// The index of a value of the field that is declared at `field`.
    pub fn value_index(&self, field: Span, name: &str) -> Option<u32> {
        self.symbols.values.get(&(field, name.into())).copied()
    }

    /// The signal that an expression names, if it is only a name. It records no use.
    pub(super) fn field(&self, expression: &Expression) -> Option<FieldId> {
        let (ExpressionKind::Name, Argument::Name(name, _)) =
            (&expression.kind, self.peek(expression.span))
        else {
            return None;
        };
        match self.symbols.definition(&self.name(name)) {
            Some((_, DefinitionKind::Data(_, id))) => Some(FieldId::Data(id)),
            _ => self.symbols.signals.get(&self.name(name)).map(FieldId::Control),
        }
    }

    pub(super) fn declared_at(&self, field: FieldId) -> Span {
        match field {
            FieldId::Control(id) => self.graph[id].span,
            FieldId::Data(id) => self.data.datapath[id].span,
        }
    }

    /// The value of this name that the field declares, if there is one.
    pub(super) fn named_pattern(&mut self, field: FieldId, span: Span) -> Option<Pattern> {
        let name = self.name(span);
        let index = self.value_index(self.declared_at(field), &name)?;
        let (values, symbol) = match field {
            FieldId::Control(id) => {
                (&self.graph[id].values, Symbol::Value(value_owner(self.graph, id), index))
            }
            FieldId::Data(id) => {
                let info = &self.data.signals[id.index()];
                (&info.values, Symbol::Defined(info.first_value + index))
            }
        };
        let pattern = values[index as usize].pattern;
        self.record_use(span, symbol);
        Some(pattern)
    }

    /// A named value of the field or a number with `*`, which stand for bits and not for numbers.
    pub(super) fn written_pattern(
        &mut self,
        value: &Expression,
        field: Option<FieldId>,
    ) -> Option<Pattern> {
        let pattern = match value.kind {
            ExpressionKind::Name => match self.substitute(value.span, self.scope) {
                Argument::Name(name, _) => return self.named_pattern(field?, name),
                Argument::Number(pattern, _) => pattern,
                Argument::Expression(..) | Argument::Unknown => return None,
            },
            _ => self.lone_number(value)?.ok()?,
        };
        (pattern.any != 0).then_some(pattern)
    }

    fn named_value(&mut self, field: SignalId, span: Span) -> Option<Pattern> {
        if let Some(pattern) = self.named_pattern(FieldId::Control(field), span) {
            return Some(pattern);
        }
        let (name, signal) = (self.name(span), &self.graph[field]);
        if let Some((_, DefinitionKind::Constant(_))) = self.symbols.definition(&name) {
            let value = self.constant(span)?;
            return self.fit(Some(Pattern { value, any: 0 }), span, &signal.name, signal.width());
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

    /// Evaluates a constant expression, and reports an error unless it fits in `width` bits. With
    /// `is_stored`, a negative number is taken in two's complement.
    pub fn sized(
        &mut self,
        expression: &Expression,
        field: &str,
        width: u32,
        is_stored: bool,
    ) -> Option<Pattern> {
        let pattern = match self.lone_number(expression) {
            Some(Ok(pattern)) => Some(pattern),
            Some(Err(PatternError::TooLarge)) if width <= u64::BITS => None,
            _ => {
                let mut number = self.evaluate(expression, expression.span)?;
                if is_stored && number < BigInt::ZERO && number.bits() <= width.into() {
                    number += BigInt::from(1) << width;
                }
                Some(Pattern { value: self.machine_word(&number, expression.span)?, any: 0 })
            }
        };
        self.fit(pattern, expression.span, field, width)
    }

    /// Returns the pattern if it fits in `width` bits, and otherwise reports an error. `pattern` is
    /// `None` for a number that is too large for any field.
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
        let (written, most) = (span.of(self.cx.text), all_ones(width));
        let computed = pattern.filter(|_| Pattern::parse(written).is_err());
        let value = computed.map_or(String::new(), |pattern| format!("{} ", pattern.value));
        let message = format!("{} does not fit in `{field}`", quoted(written));
        let label = format!("{value}needs more than {}", counted(width as usize, "bit"));
        let help = format!("`{field}` holds 0 to {most}; use such a value, or widen it");
        self.invalid(span, message, label, help)
    }
}

fn all_ones(width: u32) -> u64 {
    u64::MAX >> u64::BITS.saturating_sub(width)
}

/// The error for a field that is named in a list of actions, at `span`, without a value.
pub(super) fn missing_value(field: &str, declared: Span, example: &str, span: Span) -> Diagnostic {
    let edits = vec![Edit::insert(span.end, format!(" = {example}"))];
    Diagnostic::new(Code::InvalidValue, span, format!("the field `{field}` needs a value"))
        .label("expected `=` and a value")
        .related(declared, "declared here")
        .help(format!("write, for example, `{field} = {example}`"))
        .fix(Fix::suggested(format!("Set it to `{example}`"), edits))
}
