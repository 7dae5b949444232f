//! Where the inputs of each cycle come from, and for how long they stay.

use super::data::DataRunner;
use super::expect::Expected;
use super::{Cycle, RandomInputs, RunState, Script, SimSignal, Stimulus};
use crate::datapath::Value;
use crate::diagnostic::Span;
use crate::graph::{Graph, PortSignal, State};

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
    signal: PortSignal,
    value: Option<Value>,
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
    /// With random inputs, `start` is given whenever the unit is idle.
    pub restarts: bool,
}

impl<'a> Feed<'a> {
    pub fn new(source: InputSource<'a>) -> Self {
        Self {
            source,
            forced: Vec::new(),
            expected: Vec::new(),
            left: 0,
            is_excused: false,
            restarts: false,
        }
    }

    /// Holds from `cycle` on, and drops what was forced for later cycles.
    pub fn force(&mut self, cycle: u64, signal: PortSignal, value: Option<Value>) {
        self.forced.retain(|it| it.from < cycle || (it.from == cycle && it.signal != signal));
        self.forced.push(ForcedValue { from: cycle, signal, value });
    }

    /// Whether a cycle in this state gets inputs of its own. A stall without a row keeps those of
    /// its vertex, so that all structures take the same path.
    #[inline]
    pub(super) fn serves(&self, graph: &Graph, state: &RunState) -> bool {
        match &self.source {
            _ if !state.stalls => true,
            InputSource::Table(stimulus) => stimulus.has_rows_for_stalls(),
            InputSource::Script(script) => script.keeps_stalls(graph),
            _ => false,
        }
    }

    pub(super) fn table(&self) -> Option<&Stimulus<'a>> {
        if let InputSource::Table(stimulus) = &self.source { Some(stimulus) } else { None }
    }

    #[inline]
    pub(super) fn is_used_up(&self) -> bool {
        self.left == 0 && self.table().is_some_and(Stimulus::is_used_up)
    }

    /// Brings the inputs of a cycle up to date, with the conditions that the data path computes
    /// from them, and tells for how many cycles they stay.
    #[inline(always)]
    pub(super) fn apply(
        &mut self,
        graph: &Graph,
        cycle: &mut Cycle,
        data_runner: &mut Option<DataRunner<'_>>,
    ) -> u64 {
        // Most cycles of a long run need a new draw, and any draw will do.
        if let InputSource::Random(random) = &mut self.source
            && (self.left == 0 && !random.is_constrained)
            && (self.forced.is_empty() && !cycle.state.stalls)
        {
            let Cycle { state, inputs, data, .. } = cycle;
            inputs.start = self.restarts && state.control.vertex.is_none();
            random.fill(&mut inputs.conditions, data);
            if let Some(runner) = data_runner {
                runner.test(state, inputs.start, &mut inputs.conditions, data);
            }
            self.left = graph.cycles_left(&state.control).max(1);
            return self.left;
        }
        self.apply_any_source(graph, cycle, data_runner.as_mut())
    }

    #[inline(never)]
    fn apply_any_source(
        &mut self,
        graph: &Graph,
        cycle: &mut Cycle,
        mut data_runner: Option<&mut DataRunner<'_>>,
    ) -> u64 {
        let is_served = self.serves(graph, &cycle.state);
        match self.source {
            _ if !is_served => {}
            InputSource::Random(_) => {
                cycle.inputs.start = self.restarts && cycle.state.control.vertex.is_none();
            }
            _ => self.read_given_inputs(graph, cycle),
        }
        let Cycle { number, state, inputs, data, .. } = cycle;
        let (number, conditions, forced) = (*number, &mut inputs.conditions[..], &self.forced[..]);
        let mut complete = |conditions: &mut [bool], data: &mut [Value]| {
            if !forced.is_empty() {
                write_forced(graph, forced, number, conditions, data);
            }
            if let Some(runner) = &mut data_runner {
                runner.test(state, inputs.start, conditions, data);
            }
        };
        let control = &state.control;
        match &mut self.source {
            // One draw lasts until the last cycle of a count, which can then be passed in one step.
            InputSource::Random(random) if is_served => {
                if self.left > 0 {
                    complete(conditions, data);
                }
                if self.left == 0 || !random.allows(control, conditions) {
                    self.is_excused = !random.draw(control, conditions, data, complete);
                    self.left = graph.cycles_left(control).max(1);
                }
            }
            &mut InputSource::RandomByCycle { seed } => {
                draw_by_cycle(graph, (seed, number), control, conditions, data, complete);
            }
            _ => complete(conditions, data),
        }
        if !is_served || self.left == 1 {
            return 1;
        }
        self.next_change(number).map_or(self.left, |at| self.left.min(at - number))
    }

    /// The inputs that are not drawn at random.
    #[inline(never)]
    fn read_given_inputs(&mut self, graph: &Graph, cycle: &mut Cycle) {
        let Cycle { number, inputs, data, .. } = cycle;
        let conditions = &mut inputs.conditions[..];
        match &mut self.source {
            InputSource::Table(stimulus) => {
                if self.left == 0
                    && let Some(row) = stimulus.next_row()
                {
                    conditions.fill(false);
                    data.fill(Value::ZERO);
                    for (signal, value) in &row.inputs {
                        SimSignal::of(graph, *signal).write(value, conditions, data);
                    }
                    let only_looks = row.inputs.is_empty() && row.cycles == 1;
                    self.is_excused = stimulus.is_used_up() && only_looks;
                    (self.expected, self.left, inputs.start) =
                        (row.expected, row.cycles, row.start);
                }
            }
            InputSource::Script(script) => {
                (inputs.start, self.left) =
                    (script.apply(graph, *number, conditions, data), u64::MAX);
            }
            _ => self.left = u64::MAX,
        }
    }

    /// Notes that a cycle is over.
    #[inline]
    pub(super) fn consume(&mut self, graph: &Graph, cycle: &Cycle) {
        if self.serves(graph, &cycle.state) {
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

    /// Whether `start` may be given in some cycle.
    pub fn may_start(&self) -> bool {
        match &self.source {
            InputSource::Table(stimulus) => stimulus.has_starts(),
            InputSource::Script(script) => script.has_starts(),
            _ => self.restarts,
        }
    }

    /// Whether the inputs stay as they are for good.
    pub fn is_constant_from(&self, cycle: u64) -> bool {
        matches!(self.source, InputSource::Script(_)) && self.next_change(cycle).is_none()
    }

    pub fn script(&self) -> Option<&Script> {
        if let InputSource::Script(script) = &self.source { Some(script) } else { None }
    }

    /// The script, if this is its last cycle and the user has not led the run away from it.
    pub fn script_ending(&self, cycle: u64) -> Option<&Script> {
        let script = self.script()?;
        let is_followed = self.forced.first().is_none_or(|it| it.from > cycle);
        (script.cycles == cycle && is_followed).then_some(script)
    }
}

/// Gives each input the value that was last forced on it up to this cycle, if any.
#[inline(never)]
fn write_forced(
    graph: &Graph,
    forced: &[ForcedValue],
    cycle: u64,
    conditions: &mut [bool],
    data: &mut [Value],
) {
    let forced = &forced[..forced.partition_point(|it| it.from <= cycle)];
    for (index, ForcedValue { signal, value, .. }) in forced.iter().enumerate() {
        let is_latest = forced[index + 1..].iter().all(|later| later.signal != *signal);
        if let Some(value) = value.as_ref().filter(|_| is_latest) {
            SimSignal::of(graph, *signal).write(value, conditions, data);
        }
    }
}

/// All cycles of a count get the same draw, so that it can be passed in one step.
#[inline(never)]
fn draw_by_cycle(
    graph: &Graph,
    (seed, cycle): (u64, u64),
    state: &State,
    conditions: &mut [bool],
    data: &mut [Value],
    mut complete: impl FnMut(&mut [bool], &mut [Value]),
) {
    if state.vertex.is_none() {
        conditions.fill(false);
        data.fill(Value::ZERO);
        return complete(conditions, data);
    }
    let seed = fastrand::Rng::with_seed(seed).u64(..) ^ (cycle - state.elapsed);
    let leaving = State { elapsed: state.elapsed + graph.cycles_left(state), ..state.clone() };
    RandomInputs::new(graph, seed).draw(&leaving, conditions, data, complete);
}
