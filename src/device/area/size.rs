//! What a module takes of an FPGA, and how that is ranked and put into words.

use std::fmt;

use crate::device::fsm::Fabric;
use crate::diagnostic::counted;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub luts: usize,
    pub flip_flops: usize,
    pub block_rams: usize,
    pub distributed_ram_bits: usize,
    /// On a family whose size is counted in logic cells.
    pub cells: Option<usize>,
    /// The most LUTs on a path. An enable or reset pin counts as one more, since it is slow to reach.
    pub depth: usize,
    /// The module has nothing whose size is beyond estimating, such as a multiplier.
    pub is_reliable: bool,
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
        if self.distributed_ram_bits > 0 {
            write!(f, ", {} of distributed RAM", counted(self.distributed_ram_bits, "bit"))?;
        }
        Ok(())
    }
}
