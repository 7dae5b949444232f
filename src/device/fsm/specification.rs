//! The specification of the combinational logic of an encoded machine: an incompletely specified
//! function with many outputs, given as its care set.
//!
//! The logic computes *roots*: the outputs of the table, then the next state bits. It reads
//! *sources*: the primary inputs, then the flip-flop of each root, numbered as [`Operand`]s. Unused
//! state codes, unreachable values of the output flip-flops and unspecified rows are in no cube,
//! and so are don't-cares.
//!
//! A *class* is a state of the minimized machine, which stands for a set of original states.

use rustc_hash::FxHashSet;

use super::bits::Ternary;
use super::state_minimization::{ReducedFsm, numbers};
use super::state_table::{Operand, OutputKind, TableRow};
use crate::logic::{Cube, Literal, bits_for};

pub struct LogicSpec {
    pub inputs: usize,
    pub outputs: usize,
    /// The number of roots that are always needed. Any other is needed only while something reads
    /// its flip-flop.
    pub primary: usize,
    pub roots: usize,
    /// The sources that exist: a combinational root has no flip-flop.
    pub readable: Vec<u32>,
    pub care_cubes: Vec<CareCube>,
    /// By root: whether the restart input clears its flip-flop through the reset pin.
    pub cleared: Vec<bool>,
    /// By root, the [`input_mark`]s of the inputs from which no wire may lead to it.
    pub forbidden: Vec<u64>,
}

/// A cube of the care set, from one row of the table.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct CareCube {
    /// Over the sources.
    pub when: Cube,
    /// By root, the value that it must have in this cube.
    pub wanted: Ternary,
    /// The class that the transition leaves.
    pub class: usize,
    /// The class that it enters, or `None` if this cube does not specify the next state bits.
    pub next: Option<usize>,
}

/// A code for each class.
#[derive(Clone, Debug)]
pub struct StateCodes {
    pub width: usize,
    pub of: Vec<Vec<bool>>,
}

/// Which freedoms the specification gives the logic.
#[derive(Clone, Copy, Default)]
pub struct Freedoms {
    /// Unreachable values of the output flip-flops are don't-cares.
    pub reachable_values: bool,
    /// The restart input may use the flip-flops' reset pins.
    pub clearing: bool,
    /// A block RAM supplies the flip-flops, so only the combinational outputs need logic.
    pub memory: bool,
}

/// The bit of an input in a one-word set of inputs. Inputs that share a bit are forbidden together,
/// which errs on the safe side.
pub fn input_mark(input: usize) -> u64 {
    1 << (input % 64)
}

impl StateCodes {
    pub fn binary(width: usize, numbers: &[usize]) -> Self {
        let code = |number: usize| (0..width).map(|bit| number >> bit & 1 == 1).collect();
        Self { width, of: numbers.iter().copied().map(code).collect() }
    }

    pub fn one_hot(width: usize) -> Self {
        Self { width, of: (0..width).map(|hot| (0..width).map(|n| n == hot).collect()).collect() }
    }

    /// Codes from [`StateTable::fields`](super::StateTable): the first field in binary, and the second
    /// as `encode` makes codes for so many values. A class whose pair is taken gets a new second field.
    pub fn of_fields(machine: &ReducedFsm, encode: impl FnOnce(usize) -> Self) -> Self {
        let fields = &machine.table.fields;
        let mut unused = fields.iter().map(|it| it.1 + 1).max().unwrap_or(0);
        let mut pairs = vec![(0, usize::MAX); machine.classes.len()];
        // The state of reset comes last, since it is the likeliest to be unlike the others.
        for class in (0..pairs.len()).rev() {
            let state = machine.class_of.iter().position(|&it| it == Some(class)).unwrap_or(0);
            let mut pair = fields[state % fields.len()];
            if pairs.contains(&pair) {
                (pair.1, unused) = (unused, unused + 1);
            }
            pairs[class] = pair;
        }
        let (first, second): (Vec<usize>, Vec<usize>) = pairs.into_iter().unzip();
        let second = numbers(second.into_iter());
        let count = |values: &[usize]| values.iter().max().map_or(0, |last| last + 1);
        let (mut codes, low) =
            (Self::binary(bits_for(count(&first)) as usize, &first), encode(count(&second)));
        for (code, value) in codes.of.iter_mut().zip(second) {
            code.extend(&low.of[value]);
        }
        Self { width: codes.width + low.width, ..codes }
    }

    /// Inverts bits so that reset leads to all zeros, which is how any FPGA powers up.
    pub fn zeroed(mut self) -> Self {
        let reset = self.of[0].clone();
        for code in &mut self.of {
            code.iter_mut().zip(&reset).for_each(|(bit, inverted)| *bit ^= inverted);
        }
        self
    }
}

impl LogicSpec {
    pub fn new(machine: &ReducedFsm, codes: &StateCodes, freedoms: Freedoms) -> Self {
        let table = &machine.table;
        let (inputs, outputs) = (table.inputs, table.outputs.len());
        let roots = outputs + codes.width;
        let state_bits = codes.of[0].iter().copied().map(Some);
        let resets: Vec<_> = table.outputs.iter().map(|it| it.reset()).chain(state_bits).collect();
        let flip_flop = |root| Operand::FlipFlop(root).number(inputs);
        let flip_flops = (0..roots).filter(|&root| resets[root].is_some()).map(flip_flop);
        let readable = (0..inputs as u32).chain(flip_flops).collect();
        let code =
            |class: usize| codes.of[class].iter().enumerate().map(|(n, &v)| (outputs + n, v));
        let mut seen = FxHashSet::default();
        let mut care_cubes = Vec::new();
        let mut add = |class: usize, stored: &Ternary, row: TableRow| {
            let TableRow { when, next, outputs } = row.clone();
            if !seen.insert((class, stored.clone(), row)) {
                return;
            }
            let held = stored.fixed().chain(code(class));
            let held = held.map(|(root, value)| Literal::new(flip_flop(root), value));
            let pauses = table.pause.is_some_and(|pause| outputs.get(pause) == Some(true));
            let wanted = outputs.fixed().chain(next.into_iter().flat_map(code));
            let wanted = wanted.filter(|it| !(pauses && table.follows_state(it.0)));
            let wanted = wanted.filter(|it| next.is_none() || Some(it.0) != table.end_flag);
            let wanted =
                Ternary::of(roots, wanted.filter(|it| !freedoms.memory || resets[it.0].is_none()));
            if wanted.is_free() {
                return;
            }
            let next = next.filter(|_| !freedoms.memory && !pauses);
            let when = Cube::new(when.literals().iter().copied().chain(held));
            care_cubes.extend(when.map(|when| CareCube { when, wanted, class, next }));
        };
        let unknown = [Ternary::free(outputs)];
        for (state, rows) in table.states.iter().enumerate() {
            let Some(class) = machine.class_of[state] else { continue };
            for stored in if freedoms.reachable_values {
                &machine.reachable_values[state][..]
            } else {
                &unknown
            } {
                rows.iter().for_each(|row| add(class, stored, machine.with_next_class(row)));
            }
        }

        let (primary, cleared) = (table.primary, vec![false; roots]);
        let forbidden = (0..roots).map(|root| forbidden(machine, root)).collect();
        let mut spec =
            Self { inputs, outputs, primary, roots, readable, care_cubes, cleared, forbidden };
        if let Some(restart) = table.restart.filter(|_| freedoms.clearing) {
            spec.cleared = resets.iter().map(Option::is_some).collect();
            spec.clear_by(restart, machine, codes);
        }
        spec
    }

    /// The primary input or the flip-flop that a source is.
    pub fn operand(&self, source: u32) -> Operand {
        Operand::numbered(source, self.inputs)
    }

    pub fn sources(&self) -> usize {
        self.inputs + self.roots
    }

    /// Keeps in `cleared` only the flip-flops that a restart never sets to anything but their reset
    /// value. The reset pin does that for them, so their logic is a don't-care during a restart.
    fn clear_by(&mut self, restart: u32, machine: &ReducedFsm, codes: &StateCodes) {
        let outputs = &machine.table.outputs;
        let may_restart = |when: &Cube| when.get(restart) != Some(false);
        for row in machine.classes.iter().flatten().filter(|row| may_restart(&row.when)) {
            for (output, value) in row.outputs.fixed() {
                self.cleared[output] &= outputs[output].reset() == Some(value);
            }
            for (bit, &value) in row.next.iter().flat_map(|&next| &codes.of[next]).enumerate() {
                self.cleared[self.outputs + bit] &= codes.of[0][bit] == value;
            }
        }
        for cube in self.care_cubes.iter_mut().filter(|cube| cube.when.get(restart) == Some(true)) {
            for root in (0..self.roots).filter(|&root| self.cleared[root]) {
                cube.wanted.set(root, None);
            }
        }
    }
}

/// For a combinational port, the inputs that none of its rows tests.
fn forbidden(machine: &ReducedFsm, root: usize) -> u64 {
    let table = &machine.table;
    if table.outputs.get(root) != Some(&OutputKind::Port) {
        return 0;
    }
    let mut is_tested = vec![false; table.inputs + table.outputs.len()];
    for row in machine.classes.iter().flatten().filter(|row| row.outputs.get(root).is_some()) {
        for literal in row.when.literals() {
            is_tested[literal.variable() as usize] = true;
        }
    }
    (0..table.inputs).filter(|&input| !is_tested[input]).fold(0, |all, it| all | input_mark(it))
}
