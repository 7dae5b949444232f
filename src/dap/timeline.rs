//! A run of the graph that can go back as well as on. It keeps the state of each step, and computes
//! an earlier cycle again from that.

use crate::graph::{Graph, SignalId, VertexId};
use crate::sim::{Cycle, Feed, RunState, Runner};

/// About how many bytes the states of a run may take.
const MOST_BYTES: usize = 256 << 20;

pub struct Timeline<'a> {
    /// Its cycle is always evaluated.
    pub runner: Runner<'a>,
    /// The earlier cycles with their states. One that is missing is part of a count, and differs
    /// from the one before it only in the time that has passed.
    past: Vec<(u64, RunState)>,
}

impl<'a> Timeline<'a> {
    pub fn new(graph: &'a Graph, feed: Feed<'a>) -> Self {
        let mut runner = Runner::new(graph, None, feed);
        runner.evaluate();
        Self { runner, past: Vec::new() }
    }

    pub fn now(&self) -> &Cycle {
        &self.runner.cycle
    }

    /// How many cycles can be kept, not counting those that are skipped.
    pub fn capacity(&self) -> usize {
        let graph = self.runner.graph;
        MOST_BYTES / (128 + graph.microop_bits.len() + 8 * graph.registers.len())
    }

    pub fn is_full(&self) -> bool {
        self.past.len() >= self.capacity()
    }

    pub fn force(&mut self, signal: SignalId, value: Option<u64>) {
        self.runner.feed.force(self.runner.cycle.number, signal, value);
        self.runner.evaluate();
    }

    /// Goes on by one cycle or, with `skips`, past all those of a count in which nothing changes.
    /// Gives the cycle that was left; `None` if its way out leads to `never`.
    pub fn advance(&mut self, skips: bool) -> Option<Cycle> {
        let cycle = &mut self.runner.cycle;
        if !(skips && cycle.is_counting()) {
            cycle.length = 1;
        }
        if cycle.reaches_never || cycle.number.checked_add(cycle.length).is_none() {
            return None;
        }
        let left = cycle.clone();
        self.past.push((left.number, left.state.clone()));
        self.runner.advance();
        self.runner.evaluate();
        Some(left)
    }

    /// Goes back by one cycle or, with `skips`, to the last one that is kept. False at the first.
    pub fn retreat(&mut self, skips: bool) -> bool {
        let Some((number, mut state)) = self.past.last().cloned() else { return false };
        let later = if skips { 0 } else { self.now().number - 1 - number };
        if later == 0 {
            self.past.pop();
        }
        state.control.elapsed += later;
        self.seek(number + later, state);
        true
    }

    /// The last cycle before this one that is kept.
    pub fn before(&mut self) -> Option<Cycle> {
        let (now, mut before) = (self.now().number, None);
        self.replay(1, |cycle| {
            if cycle.number < now {
                before = Some(cycle.clone());
            }
        });
        before
    }

    /// The vertex that ran last before this cycle, however long the unit has been idle since.
    pub fn last_vertex(&self) -> Option<VertexId> {
        self.past.iter().rev().find_map(|(_, state)| state.control.vertex)
    }

    /// Shows `visit` the last `most` steps that are kept, and then the present cycle alone.
    pub fn replay(&mut self, most: usize, mut visit: impl FnMut(&Cycle)) {
        let (now, state) = (self.now().number, self.now().state.clone());
        for index in self.past.len().saturating_sub(most)..self.past.len() {
            let (number, state) = self.past[index].clone();
            let length = self.past.get(index + 1).map_or(now, |next| next.0) - number;
            let cycle = self.seek(number, state);
            cycle.length = length;
            visit(cycle);
        }
        visit(&Cycle { length: 1, ..self.seek(now, state).clone() });
    }

    fn seek(&mut self, number: u64, state: RunState) -> &mut Cycle {
        (self.runner.cycle.number, self.runner.cycle.state) = (number, state);
        self.runner.evaluate()
    }
}
