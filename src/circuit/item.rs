//! The statements of a module: what drives its nets, and the comments between them.

use smallvec::{SmallVec, smallvec};

use super::clocked_process::Process;
use super::expr::{Expr, NetId};
use super::remark::Noted;
use crate::graph::Docs;

#[derive(Clone)]
pub enum Item {
    /// A comment that opens a block of the unit.
    Heading(String),
    /// The user's comment on something that has no line of its own, under a title.
    Aside(String, Docs),
    Assign(Expr, Mux),
    /// A one-bit wire through a module of its own, across which synthesis moves no logic.
    Boundary {
        target: NetId,
        source: NetId,
    },
    /// A one-bit wire on which a simulator's unknown becomes 0, as it does in an `if`.
    Known {
        target: NetId,
        source: Expr,
    },
    /// A table in gates. The selector must depend on a register: Verilog evaluates `always @*` only
    /// after something that it reads has changed.
    Case {
        target: NetId,
        selector: Expr,
        table: Lookup,
    },
    /// A memory that is read into `target` at each clock edge with `enable`. `target` is a register
    /// that powers up as 0, which no asynchronous reset reaches.
    BlockRom {
        target: NetId,
        address: NetId,
        /// An edge with this bit loads 0. Only RAM that has such a reset has a power-up value in
        /// hardware, so without it that value is for simulation only.
        clear: Expr,
        enable: Expr,
        table: Lookup,
    },
    Registers(Registers),
    Process(Process),
}

/// Flip-flops that share their synchronous reset and their enable. Written in this form, both go to
/// the pins of the flip-flops and take no gates.
#[derive(Clone)]
pub struct Registers {
    /// An edge with this bit loads the initial values, whatever `enable` is.
    pub clear: Expr,
    pub enable: Expr,
    /// Each register and the value that it takes.
    pub updates: Vec<(NetId, Expr)>,
}

/// A decision tree: the first case whose bit is 1, or else `otherwise`.
#[derive(Clone)]
pub struct Mux {
    pub cases: Vec<(Expr, Mux)>,
    pub otherwise: Noted,
}

/// A table of values by key.
#[derive(Clone)]
pub struct Lookup {
    pub key_width: u32,
    pub rows: Vec<(u64, Noted)>,
    pub otherwise: Expr,
}

impl From<Noted> for Mux {
    fn from(otherwise: Noted) -> Self {
        Self { cases: Vec::new(), otherwise }
    }
}

impl Registers {
    /// With no reset or enable of their own.
    pub fn new(updates: Vec<(NetId, Expr)>) -> Self {
        Self { clear: Expr::Level(false), enable: Expr::Level(true), updates }
    }
}

impl Mux {
    /// `then` while the bit `when` is 1, and `otherwise` while it is 0.
    pub fn two_way(when: Expr, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Self {
        Self { cases: vec![(when, Noted::plain(then).into())], otherwise: Noted::plain(otherwise) }
    }

    fn for_each_operand(&self, visit: &mut impl FnMut(&Expr)) {
        for (when, then) in &self.cases {
            visit(when);
            then.for_each_operand(visit);
        }
        visit(&self.otherwise.expr);
    }

    fn map_gates(&mut self, apply: &impl Fn(&mut Expr)) {
        apply(&mut self.otherwise.expr);
        for (mut when, mut then) in std::mem::take(&mut self.cases) {
            apply(&mut when);
            then.map_gates(apply);
            match when {
                Expr::Level(false) => {}
                Expr::Level(true) => {
                    self.cases.append(&mut then.cases);
                    self.otherwise = then.otherwise;
                    return;
                }
                _ => self.cases.push((when, then)),
            }
        }
    }

    /// The same without nesting: each value after the tests that lead to it. The last has none.
    pub fn flattened(&self) -> Vec<(Expr, &Noted)> {
        let inner = self.cases.iter().flat_map(|(when, then)| {
            then.flattened().into_iter().map(|(rest, it)| (Expr::all([when.clone(), rest]), it))
        });
        inner.chain([(Expr::Level(true), &self.otherwise)]).collect()
    }
}

impl Lookup {
    pub fn is_constant(&self) -> bool {
        self.rows.iter().all(|(_, value)| matches!(value.expr, Expr::Constant(_)))
    }
}

impl Item {
    /// The nets, bits and slices that it drives.
    pub fn targets(&self) -> SmallVec<[Expr; 1]> {
        match self {
            Self::Heading(_) | Self::Aside(..) => SmallVec::new(),
            Self::Assign(target, _) => smallvec![target.clone()],
            Self::Boundary { target, .. }
            | Self::Known { target, .. }
            | Self::Case { target, .. }
            | Self::BlockRom { target, .. }
            | Self::Process(Process { target, .. }) => smallvec![Expr::Net(*target)],
            Self::Registers(it) => it.updates.iter().map(|&(net, _)| Expr::Net(net)).collect(),
        }
    }

    pub fn is_clocked(&self) -> bool {
        matches!(self, Self::Registers(_) | Self::BlockRom { .. } | Self::Process(_))
    }

    /// Visits all that it reads, but for the module's clock and asynchronous reset.
    pub fn for_each_operand(&self, visit: &mut impl FnMut(&Expr)) {
        match self {
            Self::Heading(_) | Self::Aside(..) => {}
            Self::Known { source, .. } => visit(source),
            Self::Boundary { source, .. } => visit(&Expr::Net(*source)),
            Self::Assign(_, mux) => mux.for_each_operand(visit),
            Self::Case { selector, table, .. } => {
                table.rows.iter().for_each(|(_, value)| visit(&value.expr));
                visit(&table.otherwise);
                visit(selector);
            }
            Self::BlockRom { address, clear, enable, .. } => {
                visit(&Expr::Net(*address));
                visit(clear);
                visit(enable);
            }
            Self::Registers(Registers { clear, enable, updates }) => {
                [clear, enable].into_iter().chain(updates.iter().map(|it| &it.1)).for_each(visit);
            }
            Self::Process(it) => it.body.iter().for_each(|it| it.for_each_operand(visit)),
        }
    }

    /// Replaces each bit that may read the reset of a control unit.
    pub(super) fn map_gates(&mut self, map: &impl Fn(Expr) -> Expr) {
        let apply = |expr: &mut Expr| *expr = map(std::mem::replace(expr, Expr::Level(false)));
        match self {
            Self::Assign(_, mux) => mux.map_gates(&apply),
            Self::Known { source, .. } => apply(source),
            Self::BlockRom { clear, enable, .. } => [clear, enable].into_iter().for_each(apply),
            Self::Registers(Registers { clear, enable, updates }) => {
                let next = updates.iter_mut().map(|(_, next)| next);
                [clear, enable].into_iter().chain(next).for_each(apply);
            }
            _ => {}
        }
    }
}
