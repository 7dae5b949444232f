//! Deterministic monitors for claims, as latches and gates.

use super::builder::{CircuitBuilder, StateKey, bits_of, constant};
use crate::graph::{Claim, Window};
use crate::logic::{Aig, AigLiteral, Guard};

/// True in the first cycle in which the claim is broken. Cycles in which `is_judged` is false must
/// come first, and do not count.
pub fn violation(
    builder: &mut CircuitBuilder,
    claim: &Claim,
    is_judged: AigLiteral,
    variable: &impl Fn(u32) -> AigLiteral,
) -> AigLiteral {
    let mut holds = |guard| guard_literal(&mut builder.aig, guard, variable);
    let (trigger, response, window) = match claim {
        Claim::Always(guard) => {
            let holds = holds(guard);
            return builder.aig.and(is_judged, !holds);
        }
        Claim::After { trigger, response, window } => (holds(trigger), holds(response), window),
    };
    let trigger = builder.aig.and(is_judged, trigger);
    let cycles = match window {
        Window::For(cycles) | Window::Within(cycles) => *cycles,
        Window::Until(release) => {
            let release = guard_literal(&mut builder.aig, release, variable);
            let is_open = builder.register(StateKey::Private, vec![false], false);
            let is_owed = builder.aig.and(is_open.value[0], !release);
            let next = builder.aig.or(trigger, is_owed);
            builder.connect(is_open, &[next]);
            return builder.aig.and(is_owed, !response);
        }
    };
    // The cycles that are left of the window, this one included.
    let width = u64::BITS - cycles.leading_zeros();
    let left = builder.register(StateKey::Private, bits_of(0, width), false);
    let (is_open, fewer) = (!builder.has_value(&left.value, 0), builder.decrement(&left.value));
    let (zero, full) = (constant(&bits_of(0, width)), constant(&bits_of(cycles, width)));
    let is_unanswered = builder.aig.and(is_open, !response);
    let (next, is_broken) = if matches!(window, Window::For(_)) {
        // The latest trigger demands most.
        let rest = builder.select(is_open, &fewer, &zero);
        (builder.select(trigger, &full, &rest), is_unanswered)
    } else {
        // The earliest trigger demands most.
        let (opened, is_last) =
            (builder.select(trigger, &full, &zero), builder.has_value(&left.value, 1));
        (builder.select(is_unanswered, &fewer, &opened), builder.aig.and(is_unanswered, is_last))
    };
    builder.connect(left, &next);
    is_broken
}

fn guard_literal(
    aig: &mut Aig,
    guard: &Guard,
    variable: &impl Fn(u32) -> AigLiteral,
) -> AigLiteral {
    match guard {
        Guard::Cube(cube) => aig.and_all(
            cube.literals().iter().map(|it| variable(it.variable()).with_polarity(it.value())),
        ),
        Guard::Not(inner) => !guard_literal(aig, inner, variable),
        Guard::All(parts) | Guard::Any(parts) => {
            let parts: Vec<_> =
                parts.iter().map(|part| guard_literal(aig, part, variable)).collect();
            if matches!(guard, Guard::All(_)) { aig.and_all(parts) } else { aig.or_all(parts) }
        }
    }
}
