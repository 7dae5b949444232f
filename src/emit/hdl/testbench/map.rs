//! Every place that a run can reach, and the moves between them. A place is a vertex together with
//! all that its guards can see of the registers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::moves::{Move, Moves};
use super::steps::check_size;
use crate::diagnostic::{Diagnostic, limits};
use crate::graph::{Graph, Inputs, Probe, State, StateExplorer, VertexId};

/// There may be this many times as many moves as a bench has room for.
const SPARE: usize = 4;

pub struct Map {
    /// By place, the first vertex's first.
    pub exits: Vec<Vec<Exit>>,
    pub vertices: Vec<VertexId>,
}

#[derive(Clone, Copy)]
pub struct Exit {
    pub way: Move,
    /// `None` for `end`.
    pub to: Option<usize>,
    pub cycles: u64,
}

/// By place: the place before it on a quickest way, and the exit that leads on from there.
pub type Ways = FxHashMap<usize, Option<(usize, Exit)>>;

impl Map {
    pub fn new(graph: &Graph, moves: &Moves<'_>) -> Result<Self, Box<Diagnostic>> {
        let mut explorer = StateExplorer::new(graph, tested_outputs(graph));
        explorer.number(&graph.started());
        let (mut exits, mut tried) = (Vec::new(), 0);
        let width = graph.condition_bits.len() + graph.microop_bits.len();
        while let Some((_, state @ State { vertex: Some(vertex), .. })) = explorer.next_state() {
            let mut found = Vec::new();
            for way in moves.out_of(vertex) {
                tried += 1;
                check_size(explorer.vertices().len().max(tried / SPARE), tried / SPARE * width, 0)?;
                let Some(plan) = moves.plan(&state, way) else { continue };
                let next = graph.step(&plan.last, &Inputs::running(plan.leaving)).next;
                let Some(next) = next else { continue };
                let to = next.vertex.map(|_| explorer.number(&next));
                let cycles = (plan.last.elapsed + 1).min(limits::BENCH_TIME.max as u64);
                found.push(Exit { way, to, cycles });
            }
            exits.push(found);
        }
        Ok(Self { exits, vertices: explorer.vertices().flatten().collect() })
    }

    /// The places from the nearest on, up to the first goal or until `effort` is spent on exits.
    pub fn search(
        &self,
        root: usize,
        effort: &mut usize,
        mut is_goal: impl FnMut(usize) -> bool,
    ) -> (Vec<usize>, Ways) {
        let (mut found, mut ways) = (Vec::new(), Ways::default());
        let mut pending = BinaryHeap::from([Reverse((0, root, None::<(usize, usize)>))]);
        while let Some(Reverse((cycles, place, from))) = pending.pop() {
            if ways.contains_key(&place) {
                continue;
            }
            ways.insert(place, from.map(|(before, exit)| (before, self.exits[before][exit])));
            found.push(place);
            if is_goal(place) {
                break;
            }
            for (index, exit) in self.exits[place].iter().enumerate().take(*effort) {
                *effort -= 1;
                let onward = |to| Reverse((cycles + exit.cycles, to, Some((place, index))));
                pending.extend(exit.to.map(onward));
            }
        }
        (found, ways)
    }
}

/// The registered microoperation bits that a guard may read.
pub fn tested_outputs(graph: &Graph) -> impl Iterator<Item = u32> {
    graph.statuses.iter().filter_map(|status| match status.probe {
        Probe::Shown(bit) => Some(bit),
        Probe::Reached(..) | Probe::Bit(..) => None,
    })
}
