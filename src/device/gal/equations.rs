//! The equations of a GAL: a minimised sum of products for each macrocell, under one output plan
//! and one state assignment.
//!
//! Where there is an EEPROM and a sum is too long, its terms that test only the state are replaced
//! by one bit that the EEPROM looks up.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::board::{BoardNet, Macrocell};
use super::device::{self, CELLS, CELLS_BY_SIZE, SIGNAL_PINS};
use super::machine::{GalMachine, GalTransition};
use super::output_plan::{Driver, OutputPlan};
use super::state_assignment::GalCodes;
use crate::graph::Graph;
use crate::logic::minimize::{self, Term};
use crate::logic::{Budget, Cube, Literal};

const STEPS_OF_A_SUM: usize = 10_000_000;

/// An input of the AND array. Ports are as asserted. Cubes know it by the number of its literal.
#[derive(Clone, Copy)]
pub enum ArrayInput {
    Reset,
    Enable,
    Start,
    Condition(u32),
    /// The EEPROM's bit for this sum.
    Lookup(usize),
    /// The flip-flop of this sum.
    FlipFlop(usize),
}

const FIRST_CONDITION: u32 = 3;
const FIRST_LOOKUP: u32 = 1 << 24;
const FIRST_FLIP_FLOP: u32 = FIRST_LOOKUP + CELLS as u32;

impl ArrayInput {
    /// The literal that holds when this input has `value`.
    pub fn literal(self, value: bool) -> Literal {
        let variable = match self {
            Self::Reset => 0,
            Self::Enable => 1,
            Self::Start => 2,
            Self::Condition(bit) => FIRST_CONDITION + bit,
            Self::Lookup(sum) => FIRST_LOOKUP + sum as u32,
            Self::FlipFlop(sum) => FIRST_FLIP_FLOP + sum as u32,
        };
        Literal::new(variable, value)
    }

    fn of(literal: Literal) -> Self {
        match literal.variable() {
            variable @ FIRST_FLIP_FLOP.. => Self::FlipFlop((variable - FIRST_FLIP_FLOP) as usize),
            variable @ FIRST_LOOKUP.. => Self::Lookup((variable - FIRST_LOOKUP) as usize),
            variable @ FIRST_CONDITION.. => Self::Condition(variable - FIRST_CONDITION),
            variable => [Self::Reset, Self::Enable, Self::Start][variable as usize],
        }
    }
}

pub struct Equation {
    pub wire: BoardNet,
    pub cell: Macrocell,
    /// By state, a bit from the EEPROM that stands for all terms without a condition.
    pub lookup: Option<Vec<bool>>,
}

pub struct Equations {
    pub codes: GalCodes,
    /// By state, the values of all flip-flops. Their sums come first.
    pub flip_flops: Vec<usize>,
    pub sums: Vec<Equation>,
    /// The minimiser's work.
    pub steps: usize,
    has_async_reset: bool,
}

/// What a sum is to give.
#[derive(Clone, Copy)]
enum Function {
    /// A flip-flop must clear to its level after reset, which settles whether its pin inverts.
    FlipFlop { inverts: bool },
    /// The level of this output, in either polarity.
    Output(usize),
}

/// The product terms of a sum, and its [`Equation::lookup`].
type Cover = (Vec<Cube>, Option<Vec<bool>>);

/// The net that a sum drives, and what it is to compute.
type Goal = (BoardNet, Function);

struct SumBuilder<'a> {
    graph: &'a Graph,
    machine: &'a GalMachine,
    flip_flops: Vec<usize>,
    width: usize,
    steps: usize,
}

impl Equations {
    /// The plan and the codes must leave each sum a macrocell.
    pub fn new(graph: &Graph, machine: &GalMachine, plan: &OutputPlan, codes: GalCodes) -> Self {
        let state_bit = |bit| (BoardNet::State(bit), Function::FlipFlop { inverts: false });
        let mut functions: Vec<Goal> = (0..codes.width()).map(state_bit).collect();
        let mut flip_flops = codes.0.clone();
        for (output, levels) in plan.flip_flops() {
            for (code, &level) in flip_flops.iter_mut().zip(levels) {
                *code |= usize::from(level != levels[0]) << functions.len();
            }
            functions.push((machine.outputs[output], Function::FlipFlop { inverts: levels[0] }));
        }
        let width = functions.len();
        for (output, _) in plan.sources.iter().enumerate().filter(|it| *it.1 == Driver::Gates) {
            functions.push((machine.outputs[output], Function::Output(output)));
        }

        let mut builder = SumBuilder { graph, machine, flip_flops, width, steps: 0 };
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
    pub fn reading(&self, graph: &Graph, literal: Literal) -> (BoardNet, bool) {
        let wire = match ArrayInput::of(literal) {
            ArrayInput::Reset => BoardNet::Reset,
            ArrayInput::Enable => BoardNet::Enable,
            ArrayInput::Start => BoardNet::Start,
            ArrayInput::Condition(bit) => BoardNet::Condition(bit),
            ArrayInput::Lookup(sum) => BoardNet::Lookup(sum),
            ArrayInput::FlipFlop(at) => {
                return (self.sums[at].wire, literal.value() != self.sums[at].cell.inverts);
            }
        };
        (wire, literal.value() != wire.is_active_low(graph))
    }

    /// The variables that need a pin of their own.
    pub fn inputs(&self) -> BTreeSet<u32> {
        let literals = self.sums.iter().flat_map(|sum| &sum.cell.terms).flat_map(Cube::literals);
        let on_pins =
            literals.filter(|&&it| !matches!(ArrayInput::of(it), ArrayInput::FlipFlop(_)));
        let reset = self.has_async_reset.then_some(ArrayInput::Reset.literal(true));
        on_pins.copied().chain(reset).map(Literal::variable).collect()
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
    pub fn overflows(&self) -> impl Iterator<Item = (&Equation, usize)> {
        let sums = self.by_size().into_iter().map(|at| &self.sums[at]);
        sums.zip(CELLS_BY_SIZE.map(device::terms))
            .filter(|(sum, room)| sum.cell.terms.len() > *room)
    }

    pub fn missing_terms(&self) -> usize {
        self.overflows().map(|(sum, room)| sum.cell.terms.len() - room).sum()
    }
}

impl SumBuilder<'_> {
    fn sum(&mut self, at: usize, (wire, function): Goal, looks_up: bool) -> Equation {
        let variable = looks_up.then_some(ArrayInput::Lookup(at).literal(true));
        match function {
            Function::FlipFlop { inverts } => {
                let (terms, lookup) = self.next_value(at, variable);
                Equation { wire, cell: Macrocell { is_registered: true, inverts, terms }, lookup }
            }
            Function::Output(output) => {
                let [high, low] = [false, true].map(|inverts| {
                    let value = |step: &GalTransition| Some(step.levels[output]? != inverts);
                    let (terms, lookup) = self.cover(value, &Cube::default(), Vec::new(), variable);
                    let cell = Macrocell { is_registered: false, inverts, terms };
                    Equation { wire, cell, lookup }
                });
                if low.cell.terms.len() < high.cell.terms.len() { low } else { high }
            }
        }
    }

    /// A synchronous reset is a literal in each term, so it costs none and works in any state. The
    /// device's preset would set the flip-flops, which power-up clears.
    fn next_value(&mut self, bit: usize, lookup: Option<Literal>) -> Cover {
        let interface = &self.graph.interface;
        let levels: Vec<bool> = self.flip_flops.iter().map(|code| code >> bit & 1 == 1).collect();
        let start = |value| Cube::of(ArrayInput::Start.literal(value));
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
            let own = ArrayInput::FlipFlop(bit).literal(true);
            terms = with(&terms, ArrayInput::Enable.literal(true));
            terms.push(Cube::of_distinct([ArrayInput::Enable.literal(false), own]));
        }
        if !interface.async_reset {
            terms = with(&terms, ArrayInput::Reset.literal(false));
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
        lookup: Option<Literal>,
    ) -> Cover {
        let column: Option<Vec<bool>> = lookup.map(|_| {
            let states = self.machine.states.iter();
            states.map(|it| it.transitions.iter().all(|it| value(it) != Some(false))).collect()
        });
        rows.extend(self.rows(&value, region, |state| column.as_ref().is_none_or(|it| !it[state])));
        let mut budget = Budget::new(STEPS_OF_A_SUM);
        let mut terms: Vec<Cube> =
            minimize::unproven(&rows, &mut budget).into_iter().map(|term| term.cube).collect();
        self.steps += STEPS_OF_A_SUM - budget.left() + self.machine.states.len();
        terms.extend(lookup.and_then(|it| region.and(&Cube::of(it))));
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
            let literal =
                |bit| ArrayInput::FlipFlop(bit).literal(self.flip_flops[at] >> bit & 1 == 1);
            let code = Cube::of_distinct((0..self.width).map(literal));
            let is_uniform =
                state.transitions.windows(2).all(|pair| value(&pair[0]) == value(&pair[1]));
            for step in state.transitions.iter().take(if is_uniform { 1 } else { usize::MAX }) {
                let tests = step.when.literals().iter().filter(|_| !is_uniform);
                let tests =
                    tests.map(|it| ArrayInput::Condition(it.variable()).literal(it.value()));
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
