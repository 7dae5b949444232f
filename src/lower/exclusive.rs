//! Checks that no cycle raises two microoperations declared `exclusive`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::symbol_table::ExclusiveSets;
use super::{ActionLog, Bodies, Context, FlowGraph};
use crate::datapath::{Solver, TestedBit};
use crate::diagnostic::{Code, Diagnostic, Span, limits};
use crate::graph::transitions::Transition;
use crate::graph::{Arm, Graph, Level, Outputs, PathWalker, SignalId, Target, VertexId};
use crate::logic::{Budget, Cube, Exhausted, Literal};

/// Two signals of one `exclusive` line, and some inputs that raise both.
struct ExclusionConflict {
    line: usize,
    signals: [SignalId; 2],
    when: Cube,
}

struct ConflictSearch<'a> {
    graph: &'a Graph,
    sets: &'a ExclusiveSets,
    /// The exclusive bits that are or may be 1 where nothing sets them.
    defaults: Vec<u32>,
    /// By line: the signals that the cycle in question raises, and the literal that each needs.
    raised: FxHashMap<usize, Vec<(SignalId, Option<Literal>)>>,
    budget: Budget,
    solver: Solver,
}

pub(super) fn check(
    cx: &mut Context<'_>,
    sets: &ExclusiveSets,
    log: &ActionLog,
    flow: &FlowGraph,
    bodies: &Bodies,
) {
    if sets.lines.is_empty() {
        return;
    }
    let (mut found, mut blamed) = (Vec::new(), FxHashSet::default());
    let outcome =
        ConflictSearch::new(&flow.graph, sets).find(!cx.diagnostics.has_errors(), &mut found);
    for (vertex, conflict) in found {
        let error = describe(&flow.graph, log, vertex, &conflict, sets.lines[conflict.line]);
        if blamed.insert(error.span) {
            cx.report_in(bodies, vertex.and_then(|id| flow.map.scope(id)), error);
        }
    }
    if let Err(span) = outcome {
        cx.report(limits::GUARD_WORK.exceeded("`exclusive`", span));
    }
}

/// `vertex` is `None` for the defaults alone.
fn describe(
    graph: &Graph,
    log: &ActionLog,
    vertex: Option<VertexId>,
    conflict: &ExclusionConflict,
    line: Span,
) -> Diagnostic {
    let mut owners = vec![Span::default()];
    if let Some(id) = vertex {
        owners.push(graph[id].span);
        let holds = |variable| conflict.when.get(variable) == Some(true);
        let is_taken = |arm: &&Arm| arm.cubes.iter().any(|cube| cube.contains(&conflict.when));
        let whenever = graph.whenever.iter().find(is_taken);
        owners.extend(whenever.map(|arm| arm.span));
        let way_out = whenever.map_or(graph.way_out(id), |arm| arm.target);
        graph.follow(way_out, &holds, |at, index| owners.push(graph[at].arms()[index].span));
    }
    let mut places = conflict.signals.map(|signal| {
        let set_by = |(order, &owner)| Some((order, *log.raised_at.get(&(owner, signal))?));
        let (order, span) = owners.iter().enumerate().rev().find_map(set_by).unwrap_or((0, line));
        (order, span, &graph[signal].name)
    });
    places.sort_unstable();
    let [(first_order, first, one), (second_order, second, other)] = places;
    let subject = vertex.map_or("default", |id| &graph[id].name);
    let by = |order| if order == 0 { "by default" } else { "here" };
    let help = match (first_order, second_order) {
        (1, 1) => "move one of them to a vertex of its own".into(),
        (_, 0) => "let only one of them default to 1".into(),
        _ => format!("add `{one} = 0` here, or raise them in different cycles"),
    };
    let message = format!("`{subject}` raises both `{one}` and `{other}`, which are exclusive");
    Diagnostic::new(Code::ExclusiveMicroops, second, message)
        .label(format!("`{other}` is raised {}", by(second_order)))
        .related(first, format!("`{one}` is raised {}", by(first_order)))
        .related(line, "declared exclusive here")
        .help(help)
}

impl<'a> ConflictSearch<'a> {
    fn new(graph: &'a Graph, sets: &'a ExclusiveSets) -> Self {
        let (raised, budget) = (FxHashMap::default(), Budget::new(limits::GUARD_WORK.max));
        let mut search =
            Self { graph, sets, defaults: Vec::new(), raised, budget, solver: Solver::default() };
        let may_be_raised = |bit| matches!(graph.default_level(bit), Some(Level::One | Level::Any));
        search.defaults = graph
            .microop_range()
            .filter(|&bit| search.is_exclusive(bit) && may_be_raised(bit))
            .collect();
        search
    }

    fn is_exclusive(&self, bit: u32) -> bool {
        self.sets.contains(self.graph.microop_bits[bit as usize])
    }

    /// Whether the comparisons in a cube are sure to hold together for some values.
    fn is_possible(&mut self, when: &Cube) -> bool {
        let tests = &self.graph.datapath.tests;
        let tested = |variable| match tests.binary_search_by_key(&variable, |it| it.condition_bit) {
            Ok(at) => TestedBit::Computed(tests[at].value),
            Err(_) => TestedBit::Condition(variable),
        };
        let literals: Vec<_> =
            when.literals().iter().map(|it| (tested(it.variable()), it.value())).collect();
        tests.is_empty()
            || self.solver.is_satisfiable(&self.graph.datapath, &literals) == Some(true)
    }

    /// At most one conflict for each vertex. Arms count only if `can_walk`. Fails with a place to blame.
    fn find(
        &mut self,
        can_walk: bool,
        found: &mut Vec<(Option<VertexId>, ExclusionConflict)>,
    ) -> Result<(), Span> {
        let (graph, always, nothing) = (self.graph, Cube::default(), Outputs::default());
        let idle = graph.microop_range().filter(|&bit| graph.idle_level(bit));
        if let Ok(Some(conflict)) = self.conflict_among(idle.map(|bit| (bit, Level::One)), &always)
        {
            found.push((None, conflict));
            return Ok(());
        }
        let mut arms =
            graph.vertices.iter().flat_map(|vertex| vertex.arms()).chain(&graph.whenever);
        let arms_matter =
            arms.any(|arm| arm.effects.outputs.iter().any(|(bit, _)| self.is_exclusive(bit)));
        let mut walker = PathWalker::new(graph);
        let (mut whenever, mut transitions) =
            (Vec::new(), FxHashMap::<Target, Vec<Transition>>::default());
        for arm in graph.whenever.iter().filter(|_| arms_matter && can_walk) {
            whenever.extend(walker.transitions_by(arm, &mut self.budget).map_err(|_| arm.span)?);
        }
        for (id, operator) in graph.operators() {
            let blame = |Exhausted| graph[id].span;
            let leads_to_test = operator.next.vertex().is_some_and(|to| graph[to].is_conditional());
            let is_tested = arms_matter && leads_to_test;
            if is_tested && can_walk && !transitions.contains_key(&operator.next) {
                transitions.insert(
                    operator.next,
                    walker.transitions(operator.next, &mut self.budget).map_err(blame)?,
                );
            }
            let alone = (!is_tested || operator.cycles > 1).then_some((&always, &nothing));
            let transitions =
                transitions.get(&operator.next).into_iter().flatten().chain(&whenever);
            for (when, on_arms) in
                alone.into_iter().chain(transitions.map(|it| (&it.when, &it.effects.outputs)))
            {
                if let Some(conflict) =
                    self.conflict_in_cycle(&operator.outputs, on_arms, when).map_err(blame)?
                    && self.is_possible(when)
                {
                    found.push((Some(id), conflict));
                    break;
                }
            }
        }
        Ok(())
    }

    /// Looks at one cycle: a vertex with the outputs `own`, left under the inputs `when`.
    fn conflict_in_cycle(
        &mut self,
        own: &Outputs,
        on_arms: &Outputs,
        when: &Cube,
    ) -> Result<Option<ExclusionConflict>, Exhausted> {
        self.budget.spend(1 + self.defaults.len() + own.len() + on_arms.len())?;
        let defaults = std::mem::take(&mut self.defaults);
        let unset =
            defaults.iter().filter(|&&bit| own.level(bit).is_none()).map(|&bit| (bit, Level::One));
        let kept = unset.chain(own.iter()).filter(|&(bit, _)| on_arms.level(bit).is_none());
        let conflict = self.conflict_among(kept.chain(on_arms.iter()), when);
        self.defaults = defaults;
        conflict
    }

    fn conflict_among(
        &mut self,
        levels: impl Iterator<Item = (u32, Level)>,
        when: &Cube,
    ) -> Result<Option<ExclusionConflict>, Exhausted> {
        self.raised.clear();
        for (bit, level) in levels {
            let needs = match level {
                Level::Follows(literal) if when.admits(literal) => Some(literal),
                Level::One | Level::Any => None,
                Level::Zero | Level::Follows(_) => continue,
            };
            let signal = self.graph.microop_bits[bit as usize];
            for &line in self.sets.lines_of(signal) {
                let raised = self.raised.entry(line).or_default();
                self.budget.spend(1 + raised.len())?;
                let opposite = needs.map(Literal::negated);
                let meets =
                    |&&(other, its): &&_| other != signal && (needs.is_none() || its != opposite);
                if let Some(&(other, _)) = raised.iter().find(meets) {
                    return Ok(Some(ExclusionConflict {
                        line,
                        signals: [other, signal],
                        when: when.clone(),
                    }));
                }
                raised.push((signal, needs));
            }
        }
        Ok(None)
    }
}
