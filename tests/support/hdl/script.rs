//! Random inputs for a unit, and the outputs that the independent model expects.

use std::collections::HashSet;

use fastrand::Rng;

use crate::support::model::{Model, Outcome, Signal, State};

pub struct Script {
    /// For each edge: the conditions from the highest bit down, then start and rst.
    pub inputs: Vec<String>,
    /// After each edge: the microoperations from the highest bit down, then stall and busy.
    pub outputs: Vec<String>,
    conditions: Vec<Signal>,
    microops: Vec<Signal>,
}

#[derive(Clone, Copy)]
enum Phase {
    Idle,
    At(State),
    StalledAfter(State),
}

impl Script {
    /// `stalls` names the vertices that an added cycle follows.
    pub fn new(model: &Model, stalls: &HashSet<String>, cycles: usize, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (conditions, microops) = (model.conditions.clone(), model.microops.clone());
        let mut script = Self { inputs: Vec::new(), outputs: Vec::new(), conditions, microops };
        let interruption_odds = cycles as u32 / 5;
        let mut phase = Phase::Idle;
        for cycle in 0..cycles {
            let input: Vec<bool> = (0..model.input_width()).map(|_| rng.bool()).collect();
            let onward = match phase {
                Phase::Idle => Some(Phase::Idle),
                Phase::At(state) if stalls.contains(&model.name_of(state)) => {
                    Some(Phase::StalledAfter(state))
                }
                Phase::At(state) | Phase::StalledAfter(state) => match model.step(state, &input) {
                    Outcome::Next(state) => Some(Phase::At(state)),
                    Outcome::Stop => Some(Phase::Idle),
                    Outcome::Never => None,
                },
            };
            let rst = cycle == 0 || rng.u32(..interruption_odds) == 0;
            let start_odds =
                if rst || matches!(phase, Phase::Idle) { 2 } else { interruption_odds };
            // An input that the source rules out may only come with a restart.
            let start = rng.u32(..start_odds) == 0 || onward.is_none();
            phase = match (rst, start) {
                (true, _) => Phase::Idle,
                (_, true) => Phase::At(model.first_state()),
                _ => onward.unwrap(),
            };
            let silence = vec![false; model.output_width()];
            let (flags, raised) = match phase {
                Phase::Idle => ([false, false], silence),
                Phase::At(state) => ([true, false], model.outputs(state)),
                Phase::StalledAfter(_) => ([true, true], silence),
            };
            script.inputs.push(digits([rst, start], &input));
            script.outputs.push(digits(flags, &raised));
        }
        script
    }

    /// The ports in their promised order, as parts of the vectors `i` and `o`. `part` spells a bit,
    /// or a slice if it is given the lowest bit too.
    pub fn ports(&self, part: fn(&str, usize, Option<usize>) -> String) -> Vec<String> {
        let mut ports = vec!["clk".into(), part("i", 0, None), part("i", 1, None)];
        for (vector, signals) in [("i", &self.conditions), ("o", &self.microops)] {
            let mut low = 2;
            for signal in signals {
                let width = signal.field_width.unwrap_or(1);
                ports.push(part(vector, low + width - 1, signal.field_width.map(|_| low)));
                low += width;
            }
        }
        ports.extend([part("o", 0, None), part("o", 1, None)]);
        ports
    }
}

fn digits(lowest: [bool; 2], rest: &[bool]) -> String {
    lowest.iter().chain(rest).rev().map(|&bit| if bit { '1' } else { '0' }).collect()
}
