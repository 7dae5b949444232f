//! Resolves `assert`, `assume` and `cover` lines.

use crate::diagnostic::{Code, Diagnostic};
use crate::graph::{Assertion, AssertionKind, Claim, Window};
use crate::lower::{Readable, Resolver};
use crate::syntax::tree::{self, StatementKind};

pub fn resolve(names: &mut Resolver<'_, '_>) -> Vec<Assertion> {
    let mut assertions = Vec::new();
    for statement in names.cx.tree.declarations() {
        if let StatementKind::Assertion(written) = &statement.kind
            && let Some(claim) = claim(names, written).filter(|_| !statement.damaged)
        {
            let kind =
                if written.is_assumption { AssertionKind::Assume } else { AssertionKind::Assert };
            assertions.push(Assertion { span: statement.span, kind, claim });
        } else if let StatementKind::Cover(guard) = &statement.kind
            && let Some(guard) =
                names.guard(guard, &mut Readable::Ports).filter(|_| !statement.damaged)
        {
            assertions.push(Assertion {
                span: statement.span,
                kind: AssertionKind::Cover,
                claim: Claim::Always(guard),
            });
        }
    }
    assertions
}

/// `None` also for a claim about no cycle at all.
fn claim(names: &mut Resolver<'_, '_>, written: &tree::Assertion) -> Option<Claim> {
    let first = names.guard(&written.first, &mut Readable::Ports);
    let Some((response, window)) = &written.then else { return first.map(Claim::Always) };
    let (response, window) =
        (names.guard(response, &mut Readable::Ports), self::window(names, window));
    Some(Claim::After { trigger: first?, response: response?, window: window? })
}

fn window(names: &mut Resolver<'_, '_>, written: &tree::Window) -> Option<Window> {
    match written {
        tree::Window::For(count) => names.number(count).filter(|&n| n > 0).map(Window::For),
        tree::Window::Until(guard) => names.guard(guard, &mut Readable::Ports).map(Window::Until),
        tree::Window::Within(count) => {
            let cycles = names.number(count)?;
            if cycles == 0 {
                let message = "nothing can happen within 0 cycles";
                let error =
                    Diagnostic::new(Code::InvalidValue, count.span, message).label("this is 0");
                names.report(error.help("the cycles count from the next one, so write at least 1"));
            }
            (cycles > 0).then_some(Window::Within(cycles))
        }
    }
}
