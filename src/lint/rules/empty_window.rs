//! `vacuous-assertion` for an assertion whose `for` counts no cycle.

use crate::diagnostic::Code;
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::syntax::tree::{StatementKind, Window};

/// A count that a constant has rounded to 0 would otherwise take its assertion away unseen.
pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let kept = &context.graph.assertions;
    for statement in context.analysis.tree.declarations() {
        if let StatementKind::Assertion(written) = &statement.kind
            && let Some((_, Window::For(count))) = &written.then
            && !written.is_assumption
            && kept.binary_search_by_key(&statement.span, |it| it.span).is_err()
        {
            findings.report(Code::VacuousAssertion, statement.span, |start| {
                start("this assertion tests nothing".into())
                    .label("it speaks of no cycle")
                    .related(count.span, "this is 0")
                    .help("the cycles count from the next one, so write at least 1")
            });
        }
    }
}
