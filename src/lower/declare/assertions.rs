//! Resolves `assert`, `assume` and `cover` lines.

use crate::graph::{Assertion, AssertionKind, Claim, Window};
use crate::lower::{Readable, Resolver};
use crate::syntax::tree::{self, StatementKind};

pub fn resolve(names: &mut Resolver<'_, '_>) -> Vec<Assertion> {
    let mut assertions = Vec::new();
    for statement in names.cx.tree.declarations() {
        let (kind, claim) = match &statement.kind {
            StatementKind::Assertion(it) if it.is_assumption => {
                (AssertionKind::Assume, claim(names, it))
            }
            StatementKind::Assertion(it) => (AssertionKind::Assert, claim(names, it)),
            StatementKind::Cover(guard) => {
                (AssertionKind::Cover, names.guard(guard, &mut Readable::Ports).map(Claim::Always))
            }
            _ => continue,
        };
        if let Some(claim) = claim.filter(|_| !statement.damaged) {
            assertions.push(Assertion { span: statement.span, kind, claim });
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
            let help = "the cycles count from the next one, so write at least 1";
            names.positive(count, "nothing can happen within 0 cycles", help).map(Window::Within)
        }
    }
}
