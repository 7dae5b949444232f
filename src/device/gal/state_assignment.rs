//! State assignment for a GAL: counting and shift-register (LFSR) codes to start from, and a random
//! move for hill climbing. Power-up clears every flip-flop, so the first state always has code 0.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::device::CELLS;
use super::machine::GalMachine;
use super::output_plan::OutputPlan;
use crate::device::fsm::numbers;
use crate::graph::State;
use crate::logic::{bits_for, random_below};

/// By width: the bits whose XNOR leads a shift register through every code but all ones.
const TAPS: [usize; CELLS + 1] = [0, 0, 0x3, 0x6, 0xc, 0x14, 0x30, 0x60, 0xb8, 0x110, 0x240];

/// By state. The states of a group have distinct codes.
#[derive(Clone, PartialEq, Eq)]
pub struct GalCodes(pub Vec<usize>);

impl GalCodes {
    /// The codes to try first: binary and LFSR sequences that run along the chains of states, or
    /// that keep the timer, each register and the vertex in fields of their own.
    pub fn usual(machine: &GalMachine, plan: &OutputPlan) -> Vec<Self> {
        let widths = plan.state_bits()..=CELLS - plan.output_cells();
        let origins: Vec<&State> = machine.states.iter().map(|state| &state.origin).collect();
        let places = numbers(origins.iter().map(|it| (it.vertex, it.elapsed, &it.registers)));
        let mut wishes = vec![
            (*widths.start(), vec![0; origins.len()]),
            (*widths.start(), places.clone()),
            (width_of(&places), places),
        ];
        wishes.extend(fields(&origins).map(|fields| (width_of(&fields), fields)));
        let mut all = Vec::new();
        for (width, places) in wishes.into_iter().filter(|it| widths.contains(&it.0)) {
            for sequence in [(0..1 << width).collect(), lfsr_sequence(width)] {
                let codes = Self::along(&sequence, &places, plan);
                if !all.contains(&codes) {
                    all.push(codes);
                }
            }
        }
        all
    }

    /// Each state takes the first code from its place on that is free in its group.
    fn along(sequence: &[usize], places: &[usize], plan: &OutputPlan) -> Self {
        let mut taken = FxHashSet::default();
        let code = |(&wanted, &group): (&usize, &usize)| {
            let mut place = wanted % sequence.len();
            while !taken.insert((group, place)) {
                place = (place + 1) % sequence.len();
            }
            sequence[place]
        };
        Self(places.iter().zip(&plan.groups).map(code).collect())
    }

    pub fn width(&self) -> usize {
        width_of(&self.0)
    }

    /// The same with one state at another code, in exchange if that is taken.
    pub fn random_neighbour(&self, plan: &OutputPlan, rng: &mut Rng) -> Self {
        let mut codes = self.0.clone();
        let (state, code) = (random_below(rng, codes.len()), random_below(rng, 1 << self.width()));
        let is_holder = |&it: &usize| codes[it] == code && plan.groups[it] == plan.groups[state];
        match (0..codes.len()).find(is_holder) {
            Some(holder) => codes.swap(state, holder),
            None => codes[state] = code,
        }
        Self(codes.iter().map(|code| code ^ codes[0]).collect())
    }
}

fn width_of(numbers: &[usize]) -> usize {
    bits_for(numbers.iter().copied().fold(0, usize::max) + 1) as usize
}

/// All codes of a width, in the order of an LFSR. In a shift register all bits but one take a
/// single product term, however long a count is.
fn lfsr_sequence(width: usize) -> Vec<usize> {
    let ones = (1 << width) - 1;
    let next = |&code: &usize| {
        Some((code << 1 | usize::from((code & TAPS[width]).count_ones().is_multiple_of(2))) & ones)
    };
    std::iter::successors(Some(0), next).take(ones).chain([ones]).collect()
}

/// The timer, each register and the vertex side by side, unless they are too wide.
fn fields(origins: &[&State]) -> Option<Vec<usize>> {
    let mut columns = vec![numbers(origins.iter().map(|it| it.elapsed))];
    for register in 0..origins[0].registers.len() {
        columns.push(numbers(origins.iter().map(|it| it.registers[register])));
    }
    columns.push(numbers(origins.iter().map(|it| it.vertex)));
    let (mut codes, mut width) = (vec![0; origins.len()], 0);
    for column in columns {
        codes.iter_mut().zip(&column).for_each(|(code, field)| *code |= field << width);
        width = Some(width + width_of(&column)).filter(|&width| width <= CELLS)?;
    }
    Some(codes)
}

#[test]
fn a_shift_register_takes_every_code_once() {
    for width in 0..=CELLS {
        let mut codes = lfsr_sequence(width);
        codes.sort_unstable();
        assert!(codes.into_iter().eq(0..1 << width), "{width}");
    }
}
