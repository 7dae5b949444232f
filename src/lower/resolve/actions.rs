//! Resolves lists of actions: those of vertices, arms, groups and defaults.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Resolver;
use super::values::missing_value;
use crate::datapath::DataSignalId;
use crate::diagnostic::{Span, limits};
use crate::graph::{Level, Outputs, Probe, Signal, SignalId, SignalKind, VertexId};
use crate::logic::{Literal, Pattern};
use crate::lower::data_builder::{ActionId, ActionIds};
use crate::lower::symbol_table::{AssignedValue, OutputAssignment};
use crate::lower::{Argument, DefinitionKind, Mention, StatusTable, Symbol};
use crate::syntax::Token;
use crate::syntax::tree::{Action, Actions, Assignment, Expression, ExpressionKind};

/// The fast path may take time that is quadratic in the length of a list.
const MOST_PLAIN_TOKENS: usize = 128;

#[derive(Clone, Copy)]
pub struct ResolvedAction<T> {
    pub assignment: T,
    pub span: Span,
    /// Named in the list itself, not through a group or a parameter.
    is_direct: bool,
}

impl<T> ResolvedAction<T> {
    fn new(assignment: T, span: Span, is_direct: bool) -> Self {
        Self { assignment, span, is_direct }
    }

    fn mention(&self, name: &str, is_one_of_many: bool) -> Mention {
        Mention { name: name.into(), span: self.span, in_range: is_one_of_many || !self.is_direct }
    }
}

/// What a list of actions does to the control unit's outputs, and to the data path.
#[derive(Default)]
pub struct ResolvedActions {
    pub outputs: SmallVec<[ResolvedAction<OutputAssignment>; 8]>,
    pub data: SmallVec<[ResolvedAction<ActionId>; 4]>,
}

impl ResolvedActions {
    pub fn data_actions(&self) -> ActionIds {
        self.data.iter().map(|it| it.assignment).collect()
    }
}

/// Where actions stand in the text, for the checks that run once all are resolved.
#[derive(Default)]
pub struct ActionLog {
    /// By the place of a vertex or arm, and an exclusive signal: the action that raises it.
    pub raised_at: FxHashMap<(Span, SignalId), Span>,
    /// Where outputs are given a `*`.
    dont_cares: Vec<(SignalId, Span)>,
    /// By signal: its position in the last list that set it, which finds a repeat without a search.
    positions: Vec<usize>,
    data_positions: FxHashMap<DataSignalId, usize>,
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
    resolved: ResolvedActions,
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
        self.outputs(&resolved, |_| true)
    }

    /// What a vertex sets, but for the zeros that its cycle has anyway.
    pub fn vertex_outputs(
        &mut self,
        log: &mut ActionLog,
        id: VertexId,
        actions: &Actions,
    ) -> Outputs {
        if let Actions::Tokens(tokens) = actions {
            let references = self.cx.index.references.len();
            match self.plain_outputs(tokens) {
                Some(outputs) => return outputs,
                None => self.cx.index.take_back(references),
            }
        }
        let actions = self.cx.tree.actions(actions);
        let (subject, owner) = (&self.graph[id].name, self.graph[id].span);
        let resolved = self.actions(log, owner, subject, actions.iter());
        let graph = self.graph;
        let is_needed =
            |&(bit, level): &_| level != Level::Zero || graph.default_level(bit) != Some(level);
        self.outputs(&resolved, is_needed)
    }

    fn outputs(
        &mut self,
        resolved: &ResolvedActions,
        is_needed: impl Fn(&(u32, Level)) -> bool,
    ) -> Outputs {
        let data = self.data.list_bit(&resolved.data_actions()).map(|bit| (bit, Level::One));
        let levels = resolved.outputs.iter().flat_map(|entry| self.levels(entry.assignment));
        levels.filter(is_needed).chain(data).collect()
    }

    /// The fast path for most vertices of a large file, which only list different one-bit outputs,
    /// and transfers to different registers that have been lowered before.
    fn plain_outputs(&mut self, tokens: &Range<u32>) -> Option<Outputs> {
        let (text, mut outputs, mut transfers) =
            (self.cx.text, Outputs::default(), ActionIds::new());
        let mut names = 0;
        if tokens.len() > MOST_PLAIN_TOKENS {
            return None;
        }
        for action in self.cx.tree.action_tokens(tokens) {
            let [name] = action else {
                let transfer = *self.data.actions_by_text.get(Token::span_of(action).of(text))?;
                let target = |action| self.data.whole_target(action);
                if transfers.iter().any(|&earlier| target(earlier) == target(transfer)) {
                    return None;
                }
                transfers.push(transfer);
                continue;
            };
            let id = self.symbols.signals.get(name.span.of(text))?;
            let signal = &self.graph[id];
            let is_one_bit = signal.kind == SignalKind::Microop && signal.width() == 1;
            if !is_one_bit || self.symbols.exclusive.contains(id) {
                return None;
            }
            self.record_use(name.span, Symbol::Signal(id));
            outputs.raise(&[signal.bits.start]);
            names += 1;
        }
        if outputs.len() < names {
            return None;
        }
        outputs.raise(self.data.list_bit(&transfers).as_slice());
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
    ) -> ResolvedActions {
        let mut list = ActionList { log, owner, subject, resolved: ResolvedActions::default() };
        for action in actions {
            let action = match action {
                Action::Set(assignment) => assignment,
                Action::Transfer(transfer) => {
                    let (span, lower) = (action.span(), |this: &mut Self| this.transfer(transfer));
                    if let Some(action) = self.cached(span, |data| &mut data.actions_by_text, lower)
                    {
                        self.add_data(&mut list, ResolvedAction::new(action, span, true), false);
                    }
                    continue;
                }
            };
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
        let (span, is_direct) = (action.span(), mention.span == action.names.span());
        if let Some((index, DefinitionKind::Group)) = self.symbols.definition(&mention.name) {
            self.record_mention(mention, Symbol::Defined(index));
            return self.set_group(list, action, mention, index);
        }
        if let Some(id) = self.data_signal(mention, SignalKind::Microop) {
            let is_default = list.owner == Span::default();
            let Some(action) = self.assignment(id, action, mention, is_default)? else {
                return Some(());
            };
            return self.add_data(
                list,
                ResolvedAction::new(action, span, is_direct),
                mention.in_range,
            );
        }
        let is_nop =
            !is_direct && action.value.is_none() && mention.name.eq_ignore_ascii_case("nop");
        if is_nop && self.symbols.signals.get(&mention.name).is_none() {
            return Some(());
        }
        let signal = self.signal(mention, SignalKind::Microop)?;
        let value = match &action.value {
            Some(value) => self.assigned_value(signal, value)?,
            None => self.implied_value(signal, span)?,
        };
        if matches!(value, AssignedValue::Pattern(Pattern { any: 1.., .. })) {
            list.log.dont_cares.push((signal, span));
        }
        let entry = ResolvedAction::new(OutputAssignment { signal, value }, span, is_direct);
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
            let (label, help) = ("its outputs have their own", "write its name alone");
            return self.invalid(value.span, message, label, help);
        }
        let group = self.symbols.groups.get(&index)?;
        let was_spent = self.cx.name_budget.left() == 0 && self.cx.diagnostics.has_errors();
        if self.cx.name_budget.spend(group.outputs.len() + group.data.len()).is_err() {
            if !was_spent {
                self.report(limits::RANGE_TOTAL.exceeded("this file", mention.span));
            }
            return None;
        }
        let span = action.span();
        for &assignment in &group.outputs {
            self.set(list, ResolvedAction::new(assignment, span, false), true)?;
        }
        for &assignment in &group.data {
            self.add_data(list, ResolvedAction::new(assignment, span, false), true)?;
        }
        Some(())
    }

    /// As for any output, a list may give a signal only one value. Of two transfers the later wins,
    /// but two to a whole register that stand side by side are a slip.
    fn add_data(
        &mut self,
        list: &mut ActionList<'_>,
        entry: ResolvedAction<ActionId>,
        is_one_of_many: bool,
    ) -> Option<()> {
        let whole_target = |action| self.data.whole_target(action);
        if let Some(target @ (signal, is_transfer)) = whole_target(entry.assignment)
            && let Some(position) = list.log.data_positions.insert(signal, list.resolved.data.len())
            && let Some(earlier) = list.resolved.data.get(position)
            && whole_target(earlier.assignment) == Some(target)
            && ((earlier.is_direct && entry.is_direct)
                || (!is_transfer && earlier.assignment != entry.assignment))
        {
            let again = entry.mention(&self.data.datapath[signal].name, is_one_of_many);
            self.report(self.cx.set_twice(list.subject, &again, earlier.span));
            return None;
        }
        list.resolved.data.push(entry);
        Some(())
    }

    fn set(
        &mut self,
        list: &mut ActionList<'_>,
        entry: ResolvedAction<OutputAssignment>,
        is_one_of_many: bool,
    ) -> Option<()> {
        let OutputAssignment { signal, value } = entry.assignment;
        let earlier = list.resolved.outputs.get(list.log.positions[signal.index()]);
        if let Some(earlier) = earlier.filter(|earlier| earlier.assignment.signal == signal) {
            if earlier.assignment.value == value && !(earlier.is_direct && entry.is_direct) {
                return Some(());
            }
            let again = entry.mention(&self.graph[signal].name, is_one_of_many);
            self.report(self.cx.set_twice(list.subject, &again, earlier.span));
            return None;
        }
        list.log.positions[signal.index()] = list.resolved.outputs.len();
        list.resolved.outputs.push(entry);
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
        // Any other value that is not constant has made the output part of the data path.
        if let ExpressionKind::Name = operand.kind
            && !self.is_constant_for(self.graph[output].span, value)
            && let Argument::Name(name, _) = self.substitute(operand.span, self.scope)
        {
            let condition = self.signal(&self.cx.mention(name), SignalKind::Condition)?;
            return Some(AssignedValue::Follows(Literal::new(
                self.graph[condition].bits.start,
                is_plain,
            )));
        }
        self.value(output, value, true).map(AssignedValue::Pattern)
    }

    fn implied_value(&mut self, id: SignalId, span: Span) -> Option<AssignedValue> {
        let signal = &self.graph[id];
        if signal.width() == 1 {
            return Some(AssignedValue::Pattern(Pattern { value: 1, any: 0 }));
        }
        let example = signal.values.last().map_or("1", |value| &value.name);
        self.report(missing_value(&signal.name, signal.span, example, span));
        None
    }

    /// Something reads an output that is held, tested or used in an expression, so its value always matters.
    pub fn check_dont_cares(&mut self, log: &ActionLog, statuses: &StatusTable) {
        let is_read_later = |signal: &Signal| {
            signal.port.held || signal.bits.clone().any(|bit| statuses.contains(Probe::Shown(bit)))
        };
        let mut wrong = log.dont_cares.clone();
        wrong.retain(|&(id, _)| {
            is_read_later(&self.graph[id]) || self.data.read_outputs.contains(&id)
        });
        wrong.sort_by_key(|&(_, span)| span);
        wrong.dedup_by_key(|&mut (_, span)| span);
        for (id, span) in wrong {
            let signal = &self.graph[id];
            let (why, label) = match is_read_later(signal) {
                true if signal.port.held => ("held", "a later cycle depends on this value"),
                true => ("tested", "a later cycle depends on this value"),
                false => ("read", "an expression depends on this value"),
            };
            let message = format!("`{}` is {why}, so its value cannot hold `*`", signal.name);
            self.invalid::<()>(span, message, label, "write 0 or 1 in every place");
        }
    }
}
