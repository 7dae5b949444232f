//! The transitions of a graph: one for each path through conditionals, with the cube of inputs
//! that takes it. They are read from the graph alone, and owe nothing to a control unit.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::effects::Effects;
use super::interpreter::State;
use super::model::{Arm, Graph, Target, VertexId};
use super::paths::{PathWalker, Step};
use crate::diagnostic::{Diagnostic, Span, limits};
use crate::logic::{Budget, Cube, Exhausted, cover};

/// One path through conditionals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Transition {
    pub when: Cube,
    /// Those of its arms, without the outputs of the vertex that is left.
    pub effects: Effects,
    /// An operator vertex or `end`; in [`Transitions::with_never`] also `never`.
    pub to: Target,
}

impl Transition {
    /// The transition that a step of a walk completes, unless that leads to `never`.
    pub fn ending_in(step: Step<'_>) -> Option<Self> {
        match step {
            Step::End { target: Target::Never | Target::Unknown, .. } => None,
            _ => Self::of_any_path(step),
        }
    }

    fn of_any_path(step: Step<'_>) -> Option<Self> {
        let Step::End { target, tests, effects } = step else { return None };
        Some(Self { when: Cube::new(tests.iter().copied())?, effects: effects.clone(), to: target })
    }
}

impl PathWalker<'_> {
    /// The disjoint transitions that begin at `root`.
    pub fn transitions(
        &mut self,
        root: Target,
        budget: &mut Budget,
    ) -> Result<Vec<Transition>, Exhausted> {
        let mut found = Vec::new();
        self.walk(root, budget, collector(&mut found, Transition::ending_in, usize::MAX))?;
        Ok(found)
    }

    /// The disjoint transitions that begin with a `whenever` arm, its cubes and effects included.
    pub fn transitions_by(
        &mut self,
        arm: &Arm,
        budget: &mut Budget,
    ) -> Result<Vec<Transition>, Exhausted> {
        let mut found = Vec::new();
        self.walk_arm(arm, budget, collector(&mut found, Transition::ending_in, usize::MAX))?;
        Ok(found)
    }
}

type PathReader = fn(Step<'_>) -> Option<Transition>;

/// A visitor for a walk, which adds to `found` and fails once that is longer than `most`.
fn collector(
    found: &mut Vec<Transition>,
    read: PathReader,
    most: usize,
) -> impl FnMut(Step<'_>) -> Result<(), Exhausted> {
    move |step| {
        found.extend(read(step));
        Budget::new(most).spend(found.len())
    }
}

/// All the transitions of a graph.
pub struct Transitions<'a> {
    graph: &'a Graph,
    /// Vertices that lead to the same place share their transitions.
    by_successor: FxHashMap<Target, Vec<Transition>>,
    /// Those of `whenever`, which leave any running cycle and override those of its vertex.
    pub whenever: Vec<Transition>,
    /// Disjoint cubes in which no `whenever` holds.
    pub no_whenever: Vec<Cube>,
}

impl<'a> Transitions<'a> {
    /// Leaves out the paths that lead to `never`.
    pub fn new(graph: &'a Graph) -> Result<Self, Box<Diagnostic>> {
        let budget = &mut Budget::new(limits::GUARD_WORK.max);
        Self::find(graph, Transition::ending_in, usize::MAX, budget)
            .map_err(|(subject, span)| limits::GUARD_WORK.exceeded(subject, span).into())
    }

    /// Includes the paths that lead to `never`, so that those of a vertex cover all inputs. It
    /// fails if a vertex has more than `most`.
    pub fn with_never(
        graph: &'a Graph,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Self, Exhausted> {
        Self::find(graph, Transition::of_any_path, most, budget).map_err(|_| Exhausted)
    }

    /// The error names what was too complex, and where.
    fn find(
        graph: &'a Graph,
        read: PathReader,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Self, (&'static str, Span)> {
        let (mut walker, mut complementing) = (PathWalker::new(graph), budget.clone());
        let (mut by_successor, mut whenever) = (FxHashMap::default(), Vec::new());
        for (id, operator) in graph.operators() {
            if let Entry::Vacant(free) = by_successor.entry(operator.next) {
                let visit = collector(free.insert(Vec::new()), read, most);
                let walked = walker.walk(operator.next, budget, visit);
                walked.map_err(|_| ("the way out", graph[id].span))?;
            }
        }
        let mut guards = Vec::new();
        for arm in &graph.whenever {
            let walked = walker.walk_arm(arm, budget, collector(&mut whenever, read, most));
            walked.map_err(|_| ("the way out", arm.span))?;
            guards.extend_from_slice(&arm.cubes);
        }
        let no_whenever = cover::complement(&guards, usize::MAX, &mut complementing)
            .map_err(|_| ("`whenever`", graph.whenever[0].span))?;
        Ok(Self { graph, by_successor, whenever, no_whenever })
    }

    /// Those out of the last cycle of a vertex. They apply where no `whenever` holds, which their
    /// cubes do not repeat.
    pub fn out_of(&self, vertex: VertexId) -> &[Transition] {
        self.by_successor.get(&self.graph.way_out(vertex)).map_or(&[], Vec::as_slice)
    }

    /// The cases of a cycle in `state` in which a `whenever` holds: for each, a cube of condition
    /// bits and the effects of the arms taken. Each transition tried costs a step of `budget`.
    pub fn interrupted_cases(
        &self,
        state: &State,
        budget: &mut Budget,
    ) -> Result<Vec<(Cube, Effects)>, Exhausted> {
        let transitions = if state.vertex.is_some() { &self.whenever[..] } else { &[] };
        self.cases(state, &[Cube::default()], transitions, budget)
    }

    /// Like [`Self::interrupted_cases`], for all the other cases of the cycle.
    pub fn ordinary_cases(
        &self,
        state: &State,
        budget: &mut Budget,
    ) -> Result<Vec<(Cube, Effects)>, Exhausted> {
        let (when, effects) = (Cube::default(), Effects::default());
        let Some(vertex) = state.vertex else { return Ok(vec![(when, effects)]) };
        let stays = [Transition { when, effects, to: Target::Vertex(vertex) }];
        let own = if self.graph.cycles_left(state) == 0 { self.out_of(vertex) } else { &stays };
        self.cases(state, &self.no_whenever, own, budget)
    }

    fn cases(
        &self,
        state: &State,
        regions: &[Cube],
        transitions: &[Transition],
        budget: &mut Budget,
    ) -> Result<Vec<(Cube, Effects)>, Exhausted> {
        budget.spend(regions.len().saturating_mul(transitions.len()))?;
        let (graph, mut cases) = (self.graph, Vec::new());
        for region in regions {
            for transition in transitions {
                if let Some(when) = region.and(&transition.when)
                    && graph.statuses_allow(when.literals(), state)
                {
                    let conditions = when.keeping(|it| graph.status(it.variable()).is_none());
                    cases.push((conditions, transition.effects.clone()));
                }
            }
        }
        Ok(cases)
    }
}
