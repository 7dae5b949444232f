//! Operations on covers (sums of cubes): sharp, product, union and complement.
//!
//! None recurses, and each pays for its work from a budget.

use rustc_hash::FxHashMap;

use super::{Budget, Cube, Exhausted, Literal};

/// The steps charged for keeping a cube, which bounds memory as well as time.
const CUBE_COST: usize = 16;
/// Lists up to this long are compared pair by pair.
const FEW: usize = 16;

/// The disjoint sharp: disjoint cubes for the part of `cube` outside `hole`.
pub fn subtract(cube: &Cube, hole: &Cube, budget: &mut Budget) -> Result<Vec<Cube>, Exhausted> {
    if !cube.intersects(hole) {
        return Ok(vec![cube.clone()]);
    }
    let mut pieces = Vec::new();
    let mut inside = cube.literals().to_vec();
    for &literal in hole.literals() {
        if cube.get(literal.variable()).is_none() {
            budget.spend(CUBE_COST + inside.len())?;
            pieces.extend(Cube::new(inside.iter().copied().chain([literal.negated()])));
            inside.push(literal);
        }
    }
    Ok(pieces)
}

/// The conjunction of disjoint covers, itself disjoint.
pub fn product(covers: Vec<Vec<Cube>>, budget: &mut Budget) -> Result<Vec<Cube>, Exhausted> {
    // Single cubes join in one sort, so that a long conjunction is not quadratic.
    let (single, several): (Vec<_>, Vec<_>) = covers.iter().partition(|cover| cover.len() == 1);
    let common = Cube::new(single.iter().flat_map(|cover| cover[0].literals()).copied());
    let mut result: Vec<Cube> = common.into_iter().collect();
    for cover in several {
        let mut next = Vec::new();
        for left in &result {
            for right in cover {
                budget.spend(CUBE_COST + left.len() + right.len())?;
                next.extend(left.and(right));
            }
        }
        result = next;
    }
    Ok(result)
}

/// The disjunction of covers as disjoint cubes.
pub fn union(covers: Vec<Vec<Cube>>, budget: &mut Budget) -> Result<Vec<Cube>, Exhausted> {
    let cubes: Vec<Cube> = covers.into_iter().flatten().collect();
    let pairs = intersecting_pairs(&cubes, budget)?;
    Ok(disjoin(&cubes, &pairs, budget)?.into_iter().flatten().collect())
}

/// For each cube, its part outside the earlier ones. `pairs` comes from [`intersecting_pairs`].
pub fn disjoin(
    cubes: &[Cube],
    pairs: &[(usize, usize)],
    budget: &mut Budget,
) -> Result<Vec<Vec<Cube>>, Exhausted> {
    let mut parts: Vec<Vec<Cube>> = cubes.iter().map(|cube| vec![cube.clone()]).collect();
    for &(earlier, later) in pairs {
        let mut rest = Vec::new();
        for piece in &parts[later] {
            budget.spend(1 + piece.len())?;
            rest.extend(subtract(piece, &cubes[earlier], budget)?);
        }
        parts[later] = rest;
    }
    Ok(parts)
}

/// The indices `(earlier, later)` of all cubes that share an input, sorted.
pub fn intersecting_pairs(
    cubes: &[Cube],
    budget: &mut Budget,
) -> Result<Vec<(usize, usize)>, Exhausted> {
    let mut pairs = Vec::new();
    let mut groups = vec![(0..cubes.len()).collect::<Vec<_>>()];
    while let Some(group) = groups.pop() {
        if let Some(halves) = halve(cubes, &group, budget)? {
            groups.extend(halves);
            continue;
        }
        for (position, &later) in group.iter().enumerate() {
            budget.spend(position * (1 + cubes[later].len() / 4))?;
            for &earlier in &group[..position] {
                if cubes[later].intersects(&cubes[earlier]) {
                    budget.spend(CUBE_COST)?;
                    pairs.push((earlier, later));
                }
            }
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    Ok(pairs)
}

/// Splits a group on one variable, if that leaves fewer pairs to compare.
fn halve(
    cubes: &[Cube],
    group: &[usize],
    budget: &mut Budget,
) -> Result<Option<[Vec<usize>; 2]>, Exhausted> {
    if group.len() <= FEW {
        return Ok(None);
    }
    let best = best_split(group.iter().map(|&index| &cubes[index]), budget)?;
    Ok(best.filter(|&(pairs, _)| pairs < (group.len() as u64).pow(2)).map(|(_, variable)| {
        [false, true].map(|value| {
            let side = Literal::new(variable, value);
            group.iter().copied().filter(|&index| cubes[index].admits(side)).collect()
        })
    }))
}

/// The variable whose two cofactors hold the fewest ordered pairs of cubes, after that number.
pub(super) fn best_split<'a>(
    cubes: impl ExactSizeIterator<Item = &'a Cube>,
    budget: &mut Budget,
) -> Result<Option<(u64, u32)>, Exhausted> {
    let total = cubes.len();
    let pairs = |tests: [usize; 2]| tests.iter().map(|&n| ((total - n) as u64).pow(2)).sum();
    Ok(count_literals(cubes, budget)?.into_iter().map(|(it, tests)| (pairs(tests), it)).min())
}

/// How often each variable occurs negated and plain.
fn count_literals<'a>(
    cubes: impl Iterator<Item = &'a Cube>,
    budget: &mut Budget,
) -> Result<FxHashMap<u32, [usize; 2]>, Exhausted> {
    let mut counts = FxHashMap::<u32, [usize; 2]>::default();
    for cube in cubes {
        budget.spend(1 + cube.len())?;
        for literal in cube.literals() {
            counts.entry(literal.variable()).or_default()[usize::from(literal.value())] += 1;
        }
    }
    Ok(counts)
}

/// Disjoint cubes for the inputs that no cube covers, by Shannon expansion. The search stops after
/// `most` of them.
pub fn complement(
    cubes: &[Cube],
    most: usize,
    budget: &mut Budget,
) -> Result<Vec<Cube>, Exhausted> {
    if let [only] = cubes
        && most >= only.len()
    {
        return subtract(&Cube::default(), only, budget);
    }
    let mut gaps = Vec::new();
    let mut regions = vec![(Vec::new(), cubes.to_vec())];
    while gaps.len() < most
        && let Some((fixed, rest)) = regions.pop()
    {
        budget.spend(CUBE_COST + fixed.len())?;
        if rest.iter().any(Cube::is_empty) {
            continue;
        }
        let Some(variable) = splitting_variable(&rest, budget)? else {
            gaps.extend(Cube::new(fixed));
            continue;
        };
        for value in [false, true] {
            let side = Literal::new(variable, value);
            let inside = rest.iter().filter(|cube| cube.admits(side));
            let inside = inside.map(|cube| cube.without(variable)).collect();
            regions.push(([fixed.as_slice(), &[side]].concat(), inside));
        }
    }
    merge_neighbours(gaps, budget)
}

/// The variable of a one-literal cube, which ends one side at once, or else the commonest.
fn splitting_variable(cubes: &[Cube], budget: &mut Budget) -> Result<Option<u32>, Exhausted> {
    let counts = count_literals(cubes.iter(), budget)?;
    if let Some(unit) = cubes.iter().find(|cube| cube.len() == 1) {
        return Ok(Some(unit.literals()[0].variable()));
    }
    let ranked = counts.iter().map(|(&variable, [zeros, ones])| (!(zeros + ones), variable));
    Ok(ranked.min().map(|(_, variable)| variable))
}

/// Joins disjoint cubes that differ only in the value of one variable, until none do.
fn merge_neighbours(cubes: Vec<Cube>, budget: &mut Budget) -> Result<Vec<Cube>, Exhausted> {
    // Looking for a neighbour is quadratic in a cube's length, and long cubes rarely have one.
    const LONGEST: usize = 64;
    if cubes.len() < 2 {
        return Ok(cubes);
    }
    let mut kept = FxHashMap::<Cube, usize>::default();
    for (mut order, mut cube) in cubes.into_iter().enumerate() {
        while cube.len() <= LONGEST {
            budget.spend(cube.len() * (1 + cube.len() / 8))?;
            let found = cube.literals().iter().find_map(|&literal| {
                let flip =
                    |&other: &Literal| if other == literal { other.negated() } else { other };
                let neighbour = Cube::new(cube.literals().iter().map(flip))?;
                Some((literal.variable(), kept.remove(&neighbour)?))
            });
            let Some((variable, earlier)) = found else { break };
            (order, cube) = (order.min(earlier), cube.without(variable));
        }
        kept.insert(cube, order);
    }
    let mut ordered: Vec<_> = kept.into_iter().collect();
    ordered.sort_unstable_by_key(|&(_, order)| order);
    Ok(ordered.into_iter().map(|(cube, _)| cube).collect())
}
