//! Explicit-state reachability: a breadth-first search that numbers the states of a graph.
//!
//! The caller takes each state from [`StateExplorer::next_state`], runs the interpreter on the
//! inputs that interest it, and hands every successor to [`StateExplorer::number`]. States get
//! their numbers in the order in which they are first seen, and are handed out in that order. So
//! `wait: nop for 3 -> end` gives 0, 1 and 2 for the cycles of the count, and 3 for the idle state.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::effects::Level;
use super::interpreter::State;
use super::model::{Graph, VertexId};
use crate::logic::{Budget, Cube, Exhausted};

/// A [`State`] with only those stored outputs that tell states apart.
#[derive(Clone, PartialEq, Eq, Hash)]
struct StateKey {
    vertex: Option<VertexId>,
    elapsed: u64,
    registers: SmallVec<[u64; 2]>,
    stored: SmallVec<[Option<bool>; 8]>,
}

pub struct StateExplorer<'a> {
    graph: &'a Graph,
    /// The microoperation bits whose stored values are part of a state.
    tracked: Vec<u32>,
    keys: Vec<StateKey>,
    numbers: FxHashMap<StateKey, usize>,
    /// How many states have been handed out.
    expanded: usize,
}

impl<'a> StateExplorer<'a> {
    /// States that differ only in stored outputs outside `tracked` count as one.
    pub fn new(graph: &'a Graph, tracked: impl Iterator<Item = u32>) -> Self {
        let tracked = tracked.collect();
        Self { graph, tracked, keys: Vec::new(), numbers: FxHashMap::default(), expanded: 0 }
    }

    fn key(&self, state: &State) -> StateKey {
        StateKey {
            vertex: state.vertex,
            elapsed: state.elapsed,
            registers: SmallVec::from_slice(&state.registers),
            stored: self.tracked.iter().map(|&bit| state.stored[bit as usize]).collect(),
        }
    }

    /// The number of a state. A new one joins the queue.
    pub fn number(&mut self, state: &State) -> usize {
        *self.numbers.entry(self.key(state)).or_insert_with_key(|key| {
            self.keys.push(key.clone());
            self.keys.len() - 1
        })
    }

    /// The number of a state, if it has been seen.
    pub fn find(&self, state: &State) -> Option<usize> {
        self.numbers.get(&self.key(state)).copied()
    }

    /// The state with this number. Outputs that are not tracked are as after reset.
    pub fn state(&self, number: usize) -> State {
        let key = &self.keys[number];
        let (vertex, elapsed, registers) = (key.vertex, key.elapsed, key.registers.to_vec());
        let mut state = State { vertex, elapsed, registers, ..self.graph.reset() };
        for (&bit, &value) in self.tracked.iter().zip(&key.stored) {
            state.stored[bit as usize] = value;
        }
        state
    }

    /// Takes the first state from the queue, with its number.
    pub fn next_state(&mut self) -> Option<(usize, State)> {
        let number = Some(self.expanded).filter(|&number| number < self.keys.len())?;
        self.expanded += 1;
        Some((number, self.state(number)))
    }

    pub fn vertex(&self, number: usize) -> Option<VertexId> {
        self.keys[number].vertex
    }

    /// The vertex of each state that has been seen so far.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Option<VertexId>> {
        self.keys.iter().map(|key| key.vertex)
    }
}

/// Splits a cube of conditions until each of these levels is constant within every part. In each
/// split, the part in which the level is 0 comes first. Each part costs one step of `room`.
pub fn split_by_levels(
    graph: &Graph,
    when: Cube,
    levels: impl Iterator<Item = (u32, Level)>,
    room: &mut Budget,
) -> Result<Vec<Cube>, Exhausted> {
    room.spend(1)?;
    let mut parts = vec![when];
    for (_, level) in levels {
        if let Level::Follows(literal) = level
            && graph.status(literal.variable()).is_none()
            && parts[0].get(literal.variable()).is_none()
        {
            room.spend(parts.len())?;
            let sides = [literal.negated(), literal].map(Cube::of);
            parts =
                parts.iter().flat_map(|it| sides.iter().filter_map(|side| it.and(side))).collect();
        }
    }
    Ok(parts)
}
