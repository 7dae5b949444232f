//! Seeded random inputs that do not lead to `never`. They are found by rejection sampling and,
//! if that fails, by a search of the paths.

use std::hint::select_unpredictable;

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
    pub(super) is_constrained: bool,
    data_inputs: Vec<DataInput<'a>>,
}

struct DataInput<'a> {
    /// Its place among the signals of the data path.
    index: usize,
    signal: &'a DataSignal,
    /// The bits of a word that it has; 0 if it is wider than one.
    mask: u64,
}

impl<'a> RandomInputs<'a> {
    pub fn new(graph: &'a Graph, seed: u64) -> Self {
        let mut targets = graph.vertices.iter().flat_map(Vertex::targets);
        let is_constrained = !graph.whenever.is_empty() || targets.any(|it| it == Target::Never);
        let (generator, walker) = (Rng::with_seed(seed), PathWalker::new(graph));
        let signals = graph.datapath.signals.iter().enumerate();
        let inputs = signals.filter(|(_, signal)| signal.driver == Driver::Input);
        let data_inputs = inputs.map(|(index, signal)| DataInput::new(index, signal)).collect();
        Self { seed, graph, generator, walker, is_constrained, data_inputs }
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
            self.fill(conditions, data);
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

    /// Draws all inputs blindly.
    #[inline(never)]
    pub(super) fn fill(&mut self, conditions: &mut [bool], data: &mut [Value]) {
        let mut bits = 0;
        for (place, input) in conditions.iter_mut().enumerate() {
            if place % 64 == 0 {
                bits = self.generator.u64(..);
            }
            *input = bits & 1 == 1;
            bits >>= 1;
        }
        for input in &self.data_inputs {
            input.draw(&mut self.generator, &mut data[input.index]);
        }
    }

    pub fn value(&mut self, signal: &DataSignal) -> Value {
        let mut value = Value::ZERO;
        DataInput::new(0, signal).draw(&mut self.generator, &mut value);
        value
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

impl<'a> DataInput<'a> {
    fn new(index: usize, signal: &'a DataSignal) -> Self {
        let mask = u64::BITS.checked_sub(signal.width).map_or(0, |spare| u64::MAX >> spare);
        Self { index, signal, mask }
    }

    /// One value in four is small, all ones or named, since uniform ones would meet few comparisons.
    #[inline(always)]
    fn draw(&self, generator: &mut Rng, value: &mut Value) {
        let kind = generator.u8(..16);
        if self.mask == 0 || !self.signal.values.is_empty() {
            *value = self.wide_or_named(generator, kind);
            return;
        }
        // A branch on the kind would often be mispredicted, so each kind is drawn from a copy.
        let copy = || Rng::with_seed(generator.get_seed());
        let (mut for_small, mut for_uniform) = (copy(), copy());
        let (small, uniform) = (for_small.u64(..4), for_uniform.u64(..));
        let drawn = select_unpredictable(kind < 3, small, uniform);
        value.set_word(select_unpredictable(kind == 3, u64::MAX, drawn) & self.mask);
        // Both draws take the generator equally far, and all ones needs none.
        let seed = select_unpredictable(kind == 3, generator.get_seed(), for_uniform.get_seed());
        generator.seed(seed);
    }

    #[inline(never)]
    fn wide_or_named(&self, generator: &mut Rng, kind: u8) -> Value {
        let DataSignal { width, ref values, .. } = *self.signal;
        let low_bits = |bits: u64| Value::from(bits & u64::MAX >> u64::BITS.saturating_sub(width));
        match kind {
            0 | 1 if !values.is_empty() => {
                values[generator.u32(..values.len() as u32) as usize].1.clone()
            }
            0..3 => low_bits(generator.u64(..4)),
            3 if width > u64::BITS => Value::ones(width),
            3 => low_bits(u64::MAX),
            _ if width > u64::BITS => Value::from_bits((0..width).map(|_| generator.bool())),
            _ => low_bits(generator.u64(..)),
        }
    }
}
