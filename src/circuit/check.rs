//! The rules that an item must keep to be added to a module: operands of equal width, single bits
//! as conditions, and targets of the right kind.

use super::clocked_process::{Process, Statement};
use super::expr::{Expr, NetId, Operation};
use super::module::{Item, Lookup, Module, Mux, NetKind, Registers};
use super::operation::WIDEST_INDEX;

/// The error says what is wrong, in words that can follow "the netlist has".
type Checked<T = ()> = Result<T, &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl Module {
    pub(super) fn check_item(&self, item: &Item) -> Checked {
        match item {
            Item::Heading(_) | Item::Aside(..) => Ok(()),
            Item::Assign(target, mux) => {
                let (Expr::Net(net) | Expr::Bit(net, _) | Expr::Slice(net, _)) = target else {
                    return Err("a target that is no net");
                };
                self.check_target(*net, &[NetKind::Wire, NetKind::Output], false)?;
                self.check_mux(mux, self.width_of(target)?)
            }
            Item::Boundary { target, source } => self.check_buffer(*target, &Expr::Net(*source)),
            Item::Known { target, source } => self.check_buffer(*target, source),
            Item::Case { target, selector, table } => {
                self.check_target(*target, &[NetKind::Variable], false)?;
                self.check_table(selector, table, self[*target].width)
            }
            Item::BlockRom { target, address, clear, enable, table } => {
                self.check_target(*target, &[NetKind::Variable], true)?;
                self.check_width(clear, None).and(self.check_width(enable, None))?;
                self.check_table(&Expr::Net(*address), table, self[*target].width)
            }
            Item::Registers(Registers { clear, enable, updates }) => {
                for (target, next) in updates {
                    self.check_target(*target, &[NetKind::Variable], true)?;
                    self.check_width(next, self[*target].width)?;
                }
                self.check_width(clear, None).and(self.check_width(enable, None))
            }
            Item::Process(Process { target, body, .. }) => {
                if self[*target].words().is_none() {
                    self.check_target(*target, &[NetKind::Variable, NetKind::Output], true)?;
                }
                self.check_statements(*target, body)
            }
        }
    }

    /// The width of an expression that an item of this module holds; 1 for a single bit.
    pub fn width(&self, expr: &Expr) -> u32 {
        self.width_of(expr).ok().flatten().unwrap_or(1)
    }

    /// The width of a well-formed expression; `None` for a single bit that is not a vector.
    fn width_of(&self, expr: &Expr) -> Checked<Option<u32>> {
        let vector = |net: &NetId| self[*net].width.ok_or("a bit that is used as a vector");
        let (width, is_in_range) = match expr {
            Expr::Level(_) => (None, true),
            Expr::Constant(it) => (Some(it.width), it.ones.iter().all(|&bit| bit < it.width)),
            Expr::Any(width) => (Some(*width), true),
            Expr::Net(net) => (self[*net].width, self[*net].words().is_none()),
            Expr::Bit(net, bit) => (None, *bit < vector(net)?),
            Expr::Slice(net, bits) => {
                (Some(bits.len() as u32), !bits.is_empty() && bits.end <= vector(net)?)
            }
            Expr::Increment(net) => (Some(vector(net)?), true),
            Expr::Not(inner) => (self.width_of(inner)?, true),
            Expr::Gate(_, operands) => {
                let (first, others) = operands.split_first().ok_or("a gate with no input")?;
                let width = self.width_of(first)?;
                others.iter().try_for_each(|other| self.check_width(other, width))?;
                (width, true)
            }
            Expr::Operation(width, operation) => {
                require(self.fits(operation, *width)?, "widths that differ")?;
                (*width, true)
            }
        };
        require(is_in_range, "a bit out of range").and(Ok(width))
    }

    /// Whether an operation can give a result of this width.
    fn fits(&self, operation: &Operation, width: Option<u32>) -> Checked<bool> {
        let operands = operation.operands().into_iter().map(|it| self.width_of(it));
        let widths = operands.collect::<Checked<Vec<_>>>()?;
        let is_index = |width: Option<u32>| width.is_some_and(|it| it <= WIDEST_INDEX);
        Ok(match (operation, width) {
            (Operation::Compare { .. }, None) => widths[0].is_some() && widths[0] == widths[1],
            (Operation::Index(array, _), _) => {
                let array = &self[*array];
                let is_bit = array.words().is_none() && array.width.is_some();
                is_index(widths[0]) && width == array.width.filter(|_| !is_bit)
            }
            (Operation::Number(number), Some(width)) => u64::BITS - number.leading_zeros() <= width,
            (Operation::Concat(_), Some(width)) => {
                widths.iter().map(|it| it.unwrap_or(1)).sum::<u32>() == width
            }
            (Operation::Extend { .. }, Some(width)) => widths[0].is_some_and(|it| it < width),
            (Operation::Negate(_) | Operation::Arithmetic(..), Some(_)) => {
                widths.iter().all(|&it| it == width)
            }
            (Operation::Shift(..), Some(_)) => widths[0] == width && is_index(widths[1]),
            _ => false,
        })
    }

    fn check_statements(&self, register: NetId, statements: &[Statement]) -> Checked {
        for statement in statements {
            match statement {
                Statement::Write(target, value) => {
                    let written = match (target, target.operation()) {
                        (Expr::Net(net) | Expr::Bit(net, _) | Expr::Slice(net, _), _)
                        | (_, Some(Operation::Index(net, _))) => Some(*net),
                        _ => None,
                    };
                    require(written == Some(register), "a target of the wrong kind")?;
                    self.check_width(&value.expr, self.width_of(target)?)?;
                }
                Statement::If(branches) => {
                    for (when, body) in branches {
                        self.check_width(when, None).and(self.check_statements(register, body))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn check_width(&self, expr: &Expr, width: Option<u32>) -> Checked {
        require(self.width_of(expr)? == width, "widths that differ")
    }

    fn check_target(&self, net: NetId, kinds: &[NetKind], is_clocked: bool) -> Checked {
        let fits = kinds.contains(&self[net].kind) && self[net].initial.is_some() == is_clocked;
        require(fits, "a target of the wrong kind")
    }

    fn check_buffer(&self, target: NetId, source: &Expr) -> Checked {
        self.check_target(target, &[NetKind::Wire], false)?;
        self.check_width(&target.into(), None).and(self.check_width(source, None))
    }

    fn check_mux(&self, mux: &Mux, width: Option<u32>) -> Checked {
        for (when, then) in &mux.cases {
            self.check_width(when, None).and(self.check_mux(then, width))?;
        }
        self.check_width(&mux.otherwise.expr, width)
    }

    fn check_table(&self, selector: &Expr, table: &Lookup, width: Option<u32>) -> Checked {
        for (key, value) in &table.rows {
            require(u64::BITS - key.leading_zeros() <= table.key_width, "a key out of range")?;
            self.check_width(&value.expr, width)?;
        }
        self.check_width(selector, Some(table.key_width))?;
        self.check_width(&table.otherwise, width)
    }
}
