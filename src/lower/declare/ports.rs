//! Resolves the statements about pins: clock, reset, enable, and how each signal's port behaves.

use super::Declarer;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::{Pin, SignalId, SignalKind};
use crate::lower::{DefinitionKind, Mention, Namespace, Symbol};
use crate::syntax::tree::{Attribute, StatementKind};

impl Declarer<'_, '_> {
    pub fn ports(&mut self) {
        let clock = self.cx.sole_statement("clock", |kind| match *kind {
            StatementKind::Clock { name, falling } => Some((name, falling)),
            _ => None,
        });
        if let Some((_, (name, falling))) = clock {
            self.graph.interface.clock = self.pin(name);
            self.graph.interface.falling_edge = falling;
        }
        let reset = self.cx.sole_statement("reset", |kind| match *kind {
            StatementKind::Reset { name, asynchronous } => Some((name, asynchronous)),
            _ => None,
        });
        if let Some((_, (name, asynchronous))) = reset {
            self.graph.interface.reset = self.pin(name);
            self.graph.interface.async_reset = asynchronous;
        }
        let enable = self.cx.sole_statement("enable", |kind| match *kind {
            StatementKind::Enable(name) => Some(name),
            _ => None,
        });
        self.graph.interface.enable = enable.map(|(_, name)| self.pin(name));
        let autostart = |kind: &_| matches!(kind, StatementKind::Autostart).then_some(());
        self.graph.interface.autostart = self.cx.sole_statement("autostart", autostart).is_some();
        let no_reset = |kind: &_| matches!(kind, StatementKind::NoReset).then_some(());
        let no_reset = self.cx.sole_statement("no-reset", no_reset);
        self.graph.interface.has_reset = no_reset.is_none();
        if let Some(((no_reset, ()), (reset, _))) = no_reset.zip(reset) {
            let error = Diagnostic::new(
                Code::InvalidValue,
                reset.span,
                "this names a reset, but the module has none",
            );
            self.cx.report(
                error
                    .label("no such port")
                    .related(no_reset.span, "`no-reset` alone removes the port")
                    .help("remove one of the two lines, or list the registers after `no-reset`"),
            );
        }
        for statement in self.cx.tree.declarations() {
            if let StatementKind::Attribute(attribute, list) = &statement.kind {
                for &names in list {
                    for mention in self.cx.mentions(names).into_iter().flatten() {
                        if self.apply(*attribute, &mention).is_none() {
                            break;
                        }
                    }
                }
            }
        }
    }

    fn pin(&mut self, span: Span) -> Pin {
        self.define(span, DefinitionKind::Pin);
        Pin { name: self.cx.name(span).into(), span: Some(span), active_low: false }
    }

    fn apply(&mut self, attribute: Attribute, mention: &Mention) -> Option<()> {
        if attribute == Attribute::ActiveLow {
            return self.invert(mention);
        }
        let is_input = |id: SignalId| self.graph[id].kind == SignalKind::Condition;
        let kind = match self.symbols.signals.get(&mention.name) {
            Some(id) if attribute == Attribute::Signed && is_input(id) => SignalKind::Condition,
            _ => SignalKind::Microop,
        };
        let id = self.resolver().signal(mention, kind)?;
        self.data.attributes.push((id, attribute, mention.span));
        let port = &mut self.graph.signals[id.index()].port;
        port.held |= attribute == Attribute::Held;
        port.registered |= attribute == Attribute::Registered;
        Some(())
    }

    fn invert(&mut self, mention: &Mention) -> Option<()> {
        if let Some(id) = self.symbols.signals.get(&mention.name) {
            self.cx.index.add_mention(mention, Symbol::Signal(id));
            self.data.attributes.push((id, Attribute::ActiveLow, mention.span));
            self.graph.signals[id.index()].port.active_low = true;
            return Some(());
        }
        if let Some((index, _)) = self.symbols.definition(&mention.name) {
            self.cx.index.add_mention(mention, Symbol::Defined(index));
        }
        let interface = &mut self.graph.interface;
        let pins = [interface.enable.as_mut(), interface.has_reset.then_some(&mut interface.reset)];
        if let Some(pin) = pins.into_iter().flatten().find(|pin| pin.name == mention.name) {
            pin.active_low = true;
            return Some(());
        }
        if interface.clock.name == mention.name {
            let message = "a clock has an edge, not a level";
            let error = Diagnostic::new(Code::InvalidValue, mention.span, message);
            let help = format!("write `clock {} falling`", mention.name);
            self.cx.report(error.label("this is the clock").help(help));
        } else {
            self.cx.undefined.add(Namespace::Pin, &mention.name, mention.span);
        }
        None
    }
}
