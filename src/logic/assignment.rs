//! A partial assignment with a trail, for backtracking searches.

use super::Literal;

#[derive(Clone, Debug)]
pub struct Assignment {
    values: Vec<Option<bool>>,
    trail: Vec<Literal>,
}

impl Assignment {
    pub fn new(variables: usize) -> Self {
        Self { values: vec![None; variables], trail: Vec::new() }
    }

    pub fn get(&self, variable: u32) -> Option<bool> {
        self.values[variable as usize]
    }

    /// Makes `literal` true and returns true, or returns false if it is false already.
    pub fn assume(&mut self, literal: Literal) -> bool {
        let value = self.values[literal.variable() as usize].get_or_insert_with(|| {
            self.trail.push(literal);
            literal.value()
        });
        *value == literal.value()
    }

    pub fn literals(&self) -> &[Literal] {
        &self.trail
    }

    /// Keeps only the first `count` assumptions.
    pub fn truncate(&mut self, count: usize) {
        for literal in self.trail.drain(count..) {
            self.values[literal.variable() as usize] = None;
        }
    }
}
