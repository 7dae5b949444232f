//! Boolean expression trees: their three-valued evaluation, and their expansion into disjoint cubes.

use super::{Budget, Cube, Exhausted, cover};

/// A Boolean expression as it was written. The parser caps its depth.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Guard {
    /// One condition, or a comparison of a field with a pattern.
    Cube(Cube),
    Not(Box<Guard>),
    All(Vec<Guard>),
    Any(Vec<Guard>),
}

impl Guard {
    /// Holds where no two of the parts do. Halving them keeps its size at n log n.
    pub fn at_most_one(parts: &[Guard]) -> Self {
        if parts.len() < 2 {
            return Self::Cube(Cube::default());
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        let in_both = Self::All(vec![Self::Any(left.to_vec()), Self::Any(right.to_vec())]);
        Self::All(vec![
            Self::Not(in_both.into()),
            Self::at_most_one(left),
            Self::at_most_one(right),
        ])
    }

    pub fn holds(&self, input: &impl Fn(u32) -> bool) -> bool {
        match self {
            Self::Cube(cube) => cube.holds(input),
            Self::Not(inner) => !inner.holds(input),
            Self::All(parts) => parts.iter().all(|part| part.holds(input)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(input)),
        }
    }

    /// The value under a partial input, or else an unassigned variable that it may depend on.
    pub fn evaluate(&self, input: &impl Fn(u32) -> Option<bool>) -> Result<bool, u32> {
        match self {
            Self::Cube(cube) => fold_gate(
                false,
                cube.literals().iter().map(|literal| {
                    let value = input(literal.variable()).ok_or(literal.variable())?;
                    Ok(value == literal.value())
                }),
            ),
            Self::Not(inner) => inner.evaluate(input).map(|value| !value),
            Self::All(parts) => fold_gate(false, parts.iter().map(|part| part.evaluate(input))),
            Self::Any(parts) => fold_gate(true, parts.iter().map(|part| part.evaluate(input))),
        }
    }

    /// The number of literals written.
    pub fn size(&self) -> usize {
        match self {
            Self::Cube(cube) => cube.len(),
            Self::Not(inner) => inner.size(),
            Self::All(parts) | Self::Any(parts) => parts.iter().map(Self::size).sum(),
        }
    }

    /// Visits the variables in the order in which they are written, repeats included.
    pub fn for_each_variable(&self, visit: &mut impl FnMut(u32)) {
        match self {
            Self::Cube(cube) => cube.literals().iter().for_each(|it| visit(it.variable())),
            Self::Not(inner) => inner.for_each_variable(visit),
            Self::All(parts) | Self::Any(parts) => {
                for part in parts {
                    part.for_each_variable(visit);
                }
            }
        }
    }

    /// Disjoint cubes that together hold exactly when the guard does.
    pub fn cubes(&self, budget: &mut Budget) -> Result<Vec<Cube>, Exhausted> {
        self.cubes_for(true, budget)
    }

    fn cubes_for(&self, wanted: bool, budget: &mut Budget) -> Result<Vec<Cube>, Exhausted> {
        match self {
            Self::Cube(cube) if wanted => Ok(vec![cube.clone()]),
            Self::Cube(cube) => cover::subtract(&Cube::default(), cube, budget),
            Self::Not(inner) => inner.cubes_for(!wanted, budget),
            Self::All(parts) | Self::Any(parts) => {
                let covers = parts.iter().map(|part| part.cubes_for(wanted, budget));
                let covers = covers.collect::<Result<Vec<_>, _>>()?;
                if matches!(self, Self::All(_)) == wanted {
                    cover::product(covers, budget)
                } else {
                    cover::union(covers, budget)
                }
            }
        }
    }
}

/// A three-valued AND or OR: one operand with the `controlling` value decides the result.
fn fold_gate(
    controlling: bool,
    operands: impl Iterator<Item = Result<bool, u32>>,
) -> Result<bool, u32> {
    let mut result = Ok(!controlling);
    for operand in operands {
        if operand == Ok(controlling) {
            return operand;
        }
        result = result.and(operand);
    }
    result
}
