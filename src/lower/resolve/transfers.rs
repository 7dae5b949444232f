//! Resolves the actions on data: register transfers (`:=`), and the values that `=` gives to data
//! signals.

use smallvec::{SmallVec, smallvec};

use super::values::missing_value;
use super::{FieldId, Resolver};
use crate::datapath::{Arithmetic, DataSignalId, ExprId, Integer, Lvalue, Relation};
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, limits};
use crate::graph::{Level, Outputs};
use crate::logic::Guard;
use crate::lower::data_builder::{ActionId, DataWrite, Operand, SignalRole, Writes};
use crate::lower::{Argument, DefinitionKind, Mention, Namespace, Symbol};
use crate::syntax::tree::{Assignment, Expression, ExpressionKind, Transfer};

/// A part of what a transfer writes, and its width. It has no target if its index is always out of
/// range.
type TargetPart = (Option<Lvalue>, u32);

impl Resolver<'_, '_> {
    pub(super) fn transfer(&mut self, Transfer { target, value }: &Transfer) -> Option<ActionId> {
        let parts = self.target_parts(target);
        let operand = self.operand(value, self.field(target));
        let (parts, span) = (parts?, target.span.to(value.span));
        let mut left: u32 = parts.iter().map(|&(_, width)| width).sum();
        let bits = self.stored(&operand?, value, target.span.of(self.cx.text), left)?;
        let mut writes = Writes::new();
        for (target, width) in parts {
            left -= width;
            let part = self.exprs().slice(bits, left, width);
            writes.extend(target.map(|target| DataWrite::Transfer(target, part)));
        }
        let meaning = self.text_of(span);
        Some(self.data.action(writes, span, || meaning))
    }

    /// Flattens the target of a transfer into its parts, with the most significant first.
    fn target_parts(&mut self, target: &Expression) -> Option<SmallVec<[TargetPart; 1]>> {
        let (scope, mut open) = (self.scope, vec![(target, self.scope)]);
        let (mut parts, mut width) = (Some(SmallVec::new()), 0);
        while let Some((part, scope)) = open.pop() {
            self.scope = scope;
            match (&part.without_parentheses().kind, self.substitute(part.span, scope)) {
                (ExpressionKind::Concatenation(inner), _) => {
                    open.extend(inner.iter().rev().map(|it| (it, scope)))
                }
                (ExpressionKind::Name, Argument::Expression(given, scope)) => {
                    open.extend(self.argument_at(given).map(|it| (it, scope)));
                }
                _ => {
                    let found = self.target_part(part.without_parentheses());
                    width += found.map_or(1, |(_, width)| width as usize);
                    match (&mut parts, found) {
                        (Some(parts), Some(found)) => parts.push(found),
                        _ => parts = None,
                    }
                }
            }
            if width > limits::VALUE_WIDTH.max {
                self.report(limits::VALUE_WIDTH.exceeded("this target", target.span));
                (parts, open) = (None, Vec::new());
            }
        }
        self.scope = scope;
        parts
    }

    fn target_part(&mut self, part: &Expression) -> Option<TargetPart> {
        let base = match &part.kind {
            ExpressionKind::Index(base, index) if let Some(memory) = self.memory(base) => {
                let index = self.address(memory, base.span, index)?;
                return Some((
                    Some(Lvalue::Word { memory, index }),
                    self.data.datapath[memory].width,
                ));
            }
            ExpressionKind::Index(base, _) => base,
            ExpressionKind::Slice(parts) => &parts[0],
            _ => part,
        };
        if !matches!(base.kind, ExpressionKind::Name) {
            let help = "write a register, a bit or a slice of one, a whole word of a memory, or a join of such";
            return self.invalid(part.span, "a transfer cannot write this", "no target", help);
        }
        let register = self.register(base.span)?;
        let width = self.data.datapath[register].width;
        let (high, low) = match &part.kind {
            ExpressionKind::Index(_, index) => match self.operand(index, None)? {
                Operand::Constant(at) => {
                    let at = self.check_position(&at, width.into(), base.span, index.span, "bit")?
                        as u32;
                    (at, at)
                }
                Operand::Variable(at) => {
                    return Some((self.indexed_bit(register, at, index.span)?, 1));
                }
            },
            ExpressionKind::Slice(parts) => self.bounds(width, base.span, &parts[1], &parts[2])?,
            _ => (width - 1, 0),
        };
        Some((Some(Lvalue::Bits { register, low }), high + 1 - low))
    }

    /// Resolves a bit of a register at a computed index. The outer `None` follows an error, and the
    /// inner one means that the index is always out of range.
    fn indexed_bit(
        &mut self,
        register: DataSignalId,
        at: Integer,
        span: Span,
    ) -> Option<Option<Lvalue>> {
        let width = self.data.datapath[register].width;
        if let Some(known) = at.known(self.exprs()) {
            let low = u32::try_from(known).ok().filter(|&low| low < width);
            return Some(low.map(|low| Lvalue::Bits { register, low }));
        }
        let index = at.as_index(self.exprs(), width.into());
        Some(Some(Lvalue::Bit { register, index: self.within_limit(index, span)? }))
    }

    fn register(&mut self, span: Span) -> Option<DataSignalId> {
        let span = self.substitute_name(span)?;
        let name = self.name(span);
        match self.symbols.definition(&name) {
            Some((index, DefinitionKind::Data(_, id)))
                if let SignalRole::Register { .. } = self.data.signals[id.index()].role =>
            {
                self.record_use(span, Symbol::Defined(index));
                Some(id)
            }
            Some((_, DefinitionKind::Memory(_))) => self.whole_memory(span),
            _ => {
                self.cx.undefined.add(Namespace::Register, &name, span);
                None
            }
        }
    }

    /// Resolves `name` or `name = value` for a data signal. A register may be set in this way only
    /// by a `default`. The outer `None` follows an error. The inner one is for `*`, which needs no
    /// action.
    pub(super) fn assignment(
        &mut self,
        id: DataSignalId,
        written: &Assignment,
        mention: &Mention,
        is_default: bool,
    ) -> Option<Option<ActionId>> {
        let (name, span) = (&mention.name, written.span());
        let declared = self.data.datapath[id].span;
        let error = |problem: &str| {
            Diagnostic::new(Code::InvalidValue, span, format!("`{name}` {problem}"))
        };
        match self.data.signals[id.index()].role {
            SignalRole::Register { first_transfer } if !is_default => {
                let edit = match &written.value {
                    Some(value) => Edit::replace(
                        Span { start: written.names.span().end, end: value.span.start },
                        " := ",
                    ),
                    None => Edit::insert(span.end, " := 1"),
                };
                let error = error("is a register, which takes `:=` and never `=`")
                    .label("this would set it for one cycle")
                    .fixes((!mention.in_range).then(|| Fix::suggested("Write `:=`", vec![edit])));
                if let Some(target) =
                    first_transfer.filter(|_| self.data.datapath[id].port.is_some())
                {
                    let error = error.related(target, "this transfer makes it a register");
                    self.data.add_conflict(target, error, self.scope);
                } else {
                    self.report(error.related(declared, "declared as a register here"));
                }
                return None;
            }
            SignalRole::Alias(_) => {
                let error = error("is only a name for an expression, so nothing can set it")
                    .label("set here")
                    .related(declared, "declared without a width");
                self.report(error.help(format!("give it a width, as in `wire {name}[8] = …`")));
                return None;
            }
            _ => {}
        }
        let (bits, value) = match &written.value {
            Some(Expression { kind: ExpressionKind::DontCare, .. }) => return Some(None),
            Some(value) => (self.assigned_bits(id, value)?, self.text_of(value.span)),
            None if self.data.datapath[id].width == 1 => {
                (self.exprs().constant(true, 1), "1".into())
            }
            None => {
                let example = self.data.signals[id.index()]
                    .values
                    .last()
                    .map_or("1".into(), |it| it.name.clone());
                self.report(missing_value(name, declared, &example, span));
                return None;
            }
        };
        let meaning = || format!("{name} = {value}").into();
        Some(Some(self.data.action(smallvec![DataWrite::Assign(id, bits)], span, meaning)))
    }

    /// The value that `=` gives to a data signal. A `*` in a number is 0.
    pub fn assigned_bits(&mut self, id: DataSignalId, value: &Expression) -> Option<ExprId> {
        let field = Some(FieldId::Data(id));
        let operand = match self.written_pattern(value, field) {
            Some(pattern) => Operand::Constant(pattern.value.into()),
            None => self.operand(value, field)?,
        };
        let (name, width) = (self.data.datapath[id].name.clone(), self.data.datapath[id].width);
        self.stored(&operand, value, &name, width)
    }

    /// Makes the counter for `for EXPRESSION`. Returns the guard that holds when the count is over,
    /// and the outputs that increment the counter in the other cycles.
    pub fn count_test(&mut self, count: &Expression) -> Option<(Guard, Outputs)> {
        let (cycles, span) = (self.integer(count)?, count.span);
        let width = (self.exprs().width(cycles.bits) - u32::from(cycles.is_signed)).max(1);
        if width as usize > limits::FIELD_WIDTH.max {
            self.report(limits::FIELD_WIDTH.exceeded("the counter for this count", span));
            return None;
        }
        let register = self.data.counter(width, span, |name| self.symbols.is_taken(name));
        let (elapsed, name) = (self.data.read(register), self.data.datapath[register].name.clone());
        let exprs = self.exprs();
        let is_over =
            Integer::of(exprs, elapsed, false).compare(exprs, Relation::GreaterOrEqual, cycles);
        let one = exprs.constant(1_u64, width);
        let next = exprs.arithmetic(Arithmetic::Add, elapsed, one);
        let (is_over, text) = (self.within_limit(is_over, span)?, self.text_of(span));
        let needs_brackets =
            !matches!(count.kind, ExpressionKind::Name | ExpressionKind::Parenthesized(_));
        let meaning = || {
            if needs_brackets { format!("{name} >= ({text})") } else { format!("{name} >= {text}") }
                .into()
        };
        let guard =
            self.data.condition(self.graph.condition_bits.len(), is_over.bits, span, meaning);
        let writes = smallvec![DataWrite::Transfer(Lvalue::Bits { register, low: 0 }, next)];
        let action = self.data.action(writes, span, || format!("{name} := {name} + 1").into());
        Some((guard, Outputs::from_iter([(self.data.list_bit(&[action])?, Level::One)])))
    }
}
