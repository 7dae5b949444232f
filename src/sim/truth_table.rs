//! The guard of an assertion as a truth table, so that judging it takes one look at each bit.

use super::Cycle;
use crate::graph::{Graph, PortBit};
use crate::logic::Guard;

/// The table of so many variables fills a word.
const MOST_VARIABLES: usize = 6;

pub struct TruthTable {
    /// The first is the highest bit in the number of a row.
    variables: Vec<PortBit>,
    /// One bit for each row.
    rows: u64,
}

impl TruthTable {
    /// `None` if the guard reads too many bits.
    pub fn new(graph: &Graph, guard: &Guard) -> Option<Self> {
        let mut variables = Vec::new();
        guard.for_each_variable(&mut |variable| variables.push(variable));
        variables.sort_unstable();
        variables.dedup();
        if variables.len() > MOST_VARIABLES {
            return None;
        }
        let mut rows = 0;
        for row in 0..1_u32 << variables.len() {
            let level = |variable| row >> variables.partition_point(|&it| it < variable) & 1 == 1;
            rows |= u64::from(guard.holds(&level)) << row;
        }
        Some(Self {
            variables: variables.iter().rev().map(|&it| graph.port_bit(it)).collect(),
            rows,
        })
    }

    /// `None` if the guard reads an output that is `*` in this cycle.
    #[inline]
    pub fn value_in(&self, cycle: &Cycle) -> Option<bool> {
        let mut row = 0;
        for &variable in &self.variables {
            row = row << 1 | u32::from(cycle.level(variable)?);
        }
        Some(self.rows >> row & 1 == 1)
    }
}
