//! The rows of a table with a bit-set index, which finds those that a cube intersects in a few
//! word operations.

use smallvec::SmallVec;

use super::Term;
use crate::logic::{Budget, Cube, Exhausted, Literal, set_bits};

/// The index may take this many words (128 MB).
const MOST_WORDS: usize = 1 << 24;

/// A set of rows, one a bit.
pub type RowSet = SmallVec<[u64; 16]>;

/// Its rows and all cubes given to it use variables renumbered from zero.
pub struct IndexedTable {
    pub rows: Vec<Term>,
    /// The original number of each variable.
    variables: Vec<u32>,
    /// The length of a [`RowSet`].
    pub words: usize,
    /// A [`RowSet`] for each literal, end to end.
    admitting: Vec<u64>,
    /// For each output, the rows where it is 0.
    zeros: Vec<RowSet>,
    all_rows: RowSet,
}

impl IndexedTable {
    pub fn new(original: &[Term], budget: &mut Budget) -> Result<Self, Exhausted> {
        let literals = original.iter().flat_map(|row| row.cube.literals());
        let mut variables: Vec<u32> = literals.map(|literal| literal.variable()).collect();
        budget.spend(variables.len())?;
        variables.sort_unstable();
        variables.dedup();
        let words = original.len().div_ceil(64);
        let index_words = (2 * variables.len()).saturating_mul(words);
        if index_words > MOST_WORDS {
            return Err(Exhausted);
        }
        budget.spend(index_words)?;

        let local = |variable| variables.partition_point(|&other| other < variable) as u32;
        let rows: Vec<Term> = original.iter().map(|row| renumbered(row, local)).collect();
        let mut all_rows = RowSet::from_elem(0, words);
        for row in 0..rows.len() {
            flip(&mut all_rows, row);
        }
        let mut admitting = all_rows.repeat(2 * variables.len());
        let used = rows.iter().fold(0, |all, row| all | row.outputs);
        let mut zeros = vec![all_rows.clone(); (u64::BITS - used.leading_zeros()) as usize];
        for (index, row) in rows.iter().enumerate() {
            for literal in row.cube.literals() {
                flip(&mut admitting[slot(literal.negated()) * words..], index);
            }
            for output in set_bits(row.outputs) {
                flip(&mut zeros[output], index);
            }
        }
        Ok(Self { rows, variables, words, admitting, zeros, all_rows })
    }

    /// The same term over the original variables.
    pub fn exported(&self, term: &Term) -> Term {
        renumbered(term, |variable| self.variables[variable as usize])
    }

    /// One more than the largest [`slot`].
    pub fn slots(&self) -> usize {
        2 * self.variables.len()
    }

    /// The rows that do not contradict `literal`.
    pub fn admitting(&self, literal: Literal) -> &[u64] {
        &self.admitting[slot(literal) * self.words..][..self.words]
    }

    /// The OFF-set: the rows that a term feeding `outputs` must not intersect.
    pub fn off_set(&self, outputs: u64) -> RowSet {
        let mut rows = RowSet::from_elem(0, self.words);
        for output in set_bits(outputs) {
            rows.iter_mut().zip(&self.zeros[output]).for_each(|(word, zeros)| *word |= zeros);
        }
        rows
    }

    /// Whether the least term that contains both is 1 only where the table allows it.
    pub fn allows_join(&self, one: &Term, other: &Term) -> bool {
        let mut met = self.off_set(one.outputs | other.outputs);
        let mut theirs = other.cube.literals().iter().peekable();
        for literal in one.cube.literals() {
            while theirs.next_if(|&earlier| earlier < literal).is_some() {}
            if theirs.peek() == Some(&literal) {
                intersect(&mut met, self.admitting(*literal));
            }
        }
        met.iter().all(|&word| word == 0)
    }

    /// The rows that share an input with `cube`.
    pub fn intersecting(&self, cube: &Cube) -> SmallVec<[usize; 8]> {
        let mut met = RowSet::from_slice(&self.all_rows);
        for &literal in cube.literals() {
            intersect(&mut met, self.admitting(literal));
        }
        let words = met.into_iter().enumerate();
        words.flat_map(|(at, word)| set_bits(word).map(move |bit| 64 * at + bit)).collect()
    }

    /// The steps that one look-up of `term` in the index takes.
    pub fn lookup_cost(&self, term: &Term) -> usize {
        (term.cube.len() + 2) * (self.words + 2)
    }
}

/// A small number for each literal.
pub fn slot(literal: Literal) -> usize {
    2 * literal.variable() as usize + usize::from(literal.value())
}

pub fn intersect(rows: &mut [u64], other: &[u64]) {
    rows.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
}

fn flip(rows: &mut [u64], row: usize) {
    rows[row / 64] ^= 1 << (row % 64);
}

/// `number` is one-to-one, so the literals stay consistent.
fn renumbered(term: &Term, number: impl Fn(u32) -> u32) -> Term {
    let literals = term.cube.literals().iter();
    let cube = Cube::of_distinct(literals.map(|l| Literal::new(number(l.variable()), l.value())));
    Term { cube, outputs: term.outputs }
}
