//! A run of the graph that can go back as well as on.

use super::feed::Feed;
use crate::graph::{Graph, Inputs, Ports, SignalId, State, Taken, VertexId};

/// About how many bytes the states of a run may take.
const MOST_BYTES: usize = 256 << 20;

/// One cycle, before the edge that ends it.
pub struct Moment {
    /// From 1.
    pub cycle: u64,
    pub state: State,
    pub conditions: Vec<bool>,
    pub ports: Ports,
    /// The arms on the way out, under these conditions.
    pub taken: Vec<Taken>,
    /// `None` if the way out leads to `never`.
    pub next: Option<State>,
}

pub struct Run<'a> {
    pub graph: &'a Graph,
    pub feed: Feed,
    pub now: Moment,
    /// The earlier cycles with their states. One that is missing is part of a count, and differs
    /// from the one before it only in the time that has passed.
    past: Vec<(u64, State)>,
}

impl<'a> Run<'a> {
    pub fn new(graph: &'a Graph, feed: Feed) -> Self {
        Self { graph, now: moment(graph, &feed, 1, graph.started()), feed, past: Vec::new() }
    }

    /// How many cycles can be kept, not counting those that are skipped.
    pub fn capacity(&self) -> usize {
        MOST_BYTES / (128 + self.graph.microop_bits.len() + 8 * self.graph.registers.len())
    }

    pub fn is_full(&self) -> bool {
        self.past.len() >= self.capacity()
    }

    pub fn set(&mut self, signal: SignalId, value: Option<u64>) {
        self.feed.set(self.now.cycle, signal, value);
        self.now = self.moment(self.now.cycle, self.now.state.clone());
    }

    /// Goes on by one cycle or, with `skips`, past all those of a count in which nothing changes.
    /// Gives the moment that was left; `None` if its way out leads to `never`.
    pub fn advance(&mut self, skips: bool) -> Option<Moment> {
        let (Moment { cycle, state, .. }, mut next) = (&self.now, self.now.next.clone()?);
        let mut cycles = 1;
        if let Some(operator) = state.vertex.and_then(|id| self.graph[id].operator())
            && skips
            && next == (State { elapsed: state.elapsed + 1, ..state.clone() })
        {
            let to_change = self.feed.next_change(*cycle).map_or(u64::MAX, |at| at - cycle);
            cycles = (operator.cycles - next.elapsed).min(to_change);
            next.elapsed = state.elapsed + cycles;
        }
        let arrived = self.moment(cycle.checked_add(cycles)?, next);
        self.past.push((*cycle, state.clone()));
        Some(std::mem::replace(&mut self.now, arrived))
    }

    /// Goes back by one cycle or, with `skips`, to the last one that is kept. False at the first.
    pub fn retreat(&mut self, skips: bool) -> bool {
        let Some((cycle, state)) = self.past.last().cloned() else { return false };
        let later = if skips { 0 } else { self.now.cycle - 1 - cycle };
        if later == 0 {
            self.past.pop();
        }
        self.now = self.moment(cycle + later, State { elapsed: state.elapsed + later, ..state });
        true
    }

    /// The last moment before this one that is kept.
    pub fn before(&self) -> Option<Moment> {
        self.past.last().map(|(cycle, state)| self.moment(*cycle, state.clone()))
    }

    /// The vertex that ran last before this cycle, however long the unit has been idle since.
    pub fn last_vertex(&self) -> Option<VertexId> {
        self.past.iter().rev().find_map(|(_, state)| state.vertex)
    }

    /// The last `most` moments that are kept and the present one, each with the cycles it stands for.
    pub fn history(&self, most: usize) -> impl Iterator<Item = (Moment, u64)> {
        let kept = &self.past[self.past.len().saturating_sub(most)..];
        let starts = || kept.iter().map(|(cycle, state)| (*cycle, state));
        let now = self.now.cycle;
        let ends = starts().map(|(cycle, _)| cycle).chain([now, now.saturating_add(1)]).skip(1);
        (starts().chain([(now, &self.now.state)]).zip(ends))
            .map(|((cycle, state), end)| (self.moment(cycle, state.clone()), end - cycle))
    }

    fn moment(&self, cycle: u64, state: State) -> Moment {
        moment(self.graph, &self.feed, cycle, state)
    }
}

fn moment(graph: &Graph, feed: &Feed, cycle: u64, state: State) -> Moment {
    let (inputs, mut taken) = (Inputs::running(feed.conditions(graph, cycle, &state)), Vec::new());
    let shown = graph.step_noting(&state, &inputs, |arm| taken.push(arm));
    let conditions = inputs.conditions;
    Moment { cycle, state, conditions, ports: shown.ports, taken, next: shown.next }
}
