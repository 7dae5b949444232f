//! Expressions in VHDL.
//!
//! All signals are `std_logic` or vectors of it, and become `unsigned` or `signed` only inside an
//! expression. Comparisons and indices pass through `to_01`, since `numeric_std` would otherwise
//! warn of every signal that is still undefined at time 0.

use super::{Printer, constant};
use crate::circuit::expr::{BitString, Expr, Gate, Operation, VectorOperator};
use crate::datapath::{Relation, Shift};
use crate::emit::hdl::names::Names;

/// The largest integer that every tool has.
const LARGEST_INTEGER: u64 = i32::MAX as u64;

/// A wider number is written in decimal.
const WIDEST_IN_BITS: u32 = 8;

/// The names that a data path takes from libraries. A signal may have one too, and then hides it.
pub struct Library {
    hidden: Vec<&'static str>,
}

impl Library {
    const NAMES: [&'static str; 7] =
        ["boolean", "resize", "shift_left", "shift_right", "signed", "to_01", "to_unsigned"];

    /// Keeps all later names from hiding more.
    pub fn new(names: &mut Names) -> Self {
        let hidden = Self::NAMES.into_iter().filter(|name| names.is_taken(name)).collect();
        for name in Self::NAMES {
            names.fresh(name);
        }
        Self { hidden }
    }

    pub fn name(&self, name: &str) -> String {
        match name {
            _ if !self.hidden.contains(&name) => name.into(),
            "boolean" => "std.standard.boolean".into(),
            _ => format!("ieee.numeric_std.{name}"),
        }
    }
}

impl Printer<'_> {
    /// Like [`Self::expr`], with a constant address by the name of its vertex.
    pub(super) fn value(&self, is_address: bool, expr: &Expr) -> String {
        self.addresses.of(expr).filter(|_| is_address).map_or_else(|| self.expr(expr), String::from)
    }

    /// The Boolean that a bit is 1.
    pub(super) fn holds(&self, bit: &Expr) -> String {
        let compares = bit.has_operation(&|it| matches!(it, Operation::Compare { .. }));
        match (bit, bit.operation()) {
            (_, Some(Operation::Compare { relation, is_signed, left, right })) => {
                self.comparison(*relation, *is_signed, left, right)
            }
            (Expr::Level(level), _) => format!("std_logic'('{}') = '1'", u8::from(*level)),
            (Expr::Not(inner), _) if compares => format!("not ({})", self.holds(inner)),
            (Expr::Not(inner), _) => format!("{} = '0'", self.operand(inner)),
            (Expr::Gate(gate, operands), _) if compares => {
                let holds = |operand: &Expr| match operand {
                    Expr::Gate(..) => format!("({})", self.holds(operand)),
                    _ => self.holds(operand),
                };
                operands.iter().map(holds).collect::<Vec<_>>().join(gate_word(*gate))
            }
            _ => format!("{} = '1'", self.operand(bit)),
        }
    }

    /// As `std_logic`, or a vector of it.
    pub(super) fn expr(&self, expr: &Expr) -> String {
        match expr {
            Expr::Level(level) => format!("'{}'", u8::from(*level)),
            Expr::Constant(word) => constant(word),
            Expr::Any(_) => "(others => '-')".into(),
            Expr::Net(net) => self.name(*net).into(),
            Expr::Bit(net, bit) => format!("{}({bit})", self.name(*net)),
            Expr::Slice(net, bits) => {
                format!("{}({} downto {})", self.name(*net), bits.end - 1, bits.start)
            }
            Expr::Increment(net) => format!("std_logic_vector(unsigned({}) + 1)", self.name(*net)),
            Expr::Not(inner) => format!("not {}", self.operand(inner)),
            Expr::Gate(gate, operands) => {
                let operands: Vec<String> = operands.iter().map(|e| self.operand(e)).collect();
                operands.join(gate_word(*gate))
            }
            Expr::Operation(width, operation) => match (&**operation, width.unwrap_or(1)) {
                (&Operation::Number(number), width)
                    if width <= WIDEST_IN_BITS || number > LARGEST_INTEGER =>
                {
                    constant(&BitString::new(number, width))
                }
                (Operation::Concat(parts), _) if parts.len() == 1 => {
                    format!("std_logic_vector'(0 => {})", self.expr(&parts[0]))
                }
                (Operation::Concat(parts), _) => {
                    let parts: Vec<_> = parts.iter().map(|part| self.operand(part)).collect();
                    format!("std_logic_vector'({})", parts.join(" & "))
                }
                (Operation::Compare { .. }, _) => {
                    self.to_logic.1.set(true);
                    format!("{}({})", self.to_logic.0, self.holds(expr))
                }
                (Operation::Index(array, index), _) => {
                    format!("{}({})", self.name(*array), self.integer(index))
                }
                _ => format!("std_logic_vector({})", self.unsigned(expr)),
            },
        }
    }

    fn operand(&self, expr: &Expr) -> String {
        match expr {
            Expr::Gate(..) => format!("({})", self.expr(expr)),
            _ => self.expr(expr),
        }
    }

    /// Like [`Self::operand`], where a literal would have nothing to give it a type.
    fn typed(&self, vector: &Expr) -> String {
        let code = self.operand(vector);
        if code.starts_with('"') { format!("std_logic_vector'({code})") } else { code }
    }

    fn call(&self, function: &str, arguments: &[&str]) -> String {
        format!("{}({})", self.library.name(function), arguments.join(", "))
    }

    /// A vector as `unsigned`, with no brackets around it.
    fn unsigned(&self, vector: &Expr) -> String {
        let width = || self.module.width(vector).to_string();
        let from_signed = |code: String| format!("unsigned({code})");
        match vector.operation() {
            Some(Operation::Number(number @ ..=LARGEST_INTEGER)) => {
                self.call("to_unsigned", &[&number.to_string(), &width()])
            }
            Some(Operation::Extend { operand, sign: None }) => {
                self.call("resize", &[&self.unsigned(operand), &width()])
            }
            Some(Operation::Extend { .. }) => from_signed(self.signed(vector)),
            Some(Operation::Negate(operand)) => format!("0 - {}", self.term(operand, false)),
            Some(Operation::Arithmetic(operator, left, right)) => {
                let terms = |sign| {
                    let left_term = self.term(left, right.as_number().is_none());
                    format!("{left_term} {sign} {}", self.term(right, true))
                };
                let product = match operator {
                    VectorOperator::Add => return terms("+"),
                    VectorOperator::Subtract => return terms("-"),
                    VectorOperator::Multiply => terms("*"),
                    VectorOperator::MultiplySigned => {
                        from_signed(format!("{} * {}", self.signed(left), self.signed(right)))
                    }
                };
                self.call("resize", &[&product, &width()])
            }
            Some(Operation::Shift(shift, operand, amount)) => {
                let amount = self.integer(amount);
                match shift {
                    Shift::Left => self.call("shift_left", &[&self.unsigned(operand), &amount]),
                    Shift::Right => self.call("shift_right", &[&self.unsigned(operand), &amount]),
                    Shift::RightSigned => {
                        from_signed(self.call("shift_right", &[&self.signed(operand), &amount]))
                    }
                }
            }
            _ => format!("unsigned({})", self.typed(vector)),
        }
    }

    /// An operand of `+`, `-` or `*`.
    fn term(&self, vector: &Expr, may_be_integer: bool) -> String {
        match vector.operation() {
            Some(Operation::Number(number @ ..=LARGEST_INTEGER)) if may_be_integer => {
                number.to_string()
            }
            Some(
                Operation::Negate(_)
                | Operation::Arithmetic(VectorOperator::Add | VectorOperator::Subtract, ..),
            ) => format!("({})", self.unsigned(vector)),
            _ => self.unsigned(vector),
        }
    }

    fn signed(&self, vector: &Expr) -> String {
        match vector.operation() {
            Some(Operation::Extend { operand, sign: Some(_) }) => {
                let width = self.module.width(vector).to_string();
                self.call("resize", &[&self.signed(operand), &width])
            }
            Some(_) => self.call("signed", &[&self.unsigned(vector)]),
            None => self.call("signed", &[&self.typed(vector)]),
        }
    }

    fn integer(&self, vector: &Expr) -> String {
        match vector.as_number() {
            Some(number) => number.to_string(),
            None => format!("to_integer({})", self.call("to_01", &[&self.unsigned(vector)])),
        }
    }

    fn comparison(&self, relation: Relation, is_signed: bool, left: &Expr, right: &Expr) -> String {
        let sign = match relation {
            Relation::Equal => return format!("{} = {}", self.typed(left), self.operand(right)),
            Relation::NotEqual => {
                return format!("{} /= {}", self.typed(left), self.operand(right));
            }
            Relation::Less => "<",
            Relation::LessOrEqual => "<=",
            Relation::Greater => ">",
            Relation::GreaterOrEqual => ">=",
        };
        let width = self.module.width(left);
        let side = |vector: &Expr| match vector.as_number().filter(|&it| it <= LARGEST_INTEGER) {
            Some(number) if is_signed && width < u32::BITS && number >> (width - 1) == 1 => {
                (number as i64 - (1 << width)).to_string()
            }
            Some(number) => number.to_string(),
            None if is_signed => self.call("to_01", &[&self.signed(vector)]),
            None => self.call("to_01", &[&self.unsigned(vector)]),
        };
        format!("{} {sign} {}", side(left), side(right))
    }
}

fn gate_word(gate: Gate) -> &'static str {
    match gate {
        Gate::And => " and ",
        Gate::Or => " or ",
        Gate::Xor => " xor ",
    }
}
