//! Transformations of a state transition graph that keep its behaviour, and move work between the
//! state and the counters beside it.
//!
//! - *Unfolding* multiplies the states by the values of a loop counter or a return register, or by
//!   the cycles of a short count. The search then encodes both together: a UART's four states and
//!   eight passes become eleven states in four flip-flops.
//! - *Fusion* lets the timer run on into a vertex of one cycle. `nop for 103` followed by `shift`
//!   becomes one state of 104 cycles, which asserts `shift` in its last.

use rustc_hash::{FxHashMap, FxHashSet};

use super::stg::{Stg, StgEdge, StgInput, StgState, restricted};
use crate::graph::{Change, Graph, Probe};
use crate::logic::{Budget, Cube, Exhausted, Literal};

/// Past this, a counter beside the state machine is the smaller.
pub const MOST_UNFOLDED_STATES: usize = 160;
const MOST_UNFOLDED_EDGES: usize = 2_000;

/// A state of the original, with the values that are unfolded.
#[derive(Clone, PartialEq, Eq, Hash)]
struct UnfoldedState {
    state: usize,
    elapsed: u64,
    registers: Vec<u64>,
}

impl Stg {
    /// The reachable product of this graph with the registers that are `unfolded`, and with the
    /// timer in counts of up to `longest_unrolled` cycles.
    pub fn unfolded(
        &self,
        graph: &Graph,
        unfolded: &[bool],
        longest_unrolled: u64,
    ) -> Result<Self, Exhausted> {
        let initial =
            graph.registers.iter().zip(unfolded).map(|(it, &is)| if is { it.initial } else { 0 });
        let first = UnfoldedState { state: 0, elapsed: 0, registers: initial.collect() };
        let mut numbers = FxHashMap::from_iter([(first.clone(), 0)]);
        let (mut found, mut states) = (vec![first.clone()], Vec::new());
        let mut room = Budget::new(MOST_UNFOLDED_EDGES);
        while let Some(here) = found.get(states.len()).cloned() {
            Budget::new(MOST_UNFOLDED_STATES).spend(found.len())?;
            let state = &self.states[here.state];
            let is_unrolled = state.cycles <= longest_unrolled;
            let known = |literal: Literal| match self.inputs[literal.variable() as usize] {
                StgInput::LastCycle(cycles) if is_unrolled => Some(here.elapsed + 1 == cycles),
                StgInput::Variable(variable) => match graph.status(variable)?.probe {
                    Probe::Reached(id, value) if unfolded[id.index()] => {
                        Some(here.registers[id.index()] == value)
                    }
                    Probe::Bit(id, bit) if unfolded[id.index()] => {
                        Some(here.registers[id.index()] >> bit & 1 == 1)
                    }
                    _ => None,
                },
                _ => None,
            };
            let mut edges = Vec::new();
            for edge in &state.edges {
                if edge.when.literals().iter().any(|&it| known(it) == Some(!it.value())) {
                    continue;
                }
                room.spend(1)?;
                let mut edge =
                    StgEdge { when: edge.when.keeping(|it| known(it).is_none()), ..edge.clone() };
                let mut registers = here.registers.clone();
                for update in edge.effects.updates.iter().filter(|it| unfolded[it.register.index()])
                {
                    let value = &mut registers[update.register.index()];
                    *value = match update.change {
                        Change::Load(loaded) => loaded,
                        Change::Increment => *value + 1,
                    };
                }
                let kept = edge.effects.updates.iter().filter(|it| !unfolded[it.register.index()]);
                edge.effects.updates = kept.copied().collect();
                if edge.restarts {
                    registers.clone_from(&first.registers);
                }
                let elapsed = if edge.waits && is_unrolled { here.elapsed + 1 } else { 0 };
                edge.waits &= !is_unrolled;
                if let Some(state) = edge.next {
                    let there = UnfoldedState { state, elapsed, registers };
                    edge.next = Some(*numbers.entry(there.clone()).or_insert(found.len()));
                    if edge.next == Some(found.len()) {
                        found.push(there);
                    }
                }
                edges.push(edge);
            }
            let cycles = if is_unrolled { 1 } else { state.cycles };
            states.push(StgState {
                vertex: state.vertex,
                cycles,
                registers: here.registers,
                edges,
            });
        }
        let mut stg = Self { inputs: self.inputs.clone(), states, counters: self.counters.clone() };
        stg.counters.registers = unfolded.iter().map(|is_unfolded| !is_unfolded).collect();
        stg.fit_timer();
        Ok(stg)
    }

    /// Fuses each count with a single cycle that always follows it. With `only_to_match`, it does so
    /// only where that gives a count which another state has, and so saves a comparison.
    pub fn fused(&self, only_to_match: bool) -> Self {
        let counts: FxHashSet<u64> = self.states.iter().map(|state| state.cycles).collect();
        let mut stg = self.clone();
        for (number, state) in self.states.iter().enumerate() {
            let Some(cycles) = state.cycles.checked_add(1) else { continue };
            if state.cycles == 1 || only_to_match && !counts.contains(&cycles) {
                continue;
            }
            let old = stg.literal(StgInput::LastCycle(state.cycles)).variable();
            let (ending, others): (Vec<&StgEdge>, Vec<_>) =
                state.edges.iter().partition(|edge| edge.when.get(old) == Some(true));
            let Some(follower) = self.single_cycle_after(&ending) else { continue };
            let last = stg.literal(StgInput::LastCycle(cycles));
            let without_timer = |edge: &StgEdge| StgEdge {
                when: edge.when.keeping(|it| it.variable() != old),
                ..edge.clone()
            };
            let counting: Vec<StgEdge> = others.into_iter().map(without_timer).collect();
            let mut edges: Vec<StgEdge> =
                restricted(&counting, &Cube::of(last.negated())).collect();
            for edge in restricted(&follower.edges, &Cube::of(last)) {
                edges.push(StgEdge { fused: follower.vertex, ..edge });
            }
            (stg.states[number].cycles, stg.states[number].edges) = (cycles, edges);
        }
        stg.fit_timer();
        stg
    }

    /// The vertex of one cycle that all these edges lead to, doing nothing, unless `start` comes.
    fn single_cycle_after(&self, edges: &[&StgEdge]) -> Option<&StgState> {
        let next = edges.iter().find(|edge| !edge.restarts)?.next?;
        let is_plain = |edge: &&StgEdge| {
            edge.effects == Default::default() && (edge.restarts || edge.next == Some(next))
        };
        let state = &self.states[next];
        let is_single =
            state.cycles == 1 && state.edges.iter().all(|it| it.restarts || it.next != Some(next));
        (edges.iter().all(is_plain) && is_single && state.vertex.is_some()).then_some(state)
    }

    fn fit_timer(&mut self) {
        self.counters.longest_count = self.states.iter().map(|it| it.cycles).fold(1, u64::max);
    }
}
