//! Resolves lists of actions: those of vertices, arms, groups and defaults.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::dependencies::{Dependencies, Use, circle_error};
use super::frames::Argument;
use super::resolver::{Mention, Resolver};
use super::settings::{Given, Setting};
use super::symbols::{DefinitionKind, Symbol};
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, limits};
use crate::graph::{Level, Outputs, SignalId, SignalKind, VertexId};
use crate::logic::{Literal, Pattern};
use crate::syntax::tree::{Action, Actions, Expression, ExpressionKind, StatementKind};

/// What a list of actions has set so far.
struct List<'a> {
    /// Its place, by which `raised_at` knows it.
    owner: Span,
    /// Who sets them, as messages name it.
    subject: &'a str,
    entries: SmallVec<[Entry; 8]>,
}

#[derive(Clone, Copy)]
struct Entry {
    setting: Setting,
    action: Span,
    /// Named in the list itself, not through a group or a parameter.
    is_direct: bool,
}

impl Resolver<'_> {
    pub(super) fn define_groups(&mut self) {
        self.last_set = vec![0; self.graph.signals.len()];
        let (first, mut written) = (self.map.definitions.len(), Vec::new());
        for statement in self.tree.declarations() {
            if let StatementKind::OutputGroup { name, actions } = &statement.kind
                && self.define_beside_signals(*name, DefinitionKind::Group).is_some()
            {
                written.push((*name, actions));
            }
        }
        let mut uses = Vec::new();
        for (from, (_, actions)) in written.iter().enumerate() {
            for span in actions.iter().map(|action| action.names.span()) {
                let used = self.defined.get(&*self.name(span));
                let used = used.and_then(|&index| (index as usize).checked_sub(first));
                uses.extend(used.map(|to| Use { from, to, span }));
            }
        }
        let Dependencies { order, circles } = Dependencies::new(written.len(), &uses);
        for circle in circles {
            self.report(
                circle_error(&circle, self.text, "holds").help("list the outputs themselves"),
            );
        }
        for index in order {
            let (name, actions) = written[index];
            let entries = self.entries(name, &self.name(name), actions.iter());
            let settings = entries.iter().map(|entry| entry.setting).collect();
            self.groups.insert((first + index) as u32, settings);
        }
    }

    pub(super) fn resolve_defaults(&mut self) {
        let (mut lines, mut actions) = (FxHashMap::default(), Vec::new());
        for statement in self.tree.declarations() {
            let StatementKind::Default(own) = &statement.kind else { continue };
            // The copy of a line is one mistake, however many outputs it sets.
            match lines.insert(statement.span.of(self.text), statement) {
                Some(first) if own.len() > 1 => {
                    self.report_given_twice("default", statement, first)
                }
                _ => actions.extend(own.iter()),
            }
        }
        let actions = actions.into_iter();
        for Entry { setting, action, .. } in self.entries(Span::default(), "default", actions) {
            let signal = &mut self.graph.signals[setting.signal.index()];
            if let Given::Pattern(Pattern { value, any }) = setting.value {
                (signal.port.default, signal.port.default_any) = (value, any);
                continue;
            }
            let message = format!("the default of `{}` cannot follow a condition", signal.name);
            let error = Diagnostic::new(Code::InvalidValue, action, message);
            self.report(error.label("a default is also the value at reset").help("write 0 or 1"));
        }
    }

    /// What an arm sets. `owner` is its place.
    pub(super) fn arm_outputs(
        &mut self,
        owner: Span,
        subject: &str,
        actions: &[Action],
    ) -> Outputs {
        if actions.is_empty() {
            return Outputs::default();
        }
        let entries = self.entries(owner, subject, actions.iter());
        entries.iter().flat_map(|entry| self.levels(entry.setting)).collect()
    }

    /// What a vertex sets, but for the zeros that its cycle has anyway.
    pub(super) fn vertex_outputs(&mut self, id: VertexId, actions: &Actions) -> Outputs {
        if let Actions::Names(tokens) = actions
            && self.scope.is_none()
            && let Some(outputs) = self.plain_outputs(tokens)
        {
            return outputs;
        }
        let actions = self.tree.actions(actions);
        let (subject, owner) = (self.graph[id].name.clone(), self.graph[id].span);
        let entries = self.entries(owner, &subject, actions.iter());
        let is_needed = |&(bit, level): &_| {
            level != Level::Zero || self.graph.default_level(bit) != Some(level)
        };
        entries.iter().flat_map(|entry| self.levels(entry.setting)).filter(is_needed).collect()
    }

    /// A short cut for most vertices of a large file, which only list different one-bit outputs.
    fn plain_outputs(&mut self, tokens: &Range<u32>) -> Option<Outputs> {
        let mut ids = SmallVec::<[SignalId; 8]>::new();
        for name in self.tree.bare_names(tokens) {
            let id = self.signals.get(name.of(self.text))?;
            let signal = &self.graph[id];
            let is_one_bit = signal.kind == SignalKind::Microop && signal.width() == 1;
            if !(is_one_bit && self.exclusive_in[id.index()].is_empty()) {
                return None;
            }
            ids.push(id);
        }
        let outputs = Outputs::raising(ids.iter().map(|&id| self.graph[id].bits.start))?;
        for (name, id) in self.tree.bare_names(tokens).zip(ids) {
            self.record_use(name, Symbol::Signal(id));
        }
        Some(outputs)
    }

    fn levels(&self, Setting { signal, value }: Setting) -> impl Iterator<Item = (u32, Level)> {
        let level = move |place: u32| match value {
            Given::Follows(literal) => Level::Follows(literal),
            Given::Pattern(pattern) if pattern.any >> place & 1 == 1 => Level::Any,
            Given::Pattern(pattern) if pattern.value >> place & 1 == 1 => Level::One,
            Given::Pattern(_) => Level::Zero,
        };
        self.graph[signal].bits.clone().zip((0..).map(level))
    }

    fn entries<'b>(
        &mut self,
        owner: Span,
        subject: &str,
        actions: impl Iterator<Item = &'b Action>,
    ) -> SmallVec<[Entry; 8]> {
        let mut list = List { owner, subject, entries: SmallVec::new() };
        for action in actions {
            self.each_name(action.names, |this, mention| this.act(&mut list, action, mention));
        }
        list.entries
    }

    fn act(&mut self, list: &mut List<'_>, action: &Action, mention: Mention<'_>) -> Option<()> {
        let is_direct = mention.span == action.names.span();
        if !self.defined.is_empty()
            && let Some((index, definition)) = self.definition(mention.name)
            && definition.kind == DefinitionKind::Group
        {
            self.record(mention, Symbol::Defined(index), false);
            return self.set_group(list, action, mention, index);
        }
        let is_nop =
            !is_direct && action.value.is_none() && mention.name.eq_ignore_ascii_case("nop");
        if is_nop && self.signals.get(mention.name).is_none() {
            return Some(());
        }
        let signal = self.signal(mention, SignalKind::Microop)?;
        let value = match &action.value {
            Some(value) => self.given(signal, value)?,
            None => self.implied_value(signal, action.span())?,
        };
        if matches!(value, Given::Pattern(Pattern { any: 1.., .. })) {
            self.free_values.push((signal, action.span()));
        }
        let entry = Entry { setting: Setting { signal, value }, action: action.span(), is_direct };
        self.set(list, entry, mention.in_range)
    }

    fn set_group(
        &mut self,
        list: &mut List<'_>,
        action: &Action,
        mention: Mention<'_>,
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
        let settings = self.groups.get(&index)?.clone();
        let was_spent = self.names_left.left() == 0 && self.diagnostics.has_errors();
        if self.names_left.spend(settings.len()).is_err() {
            if !was_spent {
                self.report(limits::RANGE_TOTAL.exceeded("this file", mention.span));
            }
            return None;
        }
        let entry = |&setting| Entry { setting, action: action.span(), is_direct: false };
        settings.iter().try_for_each(|setting| self.set(list, entry(setting), true))
    }

    fn set(&mut self, list: &mut List<'_>, entry: Entry, is_one_of_many: bool) -> Option<()> {
        let Setting { signal, value } = entry.setting;
        let earlier = list.entries.get(self.last_set[signal.index()]);
        if let Some(earlier) = earlier.filter(|earlier| earlier.setting.signal == signal) {
            if earlier.setting.value == value && !(earlier.is_direct && entry.is_direct) {
                return Some(());
            }
            let name = self.graph[signal].name.clone();
            let again = Mention {
                name: &name,
                span: entry.action,
                in_range: is_one_of_many || !entry.is_direct,
            };
            self.report_set_twice(list.subject, again, earlier.action);
            return None;
        }
        self.last_set[signal.index()] = list.entries.len();
        list.entries.push(entry);
        if value.may_be_raised() && !self.exclusive_in[signal.index()].is_empty() {
            self.raised_at.insert((list.owner, signal), entry.action);
        }
        Some(())
    }

    fn given(&mut self, output: SignalId, value: &Expression) -> Option<Given> {
        let (operand, is_plain) = match &value.kind {
            ExpressionKind::Not(negated) => (&**negated, false),
            _ => (value, true),
        };
        if let Expression { kind: ExpressionKind::Name, span } = *operand {
            match self.substitute(span, self.scope) {
                Argument::Name(name, _) if !is_plain || self.is_followed(output, name) => {
                    let literal = Literal::new(self.followed_bit(output, name)?, is_plain);
                    return Some(Given::Follows(literal));
                }
                Argument::Unknown => return None,
                _ => {}
            }
        }
        self.value(output, value).map(Given::Pattern)
    }

    fn is_followed(&self, output: SignalId, span: Span) -> bool {
        let name = self.name(span);
        let is_condition = |id: SignalId| self.graph[id].kind == SignalKind::Condition;
        self.value_index(output, &name).is_none()
            && self.signals.get(&name).is_some_and(is_condition)
    }

    fn followed_bit(&mut self, output: SignalId, span: Span) -> Option<u32> {
        let condition =
            self.signal(Mention::written(&self.name(span), span), SignalKind::Condition)?;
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

    fn implied_value(&mut self, id: SignalId, span: Span) -> Option<Given> {
        let signal = &self.graph[id];
        if signal.width() == 1 {
            return Some(Given::Pattern(Pattern { value: 1, any: 0 }));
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
    pub(super) fn check_free_values(&mut self) {
        let mut free = std::mem::take(&mut self.free_values);
        free.retain(|&(id, _)| self.graph[id].port.held || self.is_tested(id));
        free.sort_by_key(|&(_, span)| span);
        free.dedup_by_key(|&mut (_, span)| span);
        for (id, span) in free {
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
