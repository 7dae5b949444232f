//! Name resolution: what a name, a constant expression, a guard or a list of actions means at one
//! place in the text. Each function reports its own errors, and gives `None` after one.

mod actions;
mod arguments;
mod constants;
mod expressions;
mod guards;
mod transfers;
mod values;
mod widths;

use std::borrow::Cow;
use std::sync::Arc;

pub(super) use actions::ActionLog;
pub(super) use guards::{GuardShape, Readable};
use rustc_hash::FxHashMap;

use super::{
    Argument, Bodies, Context, DataBuilder, DataKind, DefinitionKind, Mention, Namespace,
    Recording, ScopeId, Symbol, SymbolTable,
};
use crate::datapath::DataSignalId;
use crate::diagnostic::{Diagnostic, Span};
use crate::graph::{Graph, SignalId, SignalKind};
use crate::logic::Pattern;
use crate::syntax::tree::Names;
use crate::syntax::{Token, TokenKind};

/// A view of the names that are visible in `scope`. It is made for one statement and then dropped.
pub(super) struct Resolver<'r, 'a> {
    pub cx: &'r mut Context<'a>,
    pub graph: &'r Graph,
    pub symbols: &'r SymbolTable,
    pub data: &'r mut DataBuilder,
    pub bodies: &'r Bodies,
    pub scope: Option<ScopeId>,
}

/// What the names in an expression may stand for.
#[derive(Clone, Copy)]
enum NameRule {
    /// Only constants. It holds the place of the whole expression.
    Constants(Span),
    /// Signals too, and a name that stands alone may be a value of this field.
    Signals(Option<FieldId>),
}

/// A signal whose named values can stand in an expression.
#[derive(Clone, Copy)]
pub(super) enum FieldId {
    Control(SignalId),
    Data(DataSignalId),
}

/// The text of an argument is cut off here, since it can double with each call.
const LONGEST_ARGUMENT: usize = 200;

impl<'a> Resolver<'_, 'a> {
    pub fn name(&self, span: Span) -> Cow<'a, str> {
        self.cx.name(span)
    }

    pub fn report(&mut self, error: Diagnostic) {
        self.cx.report_in(self.bodies, self.scope, error);
    }

    #[inline]
    pub fn record_use(&mut self, span: Span, symbol: Symbol) {
        self.cx.index.add_use(span, false, symbol, self.scope);
    }

    fn record_mention(&mut self, mention: &Mention, symbol: Symbol) {
        self.cx.index.add_use(mention.span, mention.in_range, symbol, self.scope);
    }

    /// Each name of a range, or a single name, for which a parameter gives its argument.
    fn mentions(&mut self, mut names: Names) -> Option<impl Iterator<Item = Mention> + use<>> {
        if names.last.is_none() {
            names.first = self.substitute_name(names.first)?;
        }
        self.cx.try_mentions(names).map_err(|error| self.report(*error)).ok()
    }

    pub fn signal(&mut self, mention: &Mention, kind: SignalKind) -> Option<SignalId> {
        if let Some(id) = self.symbols.signals.get(&mention.name) {
            self.record_mention(mention, Symbol::Signal(id));
            if self.graph[id].kind == kind {
                return Some(id);
            }
        }
        self.cx.undefined.add(Namespace::Signal(kind), &mention.name, mention.span);
        None
    }

    /// The signal of the control unit that a name or a parameter stands for. It records no use.
    pub fn control_signal(&self, span: Span) -> Option<SignalId> {
        let Argument::Name(name, _) = self.peek(span) else { return None };
        self.symbols.signals.get(&self.name(name))
    }

    /// An input of the data path, or else any other signal of it.
    fn data_signal(&mut self, mention: &Mention, kind: SignalKind) -> Option<DataSignalId> {
        let (index, DefinitionKind::Data(own, id)) = self.symbols.definition(&mention.name)? else {
            return None;
        };
        self.record_mention(mention, Symbol::Defined(index));
        ((own == DataKind::Input) == (kind == SignalKind::Condition)).then_some(id)
    }

    /// Those of the control unit and those of the data path. A range ends at its first wrong name.
    pub fn signal_list(
        &mut self,
        list: &[Names],
        kind: SignalKind,
    ) -> (Vec<SignalId>, Vec<DataSignalId>) {
        let (mut control, mut data) = (Vec::new(), Vec::new());
        for &names in list {
            for mention in self.mentions(names).into_iter().flatten() {
                if let Some(id) = self.data_signal(&mention, kind) {
                    data.push(id);
                } else if let Some(id) = self.signal(&mention, kind) {
                    control.push(id);
                } else {
                    break;
                }
            }
        }
        (control, data)
    }

    /// Lowers each text once, where it always means the same and its names need no new references.
    fn cached<T: Clone>(
        &mut self,
        span: Span,
        cache: fn(&mut DataBuilder) -> &mut FxHashMap<Box<str>, T>,
        lower: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.scope.is_some() || self.cx.index.recording == Recording::EveryName {
            return lower(self);
        }
        let (text, warnings) = (span.of(self.cx.text), self.data.narrow_inversions.len());
        if let Some(known) = cache(self.data).get(text) {
            return Some(known.clone());
        }
        let lowered = lower(self)?;
        if self.data.narrow_inversions.len() == warnings {
            cache(self.data).insert(text.into(), lowered.clone());
        }
        Some(lowered)
    }

    /// An expression or an action as reports show it: on one line, with arguments for parameters.
    pub fn text_of(&self, span: Span) -> Arc<str> {
        let spell = |token: &Token| match self.peek(token.span) {
            _ if token.kind != TokenKind::Name => self.name(token.span),
            Argument::Name(given, _) => self.name(given),
            Argument::Number(pattern, given)
                if Pattern::parse(given.of(self.cx.text)).is_err() && pattern.any == 0 =>
            {
                pattern.value.to_string().into()
            }
            Argument::Number(_, given) => self.name(given),
            Argument::Expression(given, scope) => match self.data.arguments.get(&(given, scope)) {
                Some(Some((_, text))) if text.len() > LONGEST_ARGUMENT => "(…)".into(),
                Some(Some((_, text))) if text.contains(' ') && token.span != span => {
                    format!("({text})").into()
                }
                Some(Some((_, text))) => text.to_string().into(),
                _ => self.name(token.span),
            },
            Argument::Unknown => self.name(token.span),
        };
        self.cx.spelled_with(span, spell).into()
    }
}
