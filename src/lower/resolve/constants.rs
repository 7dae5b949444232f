//! Evaluates constant expressions.

use super::Resolver;
use crate::diagnostic::{Code, Diagnostic, Span, quoted};
use crate::logic::{Pattern, PatternError};
use crate::lower::{Argument, DefinitionKind, Namespace, Symbol};
use crate::syntax::mistakes::values::not_a_number;
use crate::syntax::tree::{Expression, ExpressionKind, Operator};

/// Why an operation has no result.
enum ArithmeticError {
    Overflow,
    ZeroDivisor,
    NegativeShift,
}

impl Resolver<'_, '_> {
    /// The value of an expression in which no bit may be `*`.
    pub fn number(&mut self, expression: &Expression) -> Option<u64> {
        let span = expression.span;
        let value = self.evaluate(expression, span)?;
        let problem = match u64::try_from(value) {
            Ok(value) => return Some(value),
            Err(_) if value < 0 => "is negative",
            Err(_) => "needs more than 64 bits",
        };
        let message = format!("{} {problem}", quoted(span.of(self.cx.text)));
        self.report(
            Diagnostic::new(Code::InvalidValue, span, message)
                .label(format!("this is {value}"))
                .help("numbers run from 0 to 2^64 - 1"),
        );
        None
    }

    /// Like [`Self::number`], but a lone number may hold `*`.
    pub fn pattern(&mut self, expression: &Expression) -> Option<Pattern> {
        match *expression.without_parentheses() {
            Expression { kind: ExpressionKind::Number, span } => self.literal(span),
            _ => self.number(expression).map(|value| Pattern { value, any: 0 }),
        }
    }

    fn literal(&mut self, span: Span) -> Option<Pattern> {
        let written = span.of(self.cx.text);
        self.report(match Pattern::parse(written) {
            Ok(pattern) => return Some(pattern),
            Err(PatternError::Malformed) => not_a_number(written, span),
            Err(PatternError::TooLarge) => {
                let message = format!("{} needs more than 64 bits", quoted(written));
                Diagnostic::new(Code::InvalidValue, span, message).label("too large")
            }
        });
        None
    }

    /// Steps on the way may be negative or wider than the result. `whole` is the expression's place.
    fn evaluate(&mut self, expression: &Expression, whole: Span) -> Option<i128> {
        let span = expression.span;
        match &expression.kind {
            ExpressionKind::Parenthesized(inner) => self.evaluate(inner, whole),
            ExpressionKind::Number => {
                let pattern = self.literal(span)?;
                self.exact(pattern, span)
            }
            ExpressionKind::Name => match self.substitute(span, self.scope) {
                Argument::Number(pattern, given) => self.exact(pattern, given),
                Argument::Name(name, _) => self.constant(name).map(i128::from),
                Argument::Unknown => None,
            },
            ExpressionKind::Clog2(inner) => {
                let value = self.evaluate(inner, whole)?;
                let Ok(value) = u128::try_from(value) else {
                    let error =
                        Diagnostic::new(Code::InvalidValue, whole, "`clog2` of a negative number");
                    self.report(error.label(format!("takes `clog2({value})`")));
                    return None;
                };
                Some((u128::BITS - value.saturating_sub(1).leading_zeros()).into())
            }
            ExpressionKind::Binary(first, operations) => {
                let mut value = self.evaluate(first, whole);
                for operation in operations {
                    let operands = value.zip(self.evaluate(&operation.operand, whole));
                    value = operands.and_then(|(left, right)| {
                        let result = apply(operation.operator, left, right);
                        result.map_err(|error| self.report(error.describe(operation.span))).ok()
                    });
                }
                value
            }
            _ => None,
        }
    }

    fn exact(&mut self, pattern: Pattern, span: Span) -> Option<i128> {
        if pattern.any != 0 {
            let message = format!("{} is a pattern, not a number", quoted(span.of(self.cx.text)));
            let error = Diagnostic::new(Code::InvalidValue, span, message);
            self.report(
                error.label("`*` cannot be computed with").help("write 0 or 1 in every place"),
            );
            return None;
        }
        Some(pattern.value.into())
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

fn apply(operator: Operator, left: i128, right: i128) -> Result<i128, ArithmeticError> {
    let rounded_down = || {
        let (quotient, rest) = (left.checked_div(right)?, left.checked_rem(right)?);
        let is_above = rest != 0 && (rest < 0) != (right < 0);
        Some(if is_above { (quotient - 1, rest + right) } else { (quotient, rest) })
    };
    let result = match operator {
        Operator::Divide | Operator::Remainder if right == 0 => {
            return Err(ArithmeticError::ZeroDivisor);
        }
        Operator::ShiftLeft | Operator::ShiftRight if right < 0 => {
            return Err(ArithmeticError::NegativeShift);
        }
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => rounded_down().map(|(quotient, _)| quotient),
        Operator::Remainder => rounded_down().map(|(_, rest)| rest),
        Operator::ShiftLeft if left == 0 => Some(0),
        Operator::ShiftLeft if right >= 127 => None,
        Operator::ShiftLeft => left.checked_mul(1 << right),
        Operator::ShiftRight => Some(left >> right.min(127)),
        Operator::Equal => Some((left == right).into()),
        Operator::NotEqual => Some((left != right).into()),
        Operator::Less => Some((left < right).into()),
        Operator::LessEqual => Some((left <= right).into()),
        Operator::Greater => Some((left > right).into()),
        Operator::GreaterEqual => Some((left >= right).into()),
        Operator::Xor => Some(left ^ right),
        Operator::And => Some(left & right),
        Operator::Or => Some(left | right),
    };
    result.ok_or(ArithmeticError::Overflow)
}

impl ArithmeticError {
    fn describe(self, span: Span) -> Diagnostic {
        let (message, label) = match self {
            Self::Overflow => ("this expression overflows", "the result is far beyond 64 bits"),
            Self::ZeroDivisor => ("division by zero", "the divisor is 0"),
            Self::NegativeShift => ("a shift by a negative number", "the distance is below 0"),
        };
        Diagnostic::new(Code::InvalidValue, span, message).label(label)
    }
}
