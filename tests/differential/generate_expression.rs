//! The expressions of a seeded data path, each within the rules on widths.

use crate::expression::{COMPARISONS, Expression};
use crate::generate::{Generator, Scope};
use crate::program::{CONDITIONS, Name, OUTPUTS};

/// Outputs that always show one expression, and are wide enough for its carries and its sign.
pub const PROBES: [Name; 4] = ["e0", "e1", "e2", "e3"];
pub const PROBE_WIDTH: usize = 90;

/// What an expression may read without making a loop within a cycle.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sight {
    /// So many of the data signals, none of which a way out sets.
    Early(usize),
    /// So many, and the outputs of the control unit.
    Late(usize),
}

/// The inputs and the registers, which anything may read.
pub const STORED: Sight = Sight::Early(8);

fn binary(operator: &'static str, left: Expression, right: Expression) -> Expression {
    Expression::Binary(operator, Box::new([left, right]))
}

pub fn slice(whole: Expression, width: usize, low: usize) -> Expression {
    Expression::Slice(whole.into(), low + width - 1, low)
}

impl Generator {
    pub fn below(&mut self, end: usize) -> usize {
        self.rng.u32(..end as u32) as usize
    }

    /// The ends of the range are where mistakes show.
    pub fn number(&mut self, width: usize) -> u64 {
        let most = u64::MAX >> (64 - width.clamp(1, 64));
        let any = self.rng.u64(..=most);
        self.pick(&[0, 1, most, most / 2, any, any, any & 7])
    }

    fn leaf(&mut self, scope: &Scope, sight: Sight) -> Expression {
        for parameter in ["operand", "register", "condition"] {
            if self.uses(scope, parameter) && self.chance(40) {
                return Expression::Name(parameter);
            }
        }
        let (Sight::Early(count) | Sight::Late(count)) = sight;
        let (program, is_late) = (&self.program, matches!(sight, Sight::Late(_)));
        // A structure with stalls refuses a test of a registered output.
        let is_visible = |at: usize, name| match program.registered.contains(&name) {
            true => is_late || !program.may_stall,
            false => at < count,
        };
        let signals =
            program.data.signals.iter().enumerate().filter(|it| !PROBES.contains(&it.1.name));
        let mut names: Vec<Name> =
            signals.filter(|(at, it)| is_visible(*at, it.name)).map(|it| it.1.name).collect();
        // These are never `*`.
        let held = OUTPUTS.iter().filter(|it| is_late && program.held.contains(&it.0));
        let control: Vec<Name> =
            held.chain(&self.tested).chain(&CONDITIONS).map(|it| it.0).collect();
        names.extend(self.some(&control, 35));
        let named = Expression::Name(self.pick(&names));
        match named.memory(&self.program) {
            Some((_, words)) => self.indexed(named, words, scope, sight),
            None => named,
        }
    }

    fn literal(&mut self, value: u64) -> Expression {
        let text = match self.rng.u8(..8) {
            0 => format!("0x{value:x}"),
            1 if value < 1000 => format!("({} / 3)", 3 * value + 2),
            _ => value.to_string(),
        };
        Expression::Constant(value, (u64::BITS - value.leading_zeros()).max(1) as usize, text)
    }

    /// A constant that fits, also if `other` is signed.
    fn literal_beside(&mut self, other: &Expression) -> Expression {
        let value = self.number(other.width(&self.program)) >> 1;
        self.literal(value)
    }

    /// A constant for a join, which is as wide as its digits.
    fn digits(&mut self, width: usize) -> Expression {
        let value = self.number(width);
        let text = match width % 4 {
            0 => format!("0x{value:00$x}", width / 4),
            _ => format!("0b{value:0width$b}"),
        };
        Expression::Constant(value, width, text)
    }

    /// An index of a few bits, which is sometimes out of range.
    pub fn indexed(
        &mut self,
        whole: Expression,
        count: usize,
        scope: &Scope,
        sight: Sight,
    ) -> Expression {
        let is_word = whole.memory(&self.program).is_some();
        let index = match self.below(count) as u64 {
            at if is_word && self.chance(20) => self.literal(at),
            _ => self.narrow(scope, sight, count.ilog2() as usize + 1, 1),
        };
        Expression::Index(Box::new([whole, index]))
    }

    /// An expression of at most this width.
    pub fn narrow(&mut self, scope: &Scope, sight: Sight, width: usize, depth: u32) -> Expression {
        let value = self.expression(scope, sight, depth);
        match value.width(&self.program).checked_sub(width) {
            Some(spare @ 1..) => {
                let low = if self.chance(30) { self.below(spare + 1) } else { 0 };
                slice(value, width, low)
            }
            _ => value,
        }
    }

    pub fn exactly(&mut self, scope: &Scope, sight: Sight, width: usize, depth: u32) -> Expression {
        let mut value = self.narrow(scope, sight, width, depth);
        while let missing @ 1.. = width - value.width(&self.program) {
            value = Expression::Join(vec![self.digits(missing.min(64)), value]);
        }
        value
    }

    pub fn stored(&mut self, scope: &Scope, sight: Sight, width: usize) -> Expression {
        if self.chance(12) {
            let value = self.number(width) >> 1;
            return self.literal(value);
        }
        let depth = self.pick(&[0, 1, 1, 2, 2, 3]);
        self.narrow(scope, sight, width, depth)
    }

    /// An expression of one bit.
    pub fn test(&mut self, scope: &Scope, sight: Sight, depth: u32) -> Expression {
        if self.chance(25) {
            return self.narrow(scope, sight, 1, depth);
        }
        let left = self.expression(scope, sight, depth);
        let right = if self.chance(30) {
            self.literal_beside(&left)
        } else {
            self.expression(scope, sight, depth)
        };
        binary(self.pick(&COMPARISONS), left, right)
    }

    /// It always reads some signal.
    pub fn expression(&mut self, scope: &Scope, sight: Sight, depth: u32) -> Expression {
        let Some(depth) = depth.checked_sub(1).filter(|_| !self.chance(20)) else {
            return self.leaf(scope, sight);
        };
        let first = self.expression(scope, sight, depth);
        let width = first.width(&self.program);
        let operator = match self.rng.u8(..20) {
            0 => return self.indexed(first, width, scope, sight),
            1 => {
                let low = self.below(width);
                return slice(first, 1 + self.below(width - low), low);
            }
            2 | 3 if width < 100 => {
                let (digits, last) = (1 + self.below(8), self.expression(scope, sight, depth));
                let middle = self.chance(40).then(|| self.digits(digits));
                return Expression::Join(
                    [Some(first), middle, Some(last)].into_iter().flatten().collect(),
                );
            }
            4 | 5 => return Expression::Unary(self.pick(&["!", "-"]), first.into()),
            6 => return self.test(scope, sight, depth),
            7 | 8 => "?",
            9 | 10 if width < 40 => "*",
            11..14 => self.pick(&["<<", ">>"]),
            14..16 => self.pick(&["&", "^", "|"]),
            _ => self.pick(&["+", "-"]),
        };
        let is_constant = self.chance(30);
        let second = match operator {
            "<<" | ">>" | "*" if is_constant => {
                let amount = 1 + self.below(width + 2) as u64;
                self.literal(amount)
            }
            "+" | "-" | "?" if is_constant && self.chance(25) => {
                let value = self.number(width).max(1);
                Expression::Unary("-", self.literal(value).into())
            }
            _ if is_constant => self.literal_beside(&first),
            "<<" if self.chance(15) => self.narrow(scope, sight, 7, depth),
            "<<" => self.narrow(scope, sight, 3, depth),
            ">>" if self.chance(80) => self.narrow(scope, sight, 3, depth),
            "&" | "^" | "|" => self.exactly(scope, sight, width, depth),
            _ => self.expression(scope, sight, depth),
        };
        let may_swap = !operator.starts_with(['<', '>']) || is_constant && width < 5;
        let [left, right] =
            if may_swap && self.chance(30) { [second, first] } else { [first, second] };
        match operator {
            "?" => Expression::Select(Box::new([self.test(scope, sight, depth), left, right])),
            _ => binary(operator, left, right),
        }
    }
}
