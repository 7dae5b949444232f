//! What the logic between the flip-flops must do, once the states have codes.

use rustc_hash::FxHashSet;

use super::bits::Ternary;
use super::reduce::Reduced;
use super::table::{Output, Row};
use crate::logic::{Cube, Literal};

/// The roots are the table's outputs, then the state bits. The sources are the table's inputs,
/// then one for each root: its flip-flop, if it has one.
pub struct Spec {
    pub inputs: usize,
    pub outputs: usize,
    /// The roots that are always needed. Any other is needed only while something reads it.
    pub shown: usize,
    pub roots: usize,
    /// The sources that exist.
    pub readable: Vec<u32>,
    pub cases: Vec<Case>,
    /// By root: whether the table's restart clears its flip-flop, whatever the logic says.
    pub cleared: Vec<bool>,
    /// By root, the [`input_mark`]s of the inputs from which no wire may lead to it.
    pub barred: Vec<u64>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Case {
    /// Over the sources.
    pub when: Cube,
    /// By root.
    pub wanted: Ternary,
    pub class: usize,
    pub next: Option<usize>,
}

/// A code for each class.
#[derive(Clone, Debug)]
pub struct Codes {
    pub width: usize,
    pub of: Vec<Vec<bool>>,
}

#[derive(Clone, Copy, Default)]
pub struct Means {
    /// The logic may rely on what the output flip-flops hold in each state.
    pub situations: bool,
    /// The restart input may use the flip-flops' reset pins.
    pub clearing: bool,
    /// A memory fills the flip-flops, so only the outputs in gates need logic.
    pub memory: bool,
}

/// Inputs that share a mark are barred together, which errs on the safe side.
pub fn input_mark(input: usize) -> u64 {
    1 << (input % 64)
}

impl Codes {
    pub fn binary(width: usize, numbers: &[usize]) -> Self {
        let code = |number: usize| (0..width).map(|bit| number >> bit & 1 == 1).collect();
        Self { width, of: numbers.iter().copied().map(code).collect() }
    }

    pub fn one_hot(width: usize) -> Self {
        Self { width, of: (0..width).map(|hot| (0..width).map(|n| n == hot).collect()).collect() }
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

impl Spec {
    pub fn new(machine: &Reduced, codes: &Codes, means: Means) -> Self {
        let table = &machine.table;
        let (inputs, outputs) = (table.inputs, table.outputs.len());
        let roots = outputs + codes.width;
        let state_bits = codes.of[0].iter().copied().map(Some);
        let resets: Vec<_> = table.outputs.iter().map(|it| it.reset()).chain(state_bits).collect();
        let flip_flops = (0..roots).filter(|&root| resets[root].is_some());
        let readable = (0..inputs).chain(flip_flops.map(|root| inputs + root));
        let code =
            |class: usize| codes.of[class].iter().enumerate().map(|(n, &v)| (outputs + n, v));
        let mut seen = FxHashSet::default();
        let mut cases = Vec::new();
        let mut add = |class: usize, stored: &Ternary, row: Row| {
            let Row { when, next, outputs } = row.clone();
            if !seen.insert((class, stored.clone(), row)) {
                return;
            }
            let held = stored.fixed().chain(code(class));
            let held = held.map(|(root, value)| Literal::new((inputs + root) as u32, value));
            let pauses = table.pause.is_some_and(|pause| outputs.get(pause) == Some(true));
            let wanted = outputs.fixed().chain(next.into_iter().flat_map(code));
            let wanted = wanted.filter(|it| !(pauses && table.follows_state(it.0)));
            let wanted =
                Ternary::of(roots, wanted.filter(|it| !means.memory || resets[it.0].is_none()));
            if wanted.is_free() {
                return;
            }
            let next = next.filter(|_| !means.memory && !pauses);
            let when = Cube::new(when.literals().iter().copied().chain(held));
            cases.extend(when.map(|when| Case { when, wanted, class, next }));
        };
        let unknown = [Ternary::free(outputs)];
        for (state, rows) in table.states.iter().enumerate() {
            let Some(class) = machine.class_of[state] else { continue };
            for stored in if means.situations { &machine.situations[state][..] } else { &unknown } {
                rows.iter().for_each(|row| add(class, stored, machine.lifted(row)));
            }
        }
        let readable = readable.map(|source| source as u32).collect();
        let (shown, cleared) = (table.shown, vec![false; roots]);
        let barred = (0..roots).map(|root| barred(machine, root)).collect();
        let mut spec = Self { inputs, outputs, shown, roots, readable, cases, cleared, barred };
        if let Some(restart) = table.restart.filter(|_| means.clearing) {
            spec.clear_by(restart, machine, codes, &resets);
        }
        spec
    }

    pub fn sources(&self) -> usize {
        self.inputs + self.roots
    }

    /// Frees the logic of flip-flops that a restart only ever puts back to their reset value.
    fn clear_by(
        &mut self,
        restart: u32,
        machine: &Reduced,
        codes: &Codes,
        resets: &[Option<bool>],
    ) {
        self.cleared = resets.iter().map(Option::is_some).collect();
        let may_restart = |when: &Cube| when.get(restart) != Some(false);
        for row in machine.classes.iter().flatten().filter(|row| may_restart(&row.when)) {
            let code = row.next.iter().flat_map(|&next| codes.of[next].iter().enumerate());
            let state_bits = code.map(|(bit, &value)| (self.outputs + bit, value));
            for (root, value) in row.outputs.fixed().chain(state_bits) {
                self.cleared[root] &= resets[root] == Some(value);
            }
        }
        for case in self.cases.iter_mut().filter(|case| case.when.get(restart) == Some(true)) {
            for root in (0..self.roots).filter(|&root| self.cleared[root]) {
                case.wanted.set(root, None);
            }
        }
    }
}

/// The inputs that no row of a port tests.
fn barred(machine: &Reduced, root: usize) -> u64 {
    let table = &machine.table;
    if table.outputs.get(root) != Some(&Output::Port) {
        return 0;
    }
    let mut is_tested = vec![false; table.inputs + table.outputs.len()];
    for row in machine.classes.iter().flatten().filter(|row| row.outputs.get(root).is_some()) {
        row.when
            .literals()
            .iter()
            .for_each(|literal| is_tested[literal.variable() as usize] = true);
    }
    (0..table.inputs).filter(|&input| !is_tested[input]).fold(0, |all, it| all | input_mark(it))
}
