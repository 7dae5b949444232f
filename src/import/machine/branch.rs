//! The conditional vertex of a state.

use crate::import::scheme::{Body, SchemeArm, Successor};
use crate::logic::Guard;

/// An `if` where one condition decides, and otherwise a `branch`.
pub fn branch(arms: Vec<SchemeArm>, complete: bool) -> Body {
    let tested_value = |arm: &SchemeArm| match &arm.guard {
        Guard::Cube(cube) if cube.len() == 1 && arm.outputs.is_empty() => {
            Some(cube.literals()[0].value())
        }
        _ => None,
    };
    if let [one, other] = &arms[..]
        && let (Some(value), Some(_)) = (tested_value(one), tested_value(other))
        && complete
    {
        let (then, otherwise) = if value { (one, other) } else { (other, one) };
        return Body::test(then.guard.clone(), then.to, otherwise.to);
    }
    Body::Conditional { arms, otherwise: (!complete).then_some(Successor::Never) }
}
