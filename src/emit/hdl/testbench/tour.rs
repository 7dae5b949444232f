//! A transition tour: a run that takes every transition of the graph.
//!
//! It is built greedily. From each state it takes a transition that is still untested, or else the
//! shortest path to a state that has one. If none is near, it starts again from the first vertex.

use rustc_hash::FxHashSet;

use super::lines::TourLine;
use super::planner::{Planner, TestVariant, TransitionTest};
use super::reachable::{
    EdgeAction, ReachableStates, RepeatedPath, ShortestPaths, TourEdge, tested_outputs,
};
use super::recorder::{Recorded, Recorder, lost};
use crate::analysis::Design;
use crate::diagnostic::{Diagnostic, limits};
use crate::graph::{Graph, Inputs, Target, VertexId};
use crate::sim::RandomInputs;

/// The edges looked at for a path to an untested one, before the tour starts afresh instead.
const SEARCH_RADIUS: usize = 512;
const SEED: u64 = 1;

/// After the last test before a restart, so many more edges show where that test has led.
const EDGES_AFTER: usize = 3;
/// In cycles.
const LONG_EDGE: u64 = 200;

/// Where a transition must be taken. A `whenever` applies at every vertex, so it is only tried
/// inside a count, and before each kind of successor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TestSite {
    Vertex(VertexId),
    Count,
    BeforeEnd,
    BeforeOperator,
    BeforeConditional,
}

pub struct TourBuilder<'a> {
    pub(super) graph: &'a Graph,
    pub(super) planner: &'a Planner<'a>,
    pub(super) states: &'a ReachableStates<'a>,
    pub(super) recorder: Recorder<'a>,
    /// The present node; `None` when idle.
    pub(super) at: Option<usize>,
    done: FxHashSet<(TestSite, TransitionTest)>,
    /// By node: how many of its edges, from the first on, are known to be done.
    passed: Vec<usize>,
    /// What is left for searches beyond the radius.
    reserve: usize,
    random: RandomInputs<'a>,
}

/// The lines of a tour, the cycles that it takes, and how many different transitions.
pub type Tour = (Vec<TourLine>, u64, usize);

pub fn tour(design: &Design<'_>, is_thorough: bool) -> Result<Tour, Box<Diagnostic>> {
    let graph = design.graph;
    let planner = &Planner::new(graph, is_thorough)?;
    let states = &ReachableStates::new(graph, planner)?;
    // Where a fresh start means a loop or a delay, it pays to look further.
    let is_slow = !graph.registers.is_empty() || design.unit.layout.word.counts.len() > 1;
    let mut builder = TourBuilder {
        graph,
        planner,
        states,
        recorder: Recorder::new(design),
        at: None,
        done: FxHashSet::default(),
        passed: vec![0; states.edges.len()],
        reserve: if is_slow { limits::GUARD_WORK.max / 8 } else { 0 },
        random: RandomInputs::new(graph, SEED),
    };
    builder.build()?;
    let plain = builder.done.iter().filter(|(_, test)| test.variant == TestVariant::Plain);
    let transitions =
        plain.map(|&(site, test)| (Some(site).filter(|_| !test.is_whenever), test.index));
    let transitions = transitions.collect::<FxHashSet<_>>().len();
    Ok((builder.recorder.lines, builder.recorder.cycles, transitions))
}

impl TourBuilder<'_> {
    fn build(&mut self) -> Recorded {
        self.command(true, false, true)?;
        if !self.graph.interface.autostart {
            self.command(false, false, true)?;
        }
        let (reachable, from_first) = self.states.search(0, &mut { usize::MAX }, |_| false);
        for &goal in &reachable {
            while self.untested_edge(goal).is_some() {
                self.restart()?;
                self.follow(&from_first, goal, false)?;
                self.explore()?;
            }
        }
        self.interrupt_everywhere(&reachable, &from_first);
        Ok(())
    }

    /// Takes untested edges for as long as there is one nearby.
    fn explore(&mut self) -> Recorded {
        while let Some(node) = self.at {
            if let Some((edge, task)) = self.untested_edge(node) {
                self.done.insert(task);
                self.take(edge, task.1.variant == TestVariant::Plain)?;
                continue;
            }
            let mut effort = SEARCH_RADIUS + self.reserve;
            let (found, paths) =
                self.states.search(node, &mut effort, |it| self.untested_edge(it).is_some());
            self.reserve = self.reserve.min(effort);
            match found.last().filter(|&&last| self.untested_edge(last).is_some()) {
                Some(&goal) => self.follow(&paths, goal, false)?,
                None => break,
            }
        }
        self.run_on()
    }

    /// Takes a few more edges, but no long one after the first, which shows a timer that was not 0.
    pub(super) fn run_on(&mut self) -> Recorded {
        for taken in 0..EDGES_AFTER {
            let Some(node) = self.at else { break };
            let is_ordinary =
                |edge: &&TourEdge| edge.plain_test().is_some_and(|it| !it.is_whenever);
            let edges = self.states.edges[node].iter().filter(is_ordinary);
            match edges.min_by_key(|edge| edge.to == Some(node)) {
                Some(&edge) if edge.cycles <= LONG_EDGE || (taken == 0 && node == 0) => {
                    self.take(edge, false)?
                }
                _ => return self.pass_a_cycle(),
            }
        }
        // Registered outputs take one idle cycle to come to rest.
        self.pass_a_cycle()?;
        if self.at.is_none() { self.pass_a_cycle() } else { Ok(()) }
    }

    fn untested_edge(&mut self, node: usize) -> Option<(TourEdge, (TestSite, TransitionTest))> {
        let vertex = self.states.nodes.vertex(node)?;
        while let Some(&edge) = self.states.edges[node].get(self.passed[node]) {
            if let EdgeAction::Test(test) = edge.action
                && !self.done.contains(&self.task(vertex, test))
            {
                return Some((edge, self.task(vertex, test)));
            }
            self.passed[node] += 1;
        }
        None
    }

    fn task(&self, vertex: VertexId, test: TransitionTest) -> (TestSite, TransitionTest) {
        let graph = self.graph;
        let site = match graph.way_out(vertex) {
            _ if !test.is_whenever => TestSite::Vertex(vertex),
            _ if graph[vertex].operator().is_some_and(|it| it.cycles > 1) => TestSite::Count,
            Target::Vertex(next) if graph[next].is_conditional() => TestSite::BeforeConditional,
            Target::Vertex(_) => TestSite::BeforeOperator,
            Target::End | Target::Never | Target::Unknown => TestSite::BeforeEnd,
        };
        (site, test)
    }

    pub(super) fn follow(&mut self, paths: &ShortestPaths, goal: usize, pauses: bool) -> Recorded {
        let back = std::iter::successors(paths[&goal], |(node, _)| paths[node]);
        let edges: Vec<_> = back.collect();
        for (_, edge) in edges.into_iter().rev() {
            self.take(edge, pauses)?;
        }
        Ok(())
    }

    /// With `pauses`, each part of it is first tried at an edge that is not enabled.
    pub(super) fn take(&mut self, edge: TourEdge, pauses: bool) -> Recorded {
        self.at = edge.to;
        self.act(edge.action, pauses)
    }

    fn act(&mut self, action: EdgeAction, pauses: bool) -> Recorded {
        let test = match action {
            EdgeAction::Test(test) => test,
            EdgeAction::Loop(index) => return self.repeat(&self.states.loops[index]),
        };
        let plan = self.planner.plan(self.recorder.state(), test).ok_or_else(lost)?;
        // The conditions count only at the end of an added cycle: until then they are opposite.
        let stalls = self.recorder.runner.stall_follows(&plan.last);
        let opposite = stalls.then(|| (plan.leaving.iter().map(|bit| !bit).collect(), 1));
        for (conditions, cycles) in
            [plan.waiting, opposite, Some((plan.leaving, 1))].into_iter().flatten()
        {
            let inputs = Inputs::running(conditions);
            if pauses && self.graph.interface.enable.is_some() {
                self.recorder.hold(&Inputs { enable: false, ..inputs.clone() }, 1)?;
            }
            self.recorder.hold(&inputs, cycles)?;
        }
        Ok(())
    }

    /// Records passes until one leaves the stored outputs as it found them. All later ones are like it.
    fn repeat(&mut self, path: &RepeatedPath) -> Recorded {
        for left in (1..=path.times).rev() {
            let (checkpoint, stored) =
                (self.recorder.checkpoint(), self.recorder.state().stored.clone());
            for &action in &path.actions {
                self.act(action, false)?;
            }
            if self.recorder.state().stored == stored {
                let registers = &mut self.recorder.runner.cycle.state.control.registers;
                registers[path.counter.index()] += (left - 1) * path.step;
                return self.recorder.repeat_since(&checkpoint, left);
            }
        }
        Ok(())
    }

    /// Comes to the first node. `start` alone would leave the outputs that guards test as they are,
    /// and mend nothing that `never` has broken.
    pub(super) fn restart(&mut self) -> Recorded {
        let graph = self.graph;
        let is_fresh =
            matches!(self.recorder.lines.last(), Some(TourLine::Vector(last)) if last.reset);
        let needs_reset = graph.interface.autostart
            || tested_outputs(graph).next().is_some()
            || self.allowed_conditions().is_err();
        if needs_reset && !is_fresh {
            self.command(true, false, true)?;
        }
        if !graph.interface.autostart {
            self.command(false, true, true)?;
        }
        self.at = Some(0);
        Ok(())
    }

    pub(super) fn pass_a_cycle(&mut self) -> Recorded {
        match self.allowed_conditions() {
            Ok(conditions) => self.recorder.hold(&Inputs::running(conditions), 1),
            Err(_) => Ok(()),
        }
    }

    pub(super) fn command(&mut self, reset: bool, start: bool, enable: bool) -> Recorded {
        let (Ok(conditions) | Err(conditions)) = self.allowed_conditions();
        self.recorder.hold(&Inputs { reset, start, enable, conditions }, 1)
    }

    /// Random conditions, as an error if none avoid `never`.
    pub(super) fn allowed_conditions(&mut self) -> Result<Vec<bool>, Vec<bool>> {
        let mut conditions = vec![false; self.graph.condition_bits.len()];
        let is_allowed =
            self.random.draw(self.recorder.state(), &mut conditions, &mut [], |_, _| {});
        if is_allowed { Ok(conditions) } else { Err(conditions) }
    }
}
