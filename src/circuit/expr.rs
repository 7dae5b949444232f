//! Expressions over the nets of a module.

use std::ops::Range;

use smallvec::SmallVec;

use crate::datapath::{Relation, Shift};
use crate::index::typed_index;

typed_index!(NetId);

/// Tools limit the length of a literal, so a wider constant is written in pieces.
const LITERAL_WIDTH: u32 = 64;

/// A bit and a vector of one bit are different things, as VHDL demands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Level(bool),
    Constant(BitString),
    /// A vector of this width whose value does not matter.
    Any(u32),
    Net(NetId),
    Bit(NetId, u32),
    Slice(NetId, Range<u32>),
    /// The vector plus one, without its carry.
    Increment(NetId),
    Not(Box<Expr>),
    Gate(Gate, Vec<Expr>),
    /// With the width of its result.
    Operation(Option<u32>, Box<Operation>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    And,
    Or,
    Xor,
}

/// What a data path adds to the gates of a control unit.
///
/// Operands are vectors of the result's width, unless something else is said.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// A constant that is printed as a number, and not bit by bit.
    Number(u64),
    /// Bits and vectors, the first of which is the highest. One bit alone becomes a vector.
    Concat(Vec<Expr>),
    /// A narrower vector, with copies of the bit `sign` above it, or else zeros.
    Extend {
        operand: Expr,
        sign: Option<Expr>,
    },
    Negate(Expr),
    Arithmetic(VectorOperator, Expr, Expr),
    /// The amount fits an integer of VHDL.
    Shift(Shift, Expr, Expr),
    /// One bit, from two vectors of equal width.
    Compare {
        relation: Relation,
        is_signed: bool,
        left: Expr,
        right: Expr,
    },
    /// A word of a memory or a bit of a vector. It may be evaluated only where the index is in
    /// range. An index with more bits than that needs is a net or a slice.
    Index(NetId, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VectorOperator {
    Add,
    Subtract,
    Multiply,
    /// Gives the same bits as `Multiply`, but lets synthesis drop the operands' sign extension.
    MultiplySigned,
}

/// A constant vector of any width, given by the places of its 1s.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BitString {
    pub width: u32,
    pub ones: SmallVec<[u32; 4]>,
}

impl BitString {
    pub fn new(value: u64, width: u32) -> Self {
        let ones = (0..width.min(u64::BITS)).filter(|bit| value >> bit & 1 == 1).collect();
        Self { width, ones }
    }

    /// Its lowest 64 bits.
    pub fn low_word(&self) -> u64 {
        self.ones.iter().filter_map(|&bit| 1u64.checked_shl(bit)).sum()
    }

    /// The lowest first.
    pub fn bits(&self) -> impl Iterator<Item = bool> + use<> {
        let mut bits = vec![false; self.width as usize];
        for &bit in &self.ones {
            bits[bit as usize] = true;
        }
        bits.into_iter()
    }

    /// Binary digits, most significant first, in pieces that any tool takes as one literal.
    pub fn pieces(&self) -> Vec<String> {
        let digits: Vec<char> = self.bits().map(|bit| if bit { '1' } else { '0' }).collect();
        let pieces = digits.chunks(LITERAL_WIDTH as usize).rev();
        pieces.map(|piece| piece.iter().rev().collect()).collect()
    }
}

impl Expr {
    pub fn number(value: u64, width: u32) -> Self {
        Self::Constant(BitString::new(value, width))
    }

    pub fn zeros(width: u32) -> Self {
        Self::number(0, width)
    }

    pub fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::gate(Gate::And, operands)
    }

    pub fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::gate(Gate::Or, operands)
    }

    pub fn xor(self, other: Self) -> Self {
        match other {
            Self::Level(toggles) => self.with_polarity(!toggles),
            other => Self::Gate(Gate::Xor, vec![self, other]),
        }
    }

    /// This bit if `is_positive`, and its complement otherwise.
    pub fn with_polarity(self, is_positive: bool) -> Self {
        if is_positive { self } else { !self }
    }

    /// An AND or an OR with its constants folded.
    fn gate(gate: Gate, operands: impl IntoIterator<Item = Self>) -> Self {
        let neutral = gate == Gate::And;
        let mut kept = Vec::new();
        for operand in operands {
            match operand {
                Self::Level(level) if level == neutral => {}
                Self::Level(_) => return operand,
                Self::Gate(inner, operands) if inner == gate => kept.extend(operands),
                _ => kept.push(operand),
            }
        }
        match kept.len() {
            0 | 1 => kept.pop().unwrap_or(Self::Level(neutral)),
            _ => Self::Gate(gate, kept),
        }
    }

    /// Visits each net that is read, with the bits if they are not all.
    pub fn reads(&self, visit: &mut impl FnMut(NetId, Option<Range<u32>>)) {
        match self {
            Self::Level(_) | Self::Constant(_) | Self::Any(_) => {}
            Self::Net(net) | Self::Increment(net) => visit(*net, None),
            Self::Bit(net, bit) => visit(*net, Some(*bit..bit + 1)),
            Self::Slice(net, bits) => visit(*net, Some(bits.clone())),
            Self::Not(inner) => inner.reads(visit),
            Self::Gate(_, operands) => operands.iter().for_each(|operand| operand.reads(visit)),
            Self::Operation(_, operation) => {
                if let Operation::Index(array, _) = **operation {
                    visit(array, None);
                }
                operation.operands().iter().for_each(|operand| operand.reads(visit));
            }
        }
    }

    /// The same gates with a constant in place of a one-bit net, folded.
    pub fn with_level(self, net: NetId, level: bool) -> Self {
        match self {
            Self::Net(read) if read == net => Self::Level(level),
            Self::Not(inner) => !inner.with_level(net, level),
            Self::Gate(gate, operands) => {
                let operands = operands.into_iter().map(|it| it.with_level(net, level));
                match gate {
                    Gate::Xor => Self::Gate(gate, operands.collect()),
                    Gate::And | Gate::Or => Self::gate(gate, operands),
                }
            }
            other => other,
        }
    }

    /// Some bits of a net or a slice, or of their complement.
    pub fn slice(&self, bits: Range<u32>) -> Option<Self> {
        match self {
            Self::Net(net) => Some(Self::Slice(*net, bits)),
            Self::Slice(net, all) => {
                Some(Self::Slice(*net, all.start + bits.start..all.start + bits.end))
            }
            Self::Not(inner) => Some(!inner.slice(bits)?),
            _ => None,
        }
    }
}

impl std::ops::Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Level(level) => Self::Level(!level),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }
}

impl From<NetId> for Expr {
    fn from(net: NetId) -> Self {
        Self::Net(net)
    }
}
