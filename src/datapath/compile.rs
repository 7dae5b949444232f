//! Compiles a data path to instructions on machine words.
//!
//! Widths and signs are settled here, so an instruction is one operation and a mask. Whatever
//! involves more than 64 bits is left to `compute`. What only some transfers need stands behind a
//! test of their enable, so a cycle does not pay for the transfers that it does not make.

use super::expr::{Arithmetic, DataSignalId, ExprId, Op, Relation, Shift};
use super::instruction::{Instruction, Slot, WordOp};
use super::model::{DataPath, Driver, Lvalue, Transfer};
use super::value::mask;

pub(super) struct Schedule {
    /// What the tests need.
    pub tests: Vec<Instruction>,
    /// The other values, and then the transfers.
    pub rest: Vec<Instruction>,
}

/// When the value of an expression is needed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Need {
    Never,
    /// Only if the group of transfers with this index acts.
    ByGroup(usize),
    Always,
}

/// Consecutive transfers with one enable, each with its place in the data path.
type Group<'a> = &'a [(usize, &'a Transfer)];

struct Compiler<'a> {
    datapath: &'a DataPath,
    /// By expression.
    slots: Vec<Slot>,
    instructions: Vec<Instruction>,
}

/// Also gives the slot of each expression.
pub(super) fn schedule(datapath: &DataPath) -> (Schedule, Vec<Slot>) {
    let tests: Vec<_> = datapath.tests.iter().map(|test| test.value).collect();
    let roots = [&tests[..], &datapath.roots(), &datapath.observed].concat();
    let order = datapath.order(&roots).unwrap_or_default();
    let for_tests = datapath.order(&tests).unwrap_or_default().len().min(order.len());
    // The writes to one wide register must follow each other, in their order.
    let mut transfers = Vec::from_iter(datapath.transfers.iter().enumerate());
    let is_wide = |&register: &DataSignalId| datapath[register].width > u64::BITS;
    transfers.sort_by_key(|(_, transfer)| transfer.target.register().filter(is_wide));
    let groups: Vec<Group<'_>> = transfers.chunk_by(|a, b| a.1.enable == b.1.enable).collect();
    let needs = needs(datapath, &order, &groups);

    let own_slot = |index| Slot::of_expression(datapath, ExprId::new(index));
    let slots = (0..datapath.exprs.count()).map(own_slot).collect();
    let mut compiler = Compiler { datapath, slots, instructions: Vec::new() };
    for &id in &order[..for_tests] {
        compiler.expression(id);
    }
    let tests = std::mem::take(&mut compiler.instructions);
    let mut by_group = vec![Vec::new(); groups.len()];
    for &id in &order[for_tests..] {
        match needs[id.index()] {
            Need::Never => {}
            Need::ByGroup(index) => by_group[index].push(id),
            Need::Always => compiler.expression(id),
        }
    }
    for (group, needed) in groups.into_iter().zip(by_group) {
        compiler.group(group, &needed);
    }
    (Schedule { tests, rest: compiler.instructions }, compiler.slots)
}

/// By expression. Each passes its need on to what it reads, from the last in `order` to the first.
fn needs(datapath: &DataPath, order: &[ExprId], groups: &[Group<'_>]) -> Vec<Need> {
    let mut needs = vec![Need::Never; datapath.exprs.count()];
    let add = |needs: &mut [Need], id: ExprId, need: Need| {
        let known = &mut needs[id.index()];
        *known = if *known == Need::Never || *known == need { need } else { Need::Always };
    };
    let tests = datapath.tests.iter().map(|test| test.value);
    for id in tests.chain(datapath.observed.iter().copied()) {
        add(&mut needs, id, Need::Always);
    }
    for signal in &datapath.signals {
        if let Driver::Wire(value) = signal.driver {
            add(&mut needs, value, Need::Always);
        }
    }
    for (index, group) in groups.iter().enumerate() {
        for (_, transfer) in *group {
            if !matches!(datapath[transfer.enable].op, Op::Microops(_)) {
                add(&mut needs, transfer.enable, Need::Always);
            }
            for id in transfer.target.index().into_iter().chain([transfer.value]) {
                add(&mut needs, id, Need::ByGroup(index));
            }
        }
    }
    for &id in order.iter().rev() {
        let need = needs[id.index()];
        if need != Need::Never {
            let fused = as_and_not(datapath, id).map(|operands| operands[..].into());
            for operand in fused.unwrap_or_else(|| datapath.reads(id)) {
                add(&mut needs, operand, need);
            }
        }
    }
    needs
}

/// The `a` and `b` of `a & !b`, which is common enough to be one instruction.
fn as_and_not(datapath: &DataPath, id: ExprId) -> Option<[ExprId; 2]> {
    let Op::Arithmetic(Arithmetic::And, left, right) = datapath[id].op else { return None };
    let Op::Not(inverted) = datapath[right].op else { return None };
    (datapath[id].width <= u64::BITS).then_some([left, inverted])
}

impl Compiler<'_> {
    fn is_wide(&self, id: ExprId) -> bool {
        self.datapath[id].width > u64::BITS
    }

    /// `needed` is what this group alone needs.
    fn group(&mut self, group: Group<'_>, needed: &[ExprId]) {
        let (enable, first) = (group[0].1.enable, self.instructions.len());
        for &id in needed {
            self.expression(id);
        }
        for &(place, transfer) in group {
            self.transfer(place, transfer);
        }
        let count = (self.instructions.len() - first) as u32;
        let op = match &self.datapath[enable].op {
            Op::Constant(level) if !level.is_zero() => return,
            &Op::Microops(bit) => WordOp::SkipUnlessMicroop { bit, count },
            _ => WordOp::SkipUnless(count),
        };
        self.instructions
            .insert(first, Instruction { target: self.slots[enable.index()], op, mask: 0 });
    }

    fn transfer(&mut self, place: usize, transfer: &Transfer) {
        let (datapath, slot) = (self.datapath, |id: ExprId| self.slots[id.index()]);
        let (mut target, value) = (slot(transfer.enable), slot(transfer.value));
        let op = match transfer.target {
            _ if self.is_wide(transfer.value) => WordOp::Store(place as u32),
            Lvalue::Bits { register, .. }
                if datapath[register].width == datapath[transfer.value].width =>
            {
                target = Slot::of_next(datapath, register);
                WordOp::Copy(value)
            }
            Lvalue::Word { memory, index } if !self.is_wide(index) => {
                WordOp::StoreWord { memory, index: slot(index), value }
            }
            _ => WordOp::Store(place as u32),
        };
        self.instructions.push(Instruction { target, op, mask: u64::MAX });
    }

    /// Its operands must be compiled already.
    fn expression(&mut self, id: ExprId) {
        let (datapath, target) = (self.datapath, self.slots[id.index()]);
        let (op, width) = (&datapath[id].op, datapath[id].width);
        let is_wide = self.is_wide(id) || op.operands().iter().any(|&it| self.is_wide(it));
        let Self { slots, instructions, .. } = self;
        let spare = |id: ExprId| u64::BITS - datapath[id].width;
        let slot = |id: ExprId| slots[id.index()];
        let mask = mask(width.min(u64::BITS));
        let mut emit = |op| instructions.push(Instruction { target, op, mask });
        if let Some([left, inverted]) = as_and_not(datapath, id) {
            return emit(WordOp::AndNot(slot(left), slot(inverted)));
        }
        match *op {
            Op::Constant(_) => {}
            _ if is_wide => emit(WordOp::Wide(id)),
            Op::Signal(signal) => {
                slots[id.index()] = match datapath[signal].driver {
                    Driver::Input | Driver::Register { .. } => Slot::of_signal(signal),
                    Driver::Wire(value) => slot(value),
                };
            }
            Op::Conditions(first) => emit(WordOp::Conditions { first, width }),
            Op::Microops(first) => emit(WordOp::Microops { first, width }),
            Op::Start => emit(WordOp::Start),
            Op::Word(memory, index) => emit(WordOp::Word(memory, slot(index))),
            Op::Bit(vector, index) => emit(WordOp::ShiftRight(slot(vector), slot(index))),
            Op::Slice(operand, low) => emit(WordOp::Slice(slot(operand), low)),
            Op::Extend { operand, is_signed: false } => slots[id.index()] = slot(operand),
            Op::Extend { operand, .. } => {
                emit(WordOp::SignExtend { operand: slot(operand), spare: spare(operand) });
            }
            Op::Concat(ref parts) => {
                let mut high = slot(parts[0]);
                for &part in &parts[1..] {
                    emit(WordOp::Append { high, low: slot(part), width: datapath[part].width });
                    high = target;
                }
                slots[id.index()] = high;
            }
            Op::Select(ref cases, otherwise) => {
                let mut otherwise = slot(otherwise);
                for &(when, value) in cases.iter().rev() {
                    emit(WordOp::Choose { when: slot(when), value: slot(value), otherwise });
                    otherwise = target;
                }
                slots[id.index()] = otherwise;
            }
            Op::Not(operand) => emit(WordOp::Not(slot(operand))),
            Op::Negate(operand) => emit(WordOp::Negate(slot(operand))),
            Op::Arithmetic(operation, a, b) => emit(match operation {
                Arithmetic::Add => WordOp::Add(slot(a), slot(b)),
                Arithmetic::Subtract => WordOp::Subtract(slot(a), slot(b)),
                Arithmetic::Multiply => WordOp::Multiply(slot(a), slot(b)),
                Arithmetic::And => WordOp::And(slot(a), slot(b)),
                Arithmetic::Or => WordOp::Or(slot(a), slot(b)),
                Arithmetic::Xor => WordOp::Xor(slot(a), slot(b)),
            }),
            Op::Shift(direction, operand, amount) => emit(match direction {
                Shift::Left => WordOp::ShiftLeft(slot(operand), slot(amount)),
                Shift::Right => WordOp::ShiftRight(slot(operand), slot(amount)),
                Shift::RightSigned => WordOp::ShiftRightSigned {
                    operand: slot(operand),
                    amount: slot(amount),
                    spare: spare(operand),
                },
            }),
            Op::Compare { relation, is_signed, left, right } => {
                // `a > b` is `b < a`, and `a >= b` is the inverse of `a < b`.
                let swaps = matches!(relation, Relation::Greater | Relation::LessOrEqual);
                let (left, right) = if swaps { (right, left) } else { (left, right) };
                let (spare, left, right) = (spare(left) as u8, slot(left), slot(right));
                let inverts =
                    !matches!(relation, Relation::Equal | Relation::Less | Relation::Greater);
                emit(match relation {
                    Relation::Equal | Relation::NotEqual => WordOp::Equal { left, right, inverts },
                    _ if is_signed => WordOp::LessSigned { left, right, inverts, spare },
                    _ => WordOp::Less { left, right, inverts },
                });
            }
        }
    }
}
