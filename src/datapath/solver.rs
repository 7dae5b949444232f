//! Decides whether some tests can hold together, such as `a < b` and `a == b`.
//!
//! Each test is bit-blasted into a decision diagram over all that it reads, which is taken to be
//! free. The bits of all wide vectors are interleaved, the highest first, so that sums and
//! comparisons stay linear in their width. A product does not, and then the answer is unknown.

use rustc_hash::{FxHashMap, FxHashSet};

use super::blast::{Algebra, blast};
use super::expr::{ExprId, Op};
use super::model::DataPath;
use crate::logic::{Bdd, Bdds, Budget, Exhausted};

const STEPS_FOR_ONE_QUESTION: usize = 200_000;
const STEPS_IN_ALL: usize = 10_000_000;
/// A vector that is no wider may be an index, which is best read before what it selects.
const WIDEST_INDEX: u32 = 6;
/// A variable's number is its level, and below that so many bits that tell it from the others.
const SLOT_BITS: u32 = 20;

/// One bit that a guard tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TestedBit {
    Computed(ExprId),
    Condition(u32),
    Microop(u32),
}

/// It remembers what it has built, so the data path may only grow between its questions.
pub struct Solver {
    diagrams: Diagrams,
    steps_left: usize,
    /// By expression; empty where it is not built.
    bits: Vec<Vec<Bdd>>,
    too_large: FxHashSet<ExprId>,
}

struct Diagrams {
    bdds: Bdds,
    control_bits: FxHashMap<TestedBit, Bdd>,
    variables: u32,
}

impl Algebra for Diagrams {
    type Function = Bdd;

    fn constant(&self, value: bool) -> Bdd {
        Bdd::constant(value)
    }

    fn and(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, Exhausted> {
        self.bdds.budget.spend(1)?;
        self.bdds.and(a, b)
    }
}

impl Diagrams {
    /// A new variable for the bit at `position` of a vector.
    fn variable(&mut self, position: u32, width: u32) -> Result<Bdd, Exhausted> {
        self.variables += 1;
        if self.variables >> SLOT_BITS != 0 {
            return Err(Exhausted);
        }
        let level = if width <= WIDEST_INDEX { 0 } else { 1024 - position.min(1023) };
        Ok(self.bdds.make_node(level << SLOT_BITS | self.variables, Bdd::FALSE, Bdd::TRUE))
    }

    fn control_bit(&mut self, bit: TestedBit, position: u32, width: u32) -> Result<Bdd, Exhausted> {
        if let Some(&known) = self.control_bits.get(&bit) {
            return Ok(known);
        }
        let variable = self.variable(position, width)?;
        self.control_bits.insert(bit, variable);
        Ok(variable)
    }
}

impl Default for Solver {
    fn default() -> Self {
        let bdds = Bdds::new(Budget::new(0));
        Self {
            diagrams: Diagrams { bdds, control_bits: FxHashMap::default(), variables: 0 },
            steps_left: STEPS_IN_ALL,
            bits: Vec::new(),
            too_large: FxHashSet::default(),
        }
    }
}

impl Solver {
    /// Whether these bits can have these values in one cycle; `None` if that is too costly to tell.
    /// No wire of `datapath` may depend on itself.
    pub fn is_satisfiable(
        &mut self,
        datapath: &DataPath,
        literals: &[(TestedBit, bool)],
    ) -> Option<bool> {
        let allowed = self.steps_left.min(STEPS_FOR_ONE_QUESTION);
        self.diagrams.bdds.budget = Budget::new(allowed);
        let (mut all, mut is_complete) = (Bdd::TRUE, true);
        for &(bit, value) in literals {
            let function = self.function(datapath, bit);
            match function.and_then(|it| self.diagrams.and(all, it.with_polarity(value))) {
                Ok(joined) => all = joined,
                Err(Exhausted) => is_complete = false,
            }
        }
        self.steps_left -= allowed - self.diagrams.bdds.budget.left();
        if is_complete || !all.is_sat() { Some(all.is_sat()) } else { None }
    }

    fn function(&mut self, datapath: &DataPath, bit: TestedBit) -> Result<Bdd, Exhausted> {
        let TestedBit::Computed(root) = bit else { return self.diagrams.control_bit(bit, 0, 1) };
        if !self.too_large.insert(root) {
            return Err(Exhausted);
        }
        self.bits.resize(datapath.exprs.count(), Vec::new());
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            self.diagrams.bdds.budget.spend(1)?;
            let waiting = pending.len();
            if self.bits[id.index()].is_empty() {
                pending.extend(
                    datapath.reads(id).into_iter().filter(|it| self.bits[it.index()].is_empty()),
                );
                if pending.len() > waiting {
                    continue;
                }
                self.diagrams.bdds.budget.spend(datapath[id].width as usize)?;
                blast(datapath, &[id], &mut self.diagrams, &mut self.bits, |diagrams, id, _| {
                    let width = datapath[id].width;
                    let read = |at| match datapath[id].op {
                        Op::Conditions(first) => {
                            diagrams.control_bit(TestedBit::Condition(first + at), at, width)
                        }
                        Op::Microops(first) => {
                            diagrams.control_bit(TestedBit::Microop(first + at), at, width)
                        }
                        _ => diagrams.variable(at, width),
                    };
                    (0..width).map(read).collect()
                })?;
            }
            pending.pop();
        }
        self.too_large.remove(&root);
        Ok(self.bits[root.index()][0])
    }
}
