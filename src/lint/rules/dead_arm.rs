//! `dead-arm`: an arm of a conditional that no input can make the unit take.

use rustc_hash::{FxHashMap, FxHashSet};

use super::useless_condition;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, limits};
use crate::graph::{Arm, PathWalker, Step, Target, VertexId};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::logic::{Budget, Cube, Exhausted, Guard};
use crate::lower::Provenance;
use crate::syntax::tree::Body;
use crate::syntax::{comments, lines};

/// How many arms and cubes are searched for the cause of one dead arm.
const MOST_SEARCHED: usize = 64;

/// An arm is dead only if no transition at all can take it: sharing a conditional among several
/// transitions, each of which rules out some arms, is good practice. So is calling a macro in
/// several places, so an arm in a body must be dead in all its copies.
pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let Ok(taken) = Taken::find(context) else { return findings.allows.mark_used(Code::DeadArm) };
    let mut judged = FxHashSet::default();
    for &id in &context.flow.conditionals {
        let of_vertex = taken.arms(context, id);
        // With no arm taken the vertex lies behind another finding.
        if !of_vertex.contains(&false)
            || !of_vertex.contains(&true)
            || context.graph[id].is_added()
            || !judged.insert(context.graph[id].span)
            || useless_condition::sole_target(context, id).is_some()
        {
            continue;
        }
        for (index, arm) in context.graph[id].arms().iter().enumerate() {
            if !of_vertex[index] && arm.target != Target::Never {
                findings.report(Code::DeadArm, arm.span, |start| {
                    describe(context, id, index, start).fixes(fix(context, &taken, id, index))
                });
            }
        }
    }
}

/// What some input can make some reachable transition do.
struct Taken {
    /// By vertex: where its arms start in `arms`. The copies of a statement share theirs.
    first_arm: Vec<u32>,
    arms: Vec<bool>,
    /// By vertex: whether a taken arm leads to it.
    entered: Vec<bool>,
}

impl Taken {
    fn find(context: &Context<'_>) -> Result<Self, Exhausted> {
        let Context { analysis, graph, partition, flow, .. } = context;
        let (mut first_arm, mut count) = (vec![0; graph.vertices.len()], 0);
        let mut by_statement = FxHashMap::default();
        for &id in &flow.conditionals {
            let is_copy = analysis.source_map.provenance(id) == Provenance::Expanded;
            let first =
                if is_copy { *by_statement.entry(graph[id].span).or_insert(count) } else { count };
            first_arm[id.index()] = first as u32;
            count = count.max(first + graph[id].arms().len());
        }
        let (mut arms, mut entered) = (vec![false; count], vec![false; graph.vertices.len()]);
        let (mut walker, mut budget) =
            (PathWalker::new(graph), Budget::new(limits::GUARD_WORK.max));
        let mut note = |step: Step<'_>| {
            if let Step::Arm { conditional, index } = step {
                arms[first_arm[conditional.index()] as usize + index] = true;
                if let Target::Vertex(to) = graph[conditional].arms()[index].target {
                    entered[to.index()] = true;
                }
            }
            Ok(())
        };
        for class in &partition.classes {
            if class.chains.iter().any(|&chain| flow.is_reachable(partition[chain].output())) {
                walker.walk(class.successor, &mut budget, &mut note)?;
            }
        }
        for arm in &graph.whenever {
            walker.walk_arm(arm, &mut budget, &mut note)?;
        }
        Ok(Self { first_arm, arms, entered })
    }

    fn arms(&self, context: &Context<'_>, id: VertexId) -> &[bool] {
        &self.arms[self.first_arm[id.index()] as usize..][..context.graph[id].arms().len()]
    }
}

fn describe(
    context: &Context<'_>,
    id: VertexId,
    index: usize,
    start: &dyn Fn(String) -> Diagnostic,
) -> Diagnostic {
    let (vertex, target) = (&context.graph[id], context.target_name(id, index));
    let arm = &vertex.arms()[index];
    let warning = start(format!("`{}` never takes its arm to `{target}`", vertex.name));
    let others = vertex.arms().iter().take(MOST_SEARCHED).filter(|other| other.span != arm.span);
    let (warning, causes, note): (_, Vec<Span>, _) = match &arm.guard {
        _ if !arm.cubes.is_empty() => (
            (warning.label("earlier tests on the same transition rule this out"))
                .help("conditionals take no time, so they all see the same inputs: put a `nop` between the tests, or do without this arm"),
            earlier_tests(context, id, arm),
            "comes first, and contradicts it",
        ),
        None => (
            warning.label("no input is left for `else`").help("narrow a guard, or do without `else`"),
            others.map(|other| other.span).collect(),
            "takes its share of the inputs",
        ),
        Some(guard) if is_contradictory(guard) => (
            warning.label("no input satisfies this guard").help("correct it, or do without this arm"),
            Vec::new(),
            "",
        ),
        Some(_) if matches!(context.body(id), Some(Body::Priority(_))) => (
            warning.label("the arms above take all its inputs").help("move it up, or do without it"),
            (others.filter(|other| other.span < arm.span && other.guard.is_some())).map(|other| other.span).collect(),
            "comes first",
        ),
        Some(_) => (
            warning.label("this adds nothing to the arms above").help("do without this arm"),
            (others.filter(|other| other.span < arm.span && other.target == arm.target))
                .map(|other| other.span)
                .collect(),
            "leads there already",
        ),
    };
    warning.related_all(causes, note)
}

fn is_contradictory(guard: &Guard) -> bool {
    guard.cubes(&mut Budget::new(MOST_SEARCHED.pow(2) * 16)).is_ok_and(|cubes| cubes.is_empty())
}

/// The nearest arms on the way to `id` that exclude some inputs of `dead`.
fn earlier_tests(context: &Context<'_>, id: VertexId, dead: &Arm) -> Vec<Span> {
    let clashes = |cube: &Cube| {
        dead.cubes.iter().take(8).any(|own| {
            own.literals().iter().take(MOST_SEARCHED).any(|&literal| !cube.admits(literal))
        })
    };
    let (mut path, mut visited, mut causes) = (vec![id], 0, Vec::new());
    while let Some(&to) = path.get(visited).filter(|_| visited < MOST_SEARCHED) {
        visited += 1;
        for &from in context.flow.predecessors.of(to).iter().take(8) {
            let arms = context.graph[from].arms().iter().take(MOST_SEARCHED);
            let arms = arms.filter(|arm| arm.target == Target::Vertex(to));
            causes
                .extend(arms.filter(|arm| arm.cubes.iter().take(8).any(clashes)).map(|it| it.span));
            if context.graph[from].is_conditional() && !path.contains(&from) {
                path.push(from);
            }
        }
    }
    causes.sort_unstable();
    causes.dedup();
    causes
}

/// Never safe: the guard may be what is wrong.
fn fix(context: &Context<'_>, taken: &Taken, id: VertexId, index: usize) -> Option<Fix> {
    let Context { graph, flow, .. } = context;
    context.analysis.source_map.editable(id)?;
    let arms = graph[id].arms();
    let (arm, target) = (&arms[index], arms[index].target.vertex()?);
    let entries = flow.predecessors.of(target);
    context.editor.spend(arms.len() + entries.len())?;
    // An added vertex goes with its last arc, and a chain may list it.
    let is_spare = taken.entered[target.index()]
        || graph.start == Some(target)
        || entries.iter().any(|&from| flow.is_reachable(from) && !graph[from].is_conditional());
    if graph[target].is_added() && !is_spare && context.declares_chains() {
        return None;
    }
    let else_takes_over = arm.guard.is_some()
        && arms.iter().any(|other| other.guard.is_none() && !other.cubes.is_empty());
    let is_branch = matches!(context.body(id), Some(Body::Branch(_) | Body::Priority(_)));
    if is_branch && (arm.cubes.is_empty() || else_takes_over) {
        let span = lines::whole_arm(context.text, &context.analysis.tree, arm.span);
        let docs = comments::demote_docs(&context.analysis.tree, arm.span.start);
        let edits = docs.chain([Edit::delete(span)]).collect();
        return Some(Fix::suggested("Remove the arm", edits));
    }
    // Arms that share a target may overlap, and no longer could.
    let shares = |other: &Arm| other.span != arm.span && other.target == arm.target;
    let edits = vec![Edit::replace(context.written_arms(id)[index].target.span, "never")];
    (arm.guard.is_none() || !arms.iter().any(shares))
        .then(|| Fix::suggested("Lead the arm to `never`", edits))
}
