//! A tree of unions over many BDDs. It finds the few that intersect another BDD without testing
//! them all, so that the product of two wide branches is not quadratic.

use crate::logic::{Bdd, Bdds, Exhausted};

const FAN_IN: usize = 4;

/// The functions, then the unions of each [`FAN_IN`] of them, and so on.
pub struct UnionTree(Vec<Vec<Bdd>>);

impl UnionTree {
    pub fn new(bdds: &mut Bdds, functions: Vec<Bdd>) -> Result<Self, Exhausted> {
        let mut layers = vec![functions];
        while let Some(layer) = layers.last().filter(|layer| layer.len() > 2 * FAN_IN) {
            let union = |group: &[Bdd]| group.iter().try_fold(Bdd::FALSE, |a, &b| bdds.or(a, b));
            let unions = layer.chunks(FAN_IN).map(union).collect::<Result<_, _>>()?;
            layers.push(unions);
        }
        Ok(Self(layers))
    }

    /// The positions of the functions that can hold together with `other`, ascending.
    pub fn intersecting(&self, bdds: &mut Bdds, other: Bdd) -> Result<Vec<usize>, Exhausted> {
        let (mut found, mut width) = (vec![0], 2 * FAN_IN);
        for layer in self.0.iter().rev() {
            for group in std::mem::take(&mut found) {
                for (index, &function) in layer.iter().enumerate().skip(group * width).take(width) {
                    bdds.budget.spend(1)?;
                    if bdds.intersects(function, other)? {
                        found.push(index);
                    }
                }
            }
            width = FAN_IN;
        }
        Ok(found)
    }
}
