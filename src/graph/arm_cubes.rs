//! Expands the guards of a list of arms into disjoint cubes.

use super::model::{Arm, Graph};
use crate::logic::{Budget, Cube, Exhausted, cover};

/// The cubes of all guards, as they are written and so perhaps overlapping.
pub struct GuardCubes {
    pub cubes: Vec<Cube>,
    /// By cube: the index of its arm.
    pub owners: Vec<usize>,
    /// The cubes that share an input.
    pub pairs: Vec<(usize, usize)>,
}

impl GuardCubes {
    /// Gives each arm with a guard the inputs that no earlier one takes, and the first `else` the rest.
    pub fn assign(arms: &mut [Arm], budget: &mut Budget) -> Result<Self, Exhausted> {
        let (mut cubes, mut owners) = (Vec::new(), Vec::new());
        for (index, arm) in arms.iter_mut().enumerate() {
            arm.cubes.clear();
            if let Some(guard) = &arm.guard {
                cubes.extend(guard.cubes(budget)?);
                owners.resize(cubes.len(), index);
            }
        }
        let pairs = cover::intersecting_pairs(&cubes, budget)?;
        for (&owner, parts) in owners.iter().zip(cover::disjoin(&cubes, &pairs, budget)?) {
            arms[owner].cubes.extend(parts);
        }
        if let Some(otherwise) = arms.iter_mut().find(|arm| arm.guard.is_none()) {
            otherwise.cubes = cover::complement(&cubes, usize::MAX, budget)?.into();
        }
        Ok(Self { cubes, owners, pairs })
    }
}

impl Graph {
    /// This graph with the wide guards as they are written. It does not test their conditions.
    pub fn with_wide_guards(&self, budget: &mut Budget) -> Result<Self, Exhausted> {
        let mut graph = self.clone();
        let lists = graph.vertices.iter_mut().map(|vertex| vertex.arms_mut());
        for arms in lists.chain([&mut graph.whenever[..]]) {
            if arms.iter().any(|arm| arm.wide_guard.is_some()) {
                for arm in arms.iter_mut() {
                    arm.guard = arm.wide_guard.take().map(|guard| *guard).or(arm.guard.take());
                }
                GuardCubes::assign(arms, budget)?;
            }
        }
        Ok(graph)
    }
}
