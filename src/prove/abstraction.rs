//! A predicate abstraction of the data path, for the search of `reach`.
//!
//! What the control unit decides is kept exactly: the multiplexers that its microoperations select,
//! the Boolean operations between tests, and a few registers of one bit. Every other value is a
//! free variable in each cycle. So in `tx = sending ? shifter[0] : 1`, only `shifter[0]` is free.
//! The abstraction has all real runs and more, which makes it sound for proofs alone.

use rustc_hash::FxHashMap;

use crate::datapath::{Algebra, DataPath, DataSignalId, Driver, ExprId, Lvalue, Op, blast};
use crate::logic::{Bdd, Bdds, Exhausted};

/// The most registers to track. Each may double the states.
const MOST_TRACKED: usize = 6;

impl Algebra for Bdds {
    type Function = Bdd;

    fn constant(&self, value: bool) -> Bdd {
        Bdd::constant(value)
    }

    fn and(&mut self, a: Bdd, b: Bdd) -> Result<Bdd, Exhausted> {
        self.budget.spend(1)?;
        Bdds::and(self, a, b)
    }
}

/// What an abstraction reads from the control unit.
pub enum ControlBit {
    Condition(u32),
    Microop(u32),
    Start,
}

/// What the value of an expression depends on within a cycle.
#[derive(Clone, Copy, Default)]
struct Support {
    microops: bool,
    data: bool,
}

/// All expressions in use, each after its operands, and the support of each.
fn supports(datapath: &DataPath, first: &[ExprId]) -> (Vec<ExprId>, Vec<Support>) {
    let order = datapath.order(&[first, &datapath.roots()].concat()).unwrap_or_default();
    let mut supports = vec![Support::default(); datapath.exprs.count()];
    for &id in &order {
        let wire = datapath.wire_read_by(id).map(|(_, value)| value);
        let op = &datapath[id].op;
        let data = wire.is_none() && matches!(op, Op::Signal(_) | Op::Word(..) | Op::Start);
        let mut support = Support { microops: matches!(op, Op::Microops(_)), data };
        for operand in op.operands().into_iter().chain(wire) {
            support.microops |= supports[operand.index()].microops;
            support.data |= supports[operand.index()].data;
        }
        supports[id.index()] = support;
    }
    (order, supports)
}

/// Whether every derived condition is a function of the control unit's own input pins.
pub fn tests_read_only_pins(datapath: &DataPath) -> bool {
    let supports = supports(datapath, &[]).1;
    datapath.tests.iter().map(|it| supports[it.value.index()]).all(|it| !it.data && !it.microops)
}

pub struct DataAbstraction<'a> {
    datapath: &'a DataPath,
    /// The expressions that are computed, each after its operands.
    order: Vec<ExprId>,
    /// The expressions that are free, each with the derived condition that it is, if any.
    free: Vec<(ExprId, Option<u32>)>,
    /// The registers of one bit whose values are part of the state.
    tracked: Vec<DataSignalId>,
    /// The bits of each expression, in the cycle that was last evaluated.
    bits: Vec<Vec<Bdd>>,
}

impl<'a> DataAbstraction<'a> {
    /// An abstraction that computes `roots`.
    pub fn new(datapath: &'a DataPath, roots: &[ExprId]) -> Self {
        let (mut order, supports) = supports(datapath, roots);
        let condition_of: FxHashMap<_, _> =
            datapath.tests.iter().map(|it| (it.value, it.condition_bit)).collect();
        let (mut free, mut tracked) = (Vec::new(), Vec::new());
        let (mut pending, mut is_computed) = (roots.to_vec(), vec![None; supports.len()]);
        while let Some(id) = pending.pop() {
            if is_computed[id.index()].is_some() {
                continue;
            }
            let (expr, support) = (&datapath[id], supports[id.index()]);
            let is_logic = matches!(expr.op, Op::Not(_) | Op::Arithmetic(..) | Op::Select(..));
            let mut operands = expr.op.operands();
            let computes = match expr.op {
                _ if !support.data => true,
                Op::Start => true,
                Op::Signal(signal) => match datapath[signal].driver {
                    Driver::Wire(_) => true,
                    Driver::Register { .. } if expr.width == 1 && tracked.len() < MOST_TRACKED => {
                        let transfers = || {
                            datapath
                                .transfers
                                .iter()
                                .filter(|it| it.target.register() == Some(signal))
                        };
                        let is_plain =
                            transfers().all(|it| matches!(it.target, Lvalue::Bits { .. }));
                        if is_plain {
                            tracked.push(signal);
                            operands.extend(transfers().flat_map(|it| [it.enable, it.value]));
                        }
                        is_plain
                    }
                    Driver::Register { .. } | Driver::Input => false,
                },
                Op::Word(..) => false,
                _ => {
                    support.microops
                        || expr.width == 1 && is_logic && !condition_of.contains_key(&id)
                }
            };
            is_computed[id.index()] = Some(computes);
            if computes {
                pending
                    .extend(operands.into_iter().chain(datapath.wire_read_by(id).map(|it| it.1)));
            } else {
                free.push((id, condition_of.get(&id).copied()));
            }
        }
        order.retain(|id| is_computed[id.index()] == Some(true));
        Self { datapath, order, free, tracked, bits: vec![Vec::new(); supports.len()] }
    }

    /// The microoperation bits that it reads.
    pub fn microops(&self) -> impl Iterator<Item = u32> {
        self.order.iter().flat_map(|&id| match self.datapath[id].op {
            Op::Microops(first) => first..first + self.datapath[id].width,
            _ => 0..0,
        })
    }

    /// The tracked registers at power-up, one in each bit.
    pub fn initial(&self) -> u8 {
        let is_set = |id: DataSignalId| matches!(&self.datapath[id].driver, Driver::Register { initial, .. } if initial.bit(0));
        self.tracked.iter().rev().fold(0, |high, &id| high << 1 | u8::from(is_set(id)))
    }

    /// Computes a cycle in which the tracked registers are `state`.
    pub fn evaluate(
        &mut self,
        bdds: &mut Bdds,
        state: u8,
        mut control: impl FnMut(&mut Bdds, ControlBit) -> Bdd,
    ) -> Result<(), Exhausted> {
        let datapath = self.datapath;
        bdds.budget.spend(self.order.len())?;
        for &(id, condition) in &self.free {
            if self.bits[id.index()].is_empty() {
                self.bits[id.index()] = match condition {
                    Some(bit) => vec![control(bdds, ControlBit::Condition(bit))],
                    None => (0..datapath[id].width).map(|_| bdds.new_variable()).collect(),
                };
            }
        }
        blast(datapath, &self.order, bdds, &mut self.bits, |bdds, id, _| {
            let bits = |first: u32| first..first + datapath[id].width;
            Ok(match datapath[id].op {
                Op::Conditions(first) => {
                    bits(first).map(|it| control(bdds, ControlBit::Condition(it))).collect()
                }
                Op::Microops(first) => {
                    bits(first).map(|it| control(bdds, ControlBit::Microop(it))).collect()
                }
                Op::Signal(signal) => {
                    let place =
                        self.tracked.iter().position(|&it| it == signal).ok_or(Exhausted)?;
                    vec![Bdd::constant(state >> place & 1 == 1)]
                }
                _ => vec![control(bdds, ControlBit::Start)],
            })
        })
    }

    /// A root of one bit, in the cycle that was evaluated.
    pub fn value(&self, root: ExprId) -> Bdd {
        self.bits[root.index()][0]
    }

    /// Splits `when` by the values that the tracked registers take after that cycle.
    pub fn successors(
        &self,
        bdds: &mut Bdds,
        state: u8,
        when: Bdd,
    ) -> Result<Vec<(Bdd, u8)>, Exhausted> {
        let mut cases = vec![(when, 0)];
        for (place, &register) in self.tracked.iter().enumerate() {
            bdds.budget.spend(self.datapath.transfers.len() / 8)?;
            let mut next = Bdd::constant(state >> place & 1 == 1);
            for transfer in &self.datapath.transfers {
                if transfer.target.register() == Some(register) {
                    next =
                        bdds.ite(self.value(transfer.enable), self.value(transfer.value), next)?;
                }
            }
            for (when, state) in std::mem::take(&mut cases) {
                cases.push((bdds.and(when, !next)?, state));
                cases.push((bdds.and(when, next)?, state | 1 << place));
            }
            cases.retain(|case| case.0.is_sat());
        }
        Ok(cases)
    }
}

/// The function of each derived condition that reads only pins, which `pin` gives.
pub fn conditions_of_pins(
    datapath: &DataPath,
    bdds: &mut Bdds,
    mut pin: impl FnMut(&mut Bdds, u32) -> Bdd,
) -> Result<Vec<(u32, Bdd)>, Exhausted> {
    let supports = supports(datapath, &[]).1;
    let reads_only_pins = |id: ExprId| !supports[id.index()].data && !supports[id.index()].microops;
    let tests: Vec<_> = datapath.tests.iter().filter(|test| reads_only_pins(test.value)).collect();
    let roots: Vec<_> = tests.iter().map(|test| test.value).collect();
    let mut abstraction = DataAbstraction::new(datapath, &roots);
    abstraction.evaluate(bdds, 0, |bdds, bit| match bit {
        ControlBit::Condition(bit) => pin(bdds, bit),
        ControlBit::Microop(_) | ControlBit::Start => Bdd::FALSE,
    })?;
    Ok(tests.iter().map(|test| (test.condition_bit, abstraction.value(test.value))).collect())
}
