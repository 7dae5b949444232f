//! A transition tour: a run that takes every transition of the graph, with resets and restarts.
//!
//! It is built greedily. From each state it takes a transition that is still untested, or else the
//! shortest path to a state that has one. If none is near, it starts again from the first vertex.

use rustc_hash::FxHashSet;

use super::planner::{Planner, TransitionTest};
use super::reachable::{ReachableStates, ShortestPaths, TourEdge, tested_outputs};
use super::vectors::{Recorder, TestVector, lost};
use crate::analysis::Design;
use crate::diagnostic::{Diagnostic, limits};
use crate::graph::{Graph, Inputs, Target, VertexId};
use crate::sim::RandomInputs;

/// The edges looked at for a path to an untested one, before the tour starts afresh instead.
const SEARCH_RADIUS: usize = 512;
const SEED: u64 = 1;

pub struct Tour {
    pub steps: Vec<TestVector>,
    pub cycles: u64,
    /// How many different ones it takes.
    pub transitions: usize,
}

/// Where a transition must be taken. One of `whenever` is taken once from each kind of word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TestSite {
    Vertex(VertexId),
    Count,
    BeforeEnd,
    BeforeOperator,
    BeforeConditional,
}

struct TourBuilder<'a> {
    graph: &'a Graph,
    planner: &'a Planner<'a>,
    states: &'a ReachableStates,
    recorder: Recorder<'a>,
    /// `None` when idle.
    at: Option<usize>,
    done: FxHashSet<(TestSite, TransitionTest)>,
    /// By node: how many of its edges, from the first on, are known to be done.
    passed: Vec<usize>,
    /// What is left for searches beyond the radius.
    reserve: usize,
    random: RandomInputs<'a>,
}

impl Tour {
    pub fn new(design: &Design<'_>) -> Result<Self, Box<Diagnostic>> {
        let graph = design.graph;
        let planner = &Planner::new(graph)?;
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
        let transition = |&(site, test): &(TestSite, TransitionTest)| {
            (Some(site).filter(|_| !test.is_whenever), test.index)
        };
        let transitions = builder.done.iter().map(transition).collect::<FxHashSet<_>>().len();
        Ok(Self { steps: builder.recorder.steps, cycles: builder.recorder.cycles, transitions })
    }
}

type Recorded = Result<(), Box<Diagnostic>>;

impl TourBuilder<'_> {
    fn build(&mut self) -> Recorded {
        let autostart = self.graph.interface.autostart;
        self.command(true, false, true)?;
        if !autostart {
            self.command(false, false, true)?;
        }
        let (reachable, from_first) = self.states.search(0, &mut { usize::MAX }, |_| false);
        for goal in reachable {
            while self.untested_edge(goal).is_some() {
                self.restart()?;
                self.follow(&from_first, goal)?;
                self.explore()?;
            }
        }
        // A reset in mid-run; then one that meets a start, and one that is not enabled.
        let has_enable = self.graph.interface.enable.is_some();
        for (start, enable) in [(false, true), (true, true), (false, false)] {
            if (start && autostart) || !(enable || has_enable) {
                continue;
            }
            self.restart()?;
            match self.states.edges[0].first().filter(|edge| edge.cycles == 1) {
                Some(&edge) => self.take(edge, false)?,
                None => self.pass_a_cycle()?,
            }
            self.command(true, start, enable)?;
            if has_enable && !autostart {
                self.command(false, true, false)?;
            }
            self.pass_a_cycle()?;
        }
        Ok(())
    }

    /// Takes untested edges for as long as there is one nearby.
    fn explore(&mut self) -> Recorded {
        while let Some(node) = self.at {
            if let Some(edge) = self.untested_edge(node) {
                self.done.insert(self.task(node, edge.test));
                self.take(edge, true)?;
                continue;
            }
            let mut effort = SEARCH_RADIUS + self.reserve;
            let (found, paths) =
                self.states.search(node, &mut effort, |it| self.untested_edge(it).is_some());
            self.reserve = self.reserve.min(effort);
            match found.last().filter(|&&last| self.untested_edge(last).is_some()) {
                Some(&goal) => self.follow(&paths, goal)?,
                None => return Ok(()),
            }
        }
        // Registered outputs take one idle cycle to come to rest.
        self.pass_a_cycle()?;
        self.pass_a_cycle()
    }

    fn untested_edge(&mut self, node: usize) -> Option<TourEdge> {
        while let Some(&edge) = self.states.edges[node].get(self.passed[node]) {
            if !self.done.contains(&self.task(node, edge.test)) {
                return Some(edge);
            }
            self.passed[node] += 1;
        }
        None
    }

    fn task(&self, node: usize, test: TransitionTest) -> (TestSite, TransitionTest) {
        let (graph, vertex) = (self.graph, self.states.vertices[node]);
        let site = match graph.way_out(vertex) {
            _ if !test.is_whenever => TestSite::Vertex(vertex),
            _ if graph[vertex].operator().is_some_and(|it| it.cycles > 1) => TestSite::Count,
            Target::Vertex(next) if graph[next].is_conditional() => TestSite::BeforeConditional,
            Target::Vertex(_) => TestSite::BeforeOperator,
            Target::End | Target::Never | Target::Unknown => TestSite::BeforeEnd,
        };
        (site, test)
    }

    fn follow(&mut self, paths: &ShortestPaths, goal: usize) -> Recorded {
        let back = std::iter::successors(paths[&goal], |(node, _)| paths[node]);
        let edges: Vec<_> = back.collect();
        for (_, edge) in edges.into_iter().rev() {
            self.take(edge, false)?;
        }
        Ok(())
    }

    /// With `pauses`, each part of it is first tried at an edge that is not enabled.
    fn take(&mut self, edge: TourEdge, pauses: bool) -> Recorded {
        let Some(plan) = self.planner.plan(self.recorder.state(), edge.test) else {
            return Err(lost());
        };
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
        self.at = edge.to;
        Ok(())
    }

    /// Comes to the first node. `start` alone would leave the outputs that guards test as they are,
    /// and mend nothing that `never` has broken.
    fn restart(&mut self) -> Recorded {
        let graph = self.graph;
        let is_fresh = self.recorder.steps.last().is_some_and(|step| step.reset);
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

    fn pass_a_cycle(&mut self) -> Recorded {
        match self.allowed_conditions() {
            Ok(conditions) => self.recorder.hold(&Inputs::running(conditions), 1),
            Err(_) => Ok(()),
        }
    }

    fn command(&mut self, reset: bool, start: bool, enable: bool) -> Recorded {
        let (Ok(conditions) | Err(conditions)) = self.allowed_conditions();
        self.recorder.hold(&Inputs { reset, start, enable, conditions }, 1)
    }

    /// Random conditions, as an error if none avoid `never`.
    fn allowed_conditions(&mut self) -> Result<Vec<bool>, Vec<bool>> {
        let mut conditions = vec![false; self.graph.condition_bits.len()];
        let is_allowed =
            self.random.draw(self.recorder.state(), &mut conditions, &mut [], |_, _| {});
        if is_allowed { Ok(conditions) } else { Err(conditions) }
    }
}
