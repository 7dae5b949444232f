//! Expressions of the data path: their widths, their exact values and their text.

use std::fmt::{self, Display, Formatter};

use num_bigint::BigInt;

use crate::data::DataKind;
use crate::program::{Levels, Name, Program};

#[derive(Clone)]
pub enum Expression {
    Name(Name),
    /// Its value, its width, and how it is written.
    Constant(u64, usize, String),
    /// A bit of a value, or a word of a memory.
    Index(Box<[Expression; 2]>),
    /// The highest and the lowest bit.
    Slice(Box<Expression>, usize, usize),
    Join(Vec<Expression>),
    Unary(&'static str, Box<Expression>),
    Binary(&'static str, Box<[Expression; 2]>),
    Select(Box<[Expression; 3]>),
}

pub const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

/// The low bits of a value, as an unsigned number.
pub fn cut(value: &BigInt, width: usize) -> BigInt {
    value & ((BigInt::from(1) << width) - 1)
}

pub fn to_digits(value: &BigInt, width: usize) -> String {
    format!("{:0width$b}", cut(value, width))
}

fn from_digits(digits: &str, is_signed: bool) -> BigInt {
    let value = BigInt::parse_bytes(digits.as_bytes(), 2).unwrap();
    if is_signed && digits.starts_with('1') {
        value - (BigInt::from(1) << digits.len())
    } else {
        value
    }
}

/// `None` if the index is out of range.
pub fn position(index: &BigInt, count: usize) -> Option<usize> {
    usize::try_from(index).ok().filter(|&at| at < count)
}

impl Expression {
    /// The name and the number of words, if this names a memory.
    pub fn memory(&self, program: &Program) -> Option<(Name, usize)> {
        let Self::Name(name) = self else { return None };
        let DataKind::Memory(words) = program.data.find(name)?.kind else { return None };
        Some((name, words))
    }

    pub fn width(&self, program: &Program) -> usize {
        let width = |it: &Self| it.width(program);
        match self {
            Self::Name(name) => program.width_of(name),
            Self::Constant(_, width, _) => *width,
            Self::Index(it) if it[0].memory(program).is_some() => width(&it[0]),
            Self::Index(_) => 1,
            Self::Slice(_, high, low) => high - low + 1,
            Self::Join(parts) => parts.iter().map(width).sum(),
            Self::Unary(_, operand) => width(operand),
            Self::Binary(operator, _) if COMPARISONS.contains(operator) => 1,
            Self::Binary("<<" | ">>", both) => width(&both[0]),
            Self::Binary("*", both) => {
                let factor = |it: &Self| match it {
                    Self::Constant(value, ..) => {
                        u128::from(*value).next_power_of_two().ilog2() as usize
                    }
                    _ => width(it),
                };
                both.iter().map(factor).sum()
            }
            Self::Binary(_, both) => width(&both[0]).max(width(&both[1])),
            Self::Select(all) => width(&all[1]).max(width(&all[2])),
        }
    }

    pub fn holds(&self, program: &Program, seen: &Levels) -> bool {
        self.value(program, seen).bit(0)
    }

    pub fn value(&self, program: &Program, seen: &Levels) -> BigInt {
        let value = |it: &Self| it.value(program, seen);
        let unsigned = |it: &Self| cut(&value(it), it.width(program));
        let is_signed = |name| program.data.find(name).is_some_and(|it| it.is_signed);
        match self {
            Self::Name(name) => match program.data.find(name).map(|it| &it.kind) {
                Some(DataKind::Alias(definition)) => value(definition),
                _ => from_digits(&seen[name], is_signed(name)),
            },
            Self::Constant(value, ..) => (*value).into(),
            Self::Index(it) => {
                let (index, width) = (value(&it[1]), it[0].width(program));
                let read = match it[0].memory(program) {
                    Some((name, words)) => position(&index, words)
                        .map(|at| from_digits(&seen[name][at * width..][..width], is_signed(name))),
                    None => position(&index, width).map(|at| cut(&(value(&it[0]) >> at), 1)),
                };
                read.unwrap_or_default()
            }
            Self::Slice(whole, high, low) => cut(&(value(whole) >> low), high - low + 1),
            Self::Join(parts) => parts
                .iter()
                .fold(BigInt::ZERO, |high, it| (high << it.width(program)) | unsigned(it)),
            Self::Unary("-", operand) => -value(operand),
            Self::Unary(_, operand) => cut(&!value(operand), operand.width(program)),
            Self::Binary(operator, both) => {
                let (left, right) = (value(&both[0]), value(&both[1]));
                // No value is so wide that a longer shift to the right would leave more of it.
                let amount = || u32::try_from(unsigned(&both[1])).unwrap_or(u32::MAX);
                match *operator {
                    "+" => left + right,
                    "-" => left - right,
                    "*" => left * right,
                    "<<" => left << amount(),
                    ">>" => left >> amount(),
                    "&" => left & right,
                    "^" => left ^ right,
                    "|" => left | right,
                    "==" => u8::from(left == right).into(),
                    "!=" => u8::from(left != right).into(),
                    "<" => u8::from(left < right).into(),
                    "<=" => u8::from(left <= right).into(),
                    ">" => u8::from(left > right).into(),
                    _ => u8::from(left >= right).into(),
                }
            }
            Self::Select(all) => value(&all[if all[0].holds(program, seen) { 1 } else { 2 }]),
        }
    }

    /// A copy with each name replaced.
    pub fn map_names(&self, replace: &dyn Fn(Name) -> Self) -> Self {
        let map = |it: &Self| it.map_names(replace);
        match self {
            Self::Name(name) => replace(name),
            Self::Constant(..) => self.clone(),
            Self::Index(both) => Self::Index(both.each_ref().map(map).into()),
            Self::Slice(whole, high, low) => Self::Slice(map(whole).into(), *high, *low),
            Self::Join(parts) => Self::Join(parts.iter().map(map).collect()),
            Self::Unary(operator, operand) => Self::Unary(operator, map(operand).into()),
            Self::Binary(operator, both) => Self::Binary(operator, both.each_ref().map(map).into()),
            Self::Select(all) => Self::Select(all.each_ref().map(map).into()),
        }
    }

    /// The higher, the tighter it binds.
    fn precedence(&self) -> u8 {
        match self {
            Self::Select(_) => 0,
            Self::Binary("|", _) => 1,
            Self::Binary("^", _) => 2,
            Self::Binary("&", _) => 3,
            Self::Binary("<<" | ">>", _) => 5,
            Self::Binary("+" | "-", _) => 6,
            Self::Binary("*", _) => 7,
            Self::Binary(..) => COMPARISON,
            Self::Unary(..) => 8,
            Self::Index(both) if matches!(both[0], Self::Name(_)) => OPERAND + 1,
            Self::Join(_) | Self::Slice(..) | Self::Index(_) => OPERAND,
            Self::Name(_) | Self::Constant(..) => OPERAND + 1,
        }
    }

    /// Its text, in brackets unless it binds at least so tightly.
    pub fn at_least(&self, precedence: u8) -> String {
        if self.precedence() < precedence { format!("({self})") } else { self.to_string() }
    }
}

pub const COMPARISON: u8 = 4;
const OPERAND: u8 = 9;

impl Display for Expression {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let own = self.precedence();
        match self {
            Self::Name(name) => write!(out, "{name}"),
            Self::Constant(_, _, text) => write!(out, "{text}"),
            Self::Index(both) => {
                write!(out, "{}[{}]", both[0].at_least(OPERAND + 1), both[1].at_least(1))
            }
            Self::Slice(whole, high, low) if high == low => {
                write!(out, "{}[{low}]", whole.at_least(OPERAND + 1))
            }
            Self::Slice(whole, high, low) => {
                write!(out, "{}[{high}:{low}]", whole.at_least(OPERAND + 1))
            }
            Self::Join(parts) => {
                write!(
                    out,
                    "{{{}}}",
                    parts.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")
                )
            }
            Self::Unary(operator, operand) => {
                write!(out, "{operator}{}", operand.at_least(OPERAND))
            }
            Self::Binary(operator, both) => {
                let least = match **both {
                    // `!x == 3` means `!(x == 3)`.
                    [Self::Unary("!", _), Self::Constant(..)] if own == COMPARISON => OPERAND,
                    _ => own + u8::from(own == COMPARISON),
                };
                write!(out, "{} {operator} {}", both[0].at_least(least), both[1].at_least(own + 1))
            }
            Self::Select(all) => {
                write!(out, "{} ? {} : {}", all[0].at_least(1), all[1].at_least(1), all[2])
            }
        }
    }
}
