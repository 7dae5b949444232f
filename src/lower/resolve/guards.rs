//! Turns written guards into Boolean expressions over variables.
//!
//! The control unit tests the bits of its own pins and registered outputs. Any other operand of
//! `!`, `&` and `|` is computed by the data path, and becomes one variable.

use super::Resolver;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, counted};
use crate::graph::{PortBit, Probe, SignalId, SignalKind};
use crate::logic::{Cube, Guard, Literal, Pattern};
use crate::lower::variables::{StatusTable, port_variable};
use crate::lower::{Argument, DefinitionKind, Symbol};
use crate::syntax::tree::{Expression, ExpressionKind, Operation, Operator};

/// Where a guard stands, which decides how it reads outputs and the data path.
pub enum Readable<'s> {
    /// In an arm: a registered output becomes a status, and what is computed a condition.
    Registered(&'s mut StatusTable),
    /// In an assertion: all outputs and what is computed are observed.
    Ports,
}

pub enum GuardShape<'e> {
    All,
    Any,
    Not(&'e Expression),
    /// In parentheses, or negated twice.
    Same(&'e Expression),
    /// A test of the bits of the signal with this name.
    Bits(Span, BitTest<'e>),
    Computed,
}

/// Its expressions are constant.
pub enum BitTest<'e> {
    OnlyBit,
    Bit(&'e Expression),
    Equal(&'e Expression),
    NotEqual(&'e Expression),
}

impl Resolver<'_, '_> {
    pub fn shape<'e>(&self, guard: &'e Expression) -> GuardShape<'e> {
        let is_name = |it: &Expression| matches!(it.kind, ExpressionKind::Name);
        match &guard.kind {
            ExpressionKind::Name => GuardShape::Bits(guard.span, BitTest::OnlyBit),
            ExpressionKind::Index(field, index) if is_name(field) && self.is_constant(index) => {
                GuardShape::Bits(field.span, BitTest::Bit(index))
            }
            ExpressionKind::Parenthesized(inner) => GuardShape::Same(inner),
            ExpressionKind::Not(inner)
                if let ExpressionKind::Not(twice) = &inner.kind
                    && self.negates_comparison(twice) =>
            {
                GuardShape::Same(twice)
            }
            ExpressionKind::Not(inner) if self.negates_comparison(inner) => GuardShape::Not(inner),
            ExpressionKind::Binary(field, operations) => match &operations[..] {
                [Operation { operator: Operator::And, .. }, ..] => GuardShape::All,
                [Operation { operator: Operator::Or, .. }, ..] => GuardShape::Any,
                [
                    Operation {
                        operator: operator @ (Operator::Equal | Operator::NotEqual),
                        operand,
                        ..
                    },
                ] if is_name(field) && self.is_constant_beside(field, operand) => {
                    let test = if *operator == Operator::Equal {
                        BitTest::Equal
                    } else {
                        BitTest::NotEqual
                    };
                    GuardShape::Bits(field.span, test(operand))
                }
                _ => GuardShape::Computed,
            },
            _ => GuardShape::Computed,
        }
    }

    pub fn guard(&mut self, expression: &Expression, readable: &mut Readable<'_>) -> Option<Guard> {
        if let Some(literal) = self.plain_condition(expression) {
            return Some(Guard::Cube(Cube::of(literal)));
        }
        match self.shape(expression) {
            GuardShape::All => self.guards(expression, readable).map(Guard::All),
            GuardShape::Any => self.guards(expression, readable).map(Guard::Any),
            GuardShape::Not(inner) => Some(Guard::Not(Box::new(self.guard(inner, readable)?))),
            GuardShape::Same(inner) => self.guard(inner, readable),
            GuardShape::Bits(name, test) if self.is_testable(name, readable) => {
                self.bit_test(name, test, readable)
            }
            GuardShape::Bits(..) | GuardShape::Computed => self.computed(expression, readable),
        }
    }

    /// The fast path for the name of a one-bit input, outside all bodies.
    #[inline]
    fn plain_condition(&mut self, expression: &Expression) -> Option<Literal> {
        if !matches!(expression.kind, ExpressionKind::Name) || self.scope.is_some() {
            return None;
        }
        let id = self.symbols.signals.get(expression.span.of(self.cx.text))?;
        let signal = &self.graph[id];
        if signal.kind != SignalKind::Condition || signal.width() != 1 {
            return None;
        }
        self.record_use(expression.span, Symbol::Signal(id));
        Some(Literal::new(signal.bits.start, true))
    }

    /// Goes on past a bad operand, so that each is reported.
    fn guards(&mut self, joined: &Expression, readable: &mut Readable<'_>) -> Option<Vec<Guard>> {
        let count = joined.operands().count();
        let mut guards = Vec::with_capacity(count);
        for part in joined.operands() {
            guards.extend(self.guard(part, readable));
        }
        (guards.len() == count).then_some(guards)
    }

    fn computed(&mut self, expression: &Expression, readable: &Readable<'_>) -> Option<Guard> {
        if let Readable::Ports = readable {
            let value = self.truth(expression)?;
            return Some(self.data.observe(value));
        }
        let (span, pins) = (expression.span, self.graph.condition_bits.len());
        self.cached(
            span,
            |data| &mut data.guards_by_text,
            |this| {
                let (value, meaning) = (this.truth(expression)?, this.text_of(span));
                Some(this.data.condition(pins, value, span, || meaning))
            },
        )
    }

    /// Whether the control unit has the bits of this signal. An undefined name is taken for a pin.
    fn is_testable(&self, span: Span, readable: &Readable<'_>) -> bool {
        let Argument::Name(name, _) = self.peek(span) else { return false };
        let name = self.name(name);
        let Some(id) = self.symbols.signals.get(&name) else {
            let kind = self.symbols.definition(&name).map(|(_, kind)| kind);
            return matches!(kind, None | Some(DefinitionKind::Group | DefinitionKind::Pin));
        };
        let signal = &self.graph[id];
        signal.kind == SignalKind::Condition
            || signal.port.registered
            || matches!(readable, Readable::Ports)
    }

    fn bit_test(
        &mut self,
        name: Span,
        test: BitTest<'_>,
        readable: &mut Readable<'_>,
    ) -> Option<Guard> {
        let id = self.tested(name)?;
        let width = self.graph[id].width();
        let (places, Pattern { value, any }) = match test {
            BitTest::OnlyBit => {
                (self.expect_one_bit(id, name).map(|()| 0..1)?, Pattern { value: 1, any: 0 })
            }
            BitTest::Bit(index) => {
                let place = self.bit_index(id, index)?;
                (place..place + 1, Pattern { value: 1 << place, any: 0 })
            }
            BitTest::Equal(value) | BitTest::NotEqual(value) => {
                (0..width, self.value(id, value, false)?)
            }
        };
        let literal = |at| Literal::new(self.variable(id, at, readable), value >> at & 1 == 1);
        let cube =
            Guard::Cube(Cube::of_distinct(places.filter(|at| any >> at & 1 == 0).map(literal)));
        Some(if let BitTest::NotEqual(_) = test { Guard::Not(Box::new(cube)) } else { cube })
    }

    fn tested(&mut self, span: Span) -> Option<SignalId> {
        let mention = self.substitute_name(span).map(|span| self.cx.mention(span))?;
        let found = self.symbols.signals.get(&mention.name);
        self.signal(&mention, found.map_or(SignalKind::Condition, |id| self.graph[id].kind))
    }

    fn variable(&mut self, id: SignalId, place: u32, readable: &mut Readable<'_>) -> u32 {
        let bit = self.graph[id].bits.start + place;
        match (self.graph[id].kind, readable) {
            (SignalKind::Condition, _) => bit,
            (SignalKind::Microop, Readable::Ports) => port_variable(PortBit::Microop(bit)),
            (SignalKind::Microop, Readable::Registered(statuses)) => {
                statuses.variable(Probe::Shown(bit), || self.graph.microop_name(bit).into())
            }
        }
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
