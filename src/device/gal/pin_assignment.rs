//! Pin assignment for a GAL: gives the longest equations the largest macrocells and the inputs the
//! pins that are left, and fills the EEPROM.

use super::board::{Board, BoardNet, Eeprom, EepromWord, Macrocell, Pin};
use super::device::{CELLS_BY_SIZE, CLOCK_PIN, INPUT_PINS};
use super::equations::{ArrayInput, Equations};
use super::machine::GalMachine;
use super::output_plan::{Driver, OutputPlan, idle_pin_level};
use super::{fuses, labels};
use crate::graph::Graph;
use crate::logic::{Cube, Literal};

/// The logic must fit.
pub fn assign_pins(
    graph: &Graph,
    machine: &GalMachine,
    plan: &OutputPlan,
    logic: &Equations,
) -> Board {
    let (taken, spare) = CELLS_BY_SIZE.split_at(logic.sums.len());
    let sums = logic.by_size().into_iter().map(|at| &logic.sums[at]);
    let mut uses = vec![(CLOCK_PIN, BoardNet::Clock, None)];
    uses.extend(taken.iter().zip(sums).map(|(&pin, sum)| (pin, sum.wire, Some(sum.cell.clone()))));
    let mut spare = spare.iter().copied();
    let free = INPUT_PINS.into_iter().chain(spare.by_ref().rev());
    for (variable, pin) in logic.inputs().into_iter().zip(free) {
        uses.push((pin, logic.reading(graph, Literal::new(variable, true)).0, None));
    }
    let mut ties = Vec::new();
    for (source, &wire) in plan.sources.iter().zip(&machine.outputs) {
        let &Driver::Constant(level) = source else { continue };
        let cell = Macrocell { is_registered: false, inverts: level, terms: Vec::new() };
        match spare.next() {
            Some(pin) => uses.push((pin, wire, Some(cell))),
            None => ties.push((wire, level)),
        }
    }
    uses.sort_by_key(|it| it.0);

    let pin_of = |wire: BoardNet| match uses.iter().find(|it| it.1 == wire) {
        Some(it) => it.0,
        None => unreachable!("all that a term reads has a pin"),
    };
    let on_pins = |term: &Cube| {
        let readings = term.literals().iter().map(|&literal| logic.reading(graph, literal));
        Cube::of_distinct(readings.map(|(wire, level)| Literal::new(pin_of(wire), level)))
    };
    let labels = labels::distinct(uses.iter().map(|it| it.1.name(graph)));
    let pins = uses.iter().zip(labels).map(|((number, wire, cell), label)| {
        let wired =
            |it: &Macrocell| Macrocell { terms: it.terms.iter().map(on_pins).collect(), ..*it };
        Pin { number: *number, wire: *wire, label, cell: cell.as_ref().map(wired) }
    });
    let reset = Cube::of(ArrayInput::Reset.literal(true));
    let board = Board {
        signature: labels::label(&graph.name, ""),
        pins: pins.collect(),
        async_reset: graph.interface.async_reset.then(|| on_pins(&reset)),
        fuses: Vec::new(),
        eeprom: eeprom(graph, machine, plan, logic, pin_of),
        ties,
        states: machine.states.len(),
    };
    Board { fuses: fuses::of(&board), ..board }
}

fn eeprom(
    graph: &Graph,
    machine: &GalMachine,
    plan: &OutputPlan,
    logic: &Equations,
    pin_of: impl Fn(BoardNet) -> u32,
) -> Option<Eeprom> {
    let outputs = plan.sources.iter().zip(&machine.outputs).filter_map(|(source, &wire)| {
        if let Driver::Eeprom(levels) = source { Some((wire, levels)) } else { None }
    });
    let sums = logic.sums.iter().enumerate();
    let lookups = sums.filter_map(|(at, sum)| Some((BoardNet::Lookup(at), sum.lookup.as_ref()?)));
    let (data, columns): (Vec<BoardNet>, Vec<&Vec<bool>>) = outputs.chain(lookups).unzip();
    let lines = || logic.sums.iter().filter(|sum| sum.cell.is_registered);
    let inverted: usize =
        lines().zip(0..).map(|(it, bit)| usize::from(it.cell.inverts) << bit).sum();
    let words = machine.states.iter().enumerate().map(|(at, state)| EepromWord {
        address: (logic.flip_flops[at] ^ inverted) as u64,
        ones: ones(columns.iter().map(|levels| levels[at])),
        state: state.origin.clone(),
    });
    let mut words: Vec<EepromWord> = words.collect();
    words.sort_by_key(|word| word.address);
    (!data.is_empty()).then(|| Eeprom {
        address: lines().map(|sum| pin_of(sum.wire)).collect(),
        blank: ones(data.iter().map(|&wire| idle_pin_level(graph, wire))),
        data,
        words,
    })
}

fn ones(levels: impl Iterator<Item = bool>) -> Vec<u32> {
    levels.zip(0..).filter_map(|(level, bit)| level.then_some(bit)).collect()
}
