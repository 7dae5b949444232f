//! Finds the ways out that test a condition while an output is still changing it.

use super::lingering::{Reason, lingering};
use crate::diagnostic::{Span, limits};
use crate::graph::{Graph, Level, Outputs, PathWalker, SignalId, Step, Target, VertexId};
use crate::logic::{Budget, Exhausted};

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
    pub suspect: Suspect,
    /// An index into the graph's `affects`.
    pub rule: usize,
    pub condition: SignalId,
    pub test: VertexId,
}

/// A microoperation that affects some condition, and is asserted on the way to a conditional.
#[derive(Clone, Copy)]
pub struct Suspect {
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

/// Visits each variable that a way on from `root` reads, with the conditional that reads it.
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
                cube.literals().iter().for_each(|literal| visit(literal.variable(), conditional));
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
    let mut search = Search::new(graph);
    let suspects = search.suspects(&mut undecided);
    for group in suspects.chunk_by(|a, b| a.root == b.root) {
        let walked = search.note_tests(group[0].root);
        for same in group.chunk_by(|a, b| a.cause == b.cause) {
            match walked.and_then(|()| search.judge(same)) {
                Ok(found) => stale.extend(found),
                Err(Exhausted) => undecided.push(same[0].cause),
            }
        }
    }
    (stale, undecided)
}

/// Entries are stamped with the root of the transition, so that none needs clearing.
struct Search<'a> {
    graph: &'a Graph,
    walker: PathWalker<'a>,
    budget: Budget,
    /// By signal: the `affects` lines that have it on their left.
    rules: Vec<Vec<usize>>,
    /// By signal: the root, and the conditional behind it that tests the signal first.
    tested: Vec<Option<(VertexId, VertexId)>>,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph) -> Self {
        let mut rules = vec![Vec::new(); graph.signals.len()];
        for (index, rule) in graph.affects.iter().enumerate() {
            rule.microops.iter().for_each(|microop| rules[microop.index()].push(index));
        }
        let (walker, budget) = (PathWalker::new(graph), Budget::new(2 * limits::GUARD_WORK.max));
        Self { graph, walker, budget, rules, tested: vec![None; graph.signals.len()] }
    }

    /// Ordered by root and cause.
    fn suspects(&self, undecided: &mut Vec<Cause>) -> Vec<Suspect> {
        let (graph, mut suspects) = (self.graph, Vec::new());
        let affects = |id: &SignalId| !self.rules[id.index()].is_empty();
        let mut suspect = |cause, next: Target, microop, reason| {
            let root = next.vertex().filter(|&root| graph[root].is_conditional());
            suspects.extend(root.map(|root| Suspect { root, cause, microop, reason }));
        };
        for (cause, outputs, next) in setters(graph) {
            let raised = outputs.iter().filter(|it| matches!(it.1, Level::One | Level::Follows(_)));
            let microops = raised.map(|(bit, _)| graph.microop_bits[bit as usize]);
            microops.filter(affects).for_each(|id| suspect(cause, next, id, Reason::Raised));
        }
        let mut budget = Budget::new(limits::EXPANSION.max + 16 * graph.vertices.len());
        for microop in (0..graph.signals.len()).map(SignalId::new).filter(affects) {
            let Ok(found) = lingering(graph, microop, &mut budget) else {
                undecided.extend(graph.operators().map(|(id, _)| Cause::Operator(id)));
                break;
            };
            for (id, reason) in found {
                suspect(Cause::Operator(id), graph.way_out(id), microop, reason);
            }
        }
        suspects.sort_by_key(|it| (it.root, it.cause));
        suspects
    }

    fn note_tests(&mut self, root: VertexId) -> Result<(), Exhausted> {
        let (graph, tested) = (self.graph, &mut self.tested);
        let mut noting = self.budget.clone();
        let budgets = [&mut self.budget, &mut noting];
        let walked =
            each_test(graph, &mut self.walker, Target::Vertex(root), budgets, |bit, test| {
                if let Some(signal) = graph.condition_bits.get(bit as usize) {
                    tested[signal.index()].take_if(|(stamp, _)| *stamp != root);
                    tested[signal.index()].get_or_insert((root, test));
                }
            });
        self.budget = Budget::new(self.budget.left().min(noting.left()));
        walked
    }

    /// The first of these that affects a condition which their root tests.
    fn judge(&mut self, suspects: &[Suspect]) -> Result<Option<Stale>, Exhausted> {
        for &suspect in suspects {
            for &rule in &self.rules[suspect.microop.index()] {
                let conditions = &self.graph.affects[rule].conditions;
                self.budget.spend(1 + conditions.len())?;
                for &condition in conditions {
                    let tested = self.tested[condition.index()];
                    if let Some((_, test)) = tested.filter(|it| it.0 == suspect.root) {
                        return Ok(Some(Stale { suspect, rule, condition, test }));
                    }
                }
            }
        }
        Ok(None)
    }
}
