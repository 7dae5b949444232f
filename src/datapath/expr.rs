//! Expressions over bit vectors. They lie in one arena, where equal ones are stored once (hash
//! consing).

use std::ops::Index;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::value::Value;
use crate::index::typed_index;

typed_index!(ExprId);
typed_index!(DataSignalId);
typed_index!(MemoryId);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expr {
    /// At least 1.
    pub width: u32,
    pub op: Op,
}

/// Operands have the width of the result, unless something else is said.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(Value),
    Signal(DataSignalId),
    /// The bits of one of the control unit's input pins, from this condition bit up.
    Conditions(u32),
    /// The bits of one of the control unit's outputs as its port shows them, from this
    /// microoperation bit up.
    Microops(u32),
    /// The `start` input.
    Start,
    /// The word at an index of any width, or 0 if that is out of range.
    Word(MemoryId, ExprId),
    /// The bit of a vector at an index of any width, or 0 if that is out of range.
    Bit(ExprId, ExprId),
    /// The bits of a wider vector, from this one up.
    Slice(ExprId, u32),
    /// A narrower vector, with zeros or copies of its sign above it.
    Extend {
        operand: ExprId,
        is_signed: bool,
    },
    /// The first part is the highest.
    Concat(Box<[ExprId]>),
    Not(ExprId),
    Negate(ExprId),
    Arithmetic(Arithmetic, ExprId, ExprId),
    /// The amount is unsigned, and of any width.
    Shift(Shift, ExprId, ExprId),
    /// One bit, from two operands of equal width.
    Compare {
        relation: Relation,
        is_signed: bool,
        left: ExprId,
        right: ExprId,
    },
    /// The value beside the first bit that is 1, or else the last operand.
    Select(Box<[(ExprId, ExprId)]>, ExprId),
}

/// The operations in which each bit of the result depends on no higher bit of the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shift {
    Left,
    Right,
    /// Copies of the sign come in.
    RightSigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// An operand is always added before its user. Some expressions end up unused.
#[derive(Clone, Debug, Default)]
pub struct Exprs {
    list: Vec<Expr>,
    ids: FxHashMap<Expr, ExprId>,
    /// By expression and width: its lowest bits.
    pub(super) truncated: FxHashMap<(ExprId, u32), ExprId>,
}

impl Op {
    pub fn operands(&self) -> SmallVec<[ExprId; 3]> {
        match *self {
            Self::Constant(_)
            | Self::Signal(_)
            | Self::Conditions(_)
            | Self::Microops(_)
            | Self::Start => SmallVec::new(),
            Self::Word(_, operand)
            | Self::Slice(operand, _)
            | Self::Extend { operand, .. }
            | Self::Not(operand)
            | Self::Negate(operand) => smallvec![operand],
            Self::Bit(left, right)
            | Self::Arithmetic(_, left, right)
            | Self::Shift(_, left, right)
            | Self::Compare { left, right, .. } => smallvec![left, right],
            Self::Concat(ref parts) => SmallVec::from_slice(parts),
            Self::Select(ref cases, otherwise) => {
                cases.iter().flat_map(|&(when, value)| [when, value]).chain([otherwise]).collect()
            }
        }
    }

    /// The same operation on other operands, which must have the same widths.
    pub fn map_operands(mut self, change: impl Fn(ExprId) -> ExprId) -> Self {
        let change = |id: &mut ExprId| *id = change(*id);
        match &mut self {
            Self::Constant(_)
            | Self::Signal(_)
            | Self::Conditions(_)
            | Self::Microops(_)
            | Self::Start => {}
            Self::Word(_, operand)
            | Self::Slice(operand, _)
            | Self::Extend { operand, .. }
            | Self::Not(operand)
            | Self::Negate(operand) => change(operand),
            Self::Bit(left, right)
            | Self::Arithmetic(_, left, right)
            | Self::Shift(_, left, right)
            | Self::Compare { left, right, .. } => {
                change(left);
                change(right);
            }
            Self::Concat(parts) => parts.iter_mut().for_each(change),
            Self::Select(cases, otherwise) => cases
                .iter_mut()
                .flat_map(|(when, value)| [when, value])
                .chain([otherwise])
                .for_each(change),
        }
        self
    }

    /// Whether its value comes from a signal, a memory or the control unit.
    pub fn is_read(&self) -> bool {
        matches!(
            self,
            Self::Signal(_)
                | Self::Conditions(_)
                | Self::Microops(_)
                | Self::Start
                | Self::Word(..)
        )
    }
}

impl Relation {
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

impl Exprs {
    pub fn count(&self) -> usize {
        self.list.len()
    }

    pub fn width(&self, id: ExprId) -> u32 {
        self[id].width
    }

    pub fn as_constant(&self, id: ExprId) -> Option<&Value> {
        match &self[id].op {
            Op::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn intern(&mut self, expr: Expr) -> ExprId {
        if let Some(&id) = self.ids.get(&expr) {
            return id;
        }
        let id = ExprId::new(self.list.len());
        self.list.push(expr.clone());
        self.ids.insert(expr, id);
        id
    }
}

impl Index<ExprId> for Exprs {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.list[id.index()]
    }
}
