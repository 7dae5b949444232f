//! The steps of a test bench, replayed in the independent model.

use std::collections::HashSet;

use libtest_mimic::Trial;

use crate::support::gsac;
use crate::support::model::{Model, Outcome, State};
use crate::support::tools::trials;

pub fn tests() -> Vec<Trial> {
    trials![benches_take_every_transition,]
}

/// A state, and where it goes; `None` is the end.
type Transition = (State, Option<State>);

fn benches_take_every_transition() {
    for model in (0..96).map(|seed| Model::random_up_to(seed, 40)) {
        let call = ["synth", "-", "--structure", "counter", "--emit", "verilog-testbench"];
        let bench = gsac(&call, model.source()).ok();
        assert_eq!(replay(&model, &bench), reachable(&model), "{}", model.source());
    }
}

fn follow(model: &Model, state: State, input: &[bool]) -> Option<Transition> {
    match model.step(state, input) {
        Outcome::Next(next) => Some((state, Some(next))),
        Outcome::Stop => Some((state, None)),
        Outcome::Never => None,
    }
}

fn replay(model: &Model, bench: &str) -> HashSet<Transition> {
    let (mut state, mut taken) = (None::<State>, HashSet::new());
    for line in bench.lines().filter_map(|line| line.trim().strip_prefix("step(")) {
        let bits = |text: &str| -> Vec<bool> {
            text.rsplit('b').next().unwrap().chars().rev().map(|digit| digit == '1').collect()
        };
        let fields: Vec<_> = line.split(')').next().unwrap().split(", ").map(bits).collect();
        let width = model.output_width();
        let is_ignored = fields.get(6).is_some_and(|ignored| ignored[0]);
        let raised = state.map_or(vec![false; width], |state| model.outputs(state));
        assert!(fields[3][..width] == raised || (is_ignored && fields[0][0]), "{line}");
        assert_eq!(fields[4][0], state.is_some(), "{line}");
        state = match state {
            _ if fields[0][0] => None,
            _ if fields[1][0] => Some(model.first_state()),
            None => None,
            Some(state) => {
                let transition = follow(model, state, &fields[2]).expect("an input that may occur");
                taken.insert(transition);
                transition.1
            }
        };
    }
    taken
}

fn reachable(model: &Model) -> HashSet<Transition> {
    let (mut pending, mut found) = (vec![model.first_state()], HashSet::new());
    while let Some(state) = pending.pop() {
        for transition in model.inputs().iter().filter_map(|input| follow(model, state, input)) {
            if found.insert(transition) {
                pending.extend(transition.1);
            }
        }
    }
    found
}
