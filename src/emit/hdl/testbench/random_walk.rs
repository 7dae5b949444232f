//! A coverage-guided random walk, for a unit with a data path or without a reset.
//!
//! Each step tries a few inputs and prefers one that takes a new way out. The inputs change often in
//! some episodes and seldom in others, since a wait or a debounce ends only if they stay. Once nothing
//! new has come for a while, the walk goes back to its last gain, and ends with a stretch in which
//! resets, restarts and disabled edges fall at random.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::recorder::{Recorded, Recorder};
use crate::datapath::{Driver, Op, Value};
use crate::graph::{Graph, Inputs, Taken, VertexId};
use crate::sim::RandomInputs;

const SEED: u64 = 1;
/// The inputs that a step tries when it changes them.
const CANDIDATES: usize = 6;
/// It tries so many more if they all lead to `never`.
const MOST_CANDIDATES: usize = 500;
/// In an episode, the inputs change in one of so many steps.
const CHANGE_ODDS: [u32; 6] = [1, 4, 1, 16, 2, 400];
/// Effort is counted in steps that change no pin. Any other costs this, since it writes a line.
const LINE: usize = 16;
const EPISODE: usize = 150 * LINE;
const PATIENCE: usize = 2_000 * LINE;
const MOST_EFFORT: usize = 50_000 * LINE;
const UNDISTURBED: usize = 400 * LINE;
const DISTURBED: usize = 600 * LINE;
/// The last stretches may add this many times the cycles before them, or else the least below.
const GROWTH: u64 = 3;
const LEAST_CYCLES: u64 = 50_000;

pub struct RandomWalk<'a, 'r> {
    graph: &'a Graph,
    recorder: &'r mut Recorder<'a>,
    random: RandomInputs<'a>,
    rng: Rng,
    /// The constants that the data path compares with.
    constants: Vec<Value>,
    /// Each vertex that was left, with the arms on its way out.
    covered: FxHashSet<(VertexId, Vec<Taken>)>,
    effort: usize,
}

impl<'a, 'r> RandomWalk<'a, 'r> {
    /// Records the walk, and gives the number of different transitions that it takes.
    pub fn record(graph: &'a Graph, recorder: &'r mut Recorder<'a>) -> usize {
        let datapath = &graph.datapath;
        let computed = datapath.order(&datapath.roots()).unwrap_or_default();
        let compared = computed.iter().filter(|&&id| matches!(datapath[id].op, Op::Compare { .. }));
        let operands = compared.flat_map(|&id| datapath[id].op.operands());
        let constants = operands.filter_map(|id| datapath.exprs.as_constant(id).cloned()).collect();
        let (random, rng) = (RandomInputs::new(graph, SEED), Rng::with_seed(SEED));
        let mut walk = Self {
            graph,
            recorder,
            random,
            rng,
            constants,
            covered: FxHashSet::default(),
            effort: 0,
        };
        walk.explore();
        let most_cycles = walk.recorder.cycles.saturating_mul(1 + GROWTH).max(LEAST_CYCLES);
        walk.wander(UNDISTURBED, false, most_cycles / 4 * 3);
        walk.wander(DISTURBED, true, most_cycles);
        walk.covered.len()
    }

    fn explore(&mut self) {
        let (mut last_gain, mut gained_at) = (self.recorder.checkpoint(), 0);
        while self.effort < MOST_EFFORT.min(gained_at + PATIENCE) {
            let known = self.covered.len();
            // A run that has come to nothing for long gets a fresh start.
            let is_stuck = self.effort - gained_at >= PATIENCE / 2;
            let resets = is_stuck && self.rng.u8(..) == 0 && self.graph.interface.has_reset;
            if self.step(resets, false).is_err() {
                break;
            }
            if self.covered.len() > known {
                (last_gain, gained_at) = (self.recorder.checkpoint(), self.effort);
            }
        }
        self.recorder.restore(last_gain);
    }

    fn wander(&mut self, effort: usize, is_disturbed: bool, most_cycles: u64) {
        let end = self.effort + effort;
        while self.effort < end && self.recorder.cycles < most_cycles {
            let checkpoint = self.recorder.checkpoint();
            let resets = is_disturbed && self.rng.u8(..40) == 0 && self.graph.interface.has_reset;
            if self.step(resets, is_disturbed).is_err() {
                return self.recorder.restore(checkpoint);
            }
        }
    }

    /// Records one cycle, or those of a count that are alike.
    fn step(&mut self, reset: bool, is_disturbed: bool) -> Recorded {
        let (interface, is_idle) = (&self.graph.interface, self.recorder.state().vertex.is_none());
        let odds = CHANGE_ODDS[self.effort / EPISODE % CHANGE_ODDS.len()];
        let start = !interface.autostart
            && if is_idle { self.rng.bool() } else { is_disturbed && self.rng.u8(..40) == 0 };
        let reset = reset
            || (is_idle && interface.autostart && interface.has_reset && self.rng.u8(..4) == 0);
        let enable = interface.enable.is_none() || odds > 4 || self.rng.u8(..6) > 0;
        self.recorder.runner.cycle.inputs = Inputs {
            start,
            ..Inputs::running(self.recorder.runner.cycle.inputs.conditions.clone())
        };
        let is_disturbed_soon = is_disturbed && self.rng.bool();
        if is_idle || self.rng.u32(..odds) == 0 || self.recorder.runner.evaluate().reaches_never {
            self.choose_inputs();
        }
        let cycle = self.recorder.runner.evaluate();
        let is_ordinary = enable && !reset && !start;
        let cycles = match cycle.length {
            _ if !is_ordinary || !cycle.is_counting() => 1,
            length if is_disturbed_soon => length.div_ceil(2),
            length => length,
        };
        let leaves = is_ordinary && !cycle.is_counting() && !cycle.next_stalls;
        let exit =
            cycle.state.control.vertex.filter(|_| leaves).map(|it| (it, cycle.taken.clone()));
        let inputs = Inputs { reset, start, enable, conditions: cycle.inputs.conditions.clone() };
        let lines = self.recorder.lines.len();
        self.recorder.hold(&inputs, cycles)?;
        self.covered.extend(exit);
        self.effort += if self.recorder.lines.len() > lines { LINE } else { 1 };
        Ok(())
    }

    /// A new way out is best, and then any but a `whenever`, which would keep the run from getting far.
    fn choose_inputs(&mut self) {
        let mut best: Option<(u8, Vec<bool>, Vec<Value>)> = None;
        for tried in 1..=MOST_CANDIDATES {
            self.draw();
            let cycle = self.recorder.runner.evaluate();
            let is_new = |vertex| !self.covered.contains(&(vertex, cycle.taken.clone()));
            let score = match cycle.taken.first() {
                _ if cycle.reaches_never => 0,
                Some(_) if cycle.state.control.vertex.is_some_and(is_new) => 3,
                Some(Taken::Whenever(_)) if self.rng.u8(..32) > 0 => 1,
                _ => 2,
            };
            if best.as_ref().is_none_or(|(known, ..)| score > *known) {
                best = Some((score, cycle.inputs.conditions.clone(), cycle.data.clone()));
            }
            let has_choice = !cycle.taken.is_empty();
            match best {
                Some((3, ..)) => break,
                Some((2, ..)) if !has_choice => break,
                Some((1.., ..)) if tried >= CANDIDATES => break,
                _ => {}
            }
        }
        if let Some((_, conditions, data)) = best {
            let cycle = &mut self.recorder.runner.cycle;
            (cycle.inputs.conditions, cycle.data) = (conditions, data);
        }
    }

    /// Some data inputs get a value near a constant or another signal, to meet comparisons.
    fn draw(&mut self) {
        let (cycle, rng) = (&mut self.recorder.runner.cycle, &mut self.rng);
        let ones = [1, 4, 4, 7][usize::from(rng.u8(..4))];
        for condition in &mut cycle.inputs.conditions {
            *condition = rng.u8(..8) < ones;
        }
        for (index, signal) in self.graph.datapath.signals.iter().enumerate() {
            if signal.driver != Driver::Input {
                continue;
            }
            let near = match rng.u8(..8) {
                0 | 1 => pick(rng, &self.constants),
                2 => pick(rng, &cycle.data),
                _ => None,
            };
            cycle.data[index] = match near {
                Some(value) => {
                    let offset = [-1, 0, 0, 1][usize::from(rng.u8(..4))];
                    Value::wrapped(&(value.number(signal.width, false) + offset), signal.width)
                }
                None => self.random.value(signal),
            };
        }
    }
}

fn pick<'v>(rng: &mut Rng, values: &'v [Value]) -> Option<&'v Value> {
    values.get(rng.u32(..values.len().max(1) as u32) as usize)
}
