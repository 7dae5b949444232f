//! Replays a counterexample against an assumption that its search left out, to tell whether it is
//! spurious.

use super::counterexample::Counterexample;
use crate::graph::{Claim, Window};
use crate::logic::Guard;

const MOST_CHANGES: usize = 1 << 16;

/// Whether the run satisfies `claim`. It is false if that depends on a `*` or takes too long to tell.
pub fn satisfies(run: &Counterexample, claim: &Claim) -> bool {
    let (mut done, mut open) = (0, 0);
    for _ in 0..MOST_CHANGES {
        let (sample, cycles) = run.steady_from(done + 1);
        let level = |variable: u32| match (variable as usize).checked_sub(sample.conditions.len()) {
            None => Some(sample.conditions[variable as usize]),
            Some(bit) => sample.units[0].microops[bit],
        };
        let Some(after) = advance(claim, open, cycles, |guard| guard.evaluate(&level).ok()) else {
            return false;
        };
        (done, open) = (done + cycles, after);
        if done == run.cycles {
            return true;
        }
    }
    false
}

/// Steps a claim through `cycles` identical cycles. `open` and the result are the cycles left in its
/// window before and after; the result is `None` if the claim is broken.
fn advance(
    claim: &Claim,
    open: u64,
    cycles: u64,
    holds: impl Fn(&Guard) -> Option<bool>,
) -> Option<u64> {
    let (trigger, response, window) = match claim {
        Claim::Always(guard) => return holds(guard)?.then_some(0),
        Claim::After { trigger, response, window } => (holds(trigger)?, holds(response)?, window),
    };
    let is_owed = open > 0 || trigger && cycles > 1;
    match *window {
        Window::For(0) => Some(0),
        Window::For(_) if is_owed && !response => None,
        Window::For(length) => Some(if trigger { length } else { open.saturating_sub(cycles) }),
        Window::Within(0) => (!trigger).then_some(0),
        Window::Within(length) if response => Some(if trigger { length } else { 0 }),
        Window::Within(_) if open > 0 => open.checked_sub(cycles).filter(|&left| left > 0),
        Window::Within(length) if trigger => {
            length.checked_sub(cycles - 1).filter(|&left| left > 0)
        }
        Window::Within(_) => Some(0),
        Window::Until(ref release) if holds(release)? => Some(trigger.into()),
        Window::Until(_) => (response || !is_owed).then_some((open > 0 || trigger).into()),
    }
}
