//! Turns written guards into expressions over variables.

use super::Resolver;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, counted};
use crate::graph::{Probe, SignalId, SignalKind};
use crate::logic::{Cube, Guard, Literal, Pattern};
use crate::lower::variables::{StatusTable, after_conditions};
use crate::syntax::tree::{Expression, ExpressionKind, Operation, Operator};

/// What a guard may read besides the conditions.
pub enum Readable<'s> {
    /// In an arm: the registered outputs, each of which becomes a status.
    Registered(&'s mut StatusTable),
    /// In an assertion: all outputs, numbered after the conditions.
    Ports,
}

impl Resolver<'_, '_> {
    pub fn guard(&mut self, expression: &Expression, readable: &mut Readable<'_>) -> Option<Guard> {
        Some(match &expression.kind {
            ExpressionKind::Name => {
                let id = self.tested(expression.span, readable)?;
                self.expect_one_bit(id, expression.span)?;
                self.is_set(id, 0, readable)
            }
            ExpressionKind::Index(field, index) => {
                let id = self.tested(field.span, readable)?;
                let place = self.bit_index(id, index)?;
                self.is_set(id, place, readable)
            }
            ExpressionKind::Parenthesized(inner) => self.guard(inner, readable)?,
            ExpressionKind::Not(inner) if let ExpressionKind::Not(twice) = &inner.kind => {
                self.guard(twice, readable)?
            }
            ExpressionKind::Not(inner) => Guard::Not(Box::new(self.guard(inner, readable)?)),
            ExpressionKind::Binary(field, operations) => match &operations[0] {
                Operation { operator: Operator::And, .. } => {
                    Guard::All(self.guards(expression, readable)?)
                }
                Operation { operator: Operator::Or, .. } => {
                    Guard::Any(self.guards(expression, readable)?)
                }
                Operation { operator: Operator::Equal, operand, .. } => {
                    self.equals(field, operand, readable)?
                }
                Operation { operand, .. } => {
                    Guard::Not(Box::new(self.equals(field, operand, readable)?))
                }
            },
            _ => return None,
        })
    }

    fn equals(
        &mut self,
        field: &Expression,
        value: &Expression,
        readable: &mut Readable<'_>,
    ) -> Option<Guard> {
        let id = self.tested(field.span, readable)?;
        let Pattern { value, any } = self.value(id, value)?;
        let places = (0..self.graph[id].width()).filter(|at| any >> at & 1 == 0);
        let literal = |at| Literal::new(self.variable(id, at, readable), value >> at & 1 == 1);
        Cube::new(places.map(literal)).map(Guard::Cube)
    }

    /// Goes on past a bad operand, so that each is reported.
    fn guards(&mut self, joined: &Expression, readable: &mut Readable<'_>) -> Option<Vec<Guard>> {
        let guards: Vec<_> = joined.operands().map(|part| self.guard(part, readable)).collect();
        guards.into_iter().collect()
    }

    fn tested(&mut self, span: Span, readable: &mut Readable<'_>) -> Option<SignalId> {
        let span = self.substitute_name(span)?;
        let name = self.name(span);
        if matches!(readable, Readable::Ports) {
            self.cx.undefined.note_readable(&name);
        }
        let is_readable =
            |&id: &SignalId| matches!(readable, Readable::Ports) || self.graph[id].port.registered;
        let found = self.symbols.signals.get(&name).filter(is_readable);
        let kind = found.map_or(SignalKind::Condition, |id| self.graph[id].kind);
        self.signal(&self.cx.mention(span), kind)
    }

    fn variable(&mut self, id: SignalId, place: u32, readable: &mut Readable<'_>) -> u32 {
        let bit = self.graph[id].bits.start + place;
        match (self.graph[id].kind, readable) {
            (SignalKind::Condition, _) => bit,
            (SignalKind::Microop, Readable::Ports) => after_conditions(bit),
            (SignalKind::Microop, Readable::Registered(statuses)) => {
                statuses.variable(Probe::Shown(bit), || self.graph.microop_name(bit).into())
            }
        }
    }

    fn is_set(&mut self, id: SignalId, place: u32, readable: &mut Readable<'_>) -> Guard {
        Guard::Cube(Cube::of(Literal::new(self.variable(id, place, readable), true)))
    }

    fn expect_one_bit(&mut self, id: SignalId, span: Span) -> Option<()> {
        let signal = &self.graph[id];
        let (name, width) = (&signal.name, signal.width());
        if width == 1 {
            return Some(());
        }
        let message = format!("`{name}` has {width} bits, so it is neither true nor false");
        self.report(
            Diagnostic::new(Code::InvalidValue, span, message)
                .label("a field, where one bit is expected")
                .related(signal.span, "declared here")
                .help(format!(
                    "compare it, as in `{name} != 0`, or test one bit, as in `{name}[0]`"
                ))
                .fix(Fix::suggested("Test for any bit set", vec![Edit::insert(span.end, " != 0")])),
        );
        None
    }

    fn bit_index(&mut self, id: SignalId, index: &Expression) -> Option<u32> {
        let place = match self.lone_number(index) {
            Some(Ok(Pattern { value, any: 0 })) => value,
            Some(_) => u64::MAX,
            None => self.number(index)?,
        };
        let signal = &self.graph[id];
        let (name, width) = (&signal.name, signal.width());
        if place < width.into() {
            return Some(place as u32);
        }
        self.report(
            Diagnostic::new(Code::InvalidValue, index.span, format!("`{name}` has no such bit"))
                .label("out of range")
                .related(signal.span, format!("declared with {}", counted(width as usize, "bit")))
                .help(format!("its bits are numbered from 0 to {}", width - 1)),
        );
        None
    }
}
