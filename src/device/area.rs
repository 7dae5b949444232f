//! Area estimation: the LUTs, flip-flops and block RAMs that a netlist takes of an FPGA, by greedy
//! technology mapping.
//!
//! The count is exact for LUTs that stand behind boundary modules. For other logic a synthesis tool
//! may find fewer.

use std::fmt;

use super::fsm::{Fabric, Lut, LutMapper};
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
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.luts {
            0 => write!(f, "no LUT")?,
            luts => write!(f, "about {}", counted(luts, "LUT"))?,
        }
        let others = [(self.flip_flops, "flip-flop"), (self.block_rams, "block RAM")];
        for (count, unit) in others.into_iter().filter(|it| it.0 > 0) {
            write!(f, ", {}", counted(count, unit))?;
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
    let mut size = Size { luts: 0, flip_flops: 0, block_rams: 0 };
    let mut needed: Vec<Expr> =
        ports().filter(|&it| module[it].kind == NetKind::Output).map(Expr::from).collect();
    let mut roots = Vec::new();
    for item in module.items() {
        if let Item::BlockRom { target, address, enable, .. } = item {
            size.block_rams += fabric.rams(width(*address), width(*target));
            needed.extend([(*address).into(), enable.clone()]);
        } else if let Item::Registers(registers) = item {
            needed.extend([registers.clear.clone(), registers.enable.clone()]);
            for (net, next) in &registers.updates {
                size.flip_flops += width(*net);
                if matches!(next, Expr::Increment(_)) {
                    // The carry chain does the rest.
                    size.luts += width(*net);
                    continue;
                }
                let initial = module[*net].initial.iter().flat_map(|word| word.bits());
                let bits = frame.vector(&mut mapper, next).into_iter().zip(initial);
                roots.extend(
                    bits.map(|(bit, initial)| Some(if is_inverted(initial) { !bit } else { bit })),
                );
            }
        }
    }
    roots.extend(needed.iter().flat_map(|expr| frame.vector(&mut mapper, expr)).map(Some));
    size.luts += mapper.finish(&roots).swept(sources, roots.len()).size();
    size
}
