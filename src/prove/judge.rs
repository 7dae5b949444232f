//! Judges a claim on one run, a stretch of identical cycles at a time.

use super::counterexample::Counterexample;
use super::model::Position;
use crate::graph::{Claim, Graph, PortBit, Window};
use crate::logic::Guard;

/// The most stretches to unroll from the repetitions in a run.
const MOST_CHANGES: usize = 1 << 16;

pub struct Violation {
    pub cycle: u64,
    /// The cycle that opened the window.
    pub trigger: Option<u64>,
}

/// The first cycle in which a claim is not known to hold. In a run that was replayed all is known.
/// In another, the claim may depend on a `*` or on data, or take too long to judge.
pub fn first_violation(graph: &Graph, run: &Counterexample, claim: &Claim) -> Option<Violation> {
    let (mut done, mut open, mut last_trigger, mut has_started) = (0, 0, None, false);
    for _ in 0..MOST_CHANGES + run.segments.len() {
        if done == run.cycles {
            return None;
        }
        let (sample, cycles) = run.steady_from(done + 1);
        let unit = &sample.units[0];
        let level = |variable: u32| match graph.port_bit(variable) {
            PortBit::Condition(bit) => Some(sample.conditions[bit as usize]),
            PortBit::Microop(bit) => {
                let star = || Some(unit.raised_stars.as_ref()?.binary_search(&bit).is_ok());
                unit.microops[bit as usize].or_else(star)
            }
            PortBit::Observed(index) => unit.observed.get(index as usize).copied(),
        };
        let holds = |guard: &Guard| guard.evaluate(&level).ok();
        let is_trigger =
            matches!(claim, Claim::After { trigger, .. } if holds(trigger) == Some(true));
        has_started |= unit.position != Position::Idle;
        if !has_started {
            done += cycles;
        } else if let Some(after) = advance(claim, open, cycles, holds) {
            (done, open) = (done + cycles, after);
            if is_trigger {
                last_trigger = Some(done);
            }
        } else {
            // Bisect for the cycle within the stretch.
            let (mut kept, mut broken) = (0, cycles);
            while broken - kept > 1 {
                let middle = kept + (broken - kept) / 2;
                match advance(claim, open, middle, holds) {
                    Some(_) => kept = middle,
                    None => broken = middle,
                }
            }
            let cycle = done + broken;
            let trigger = match claim {
                Claim::After { window: Window::Within(length), .. } => cycle.checked_sub(*length),
                _ if is_trigger && kept > 0 => Some(cycle - 1),
                _ => last_trigger,
            };
            return Some(Violation { cycle, trigger });
        }
    }
    Some(Violation { cycle: done + 1, trigger: None })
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
