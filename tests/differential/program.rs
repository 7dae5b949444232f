//! A program as it is written. Names stay names: only the interpreter finds what they stand for.

pub type Name = &'static str;

pub const CONDITIONS: [(Name, usize); 4] = [("a", 1), ("b", 1), ("c", 1), ("op", 2)];
pub const OUTPUTS: [(Name, usize); 6] =
    [("p", 1), ("q", 1), ("r", 1), ("s", 1), ("f", 2), ("g", 3)];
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
}

#[derive(Clone)]
pub enum Guard {
    Signal(Name),
    Bit(Name, usize),
    Equals(Name, Term),
    Not(Box<Guard>),
    And(Box<[Guard; 2]>),
    Or(Box<[Guard; 2]>),
}

/// An output or a group, and the value after `=`.
pub struct Set(pub Name, pub Option<Term>);

pub struct Arm {
    /// `None` is `else`.
    pub guard: Option<Guard>,
    pub sets: Vec<Set>,
    pub target: Name,
}

pub enum Stay {
    Once,
    For(Term),
    Until(Guard),
}

pub enum Kind {
    Operator(Vec<Set>, Stay),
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
    pub enable: bool,
    pub autostart: bool,
    pub active_low: Vec<Name>,
    pub held: Vec<Name>,
    pub registered: Vec<Name>,
    pub defaults: Vec<Set>,
    pub constants: Vec<(Name, Term)>,
    pub groups: Vec<(Name, Vec<Set>)>,
    pub whenever: Vec<Arm>,
    pub definitions: Vec<Definition>,
    pub body: Vec<Vertex>,
}

impl Program {
    /// The input ports in their order, with their widths.
    pub fn inputs(&self) -> Vec<(Name, usize)> {
        let fixed = [("clk", true), ("rst", true), ("ce", self.enable), ("start", !self.autostart)];
        fixed.iter().filter(|it| it.1).map(|it| (it.0, 1)).chain(CONDITIONS).collect()
    }

    pub fn outputs(&self, stalls: bool) -> Vec<(Name, usize)> {
        let fixed = [("busy", !self.autostart), ("stall", !self.autostart || stalls)];
        OUTPUTS.into_iter().chain(fixed.iter().filter(|it| it.1).map(|it| (it.0, 1))).collect()
    }
}
