//! Seeded random conditions that do not lead to `never`. They are found by rejection sampling and,
//! if that fails, by a search of the paths.

use fastrand::Rng;

use crate::graph::{Graph, PathWalker, State, Step, Taken, Target};
use crate::logic::{Budget, Literal};

/// How many inputs to draw blindly before searching for one that is allowed.
const DRAWS: usize = 16;
/// The steps of one such search.
const SEARCH: usize = 1_000_000;
/// One draw in this many may set off a `whenever`. Any more, and a run would get nowhere.
const WHENEVER_ODDS: u32 = 32;

pub struct RandomInputs<'a> {
    pub(super) seed: u64,
    graph: &'a Graph,
    generator: Rng,
    walker: PathWalker<'a>,
}

impl<'a> RandomInputs<'a> {
    pub fn new(graph: &'a Graph, seed: u64) -> Self {
        Self { seed, graph, generator: Rng::with_seed(seed), walker: PathWalker::new(graph) }
    }

    /// Fills `conditions` for a cycle in `state`; false if it finds none that avoid `never`.
    pub fn draw(&mut self, state: &State, conditions: &mut [bool]) -> bool {
        let graph = self.graph;
        let avoids_whenever = !graph.whenever.is_empty() && self.generator.u32(..WHENEVER_ODDS) > 0;
        let avoiding_draws = if avoids_whenever { 4 * DRAWS } else { 0 };
        for draw in 0..avoiding_draws + DRAWS {
            for chunk in conditions.chunks_mut(64) {
                let bits = self.generator.u64(..);
                for (place, input) in chunk.iter_mut().enumerate() {
                    *input = bits >> place & 1 == 1;
                }
            }
            let (is_allowed, is_interrupted) = self.judge(state, conditions);
            if is_allowed && !(is_interrupted && draw < avoiding_draws) {
                return true;
            }
        }
        let Some(tests) = self.any_path(state) else { return false };
        for literal in tests.iter().filter(|it| graph.status(it.variable()).is_none()) {
            conditions[literal.variable() as usize] = literal.value();
        }
        self.allows(state, conditions)
    }

    pub(super) fn allows(&self, state: &State, conditions: &[bool]) -> bool {
        self.judge(state, conditions).0
    }

    /// Whether these conditions avoid `never`, and whether they set off a `whenever`.
    fn judge(&self, state: &State, conditions: &[bool]) -> (bool, bool) {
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
