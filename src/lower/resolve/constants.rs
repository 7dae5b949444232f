//! Evaluates constant expressions, and tells them from those that read a signal.

use num_bigint::BigInt;

use super::{NameRule, Resolver};
use crate::diagnostic::{Code, Diagnostic, Span, limits, quoted};
use crate::logic::{Pattern, PatternError};
use crate::lower::{Argument, DefinitionKind, Namespace, Symbol};
use crate::syntax::mistakes::values::not_a_number;
use crate::syntax::tree::{Expression, ExpressionKind, Operator};

/// Why an operation has no result.
pub enum ArithmeticError {
    Overflow,
    ZeroDivisor,
    NegativeShift,
}

impl Resolver<'_, '_> {
    /// Whether an expression names no signal. A name that is not defined counts as a constant.
    pub fn is_constant(&self, expression: &Expression) -> bool {
        let mut is_constant = true;
        expression.visit_names(&mut |span| {
            is_constant = is_constant
                && match self.peek(span) {
                    Argument::Name(name, _) => !self.symbols.is_signal(&self.name(name)),
                    Argument::Expression(..) => false,
                    Argument::Number(..) | Argument::Unknown => true,
                };
        });
        is_constant
    }

    /// Like [`Self::is_constant`], where a name may be a value of the signal declared at `field`.
    pub fn is_constant_for(&self, field: Span, value: &Expression) -> bool {
        let is_value = matches!(value.kind, ExpressionKind::Name)
            && matches!(self.peek(value.span), Argument::Name(name, _) if self.value_index(field, &self.name(name)).is_some());
        is_value || self.is_constant(value)
    }

    /// Whether the `value` in `name == value` is constant.
    pub(super) fn is_constant_beside(&self, name: &Expression, value: &Expression) -> bool {
        self.is_constant(value)
            || self
                .field(name)
                .is_some_and(|field| self.is_constant_for(self.declared_at(field), value))
    }

    /// The value of an expression in which no bit may be `*`.
    pub fn number(&mut self, expression: &Expression) -> Option<u64> {
        if let Some(Ok(Pattern { value, any: 0 })) = self.lone_number(expression) {
            return Some(value);
        }
        let value = self.evaluate(expression, expression.span)?;
        self.machine_word(&value, expression.span)
    }

    /// Like [`Self::number`], where 0 is an error with this message and help.
    pub fn positive(&mut self, expression: &Expression, message: &str, help: &str) -> Option<u64> {
        match self.number(expression)? {
            0 => self.invalid(expression.span, message, "this is 0", help),
            number => Some(number),
        }
    }

    pub(super) fn machine_word(&mut self, value: &BigInt, span: Span) -> Option<u64> {
        u64::try_from(value).ok().or_else(|| {
            let problem =
                if *value < BigInt::ZERO { "is negative" } else { "needs more than 64 bits" };
            let message = format!("{} {problem}", quoted(span.of(self.cx.text)));
            let label =
                if value.bits() < 128 { format!("this is {value}") } else { "too large".into() };
            self.invalid(span, message, label, "numbers run from 0 to 2^64 - 1")
        })
    }

    /// Like [`Self::number`], but a lone number may hold `*`.
    pub fn pattern(&mut self, expression: &Expression) -> Option<Pattern> {
        match self.lone_number(expression) {
            Some(Ok(pattern)) => Some(pattern),
            _ => self.number(expression).map(|value| Pattern { value, any: 0 }),
        }
    }

    /// The value of any size and sign. `whole` is the place of the expression that holds this one.
    pub(super) fn evaluate(&mut self, expression: &Expression, whole: Span) -> Option<BigInt> {
        let operand = self.lower(expression, NameRule::Constants(whole))?;
        self.known(&operand).or_else(|| {
            self.report(ArithmeticError::Overflow.describe(expression.span));
            None
        })
    }

    /// A number without `*`, of any size.
    pub(super) fn exact_literal(&mut self, span: Span) -> Option<BigInt> {
        let written = span.of(self.cx.text);
        let (radix, digits) = split_radix(written);
        let error = match Pattern::parse(written) {
            Ok(pattern) => return self.exact(pattern, span),
            Err(PatternError::Malformed) => not_a_number(written, span),
            Err(PatternError::TooLarge) if digits.len() > 2 * limits::VALUE_WIDTH.max => {
                limits::VALUE_WIDTH.exceeded("this number", span)
            }
            Err(PatternError::TooLarge) => {
                match BigInt::parse_bytes(digits.replace('_', "").as_bytes(), radix) {
                    Some(number) => return Some(number),
                    None if digits.contains('*') => {
                        let message = format!("{} needs more than 64 bits", quoted(written));
                        Diagnostic::new(Code::InvalidValue, span, message)
                            .label("too large for a number with `*`")
                    }
                    None => not_a_number(written, span),
                }
            }
        };
        self.report(error);
        None
    }

    pub(super) fn exact(&mut self, pattern: Pattern, span: Span) -> Option<BigInt> {
        if pattern.any == 0 {
            return Some(pattern.value.into());
        }
        let message = format!("{} is a pattern, not a number", quoted(span.of(self.cx.text)));
        self.invalid(span, message, "`*` cannot be computed with", "write 0 or 1 in every place")
    }

    pub fn constant(&mut self, span: Span) -> Option<u64> {
        let name = self.name(span);
        let Some((index, DefinitionKind::Constant(value))) = self.symbols.definition(&name) else {
            self.cx.undefined.add(Namespace::Constant, &name, span);
            return None;
        };
        self.record_use(span, Symbol::Defined(index));
        value
    }
}

/// The radix of a number, and its digits.
pub(super) fn split_radix(written: &str) -> (u32, &str) {
    match written.split_at_checked(2) {
        Some(("0b" | "0B", digits)) => (2, digits),
        Some(("0x" | "0X", digits)) => (16, digits),
        _ => (10, written),
    }
}

/// An operation on constants, other than a comparison. Division rounds down.
pub(super) fn fold(
    operator: Operator,
    left: &BigInt,
    right: &BigInt,
) -> Result<BigInt, ArithmeticError> {
    let (zero, widest) = (&BigInt::ZERO, limits::VALUE_WIDTH.max);
    let remainder = || (left % right + right) % right;
    let places = || usize::try_from(right).unwrap_or(usize::MAX).min(8 * widest + 1);
    let result = match operator {
        Operator::Divide | Operator::Remainder if right == zero => {
            return Err(ArithmeticError::ZeroDivisor);
        }
        Operator::ShiftLeft | Operator::ShiftRight if right < zero => {
            return Err(ArithmeticError::NegativeShift);
        }
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => (left - remainder()) / right,
        Operator::Remainder => remainder(),
        Operator::ShiftLeft => left << places(),
        Operator::ShiftRight => left >> places(),
        Operator::And => left & right,
        Operator::Xor => left ^ right,
        _ => left | right,
    };
    if result.bits() > widest as u64 { Err(ArithmeticError::Overflow) } else { Ok(result) }
}

impl ArithmeticError {
    pub fn describe(self, span: Span) -> Diagnostic {
        let (message, label) = match self {
            Self::Overflow => ("this expression overflows", "the result is far beyond 64 bits"),
            Self::ZeroDivisor => ("division by zero", "the divisor is 0"),
            Self::NegativeShift => ("a shift by a negative number", "the distance is below 0"),
        };
        Diagnostic::new(Code::InvalidValue, span, message).label(label)
    }
}
