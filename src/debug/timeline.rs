//! A run of the graph that can go back as well as on. It keeps the state of each step, and computes
//! an earlier cycle again from that.

use crate::datapath::Value;
use crate::graph::{Graph, PortSignal, VertexId};
use crate::sim::{AssertionEvent, Cycle, Feed, RunMonitor, RunState, Runner};
use crate::synth::ControlUnit;

/// About how many bytes the states of a run may take.
const MOST_BYTES: usize = 256 << 20;

pub struct Timeline<'a> {
    /// Its cycle is always evaluated.
    pub runner: Runner<'a>,
    /// It has judged all cycles before the present one. `None` if the run lacks stalls that its
    /// script had, since the assertions count those.
    monitor: Option<RunMonitor>,
    /// A cycle that is missing here is part of a count, and differs from the one before it only in
    /// the time that has passed.
    past: Vec<Snapshot>,
}

#[derive(Clone)]
struct Snapshot {
    number: u64,
    state: RunState,
    monitor: Option<RunMonitor>,
    /// What this and all earlier snapshots take.
    bytes: usize,
}

impl<'a> Timeline<'a> {
    pub fn new(graph: &'a Graph, unit: Option<&'a ControlUnit>, feed: Feed<'a>) -> Self {
        let lacks_stalls = unit.is_none() && feed.script().is_some_and(|it| it.has_stalls);
        let monitor = if lacks_stalls { None } else { Some(RunMonitor::new(graph)) };
        let mut runner = Runner::new(graph, unit, feed);
        runner.evaluate();
        Self { runner, monitor, past: Vec::new() }
    }

    pub fn now(&self) -> &Cycle {
        &self.runner.cycle
    }

    /// How many cycles can be kept at most, not counting those that are skipped.
    pub fn capacity(&self) -> usize {
        MOST_BYTES / self.bytes_of_a_state()
    }

    fn bytes_of_a_state(&self) -> usize {
        let graph = self.runner.graph;
        let values = graph.datapath.signals.iter().map(|it| 16 + it.width as usize / 8);
        256 + graph.microop_bits.len()
            + 8 * graph.registers.len()
            + 16 * graph.assertions.len()
            + values.sum::<usize>()
    }

    pub fn is_full(&self) -> bool {
        self.past.last().is_some_and(|last| last.bytes >= MOST_BYTES)
    }

    pub fn force(&mut self, signal: PortSignal, value: Option<Value>) {
        self.runner.feed.force(self.runner.cycle.number, signal, value);
        self.runner.evaluate();
    }

    /// The assertion or assumption that the present cycle breaks.
    pub fn broken(&self) -> Option<AssertionEvent> {
        self.next_event().filter(|event| event.cycle == self.now().number)
    }

    /// The first that the present cycle, or one of those like it that follow, would break.
    fn next_event(&self) -> Option<AssertionEvent> {
        self.monitor.clone()?.observe(self.runner.graph, self.now())
    }

    /// Goes on by one cycle, or by up to `most` of a count in which nothing changes, but not past a
    /// cycle that breaks an assertion. Gives the cycle that was left; `None` if it leads to `never`.
    pub fn advance(&mut self, most: u64) -> Option<Cycle> {
        let to_event = self.next_event().map_or(u64::MAX, |it| it.cycle - self.now().number);
        let cycle = &mut self.runner.cycle;
        cycle.length =
            if cycle.is_counting() { cycle.length.min(most).min(to_event).max(1) } else { 1 };
        if cycle.reaches_never || cycle.number.checked_add(cycle.length).is_none() {
            return None;
        }
        let left = cycle.clone();
        let mut bytes = self.bytes_of_a_state();
        if let Some(last) = self.past.last() {
            let memories = left.state.data.memories.iter().zip(&last.state.data.memories);
            bytes += last.bytes
                + memories.map(|(now, earlier)| now.bytes_beyond(earlier)).sum::<usize>();
        }
        let (state, monitor) = (left.state.clone(), self.monitor.clone());
        self.past.push(Snapshot { number: left.number, state, monitor, bytes });
        if let Some(monitor) = &mut self.monitor {
            monitor.observe(self.runner.graph, &left);
        }
        self.runner.advance();
        self.runner.evaluate();
        Some(left)
    }

    /// Goes back by one cycle or, with `skips`, to the last one that is kept. False at the first.
    pub fn retreat(&mut self, skips: bool) -> bool {
        let Some(last) = self.past.last() else { return false };
        self.rewind(if skips { last.number } else { self.now().number - 1 });
        true
    }

    /// Goes back to an earlier cycle.
    pub fn rewind(&mut self, number: u64) {
        self.past.truncate(self.past.partition_point(|it| it.number <= number).max(1));
        let Some(kept) = self.past.pop() else { return };
        self.monitor = kept.monitor;
        self.seek(kept.number, kept.state);
        while self.now().number < number && self.advance(number - self.now().number).is_some() {}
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
        self.past.iter().rev().find_map(|it| it.state.control.vertex)
    }

    /// Shows `visit` the last `most` steps that are kept, and then the present cycle alone.
    pub fn replay(&mut self, most: usize, mut visit: impl FnMut(&Cycle)) {
        let (now, state) = (self.now().number, self.now().state.clone());
        for index in self.past.len().saturating_sub(most)..self.past.len() {
            let Snapshot { number, state, .. } = self.past[index].clone();
            let length = self.past.get(index + 1).map_or(now, |next| next.number) - number;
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
