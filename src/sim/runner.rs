//! Computes the cycles of a run: those of the graph, with a stall wherever the unit has one.
//!
//! While the inputs stay the same and no transfer changes anything, the cycles of a count differ
//! only in the time that has passed, so one [`Cycle`] stands for them all. `delay: nop for 1000`
//! thus takes two steps: one of 999 cycles, and the last cycle, in which the way out is taken.

use super::data::DataRunner;
use super::{Cycle, Feed, RunState};
use crate::graph::{Graph, Level, Ports, State, VertexId};
use crate::synth::{ControlUnit, Role};

/// For each step of a run, call [`Self::evaluate`], read [`Self::cycle`], and [`Self::advance`].
pub struct Runner<'a> {
    pub graph: &'a Graph,
    /// It is only asked where its stalls are.
    unit: Option<&'a ControlUnit>,
    data: Option<DataRunner<'a>>,
    pub feed: Feed<'a>,
    /// The present cycle. Its buffers serve every cycle in turn.
    pub cycle: Cycle,
}

impl<'a> Runner<'a> {
    /// Begins in the first cycle after reset and `start`.
    pub fn new(graph: &'a Graph, unit: Option<&'a ControlUnit>, feed: Feed<'a>) -> Self {
        let data = if graph.datapath.is_empty() { None } else { Some(DataRunner::new(graph)) };
        Self { graph, unit, data, feed, cycle: Cycle::first(graph) }
    }

    /// Computes the present cycle. Its length is that of the whole stretch that is like it, which
    /// the caller may shorten.
    pub fn evaluate(&mut self) -> &mut Cycle {
        let Self { graph, data, feed, cycle, .. } = self;
        if cycle.inputs.reset && graph.interface.async_reset {
            (cycle.state.control, cycle.state.stalls) = (graph.reset(), false);
            cycle.state.data.reset(&graph.datapath);
        }
        let inputs_last = feed.apply(graph, cycle, data.as_mut());
        self.step_control();
        if let Some(data) = &mut self.data {
            data.settle(&mut self.cycle);
        }
        self.cycle.role = self.cycle.state.control.vertex.map(Role::Vertex);
        self.cycle.length =
            if inputs_last > 1 { self.steady_cycles().clamp(1, inputs_last) } else { 1 };
        &mut self.cycle
    }

    /// Moves past the cycle that was evaluated, which must not lead to `never`.
    pub fn advance(&mut self) {
        let cycle = &mut self.cycle;
        self.feed.consume(self.graph, cycle);
        if let Some(data) = self.data.as_mut().filter(|_| cycle.changes_data) {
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
    pub fn stall_follows(&self, state: &State) -> bool {
        let stalls = self.unit.zip(state.vertex).is_some_and(|(unit, id)| unit.stalls_after(id));
        stalls && self.graph.cycles_left(state) == 0
    }

    fn step_control(&mut self) {
        let (graph, stall_follows) = (self.graph, self.stall_follows(&self.cycle.state.control));
        let Cycle { state, inputs, ports, taken, reaches_never, next, next_stalls, .. } =
            &mut self.cycle;
        *reaches_never = !graph.step_into(&state.control, inputs, ports, taken, next);
        *next_stalls = false;
        let is_cut_short = inputs.reset || (inputs.start && !graph.interface.autostart);
        if state.stalls {
            // The way out is taken now, but the outputs are those of an idle cycle.
            let idle = graph.step(&State { vertex: None, ..state.control.clone() }, inputs);
            *ports = Ports { busy: true, stall: true, ..idle.ports };
            next.stored = idle.next.map(|idle| idle.stored).unwrap_or_default();
            *next_stalls = !inputs.reset && !inputs.enable;
        } else if let Some(vertex) = state.control.vertex
            && (stall_follows && inputs.enable && !is_cut_short)
        {
            // The way out waits for the stall.
            *next = State {
                stored: stored_after(graph, vertex, &state.control),
                ..state.control.clone()
            };
            (*reaches_never, *next_stalls) = (false, true);
            taken.clear();
        }
    }

    /// How many cycles from the present one on are like it while the inputs stay.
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

/// The stored outputs after a vertex's last cycle. No output depends on a condition where there are
/// stalls, so the way out does not matter.
fn stored_after(graph: &Graph, vertex: VertexId, state: &State) -> Vec<Option<bool>> {
    let mut stored = state.stored.clone();
    for bit in graph.stored_bits() {
        let set = graph[vertex].operator().and_then(|operator| operator.outputs.level(bit));
        if let Some(level) = set.or(graph.default_level(bit)) {
            stored[bit as usize] = (level != Level::Any).then_some(level == Level::One);
        }
    }
    stored
}
