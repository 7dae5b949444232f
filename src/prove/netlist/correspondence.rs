//! Register correspondence: the flip-flops that, by the netlist's hints, hold the graph's counters
//! and stored outputs.

use std::ops::Range;

use super::implementation::Implementation;
use super::specification::Specification;
use crate::circuit::{Netlist, StateVariable};
use crate::graph::Purpose;

pub struct RegisterCorrespondence {
    /// For each of the graph's registers and for its timer, the corresponding flip-flops.
    pub registers: Vec<Option<Range<usize>>>,
    /// For each stored bit, the corresponding flip-flop and whether it has the same polarity.
    pub stored: Vec<Option<(usize, bool)>>,
    corresponds: Vec<bool>,
}

impl RegisterCorrespondence {
    /// A return register is enumerated, since not all its values occur.
    pub fn new(
        specification: &Specification<'_>,
        implementation: &Implementation,
        netlist: &Netlist,
        symbolic_outputs: bool,
    ) -> Self {
        let graph = specification.model.graph;
        let mut registers = vec![None; specification.widths.len()];
        let mut stored = vec![None; specification.stored_bits.len()];
        let mut corresponds = vec![false; implementation.flip_flops.len()];
        for &(net, counterpart) in &netlist.correspondence {
            let flip_flops = implementation.flip_flops_of(net);
            match counterpart {
                StateVariable::Timer => registers[specification.timer()] = Some(flip_flops),
                StateVariable::Register(id) => {
                    let counts = graph.registers[id.index()].purpose == Purpose::LoopCounter;
                    registers[id.index()] = counts.then_some(flip_flops);
                }
                StateVariable::Stored(signal) => {
                    for (bit, index) in graph[signal].bits.clone().zip(flip_flops) {
                        if let Ok(place) = specification.stored_bits.binary_search(&bit) {
                            let is_same =
                                implementation.flip_flops[index].initial == graph.idle_level(bit);
                            stored[place] = symbolic_outputs.then_some((index, is_same));
                        }
                    }
                }
            }
        }
        let of_stored = stored.iter().flatten().map(|&(index, _)| index);
        for index in registers.iter().flatten().cloned().flatten().chain(of_stored) {
            corresponds[index] = true;
        }
        Self { registers, stored, corresponds }
    }

    pub fn has(&self, flip_flop: usize) -> bool {
        self.corresponds[flip_flop]
    }
}
