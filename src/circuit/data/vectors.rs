//! Builds the expressions of a module from values whose width may be 1.
//!
//! A data path knows only vectors, but VHDL tells a bit from a vector of one bit. Here a value of
//! width 1 is always a bit, and becomes a vector only where an operation needs one.

use crate::circuit::expr::{BitString, Expr, Gate, NetId, Operation, VectorOperator};
use crate::circuit::module::Module;
use crate::datapath::{Arithmetic, Relation, Value};

/// Verilator multiplies signed numbers only up to a limit, which lies above this.
const WIDEST_SIGNED_PRODUCT: u32 = 256;

/// The width of a net that holds a value of so many bits.
pub fn shape(width: u32) -> Option<u32> {
    (width > 1).then_some(width)
}

pub fn constant(value: &Value, width: u32) -> Expr {
    match value.to_u64() {
        _ if width == 1 => Expr::Level(value.bit(0)),
        Some(number) => Operation::Number(number).of_width(Some(width)),
        None => {
            let ones = (0..width).filter(|&bit| value.bit(bit)).collect();
            Expr::Constant(BitString { width, ones })
        }
    }
}

/// `width` bits of a net from `low` up.
pub fn part(module: &Module, net: NetId, low: u32, width: u32) -> Expr {
    match module[net].width {
        None => net.into(),
        Some(_) if width == 1 => Expr::Bit(net, low),
        Some(whole) if width == whole => net.into(),
        Some(_) => Expr::Slice(net, low..low + width),
    }
}

/// The bit of a slice that has only one, and any other slice as it is.
pub fn single_bit(slice: Expr) -> Expr {
    match slice {
        Expr::Slice(net, bits) if bits.len() == 1 => Expr::Bit(net, bits.start),
        Expr::Not(inner) => !single_bit(*inner),
        other => other,
    }
}

pub fn as_vector(value: Expr, width: u32) -> Expr {
    match value {
        Expr::Level(level) => Operation::Number(level.into()).of_width(Some(1)),
        bit if width == 1 => Operation::Concat(vec![bit]).of_width(Some(1)),
        vector => vector,
    }
}

pub fn arithmetic(operation: Arithmetic, left: Expr, right: Expr, width: u32) -> Expr {
    let has_sign =
        |it: &Expr| matches!(it.operation(), Some(Operation::Extend { sign: Some(_), .. }));
    let operator = match operation {
        Arithmetic::And => return Expr::all([left, right]),
        Arithmetic::Or => return Expr::any([left, right]),
        Arithmetic::Multiply if width == 1 => return Expr::all([left, right]),
        _ if width == 1 && matches!(left, Expr::Level(_)) => return right.xor(left),
        _ if width == 1 => return left.xor(right),
        Arithmetic::Xor => return Expr::Gate(Gate::Xor, vec![left, right]),
        Arithmetic::Add => VectorOperator::Add,
        Arithmetic::Subtract => VectorOperator::Subtract,
        Arithmetic::Multiply
            if width <= WIDEST_SIGNED_PRODUCT && (has_sign(&left) || has_sign(&right)) =>
        {
            VectorOperator::MultiplySigned
        }
        Arithmetic::Multiply => VectorOperator::Multiply,
    };
    Operation::Arithmetic(operator, left, right).of_width(Some(width))
}

/// `width` is that of the operands.
pub fn compare(relation: Relation, is_signed: bool, left: Expr, right: Expr, width: u32) -> Expr {
    if width > 1 {
        return Operation::Compare { relation, is_signed, left, right }.of_width(None);
    }
    // A signed bit that is set stands for -1.
    let (left, right) = if is_signed { (right, left) } else { (left, right) };
    match relation {
        Relation::Equal => !arithmetic(Arithmetic::Xor, left, right, 1),
        Relation::NotEqual => arithmetic(Arithmetic::Xor, left, right, 1),
        Relation::Less => Expr::all([!left, right]),
        Relation::LessOrEqual => Expr::any([!left, right]),
        Relation::Greater => Expr::all([left, !right]),
        Relation::GreaterOrEqual => Expr::any([left, !right]),
    }
}
