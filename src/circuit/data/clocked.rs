//! The clocked block of each register and memory, with all of its transfers.

use super::is_active_low;
use super::translate::Translator;
use super::vectors::{constant, part};
use crate::circuit::clocked_process::{Process, Statement};
use crate::circuit::expr::{Expr, NetId};
use crate::circuit::module::{FAN_IN, Item, Noted};
use crate::datapath::{DataSignalId, Lvalue, Transfer, Value};

/// A transfer: when it happens, what it writes, and the value.
type Write = (Expr, Expr, Noted);

impl Translator<'_> {
    /// `reset` is the value that a reset gives the register, if it does.
    pub fn add_register(
        &mut self,
        id: DataSignalId,
        reset: Option<&Value>,
        transfers: &[&Transfer],
    ) {
        let (signal, net) = (&self.datapath[id], self.signals[id.index()]);
        let (interface, whole) = (&self.graph.interface, part(self.module, net, 0, signal.width));
        self.subject = signal.name.to_string();
        self.module.heading(format!("Register {}.", signal.name));
        let writes = self.writes(net, is_active_low(signal), transfers);
        let mut body = self.enabled(writes);
        let reset = reset.filter(|_| interface.has_reset);
        if let Some(value) = reset {
            let levels = (0..signal.width).map(|bit| value.bit(bit) != is_active_low(signal));
            let value = constant(&Value::from_bits(levels), signal.width);
            let when = Expr::from(self.ports.reset).with_polarity(!interface.reset.active_low);
            body =
                Statement::branch(when, vec![Statement::Write(whole, Noted::plain(value))], body);
        } else if body.is_empty() {
            // Tools warn of a register that nothing drives.
            body.push(Statement::Write(whole.clone(), Noted::plain(whole)));
        }
        let has_async_reset = reset.is_some() && interface.async_reset;
        self.module.add(Item::Process(Process { target: net, has_async_reset, body }));
    }

    pub fn add_memory(&mut self, net: NetId, transfers: &[&Transfer]) {
        if transfers.is_empty() {
            return;
        }
        self.subject = self.module[net].name.clone();
        self.module.heading(format!("Memory {}.", self.subject));
        let writes = self.writes(net, false, transfers);
        let body = self.enabled(writes);
        self.module.add(Item::Process(Process { target: net, has_async_reset: false, body }));
    }

    /// Those that can happen.
    fn writes(&mut self, net: NetId, is_inverted: bool, transfers: &[&Transfer]) -> Vec<Write> {
        let mut writes = Vec::new();
        for transfer in transfers {
            let (enable, width) =
                (self.value(transfer.enable), self.datapath[transfer.value].width);
            let (target, in_range) = match transfer.target {
                Lvalue::Bits { low, .. } => (part(self.module, net, low, width), Expr::Level(true)),
                Lvalue::Bit { register, index } if self.datapath[register].width == 1 => {
                    (part(self.module, net, 0, 1), self.is_zero(index))
                }
                Lvalue::Bit { index, .. } | Lvalue::Word { index, .. } => self.element(net, index),
            };
            let (value, can_be_read) = match self.read_port_of(transfer) {
                Some((memory, index)) => self.element(memory, index),
                None => (self.value(transfer.value), Expr::Level(true)),
            };
            let value = self.with_polarity(transfer.value, value, is_inverted);
            let when = Expr::all([enable, in_range, can_be_read]);
            if when != Expr::Level(false) {
                writes.push((when, target, Noted::new(value, self.meaning(transfer.enable))));
            }
        }
        writes
    }

    /// The writes under the unit's enable, in such an order that the last one wins.
    fn enabled(&self, writes: Vec<Write>) -> Vec<Statement> {
        // Writes of the same bits read best as one chain of `else if`, the last one first.
        let is_chain = writes.len() <= FAN_IN && writes.windows(2).all(|it| it[0].1 == it[1].1);
        let mut body = Vec::new();
        for (when, target, value) in writes {
            let write = vec![Statement::Write(target, value)];
            if is_chain {
                body = Statement::branch(when, write, body);
            } else {
                body.extend(Statement::branch(when, write, Vec::new()));
            }
        }
        match self.ports.enable.zip(self.graph.interface.enable.as_ref()) {
            Some((net, pin)) if !body.is_empty() => {
                Statement::branch(Expr::from(net).with_polarity(!pin.active_low), body, Vec::new())
            }
            _ => body,
        }
    }
}
