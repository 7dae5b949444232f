//! The conflict graph of state assignment: its vertices are the classes of states, and an edge
//! joins two that need different codes. A greedy colouring gives the first codes and their least
//! width.
//!
//! Ordinarily the graph is complete. It has fewer edges where something else tells the classes
//! apart, such as the output flip-flops, which then serve as state bits.

use super::bits::{BitMatrix, members, put};
use super::specification::{Freedoms, LogicSpec, StateCodes};
use super::state_minimization::ReducedFsm;
use crate::logic::bits_for;

pub struct ConflictGraph {
    /// The adjacency matrix.
    pub edges: BitMatrix,
    /// By class, its colour.
    pub colours: Vec<usize>,
    /// What the logic needs in order to tell apart classes that share a code.
    pub freedoms: Freedoms,
}

impl ConflictGraph {
    pub fn complete(classes: usize) -> Self {
        let mut edges = BitMatrix::new(classes, classes);
        for class in 0..classes {
            (0..classes).for_each(|other| put(&mut edges[class], other, class != other));
        }
        Self { edges, colours: (0..classes).collect(), freedoms: Freedoms::default() }
    }

    /// Classes may share a code if the output flip-flops always tell them apart.
    pub fn given_output_flip_flops(machine: &ReducedFsm) -> Self {
        let count = machine.classes.len();
        let mut entries = Vec::new();
        for (class, reachable_values) in machine.class_of.iter().zip(&machine.reachable_values) {
            entries.extend(reachable_values.iter().filter_map(|stored| Some(((*class)?, stored))));
        }
        entries.sort();
        entries.dedup();
        let mut edges = BitMatrix::new(count, count);
        for (one, stored) in &entries {
            for (other, _) in entries.iter().filter(|it| it.0 != *one && it.1.agrees_with(stored)) {
                put(&mut edges[*one], *other, true);
            }
        }
        Self::coloured(edges, count, Freedoms { reachable_values: true, ..Freedoms::default() })
    }

    /// Where a block RAM holds the machine, the codes feed only the combinational outputs. So
    /// classes may share a code if those agree.
    pub fn for_block_ram(machine: &ReducedFsm) -> Self {
        let freedoms = Freedoms { memory: true, ..Freedoms::default() };
        let count = machine.classes.len();
        let care_cubes =
            LogicSpec::new(machine, &StateCodes::binary(0, &vec![0; count]), freedoms).care_cubes;
        let mut edges = BitMatrix::new(count, count);
        for one in &care_cubes {
            for other in care_cubes.iter().filter(|it| !it.wanted.agrees_with(&one.wanted)) {
                if one.when.intersects(&other.when) {
                    put(&mut edges[one.class], other.class, true);
                }
            }
        }
        Self::coloured(edges, count, freedoms)
    }

    fn coloured(edges: BitMatrix, count: usize, freedoms: Freedoms) -> Self {
        let mut colours = Vec::new();
        for class in 0..count {
            let mut is_taken = vec![false; count + 1];
            for earlier in members(&edges[class]).filter(|&it| it < class) {
                is_taken[colours[earlier]] = true;
            }
            colours.push(is_taken.iter().take_while(|&&is_taken| is_taken).count());
        }
        Self { edges, colours, freedoms }
    }

    pub fn least_width(&self) -> usize {
        let count = self.colours.iter().max().map_or(0, |last| last + 1);
        if count < 2 { 0 } else { bits_for(count) as usize }
    }
}
