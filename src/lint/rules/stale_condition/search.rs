//! Finds the transitions that test a condition in the cycle in which an output is changing it.

use super::lingering::{Reason, lingering};
use crate::diagnostic::{Span, limits};
use crate::graph::{
    Affects, Graph, Level, Origin, Outputs, PathWalker, SignalId, Step, Target, VertexId,
};
use crate::logic::{Budget, Exhausted};

/// The work that following all held, registered and default outputs may take together.
const LINGERING_STEPS: usize = 1_000_000;
const LINGERING_STEPS_PER_VERTEX: usize = 16;

/// What asserts a microoperation on the way to a test.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Operator(VertexId),
    Arm(VertexId, usize),
    Whenever(usize),
}

impl Cause {
    pub fn vertex(self) -> Option<VertexId> {
        match self {
            Self::Operator(id) | Self::Arm(id, _) => Some(id),
            Self::Whenever(_) => None,
        }
    }

    pub fn span(self, graph: &Graph) -> Span {
        match self {
            Self::Operator(id) => graph[id].span,
            Self::Arm(id, index) => graph[id].arms()[index].span,
            Self::Whenever(index) => graph.whenever[index].span,
        }
    }
}

pub struct Stale {
    pub hazard: Hazard,
    /// An index into the graph's `affects`.
    pub rule: usize,
    pub condition: SignalId,
    pub test: VertexId,
}

/// A microoperation that affects some condition, and is asserted on the way to a conditional.
#[derive(Clone, Copy)]
pub struct Hazard {
    /// The first conditional of the transition.
    root: VertexId,
    pub cause: Cause,
    pub microop: SignalId,
    pub reason: Reason,
}

/// Each vertex and arm, with what it sets and where it leads.
pub fn setters(graph: &Graph) -> impl Iterator<Item = (Cause, &Outputs, Target)> {
    let operators = graph.operators().map(|(id, it)| (Cause::Operator(id), &it.outputs, it.next));
    let arms = graph.vertex_ids().flat_map(|id| {
        graph[id].arms().iter().enumerate().map(move |(index, arm)| (Cause::Arm(id, index), arm))
    });
    let whenever =
        graph.whenever.iter().enumerate().map(|(index, arm)| (Cause::Whenever(index), arm));
    operators
        .chain(arms.chain(whenever).map(|(cause, arm)| (cause, &arm.effects.outputs, arm.target)))
}

/// Visits each variable that some path from `root` reads, with the conditional that reads it.
pub fn each_test(
    graph: &Graph,
    walker: &mut PathWalker<'_>,
    root: Target,
    [walking, noting]: [&mut Budget; 2],
    mut visit: impl FnMut(u32, VertexId),
) -> Result<(), Exhausted> {
    walker.walk(root, walking, |step| {
        if let Step::Arm { conditional, index } = step {
            for cube in &graph[conditional].arms()[index].cubes {
                noting.spend(1 + cube.len())?;
                for literal in cube.literals() {
                    visit(literal.variable(), conditional);
                }
            }
        }
        Ok(())
    })
}

/// The stale causes, and the undecided ones.
pub fn find(graph: &Graph) -> (Vec<Stale>, Vec<Cause>) {
    let (mut stale, mut undecided) = (Vec::new(), Vec::new());
    if graph.affects.is_empty() {
        return (stale, undecided);
    }
    let mut search = HazardSearch::new(graph);
    let hazards = search.hazards(&mut undecided);
    for group in hazards.chunk_by(|a, b| a.root == b.root) {
        let walked = search.note_tests(group[0].root);
        for same in group.chunk_by(|a, b| a.cause == b.cause) {
            match walked.and_then(|()| search.first_stale(same)) {
                Ok(found) => stale.extend(found),
                Err(Exhausted) => undecided.push(same[0].cause),
            }
        }
    }
    (stale, undecided)
}

/// Entries are stamped with the root of the transition, so that none needs clearing.
struct HazardSearch<'a> {
    graph: &'a Graph,
    walker: PathWalker<'a>,
    budget: Budget,
    /// By signal: the `affects` lines that have it on their left.
    rules: Vec<Vec<usize>>,
    /// By signal: the root, and the conditional behind it that tests the signal first.
    tested: Vec<Option<(VertexId, VertexId)>>,
    /// The same without the test of `until`, where a transfer is known to act a cycle later.
    tested_by_statement: Vec<Option<(VertexId, VertexId)>>,
}

impl<'a> HazardSearch<'a> {
    fn new(graph: &'a Graph) -> Self {
        let mut rules = vec![Vec::new(); graph.signals.len()];
        for (index, rule) in graph.affects.iter().enumerate() {
            for microop in &rule.microops {
                rules[microop.index()].push(index);
            }
        }
        let (walker, budget) = (PathWalker::new(graph), Budget::new(2 * limits::GUARD_WORK.max));
        let tested = vec![None; graph.signals.len()];
        Self { graph, walker, budget, rules, tested_by_statement: tested.clone(), tested }
    }

    /// Ordered by root and cause.
    fn hazards(&self, undecided: &mut Vec<Cause>) -> Vec<Hazard> {
        let (graph, mut hazards) = (self.graph, Vec::new());
        let affects = |id: &SignalId| !self.rules[id.index()].is_empty();
        let root_of = |next: Target| next.vertex().filter(|&root| graph[root].is_conditional());
        for (cause, outputs, next) in setters(graph).filter(|(_, outputs, _)| !outputs.is_empty()) {
            let Some(root) = root_of(next) else { continue };
            let raised = outputs.iter().filter(|it| matches!(it.1, Level::One | Level::Follows(_)));
            let microops = raised.map(|(bit, _)| graph.microop_bits[bit as usize]);
            for microop in microops.filter(affects) {
                hazards.push(Hazard { root, cause, microop, reason: Reason::Raised });
            }
        }
        let mut budget =
            Budget::new(LINGERING_STEPS + LINGERING_STEPS_PER_VERTEX * graph.vertices.len());
        for microop in (0..graph.signals.len()).map(SignalId::new).filter(affects) {
            let Ok(found) = lingering(graph, microop, &mut budget) else {
                undecided.extend(graph.operators().map(|(id, _)| Cause::Operator(id)));
                break;
            };
            for (id, reason) in found {
                let Some(root) = root_of(graph.way_out(id)) else { continue };
                hazards.push(Hazard { root, cause: Cause::Operator(id), microop, reason });
            }
        }
        hazards.sort_by_key(|it| (it.root, it.cause));
        hazards
    }

    fn note_tests(&mut self, root: VertexId) -> Result<(), Exhausted> {
        let Self { graph, tested, tested_by_statement, .. } = self;
        let mut noting = self.budget.clone();
        let budgets = [&mut self.budget, &mut noting];
        let walked =
            each_test(graph, &mut self.walker, Target::Vertex(root), budgets, |bit, test| {
                if let Some(signal) = graph.condition_bits.get(bit as usize) {
                    let note = |first: &mut Option<(VertexId, VertexId)>| {
                        first.take_if(|(stamp, _)| *stamp != root);
                        first.get_or_insert((root, test));
                    };
                    note(&mut tested[signal.index()]);
                    if graph[test].origin != Origin::Until {
                        note(&mut tested_by_statement[signal.index()]);
                    }
                }
            });
        self.budget = Budget::new(self.budget.left().min(noting.left()));
        walked
    }

    /// The first of these that affects a condition which their root tests.
    fn first_stale(&mut self, hazards: &[Hazard]) -> Result<Option<Stale>, Exhausted> {
        for &hazard in hazards {
            for &rule in &self.rules[hazard.microop.index()] {
                let Affects { conditions, is_derived, .. } = &self.graph.affects[rule];
                let tested = if *is_derived { &self.tested_by_statement } else { &self.tested };
                self.budget.spend(1 + conditions.len())?;
                for &condition in conditions {
                    let tested = tested[condition.index()];
                    if let Some((_, test)) = tested.filter(|it| it.0 == hazard.root) {
                        return Ok(Some(Stale { hazard, rule, condition, test }));
                    }
                }
            }
        }
        Ok(None)
    }
}
