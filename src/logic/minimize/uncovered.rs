//! The tautology check, by Shannon expansion: whether some cubes together cover another.

use crate::logic::{Budget, Cube, Exhausted, Literal};

/// A part of `region` that meets none of `cubes`, unless they cover it.
pub fn uncovered(
    region: &Cube,
    cubes: &[&Cube],
    budget: &mut Budget,
) -> Result<Option<Cube>, Exhausted> {
    let literals: usize = cubes.iter().map(|cube| 1 + cube.len()).sum();
    budget.spend(literals)?;
    if cubes.iter().any(|cube| cube.contains(region)) {
        return Ok(None);
    }
    let mut pending = vec![region.clone()];
    while let Some(part) = pending.pop() {
        budget.spend(16 + part.len() + 4 * literals + 8 * cubes.len() * (part.weight() - 1))?;
        // Dividing by the cube that comes nearest to covering the part ends the search soonest.
        let demands = cubes.iter().filter_map(|cube| extra_literals(cube, &part));
        match demands.min_by_key(|&(count, _)| count) {
            None => return Ok(Some(part)),
            Some((_, None)) => {}
            Some((1, Some(literal))) => pending.extend(part.and(&Cube::of(literal.negated()))),
            Some((_, Some(literal))) => {
                pending.extend(part.and(&Cube::of(literal)));
                pending.extend(part.and(&Cube::of(literal.negated())));
            }
        }
    }
    Ok(None)
}

/// How many literals `cube` has beyond those of `part`, and one of them; `None` if they are disjoint.
fn extra_literals(cube: &Cube, part: &Cube) -> Option<(usize, Option<Literal>)> {
    let (mut count, mut example) = (0, None);
    for (literal, asked) in cube.aligned_with(part) {
        match asked {
            Some(value) if value != literal.value() => return None,
            Some(_) => {}
            None => (count, example) = (count + 1, Some(literal)),
        }
    }
    Some((count, example))
}
