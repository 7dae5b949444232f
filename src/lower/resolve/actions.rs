//! Resolves lists of actions: those of vertices, arms, groups and defaults.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Resolver;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, limits};
use crate::graph::{Level, Outputs, Probe, Signal, SignalId, SignalKind, VertexId};
use crate::logic::{Literal, Pattern};
use crate::lower::{Argument, DefinitionKind, Mention, StatusTable, Symbol};
use crate::syntax::tree::{Action, Actions, Assignment, Expression, ExpressionKind};

/// What one action gives to one output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OutputAssignment {
    pub signal: SignalId,
    pub value: AssignedValue,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AssignedValue {
    Pattern(Pattern),
    Follows(Literal),
}

#[derive(Clone, Copy)]
pub struct ResolvedAction {
    pub assignment: OutputAssignment,
    pub span: Span,
    /// Named in the list itself, not through a group or a parameter.
    is_direct: bool,
}

/// Where actions stand in the text, for the checks that run once all are resolved.
#[derive(Default)]
pub struct ActionLog {
    /// By the place of a vertex or arm, and an exclusive signal: the action that raises it.
    pub raised_at: FxHashMap<(Span, SignalId), Span>,
    /// Where outputs are assigned_value a `*`.
    dont_cares: Vec<(SignalId, Span)>,
    /// By signal: its position in the last list that set it, which finds a repeat without a search.
    positions: Vec<usize>,
}

impl ActionLog {
    pub fn new(signals: usize) -> Self {
        Self { positions: vec![0; signals], ..Self::default() }
    }
}

/// What a list of actions has set so far.
struct ActionList<'a> {
    log: &'a mut ActionLog,
    /// The place of its vertex or arm.
    owner: Span,
    /// Who sets them, as messages name it.
    subject: &'a str,
    resolved: SmallVec<[ResolvedAction; 8]>,
}

impl Resolver<'_, '_> {
    /// What an arm sets. `owner` is its place.
    pub fn arm_outputs(
        &mut self,
        log: &mut ActionLog,
        owner: Span,
        subject: &str,
        actions: &[Action],
    ) -> Outputs {
        if actions.is_empty() {
            return Outputs::default();
        }
        let resolved = self.actions(log, owner, subject, actions.iter());
        resolved.iter().flat_map(|entry| self.levels(entry.assignment)).collect()
    }

    /// What a vertex sets, but for the zeros that its cycle has anyway.
    pub fn vertex_outputs(
        &mut self,
        log: &mut ActionLog,
        id: VertexId,
        actions: &Actions,
    ) -> Outputs {
        if let Actions::Names(tokens) = actions
            && self.scope.is_none()
            && let Some(outputs) = self.plain_outputs(tokens)
        {
            return outputs;
        }
        let actions = self.cx.tree.actions(actions);
        let (subject, owner) = (&self.graph[id].name, self.graph[id].span);
        let resolved = self.actions(log, owner, subject, actions.iter());
        let is_needed = |&(bit, level): &_| {
            level != Level::Zero || self.graph.default_level(bit) != Some(level)
        };
        resolved.iter().flat_map(|entry| self.levels(entry.assignment)).filter(is_needed).collect()
    }

    /// The fast path for most vertices of a large file, which only list different one-bit outputs.
    fn plain_outputs(&mut self, tokens: &Range<u32>) -> Option<Outputs> {
        let mut ids = SmallVec::<[SignalId; 8]>::new();
        for name in self.cx.tree.bare_names(tokens) {
            let id = self.symbols.signals.get(name.of(self.cx.text))?;
            let signal = &self.graph[id];
            let is_one_bit = signal.kind == SignalKind::Microop && signal.width() == 1;
            if !is_one_bit || self.symbols.exclusive.contains(id) {
                return None;
            }
            ids.push(id);
        }
        let outputs = Outputs::raising(ids.iter().map(|&id| self.graph[id].bits.start))?;
        for (name, id) in self.cx.tree.bare_names(tokens).zip(ids) {
            self.record_use(name, Symbol::Signal(id));
        }
        Some(outputs)
    }

    fn levels(
        &self,
        OutputAssignment { signal, value }: OutputAssignment,
    ) -> impl Iterator<Item = (u32, Level)> {
        let level = move |place: u32| match value {
            AssignedValue::Follows(literal) => Level::Follows(literal),
            AssignedValue::Pattern(pattern) if pattern.any >> place & 1 == 1 => Level::Any,
            AssignedValue::Pattern(pattern) if pattern.value >> place & 1 == 1 => Level::One,
            AssignedValue::Pattern(_) => Level::Zero,
        };
        self.graph[signal].bits.clone().zip((0..).map(level))
    }

    pub fn actions<'b>(
        &mut self,
        log: &mut ActionLog,
        owner: Span,
        subject: &str,
        actions: impl IntoIterator<Item = &'b Action>,
    ) -> SmallVec<[ResolvedAction; 8]> {
        let mut list = ActionList { log, owner, subject, resolved: SmallVec::new() };
        for action in actions.into_iter().filter_map(Action::assignment) {
            for mention in self.mentions(action.names).into_iter().flatten() {
                if self.act(&mut list, action, &mention).is_none() {
                    break;
                }
            }
        }
        list.resolved
    }

    fn act(
        &mut self,
        list: &mut ActionList<'_>,
        action: &Assignment,
        mention: &Mention,
    ) -> Option<()> {
        let is_direct = mention.span == action.names.span();
        if let Some((index, DefinitionKind::Group)) = self.symbols.definition(&mention.name) {
            self.record_mention(mention, Symbol::Defined(index));
            return self.set_group(list, action, mention, index);
        }
        let is_nop =
            !is_direct && action.value.is_none() && mention.name.eq_ignore_ascii_case("nop");
        if is_nop && self.symbols.signals.get(&mention.name).is_none() {
            return Some(());
        }
        let signal = self.signal(mention, SignalKind::Microop)?;
        let value = match &action.value {
            Some(value) => self.assigned_value(signal, value)?,
            None => self.implied_value(signal, action.span())?,
        };
        if matches!(value, AssignedValue::Pattern(Pattern { any: 1.., .. })) {
            list.log.dont_cares.push((signal, action.span()));
        }
        let entry = ResolvedAction {
            assignment: OutputAssignment { signal, value },
            span: action.span(),
            is_direct,
        };
        self.set(list, entry, mention.in_range)
    }

    fn set_group(
        &mut self,
        list: &mut ActionList<'_>,
        action: &Assignment,
        mention: &Mention,
        index: u32,
    ) -> Option<()> {
        if let Some(mut value) = action.value.as_ref() {
            if let ExpressionKind::Not(negated) = &value.kind {
                value = negated;
            }
            let message = format!("the group `{}` takes no value", mention.name);
            let error = Diagnostic::new(Code::InvalidValue, value.span, message);
            self.report(error.label("its outputs have their own").help("write its name alone"));
            return None;
        }
        let assignments = self.symbols.groups.get(&index)?;
        let was_spent = self.cx.name_budget.left() == 0 && self.cx.diagnostics.has_errors();
        if self.cx.name_budget.spend(assignments.len()).is_err() {
            if !was_spent {
                self.report(limits::RANGE_TOTAL.exceeded("this file", mention.span));
            }
            return None;
        }
        let entry =
            |&assignment| ResolvedAction { assignment, span: action.span(), is_direct: false };
        assignments.iter().try_for_each(|assignment| self.set(list, entry(assignment), true))
    }

    fn set(
        &mut self,
        list: &mut ActionList<'_>,
        entry: ResolvedAction,
        is_one_of_many: bool,
    ) -> Option<()> {
        let OutputAssignment { signal, value } = entry.assignment;
        let earlier = list.resolved.get(list.log.positions[signal.index()]);
        if let Some(earlier) = earlier.filter(|earlier| earlier.assignment.signal == signal) {
            if earlier.assignment.value == value && !(earlier.is_direct && entry.is_direct) {
                return Some(());
            }
            let (name, in_range) =
                (self.graph[signal].name.clone(), is_one_of_many || !entry.is_direct);
            let again = Mention { name, span: entry.span, in_range };
            self.report(self.cx.set_twice(list.subject, &again, earlier.span));
            return None;
        }
        list.log.positions[signal.index()] = list.resolved.len();
        list.resolved.push(entry);
        if value != AssignedValue::Pattern(Pattern { value: 0, any: 0 })
            && self.symbols.exclusive.contains(signal)
        {
            list.log.raised_at.insert((list.owner, signal), entry.span);
        }
        Some(())
    }

    fn assigned_value(&mut self, output: SignalId, value: &Expression) -> Option<AssignedValue> {
        let (operand, is_plain) = match &value.kind {
            ExpressionKind::Not(negated) => (&**negated, false),
            _ => (value, true),
        };
        if let Expression { kind: ExpressionKind::Name, span } = *operand {
            match self.substitute(span, self.scope) {
                Argument::Name(name, _) if !is_plain || self.is_followed(output, name) => {
                    let literal = Literal::new(self.followed_bit(output, name)?, is_plain);
                    return Some(AssignedValue::Follows(literal));
                }
                Argument::Unknown => return None,
                _ => {}
            }
        }
        self.value(output, value).map(AssignedValue::Pattern)
    }

    fn is_followed(&self, output: SignalId, span: Span) -> bool {
        let name = self.name(span);
        let is_condition = |id: SignalId| self.graph[id].kind == SignalKind::Condition;
        self.value_index(output, &name).is_none()
            && self.symbols.signals.get(&name).is_some_and(is_condition)
    }

    fn followed_bit(&mut self, output: SignalId, span: Span) -> Option<u32> {
        let condition = self.signal(&self.cx.mention(span), SignalKind::Condition)?;
        let (output, condition) = (&self.graph[output], &self.graph[condition]);
        let Some(wide) = [output, condition].into_iter().find(|signal| signal.width() > 1) else {
            return Some(condition.bits.start);
        };
        let message = format!("`{}` cannot follow `{}`", output.name, condition.name);
        self.report(
            Diagnostic::new(Code::InvalidValue, span, message)
                .label(format!("`{}` has {} bits", wide.name, wide.width()))
                .related(wide.span, "declared here")
                .help("only one bit can follow one bit: set a field on the arms of a `branch`"),
        );
        None
    }

    fn implied_value(&mut self, id: SignalId, span: Span) -> Option<AssignedValue> {
        let signal = &self.graph[id];
        if signal.width() == 1 {
            return Some(AssignedValue::Pattern(Pattern { value: 1, any: 0 }));
        }
        let example = signal.values.last().map_or("1", |value| &value.name);
        let message = format!("the field `{}` needs a value", signal.name);
        self.report(
            Diagnostic::new(Code::InvalidValue, span, message)
                .label("expected `=` and a value")
                .related(signal.span, "declared here")
                .help(format!("write, for example, `{} = {example}`", signal.name))
                .fix(Fix::suggested(
                    format!("Set it to `{example}`"),
                    vec![Edit::insert(span.end, format!(" = {example}"))],
                )),
        );
        None
    }

    /// A later cycle reads a held or tested output, so its value always matters.
    pub fn check_dont_cares(&mut self, log: &ActionLog, statuses: &StatusTable) {
        let is_read_later = |signal: &Signal| {
            signal.port.held || signal.bits.clone().any(|bit| statuses.contains(Probe::Shown(bit)))
        };
        let mut wrong = log.dont_cares.clone();
        wrong.retain(|&(id, _)| is_read_later(&self.graph[id]));
        wrong.sort_by_key(|&(_, span)| span);
        wrong.dedup_by_key(|&mut (_, span)| span);
        for (id, span) in wrong {
            let signal = &self.graph[id];
            let why = if signal.port.held { "held" } else { "tested" };
            let message = format!("`{}` is {why}, so its value cannot hold `*`", signal.name);
            self.report(
                Diagnostic::new(Code::InvalidValue, span, message)
                    .label("a later cycle depends on this value")
                    .help("write 0 or 1 in every place"),
            );
        }
    }
}
