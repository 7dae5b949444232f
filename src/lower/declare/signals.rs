//! Declares inputs, outputs, registers, wires, memories and the named values of fields.

use std::sync::Arc;

use super::Declarer;
use crate::diagnostic::{Code, Diagnostic, limits};
use crate::graph::{Docs, NamedValue, Signal, SignalId, SignalKind};
use crate::logic::{Pattern, PatternError};
use crate::lower::Symbol;
use crate::lower::data_builder::DeclaredForm;
use crate::lower::name_table::claim;
use crate::lower::symbol_table::value_owner;
use crate::syntax::tree::{Expression, MemoryItem, Names, SignalItem, StatementKind, WireItem};

impl Declarer<'_, '_> {
    pub fn signals(&mut self) {
        use DeclaredForm::{Memory, Register, SizedWire, UnsizedWire};
        use SignalKind::Microop;
        let single = |span, first, width: Option<&Expression>| SignalItem {
            span,
            names: Names { first, last: None },
            width: width.cloned(),
            values: Vec::new(),
        };
        for statement in self.cx.tree.declarations() {
            let docs = &self.cx.docs(statement.span);
            match &statement.kind {
                StatementKind::Signals(kind, items) => {
                    for item in items {
                        self.declare(docs, item, *kind, None);
                    }
                }
                StatementKind::Registers(items) => {
                    for item in items {
                        self.declare(docs, item, Microop, Some(Register));
                    }
                }
                StatementKind::Wires(wires) => {
                    for WireItem { span, name, width, .. } in wires {
                        let item = single(*span, *name, width.as_ref());
                        let form = if width.is_some() { SizedWire } else { UnsizedWire };
                        self.declare(docs, &item, Microop, Some(form));
                    }
                }
                StatementKind::Memories(memories) => {
                    for MemoryItem { span, name, words, width } in memories {
                        let item = single(*span, *name, Some(width));
                        match self.word_count(words) {
                            Some(words) => {
                                self.declare(docs, &item, Microop, Some(Memory { words }))
                            }
                            None => self.cx.undefined.suppress(name.of(self.cx.text)),
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn word_count(&mut self, written: &Expression) -> Option<u64> {
        let help = "the number of words comes first, and then their width";
        self.resolver().positive(written, "a memory has at least one word", help)
    }

    fn declare(
        &mut self,
        docs: &Docs,
        item: &SignalItem,
        kind: SignalKind,
        form: Option<DeclaredForm>,
    ) {
        if self.declare_names(docs, item, kind, form).is_none() {
            for (value, _) in &item.values {
                self.cx.undefined.suppress(value.of(self.cx.text));
            }
            let name = item.names.first.of(self.cx.text);
            match item.names.last {
                Some(_) => self.cx.undefined.suppress_stems([name]),
                None => self.cx.undefined.suppress(name),
            }
        }
    }

    fn declare_names(
        &mut self,
        docs: &Docs,
        item: &SignalItem,
        kind: SignalKind,
        form: Option<DeclaredForm>,
    ) -> Option<()> {
        let docs = self.cx.docs(item.span).or_else(|| docs.clone());
        let width = item.width.as_ref().map_or(Some(1), |width| self.field_width(width))?;
        if let Some(DeclaredForm::Memory { words }) = form
            && words.saturating_mul(width.into()) > limits::MEMORY_SIZE.max as u64
        {
            self.cx.report(limits::MEMORY_SIZE.exceeded("this memory", item.span));
            return None;
        }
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
            self.graph.add_signal(Signal {
                name: mention.name.clone(),
                kind,
                span: mention.span,
                docs: docs.clone(),
                bits: 0..width,
                is_field: item.width.is_some(),
                values: values.clone(),
                port: Default::default(),
                meaning: None,
            });
            self.data.forms.extend(form.map(|form| (id, form)));
            self.cx.index.add_definition(&mention, Symbol::Signal(id));
            if !values.is_empty() && value_owner(self.graph, id) == id {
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
            let Some(pattern) = self.resolver().sized(number, field, width, true) else {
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
}
