//! Property-directed reachability, also known as IC3 (Bradley 2011; Eén, Mishchenko and Brayton
//! 2011).
//!
//! Frame i is a set of clauses over the latches that holds in every state reachable within i
//! cycles. A bad state in the last frame is blocked by showing that it has no predecessor in the
//! frame before, or else by blocking that predecessor first. A chain of predecessors that reaches
//! the initial state is a counterexample. Each blocked state is generalised to as short a clause as
//! possible, and clauses are pushed to later frames. When two frames are equal, they are an
//! inductive invariant.
//!
//! For example, if `full` is set only as `empty` is cleared, blocking any one state with both set
//! generalises to the clause `!full | !empty`, which then moves through all frames.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::EngineResult;
use super::system::{InputTrace, TransitionSystem};
use crate::logic::{AigLiteral, Budget, Exhausted, SatSolver};

/// Each query leaves a dead variable in the solver, which is rebuilt after this many.
const QUERIES_PER_SOLVER: usize = 1_000;

/// A set of states, as literals of latches, ascending.
type StateCube = Vec<AigLiteral>;

/// States that lead to a bad one.
struct Obligation {
    states: StateCube,
    /// These inputs take all of them to `successor`, or make them bad if there is none.
    inputs: Vec<bool>,
    successor: Option<usize>,
}

pub struct Pdr<'a> {
    system: &'a TransitionSystem,
    solver: SatSolver,
    /// The cubes whose last frame is each frame. Frame 0 is the initial state, and has none.
    blocked: Vec<Vec<StateCube>>,
    /// For each frame, the literal that switches on its clauses and those of all later frames.
    switches: Vec<AigLiteral>,
    queries: usize,
    /// For each node of a latch, how many clauses have had it. Rare latches are dropped first.
    activity: Vec<u32>,
}

fn holds_initial_state(cube: &[AigLiteral]) -> bool {
    cube.iter().all(|literal| !literal.is_positive())
}

fn subsumes(larger: &[AigLiteral], smaller: &[AigLiteral]) -> bool {
    larger.len() <= smaller.len() && larger.iter().all(|it| smaller.binary_search(it).is_ok())
}

impl<'a> Pdr<'a> {
    pub fn new(system: &'a TransitionSystem) -> Self {
        Self {
            system,
            solver: SatSolver::new(Default::default()),
            blocked: vec![Vec::new()],
            switches: Vec::new(),
            queries: 0,
            activity: vec![0; system.latch_nodes().end],
        }
    }

    /// No run is bad within this many cycles.
    pub fn safe_cycles(&self) -> usize {
        self.blocked.len() - 1
    }

    /// After the budget has ended, another call goes on with the frames that there are.
    pub fn run(&mut self, budget: &mut Budget) -> EngineResult {
        self.rebuild_solver();
        loop {
            let last = self.blocked.len() - 1;
            while self.solver.solve(&[self.switches[last], self.system.bad], budget)? {
                let bad = self.obligation(&[self.system.bad], None, budget)?;
                if let Some(trace) = self.block(bad, budget)? {
                    return Ok(Some(trace));
                }
            }
            self.blocked.push(Vec::new());
            self.add_switch();
            for frame in 1..=last {
                for cube in self.blocked[frame].clone() {
                    let query = [&[self.switches[frame]][..], &self.primed(&cube)].concat();
                    if self.blocked[frame].contains(&cube) && !self.solver.solve(&query, budget)? {
                        self.learn(cube, frame + 1, budget)?;
                    }
                }
                if self.blocked[frame].is_empty() {
                    return Ok(None);
                }
            }
        }
    }

    fn rebuild_solver(&mut self) {
        (self.solver, self.queries) = (SatSolver::new(self.system.aig.clone()), 0);
        self.solver.add_clause([self.system.constraint]);
        self.switches.clear();
        for frame in 0..self.blocked.len() {
            let switch = self.add_switch();
            for cube in &self.blocked[frame] {
                self.solver.add_clause(cube.iter().map(|&it| !it).chain([!switch]));
            }
        }
        for node in self.system.latch_nodes() {
            self.solver.add_clause([!self.switches[0], !AigLiteral::of_node(node)]);
        }
    }

    fn add_switch(&mut self) -> AigLiteral {
        let switch = self.solver.aig.input();
        if let Some(&earlier) = self.switches.last() {
            self.solver.add_clause([!earlier, switch]);
        }
        self.switches.push(switch);
        switch
    }

    /// The literals that say that the next state lies in `cube`.
    fn primed(&self, cube: &[AigLiteral]) -> Vec<AigLiteral> {
        let first = self.system.latch_nodes().start;
        let next =
            |it: &AigLiteral| self.system.next[it.node() - first].with_polarity(it.is_positive());
        cube.iter().map(next).collect()
    }

    /// Blocks a bad cube in the last frame, or else finds the run that reaches it.
    fn block(&mut self, bad: Obligation, budget: &mut Budget) -> EngineResult {
        let last = self.blocked.len() - 1;
        let mut obligations = vec![bad];
        // The earliest frame first, and in it the newest obligation.
        let mut queue = BinaryHeap::from([(Reverse(last), 0)]);
        while let Some((Reverse(frame), index)) = queue.pop() {
            let states = obligations[index].states.clone();
            if holds_initial_state(&states) {
                let chain = std::iter::successors(Some(index), |&it| obligations[it].successor);
                let trace: InputTrace = chain.map(|it| obligations[it].inputs.clone()).collect();
                return Ok(Some(trace));
            }
            budget.spend(self.blocked[frame..].iter().map(Vec::len).sum::<usize>() / 8)?;
            let blocks = |it: &usize| self.blocked[*it].iter().any(|cube| subsumes(cube, &states));
            let blocked_in = if let Some(later) = (frame..=last).rev().find(blocks) {
                later
            } else if let Some(core) = self.relative_induction(&states, frame, budget)? {
                self.generalize_and_learn(core, frame, budget)?
            } else {
                obligations.push(self.obligation(&self.primed(&states), Some(index), budget)?);
                queue
                    .extend([(Reverse(frame), index), (Reverse(frame - 1), obligations.len() - 1)]);
                continue;
            };
            if blocked_in < last {
                queue.push((Reverse(blocked_in + 1), index));
            }
        }
        Ok(None)
    }

    /// If no state outside `cube` in the frame before `frame` leads into it: the part of `cube` that
    /// this argument needs. Otherwise the solver's model is such a state.
    fn relative_induction(
        &mut self,
        cube: &[AigLiteral],
        frame: usize,
        budget: &mut Budget,
    ) -> Result<Option<StateCube>, Exhausted> {
        if self.queries == QUERIES_PER_SOLVER {
            self.rebuild_solver();
        }
        self.queries += 1;
        let (outside, primed) = (self.solver.aig.input(), self.primed(cube));
        self.solver.add_clause(cube.iter().map(|&it| !it).chain([!outside]));
        let query = [&[self.switches[frame - 1], outside][..], &primed].concat();
        let has_predecessor = self.solver.solve(&query, budget)?;
        let needed = cube.iter().zip(&primed).filter(|it| self.solver.is_in_core(*it.1));
        let mut core: StateCube = needed.map(|it| *it.0).collect();
        self.solver.add_clause([!outside]);
        if holds_initial_state(&core) {
            core.extend(cube.iter().find(|literal| literal.is_positive()));
            core.sort_unstable();
        }
        Ok(if has_predecessor { None } else { Some(core) })
    }

    /// Drops each literal that a blocked cube can do without, and blocks it in as late a frame as
    /// possible, which is returned.
    fn generalize_and_learn(
        &mut self,
        mut cube: StateCube,
        mut frame: usize,
        budget: &mut Budget,
    ) -> Result<usize, Exhausted> {
        let mut order = cube.clone();
        order.sort_by_key(|literal| self.activity[literal.node()]);
        for literal in order {
            let wider: StateCube = cube.iter().copied().filter(|&it| it != literal).collect();
            if wider.len() < cube.len()
                && !holds_initial_state(&wider)
                && let Some(core) = self.relative_induction(&wider, frame, budget)?
            {
                cube = core;
            }
        }
        while frame + 1 < self.blocked.len()
            && let Some(core) = self.relative_induction(&cube, frame + 1, budget)?
        {
            (cube, frame) = (core, frame + 1);
        }
        for literal in &cube {
            self.activity[literal.node()] += 1;
        }
        self.learn(cube, frame, budget)?;
        Ok(frame)
    }

    fn learn(
        &mut self,
        cube: StateCube,
        frame: usize,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let mut compared = 0;
        for cubes in &mut self.blocked[..=frame] {
            compared += cubes.len();
            cubes.retain(|known| !subsumes(&cube, known));
        }
        self.solver.add_clause(cube.iter().map(|&it| !it).chain([!self.switches[frame]]));
        self.blocked[frame].push(cube);
        budget.spend(compared / 8)
    }

    /// Lifts the solver's model to the latches that, with its inputs, justify the `targets` and the
    /// constraint. A true gate needs both operands, and a false one only one that is false.
    fn obligation(
        &self,
        targets: &[AigLiteral],
        successor: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Obligation, Exhausted> {
        let (system, mut states) = (self.system, Vec::new());
        let mut pending: Vec<_> =
            targets.iter().chain([&system.constraint]).map(|it| it.node()).collect();
        let mut justified = FxHashSet::default();
        while let Some(node) = pending.pop() {
            if !justified.insert(node) {
                continue;
            }
            let value = self.solver.value(AigLiteral::of_node(node));
            match system.aig.fanins()[node] {
                Some(fanins) if value => pending.extend(fanins.map(AigLiteral::node)),
                Some(fanins) => {
                    let causes = fanins.into_iter().filter(|&it| !self.solver.value(it));
                    let cheapest = |&node: &usize| (!justified.contains(&node), node);
                    pending.extend(causes.map(AigLiteral::node).min_by_key(cheapest));
                }
                None if system.latch_nodes().contains(&node) => {
                    states.push(AigLiteral::of_node(node).with_polarity(value));
                }
                None => {}
            }
        }
        budget.spend(justified.len() + system.input_nodes().len())?;
        states.sort_unstable();
        let inputs = system.input_nodes().map(|it| self.solver.value(AigLiteral::of_node(it)));
        Ok(Obligation { states, inputs: inputs.collect(), successor })
    }
}
