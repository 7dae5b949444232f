//! The operations of a data path, in LUTs and carry chains.

use super::Estimator;
use crate::circuit::eval::Algebra;
use crate::circuit::expr::{Operation, VectorOperator};
use crate::datapath::{Relation, Shift};
use crate::device::fsm::{CarryChain, Lut};

const XOR: u64 = 0b0110;
const XOR_OF_THREE: u64 = 0b1001_0110;
const MAJORITY: u64 = 0b1110_1000;

impl Estimator<'_> {
    /// The bits of the result, the lowest first. Those that are left out are 0.
    pub fn operation(
        &mut self,
        operation: &Operation,
        operands: &[Vec<Lut>],
        width: usize,
    ) -> Vec<Lut> {
        match *operation {
            Operation::Number(number) => bits_of(number, width.min(64)),
            Operation::Concat(_) => operands.iter().rev().flatten().copied().collect(),
            Operation::Extend { ref sign, .. } => {
                let mut bits = operands[0].clone();
                if sign.is_some() {
                    bits.resize(width, bits[bits.len() - 1]);
                }
                bits
            }
            Operation::Negate(_) => {
                self.sum(&vec![Lut::constant(false); width], &operands[0], true)
            }
            Operation::Arithmetic(VectorOperator::Add | VectorOperator::Subtract, ..) => {
                self.term_of_sum(operation, &operands[0], &operands[1])
            }
            Operation::Arithmetic(..) => self.product(&operands[0], &operands[1]),
            Operation::Shift(shift, ..) => self.barrel_shifter(shift, &operands[0], &operands[1]),
            Operation::Compare { relation, .. } => {
                vec![self.compare(relation, &operands[0], &operands[1])]
            }
            Operation::Index(array, _) if self.module[array].words().is_some() => {
                self.read(array, &operands[0])
            }
            Operation::Index(..) => vec![self.multiplexer(&operands[0], operands[1].clone())],
        }
    }

    /// Yosys reduces `a + b + c` to two vectors by a carry-save adder, and then needs one chain.
    fn term_of_sum(&mut self, operation: &Operation, left: &[Lut], right: &[Lut]) -> Vec<Lut> {
        let subtracts = matches!(operation, Operation::Arithmetic(VectorOperator::Subtract, ..));
        let last: Vec<Lut> = right.iter().map(|&it| if subtracts { !it } else { it }).collect();
        let is_nested =
            matches!(operation.operands()[0].operation(), Some(Operation::Arithmetic(..)));
        let Some([first, second]) = self.addends.get(left).filter(|_| is_nested) else {
            let sum = self.sum(left, right, subtracts);
            self.addends.insert(sum.clone(), [left.to_vec(), last]);
            return sum;
        };
        let (mut sums, mut carries) = (Vec::new(), vec![Lut::constant(subtracts)]);
        for ((&one, &other), &third) in first.iter().zip(second).zip(&last) {
            sums.push(self.cells.mapper.function(XOR_OF_THREE, &[one, other, third]));
            carries.push(self.cells.mapper.function(MAJORITY, &[one, other, third]));
        }
        let sum = self.sum(&sums, &carries, false);
        self.addends.insert(sum.clone(), [sums, carries]);
        sum
    }

    /// A power of two only shifts. Any other product may become DSP blocks or a tree of adders.
    fn product(&mut self, left: &[Lut], right: &[Lut]) -> Vec<Lut> {
        let (zero, one) = (Lut::constant(false), Lut::constant(true));
        for (factor, other) in [(left, right), (right, left)] {
            if factor.iter().filter(|&&bit| bit != zero).count() == 1
                && let Some(places) = factor.iter().position(|&bit| bit == one)
            {
                return [&vec![zero; places], other].concat();
            }
        }
        self.is_reliable = false;
        Vec::new()
    }

    pub fn sum(&mut self, left: &[Lut], right: &[Lut], subtracts: bool) -> Vec<Lut> {
        self.adder(left, right, subtracts).0
    }

    /// The sum or the difference, and the carry out of it.
    fn adder(&mut self, left: &[Lut], right: &[Lut], subtracts: bool) -> (Vec<Lut>, Lut) {
        let in_gates = left.len() < self.fabric.shortest_carry_chain;
        let (mut sums, mut carry) = (Vec::new(), Lut::constant(subtracts));
        for (&one, &given) in left.iter().zip(right) {
            let other = if subtracts { !given } else { given };
            let constants = [carry, one, other].iter().filter_map(Lut::as_constant).count();
            let is_trivial = constants > 1 && self.fabric.carry_chain == CarryChain::BesideLuts;
            let cells = &mut self.cells;
            let sum;
            if in_gates || is_trivial || one.as_constant().and(other.as_constant()).is_some() {
                let gate = |table| cells.mapper.function(table, &[carry, one, other]);
                [carry, sum] = [MAJORITY, XOR_OF_THREE].map(gate);
            } else {
                [carry, sum] = match self.fabric.carry_chain {
                    CarryChain::BesideLuts => {
                        let inputs = [carry, one, other].map(|it| cells.mapper.placed(it));
                        [cells.adder_stage(inputs)[0], cells.mapper.function(XOR_OF_THREE, &inputs)]
                    }
                    CarryChain::BehindLuts => {
                        let differ = cells.mapper.function(XOR, &[one, other]);
                        cells.adder_stage([carry, one, differ])
                    }
                    CarryChain::WholeAdder => cells.adder_stage([carry, one, given]),
                };
            }
            sums.push(sum);
        }
        (sums, carry)
    }

    /// Only the cost is right, not the function: an order is taken from the carry of a subtraction,
    /// whatever its direction and the signs are.
    fn compare(&mut self, relation: Relation, left: &[Lut], right: &[Lut]) -> Lut {
        if matches!(relation, Relation::Equal | Relation::NotEqual) {
            let is_equal = self.is_equal(left, right);
            return if relation == Relation::Equal { is_equal } else { !is_equal };
        }
        let varying = |bits: &[Lut]| bits.iter().filter(|it| it.as_constant().is_none()).count();
        let has_constant = varying(left) == 0 || varying(right) == 0;
        if varying(left) + varying(right) <= self.fabric.lut_inputs {
            let pairs = left.iter().zip(right);
            return pairs.fold(Lut::constant(true), |carry, (&one, &other)| {
                self.cells.mapper.function(MAJORITY, &[carry, one, !other])
            });
        }
        if self.fabric.carry_chain == CarryChain::BehindLuts {
            return self.compare_by_groups(left, right, has_constant);
        }
        // Yosys subtracts from a constant, and the carry alone gives only `<`.
        let is_swapped = varying(right) == 0;
        let (left, right) = if is_swapped { (right, left) } else { (left, right) };
        let carry = self.adder(left, right, true).1;
        if relation == if is_swapped { Relation::Greater } else { Relation::Less } {
            return !carry;
        }
        let is_equal = self.is_equal(left, right);
        self.and(carry, !is_equal)
    }

    /// Two LUTs compare as many bits as they can read, and the chain joins these groups.
    fn compare_by_groups(&mut self, left: &[Lut], right: &[Lut], has_constant: bool) -> Lut {
        let group = self.fabric.lut_inputs / if has_constant { 1 } else { 2 };
        let mut carry = Lut::constant(false);
        for (left, right) in left.chunks(group).zip(right.chunks(group)) {
            let order = [Relation::Equal, Relation::Less].map(|it| self.compare(it, left, right));
            carry = self.cells.adder_stage([carry, order[0], order[1]])[0];
        }
        carry
    }

    pub fn is_equal(&mut self, left: &[Lut], right: &[Lut]) -> Lut {
        let same = left.iter().zip(right).map(|(&one, &other)| !self.xor(one, other)).collect();
        self.cells.mapper.all(same)
    }

    /// Whether `index` is `number`.
    pub fn decode(&mut self, index: &[Lut], number: usize) -> Lut {
        if number.checked_shr(index.len() as u32).is_some_and(|above| above > 0) {
            return Lut::constant(false);
        }
        self.is_equal(index, &bits_of(number as u64, index.len()))
    }

    /// The option that `index` picks. An index out of range picks any.
    pub fn multiplexer(&mut self, index: &[Lut], mut options: Vec<Lut>) -> Lut {
        for &bit in index {
            let pick = |pair: &[Lut]| self.choose(bit, pair[pair.len() - 1], pair[0]);
            options = options.chunks(2).map(pick).collect();
        }
        options[0]
    }

    fn barrel_shifter(&mut self, shift: Shift, operand: &[Lut], amount: &[Lut]) -> Vec<Lut> {
        let mut bits = operand.to_vec();
        let is_signed = shift == Shift::RightSigned;
        let fill = if is_signed { operand[operand.len() - 1] } else { Lut::constant(false) };
        if !self.affords(operand.len() * amount.len()) {
            return bits;
        }
        for (stage, &is_on) in amount.iter().enumerate() {
            let before = bits.clone();
            for (place, bit) in bits.iter_mut().enumerate() {
                let source = match shift {
                    Shift::Left => place.checked_sub(1 << stage),
                    Shift::Right | Shift::RightSigned => Some(place + (1 << stage)),
                };
                let moved = source.and_then(|it| before.get(it)).copied().unwrap_or(fill);
                *bit = self.choose(is_on, moved, *bit);
            }
        }
        bits
    }
}

fn bits_of(number: u64, width: usize) -> Vec<Lut> {
    (0..width).map(|bit| Lut::constant(number >> bit & 1 == 1)).collect()
}
