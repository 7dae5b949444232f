//! Expressions in Verilog.
//!
//! All operands have the width of their operation, so Verilog's rules for sizing change nothing.
//! No net is declared signed: a sign is applied with `$signed` where it matters, and taken off with
//! `$unsigned` before the expression around it could do so.

use super::{Printer, constant};
use crate::circuit::expr::{Expr, Gate, NetId, Operation, VectorOperator};
use crate::datapath::{Relation, Shift};
use crate::logic::bits_for;

/// A larger number is more likely to be a mask than a count.
const LARGEST_DECIMAL: u64 = u32::MAX as u64 >> 1;

impl Printer<'_> {
    /// Like [`Self::expr`], with a constant address by the name of its vertex.
    pub(super) fn value(&self, is_address: bool, expr: &Expr) -> String {
        self.addresses.of(expr).filter(|_| is_address).map_or_else(|| self.expr(expr), String::from)
    }

    pub(super) fn expr(&self, expr: &Expr) -> String {
        let name = |net: &NetId| &self.module[*net].name;
        match expr {
            Expr::Level(level) => format!("1'b{}", u8::from(*level)),
            Expr::Constant(word) => constant(word),
            Expr::Any(width) => format!("{width}'bx"),
            Expr::Net(net) => name(net).clone(),
            Expr::Bit(net, bit) => format!("{}[{bit}]", name(net)),
            Expr::Slice(net, bits) => format!("{}[{}:{}]", name(net), bits.end - 1, bits.start),
            Expr::Increment(net) => {
                format!("{} + {}'d1", name(net), self.module[*net].width.unwrap_or(1))
            }
            Expr::Not(inner) => format!("~{}", self.operand(inner)),
            Expr::Gate(gate, operands) => {
                let operands: Vec<String> = operands.iter().map(|e| self.operand(e)).collect();
                operands.join(match gate {
                    Gate::And => " & ",
                    Gate::Or => " | ",
                    Gate::Xor => " ^ ",
                })
            }
            Expr::Operation(width, operation) => self.operation(operation, width.unwrap_or(1)),
        }
    }

    pub(super) fn operand(&self, expr: &Expr) -> String {
        let needs_brackets = match expr.operation() {
            None => matches!(expr, Expr::Gate(..) | Expr::Increment(_)),
            Some(Operation::Concat(parts)) if parts.len() == 1 => return self.operand(&parts[0]),
            Some(Operation::Arithmetic(operator, ..)) => {
                *operator != VectorOperator::MultiplySigned
            }
            Some(Operation::Shift(shift, ..)) => *shift != Shift::RightSigned,
            Some(other) => matches!(other, Operation::Negate(_) | Operation::Compare { .. }),
        };
        if needs_brackets { format!("({})", self.expr(expr)) } else { self.expr(expr) }
    }

    fn operation(&self, operation: &Operation, width: u32) -> String {
        match operation {
            Operation::Number(number @ ..=LARGEST_DECIMAL) => format!("{width}'d{number}"),
            Operation::Number(number) => format!("{width}'h{number:x}"),
            Operation::Concat(parts) if parts.len() == 1 => self.expr(&parts[0]),
            Operation::Concat(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.expr(part)).collect();
                format!("{{{}}}", parts.join(", "))
            }
            Operation::Extend { operand, sign } => {
                let above = match (width - self.module.width(operand), sign) {
                    (count, None) => format!("{count}'d0"),
                    (1, Some(sign)) => self.expr(sign),
                    (count, Some(sign)) => format!("{{{count}{{{}}}}}", self.expr(sign)),
                };
                format!("{{{above}, {}}}", self.expr(operand))
            }
            Operation::Negate(operand @ Expr::Not(_)) => format!("-({})", self.expr(operand)),
            Operation::Negate(operand) => format!("-{}", self.operand(operand)),
            Operation::Arithmetic(operator, left, right) => match operator {
                VectorOperator::Add => self.binary(left, "+", right),
                VectorOperator::Subtract => self.binary(left, "-", right),
                VectorOperator::Multiply => self.binary(left, "*", right),
                VectorOperator::MultiplySigned => {
                    format!("$unsigned({} * {})", self.signed(left), self.signed(right))
                }
            },
            Operation::Shift(Shift::Left, left, amount) => self.binary(left, "<<", amount),
            Operation::Shift(Shift::Right, left, amount) => self.binary(left, ">>", amount),
            Operation::Shift(Shift::RightSigned, left, amount) => {
                format!("$unsigned({} >>> {})", self.signed(left), self.operand(amount))
            }
            Operation::Compare { relation, is_signed, left, right } => {
                let sign = match relation {
                    Relation::Equal => return self.binary(left, "==", right),
                    Relation::NotEqual => return self.binary(left, "!=", right),
                    Relation::Less => "<",
                    Relation::LessOrEqual => "<=",
                    Relation::Greater => ">",
                    Relation::GreaterOrEqual => ">=",
                };
                match is_signed {
                    true => format!("{} {sign} {}", self.signed(left), self.signed(right)),
                    false => self.binary(left, sign, right),
                }
            }
            Operation::Index(array, index) => self.index(*array, index),
        }
    }

    fn binary(&self, left: &Expr, operator: &str, right: &Expr) -> String {
        format!("{} {operator} {}", self.operand(left), self.operand(right))
    }

    fn signed(&self, vector: &Expr) -> String {
        let width = self.module.width(vector);
        match vector.as_number().filter(|_| width < u32::BITS) {
            Some(number) if number >> (width - 1) == 0 => format!("{width}'sd{number}"),
            Some(number) => format!("-{width}'sd{}", (1 << width) - number),
            None => format!("$signed({})", self.expr(vector)),
        }
    }

    /// Verilator wants an index of just the width that the array needs.
    fn index(&self, array: NetId, index: &Expr) -> String {
        let array = &self.module[array];
        let length = array.words().unwrap_or(array.width.unwrap_or(1).into());
        let (needed, width) = (bits_for(length as usize).max(1), self.module.width(index));
        let index = match (index.as_number(), index.slice(0..needed)) {
            (Some(number), _) => number.to_string(),
            (_, Some(low_bits)) if width > needed => self.expr(&low_bits),
            _ if width < needed => format!("{{{}'d0, {}}}", needed - width, self.expr(index)),
            // In braces, a sum wraps at its own width in every tool.
            _ if self.operand(index).starts_with(['(', '~']) => format!("{{{}}}", self.expr(index)),
            _ => self.expr(index),
        };
        format!("{}[{index}]", array.name)
    }
}
