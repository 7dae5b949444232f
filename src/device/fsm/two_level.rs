//! Fast two-level minimisation with don't-cares, one output at a time: Espresso's EXPAND against
//! the off-set and its IRREDUNDANT, in a single greedy pass.
//!
//! State assignment calls this after every move. So the specification is kept transposed, as one
//! bit set of care cubes for each literal, and changing a code only flips bits in a few sets.

use smallvec::SmallVec;

use super::bits::{BitMatrix, count_common, has, members, put};
use super::specification::LogicSpec;
use crate::logic::Literal;

pub type Implicant = SmallVec<[Literal; 8]>;

/// A cover of the on-set of a root, or of its off-set if `value` is `false`.
pub struct SumOfProducts {
    pub value: bool,
    pub products: Vec<Implicant>,
}

pub struct CoverFinder {
    readable: Vec<u32>,
    /// By source and value, the care cubes that have this literal.
    with_literal: BitMatrix,
    /// By root and value, the care cubes that require it: the off-set and the on-set.
    requiring: BitMatrix,
    /// The work done so far, in words read.
    pub steps: u64,
    /// No cover is found once there are more steps than this.
    pub limit: u64,
}

impl SumOfProducts {
    pub fn literals(&self) -> usize {
        self.products.iter().map(|product| product.len()).sum()
    }
}

fn column(index: usize, value: bool) -> usize {
    2 * index + usize::from(value)
}

impl CoverFinder {
    pub fn new(spec: &LogicSpec, limit: u64) -> Self {
        let mut with_literal = BitMatrix::new(2 * spec.sources(), spec.care_cubes.len());
        let mut requiring = BitMatrix::new(2 * spec.roots, spec.care_cubes.len());
        for (at, cube) in spec.care_cubes.iter().enumerate() {
            for literal in cube.when.literals() {
                let set = column(literal.variable() as usize, literal.value());
                put(&mut with_literal[set], at, true);
            }
            for (root, value) in cube.wanted.fixed() {
                put(&mut requiring[column(root, value)], at, true);
            }
        }
        Self { readable: spec.readable.clone(), with_literal, requiring, steps: 0, limit }
    }

    /// Inverts a source in the care cubes `reading`, and a root in the care cubes `setting`.
    pub fn invert(&mut self, source: usize, reading: &[u64], root: usize, setting: &[u64]) {
        let toggle =
            |set: &mut [u64], by: &[u64]| set.iter_mut().zip(by).for_each(|(a, b)| *a ^= b);
        for value in [false, true] {
            toggle(&mut self.with_literal[column(source, value)], reading);
            toggle(&mut self.requiring[column(root, value)], setting);
        }
    }

    /// The cover of the on-set or of the off-set, whichever has fewer literals.
    pub fn shortest(&mut self, root: usize) -> Option<SumOfProducts> {
        let count = |value| members(&self.requiring[column(root, value)]).count();
        let rarer = count(true) <= count(false);
        let first = self.cover(root, rarer, usize::MAX)?;
        let second = self.cover(root, !rarer, first.literals() + first.literals() / 4);
        Some(second.filter(|second| second.literals() < first.literals()).unwrap_or(first))
    }

    /// `None` once it has more than `limit` literals.
    fn cover(&mut self, root: usize, value: bool, limit: usize) -> Option<SumOfProducts> {
        let on = self.requiring[column(root, value)].to_vec();
        let off = self.requiring[column(root, !value)].to_vec();
        let (mut uncovered, mut scratch) = (on.clone(), on.clone());
        let (mut products, mut covered, mut literals) = (Vec::new(), Vec::new(), 0);
        loop {
            let Some(cube) = members(&uncovered).next() else { break };
            let product = self.expand(cube, &uncovered, &off, &mut scratch)?;
            literals += product.len();
            if literals > limit || self.steps > self.limit {
                return None;
            }
            scratch.copy_from_slice(&on);
            for &literal in &product {
                scratch.iter_mut().zip(self.with_literal(literal)).for_each(|(a, b)| *a &= b);
            }
            uncovered.iter_mut().zip(&scratch).for_each(|(a, b)| *a &= !b);
            covered.extend_from_slice(&scratch);
            products.push(product);
        }
        Some(SumOfProducts { value, products: irredundant(products, &covered, on.len()) })
    }

    #[inline]
    fn with_literal(&self, literal: Literal) -> &[u64] {
        &self.with_literal[column(literal.variable() as usize, literal.value())]
    }

    /// Expands a care cube: picks few of its literals that exclude all of `off`, and keep much of
    /// `uncovered`. `left` is scratch space.
    fn expand(
        &mut self,
        cube: usize,
        uncovered: &[u64],
        off: &[u64],
        left: &mut [u64],
    ) -> Option<Implicant> {
        let literals = self.readable.iter().filter_map(|&source| {
            let both = [false, true].map(|value| Literal::new(source, value));
            both.into_iter().find(|&literal| has(self.with_literal(literal), cube))
        });
        let mut choices: SmallVec<[(Literal, usize); 32]> = literals
            .map(|literal| (literal, count_common(self.with_literal(literal), uncovered)))
            .collect();
        let mut work = choices.len() + self.readable.len() / 4;
        let mut product = Implicant::new();
        left.copy_from_slice(off);
        while left.iter().any(|&word| word != 0) {
            work += choices.len();
            let mut best = (0, None);
            choices.retain(|&mut (literal, kept)| {
                let excluded = count_common(self.with_literal(literal.negated()), left);
                if excluded * (kept + 2) > best.0 {
                    best = (excluded * (kept + 2), Some(literal));
                }
                excluded > 0
            });
            let literal = best.1?;
            left.iter_mut().zip(self.with_literal(literal.negated())).for_each(|(a, b)| *a &= !b);
            product.push(literal);
        }
        for at in (0..product.len().saturating_sub(1)).rev() {
            let literal = product.remove(at);
            let is_needed = off.iter().enumerate().any(|(word, &off)| {
                product.iter().fold(off, |left, it| left & !self.with_literal(it.negated())[word])
                    != 0
            });
            if is_needed {
                product.push(literal);
            }
        }
        self.steps += ((work + 4 * product.len()) * (off.len() + 3) + 60) as u64;
        product.sort_unstable();
        Some(product)
    }
}

/// Drops each product whose care cubes the others cover. `covered` has their sets, of `words` words
/// each.
fn irredundant(products: Vec<Implicant>, covered: &[u64], words: usize) -> Vec<Implicant> {
    let mut later = vec![0; covered.len() + words];
    for at in (0..covered.len()).rev() {
        later[at] = later[at + words] | covered[at];
    }
    let mut earlier = vec![0; words];
    let mut kept = Vec::with_capacity(products.len());
    for (at, product) in products.into_iter().enumerate() {
        let (reach, later) = (&covered[at * words..][..words], &later[(at + 1) * words..]);
        if (0..words).any(|word| reach[word] & !earlier[word] & !later[word] != 0) {
            earlier.iter_mut().zip(reach).for_each(|(a, b)| *a |= b);
            kept.push(product);
        }
    }
    kept
}
