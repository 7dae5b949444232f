//! Area estimation: the LUTs, flip-flops and block RAMs that a netlist takes of an FPGA, by greedy
//! technology mapping.
//!
//! The count is exact for LUTs that stand behind boundary modules. For other logic a synthesis tool
//! may find fewer.

use std::fmt;

use super::fsm::{Fabric, Lut, LutMapper, LutNetwork};
use crate::circuit::Netlist;
use crate::circuit::eval::{Algebra, Evaluator};
use crate::circuit::expr::{Expr, NetId};
use crate::circuit::module::{Item, NetKind};
use crate::diagnostic::counted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub luts: usize,
    pub flip_flops: usize,
    pub block_rams: usize,
    /// On a family whose size is counted in logic cells.
    pub cells: Option<usize>,
    /// The most LUTs on a path. An enable or reset pin counts as one more, since it is slow to reach.
    pub depth: usize,
}

impl Size {
    /// The less the better. A level of logic weighs as much as about 3 % of the area.
    pub fn rank(&self, fabric: &Fabric) -> (usize, usize, usize) {
        let area = self.cells.filter(|_| self.block_rams == 0).unwrap_or(self.luts);
        let area = area + self.block_rams * fabric.luts_per_ram;
        (area * (30 + self.depth), self.luts, self.flip_flops)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts =
            vec![if self.luts == 0 { "no LUT".into() } else { counted(self.luts, "LUT") }];
        if self.flip_flops > 0 {
            parts.push(counted(self.flip_flops, "flip-flop"));
        }
        match self.cells.filter(|&cells| cells > 0) {
            Some(cells) => {
                write!(f, "about {} ({})", counted(cells, "logic cell"), parts.join(", "))?
            }
            None if self.luts > 0 => write!(f, "about {}", parts.join(", "))?,
            None => write!(f, "{}", parts.join(", "))?,
        }
        if self.block_rams > 0 {
            write!(f, ", {}", counted(self.block_rams, "block RAM"))?;
        }
        Ok(())
    }
}

impl Algebra for LutMapper {
    type Bit = Lut;

    fn constant(&mut self, value: bool) -> Lut {
        Lut::constant(value)
    }

    fn not(&mut self, bit: Lut) -> Lut {
        !bit
    }

    fn and(&mut self, one: Lut, other: Lut) -> Lut {
        LutMapper::and(self, one, other)
    }

    fn any(&mut self) -> Lut {
        Lut::constant(false)
    }

    fn known(&self, bit: Lut) -> Option<bool> {
        bit.inputs().is_empty().then_some(bit.table & 1 == 1)
    }

    fn choose(&mut self, when: Lut, then: Lut, otherwise: Lut) -> Lut {
        if then == otherwise { then } else { self.choice(when, otherwise, then) }
    }

    fn boundary(&mut self, bit: Lut) -> Lut {
        self.placed(bit)
    }
}

pub fn measure(netlist: &Netlist, fabric: &Fabric) -> Size {
    let module = &netlist.module;
    let evaluator = Evaluator::new(module);
    let width = |net: NetId| module[net].width.unwrap_or(1) as usize;
    let ports = || (0..module.ports().len()).map(NetId::new);
    let stored = evaluator.flip_flops().len();
    let sources = stored + ports().map(width).sum::<usize>();
    let mut mapper = LutMapper::new(sources, fabric.lut_inputs);
    let is_inverted = |initial: bool| initial && !fabric.powers_up_high;
    let flip_flops = evaluator.flip_flops().iter().zip(0..);
    let state: Vec<Lut> =
        flip_flops.map(|(it, source)| Lut::literal(source, !is_inverted(it.initial))).collect();
    let mut pins = stored as u32;
    let frame = evaluator.cycle(&mut mapper, &state, |_, net, _| {
        // An asynchronous reset has pins of its own.
        match &module.clocking.async_reset {
            Some(reset) if net == netlist.ports.reset => {
                Lut::constant(matches!(reset, Expr::Not(_)))
            }
            _ => {
                pins += 1;
                Lut::literal(pins - 1, true)
            }
        }
    });
    let mut size = Size { luts: 0, flip_flops: 0, block_rams: 0, cells: None, depth: 0 };
    let mut needed: Vec<Expr> =
        ports().filter(|&it| module[it].kind == NetKind::Output).map(Expr::from).collect();
    // What the flip-flops take: as data, and at their enable and reset pins.
    let (mut data, mut controls) = (Vec::new(), Vec::new());
    let (mut chained_bits, mut chains) = (0, 0);
    for item in module.items() {
        if let Item::BlockRom { target, address, enable, .. } = item {
            size.block_rams += fabric.rams(width(*address), width(*target));
            needed.extend([(*address).into(), enable.clone()]);
        } else if let Item::Registers(registers) = item {
            let clear = frame.bit(&mut mapper, &registers.clear);
            let mut enable = frame.bit(&mut mapper, &registers.enable);
            // An asynchronous reset leaves no pin for another, so gates clear the flip-flop.
            let is_async = module.clocking.async_reset.is_some();
            if is_async || fabric.counts_cells {
                enable = LutMapper::any(&mut mapper, vec![clear, enable]);
            }
            controls.push(enable);
            if !is_async {
                controls.push(clear);
            }
            for (net, next) in &registers.updates {
                size.flip_flops += width(*net);
                if matches!(next, Expr::Increment(_)) {
                    (chained_bits, chains) = (chained_bits + width(*net), chains + 1);
                    continue;
                }
                let initial = module[*net].initial.iter().flat_map(|word| word.bits());
                for (mut bit, initial) in frame.vector(&mut mapper, next).into_iter().zip(initial) {
                    if is_async {
                        bit = mapper.choose(clear, Lut::constant(initial), bit);
                    }
                    data.push(if is_inverted(initial) { !bit } else { bit });
                }
            }
        }
    }
    let others: Vec<Lut> = needed.iter().flat_map(|expr| frame.vector(&mut mapper, expr)).collect();
    let roots: Vec<_> = data.iter().chain(&controls).chain(&others).copied().map(Some).collect();
    let network = mapper.finish(&roots).swept(sources, roots.len());
    let levels = network.levels();
    let control_levels = network.roots[data.len()..][..controls.len()].iter().flatten();
    size.depth =
        control_levels.map(|&it| levels[it as usize] + 1).fold(network.depth(), usize::max);
    size.luts = network.size() + if fabric.luts_in_carry_chains { chained_bits } else { chains };
    if matches!(module.clocking.async_reset, Some(Expr::Not(_))) {
        size.luts +=
            if fabric.inverts_each_reset { size.flip_flops } else { size.flip_flops.min(1) };
    }
    if fabric.counts_cells {
        // A carry chain takes a cell to begin.
        size.cells = Some(size.luts + chains + lone_flip_flops(&network, data.len()));
    }
    size
}

/// How many of the first `count` roots go to a flip-flop that cannot share the cell of their LUT.
fn lone_flip_flops(network: &LutNetwork, count: usize) -> usize {
    let uses = network.fanouts();
    let shares = |signal: u32| {
        uses[signal as usize] == 1 && network.lut(signal).is_some_and(Lut::takes_a_lut)
    };
    network.roots[..count].iter().flatten().filter(|&&signal| !shares(signal)).count()
}
