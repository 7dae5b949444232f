//! Random simulation of 64 runs at once, one in each bit of a word.
//!
//! Uniform inputs would never fill a FIFO or outlast a timeout. So in most runs some inputs are
//! held at 0 or 1 throughout, and the others are random. A run whose inputs break the constraint
//! stays where it is, and tries again with no input held.

use fastrand::Rng;

use super::system::{InputTrace, TransitionSystem};
use crate::logic::Budget;

/// So many gates are simulated in the time of one step of the SAT solver.
const GATES_PER_STEP: usize = 32;
/// The runs in which every input is held. They come first, since they are the easiest to read.
const STEADY_RUNS: u64 = 0xffff;
/// The runs in which no input is held.
const UNIFORM_RUNS: u64 = 0xff << 56;

/// Simulates for as many cycles as the budget pays for, which is also the seed.
pub fn search(system: &TransitionSystem, budget: &mut Budget) -> Option<InputTrace> {
    let cost = 1 + (system.aig.node_count() + 4 * system.input_nodes().len()) / GATES_PER_STEP;
    let cycles = budget.left() / cost;
    budget.spend(cycles * cost).ok()?;
    let run = simulate(system, cycles, |_, _| {})?;
    let mut trace = InputTrace::new();
    simulate(system, cycles, |inputs, advancing| {
        if advancing >> run & 1 == 1 {
            trace.push(inputs.iter().map(|word| word >> run & 1 == 1).collect());
        }
    });
    Some(trace)
}

/// Returns the first run to become bad. `record` gets each cycle's inputs, and the runs in which
/// they keep the constraint.
fn simulate(
    system: &TransitionSystem,
    cycles: usize,
    mut record: impl FnMut(&[u64], u64),
) -> Option<u32> {
    let mut rng = Rng::with_seed(cycles as u64);
    let (inputs, latches) = (system.input_nodes(), system.latch_nodes());
    // For each input, the runs that hold it and its level there: 0 in run 0, and 1 in run 1.
    let holding = |_| ((rng.u64(..) | STEADY_RUNS) & !UNIFORM_RUNS, rng.u64(..) & !1 | 2);
    let held: Vec<(u64, u64)> = inputs.clone().map(holding).collect();
    let (mut values, mut next) = (vec![0; system.aig.node_count()], vec![0; latches.len()]);
    values[0] = u64::MAX;
    let (gates, mut advancing): (Vec<_>, _) = (system.gates().copied().collect(), u64::MAX);
    for _ in 0..cycles {
        for (value, &(runs, levels)) in values[inputs.clone()].iter_mut().zip(&held) {
            *value = levels & runs & advancing | rng.u64(..) & !(runs & advancing);
        }
        for (node, &[a, b]) in (latches.end..).zip(&gates) {
            values[node] = a.value_in(&values) & b.value_in(&values);
        }
        advancing = system.constraint.value_in(&values);
        record(&values[inputs.clone()], advancing);
        let bad = system.bad.value_in(&values) & advancing;
        if bad != 0 {
            return Some(bad.trailing_zeros());
        }
        for ((next, literal), node) in next.iter_mut().zip(&system.next).zip(latches.clone()) {
            *next = literal.value_in(&values) & advancing | values[node] & !advancing;
        }
        values[latches.clone()].copy_from_slice(&next);
    }
    None
}
