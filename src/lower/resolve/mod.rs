//! Name resolution: what a name, a constant expression, a guard or a list of actions means at one
//! place in the text. Each function reports its own errors, and gives `None` after one.

mod actions;
mod arguments;
mod constants;
mod guards;
mod values;

use std::borrow::Cow;

pub(super) use actions::{ActionLog, AssignedValue, OutputAssignment};
pub(super) use guards::Readable;
pub(super) use values::value_owner;

use super::{Bodies, Context, Mention, Namespace, ScopeId, Symbol, SymbolTable};
use crate::diagnostic::{Diagnostic, Span};
use crate::graph::{Graph, SignalId, SignalKind};
use crate::syntax::tree::Names;

/// A view of the names that are visible in `scope`. It is made for one statement and then dropped.
pub(super) struct Resolver<'r, 'a> {
    pub cx: &'r mut Context<'a>,
    pub graph: &'r Graph,
    pub symbols: &'r SymbolTable,
    pub bodies: &'r Bodies,
    pub scope: Option<ScopeId>,
}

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

    /// A range ends at its first name that is no such signal.
    pub fn signal_list(&mut self, list: &[Names], kind: SignalKind) -> Vec<SignalId> {
        let mut found = Vec::new();
        for &names in list {
            let mentions = self.mentions(names).into_iter().flatten();
            found.extend(mentions.map_while(|mention| self.signal(&mention, kind)));
        }
        found
    }
}
