//! The sum of products of each macrocell, for one plan and one choice of codes.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::board::{Cell, Wire};
use super::codes::Codes;
use super::device::{self, CELLS, CELLS_BY_SIZE, SIGNAL_PINS};
use super::machine::{GalMachine, GalTransition};
use super::plan::{Plan, Source};
use crate::graph::Graph;
use crate::logic::minimize::{self, Term};
use crate::logic::{Budget, Cube, Literal};

const STEPS_OF_A_SUM: usize = 10_000_000;

// The variables of the terms. The ports are as asserted.
pub const RESET: u32 = 0;
const ENABLE: u32 = 1;
const START: u32 = 2;
const FIRST_CONDITION: u32 = 3;
const FIRST_LOOKUP: u32 = 1 << 24;
const FIRST_FLIP_FLOP: u32 = FIRST_LOOKUP + CELLS as u32;

pub struct Sum {
    pub wire: Wire,
    pub cell: Cell,
    /// By state, a bit from the EEPROM that stands for all terms without a condition.
    pub lookup: Option<Vec<bool>>,
}

pub struct Logic {
    pub codes: Codes,
    /// By state: all flip-flops, which are the first sums.
    pub flip_flops: Vec<usize>,
    pub sums: Vec<Sum>,
    /// The minimiser's work.
    pub steps: usize,
    has_async_reset: bool,
}

/// What a sum is to give.
#[derive(Clone, Copy)]
enum Function {
    /// A flip-flop must clear to its level after reset, which settles whether its pin inverts.
    FlipFlop {
        inverts: bool,
    },
    Output(usize),
}

struct Builder<'a> {
    graph: &'a Graph,
    machine: &'a GalMachine,
    flip_flops: Vec<usize>,
    width: usize,
    steps: usize,
}

impl Logic {
    /// The plan and the codes must leave each sum a macrocell.
    pub fn new(graph: &Graph, machine: &GalMachine, plan: &Plan, codes: Codes) -> Self {
        let state_bit = |bit| (Wire::State(bit), Function::FlipFlop { inverts: false });
        let mut functions: Vec<(Wire, Function)> = (0..codes.width()).map(state_bit).collect();
        let mut flip_flops = codes.0.clone();
        for (output, levels) in plan.flip_flops() {
            for (code, &level) in flip_flops.iter_mut().zip(levels) {
                *code |= usize::from(level != levels[0]) << functions.len();
            }
            functions.push((machine.outputs[output], Function::FlipFlop { inverts: levels[0] }));
        }
        let width = functions.len();
        for (output, _) in plan.sources.iter().enumerate().filter(|it| *it.1 == Source::Gates) {
            functions.push((machine.outputs[output], Function::Output(output)));
        }

        let mut builder = Builder { graph, machine, flip_flops, width, steps: 0 };
        let mut logic = Self {
            codes,
            flip_flops: builder.flip_flops.clone(),
            sums: (0..functions.len()).map(|at| builder.sum(at, functions[at], false)).collect(),
            steps: 0,
            has_async_reset: graph.interface.async_reset,
        };
        for at in logic.by_size().into_iter().filter(|_| plan.has_eeprom) {
            if logic.missing_terms() == 0 || logic.pins() >= SIGNAL_PINS {
                break;
            }
            let shorter = builder.sum(at, functions[at], true);
            if shorter.cell.terms.len() < logic.sums[at].cell.terms.len() {
                logic.sums[at] = shorter;
            }
        }
        Self { steps: builder.steps, ..logic }
    }

    /// The wire that a literal reads, and the level that it asks of it.
    pub fn reading(&self, graph: &Graph, literal: Literal) -> (Wire, bool) {
        let wire = match literal.variable() {
            RESET => Wire::Reset,
            ENABLE => Wire::Enable,
            START => Wire::Start,
            variable @ FIRST_FLIP_FLOP.. => {
                let sum = &self.sums[(variable - FIRST_FLIP_FLOP) as usize];
                return (sum.wire, literal.value() != sum.cell.inverts);
            }
            variable @ FIRST_LOOKUP.. => Wire::Lookup((variable - FIRST_LOOKUP) as usize),
            variable => Wire::Condition(variable - FIRST_CONDITION),
        };
        (wire, literal.value() != wire.is_active_low(graph))
    }

    /// The variables that need a pin of their own.
    pub fn inputs(&self) -> BTreeSet<u32> {
        let literals = self.sums.iter().flat_map(|sum| &sum.cell.terms).flat_map(Cube::literals);
        let read = literals.map(|it| it.variable()).filter(|&it| it < FIRST_FLIP_FLOP);
        read.chain(self.has_async_reset.then_some(RESET)).collect()
    }

    pub fn pins(&self) -> usize {
        self.inputs().len() + self.sums.len()
    }

    /// The indices of the sums, the longest first, as the macrocells take them.
    pub fn by_size(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.sums.len()).collect();
        order.sort_by_key(|&at| Reverse(self.sums[at].cell.terms.len()));
        order
    }

    /// Each sum that is too long, with the terms of its macrocell.
    pub fn overflows(&self) -> impl Iterator<Item = (&Sum, usize)> {
        let sums = self.by_size().into_iter().map(|at| &self.sums[at]);
        sums.zip(CELLS_BY_SIZE.map(device::terms))
            .filter(|(sum, room)| sum.cell.terms.len() > *room)
    }

    pub fn missing_terms(&self) -> usize {
        self.overflows().map(|(sum, room)| sum.cell.terms.len() - room).sum()
    }
}

impl Builder<'_> {
    fn sum(&mut self, at: usize, (wire, function): (Wire, Function), looks_up: bool) -> Sum {
        let variable = looks_up.then_some(FIRST_LOOKUP + at as u32);
        match function {
            Function::FlipFlop { inverts } => {
                let (terms, lookup) = self.next_value(at, variable);
                Sum { wire, cell: Cell { is_registered: true, inverts, terms }, lookup }
            }
            Function::Output(output) => {
                let [high, low] = [false, true].map(|inverts| {
                    let value = |step: &GalTransition| Some(step.levels[output]? != inverts);
                    let (terms, lookup) = self.cover(value, &Cube::default(), Vec::new(), variable);
                    Sum { wire, cell: Cell { is_registered: false, inverts, terms }, lookup }
                });
                if low.cell.terms.len() < high.cell.terms.len() { low } else { high }
            }
        }
    }

    /// A synchronous reset is a literal in each term, so it costs none and works in any state. The
    /// device's preset would set the flip-flops, which power-up clears.
    fn next_value(&mut self, bit: usize, lookup: Option<u32>) -> (Vec<Cube>, Option<Vec<bool>>) {
        let interface = &self.graph.interface;
        let levels: Vec<bool> = self.flip_flops.iter().map(|code| code >> bit & 1 == 1).collect();
        let start = |value| Cube::of(Literal::new(START, value));
        let mut restarts = self.rows(|step| Some(levels[step.restart?]), &start(true), |_| true);
        if let Some(&Term { outputs, .. }) = restarts.first()
            && restarts.iter().all(|row| row.outputs == outputs)
        {
            restarts = vec![Term { cube: start(true), outputs }];
        }
        let goes_on = if interface.autostart { Cube::default() } else { start(false) };
        let (mut terms, lookup) =
            self.cover(|step| Some(levels[step.next?]), &goes_on, restarts, lookup);
        if interface.enable.is_some() {
            let own = Literal::new(FIRST_FLIP_FLOP + bit as u32, true);
            terms = with(&terms, Literal::new(ENABLE, true));
            terms.push(Cube::of_distinct([Literal::new(ENABLE, false), own]));
        }
        if !interface.async_reset {
            terms = with(&terms, Literal::new(RESET, false));
        }
        (terms, lookup)
    }

    /// Terms for `value` within `region` and for the `rows` outside it, and the column that the
    /// variable `lookup` must then read.
    fn cover(
        &mut self,
        value: impl Fn(&GalTransition) -> Option<bool>,
        region: &Cube,
        mut rows: Vec<Term>,
        lookup: Option<u32>,
    ) -> (Vec<Cube>, Option<Vec<bool>>) {
        let column: Option<Vec<bool>> = lookup.map(|_| {
            let states = self.machine.states.iter();
            states
                .map(|state| state.transitions.iter().all(|step| value(step) != Some(false)))
                .collect()
        });
        rows.extend(self.rows(&value, region, |state| column.as_ref().is_none_or(|it| !it[state])));
        let mut budget = Budget::new(STEPS_OF_A_SUM);
        let mut terms: Vec<Cube> =
            minimize::unproven(&rows, &mut budget).into_iter().map(|term| term.cube).collect();
        self.steps += STEPS_OF_A_SUM - budget.left() + self.machine.states.len();
        terms.extend(lookup.and_then(|it| region.and(&Cube::of(Literal::new(it, true)))));
        (terms, column)
    }

    fn rows(
        &self,
        value: impl Fn(&GalTransition) -> Option<bool>,
        region: &Cube,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Vec<Term> {
        let mut rows = Vec::new();
        for (at, state) in self.machine.states.iter().enumerate().filter(|it| is_wanted(it.0)) {
            let code = (0..self.width).map(|bit| Some(self.flip_flops[at] >> bit & 1 == 1));
            let code = Cube::of_levels(FIRST_FLIP_FLOP, code);
            let is_uniform =
                state.transitions.windows(2).all(|pair| value(&pair[0]) == value(&pair[1]));
            for step in state.transitions.iter().take(if is_uniform { 1 } else { usize::MAX }) {
                let tests = step.when.literals().iter().filter(|_| !is_uniform);
                let tests =
                    tests.map(|it| Literal::new(FIRST_CONDITION + it.variable(), it.value()));
                let fixed = region.literals().iter().chain(code.literals()).copied();
                let cube = Cube::of_distinct(tests.chain(fixed));
                rows.extend(value(step).map(|value| Term { cube, outputs: value.into() }));
            }
        }
        rows
    }
}

fn with(terms: &[Cube], literal: Literal) -> Vec<Cube> {
    terms.iter().filter_map(|term| term.and(&Cube::of(literal))).collect()
}
