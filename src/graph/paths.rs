//! Enumerates the paths through conditionals by a depth-first search with backtracking.
//!
//! The tests made so far are kept as a partial assignment, and an arm that contradicts it is
//! skipped: after `x`, no path takes an arm for `!x`. With n conditionals there may be 2^n paths,
//! so every walk has a budget.

use super::effects::Effects;
use super::model::{Arm, Graph, Target, VertexId};
use crate::logic::{Assignment, Budget, Cube, Exhausted, Literal};

/// What a walk meets, in the order in which the arms are written.
#[derive(Clone, Copy, Debug)]
pub enum Step<'a> {
    /// Some input takes this arm, given the tests before it.
    Arm { conditional: VertexId, index: usize },
    /// A path ends at an operator vertex, `end` or `never`, after these tests and its arms' effects.
    End { target: Target, tests: &'a [Literal], effects: &'a Effects },
}

/// Keeps its buffers between walks.
pub struct PathWalker<'a> {
    graph: &'a Graph,
    is_conditional: Vec<bool>,
    assignment: Assignment,
    /// What the path has done up to each arm that does something, after one empty entry.
    effects: Vec<Effects>,
    stack: Vec<Frame<'a>>,
}

/// What is left to try at one conditional.
struct Frame<'a> {
    conditional: VertexId,
    arms: &'a [Arm],
    /// The arm that is being tried, and its remaining cubes.
    index: usize,
    cubes: &'a [Cube],
    tests_before: usize,
    effects_before: usize,
}

impl<'a> PathWalker<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let assignment = Assignment::new(graph.variable_count());
        let (is_conditional, effects) = (graph.conditional_marks(), vec![Effects::default()]);
        Self { graph, is_conditional, assignment, effects, stack: Vec::new() }
    }

    /// Visits every path from `root` that does not contradict itself.
    pub fn walk(
        &mut self,
        root: Target,
        budget: &mut Budget,
        mut visit: impl FnMut(Step<'_>) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        self.back_to(0, 1);
        self.search(root, budget, &mut visit)
    }

    /// Like [`Self::walk`], for the paths that begin with an arm of no conditional: a `whenever`.
    pub fn walk_arm(
        &mut self,
        arm: &Arm,
        budget: &mut Budget,
        mut visit: impl FnMut(Step<'_>) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        for cube in &arm.cubes {
            self.back_to(0, 1);
            if self.take(arm, cube, budget)? {
                self.search(arm.target, budget, &mut visit)?;
            }
        }
        Ok(())
    }

    fn search(
        &mut self,
        root: Target,
        budget: &mut Budget,
        visit: &mut impl FnMut(Step<'_>) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        self.stack.clear();
        self.enter(root, visit)?;
        while let Some(frame) = self.stack.last_mut() {
            budget.spend(1)?;
            let Frame { conditional, arms, index, cubes, tests_before, effects_before } = *frame;
            let Some(arm) = arms.get(index) else {
                self.stack.pop();
                continue;
            };
            let Some((cube, rest)) = cubes.split_first() else {
                (frame.index, frame.cubes) = (index + 1, cubes_of(arms, index + 1));
                continue;
            };
            frame.cubes = rest;
            self.back_to(tests_before, effects_before);
            if self.take(arm, cube, budget)? {
                visit(Step::Arm { conditional, index })?;
                self.enter(arm.target, visit)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn back_to(&mut self, tests: usize, effects: usize) {
        self.assignment.truncate(tests);
        self.effects.truncate(effects);
    }

    /// Extends the path by one cube of an arm, unless the two contradict each other.
    #[inline]
    fn take(&mut self, arm: &Arm, cube: &Cube, budget: &mut Budget) -> Result<bool, Exhausted> {
        budget.spend(cube.len())?;
        let is_possible = cube.literals().iter().all(|&literal| self.assignment.assume(literal));
        if is_possible && !arm.effects.is_empty() {
            self.add_effects(&arm.effects, budget)?;
        }
        Ok(is_possible)
    }

    fn add_effects(&mut self, later: &Effects, budget: &mut Budget) -> Result<(), Exhausted> {
        let effects = self.effects[self.effects.len() - 1].then(later);
        budget.spend(effects.outputs.len() + effects.updates.len())?;
        self.effects.push(effects);
        Ok(())
    }

    #[inline]
    fn enter(
        &mut self,
        target: Target,
        visit: &mut impl FnMut(Step<'_>) -> Result<(), Exhausted>,
    ) -> Result<(), Exhausted> {
        let (tests, effects_before) = (self.assignment.literals(), self.effects.len());
        match target.vertex().filter(|id| self.is_conditional[id.index()]) {
            Some(conditional) => {
                let arms = self.graph[conditional].arms();
                self.stack.push(Frame {
                    conditional,
                    arms,
                    index: 0,
                    cubes: cubes_of(arms, 0),
                    tests_before: tests.len(),
                    effects_before,
                });
                Ok(())
            }
            None => visit(Step::End { target, tests, effects: &self.effects[effects_before - 1] }),
        }
    }
}

fn cubes_of(arms: &[Arm], index: usize) -> &[Cube] {
    arms.get(index).map_or(&[], |arm| &arm.cubes)
}
