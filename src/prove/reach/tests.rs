//! The symbolic search against an explicit breadth-first search, on random counter machines.

use std::collections::{BTreeSet, VecDeque};

use super::*;
use crate::logic::{Bdds, Budget};

const FAULT: u8 = 3;

/// Transitions between the states 0 to [`FAULT`], over two counters of five bits.
struct RandomMachine(Vec<(u8, u8, [GuardedUpdate; 2])>);

impl CounterSystem for RandomMachine {
    type State = u8;
    type Cycle = ();

    fn counters(&self) -> Vec<u32> {
        vec![5, 5]
    }

    fn initial(&self) -> (u8, Vec<GuardedUpdate>) {
        (0, (0..2).map(|counter| GuardedUpdate::load(counter, Bounds::exactly(0))).collect())
    }

    fn transitions(&mut self, _: &mut Bdds, &state: &u8) -> Transitions<Self> {
        let transition = |&(_, to, ref terms): &(u8, u8, [GuardedUpdate; 2])| {
            let (change, to) =
                (CounterEffect::default().then(terms).unwrap(), (to < FAULT).then_some(to));
            CounterTransition { change, to, cost: 1, is_marked: false, cycle: () }
        };
        Ok(self.0.iter().filter(|it| it.0 == state).map(transition).collect())
    }
}

fn distance_to_fault(machine: &RandomMachine) -> Option<u64> {
    let apply = |term: &GuardedUpdate, value: u64| match term.update {
        _ if value < term.guard.low || value > term.guard.high => None,
        CounterUpdate::Add(added) => Some(value + added).filter(|&sum| sum < 32),
        CounterUpdate::Assign(values) => Some(values.low),
    };
    let (mut queue, mut seen) = (VecDeque::from([(0, 0, 0, 0)]), BTreeSet::new());
    while let Some((distance, state, a, b)) = queue.pop_front() {
        for (_, to, terms) in machine.0.iter().filter(|it| it.0 == state) {
            match apply(&terms[0], a).zip(apply(&terms[1], b)) {
                Some(_) if *to == FAULT => return Some(distance + 1),
                Some((a, b)) if seen.insert((to, a, b)) => {
                    queue.push_back((distance + 1, *to, a, b))
                }
                _ => {}
            }
        }
    }
    None
}

#[test]
fn verdicts_and_shortest_lengths_agree_with_explicit_search() {
    let (mut rng, mut lengths) = (fastrand::Rng::with_seed(1), BTreeSet::new());
    for _ in 0..300 {
        let mut machine = RandomMachine(Vec::new());
        for to in [0, 0, 1, 1, 2, 2, FAULT] {
            let terms = [0, 1].map(|counter| match (rng.u8(..4), rng.u64(..32)) {
                (_, low) if to == FAULT => {
                    GuardedUpdate::test(counter, Bounds { low, high: low + 3 })
                }
                (0, value) => GuardedUpdate::load(counter, Bounds::exactly(value / 8)),
                (1, high) => GuardedUpdate::test(counter, Bounds::up_to(high)),
                _ => GuardedUpdate::increment(counter),
            });
            machine.0.push((rng.u8(..FAULT), to, terms));
        }
        let bdds = &mut Bdds::new(Budget::new(1 << 24));
        let length = match explore(&mut machine, WantedRun::Shortest, bdds, &|| false).unwrap() {
            Reachability::Safe { .. } => None,
            Reachability::Fault { path, .. } => Some(path::length(&path)),
        };
        assert_eq!(length, distance_to_fault(&machine), "{:?}", machine.0);
        lengths.insert(length);
    }
    assert!(lengths.contains(&None) && lengths.len() > 20, "{lengths:?}");
}
