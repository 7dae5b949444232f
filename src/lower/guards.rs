//! Turns written guards into expressions over variables.

use super::resolver::{Mention, Resolver};
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, counted};
use crate::graph::{PortBit, Probe, SignalId, SignalKind};
use crate::logic::{Cube, Guard, Literal, Pattern};
use crate::syntax::tree::{Expression, ExpressionKind, Operation, Operator};

/// What a guard may read besides the conditions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reading {
    /// In an arm: the registered outputs, as statuses.
    Registered,
    /// In an assertion: all outputs, numbered after the conditions.
    Ports,
}

impl Resolver<'_> {
    pub(super) fn guard(&mut self, expression: &Expression, reading: Reading) -> Option<Guard> {
        Some(match &expression.kind {
            ExpressionKind::Name => {
                let id = self.tested(expression.span, reading)?;
                self.expect_one_bit(id, expression.span)?;
                self.is_set(id, 0, reading)
            }
            ExpressionKind::Index(field, index) => {
                let id = self.tested(field.span, reading)?;
                let place = self.bit_index(id, index)?;
                self.is_set(id, place, reading)
            }
            ExpressionKind::Parenthesized(inner) => self.guard(inner, reading)?,
            ExpressionKind::Not(inner) => Guard::Not(Box::new(self.guard(inner, reading)?)),
            ExpressionKind::Binary(field, operations) => match &operations[0] {
                Operation { operator: Operator::And, .. } => {
                    Guard::All(self.guards(expression, reading)?)
                }
                Operation { operator: Operator::Or, .. } => {
                    Guard::Any(self.guards(expression, reading)?)
                }
                Operation { operator, operand, .. } => {
                    let id = self.tested(field.span, reading)?;
                    let pattern = self.value(id, operand)?;
                    let places =
                        (0..self.graph[id].width()).filter(|at| pattern.any >> at & 1 == 0);
                    let literals = places.map(|place| {
                        Literal::new(
                            self.variable(id, place, reading),
                            pattern.value >> place & 1 == 1,
                        )
                    });
                    let matches = Guard::Cube(Cube::new(literals)?);
                    if *operator == Operator::Equal {
                        matches
                    } else {
                        Guard::Not(Box::new(matches))
                    }
                }
            },
            _ => return None,
        })
    }

    /// Goes on past a bad operand, so that each is reported.
    fn guards(&mut self, joined: &Expression, reading: Reading) -> Option<Vec<Guard>> {
        let guards: Vec<_> = joined.operands().map(|part| self.guard(part, reading)).collect();
        guards.into_iter().collect()
    }

    fn tested(&mut self, span: Span, reading: Reading) -> Option<SignalId> {
        let span = self.name_for(span)?;
        let name = self.name(span);
        if reading == Reading::Ports {
            self.undefined.note_readable(&name);
        }
        let is_readable =
            |&id: &SignalId| reading == Reading::Ports || self.graph[id].port.registered;
        let readable = self.signals.get(&name).filter(is_readable);
        let kind = readable.map_or(SignalKind::Condition, |id| self.graph[id].kind);
        self.signal(Mention::written(&name, span), kind)
    }

    fn variable(&mut self, id: SignalId, place: u32, reading: Reading) -> u32 {
        let bit = self.graph[id].bits.start + place;
        match (self.graph[id].kind, reading) {
            (SignalKind::Condition, _) => bit,
            (SignalKind::Microop, Reading::Ports) => PortBit::Microop(bit).number(&self.graph),
            (SignalKind::Microop, Reading::Registered) => {
                self.status(Probe::Shown(bit), |graph| graph.microop_name(bit).into())
            }
        }
    }

    fn is_set(&mut self, id: SignalId, place: u32, reading: Reading) -> Guard {
        Guard::Cube(Cube::of(Literal::new(self.variable(id, place, reading), true)))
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
