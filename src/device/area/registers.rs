//! Flip-flops, and what goes to their data, enable and reset pins.

use super::cells::CellKind;
use super::{Estimator, Frame};
use crate::circuit::clocked_process::{Process, Statement};
use crate::circuit::eval::{Algebra, FlipFlop};
use crate::circuit::expr::{Expr, NetId, Operation};
use crate::circuit::module::Registers;
use crate::device::fsm::Lut;

/// What some statements do to one bit.
#[derive(Clone, Copy)]
struct BitWrite {
    enable: Lut,
    /// `None` if none of them writes it.
    data: Option<Lut>,
}

/// The branches of an `if`: the test of each, and what it does by bit.
type Branches = Vec<(Lut, Vec<BitWrite>)>;

impl Estimator<'_> {
    /// Adds their cells, not yet connected, and returns their values.
    pub fn add_flip_flops(&mut self, flip_flops: &[FlipFlop]) -> Vec<Lut> {
        let mut values = Vec::new();
        for &FlipFlop { net, initial, .. } in flip_flops {
            let cell = self.cells.add(CellKind::Other, Vec::new());
            self.flip_flops.entry(net).or_default().push(cell);
            let stored = self.as_stored(cell, initial);
            values.push(self.behind_block_ram(net, cell).unwrap_or(stored));
        }
        values
    }

    /// A flip-flop that cannot power up as 1 stores the inverse.
    fn as_stored(&self, bit: Lut, initial: bool) -> Lut {
        if initial && !self.fabric.powers_up_high { !bit } else { bit }
    }

    /// The cell and the power-up value of each bit of a register.
    fn bits_of_register(&self, net: NetId) -> Vec<(Lut, bool)> {
        let initial = self.module[net].initial.iter().flat_map(|word| word.bits());
        self.flip_flops.get(&net).into_iter().flatten().copied().zip(initial).collect()
    }

    fn connect_flip_flop(&mut self, cell: Lut, pins: [Lut; 3], has_async_reset: bool) {
        let [data, mut enable, clear] = pins;
        if self.fabric.counts_cells {
            enable = self.or(clear, enable);
        }
        self.cells.connect(cell, CellKind::FlipFlop { has_async_reset }, vec![data, enable, clear]);
    }

    pub fn connect_registers(&mut self, frame: &Frame<'_>, registers: &Registers) {
        let [clear, enable] = [&registers.clear, &registers.enable].map(|it| frame.bit(self, it));
        let is_async = self.module.clocking.async_reset.is_some();
        for (net, next) in &registers.updates {
            let next = frame.vector(self, next);
            for ((cell, initial), data) in self.bits_of_register(*net).into_iter().zip(next) {
                let mut pins = [data, enable, clear];
                // An asynchronous reset leaves no pin for another, so gates clear the flip-flop.
                if is_async {
                    let data = self.choose(clear, Lut::constant(initial), data);
                    pins = [data, self.or(clear, enable), Lut::constant(false)];
                }
                pins[0] = self.as_stored(pins[0], initial);
                self.connect_flip_flop(cell, pins, is_async);
            }
        }
    }

    /// A register of the data path. The first branches of its `if` go to the reset pin, for as long
    /// as they all write one constant.
    pub fn connect_register(&mut self, frame: &Frame<'_>, process: &Process) {
        let bits = self.bits_of_register(process.target);
        let kept = vec![BitWrite { enable: Lut::constant(false), data: None }; bits.len()];
        let branches = match &process.body[..] {
            [Statement::If(branches)] => self.branches(frame, branches, &kept),
            body => vec![(Lut::constant(true), self.run(frame, body, kept.clone()))],
        };
        let is_in_ram = self.is_read_register(process.target);
        for (place, (cell, initial)) in bits.into_iter().enumerate() {
            let constant = |(_, writes): &(Lut, Vec<BitWrite>)| {
                let BitWrite { enable, data } = writes[place];
                data?.as_constant().filter(|_| enable == Lut::constant(true))
            };
            // Only an iCE40 can reset a flip-flop to another value than it powers up with.
            let reset = branches.first().and_then(constant).filter(|&value| {
                !process.has_async_reset && (value == initial || self.fabric.counts_cells)
            });
            let resets = branches.iter().take_while(|it| reset.is_some() && constant(it) == reset);
            let (resets, others) = branches.split_at(resets.count());
            let clear = self.cells.mapper.any(resets.iter().map(|it| it.0).collect());
            let BitWrite { enable, data } = self.first_taken(others, place, kept[place]);
            let data = data.map_or(cell, |data| self.as_stored(data, initial));
            let (data, loads) = without_feedback(data, cell);
            let enable = self.and(enable, loads);
            if is_in_ram {
                self.cells.connect(cell, CellKind::Other, vec![data, enable, clear]);
            } else if data != cell || reset == Some(!initial) {
                self.connect_flip_flop(cell, [data, enable, clear], process.has_async_reset);
            }
        }
    }

    /// What the statements do, after others that did `writes`.
    fn run(
        &mut self,
        frame: &Frame<'_>,
        statements: &[Statement],
        mut writes: Vec<BitWrite>,
    ) -> Vec<BitWrite> {
        for statement in statements {
            if !self.affords(writes.len()) {
                break;
            }
            match statement {
                Statement::Write(target, value) => {
                    let value = frame.vector(self, &value.expr);
                    self.write(frame, target, &value, &mut writes);
                }
                Statement::If(branches) => {
                    let branches = self.branches(frame, branches, &writes);
                    for (place, write) in writes.iter_mut().enumerate() {
                        *write = self.first_taken(&branches, place, *write);
                    }
                }
            }
        }
        writes
    }

    fn write(&mut self, frame: &Frame<'_>, target: &Expr, value: &[Lut], writes: &mut [BitWrite]) {
        let always = |data: Lut| BitWrite { enable: Lut::constant(true), data: Some(data) };
        if let Some(Operation::Index(_, index)) = target.operation() {
            let index = frame.vector(self, index);
            for (place, write) in writes.iter_mut().enumerate() {
                let is_picked = self.decode(&index, place);
                *write = self.either(is_picked, always(value[0]), *write);
            }
            return;
        }
        target.reads(&mut |_, bits| {
            let low = bits.map_or(0, |bits| bits.start as usize);
            for (write, &data) in writes[low..].iter_mut().zip(value) {
                *write = always(data);
            }
        });
    }

    fn branches(
        &mut self,
        frame: &Frame<'_>,
        branches: &[(Expr, Vec<Statement>)],
        before: &[BitWrite],
    ) -> Branches {
        let branch = |(when, body): &(Expr, Vec<Statement>)| {
            (frame.bit(self, when), self.run(frame, body, before.to_vec()))
        };
        branches.iter().map(branch).collect()
    }

    fn first_taken(
        &mut self,
        branches: &[(Lut, Vec<BitWrite>)],
        place: usize,
        otherwise: BitWrite,
    ) -> BitWrite {
        branches.iter().rfold(otherwise, |rest, (when, then)| self.either(*when, then[place], rest))
    }

    fn either(&mut self, when: Lut, then: BitWrite, otherwise: BitWrite) -> BitWrite {
        let data = match (then.data, otherwise.data) {
            (Some(then), Some(otherwise)) => Some(self.choose(when, then, otherwise)),
            (then, otherwise) => then.or(otherwise),
        };
        BitWrite { enable: self.choose(when, then.enable, otherwise.enable), data }
    }
}

/// If `data` is a multiplexer that can pick `own`: its other input, and when it picks that.
fn without_feedback(data: Lut, own: Lut) -> (Lut, Lut) {
    for &select in data.inputs() {
        for value in [false, true] {
            let other = data.cofactor(select, value);
            if data.cofactor(select, !value) == own && !other.inputs().contains(&own.inputs()[0]) {
                return (other, Lut::literal(select, value));
            }
        }
    }
    (data, Lut::constant(true))
}
