//! Seeded random inputs that do not lead to `never`. They are found by rejection sampling and,
//! if that fails, by a search of the paths.

use fastrand::Rng;

use crate::datapath::{DataSignal, Driver, Value};
use crate::graph::{Graph, PathWalker, State, Step, Taken, Target, Vertex};
use crate::logic::{Budget, Literal};

/// How many inputs to draw blindly before searching for one that is allowed.
const DRAWS: usize = 16;
/// No search can choose what the data path computes, so more inputs are drawn for that.
const DRAWS_WITH_TESTS: usize = 1024;
/// The steps of one such search.
const SEARCH: usize = 1_000_000;
/// One draw in this many may set off a `whenever`. Any more, and a run would get nowhere.
const WHENEVER_ODDS: u32 = 32;

pub struct RandomInputs<'a> {
    pub(super) seed: u64,
    graph: &'a Graph,
    generator: Rng,
    walker: PathWalker<'a>,
    /// Without `never` and `whenever`, any draw will do.
    is_constrained: bool,
}

impl<'a> RandomInputs<'a> {
    pub fn new(graph: &'a Graph, seed: u64) -> Self {
        let mut targets = graph.vertices.iter().flat_map(Vertex::targets);
        let is_constrained = !graph.whenever.is_empty() || targets.any(|it| it == Target::Never);
        let (generator, walker) = (Rng::with_seed(seed), PathWalker::new(graph));
        Self { seed, graph, generator, walker, is_constrained }
    }

    /// Fills in the inputs of a cycle in `state`; false if it finds none that avoid `never`. After
    /// each draw, `complete` overwrites those that are not free.
    pub fn draw(
        &mut self,
        state: &State,
        conditions: &mut [bool],
        data: &mut [Value],
        mut complete: impl FnMut(&mut [bool], &mut [Value]),
    ) -> bool {
        let graph = self.graph;
        let avoids_whenever = !graph.whenever.is_empty() && self.generator.u32(..WHENEVER_ODDS) > 0;
        let avoiding_draws = if avoids_whenever { 4 * DRAWS } else { 0 };
        let draws = if graph.datapath.tests.is_empty() { DRAWS } else { DRAWS_WITH_TESTS };
        for draw in 0..avoiding_draws + draws {
            for chunk in conditions.chunks_mut(64) {
                let bits = self.generator.u64(..);
                for (place, input) in chunk.iter_mut().enumerate() {
                    *input = bits >> place & 1 == 1;
                }
            }
            for (signal, value) in graph.datapath.signals.iter().zip(&mut *data) {
                if signal.driver == Driver::Input {
                    *value = self.value(signal);
                }
            }
            complete(conditions, data);
            let (is_allowed, is_interrupted) = self.judge(state, conditions);
            if is_allowed && !(is_interrupted && draw < avoiding_draws) {
                return true;
            }
        }
        let Some(tests) = self.any_path(state) else { return false };
        for literal in tests.iter().filter(|it| graph.status(it.variable()).is_none()) {
            conditions[literal.variable() as usize] = literal.value();
        }
        complete(conditions, data);
        self.allows(state, conditions)
    }

    /// One value in four is small, all ones or named, since uniform ones would meet few comparisons.
    pub fn value(&mut self, signal: &DataSignal) -> Value {
        let (generator, width) = (&mut self.generator, signal.width);
        let low_bits = |bits: u64| Value::from(bits & u64::MAX >> u64::BITS.saturating_sub(width));
        match generator.u8(..16) {
            0 | 1 if !signal.values.is_empty() => {
                signal.values[generator.u32(..signal.values.len() as u32) as usize].1.clone()
            }
            0..3 => low_bits(generator.u64(..4)),
            3 if width > u64::BITS => Value::ones(width),
            3 => low_bits(u64::MAX),
            _ if width > u64::BITS => Value::from_bits((0..width).map(|_| generator.bool())),
            _ => low_bits(generator.u64(..)),
        }
    }

    pub(super) fn allows(&self, state: &State, conditions: &[bool]) -> bool {
        self.judge(state, conditions).0
    }

    /// Whether these conditions avoid `never`, and whether they set off a `whenever`.
    fn judge(&self, state: &State, conditions: &[bool]) -> (bool, bool) {
        if !self.is_constrained {
            return (true, false);
        }
        let mut is_interrupted = false;
        let note = |arm| is_interrupted |= matches!(arm, Taken::Whenever(_));
        let target = self.graph.exit(state, conditions, note);
        (target != Some(Target::Never), is_interrupted)
    }

    /// The tests of a way out that the statuses allow, chosen at random by reservoir sampling.
    fn any_path(&mut self, state: &State) -> Option<Vec<Literal>> {
        let graph = self.graph;
        let (mut chosen, mut paths) = (None, 0);
        let walk =
            self.walker.walk(graph.way_out(state.vertex?), &mut Budget::new(SEARCH), |step| {
                if let Step::End { target: Target::Vertex(_) | Target::End, tests, .. } = step
                    && graph.statuses_allow(tests, state)
                {
                    paths += 1;
                    if self.generator.u64(..paths) == 0 {
                        chosen = Some(tests.to_vec());
                    }
                }
                Ok(())
            });
        // A search that ran out still chose fairly among the paths that it saw.
        walk.ok();
        chosen
    }
}
