//! Lowers expressions. A part without signals is folded to a constant of any size, and any other
//! becomes an [`Integer`] of the data path.

use num_bigint::BigInt;

use super::constants::fold;
use super::{FieldId, NameRule, Resolver};
use crate::datapath::{Arithmetic, ExprId, Exprs, Integer, MemoryId, Op, Relation, TooWide};
use crate::diagnostic::{Code, Diagnostic, Span, limits};
use crate::graph::SignalKind;
use crate::logic::Pattern;
use crate::lower::data_builder::{Operand, SignalRole};
use crate::lower::{Argument, DefinitionKind, Namespace, NarrowInversion, Symbol};
use crate::syntax::tree::{Expression, ExpressionKind, Operation, Operator};

impl NameRule {
    fn for_operands(self) -> Self {
        if let Self::Signals(_) = self { Self::Signals(None) } else { self }
    }
}

impl Resolver<'_, '_> {
    /// `field` is the signal that takes the value, if there is one.
    pub fn operand(&mut self, expression: &Expression, field: Option<FieldId>) -> Option<Operand> {
        self.lower(expression, NameRule::Signals(field))
    }

    pub fn integer(&mut self, expression: &Expression) -> Option<Integer> {
        let operand = self.operand(expression, None)?;
        Some(self.integer_of(&operand))
    }

    /// The one bit of a guard.
    pub fn truth(&mut self, expression: &Expression) -> Option<ExprId> {
        let operand = self.operand(expression, None)?;
        self.one_bit(&operand, expression)
    }

    pub(super) fn exprs(&mut self) -> &mut Exprs {
        &mut self.data.datapath.exprs
    }

    pub(super) fn integer_of(&mut self, operand: &Operand) -> Integer {
        match operand {
            Operand::Constant(number) => Integer::constant(self.exprs(), number),
            Operand::Variable(integer) => *integer,
        }
    }

    /// The value, if it is the same in every cycle.
    pub(super) fn known(&self, operand: &Operand) -> Option<BigInt> {
        match operand {
            Operand::Constant(number) => Some(number.clone()),
            Operand::Variable(integer) => integer.known(&self.data.datapath.exprs),
        }
    }

    pub fn within_limit<T>(&mut self, result: Result<T, TooWide>, span: Span) -> Option<T> {
        if result.is_err() {
            let error = limits::VALUE_WIDTH.exceeded("this value", span);
            self.report(error.help("slice an operand, or the amount of a shift"));
        }
        result.ok()
    }

    /// This recurses as deep as the tree is, so the work on each kind stands in a function of its own.
    pub(super) fn lower(&mut self, expression: &Expression, rule: NameRule) -> Option<Operand> {
        let span = expression.span;
        match &expression.kind {
            ExpressionKind::Number => self.exact_literal(span).map(Operand::Constant),
            ExpressionKind::Name => self.named_operand(span, rule),
            // In `f = (slow)` the name is a constant's, even if `f` has such a value.
            ExpressionKind::Parenthesized(inner) if matches!(inner.kind, ExpressionKind::Name) => {
                self.lower(inner, rule.for_operands())
            }
            ExpressionKind::Parenthesized(inner) => self.lower(inner, rule),
            ExpressionKind::Clog2(inner) => self.clog2(inner, span, rule.for_operands()),
            ExpressionKind::Index(base, index) => self.index(base, index, rule.for_operands()),
            ExpressionKind::Slice(parts) => self.slice(parts, rule.for_operands()),
            ExpressionKind::Concatenation(parts) => self.join(parts, span, rule.for_operands()),
            ExpressionKind::Not(inner) => self.not(inner, rule.for_operands()),
            ExpressionKind::Negate(inner) => self.negate(inner, rule.for_operands()),
            ExpressionKind::Binary(first, operations) => {
                let value = self.lower(first, rule.for_operands());
                self.operations(value, first, operations, rule.for_operands())
            }
            ExpressionKind::Conditional(cases, otherwise) => self.choice(cases, otherwise, rule),
            ExpressionKind::DontCare => self.invalid(
                span,
                "`*` cannot be computed with",
                "stands for any value",
                "only an output takes `*`, as in `y = *`",
            ),
            ExpressionKind::Unreadable => None,
        }
    }

    pub fn invalid<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        label: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        self.report(Diagnostic::new(Code::InvalidValue, span, message).label(label).help(help));
        None
    }

    fn named_operand(&mut self, span: Span, rule: NameRule) -> Option<Operand> {
        let name =
            match (self.substitute(span, self.scope), rule) {
                (Argument::Name(name, _), _) => name,
                (Argument::Number(pattern, given), _) => {
                    return self.exact(pattern, given).map(Operand::Constant);
                }
                (Argument::Expression(given, scope), NameRule::Signals(_)) => {
                    return Some(self.data.arguments.get(&(given, scope))?.as_ref()?.0.clone());
                }
                (Argument::Expression(given, _), _) => {
                    let message =
                        format!("`{}` must be a constant from 0 to 2^64 - 1", self.name(span));
                    let error =
                        Diagnostic::new(Code::InvalidValue, given, message).label("this is none");
                    self.report(error.related(
                        span,
                        "used where the number must be known when the unit is built",
                    ));
                    return None;
                }
                (Argument::Unknown, _) => return None,
            };
        let NameRule::Signals(field) = rule else {
            return self.constant(name).map(|value| Operand::Constant(value.into()));
        };
        if let Some(pattern) = field.and_then(|field| self.named_pattern(field, name)) {
            return self.exact(pattern, name).map(Operand::Constant);
        }
        self.read(name)
    }

    /// The value of a signal or a constant.
    fn read(&mut self, span: Span) -> Option<Operand> {
        let name = self.name(span);
        if let Some(id) = self.symbols.signals.get(&name) {
            self.record_use(span, Symbol::Signal(id));
            let signal = &self.graph[id];
            let op = match signal.kind {
                SignalKind::Condition => Op::Conditions(signal.bits.start),
                SignalKind::Microop => {
                    self.data.read_outputs.insert(id);
                    Op::Microops(signal.bits.start)
                }
            };
            let bits = self.exprs().add(signal.width(), op);
            return Some(Operand::Variable(Integer::of(self.exprs(), bits, false)));
        }
        match self.symbols.definition(&name) {
            Some((_, DefinitionKind::Constant(_))) => {
                self.constant(span).map(|it| Operand::Constant(it.into()))
            }
            Some((index, DefinitionKind::Data(_, id))) => {
                self.record_use(span, Symbol::Defined(index));
                if let SignalRole::Alias(value) = self.data.signals[id.index()].role {
                    return value.map(Operand::Variable);
                }
                let (bits, is_signed) = (self.data.read(id), self.data.datapath[id].is_signed);
                Some(Operand::Variable(Integer::of(self.exprs(), bits, is_signed)))
            }
            Some((index, DefinitionKind::Memory(_))) => {
                self.record_use(span, Symbol::Defined(index));
                self.whole_memory(span)
            }
            _ => {
                self.cx.undefined.add(Namespace::Operand, &name, span);
                None
            }
        }
    }

    pub(super) fn whole_memory<T>(&mut self, span: Span) -> Option<T> {
        let name = self.name(span);
        self.invalid(
            span,
            format!("`{name}` is a memory, which has no value as a whole"),
            "expected an index after it",
            format!("name one of its words, as in `{name}[0]`"),
        )
    }

    fn clog2(&mut self, inner: &Expression, span: Span, rule: NameRule) -> Option<Operand> {
        let whole = if let NameRule::Constants(whole) = rule { whole } else { span };
        let value = self.evaluate(inner, whole)?;
        if value < BigInt::ZERO {
            let error = Diagnostic::new(Code::InvalidValue, whole, "`clog2` of a negative number");
            self.report(error.label(format!("takes `clog2({value})`")));
            return None;
        }
        Some(Operand::Constant(clog2(&value).into()))
    }

    fn negate(&mut self, inner: &Expression, rule: NameRule) -> Option<Operand> {
        Some(match self.lower(inner, rule)? {
            Operand::Constant(number) => Operand::Constant(-number),
            Operand::Variable(integer) => Operand::Variable(integer.negate(self.exprs())),
        })
    }

    fn not(&mut self, inner: &Expression, rule: NameRule) -> Option<Operand> {
        if let ExpressionKind::Binary(name, operations) = &inner.kind
            && !self.negates_comparison(inner)
        {
            let negated = self.not(name, rule);
            return self.operations(negated, name, operations, rule);
        }
        let operand = self.lower(inner, rule)?;
        let inverted = self.integer_of(&operand).not(self.exprs());
        let inverted = Operand::Variable(self.within_limit(inverted, inner.span)?);
        match operand {
            Operand::Constant(number) => {
                self.data.inverted_constants.insert(inner.span, number.bits().max(1) as u32);
                self.known(&inverted).map(Operand::Constant)
            }
            Operand::Variable(_) => Some(inverted),
        }
    }

    /// Whether a `!` before `inner` covers all of it. In `!a == b` it does only if `b` is constant.
    pub(super) fn negates_comparison(&self, inner: &Expression) -> bool {
        let ExpressionKind::Binary(name, operations) = &inner.kind else { return true };
        self.is_constant_beside(name, &operations[0].operand)
    }

    /// Applies operations to the value of `first`. It goes on past an error, so that each is reported.
    fn operations(
        &mut self,
        mut value: Option<Operand>,
        first: &Expression,
        operations: &[Operation],
        rule: NameRule,
    ) -> Option<Operand> {
        let mut left_span = first.span;
        for operation in operations {
            let is_equality = matches!(operation.operator, Operator::Equal | Operator::NotEqual);
            let field = self.field(first).filter(|_| is_equality && left_span == first.span);
            if is_equality
                && let NameRule::Signals(_) = rule
                && let Some(pattern) = self.written_pattern(&operation.operand, field)
            {
                value = value.and_then(|left| self.matches(&left, left_span, pattern, operation));
            } else {
                let right = self.lower(&operation.operand, rule);
                value = value
                    .zip(right)
                    .and_then(|(left, right)| self.apply(left, left_span, right, operation));
            }
            if let (Operator::And, Some(Operand::Variable(result))) = (operation.operator, &value) {
                self.note_inversion(first, result.width);
                self.note_inversion(&operation.operand, result.width);
            }
            left_span = left_span.to(operation.span);
        }
        value
    }

    /// Notes an operand of `&` that inverts a constant of fewer than `other_width` bits, for a lint.
    fn note_inversion(&mut self, operand: &Expression, other_width: u32) {
        if let ExpressionKind::Not(constant) = &operand.without_parentheses().kind
            && let Some(width) =
                self.data.inverted_constants.remove(&constant.span).filter(|&it| it < other_width)
        {
            self.data.narrow_inversions.push(NarrowInversion {
                constant: constant.span,
                width,
                other_width,
            });
        }
    }

    /// `left == pattern`, which compares the bits that are no `*`.
    fn matches(
        &mut self,
        left: &Operand,
        left_span: Span,
        pattern: Pattern,
        operation: &Operation,
    ) -> Option<Operand> {
        let left = self.integer_of(left);
        let width = left.width.max(pattern.width());
        let bits = left.cut(self.exprs());
        let bits = self.within_limit(bits, left_span)?;
        let exprs = self.exprs();
        let (bits, any) = (exprs.extend(bits, width, false), exprs.constant(pattern.any, width));
        let mask = exprs.not(any);
        let (masked, wanted) =
            (exprs.arithmetic(Arithmetic::And, bits, mask), exprs.constant(pattern.value, width));
        let relation = relation(operation.operator)?;
        let compared = Integer::of(exprs, masked, false).compare(
            exprs,
            relation,
            Integer::of(exprs, wanted, false),
        );
        self.within_limit(compared, left_span).map(Operand::Variable)
    }

    fn apply(
        &mut self,
        left: Operand,
        left_span: Span,
        right: Operand,
        operation: &Operation,
    ) -> Option<Operand> {
        let (operator, span) = (operation.operator, left_span.to(operation.span));
        let are_constants = matches!((&left, &right), (Operand::Constant(_), Operand::Constant(_)));
        if (are_constants && relation(operator).is_none())
            || matches!(operator, Operator::Divide | Operator::Remainder)
        {
            let Some((left, right)) = self.known(&left).zip(self.known(&right)) else {
                let help = "for a power of two, write `>>` or a slice; any other divisor takes a loop of subtractions";
                return self.invalid(
                    span,
                    "`/` and `%` take constants only",
                    "this depends on a signal",
                    help,
                );
            };
            let result = fold(operator, &left, &right);
            return result
                .map_err(|error| self.report(error.describe(operation.span)))
                .ok()
                .map(Operand::Constant);
        }
        let (a, b) = (self.integer_of(&left), self.integer_of(&right));
        let arithmetic = match operator {
            Operator::Add => Arithmetic::Add,
            Operator::Subtract => Arithmetic::Subtract,
            Operator::Multiply => Arithmetic::Multiply,
            Operator::And => Arithmetic::And,
            Operator::Or => Arithmetic::Or,
            Operator::Xor => Arithmetic::Xor,
            _ => {
                let result = match relation(operator) {
                    Some(relation) => a.compare(self.exprs(), relation, b),
                    None if operator == Operator::ShiftLeft => a.shift_left(self.exprs(), b),
                    None => a.shift_right(self.exprs(), b),
                };
                return self.within_limit(result, span).map(Operand::Variable);
            }
        };
        let mut result = a.arithmetic(self.exprs(), arithmetic, b);
        match (arithmetic, &left, &right) {
            (Arithmetic::Multiply, Operand::Constant(factor), Operand::Variable(other))
            | (Arithmetic::Multiply, Operand::Variable(other), Operand::Constant(factor)) => {
                result.width = other.width.saturating_add(clog2(factor) as u32);
            }
            (Arithmetic::And | Arithmetic::Or | Arithmetic::Xor, ..) => {
                self.check_equal_widths([
                    (&left, a.width, left_span),
                    (&right, b.width, operation.operand.span),
                ])?;
            }
            _ => {}
        }
        Some(Operand::Variable(result))
    }

    /// `a ? b : c ? d : e`
    fn choice(
        &mut self,
        cases: &[(Expression, Expression)],
        otherwise: &Expression,
        rule: NameRule,
    ) -> Option<Operand> {
        let mut lowered = Vec::new();
        for (test, value) in cases {
            let operand = self.lower(test, rule.for_operands());
            let test = operand.and_then(|operand| self.one_bit(&operand, test));
            lowered.push(test.zip(self.lower(value, rule)));
        }
        let mut chosen = self.lower(otherwise, rule)?;
        for case in lowered.into_iter().rev() {
            let (test, value) = case?;
            let is_false = self.data.datapath.exprs.as_constant(test).map(|it| it.is_zero());
            chosen = match (is_false, &value, &chosen) {
                (Some(true), Operand::Constant(_), Operand::Constant(_)) => chosen,
                (Some(false), Operand::Constant(_), Operand::Constant(_)) => value,
                _ => {
                    let (value, otherwise) = (self.integer_of(&value), self.integer_of(&chosen));
                    Operand::Variable(value.or_else(self.exprs(), test, otherwise))
                }
            };
        }
        Some(chosen)
    }

    fn join(&mut self, parts: &[Expression], span: Span, rule: NameRule) -> Option<Operand> {
        let parts: Vec<_> = parts.iter().map(|part| self.joined_part(part, rule)).collect();
        let parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
        let joined = Integer::join(self.exprs(), &parts);
        self.within_limit(joined, span).map(Operand::Variable)
    }

    /// A constant is as wide as its digits.
    fn joined_part(&mut self, part: &Expression, rule: NameRule) -> Option<Integer> {
        let number = match self.lower(part, rule)? {
            Operand::Variable(integer) => return Some(integer),
            Operand::Constant(number) => number,
        };
        let Some(width) = self.width_of_digits(part) else {
            return self.unsized_constant(part, &number);
        };
        Some(Integer { width, ..Integer::constant(self.exprs(), &number) })
    }

    /// The memory that an expression names.
    pub(super) fn memory(&mut self, base: &Expression) -> Option<MemoryId> {
        let ExpressionKind::Name = base.kind else { return None };
        let Argument::Name(name, _) = self.peek(base.span) else { return None };
        let (index, DefinitionKind::Memory(id)) = self.symbols.definition(&self.name(name))? else {
            return None;
        };
        self.substitute(base.span, self.scope);
        self.record_use(name, Symbol::Defined(index));
        Some(id)
    }

    /// The index of a word.
    pub(super) fn address(
        &mut self,
        memory: MemoryId,
        base: Span,
        index: &Expression,
    ) -> Option<ExprId> {
        let (operand, words) = (self.operand(index, None)?, self.data.datapath[memory].words);
        if let Operand::Constant(number) = &operand {
            self.check_position(number, words, base, index.span, "word")?;
        }
        let address = self.integer_of(&operand).as_index(self.exprs(), words);
        self.within_limit(address, index.span)
    }

    fn index(&mut self, base: &Expression, index: &Expression, rule: NameRule) -> Option<Operand> {
        if let NameRule::Signals(_) = rule
            && let Some(memory) = self.memory(base)
        {
            let address = self.address(memory, base.span, index)?;
            let (width, is_signed) =
                (self.data.datapath[memory].width, self.data.datapath[memory].is_signed);
            let word = self.exprs().add(width, Op::Word(memory, address));
            return Some(Operand::Variable(Integer::of(self.exprs(), word, is_signed)));
        }
        let (vector, position) = (self.lower(base, rule), self.lower(index, rule));
        let (vector, position) = (vector?, position?);
        let (mut bits, place) = (self.integer_of(&vector), self.integer_of(&position));
        if let Operand::Constant(number) = &position {
            bits = self.sliceable(&vector, bits);
            let at = self.check_position(number, bits.width.into(), base.span, index.span, "bit")?
                as u32;
            let bit = bits.slice(self.exprs(), at, at);
            return self.within_limit(bit, base.span).map(Operand::Variable);
        }
        let bit = bits.bit(self.exprs(), place);
        self.within_limit(bit, base.span).map(Operand::Variable)
    }

    fn slice(&mut self, [base, high, low]: &[Expression; 3], rule: NameRule) -> Option<Operand> {
        let vector = self.lower(base, rule)?;
        let bits = self.integer_of(&vector);
        let bits = self.sliceable(&vector, bits);
        let (high, low) = self.bounds(bits.width, base.span, high, low)?;
        let sliced = bits.slice(self.exprs(), high, low);
        self.within_limit(sliced, base.span).map(Operand::Variable)
    }

    /// A constant has every bit that a signal can have, so `N[7:0]` is right for any `N`.
    fn sliceable(&self, operand: &Operand, bits: Integer) -> Integer {
        match operand {
            Operand::Constant(_) => {
                Integer { width: bits.width.max(limits::FIELD_WIDTH.max as u32), ..bits }
            }
            Operand::Variable(_) => bits,
        }
    }
}

fn relation(operator: Operator) -> Option<Relation> {
    Some(match operator {
        Operator::Equal => Relation::Equal,
        Operator::NotEqual => Relation::NotEqual,
        Operator::Less => Relation::Less,
        Operator::LessEqual => Relation::LessOrEqual,
        Operator::Greater => Relation::Greater,
        Operator::GreaterEqual => Relation::GreaterOrEqual,
        _ => return None,
    })
}

/// Of the number without its sign.
fn clog2(number: &BigInt) -> u64 {
    if number.bits() == 0 { 0 } else { (number.magnitude() - 1_u32).bits() }
}
