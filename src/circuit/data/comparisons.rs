//! Rewrites `<`, `<=`, `>` and `>=` as the sign of a difference, for a bare carry chain.
//!
//! The chain of an iCE40 can only add, so each bit that is subtracted takes a LUT to invert it. Given
//! a comparison, Yosys inverts whichever operand it likes, and often builds a test for equality
//! too. Neither is needed, since either operand can be the inverted one:
//!
//! ```text
//! a <  b   is the sign of  a - b
//! a <= b   is the sign of  a + ~b,  which is a - b - 1
//! ```
//!
//! So the operand that costs least is inverted: a constant, one that is inverted anyway, or one
//! that several comparisons share.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::datapath::{Arithmetic, DataPath, Driver, ExprId, Exprs, Lvalue, Op, Relation};

/// A narrower comparison is as small in LUTs alone.
const NARROWEST: u32 = 5;

/// `left < right`, or with `or_equal` `left <= right`; with `is_negated`, the opposite.
#[derive(Clone, Copy)]
struct Inequality {
    left: ExprId,
    right: ExprId,
    is_signed: bool,
    or_equal: bool,
    is_negated: bool,
}

/// Tells whether it found anything to rewrite.
pub fn rewrite(datapath: &mut DataPath) -> bool {
    let order = datapath.order(&datapath.roots()).unwrap_or_default();
    let chosen = choose(datapath, &order);
    if chosen.is_empty() {
        return false;
    }
    // By its operands: a difference that a comparison builds anyway, and whether that is signed.
    let mut shared = FxHashMap::default();
    for it in order.iter().filter_map(|id| chosen.get(id)).filter(|it| !it.or_equal) {
        shared.entry((it.left, it.right)).or_insert(it.is_signed);
    }

    let exprs = &mut datapath.exprs;
    let mut copies: Vec<_> = (0..exprs.count()).map(ExprId::new).collect();
    for &id in &order {
        let (width, copy) = (exprs.width(id), |id: ExprId| copies[id.index()]);
        copies[id.index()] = if let Some(&it) = chosen.get(&id) {
            Inequality { left: copy(it.left), right: copy(it.right), ..it }.build(exprs)
        } else if let Op::Arithmetic(Arithmetic::Subtract, left, right) = exprs[id].op
            && let Some(&is_signed) = shared.get(&(left, right))
        {
            let [left, right] =
                [left, right].map(|it| exprs.extend(copy(it), width + 1, is_signed));
            let difference = exprs.arithmetic(Arithmetic::Subtract, left, right);
            exprs.add(width, Op::Slice(difference, 0))
        } else {
            exprs.add(width, exprs[id].op.clone().map_operands(copy))
        };
    }
    replace_roots(datapath, |id| *id = copies[id.index()]);
    true
}

/// The comparisons to rewrite, each turned so that its right operand is the one to invert.
fn choose(datapath: &DataPath, order: &[ExprId]) -> FxHashMap<ExprId, Inequality> {
    let (mut found, mut comparisons) = (Vec::new(), FxHashMap::<ExprId, u32>::default());
    // By source: how many of its bits are inverted anyway.
    let mut inverted = FxHashMap::<ExprId, u32>::default();
    let mut note_inverted = |operand| {
        let (source, bits) = source(datapath, operand);
        let known = inverted.entry(source).or_default();
        *known = bits.max(*known);
    };
    let mut differences = FxHashSet::default();
    for &id in order {
        if let Some(inequality) = Inequality::of(&datapath.exprs, id) {
            found.push((id, inequality));
            for operand in [inequality.left, inequality.right] {
                *comparisons.entry(source(datapath, operand).0).or_default() += 1;
            }
        } else if let Op::Arithmetic(Arithmetic::Subtract, left, right) = datapath[id].op {
            note_inverted(right);
            differences.insert((left, right));
        } else if let Op::Negate(operand) = datapath[id].op {
            note_inverted(operand);
        }
    }
    // In hundredths of a LUT. Logic can often invert its result in the LUT that it has.
    let inverters = |operand| {
        let (source, bits) = source(datapath, operand);
        let each = match &datapath[source].op {
            Op::Constant(_) | Op::Not(_) => 0,
            op if op.is_read() => 100,
            _ => 50,
        };
        let missing = bits.saturating_sub(inverted.get(&source).copied().unwrap_or(0));
        each * missing / comparisons[&source]
    };
    let cost = |it: &Inequality| {
        let is_constant = datapath.exprs.as_constant(it.right).is_some();
        let is_built = !it.or_equal && differences.contains(&(it.left, it.right));
        (inverters(it.right), !is_constant, !is_built, it.or_equal)
    };
    let cheaper = |it: Inequality| std::cmp::min_by_key(it, it.turned(), cost);
    found.into_iter().map(|(id, inequality)| (id, cheaper(inequality))).collect()
}

/// The value that an operand is wired from, and how many of its bits it takes at most.
fn source(datapath: &DataPath, mut id: ExprId) -> (ExprId, u32) {
    let is_constant = |id| datapath.exprs.as_constant(id).is_some();
    let mut bits = datapath[id].width;
    // A chain of wires may be very long, and this is only an estimate.
    for _ in 0..16 {
        id = match datapath[id].op {
            Op::Slice(operand, _) | Op::Extend { operand, .. } => operand,
            Op::Arithmetic(Arithmetic::Multiply, factor, operand) if is_constant(factor) => operand,
            Op::Arithmetic(Arithmetic::Multiply, operand, factor) if is_constant(factor) => operand,
            Op::Concat(ref parts) if parts[1..].iter().all(|&part| is_constant(part)) => parts[0],
            _ => match datapath.wire_read_by(id) {
                Some((_, value)) => value,
                None => break,
            },
        };
        bits = bits.min(datapath[id].width);
    }
    (id, bits)
}

fn replace_roots(datapath: &mut DataPath, replace: impl Fn(&mut ExprId)) {
    for test in &mut datapath.tests {
        replace(&mut test.value);
    }
    for signal in &mut datapath.signals {
        if let Driver::Wire(value) = &mut signal.driver {
            replace(value);
        }
    }
    for transfer in &mut datapath.transfers {
        replace(&mut transfer.enable);
        replace(&mut transfer.value);
        if let Lvalue::Bit { index, .. } | Lvalue::Word { index, .. } = &mut transfer.target {
            replace(index);
        }
    }
}

impl Inequality {
    fn of(exprs: &Exprs, id: ExprId) -> Option<Self> {
        let Op::Compare { relation, is_signed, left, right } = exprs[id].op else { return None };
        let (or_equal, is_negated) = match relation {
            Relation::Equal | Relation::NotEqual => return None,
            Relation::Less => (false, false),
            Relation::LessOrEqual => (true, false),
            Relation::Greater => (true, true),
            Relation::GreaterOrEqual => (false, true),
        };
        let inequality = Self { left, right, is_signed, or_equal, is_negated };
        let needs_chain = exprs.width(left) >= NARROWEST
            && !inequality.tests_high_bits(exprs)
            && !inequality.turned().tests_high_bits(exprs);
        needs_chain.then_some(inequality)
    }

    /// The same with its operands exchanged: `a < b` is the opposite of `b <= a`.
    fn turned(self) -> Self {
        let (or_equal, is_negated) = (!self.or_equal, !self.is_negated);
        Self { left: self.right, right: self.left, or_equal, is_negated, ..self }
    }

    /// Whether it is such as `a < 0` or `a < 256`, for which tools build no chain.
    fn tests_high_bits(self, exprs: &Exprs) -> bool {
        let Some(bound) = exprs.as_constant(self.right) else { return false };
        let ones = (0..exprs.width(self.right)).filter(|&bit| bound.bit(bit)).count();
        !self.or_equal && ones == usize::from(!self.is_signed)
    }

    /// With one more bit than its operands, the difference cannot overflow.
    fn build(self, exprs: &mut Exprs) -> ExprId {
        let width = exprs.width(self.left) + 1;
        let [left, right] =
            [self.left, self.right].map(|it| exprs.extend(it, width, self.is_signed));
        let difference = if !self.or_equal {
            exprs.arithmetic(Arithmetic::Subtract, left, right)
        } else if exprs.as_constant(right).is_some() {
            let one = exprs.constant(1_u64, width);
            let bound = exprs.arithmetic(Arithmetic::Add, right, one);
            exprs.arithmetic(Arithmetic::Subtract, left, bound)
        } else {
            let inverted = exprs.not(right);
            exprs.arithmetic(Arithmetic::Add, left, inverted)
        };
        let sign = exprs.add(1, Op::Slice(difference, width - 1));
        if self.is_negated { exprs.not(sign) } else { sign }
    }
}
