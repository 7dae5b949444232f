//! The flip-flops that a netlist says hold a part of the graph's state as it is.

use std::ops::Range;

use super::hardware::Hardware;
use super::specification::Specification;
use crate::circuit::{Netlist, StateVariable};
use crate::graph::Purpose;

pub struct Mirrors {
    /// By number of the graph: the flip-flops that mirror it.
    pub numbers: Vec<Option<Range<usize>>>,
    /// By stored bit: the flip-flop that mirrors it, and whether it has the same level.
    pub stored: Vec<Option<(usize, bool)>>,
    is_mirror: Vec<bool>,
}

impl Mirrors {
    /// A return register is enumerated, since not all its values occur.
    pub fn new(
        specification: &Specification<'_>,
        hardware: &Hardware,
        netlist: &Netlist,
        trusts_stored: bool,
    ) -> Self {
        let graph = specification.model.graph;
        let mut numbers = vec![None; specification.widths.len()];
        let mut stored = vec![None; specification.stored_bits.len()];
        let mut is_mirror = vec![false; hardware.flip_flops.len()];
        for &(net, mirror) in &netlist.correspondence {
            let flip_flops = hardware.flip_flops_of(net);
            match mirror {
                StateVariable::Timer => numbers[specification.timer()] = Some(flip_flops),
                StateVariable::Register(id) => {
                    let counts = graph.registers[id.index()].purpose == Purpose::LoopCounter;
                    numbers[id.index()] = counts.then_some(flip_flops);
                }
                StateVariable::Stored(signal) => {
                    for (bit, index) in graph[signal].bits.clone().zip(flip_flops) {
                        if let Ok(place) = specification.stored_bits.binary_search(&bit) {
                            let is_same =
                                hardware.flip_flops[index].initial == graph.idle_level(bit);
                            stored[place] = trusts_stored.then_some((index, is_same));
                        }
                    }
                }
            }
        }
        numbers.iter().flatten().for_each(|range| is_mirror[range.clone()].fill(true));
        stored.iter().flatten().for_each(|&(index, _)| is_mirror[index] = true);
        Self { numbers, stored, is_mirror }
    }

    pub fn has(&self, flip_flop: usize) -> bool {
        self.is_mirror[flip_flop]
    }
}
