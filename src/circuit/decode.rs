//! Decodes the current word of the control memory: its outputs, its count, and whether it is a stall.

use super::expr::{Expr, NetId};
use super::module::{Lookup, Module, Noted};
use super::shell::Shell;
use crate::synth::{ControlUnit, Flag, Stall};

pub struct Decoder<'a> {
    pub shell: &'a Shell<'a>,
    pub unit: &'a ControlUnit,
    pub word: NetId,
    pub busy: Expr,
    pub idle: IdleWord,
}

/// What `word` holds while the unit is idle. A bit that may differ from the blank word's needs a
/// gate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IdleWord {
    Blank,
    /// Block RAM is unknown until then, which no flip-flop may remember.
    BlankAfterFirstEdge,
    Unknown,
}

impl Decoder<'_> {
    /// 1 in each cycle of a word but its last.
    pub fn has_cycles_left(&self, module: &mut Module) -> Expr {
        let format = &self.unit.layout.word;
        let left = |(code, &cycles): (usize, &u64)| {
            let mut tests = Vec::new();
            for (place, bit) in format.count_bits().enumerate().rev() {
                // A 0 need not be tested if a 1 in its place would make a code that is not in use.
                if code | 1 << place < format.counts.len() {
                    tests.push(Expr::Bit(self.word, bit).with_polarity(code >> place & 1 == 1));
                }
            }
            tests.push(!self.shell.last_cycle_wire(module, cycles));
            Expr::all(tests)
        };
        let counting = Expr::any(format.counts.iter().enumerate().skip(1).map(left));
        Expr::all([self.is_valid(true), counting])
    }

    /// 1 in a running cycle that the structure added. `is_jump` is 1 for a word without y0 and yE.
    pub fn is_stall(&self, module: &mut Module, is_jump: Expr, address: Option<NetId>) -> Expr {
        let layout = &self.unit.layout;
        match (&self.unit.stall, address) {
            (Stall::ControlWord, _) => module.wire("control_word", None, is_jump).into(),
            (Stall::ChainCodes(codes), Some(address)) => {
                let rows =
                    codes.iter().map(|&code| (code, Noted::plain(Expr::Level(true)))).collect();
                let code = Expr::Slice(address, layout.component_width..layout.address_width);
                let otherwise = Expr::Level(false);
                let table = Lookup { key_width: layout.chain_width, rows, otherwise };
                module.case("class_vertex", None, code, table).into()
            }
            _ => Expr::Level(false),
        }
    }

    /// By microoperation bit: its value, and whether the word sets it if it is held.
    pub fn outputs(&self, is_stall: &Expr) -> Vec<(Expr, Expr)> {
        let (graph, layout) = (self.shell.graph, &self.unit.layout);
        let stored =
            |bit| vec![Expr::Bit(self.word, bit).with_polarity(!graph.port_of(bit).active_low)];
        let mut terms: Vec<Vec<Expr>> = graph.microop_range().map(stored).collect();
        for (flag, at) in layout.word.flags.iter().zip(layout.word.flag_bits()) {
            if let &Flag::Follows { bit, literal } = flag {
                terms[bit as usize]
                    .push(Expr::all([Expr::Bit(self.word, at), self.shell.literal(literal)]));
            }
        }
        let class_bits =
            if self.unit.stall == Stall::ControlWord { layout.feedback_width } else { 0 };
        let output = |(terms, bit): (Vec<Expr>, u32)| {
            let value = Expr::any(terms);
            if let Some(flag) = layout.word.sets_bit(bit) {
                return (value, Expr::all([Expr::Bit(self.word, flag), self.is_valid(true)]));
            }
            // Most block RAM powers up with 0, so a pin that idles high always gets its gate.
            let idles_high = self.unit.blank.binary_search(&bit).is_ok();
            let is_valid = self.is_valid(idles_high || graph.port_of(bit).registered);
            let is_masked = Expr::all([Expr::Level(bit < class_bits), is_stall.clone()]);
            let value = if graph.idle_level(bit) {
                Expr::any([value, !is_valid, is_masked])
            } else {
                Expr::all([value, is_valid, !is_masked])
            };
            (value, Expr::Level(true))
        };
        terms.into_iter().zip(0..).map(output).collect()
    }

    /// When a bit of the word can be trusted.
    fn is_valid(&self, matters_at_power_up: bool) -> Expr {
        match self.idle {
            IdleWord::Blank => Expr::Level(true),
            IdleWord::BlankAfterFirstEdge if !matters_at_power_up => Expr::Level(true),
            IdleWord::BlankAfterFirstEdge | IdleWord::Unknown => self.busy.clone(),
        }
    }
}
