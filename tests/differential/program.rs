//! A program as it is written. Names stay names: only the interpreter finds what they stand for.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::data::{Assignment, DataKind, DataPath};
use crate::expression::Expression;

pub type Name = &'static str;
/// Signals as asserted, each in the digits `0`, `1` and `*`, the highest first.
pub type Levels = BTreeMap<Name, String>;
/// The forms that a run has really met.
pub type Met = RefCell<BTreeSet<&'static str>>;

pub const CONDITIONS: [(Name, usize); 4] = [("a", 1), ("b", 1), ("c", 1), ("op", 2)];
pub const OUTPUTS: [(Name, usize); 6] =
    [("p", 1), ("q", 1), ("r", 1), ("s", 1), ("f", 2), ("g", 3)];
/// The width of the parameters `operand` and `register`, and of the signals passed for them.
pub const BYTE: usize = 8;
/// Named values of `op` and of `g`.
pub const VALUES: [(Name, Name, u64); 4] =
    [("op", "low", 1), ("op", "high", 2), ("g", "low", 3), ("g", "high", 6)];

#[derive(Clone)]
pub enum Term {
    Name(Name),
    Number(u64),
    /// Binary digits and `*`, the highest first.
    Pattern(String),
    Binary(Box<Term>, &'static str, u64),
    Clog2(Box<Term>),
    /// The opposite of a condition.
    Not(Name),
    /// The argument for the parameter `operand`.
    Data(Expression),
}

#[derive(Clone)]
pub enum Guard {
    Signal(Name),
    Bit(Name, usize),
    Equals(Name, Term),
    Not(Box<Guard>),
    And(Box<[Guard; 2]>),
    Or(Box<[Guard; 2]>),
    Data(Expression),
}

/// An output or a group, and the value after `=`.
pub struct Set(pub Name, pub Option<Term>);

pub enum Action {
    Set(Set),
    Data(Assignment),
}

pub struct Arm {
    /// `None` is `else`.
    pub guard: Option<Guard>,
    pub sets: Vec<Action>,
    pub target: Name,
}

pub enum Stay {
    Once,
    For(Term),
    /// `for` with a count that is not constant.
    ForValue(Expression),
    Until(Guard),
}

pub enum Kind {
    /// The second list follows `then`.
    Operator(Vec<Action>, Stay, Vec<Action>),
    /// `if`, `branch` or `priority`.
    Choice(&'static str, Vec<Arm>),
    Repeat(Term, Vec<Vertex>),
    Call(Name, Vec<Term>),
}

pub struct Vertex {
    pub label: Name,
    pub kind: Kind,
    pub arrow: Option<Name>,
}

pub struct Definition {
    pub name: Name,
    pub is_routine: bool,
    pub parameters: Vec<Name>,
    pub body: Vec<Vertex>,
}

#[derive(Default)]
pub struct Program {
    /// Whether it keeps to the forms that a structure with stalls takes.
    pub may_stall: bool,
    pub falling: bool,
    pub async_reset: bool,
    /// A lone `no-reset`.
    pub has_no_reset: bool,
    pub enable: bool,
    pub autostart: bool,
    pub active_low: Vec<Name>,
    pub held: Vec<Name>,
    pub registered: Vec<Name>,
    pub defaults: Vec<Set>,
    pub constants: Vec<(Name, Term)>,
    pub groups: Vec<(Name, Vec<Action>)>,
    pub whenever: Vec<Arm>,
    pub definitions: Vec<Definition>,
    pub body: Vec<Vertex>,
    pub data: DataPath,
}

impl Program {
    pub fn width_of(&self, name: Name) -> usize {
        let control = CONDITIONS.iter().chain(&OUTPUTS).find(|it| it.0 == name).map(|it| it.1);
        match name {
            "operand" | "register" => BYTE,
            "condition" => 1,
            _ => control.unwrap_or_else(|| self.data.find(name).unwrap().width),
        }
    }

    fn data_ports(&self, is_wanted: fn(&DataKind) -> bool) -> impl Iterator<Item = (Name, usize)> {
        self.data.signals.iter().filter(move |it| is_wanted(&it.kind)).map(|it| (it.name, it.width))
    }

    /// The inputs that the source declares, in its order.
    pub fn declared_inputs(&self) -> Vec<(Name, usize)> {
        self.data_ports(|kind| matches!(kind, DataKind::Input)).chain(CONDITIONS).collect()
    }

    pub fn declared_outputs(&self) -> Vec<(Name, usize)> {
        let registers =
            self.data_ports(|kind| matches!(kind, DataKind::Register { has_port: true }));
        registers
            .chain(OUTPUTS)
            .chain(self.data_ports(|kind| matches!(kind, DataKind::Output)))
            .collect()
    }

    /// The input ports in their order, with their widths.
    pub fn inputs(&self) -> Vec<(Name, usize)> {
        let fixed = [
            ("clk", true),
            ("rst", !self.has_no_reset),
            ("ce", self.enable),
            ("start", !self.autostart),
        ];
        fixed.iter().filter(|it| it.1).map(|it| (it.0, 1)).chain(self.declared_inputs()).collect()
    }

    pub fn outputs(&self, stalls: bool) -> Vec<(Name, usize)> {
        let fixed = [("busy", !self.autostart), ("stall", !self.autostart || stalls)];
        self.declared_outputs()
            .into_iter()
            .chain(fixed.iter().filter(|it| it.1).map(|it| (it.0, 1)))
            .collect()
    }
}
