//! What a source claims about its ports, or takes for granted about its inputs.

use crate::diagnostic::Span;
use crate::logic::Guard;

/// Each variable of its guards is a [`PortBit`](super::PortBit).
#[derive(Clone, Debug)]
pub struct Assertion {
    pub span: Span,
    pub kind: AssertionKind,
    pub claim: Claim,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssertionKind {
    Assert,
    Assume,
    /// Its claim is `Always`, with the guard that some run should make true.
    Cover,
    /// Stands for an `exclusive` line whose signals can overlap only at the ports.
    Exclusive,
}

#[derive(Clone, Debug)]
pub enum Claim {
    Always(Guard),
    /// After any cycle in which `trigger` holds.
    After {
        trigger: Guard,
        response: Guard,
        window: Window,
    },
}

/// The cycles after the trigger that must show the response.
#[derive(Clone, Debug)]
pub enum Window {
    /// Each of so many.
    For(u64),
    /// At least one of so many.
    Within(u64),
    /// Each before the first in which this holds.
    Until(Guard),
}

impl Claim {
    /// As they are written: the trigger, the response and the release, as far as it has them.
    pub fn guards(&self) -> Vec<&Guard> {
        match self {
            Self::Always(guard) => vec![guard],
            Self::After { trigger, response, window: Window::Until(release) } => {
                vec![trigger, response, release]
            }
            Self::After { trigger, response, .. } => vec![trigger, response],
        }
    }

    /// The variables that its guards read, as often as they are written.
    pub fn variables(&self) -> Vec<u32> {
        let mut variables = Vec::new();
        for guard in self.guards() {
            guard.for_each_variable(&mut |it| variables.push(it));
        }
        variables
    }
}
