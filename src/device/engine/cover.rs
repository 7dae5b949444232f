//! Quick two-level covers with don't-cares, from a table that is kept column by column.

use smallvec::SmallVec;

use super::bits::{Grid, common, has, members, put};
use super::spec::Spec;
use crate::logic::Literal;

pub type Product = SmallVec<[Literal; 8]>;

/// The products in which a root has `value`.
pub struct Sum {
    pub value: bool,
    pub products: Vec<Product>,
}

pub struct Columns {
    readable: Vec<u32>,
    /// By source and value, the cases that fix it so.
    fixing: Grid,
    /// By root and value, the cases that want it so.
    wanting: Grid,
    /// The work done so far, in words read.
    pub steps: u64,
    /// No cover is found once there are more steps than this.
    pub limit: u64,
}

impl Sum {
    pub fn literals(&self) -> usize {
        self.products.iter().map(|product| product.len()).sum()
    }
}

fn column(index: usize, value: bool) -> usize {
    2 * index + usize::from(value)
}

impl Columns {
    pub fn new(spec: &Spec, limit: u64) -> Self {
        let mut fixing = Grid::new(2 * spec.sources(), spec.cases.len());
        let mut wanting = Grid::new(2 * spec.roots, spec.cases.len());
        for (at, case) in spec.cases.iter().enumerate() {
            for literal in case.when.literals() {
                put(&mut fixing[column(literal.variable() as usize, literal.value())], at, true);
            }
            for (root, value) in case.wanted.fixed() {
                put(&mut wanting[column(root, value)], at, true);
            }
        }
        Self { readable: spec.readable.clone(), fixing, wanting, steps: 0, limit }
    }

    /// Inverts a source in the cases `reading`, and a root in the cases `setting`.
    pub fn invert(&mut self, source: usize, reading: &[u64], root: usize, setting: &[u64]) {
        let toggle =
            |set: &mut [u64], by: &[u64]| set.iter_mut().zip(by).for_each(|(a, b)| *a ^= b);
        for value in [false, true] {
            toggle(&mut self.fixing[column(source, value)], reading);
            toggle(&mut self.wanting[column(root, value)], setting);
        }
    }

    /// The shorter of the root's two covers.
    pub fn shortest(&mut self, root: usize) -> Option<Sum> {
        let count = |value| members(&self.wanting[column(root, value)]).count();
        let rarer = count(true) <= count(false);
        let first = self.cover(root, rarer, usize::MAX)?;
        let second = self.cover(root, !rarer, first.literals() + first.literals() / 4);
        Some(second.filter(|second| second.literals() < first.literals()).unwrap_or(first))
    }

    /// `None` once it has more than `limit` literals.
    fn cover(&mut self, root: usize, value: bool, limit: usize) -> Option<Sum> {
        let on = self.wanting[column(root, value)].to_vec();
        let off = self.wanting[column(root, !value)].to_vec();
        let (mut uncovered, mut scratch) = (on.clone(), on.clone());
        let (mut products, mut reaches, mut literals) = (Vec::new(), Vec::new(), 0);
        loop {
            let Some(case) = members(&uncovered).next() else { break };
            let product = self.expand(case, &uncovered, &off, &mut scratch)?;
            literals += product.len();
            if literals > limit || self.steps > self.limit {
                return None;
            }
            scratch.copy_from_slice(&on);
            for &literal in &product {
                scratch.iter_mut().zip(self.fixing(literal)).for_each(|(a, b)| *a &= b);
            }
            uncovered.iter_mut().zip(&scratch).for_each(|(a, b)| *a &= !b);
            reaches.extend_from_slice(&scratch);
            products.push(product);
        }
        Some(Sum { value, products: irredundant(products, &reaches, on.len()) })
    }

    #[inline]
    fn fixing(&self, literal: Literal) -> &[u64] {
        &self.fixing[column(literal.variable() as usize, literal.value())]
    }

    /// Few of the case's literals that shut out all of `off`, and keep much of `uncovered`.
    fn expand(
        &mut self,
        case: usize,
        uncovered: &[u64],
        off: &[u64],
        left: &mut [u64],
    ) -> Option<Product> {
        let literals = self.readable.iter().filter_map(|&source| {
            let both = [false, true].map(|value| Literal::new(source, value));
            both.into_iter().find(|&literal| has(self.fixing(literal), case))
        });
        let mut choices: SmallVec<[(Literal, usize); 32]> =
            literals.map(|literal| (literal, common(self.fixing(literal), uncovered))).collect();
        let mut work = choices.len() + self.readable.len() / 4;
        let mut product = Product::new();
        left.copy_from_slice(off);
        while left.iter().any(|&word| word != 0) {
            work += choices.len();
            let mut best = (0, None);
            choices.retain(|&mut (literal, kept)| {
                let shut_out = common(self.fixing(literal.negated()), left);
                if shut_out * (kept + 2) > best.0 {
                    best = (shut_out * (kept + 2), Some(literal));
                }
                shut_out > 0
            });
            let literal = best.1?;
            left.iter_mut().zip(self.fixing(literal.negated())).for_each(|(a, b)| *a &= !b);
            product.push(literal);
        }
        for at in (0..product.len().saturating_sub(1)).rev() {
            let literal = product.remove(at);
            let is_needed = off.iter().enumerate().any(|(word, &off)| {
                product.iter().fold(off, |left, it| left & !self.fixing(it.negated())[word]) != 0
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

/// Drops each product whose cases the others cover. `reaches` has `words` words for each.
fn irredundant(products: Vec<Product>, reaches: &[u64], words: usize) -> Vec<Product> {
    let mut later = vec![0; reaches.len() + words];
    for at in (0..reaches.len()).rev() {
        later[at] = later[at + words] | reaches[at];
    }
    let mut earlier = vec![0; words];
    let mut kept = Vec::with_capacity(products.len());
    for (at, product) in products.into_iter().enumerate() {
        let (reach, later) = (&reaches[at * words..][..words], &later[(at + 1) * words..]);
        if (0..words).any(|word| reach[word] & !earlier[word] & !later[word] != 0) {
            earlier.iter_mut().zip(reach).for_each(|(a, b)| *a |= b);
            kept.push(product);
        }
    }
    kept
}
