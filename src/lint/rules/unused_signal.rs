//! `unused-signal`: a microoperation that is never raised, or a condition that is never tested.

use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, quoted};
use crate::edit::{remove_item, remove_statements, rewrite};
use crate::graph::{Signal, SignalId, SignalKind};
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::lower::{Reference, Symbol};
use crate::syntax::tree::{Names, SignalItem, Statement, StatementKind};
use crate::syntax::{comments, list_names};

/// The unused names of one range are one finding.
pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let graph = context.graph;
    let usage = Usage::find(context);
    let mut first = 0;
    for item in graph.signals.chunk_by(|a, b| a.span == b.span) {
        let ids = (first..first + item.len()).map(SignalId::new);
        first += item.len();
        let unused: Vec<SignalId> = ids.filter(|id| !usage.used[id.index()]).collect();
        if !unused.is_empty() {
            findings.report(Code::UnusedSignal, item[0].span, |start| {
                describe(context, &usage, &unused, start)
                    .fixes(removal(context, &usage, item, &unused))
            });
        }
    }
}

struct Usage<'a> {
    /// By signal: whether a vertex names it.
    used: Vec<bool>,
    /// The lines such as `exclusive` and `held`, which describe a signal without using it.
    annotations: Vec<&'a Statement>,
    /// The signals in those lines with the index of the line, by place.
    by_place: Vec<(Span, SignalId, usize)>,
    by_signal: Vec<(SignalId, Span, usize)>,
}

impl<'a> Usage<'a> {
    fn find(context: &Context<'a>) -> Self {
        let is_annotation = |statement: &&Statement| {
            matches!(
                statement.kind,
                StatementKind::Exclusive(_)
                    | StatementKind::Affects { .. }
                    | StatementKind::Attribute(..)
            )
        };
        let annotations: Vec<_> =
            context.analysis.tree.declarations().filter(is_annotation).collect();
        let mut used: Vec<bool> = context.graph.signals.iter().map(Signal::is_internal).collect();
        let mut by_place = Vec::new();
        let references = &context.analysis.source_map.references;
        for &Reference { span, symbol, is_definition, .. } in references {
            if let (Symbol::Signal(id), false) = (symbol, is_definition) {
                let at = annotations.partition_point(|annotation| annotation.span.end < span.end);
                match annotations.get(at).filter(|annotation| annotation.span.start <= span.start) {
                    Some(_) => by_place.push((span, id, at)),
                    None => used[id.index()] = true,
                }
            }
        }
        by_place.sort_by_key(|&(span, ..)| span);
        let idle = by_place.iter().filter(|(_, id, _)| !used[id.index()]);
        let mut by_signal: Vec<_> = idle.map(|&(span, id, at)| (id, span, at)).collect();
        by_signal.sort_unstable();
        Self { used, annotations, by_place, by_signal }
    }

    /// Where the annotations name the unused signals of one declaration.
    fn mentions(&self, unused: &[SignalId]) -> &[(SignalId, Span, usize)] {
        let from = self.by_signal.partition_point(|(id, ..)| Some(id) < unused.first());
        &self.by_signal[from..self.by_signal.partition_point(|(id, ..)| Some(id) <= unused.last())]
    }
}

fn list(context: &Context<'_>, signals: impl Iterator<Item = SignalId>) -> String {
    list_names(signals.map(|id| (context.graph[id].name.as_str(), true)))
}

fn shown(context: &Context<'_>, unused: &[SignalId]) -> String {
    quoted(&list(context, unused.iter().copied()))
}

fn describe(
    context: &Context<'_>,
    usage: &Usage<'_>,
    unused: &[SignalId],
    start: &dyn Fn(String) -> Diagnostic,
) -> Diagnostic {
    let kind = context.graph[unused[0]].kind;
    let (verb, cost) = match kind {
        SignalKind::Microop => ("raised", "always 0, yet part of every memory word"),
        SignalKind::Condition => ("tested", "wired in, and never read"),
    };
    let (plural, is, them) =
        if unused.len() == 1 { ("", "is", "it") } else { ("s", "are", "them") };
    let (noun, names) = (kind.noun(), shown(context, unused));
    let warning = start(format!("the {noun}{plural} {names} {is} never {verb}"))
        .label(cost)
        .help(format!("use {them} in a vertex, or remove {them} along with the port{plural}"));
    let mut places: Vec<Span> = usage.mentions(unused).iter().map(|&(_, span, _)| span).collect();
    places.dedup();
    warning.related_all(places, "named here, which is not a use")
}

/// Never safe: a signal is a port, and its place in the memory word moves those after it.
fn removal(
    context: &Context<'_>,
    usage: &Usage<'_>,
    item: &[Signal],
    unused: &[SignalId],
) -> Option<Fix> {
    let statements = &context.analysis.tree.statements;
    let statement = &statements[statements.partition_point(|it| it.span.end < item[0].span.end)];
    let StatementKind::Signals(_, items) = &statement.kind else { return None };
    let at = items.partition_point(|written| written.span.start < item[0].span.start);
    // A range may also hold signals of the data path, which `item` does not list.
    if context.graph.datapath.signals.iter().any(|it| it.span == item[0].span) {
        return None;
    }
    let (mut edits, mut narrowings) = (Vec::new(), Vec::new());
    if unused.len() < item.len() {
        narrowings.push(narrowed(context, usage, &items[at], item)?);
    } else if items.len() > 1 {
        edits.extend(remove_item(context.analysis, statement, items, at));
    } else {
        edits.extend(remove_statements(context.analysis, [statement]));
    }
    let mut annotations: Vec<usize> = usage.mentions(unused).iter().map(|&(.., at)| at).collect();
    annotations.sort_unstable();
    annotations.dedup();
    for annotation in annotations.into_iter().map(|at| usage.annotations[at]) {
        let (lists, least) = match &annotation.kind {
            StatementKind::Affects { microops, conditions } => (vec![microops, conditions], 1),
            StatementKind::Exclusive(names) => (vec![names], 2),
            StatementKind::Attribute(_, names) => (vec![names], 1),
            _ => continue,
        };
        let rest = lists.into_iter().map(|names| without(context, usage, names, unused));
        let rest = rest.collect::<Option<Vec<_>>>()?;
        if rest.iter().all(|&(_, count)| count >= least) {
            narrowings.extend(rest.into_iter().map(|(edit, _)| edit));
        } else {
            edits.extend(rewrite(context.analysis, annotation.span, None));
        }
    }
    comments::keep_comments(context.text, &context.analysis.tree, &mut narrowings);
    edits.extend(narrowings);
    Some(Fix::suggested(format!("Remove {}", shown(context, unused)), edits))
}

/// A range cut down to the names that are used. A range of fields would need its width repeated.
fn narrowed(
    context: &Context<'_>,
    usage: &Usage<'_>,
    written: &SignalItem,
    item: &[Signal],
) -> Option<Edit> {
    let first = context.graph.signals.partition_point(|signal| signal.span < item[0].span);
    let used = (first..first + item.len()).filter(|&at| usage.used[at]).map(SignalId::new);
    written.width.is_none().then(|| Edit::replace(written.span, list(context, used)))
}

/// The list of an annotation without the unused signals, and how many remain.
fn without(
    context: &Context<'_>,
    usage: &Usage<'_>,
    names: &[Names],
    unused: &[SignalId],
) -> Option<(Edit, usize)> {
    let span = names.first()?.span().to(names.last()?.span());
    if names.iter().any(|it| it.last.is_some()) && !context.graph.datapath.signals.is_empty() {
        return None;
    }
    let before = |offset| usage.by_place.partition_point(|(place, ..)| place.start < offset);
    let listed = &usage.by_place[before(span.start)..before(span.end)];
    context.editor.spend(listed.len())?;
    let kept = listed.iter().map(|&(_, id, _)| id).filter(|id| unused.binary_search(id).is_err());
    // `active-low` lists the reset and the enable too.
    let is_pin = |span: &Span| listed.binary_search_by_key(span, |&(place, ..)| place).is_err();
    let pins =
        names.iter().map(|names| names.span()).filter(is_pin).map(|span| span.of(context.text));
    let kept: Vec<_> = pins.chain(kept.map(|id| context.graph[id].name.as_str())).collect();
    Some((Edit::replace(span, list_names(kept.iter().map(|&name| (name, true)))), kept.len()))
}
