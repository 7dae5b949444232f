//! Declares microoperations, conditions and the values of fields, and looks them up.

use std::sync::Arc;

use super::name_table::claim;
use super::resolver::{Mention, Resolver};
use super::symbols::Symbol;
use super::undefined::Namespace;
use crate::diagnostic::{Code, Diagnostic, limits};
use crate::graph::{Affects, Docs, NamedValue, Signal, SignalId, SignalKind};
use crate::logic::{Pattern, PatternError};
use crate::syntax::tree::{Expression, Names, SignalItem, StatementKind};
use crate::text::normalized;

impl Resolver<'_> {
    pub(super) fn declare_signals(&mut self) {
        for statement in self.tree.declarations() {
            if let StatementKind::Signals(kind, items) = &statement.kind {
                let shared_docs = self.docs(statement.span);
                for item in items {
                    let docs = self.docs(item.span).or_else(|| shared_docs.clone());
                    if self.declare_item(*kind, item, docs).is_none() {
                        self.excuse_item(item.names);
                    }
                }
            }
        }
    }

    fn excuse_item(&mut self, names: Names) {
        match names.last {
            Some(_) => self.undefined.excuse_stems([names.first.of(self.text)]),
            None => self.undefined.excuse(names.first.of(self.text)),
        }
    }

    fn declare_item(&mut self, kind: SignalKind, item: &SignalItem, docs: Docs) -> Option<()> {
        let width = item.width.as_ref().map_or(Some(1), |width| self.field_width(width))?;
        let values = self.declare_values(item, width);
        let mut clashed = false;
        self.each_name(item.names, |this, mention| {
            let id = SignalId::new(this.graph.signals.len());
            let all_bits = this.graph.microop_bits.len() + this.graph.condition_bits.len();
            if all_bits + width as usize > limits::SIGNAL_BITS.max {
                this.diagnostics.push(limits::SIGNAL_BITS.exceeded("this signal", mention.span));
                return None;
            }
            if let Some((_, constant)) = this.definition(mention.name) {
                this.report_clash(mention.name, [mention.span, constant.span]);
            }
            if let Err(first) = this.signals.claim(mention.name, id) {
                // Two ranges that overlap are one mistake.
                if !std::mem::replace(&mut clashed, true) {
                    this.report_duplicate("signal", mention, this.graph[first].span);
                }
                return Some(());
            }
            let owners = match kind {
                SignalKind::Microop => &mut this.graph.microop_bits,
                SignalKind::Condition => &mut this.graph.condition_bits,
            };
            let first_bit = owners.len() as u32;
            owners.extend((0..width).map(|_| id));
            this.graph.signals.push(Signal {
                name: mention.name.into(),
                kind,
                span: mention.span,
                docs: docs.clone(),
                bits: first_bit..first_bit + width,
                is_field: item.width.is_some(),
                values: values.clone(),
                port: Default::default(),
            });
            this.record(mention, Symbol::Signal(id), true);
            if this.value_owner(id) == id {
                for (index, value) in values.iter().enumerate() {
                    let mention = Mention::written(&value.name, value.span);
                    this.record(mention, Symbol::Value(id, index as u32), true);
                }
            }
            Some(())
        })
    }

    fn field_width(&mut self, written: &Expression) -> Option<u32> {
        let span = written.span;
        let computed = |this: &mut Self| this.pattern(written).map(Ok);
        let error = match self.lone_number(written).or_else(|| computed(self))? {
            Ok(Pattern { value: width @ 1.., any: 0 })
                if width <= limits::FIELD_WIDTH.max as u64 =>
            {
                return Some(width as u32);
            }
            Ok(Pattern { value: 1.., any: 0 }) | Err(PatternError::TooLarge) => {
                limits::FIELD_WIDTH.exceeded("this field", span)
            }
            _ => Diagnostic::new(Code::InvalidValue, span, "a field's width is a number from 1")
                .label("expected the number of bits"),
        };
        self.diagnostics.push(error);
        None
    }

    fn declare_values(&mut self, item: &SignalItem, width: u32) -> Arc<[NamedValue]> {
        let mut values: Vec<NamedValue> = Vec::new();
        for &(span, ref number) in &item.values {
            let name = normalized(span.of(self.text));
            let Some(pattern) = self.sized(number, item.names.first.of(self.text), width) else {
                self.undefined.excuse(&name);
                continue;
            };
            let key = (item.names.span(), name.as_ref().into());
            match claim(&mut self.values, key, values.len() as u32) {
                Ok(()) => values.push(NamedValue { name: name.into(), span, pattern }),
                Err(first) => {
                    let first = values[first as usize].span;
                    self.report_duplicate("value", Mention::written(&name, span), first);
                }
            }
        }
        values.into()
    }

    pub(super) fn signal(&mut self, mention: Mention<'_>, kind: SignalKind) -> Option<SignalId> {
        let Some(id) = self.signals.get(mention.name) else {
            self.undefined.add(Namespace::Signal(kind), mention.name, mention.span);
            return None;
        };
        self.record(mention, Symbol::Signal(id), false);
        if self.graph[id].kind != kind {
            self.undefined.add(Namespace::Signal(kind), mention.name, mention.span);
            return None;
        }
        Some(id)
    }

    pub(super) fn signal_list(&mut self, list: &[Names], kind: SignalKind) -> Vec<SignalId> {
        let mut found = Vec::new();
        for &names in list {
            self.each_name(names, |this, mention| {
                this.signal(mention, kind).map(|id| found.push(id))
            });
        }
        found
    }

    pub(super) fn resolve_affects(&mut self) {
        for statement in self.tree.declarations() {
            if let StatementKind::Affects { microops, conditions } = &statement.kind {
                let microops = self.signal_list(microops, SignalKind::Microop);
                let conditions = self.signal_list(conditions, SignalKind::Condition);
                self.graph.affects.push(Affects { span: statement.span, microops, conditions });
            }
        }
    }
}
