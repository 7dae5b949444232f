//! Runs the results of FSM synthesis beside the random state tables that they came from.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::*;
use crate::device::Fpga;
use crate::logic::{Budget, Cube, random_below};

const OUTPUTS: [OutputKind; 3] =
    [OutputKind::Port, OutputKind::Control, OutputKind::Registered(true)];

/// Row `n` of a state is for the two inputs that spell `n`. The second half of the states repeats
/// the first with other don't-cares, so that it can be merged away.
fn random_machine(half: usize, rng: &mut Rng) -> (StateTable, ReducedFsm) {
    let plain: Vec<_> = (0..4 * half).map(|_| (random_below(rng, half), rng.u8(..))).collect();
    let mut row = |state: usize, n: usize| {
        let (next, bits) = plain[state % half * 4 + n];
        let specified = (0..3).filter(|&bit| bit == 2 || rng.u8(..4) > 0);
        let outputs = Ternary::of(3, specified.map(|bit| (bit, bits >> bit & 1 == 1)));
        let when = Cube::of_levels(0, [0, 1].map(|bit| Some(n >> bit & 1 == 1)));
        TableRow { when, next: Some(next + half * random_below(rng, 2)), outputs }
    };
    let states = (0..2 * half).map(|state| (0..4).map(|n| row(state, n)).collect()).collect();
    let outputs = OUTPUTS.to_vec();
    let table = StateTable { inputs: 2, outputs, primary: 3, states, ..StateTable::default() };
    (table.clone(), ReducedFsm::new(table, false, &mut Budget::new(1 << 20)).unwrap())
}

fn roots(network: &LutNetwork, mut signals: Vec<bool>) -> Vec<bool> {
    for lut in &network.luts {
        let row = lut.inputs().iter().rfold(0, |row, &it| 2 * row + u8::from(signals[it as usize]));
        signals.push(lut.table >> row & 1 == 1);
    }
    network.roots.iter().map(|root| root.is_some_and(|it| signals[it as usize])).collect()
}

/// `cycle` takes the inputs, and gives the outputs as they are before the clock edge.
fn assert_follows(table: &StateTable, rng: &mut Rng, mut cycle: impl FnMut(&[bool]) -> Vec<bool>) {
    let (mut state, mut registered) = (0, Some(true));
    for n in (0..500).map(|_| random_below(rng, 4)) {
        let (row, got) = (&table.states[state][n], cycle(&[n & 1 == 1, n & 2 == 2]));
        let mut wanted = row.outputs.clone();
        wanted.set(2, registered);
        assert!(wanted.fixed().all(|(bit, value)| got[bit] == value), "{row:?}: {got:?}");
        (state, registered) = (row.next.unwrap(), row.outputs.get(2));
    }
}

#[test]
fn luts_and_block_ram_follow_the_state_table() {
    let mut excess = 0;
    for seed in 0..12 {
        let (mut rng, half) = (Rng::with_seed(seed), 2 + seed as usize / 2);
        let (table, machine) = random_machine(half, &mut rng);
        excess += machine.classes.len().saturating_sub(half);
        let (lut_inputs, mut go_on) = (4 + seed as usize % 3, |_| ControlFlow::Continue(()));
        let fabric = Fabric { lut_inputs, counts_cells: seed % 2 == 0, ..Fpga::ICE40.fabric };
        let mut search = LutSearch::new(&fabric, true, 300_000, &mut go_on);

        let found = search.smallest(std::slice::from_ref(&machine)).unwrap();
        assert!(found.network().luts.iter().all(|lut| lut.inputs().len() <= lut_inputs));
        let mut flip_flops = [&[false, false, true], &found.codes.of[0][..]].concat();
        assert_follows(&table, &mut rng, |inputs| {
            let registered = flip_flops[2];
            flip_flops = roots(found.network(), [inputs, &flip_flops].concat());
            vec![flip_flops[0], flip_flops[1], registered]
        });

        let image = block_ram::smallest(&machine, Some(2), usize::MAX, &mut search).unwrap();
        let mut word = vec![false; image.word_bits];
        assert_follows(&table, &mut rng, |inputs| {
            let values = roots(&image.network, [inputs, &[false], &word].concat());
            let address = values[3..].iter().rfold(0, |all, &bit| 2 * all + usize::from(bit));
            let ones = image.words.iter().find(|it| it.0 == address).map_or(&[][..], |it| &it.1);
            word = (0..image.word_bits as u32).map(|bit| ones.contains(&bit)).collect();
            values
        });
    }
    assert!(excess <= 12, "greedy merging left {excess} of the 54 copies");
}
