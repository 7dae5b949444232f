//! The nets of a module: ports, wires, registers and memories.

use super::expr::{BitString, Expr};
use super::remark::Remark;

#[derive(Clone)]
pub struct Net {
    pub name: String,
    /// `None` for a single bit that is not a vector.
    pub width: Option<u32>,
    pub kind: NetKind,
    /// What it powers up with, if it is made of flip-flops.
    pub initial: Option<BitString>,
    pub remark: Remark,
    /// Its constants are addresses, which are printed by the names of their vertices.
    pub holds_address: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NetKind {
    Input,
    Output,
    /// Driven by an assignment, a boundary or a `Known` item.
    Wire,
    /// Driven by any other item, and so a `reg` in Verilog.
    Variable,
    /// An array of words of the net's width, all 0 at power-up.
    Memory {
        words: u64,
        /// It is never read and written at the same edge.
        is_collision_free: bool,
    },
    /// It was tied to a constant, and is not printed.
    Removed,
}

impl Net {
    /// What a register powers up with: a level, or a word if it is a vector.
    pub fn initial_value(&self) -> Option<Expr> {
        let word = self.initial.clone()?;
        let level = Expr::Level(!word.ones.is_empty());
        Some(if self.width.is_some() { Expr::Constant(word) } else { level })
    }

    /// The length of a memory.
    pub fn words(&self) -> Option<u64> {
        if let NetKind::Memory { words, .. } = self.kind { Some(words) } else { None }
    }
}
