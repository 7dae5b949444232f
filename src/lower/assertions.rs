//! Resolves `assert` and `assume` lines.

use super::guards::Reading;
use super::resolver::Resolver;
use crate::diagnostic::{Code, Diagnostic};
use crate::graph::{Assertion, Claim, Window};
use crate::syntax::tree::{self, StatementKind};

impl Resolver<'_> {
    pub(super) fn resolve_assertions(&mut self) {
        for statement in self.tree.declarations() {
            if let StatementKind::Assertion(written) = &statement.kind
                && let Some(claim) = self.claim(written).filter(|_| !statement.damaged)
            {
                let (span, is_assumption) = (statement.span, written.is_assumption);
                self.graph.assertions.push(Assertion { span, is_assumption, claim });
            }
        }
    }

    /// `None` also for a claim about no cycle at all.
    fn claim(&mut self, written: &tree::Assertion) -> Option<Claim> {
        let first = self.guard(&written.first, Reading::Ports);
        let Some((response, window)) = &written.then else { return first.map(Claim::Always) };
        let (response, window) = (self.guard(response, Reading::Ports), self.window(window));
        Some(Claim::After { trigger: first?, response: response?, window: window? })
    }

    fn window(&mut self, written: &tree::Window) -> Option<Window> {
        match written {
            tree::Window::For(count) => self.number(count).filter(|&n| n > 0).map(Window::For),
            tree::Window::Until(guard) => self.guard(guard, Reading::Ports).map(Window::Until),
            tree::Window::Within(count) => {
                let cycles = self.number(count)?;
                if cycles == 0 {
                    let message = "nothing can happen within 0 cycles";
                    let error =
                        Diagnostic::new(Code::InvalidValue, count.span, message).label("this is 0");
                    self.report(
                        error.help("the cycles count from the next one, so write at least 1"),
                    );
                }
                (cycles > 0).then_some(Window::Within(cycles))
            }
        }
    }
}
