//! Each engine against an explicit search, on random circuits.

use std::collections::{BTreeMap, VecDeque};

use super::*;
use crate::logic::{Aig, AigLiteral, Bdds};

const INPUTS: usize = 2;
const LATCHES: usize = 7;

fn random_circuit(rng: &mut fastrand::Rng) -> SequentialCircuit {
    let mut aig = Aig::default();
    let mut pool: Vec<_> = (0..INPUTS + LATCHES).map(|_| aig.input()).collect();
    let mut pick = |pool: &[AigLiteral]| pool[rng.usize(..pool.len())].with_polarity(rng.bool());
    for gate in 0..16 {
        let (a, b) = (pick(&pool), pick(&pool));
        pool.push(if gate % 3 == 0 { aig.xor(a, b) } else { aig.and(a, b) });
    }
    let outputs = &pool[INPUTS..][..LATCHES];
    let latches = outputs.iter().map(|&output| Latch { output, next: pick(&pool) }).collect();
    let bad = aig.and_all([pick(outputs), pick(outputs), pick(outputs), pick(&pool)]);
    let constraint = aig.or_all([pick(&pool), pick(&pool), pick(&pool[..INPUTS])]);
    SequentialCircuit { aig, latches, constraint, bad }
}

/// The values of all nodes, from the inputs and then the latches as the bits of a number.
fn evaluate(aig: &Aig, bits: usize) -> Vec<bool> {
    let mut values = vec![true];
    for (index, fanins) in aig.fanins().iter().skip(1).enumerate() {
        let gate = |[a, b]: [AigLiteral; 2]| a.value_in(&values) && b.value_in(&values);
        values.push(fanins.map_or_else(|| bits >> index & 1 == 1, gate));
    }
    values
}

fn shortest_run(circuit: &SequentialCircuit) -> Option<usize> {
    let (mut cycle_of, mut queue) = (BTreeMap::from([(0, 1)]), VecDeque::from([0]));
    while let Some(state) = queue.pop_front() {
        let cycle = cycle_of[&state];
        let cases = (0..1 << INPUTS).map(|inputs| evaluate(&circuit.aig, state << INPUTS | inputs));
        for values in cases.filter(|values| circuit.constraint.value_in(values)) {
            if circuit.bad.value_in(&values) {
                return Some(cycle);
            }
            let bits = circuit.latches.iter().rev().map(|latch| latch.next.value_in(&values));
            let next = bits.fold(0, |high, bit| high << 1 | usize::from(bit));
            cycle_of.entry(next).or_insert_with(|| {
                queue.push_back(next);
                cycle + 1
            });
        }
    }
    None
}

/// Its length, once it is seen to be a counterexample.
fn checked(circuit: &SequentialCircuit, witness: Witness) -> usize {
    let mut is_bad = false;
    circuit.simulate(&witness, |values| {
        assert!(circuit.constraint.value_in(values));
        is_bad = circuit.bad.value_in(values);
    });
    assert!(is_bad);
    witness.cycles.len()
}

#[test]
fn every_engine_agrees_with_explicit_search() {
    let (rng, budget) = (&mut fastrand::Rng::with_seed(1), &mut Budget::new(1 << 30));
    let (mut safe, mut deep, mut inductive, mut simulated) = (0, 0, 0, 0);
    for _ in 0..600 {
        let circuit = random_circuit(rng);
        let (wanted, system) =
            (shortest_run(&circuit), TransitionSystem::cone_of_influence(&circuit));
        let length = |trace| checked(&circuit, system.witness(trace, false));
        let found = check(&circuit, true, budget, &|| false).unwrap();
        assert_eq!(found.map(|witness| checked(&circuit, witness)), wanted);
        assert_eq!(Pdr::new(&system).run(budget).unwrap().map(length).is_some(), wanted.is_some());
        if let Some(trace) = simulation::search(&system, &mut Budget::new(100)) {
            assert!(length(trace) >= wanted.unwrap());
            simulated += 1;
        }
        if Unrolling::from_anywhere(&system).is_inductive(2, budget).unwrap() {
            assert!(wanted.is_none_or(|cycles| cycles <= 2));
            inductive += 1;
        }
        safe += usize::from(wanted.is_none());
        deep += usize::from(wanted > Some(3));
    }
    assert!([safe, deep, inductive, simulated].iter().all(|&count| count > 20));
}

#[test]
fn quantification_agrees_with_truth_tables() {
    let rng = &mut fastrand::Rng::with_seed(2);
    for _ in 0..50 {
        let mut aig = random_circuit(rng).aig;
        let root = AigLiteral::of_node(aig.node_count() - 4).with_polarity(rng.bool());
        let bdds = &mut Bdds::new(Budget::new(1 << 20));
        let result = exists(&mut aig, root, |node| (1..=4).contains(&node), bdds).unwrap();
        for free in (0..1 << (INPUTS + LATCHES)).step_by(16) {
            let wanted = (0..16).any(|bound| root.value_in(&evaluate(&aig, free | bound)));
            assert_eq!(result.value_in(&evaluate(&aig, free | rng.usize(..16))), wanted);
        }
    }
}
