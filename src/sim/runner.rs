//! Computes the cycles of a run: those of the graph, with a stall wherever the unit has one.
//!
//! While the inputs stay the same and no transfer changes anything, the cycles of a count differ
//! only in the time that has passed, so one [`Cycle`] stands for them all. `delay: nop for 1000`
//! thus takes two steps: one of 999 cycles, and the last cycle, in which the way out is taken.

use super::data::DataRunner;
use super::step_cache::StepCache;
use super::{Cycle, Feed, RunState};
use crate::graph::{Graph, Ports, State};
use crate::synth::{ControlUnit, Role};

/// For each step of a run, call [`Self::evaluate`], read [`Self::cycle`], and [`Self::advance`].
pub struct Runner<'a> {
    pub graph: &'a Graph,
    /// It is only asked where its stalls are.
    unit: Option<&'a ControlUnit>,
    control: StepCache<'a>,
    data: Option<DataRunner<'a>>,
    pub feed: Feed<'a>,
    /// The present cycle. Its buffers serve every cycle in turn.
    pub cycle: Cycle,
    /// Whether the wires and registers are copied to [`Cycle::data`]. They are computed either way,
    /// and always copied for a stimulus that expects something.
    pub shows_values: bool,
}

impl<'a> Runner<'a> {
    /// Begins in the first cycle after reset and `start`.
    pub fn new(graph: &'a Graph, unit: Option<&'a ControlUnit>, feed: Feed<'a>) -> Self {
        let data = if graph.datapath.is_empty() { None } else { Some(DataRunner::new(graph)) };
        let (control, cycle) = (StepCache::new(graph), Cycle::first(graph));
        Self { graph, unit, control, data, feed, cycle, shows_values: true }
    }

    /// Computes the present cycle. Its length is that of the whole stretch that is like it, which
    /// the caller may shorten.
    pub fn evaluate(&mut self) -> &mut Cycle {
        let Self { graph, data, feed, cycle, .. } = self;
        if cycle.inputs.reset && graph.interface.async_reset {
            (cycle.state.control, cycle.state.stalls) = (graph.reset(), false);
            cycle.state.data.reset(&graph.datapath);
        }
        let inputs_last = feed.apply(graph, cycle, data);
        self.step_control();
        if let Some(data) = &mut self.data {
            data.settle(&mut self.cycle, self.shows_values || !self.feed.expected.is_empty());
        }
        self.cycle.role = self.cycle.state.control.vertex.map(Role::Vertex);
        self.cycle.length =
            if inputs_last > 1 { self.steady_cycles().clamp(1, inputs_last) } else { 1 };
        &mut self.cycle
    }

    /// Moves past the cycle that was evaluated, which must not lead to `never`.
    #[inline(always)]
    pub fn advance(&mut self) {
        let cycle = &mut self.cycle;
        self.feed.consume(self.graph, cycle);
        if let Some(data) = self.data.as_ref().filter(|_| cycle.changes_data) {
            data.clock(cycle);
        }
        if cycle.is_counting() {
            cycle.next.elapsed += cycle.length - 1;
        }
        std::mem::swap(&mut cycle.state.control, &mut cycle.next);
        cycle.state.stalls = cycle.next_stalls;
        cycle.number = cycle.number.saturating_add(cycle.length);
    }

    /// Whether this is the last cycle of a vertex that a stall follows.
    #[inline]
    pub fn stall_follows(&self, state: &State) -> bool {
        let stalls = self.unit.zip(state.vertex).is_some_and(|(unit, id)| unit.stalls_after(id));
        stalls && self.graph.cycles_left(state) == 0
    }

    #[inline]
    fn step_control(&mut self) {
        self.control.step(&mut self.cycle);
        self.cycle.next_stalls = false;
        if self.cycle.state.stalls || self.stall_follows(&self.cycle.state.control) {
            self.stall();
        }
    }

    /// Corrects the graph's step for a stall, or for the cycle before one.
    #[cold]
    fn stall(&mut self) {
        let graph = self.graph;
        let Cycle { state, inputs, ports, taken, reaches_never, next, next_stalls, .. } =
            &mut self.cycle;
        let is_cut_short = inputs.reset || (inputs.start && !graph.interface.autostart);
        if state.stalls {
            // The way out is taken now, but the outputs are those of an idle cycle.
            let idle = graph.step(&State { vertex: None, ..state.control.clone() }, inputs);
            *ports = Ports { busy: true, stall: true, ..idle.ports };
            next.stored = idle.next.map(|idle| idle.stored).unwrap_or_default();
            *next_stalls = !inputs.reset && !inputs.enable;
        } else if let Some(vertex) = state.control.vertex
            && (inputs.enable && !is_cut_short)
        {
            // The way out waits for the stall.
            *next = State {
                stored: graph.stored_before_stall(vertex, &state.control),
                ..state.control.clone()
            };
            (*reaches_never, *next_stalls) = (false, true);
            taken.clear();
        }
    }

    /// How many cycles from the present one on are like it while the inputs stay.
    #[inline(never)]
    fn steady_cycles(&self) -> u64 {
        let Cycle { state: RunState { control: now, stalls, .. }, next, .. } = &self.cycle;
        let is_steady = !(self.cycle.reaches_never || self.cycle.changes_data)
            && (now.vertex, *stalls) == (next.vertex, self.cycle.next_stalls)
            && (&now.registers, &now.stored) == (&next.registers, &next.stored);
        match next.elapsed.checked_sub(now.elapsed) {
            Some(0) if is_steady => u64::MAX,
            Some(_) if is_steady => self.graph.cycles_left(now),
            _ => 1,
        }
    }
}
