//! Sorts definitions that use each other topologically, and reports those that use themselves.

use super::Context;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::flow::components;

/// One mention of the definition `to` inside the definition `from`.
#[derive(Clone, Copy)]
pub(super) struct Dependency {
    pub from: usize,
    pub to: usize,
    pub span: Span,
}

/// Gives each of `count` definitions after those that it uses, and the dependencies that lie on
/// cycles. Each cycle is one error, in which `verb` says what a use does, such as "calls".
pub(super) fn evaluation_order(
    cx: &mut Context<'_>,
    count: usize,
    dependencies: &[Dependency],
    verb: &str,
    help: &str,
) -> (Vec<usize>, Vec<Dependency>) {
    let (order, cycles) = sorted(count, dependencies);
    for (last, others) in cycles.iter().filter_map(|cycle| cycle.split_last()) {
        let message = format!("`{}` {verb} itself", last.span.of(cx.text));
        let error = Diagnostic::new(Code::Recursion, last.span, message)
            .related_all(others.iter().map(|it| it.span), "part of the circle");
        cx.report(error.label("this closes the circle").help(help));
    }
    (order, cycles.concat())
}

/// Gives each of `count` definitions after those that it uses, and the dependencies within each
/// strongly connected component that has some.
pub(super) fn sorted(
    count: usize,
    dependencies: &[Dependency],
) -> (Vec<usize>, Vec<Vec<Dependency>>) {
    let sccs = components(count, dependencies.iter().map(|it| (it.from, it.to)));
    let mut scc_of = vec![0; count];
    for (at, scc) in sccs.iter().enumerate() {
        scc.iter().for_each(|&node| scc_of[node] = at);
    }
    let mut cycles = vec![Vec::new(); sccs.len()];
    for inner in dependencies.iter().filter(|it| scc_of[it.from] == scc_of[it.to]) {
        cycles[scc_of[inner.from]].push(*inner);
    }
    cycles.retain(|cycle| !cycle.is_empty());
    (sccs.concat(), cycles)
}
