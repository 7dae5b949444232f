//! Where the inputs of each cycle come from, and for how long they stay.

use super::expect::Expected;
use super::{Cycle, RandomInputs, RunState, Script, Stimulus, values};
use crate::diagnostic::Span;
use crate::graph::{Graph, SignalId, State};

pub enum InputSource<'a> {
    /// The caller writes them into the runner's cycle.
    Manual,
    Random(RandomInputs<'a>),
    Table(Box<Stimulus<'a>>),
    /// This and the next depend on nothing but the cycle and its state, so a run that is taken
    /// back goes the same way again.
    RandomByCycle {
        seed: u64,
    },
    Script(Script),
}

/// A value that the user gave an input from some cycle on; `None` hands it back to the source.
struct ForcedValue {
    from: u64,
    signal: SignalId,
    value: Option<u64>,
}

pub struct Feed<'a> {
    pub(super) source: InputSource<'a>,
    /// In the order of their cycles.
    forced: Vec<ForcedValue>,
    /// What the present row of a table expects.
    pub(super) expected: Vec<(Expected, Span)>,
    /// The cycles that the present row or draw still lasts.
    pub(super) left: u64,
    /// Nobody chose the present conditions, so it is no fault if they lead to `never`.
    pub(super) is_excused: bool,
}

impl<'a> Feed<'a> {
    pub fn new(source: InputSource<'a>) -> Self {
        Self { source, forced: Vec::new(), expected: Vec::new(), left: 0, is_excused: false }
    }

    /// Holds from `cycle` on, and drops what was forced for later cycles.
    pub fn force(&mut self, cycle: u64, signal: SignalId, value: Option<u64>) {
        self.forced.retain(|it| it.from < cycle || (it.from == cycle && it.signal != signal));
        self.forced.push(ForcedValue { from: cycle, signal, value });
    }

    /// Whether a cycle in this state gets inputs of its own. A stall without a row keeps those of
    /// its vertex, so that all structures take the same path.
    pub(super) fn serves(&self, state: &RunState) -> bool {
        !state.stalls || self.table().is_some_and(Stimulus::has_rows_for_stalls)
    }

    pub(super) fn table(&self) -> Option<&Stimulus<'a>> {
        if let InputSource::Table(stimulus) = &self.source { Some(stimulus) } else { None }
    }

    pub(super) fn is_used_up(&self) -> bool {
        self.left == 0 && self.table().is_some_and(Stimulus::is_used_up)
    }

    /// Brings the inputs of a cycle up to date, and tells for how many cycles they stay.
    pub(super) fn apply(&mut self, graph: &Graph, cycle: &mut Cycle) -> u64 {
        if !self.serves(&cycle.state) {
            return 1;
        }
        let (state, conditions) = (&cycle.state.control, &mut cycle.inputs.conditions);
        match &mut self.source {
            // One draw lasts until the last cycle of a count, which can then be passed in one step.
            InputSource::Random(random) => {
                if self.left == 0 || !random.allows(state, conditions) {
                    self.is_excused = !random.draw(state, conditions);
                    self.left = graph.cycles_left(state).max(1);
                }
            }
            InputSource::Table(stimulus) => {
                if self.left == 0
                    && let Some(row) = stimulus.next_row()
                {
                    conditions.fill(false);
                    for &(signal, value) in &row.conditions {
                        values::set_input(&graph[signal], value, conditions);
                    }
                    let only_looks = row.conditions.is_empty() && row.cycles == 1;
                    self.is_excused = stimulus.is_used_up() && only_looks;
                    (self.expected, self.left) = (row.expected, row.cycles);
                }
            }
            InputSource::Manual => self.left = u64::MAX,
            InputSource::RandomByCycle { seed } => {
                draw_for_vertex(graph, *seed, cycle.number, state, conditions);
                self.left = u64::MAX;
            }
            InputSource::Script(script) => {
                script.apply(cycle.number, conditions);
                self.left = u64::MAX;
            }
        }
        let forced = &self.forced[..self.forced.partition_point(|it| it.from <= cycle.number)];
        for (index, &ForcedValue { signal, value, .. }) in forced.iter().enumerate() {
            let is_latest = forced[index + 1..].iter().all(|later| later.signal != signal);
            if let Some(value) = value.filter(|_| is_latest) {
                values::set_input(&graph[signal], value, conditions);
            }
        }
        self.next_change(cycle.number).map_or(self.left, |at| self.left.min(at - cycle.number))
    }

    /// Notes that a cycle is over.
    pub(super) fn consume(&mut self, cycle: &Cycle) {
        if self.serves(&cycle.state) {
            self.left = self.left.saturating_sub(cycle.length);
        }
        // A `whenever` may leave a vertex in the middle of its count.
        if matches!(self.source, InputSource::Random(_)) && cycle.next.elapsed == 0 {
            self.left = 0;
        }
    }

    /// The first cycle after `cycle` in which a script changes or ends, or a value is forced.
    fn next_change(&self, cycle: u64) -> Option<u64> {
        let forced = self.forced.iter().map(|it| it.from).find(|&from| from > cycle);
        let InputSource::Script(script) = &self.source else { return forced };
        forced.into_iter().chain(script.next_change(cycle)).min()
    }

    /// Whether the inputs stay as they are for good.
    pub fn is_constant_from(&self, cycle: u64) -> bool {
        matches!(self.source, InputSource::Script(_)) && self.next_change(cycle).is_none()
    }

    /// The script, if this is its last cycle and the user has not led the run away from it.
    pub fn script_ending(&self, cycle: u64) -> Option<&Script> {
        let InputSource::Script(script) = &self.source else { return None };
        let is_followed = self.forced.first().is_none_or(|it| it.from > cycle);
        (script.cycles == cycle && is_followed).then_some(script)
    }
}

/// All cycles of a count get the same draw, so that a long delay can be passed in one step.
fn draw_for_vertex(graph: &Graph, seed: u64, cycle: u64, state: &State, conditions: &mut [bool]) {
    let Some(operator) = state.vertex.and_then(|id| graph[id].operator()) else {
        return conditions.fill(false);
    };
    let own_seed = fastrand::Rng::with_seed(seed).u64(..) ^ (cycle - state.elapsed);
    let leaving = State { elapsed: operator.cycles - 1, ..state.clone() };
    RandomInputs::new(graph, own_seed).draw(&leaving, conditions);
}
