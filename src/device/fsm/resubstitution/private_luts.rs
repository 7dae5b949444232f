//! Makes resubstitution count logic cells, by giving some roots a LUT that nothing else may read.
//!
//! On an iCE40 a flip-flop shares its cell with the LUT before it only if that LUT has no other
//! reader, and otherwise takes a cell of its own. So if each flip-flop has a private LUT, which may
//! be a mere buffer, the number of LUTs is the number of cells. The walk then fills those LUTs,
//! since they cost nothing more.

use super::super::{Lut, LutNetwork, StateTable};

pub struct PrivateLuts {
    /// By root, the most inputs of its private LUT; `None` if it needs none.
    most_inputs: Vec<Option<usize>>,
}

impl PrivateLuts {
    /// With `for_flip_flops`, every root that has a flip-flop gets one.
    pub fn new(table: &StateTable, roots: usize, lut_inputs: usize, for_flip_flops: bool) -> Self {
        let is_stored = |root: usize| table.outputs.get(root).is_none_or(|it| it.reset().is_some());
        let mut most_inputs: Vec<_> = (0..roots)
            .map(|root| (for_flip_flops && is_stored(root)).then_some(lut_inputs))
            .collect();
        for &(root, reserved) in &table.reserved_inputs {
            most_inputs[root] = Some(lut_inputs - reserved);
        }
        Self { most_inputs }
    }

    /// The same network, with a copy or a buffer wherever a root's LUT is shared or too wide.
    pub fn added_to(&self, network: &LutNetwork) -> LutNetwork {
        let mut network = network.clone();
        let mut uses = network.fanouts();
        // The narrowest come first, since they may have to read another root's LUT.
        let mut roots: Vec<usize> = (0..network.roots.len()).collect();
        roots.sort_by_key(|&root| self.most_inputs[root]);
        for root in roots {
            let Some((most, signal)) = self.most_inputs[root].zip(network.roots[root]) else {
                continue;
            };
            let own = match network.lut(signal).filter(|lut| lut.inputs().len() <= most) {
                Some(_) if uses[signal as usize] == 1 => continue,
                Some(&shared) => {
                    uses[signal as usize] -= 1;
                    shared
                }
                None => Lut::literal(signal, true),
            };
            network.roots[root] = Some((network.sources + network.luts.len()) as u32);
            network.luts.push(own);
        }
        network
    }

    /// By signal of a network from [`Self::added_to`], the most inputs if it is a private LUT.
    pub fn most_inputs(&self, network: &LutNetwork, signals: usize) -> Vec<Option<usize>> {
        let mut by_signal = vec![None; signals];
        for (signal, &most) in network.roots.iter().zip(&self.most_inputs) {
            if let Some(signal) = *signal {
                by_signal[signal as usize] = most;
            }
        }
        by_signal
    }
}
