//! Declares microoperations, conditions and the values of fields.

use std::sync::Arc;

use super::Declarer;
use crate::diagnostic::{Code, Diagnostic, limits};
use crate::graph::{Affects, Docs, NamedValue, Signal, SignalId, SignalKind};
use crate::logic::{Pattern, PatternError};
use crate::lower::Symbol;
use crate::lower::name_table::claim;
use crate::lower::resolve::value_owner;
use crate::syntax::tree::{Expression, SignalItem, StatementKind};

impl Declarer<'_, '_> {
    pub fn signals(&mut self) {
        for statement in self.cx.tree.declarations() {
            let StatementKind::Signals(kind, items) = &statement.kind else { continue };
            let shared_docs = self.cx.docs(statement.span);
            for item in items {
                let docs = self.cx.docs(item.span).or_else(|| shared_docs.clone());
                if self.declare_item(*kind, item, docs).is_none() {
                    let name = item.names.first.of(self.cx.text);
                    match item.names.last {
                        Some(_) => self.cx.undefined.suppress_stems([name]),
                        None => self.cx.undefined.suppress(name),
                    }
                }
            }
        }
    }

    fn declare_item(&mut self, kind: SignalKind, item: &SignalItem, docs: Docs) -> Option<()> {
        let width = item.width.as_ref().map_or(Some(1), |width| self.field_width(width))?;
        let values = self.declare_values(item, width);
        let mut clashed = false;
        for mention in self.cx.mentions(item.names)? {
            let id = SignalId::new(self.graph.signals.len());
            let all_bits = self.graph.microop_bits.len() + self.graph.condition_bits.len();
            if all_bits + width as usize > limits::SIGNAL_BITS.max {
                self.cx.report(limits::SIGNAL_BITS.exceeded("this signal", mention.span));
                return None;
            }
            if let Some(constant) = self.defined_at(&mention.name) {
                self.cx.report_clash(&mention.name, [mention.span, constant]);
            }
            if let Err(first) = self.symbols.signals.claim(&mention.name, id) {
                // Two ranges that overlap are one mistake.
                if !clashed {
                    self.cx.report_duplicate("signal", &mention, self.graph[first].span);
                }
                clashed = true;
                continue;
            }
            let owners = match kind {
                SignalKind::Microop => &mut self.graph.microop_bits,
                SignalKind::Condition => &mut self.graph.condition_bits,
            };
            let first_bit = owners.len() as u32;
            owners.extend((0..width).map(|_| id));
            self.graph.signals.push(Signal {
                name: mention.name.clone(),
                kind,
                span: mention.span,
                docs: docs.clone(),
                bits: first_bit..first_bit + width,
                is_field: item.width.is_some(),
                values: values.clone(),
                port: Default::default(),
                meaning: None,
            });
            self.cx.index.add_definition(&mention, Symbol::Signal(id));
            if value_owner(&self.graph, id) == id {
                for (index, value) in values.iter().enumerate() {
                    let mention = self.cx.mention(value.span);
                    self.cx.index.add_definition(&mention, Symbol::Value(id, index as u32));
                }
            }
        }
        Some(())
    }

    fn field_width(&mut self, written: &Expression) -> Option<u32> {
        let (span, mut names) = (written.span, self.resolver());
        let error = match names.lone_number(written).or_else(|| names.pattern(written).map(Ok))? {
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
        self.cx.report(error);
        None
    }

    fn declare_values(&mut self, item: &SignalItem, width: u32) -> Arc<[NamedValue]> {
        let mut values: Vec<NamedValue> = Vec::new();
        let field = item.names.first.of(self.cx.text);
        for &(span, ref number) in &item.values {
            let name = self.cx.name(span);
            let Some(pattern) = self.resolver().sized(number, field, width) else {
                self.cx.undefined.suppress(&name);
                continue;
            };
            let key = (item.names.span(), name.as_ref().into());
            match claim(&mut self.symbols.values, key, values.len() as u32) {
                Ok(()) => values.push(NamedValue { name: name.into(), span, pattern }),
                Err(first) => {
                    let first = values[first as usize].span;
                    self.cx.report_duplicate("value", &self.cx.mention(span), first);
                }
            }
        }
        values.into()
    }

    pub fn affects(&mut self) {
        for statement in self.cx.tree.declarations() {
            if let StatementKind::Affects { microops, conditions } = &statement.kind {
                let microops = self.resolver().signal_list(microops, SignalKind::Microop);
                let conditions = self.resolver().signal_list(conditions, SignalKind::Condition);
                self.graph.affects.push(Affects { span: statement.span, microops, conditions });
            }
        }
    }
}
