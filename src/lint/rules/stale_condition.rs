use compact_str::format_compact;
use rustc_hash::FxHashSet;

use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, limits};
use crate::graph::{Graph, Level, Origin, Outputs, PathWalker, SignalId, Step, Target, VertexId};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::logic::{Budget, Exhausted};
use crate::syntax::lines;
use crate::syntax::tree::{Body, Stay};

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let (stale, undecided) = find(context.graph);
    if !undecided.is_empty() {
        findings.allows.excuse(Code::StaleCondition);
    }
    let mut blamed = FxHashSet::default();
    for stale in &stale {
        let span = stale.cause.span(context.graph);
        let is_reachable = stale.cause.vertex().is_none_or(|id| context.flow.is_reachable(id));
        if is_reachable && blamed.insert(span) {
            findings.report(Code::StaleCondition, span, |start| {
                describe(context, stale, start).fixes(insert_nop(context, stale.cause))
            });
        }
    }
}

/// The operator vertices that affect a condition which their own transition tests, ascending.
/// Those that were too costly to decide are among them.
pub fn stale_vertices(graph: &Graph) -> Vec<VertexId> {
    let (stale, undecided) = find(graph);
    let causes = stale.iter().map(|stale| stale.cause).chain(undecided);
    let mut vertices: Vec<_> =
        causes.filter_map(Cause::vertex).filter(|&id| !graph[id].is_conditional()).collect();
    vertices.sort_unstable();
    vertices
}

/// What raises a microoperation on the way to a test.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    Operator(VertexId),
    Arm(VertexId, usize),
    Whenever(usize),
}

impl Cause {
    fn vertex(self) -> Option<VertexId> {
        match self {
            Self::Operator(id) | Self::Arm(id, _) => Some(id),
            Self::Whenever(_) => None,
        }
    }

    fn span(self, graph: &Graph) -> Span {
        match self {
            Self::Operator(id) => graph[id].span,
            Self::Arm(id, index) => graph[id].arms()[index].span,
            Self::Whenever(index) => graph.whenever[index].span,
        }
    }
}

struct Stale {
    cause: Cause,
    microop: SignalId,
    /// An index into the graph's `affects`.
    rule: usize,
    condition: SignalId,
    test: VertexId,
}

/// The microoperations that are set to 1, or may be by following a condition.
fn raised<'a>(graph: &'a Graph, outputs: &'a Outputs) -> impl Iterator<Item = SignalId> + 'a {
    let bits = outputs.iter().filter(|(_, level)| matches!(level, Level::One | Level::Follows(_)));
    bits.map(|(bit, _)| graph.microop_bits[bit as usize])
}

/// The stale causes, and the undecided ones.
fn find(graph: &Graph) -> (Vec<Stale>, Vec<Cause>) {
    let (mut stale, mut undecided) = (Vec::new(), Vec::new());
    if graph.affects.is_empty() {
        return (stale, undecided);
    }
    let mut search = Search::new(graph);
    let operators = graph.operators().map(|(id, it)| (it.next, Cause::Operator(id), &it.outputs));
    let arms = graph.vertex_ids().flat_map(|id| {
        graph[id].arms().iter().enumerate().map(move |(index, arm)| (Cause::Arm(id, index), arm))
    });
    let whenever =
        graph.whenever.iter().enumerate().map(|(index, arm)| (Cause::Whenever(index), arm));
    let arms = arms.chain(whenever).map(|(cause, arm)| (arm.target, cause, &arm.effects.outputs));
    let mut suspects: Vec<(VertexId, Cause, &Outputs)> = (operators.chain(arms))
        .filter(|(.., outputs)| {
            raised(graph, outputs).any(|id| !search.rules[id.index()].is_empty())
        })
        .filter_map(|(next, cause, outputs)| Some((next.vertex()?, cause, outputs)))
        .filter(|&(root, ..)| graph[root].is_conditional())
        .collect();
    suspects.sort_unstable_by_key(|&(root, cause, _)| (root, cause));
    for group in suspects.chunk_by(|a, b| a.0 == b.0) {
        let walked = search.note_tests(group[0].0);
        for &(root, cause, outputs) in group {
            match walked.and_then(|()| search.judge(root, cause, outputs)) {
                Ok(found) => stale.extend(found),
                Err(Exhausted) => undecided.push(cause),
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

    fn note_tests(&mut self, root: VertexId) -> Result<(), Exhausted> {
        let (graph, tested) = (self.graph, &mut self.tested);
        let mut noting = self.budget.clone();
        let walked = self.walker.walk(Target::Vertex(root), &mut self.budget, |step| {
            if let Step::Arm { conditional, index } = step {
                for cube in &graph[conditional].arms()[index].cubes {
                    noting.spend(1 + cube.len())?;
                    let bits = cube.literals().iter().map(|literal| literal.variable() as usize);
                    for signal in bits.filter_map(|bit| graph.condition_bits.get(bit)) {
                        tested[signal.index()].take_if(|(stamp, _)| *stamp != root);
                        tested[signal.index()].get_or_insert((root, conditional));
                    }
                }
            }
            Ok(())
        });
        self.budget = Budget::new(self.budget.left().min(noting.left()));
        walked
    }

    fn judge(
        &mut self,
        root: VertexId,
        cause: Cause,
        outputs: &Outputs,
    ) -> Result<Option<Stale>, Exhausted> {
        let graph = self.graph;
        for microop in raised(graph, outputs) {
            for &rule in &self.rules[microop.index()] {
                self.budget.spend(1 + graph.affects[rule].conditions.len())?;
                for &condition in &graph.affects[rule].conditions {
                    if let Some((_, test)) = self.tested[condition.index()].filter(|t| t.0 == root)
                    {
                        return Ok(Some(Stale { cause, microop, rule, condition, test }));
                    }
                }
            }
        }
        Ok(None)
    }
}

fn describe(
    context: &Context<'_>,
    stale: &Stale,
    start: &dyn Fn(String) -> Diagnostic,
) -> Diagnostic {
    let graph = context.graph;
    let (subject, remedy) = match stale.cause {
        Cause::Operator(id) if matches!(context.body(id), Some(Body::Operator { stay: Some(stay), .. }) if matches!(**stay, Stay::Until(..))) => {
            (
                format!("`{}`", graph[id].name),
                "write a `nop` and an `if` in place of `until`".into(),
            )
        }
        Cause::Operator(id) => {
            (format!("`{}`", graph[id].name), format!("put a `nop` after `{}`", graph[id].name))
        }
        Cause::Arm(..) | Cause::Whenever(_) => {
            ("this arm".into(), "lead the arm to a `nop`".into())
        }
    };
    let test = &graph[stale.test];
    let (tester, place) = match test.origin {
        Origin::Until => ("until", test.arms()[0].span),
        _ => (test.name.as_str(), test.span),
    };
    let (microop, condition) = (&graph[stale.microop].name, &graph[stale.condition].name);
    let (message, seen) = if context.editor.has_stalls() {
        let message = format!(
            "whether `{tester}` sees what {subject} does to `{condition}` depends on the structure"
        );
        (message, "sees the new value only after a stall cycle")
    } else {
        (
            format!("`{tester}` tests `{condition}` before {subject} has changed it"),
            "still sees the old value",
        )
    };
    start(message)
        .label(format!("raises `{microop}`, which takes effect at the end of this cycle"))
        .related(place, seen)
        .related(graph.affects[stale.rule].span, "the effect is declared here")
        .help(format!("to test the new value, {remedy}; if the old one is meant, add `// gsac: allow(stale-condition)`"))
}

/// The new vertex takes over the arrow, and the end of the chain.
fn insert_nop(context: &Context<'_>, cause: Cause) -> Option<Fix> {
    let Context { analysis, text, graph, partition, .. } = context;
    let id = cause.vertex().filter(|&id| analysis.source_map.editable(id).is_some())?;
    let Some(Body::Operator { actions, stay, next }) = context.body(id) else { return None };
    let below = VertexId::new(id.index() + 1);
    if context.names_the_next(id) && (next.is_some() || context.names_the_next(below)) {
        return None;
    }
    let last_action = match stay.as_deref() {
        None => analysis.tree.actions(actions).last()?.span(),
        Some(Stay::For(count)) => *count,
        Some(Stay::Until(..)) => return None,
    };
    let arrow = Span { start: last_action.end, end: context.statement(id).span.end };
    let line = format!("{}_: nop", context.editor.line_end);
    let mut edits = match analysis.tree.comments_in(arrow).is_empty() {
        true => vec![
            Edit::delete(arrow),
            Edit::insert(lines::end_of_line(text, arrow.end), line + arrow.of(text)),
        ],
        false => vec![Edit::insert(arrow.start, line)],
    };
    edits.retain(|edit| !(edit.text.is_empty() && edit.span.range().is_empty()));
    if let Some(index) = partition[partition.place(id)?.chain].declaration {
        let name = &graph[id].name;
        let member = match name.rsplit_once('+').filter(|_| graph[id].origin == Origin::Nameless) {
            Some((base, offset)) => format_compact!("{base}+{}", offset.parse::<u32>().ok()? + 1),
            None => format_compact!("{name}+1"),
        };
        edits.push(Edit::insert(
            analysis.declarations.chains[index].span.end,
            format!(", {member}"),
        ));
    }
    Some(Fix::suggested(format!("Insert a `nop` after `{}`", graph[id].name), edits))
}
