//! Two-level logic that reads a code beside the conditions.

use crate::logic::minimize::Term;
use crate::logic::{Cube, Interval, Literal};

/// Sums of products over a code and the conditions.
#[derive(Clone, Debug)]
pub struct Logic {
    pub code_width: u32,
    pub output_width: u32,
    pub products: Vec<ProductTerm>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ProductTerm {
    pub code: Interval,
    pub when: Cube,
    /// The output bits that it feeds.
    pub outputs: u64,
}

impl Logic {
    pub(super) fn new(cover: Vec<Term>, code_width: u32, output_width: u32) -> Self {
        let mut products: Vec<ProductTerm> =
            cover.iter().map(|term| product(term, code_width)).collect();
        products.sort();
        Self { code_width, output_width, products }
    }

    /// The products whose sum is one output bit; bit 0 is the least significant.
    pub fn sum(&self, bit: u32) -> impl Iterator<Item = &ProductTerm> {
        self.products.iter().filter(move |product| product.outputs >> bit & 1 == 1)
    }

    pub fn sum_lengths(&self) -> impl Iterator<Item = usize> {
        (0..self.output_width).map(|bit| self.sum(bit).count())
    }
}

/// The bits of the code are the first variables, and the conditions follow.
pub(super) fn term(code: Interval, when: &Cube, code_width: u32, outputs: u64) -> Term {
    let bits = (0..code_width).filter_map(|bit| Some(Literal::new(bit, code.bit(bit)?)));
    let tests = when.literals().iter().map(|l| Literal::new(l.variable() + code_width, l.value()));
    Term { cube: Cube::of_distinct(bits.chain(tests)), outputs }
}

fn product(term: &Term, code_width: u32) -> ProductTerm {
    let literals = term.cube.literals();
    let (bits, tests) = literals.split_at(literals.partition_point(|l| l.variable() < code_width));
    let code = Interval {
        value: bits.iter().map(|literal| u64::from(literal.value()) << literal.variable()).sum(),
        mask: bits.iter().map(|literal| 1 << literal.variable()).sum(),
    };
    let when =
        Cube::of_distinct(tests.iter().map(|l| Literal::new(l.variable() - code_width, l.value())));
    ProductTerm { code, when, outputs: term.outputs }
}
