//! `stale-condition`: a read-after-write hazard, in which a test sees the value from before a change.

mod flags;
mod lingering;
mod search;

use compact_str::format_compact;
use rustc_hash::FxHashSet;

use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span};
use crate::graph::{Graph, Origin, SignalId, VertexId};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::syntax::lines;
use crate::syntax::tree::{Body, Duration};
use flags::EarlyTest;
use lingering::Reason;
use search::{Cause, Hazard, Stale, find};

const IF_MEANT: &str = "if the old one is meant, add `// gsac: allow(stale-condition)`";

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let ((stale, undecided), early) = (find(context.graph), flags::early_tests(context.graph));
    if !undecided.is_empty() || early.is_err() {
        findings.allows.mark_used(Code::StaleCondition);
    }
    let mut reported = FxHashSet::default();
    let mut place = |cause: Cause| {
        let is_reachable = cause.vertex().is_none_or(|id| context.flow.is_reachable(id));
        Some(cause.span(context.graph)).filter(|&span| is_reachable && reported.insert(span))
    };
    for stale in &stale {
        let Hazard { cause, microop, reason, .. } = stale.hazard;
        let Some(span) = place(cause) else { continue };
        findings.report(Code::StaleCondition, span, |start| {
            let pause = pause(context.graph, microop, reason);
            describe(context, stale, &pause, start).fixes(insert_vertex(context, cause, &pause))
        });
    }
    for early in early.iter().flatten() {
        let Some(span) = place(early.cause) else { continue };
        findings.report(Code::StaleCondition, span, |start| {
            describe_early(context, early, start).fixes(insert_vertex(context, early.cause, "nop"))
        });
    }
}

/// The operator vertices whose own transition tests a condition that is still changing, ascending.
/// Those that were too costly to decide are among them.
pub fn stale_vertices(graph: &Graph) -> Vec<VertexId> {
    let (stale, undecided) = find(graph);
    let causes = stale.iter().map(|stale| stale.hazard.cause).chain(undecided);
    let mut vertices: Vec<_> =
        causes.filter_map(Cause::vertex).filter(|&id| !graph[id].is_conditional()).collect();
    vertices.sort_unstable();
    vertices.dedup();
    vertices
}

/// A vertex by whose end the microoperation has had all its effect.
fn pause(graph: &Graph, microop: SignalId, reason: Reason) -> String {
    let (name, port) = (&graph[microop].name, graph[microop].port);
    let stays = port.held || port.default != 0;
    let count = if port.registered && reason != Reason::Delayed { " for 2" } else { "" };
    if stays { format!("{name} = 0{count}") } else { format!("nop{count}") }
}

/// The cause as a message names it, and how to put a pause behind it.
fn remedy(context: &Context<'_>, cause: Cause, pause: &str) -> (String, String) {
    let Cause::Operator(id) = cause else {
        return ("this arm".into(), format!("lead the arm to a `{pause}`"));
    };
    let name = format!("`{}`", context.graph[id].name);
    let remedy = match context.body(id) {
        Some(Body::Operator { duration: Some(duration), .. })
            if matches!(**duration, Duration::Until(..)) =>
        {
            format!("write a `{pause}` and an `if` in place of `until`")
        }
        _ => format!("put a `{pause}` after {name}"),
    };
    (name, remedy)
}

fn describe(
    context: &Context<'_>,
    stale: &Stale,
    pause: &str,
    start: &dyn Fn(String) -> Diagnostic,
) -> Diagnostic {
    let (graph, Hazard { cause, microop, reason, .. }) = (context.graph, stale.hazard);
    let (subject, remedy) = remedy(context, cause, pause);
    let test = &graph[stale.test];
    let (tester, place) = match test.origin {
        Origin::Until => ("until", test.arms()[0].span),
        _ => (test.name.as_str(), test.span),
    };
    let shown = |id: SignalId| graph[id].meaning.as_deref().unwrap_or(&graph[id].name);
    let (name, condition, rule) =
        (shown(microop), shown(stale.condition), &graph.affects[stale.rule]);
    let subject = if reason == Reason::Raised { subject } else { format!("`{name}`") };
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
    let is_late = graph[microop].port.registered && reason != Reason::Delayed;
    let effect = format!("at the end of {} cycle", if is_late { "the next" } else { "this" });
    let label = match reason {
        Reason::Raised if rule.is_derived => format!("`{name}` takes effect {effect}"),
        Reason::Raised => format!("raises `{name}`, which takes effect {effect}"),
        Reason::Default => format!("`{name}` is asserted by default, and takes effect {effect}"),
        Reason::Held => format!("`{name}` is still held, and takes effect {effect}"),
        Reason::Delayed => format!("the registered `{name}` shows only now, and acts {effect}"),
    };
    start(message)
        .label(label)
        .related(place, seen)
        .related(
            rule.span,
            if rule.is_derived {
                "this is written and tested"
            } else {
                "the effect is declared here"
            },
        )
        .help(format!("to test the new value, {remedy}; {IF_MEANT}"))
}

fn describe_early(
    context: &Context<'_>,
    &EarlyTest { cause, flag, test }: &EarlyTest,
    start: &dyn Fn(String) -> Diagnostic,
) -> Diagnostic {
    let (flag, test) = (&context.graph[flag].name, &context.graph[test]);
    let (subject, remedy) = remedy(context, cause, "nop");
    start(format!("`{}` tests `{flag}` before {subject} has changed it", test.name))
        .label(format!("sets `{flag}`, whose register changes at the end of this cycle"))
        .related(test.span, "still sees the old value")
        .help(format!("to test the new value, {remedy}; {IF_MEANT}"))
}

/// The new vertex takes over the arrow, and the end of the chain.
fn insert_vertex(context: &Context<'_>, cause: Cause, pause: &str) -> Option<Fix> {
    let Context { analysis, text, graph, partition, .. } = context;
    let id = cause.vertex().filter(|&id| analysis.source_map.editable(id).is_some())?;
    let Some(Body::Operator { actions, duration, then, next }) = context.body(id) else {
        return None;
    };
    let below = VertexId::new(id.index() + 1);
    if context.names_the_next(id) && (next.is_some() || context.names_the_next(below)) {
        return None;
    }
    let last_action = match duration.as_deref() {
        None => match analysis.tree.actions(actions).last() {
            Some(action) => action.span(),
            None => analysis.tree.tokens_of(context.statement(id)).get(2)?.span,
        },
        Some(Duration::For(count)) => then.last().map_or(count.span, |action| action.span()),
        Some(Duration::Until(..)) => return None,
    };
    let arrow = Span { start: last_action.end, end: context.statement(id).span.end };
    let line = format!("{}_: {pause}", context.editor.line_end);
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
        let line_end = analysis.declarations.chains[index].span.end;
        edits.push(Edit::insert(line_end, format!(", {member}")));
    }
    Some(Fix::suggested(format!("Insert a `{pause}` after `{}`", graph[id].name), edits))
}
