//! Holds the translation to bit vectors, the evaluator and the gates to plain integer arithmetic.

use fastrand::Rng;
use num_bigint::BigInt;

use super::*;
use crate::diagnostic::Span;
use crate::logic::Exhausted;

/// Functions of no variable.
struct Booleans;

impl Algebra for Booleans {
    type Function = bool;

    fn constant(&self, value: bool) -> bool {
        value
    }

    fn and(&mut self, a: bool, b: bool) -> Result<bool, Exhausted> {
        Ok(a && b)
    }
}

fn add_signal(datapath: &mut DataPath, width: u32, driver: Driver) -> (DataSignalId, ExprId) {
    let id = DataSignalId::new(datapath.signals.len());
    datapath.signals.push(DataSignal {
        name: "s".into(),
        span: Span::default(),
        docs: None,
        width,
        is_vector: true,
        is_signed: false,
        values: [].into(),
        driver,
        port: None,
        is_hidden: false,
    });
    (id, datapath.exprs.add(width, Op::Signal(id)))
}

fn given(values: &[Value]) -> DataInputs<'_> {
    DataInputs { values, conditions: &[], microops: &[], start: false }
}

fn low(number: &BigInt, width: u32) -> BigInt {
    let modulus = BigInt::from(1) << width;
    (number % &modulus + &modulus) % modulus
}

/// Builds random expressions over inputs, each with the number that it must come to.
struct Sampler {
    rng: Rng,
    datapath: DataPath,
    inputs: Vec<Value>,
}

impl Sampler {
    fn leaf(&mut self, widths: &[u32]) -> (Integer, BigInt) {
        let width = widths[self.rng.usize(..widths.len())];
        let (is_signed, style) = (self.rng.bool(), self.rng.u8(..5));
        let value = Value::from_bits((0..width).map(|bit| match style {
            0 => true,
            1 => bit + 1 == width,
            _ => self.rng.bool(),
        }));
        let number = value.number(width, is_signed);
        if self.rng.u8(..4) == 0 {
            return (Integer::constant(&mut self.datapath.exprs, &number), number);
        }
        let (_, bits) = add_signal(&mut self.datapath, width, Driver::Input);
        self.inputs.push(value);
        (Integer::of(&self.datapath.exprs, bits, is_signed), number)
    }

    fn expression(&mut self, depth: u32) -> Result<(Integer, BigInt), TooWide> {
        if depth == 0 {
            return Ok(self.leaf(&[1, 2, 3, 4, 4, 8, 31, 63, 64, 65, 70]));
        }
        let (a, x) = self.expression(depth - 1)?;
        let other_depth = self.rng.u32(..depth);
        let (b, y) = self.expression(other_depth)?;
        let (small, n) = self.leaf(&[1, 2, 3, 7]);
        let places = u32::try_from(low(&n, small.width)).unwrap_or(0);
        let (rng, exprs) = (&mut self.rng, &mut self.datapath.exprs);
        Ok(match rng.u8(..16) {
            0 => (a.arithmetic(exprs, Arithmetic::Add, b), x + y),
            1 => (a.arithmetic(exprs, Arithmetic::Subtract, b), x - y),
            2 => (a.arithmetic(exprs, Arithmetic::Multiply, b), x * y),
            3 => (a.arithmetic(exprs, Arithmetic::And, b), x & y),
            4 => (a.arithmetic(exprs, Arithmetic::Or, b), x | y),
            5 => (a.arithmetic(exprs, Arithmetic::Xor, b), x ^ y),
            6 => (a.negate(exprs), -x),
            7 => (a.not(exprs)?, low(&(-x - 1), a.width)),
            8 => (a.shift_left(exprs, small)?, x << places),
            9 => (a.shift_right(exprs, small)?, x >> places),
            10 => {
                (Integer::join(exprs, &[a, b])?, (low(&x, a.width) << b.width) + low(&y, b.width))
            }
            11 => {
                let high = rng.u32(..a.width);
                let from = rng.u32(..=high);
                (a.slice(exprs, high, from)?, low(&(x >> from), high + 1 - from))
            }
            12 => {
                let is_one = u64::try_from(n).is_ok_and(|at| low(&x, a.width).bit(at));
                (a.bit(exprs, small)?, u8::from(is_one).into())
            }
            13 => {
                let test = small.low_bits(exprs, 1)?;
                (a.or_else(exprs, test, b), if places % 2 == 1 { x } else { y })
            }
            _ => {
                let (relation, holds) = [
                    (Relation::Equal, x == y),
                    (Relation::NotEqual, x != y),
                    (Relation::Less, x < y),
                    (Relation::LessOrEqual, x <= y),
                    (Relation::Greater, x > y),
                    (Relation::GreaterOrEqual, x >= y),
                ][rng.usize(..6)];
                (a.compare(exprs, relation, b)?, u8::from(holds).into())
            }
        })
    }
}

#[test]
fn expressions_give_the_low_bits_of_their_exact_values() -> Result<(), TooWide> {
    for seed in 0..4000 {
        let rng = Rng::with_seed(seed);
        let mut sampler = Sampler { rng, datapath: DataPath::default(), inputs: Vec::new() };
        let (integer, number) = sampler.expression(1 + seed as u32 % 4)?;
        let Sampler { mut rng, mut datapath, inputs } = sampler;
        let width = rng.u32(1..integer.width + 10);
        let root = integer.low_bits(&mut datapath.exprs, width)?;
        datapath.observed.push(root);

        let mut evaluator = Evaluator::new(&datapath);
        evaluator.settle(&DataState::at_power_up(&datapath), given(&inputs));
        assert_eq!(evaluator.value(root).number(width, false), low(&number, width), "seed {seed}");

        let order = datapath.order(&[root]).unwrap_or_default();
        let mut bits = vec![Vec::new(); datapath.exprs.count()];
        let blasted = blast(&datapath, &order, &mut Booleans, &mut bits, |_, id, _| {
            let Op::Signal(input) = datapath[id].op else { return Err(Exhausted) };
            Ok((0..datapath[id].width).map(|bit| inputs[input.index()].bit(bit)).collect())
        });
        assert_eq!((blasted, bits[root.index()].len()), (Ok(()), width as usize));
        let from_gates = Value::from_bits(bits[root.index()].iter().copied());
        assert_eq!(from_gates.number(width, false), low(&number, width), "seed {seed}");
    }
    Ok(())
}

#[test]
fn a_stored_sum_is_no_wider_than_its_target_however_long_it_is() -> Result<(), TooWide> {
    let mut datapath = DataPath::default();
    let (_, bits) = add_signal(&mut datapath, 8, Driver::Input);
    let term = Integer::of(&datapath.exprs, bits, false);
    let mut sum = term;
    for _ in 0..20_000 {
        sum = sum.arithmetic(&mut datapath.exprs, Arithmetic::Add, term);
    }
    assert_eq!(sum.compare(&mut datapath.exprs, Relation::Less, term), Err(TooWide));
    let root = sum.low_bits(&mut datapath.exprs, 8)?;
    let order = datapath.order(&[root]).unwrap_or_default();
    assert_eq!(order.len(), 20_001);
    assert!(order.iter().all(|&id| datapath[id].width == 8));
    Ok(())
}

#[test]
fn a_loop_names_its_wires_and_no_others() {
    let mut datapath = DataPath::default();
    let wires = [(); 3].map(|()| add_signal(&mut datapath, 1, Driver::Input));
    for (wire, reads) in [(0, 1), (1, 2), (2, 1)] {
        datapath.signals[wire].driver = Driver::Wire(datapath.exprs.not(wires[reads].1));
    }
    assert_eq!(datapath.order(&[wires[0].1]), Err(vec![wires[1].0, wires[2].0]));
}

#[test]
fn the_last_transfer_wins_bit_by_bit_and_reads_the_old_value() {
    let mut datapath = DataPath::default();
    let driver = Driver::Register { initial: 0b0110_u64.into(), resets: true };
    let (register, old) = add_signal(&mut datapath, 4, driver);
    let exprs = &mut datapath.exprs;
    let (enable, past_the_end) = (exprs.constant(true, 1), exprs.constant(4_u64, 3));
    let writes = [
        (Lvalue::Bits { register, low: 0 }, exprs.not(old)),
        (Lvalue::Bits { register, low: 2 }, exprs.slice(old, 1, 2)),
        (Lvalue::Bit { register, index: past_the_end }, enable),
    ];
    for (target, value) in writes {
        datapath.transfers.push(Transfer { span: Span::default(), enable, target, value });
    }
    let (mut evaluator, mut state) = (Evaluator::new(&datapath), DataState::at_power_up(&datapath));
    evaluator.settle(&state, given(&[]));
    assert!(evaluator.changes(&state));
    evaluator.clock(&mut state);
    assert_eq!(state.register(&datapath, register), 0b1101_u64.into());
}
