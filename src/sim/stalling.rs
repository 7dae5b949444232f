//! What a unit must show: the graph, with a stall wherever the unit has one.

use crate::graph::{Cycle, Graph, Inputs, Level, Ports, State, Taken, VertexId};
use crate::synth::ControlUnit;

#[derive(Clone, Copy)]
pub struct Stalling<'a> {
    pub graph: &'a Graph,
    /// It is only asked where its stalls are.
    pub unit: Option<&'a ControlUnit>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Moment {
    /// In a stall, the vertex is still in its last cycle.
    pub state: State,
    pub stalls: bool,
}

impl Stalling<'_> {
    pub fn reset(&self) -> Moment {
        Moment { state: self.graph.reset(), stalls: false }
    }

    pub fn step(&self, moment: &Moment, inputs: &Inputs) -> Cycle<Moment> {
        self.step_noting(moment, inputs, |_| {})
    }
}

impl Stalling<'_> {
    pub fn started(&self) -> Moment {
        Moment { state: self.graph.started(), stalls: false }
    }

    /// Like [`Machine::step`], telling `taken` each arm on the way out.
    pub fn step_noting(
        &self,
        moment: &Moment,
        inputs: &Inputs,
        taken: impl FnMut(Taken),
    ) -> Cycle<Moment> {
        let (graph, state) = (self.graph, &moment.state);
        let running = |state| Moment { state, stalls: false };
        if moment.stalls && !(inputs.reset && graph.interface.async_reset) {
            // The outputs are those of an idle cycle, and the way out is taken now.
            let idle = graph.step(&State { vertex: None, ..state.clone() }, inputs);
            let left = graph.step_noting(state, inputs, taken).next.zip(idle.next);
            let next = left.map(|(next, idle)| Moment {
                state: State { stored: idle.stored, ..next },
                stalls: !inputs.reset && !inputs.enable,
            });
            return Cycle { ports: Ports { busy: true, stall: true, ..idle.ports }, next };
        }
        let is_cut = inputs.reset || (inputs.start && !graph.interface.autostart);
        match state.vertex.filter(|_| inputs.enable && !is_cut && self.stall_comes(state)) {
            Some(vertex) => {
                let state = State { stored: self.stored_after(vertex, state), ..state.clone() };
                let ports = graph.step(&moment.state, inputs).ports;
                Cycle { ports, next: Some(Moment { state, stalls: true }) }
            }
            None => {
                let Cycle { ports, next } = graph.step_noting(state, inputs, taken);
                Cycle { ports, next: next.map(running) }
            }
        }
    }

    /// How many cycles of its count a vertex has left after the present one.
    pub fn cycles_left(&self, state: &State) -> u64 {
        let operator = state.vertex.and_then(|id| self.graph[id].operator());
        operator.map_or(0, |operator| operator.cycles - 1 - state.elapsed)
    }

    /// How many cycles, from one that leads from `now` to `next`, are like it while the inputs stay.
    pub fn steady_for(&self, now: &Moment, next: &Moment) -> u64 {
        let State { vertex, elapsed, registers, stored } = &now.state;
        let same = (now.stalls, vertex, registers, stored)
            == (next.stalls, &next.state.vertex, &next.state.registers, &next.state.stored);
        match next.state.elapsed.checked_sub(*elapsed).filter(|_| same) {
            Some(0) => u64::MAX,
            Some(_) => self.cycles_left(&now.state),
            None => 1,
        }
    }

    /// Whether this is the last cycle of a vertex that a stall follows.
    pub fn stall_comes(&self, state: &State) -> bool {
        let stalls = self.unit.zip(state.vertex).is_some_and(|(unit, id)| unit.stalls_after(id));
        stalls && self.cycles_left(state) == 0
    }

    /// No output depends on a condition where there are stalls, so the way out does not matter.
    fn stored_after(&self, vertex: VertexId, state: &State) -> Vec<Option<bool>> {
        let graph = self.graph;
        let stored = |(&before, bit): (&Option<bool>, u32)| {
            let port = graph.port_of(bit);
            let set = graph[vertex].operator().and_then(|operator| operator.outputs.level(bit));
            match set.or(graph.default_level(bit)).filter(|_| port.held || port.registered) {
                None => before,
                Some(level) => (level != Level::Any).then_some(level == Level::One),
            }
        };
        state.stored.iter().zip(0..).map(stored).collect()
    }
}

impl Moment {
    /// The moment after `cycles` steady cycles, of which the first led from here to `next`.
    pub fn after(&self, mut next: Self, cycles: u64) -> Self {
        if next.state.elapsed > self.state.elapsed {
            next.state.elapsed += cycles - 1;
        }
        next
    }
}
