//! Decodes the words and rows of a unit as its hardware does, without looking at the graph.

use std::borrow::Cow;
use std::ops::Range;

use smallvec::SmallVec;

use super::unit::{Cell, ControlUnit, Feedback, Source, Stall};
use super::word::Flag;
use crate::graph::{Level, Outputs, VertexId};
use crate::logic::Interval;

/// What the word of a cell makes the unit do at the edge that ends its last cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Stop,
    /// The counter increments to this address.
    Count(u64),
    /// The addressing logic reads this feedback code.
    Jump(u64),
}

impl ControlUnit {
    pub fn next(&self, cell: &Cell) -> Next {
        if cell.bit(self.ye_bit()) {
            return Next::Stop;
        }
        if cell.bit(self.y0_bit()) {
            let counter = (1 << self.counter_width) - 1;
            return Next::Count(cell.address & !counter | (cell.address + 1) & counter);
        }
        Next::Jump(match &self.feedback {
            Feedback::Address => {
                cell.address >> (self.layout.address_width - self.layout.feedback_width)
            }
            Feedback::Word => cell.number(0..self.layout.feedback_width),
            Feedback::Transformer(pairs) => {
                let found = pairs.binary_search_by_key(&self.chain_code(cell), |&(chain, _)| chain);
                found.map_or(0, |index| pairs[index].1)
            }
        })
    }

    pub fn stalls(&self, cell: &Cell) -> bool {
        match &self.stall {
            Stall::Never => false,
            Stall::ControlWord => !cell.bit(self.y0_bit()) && !cell.bit(self.ye_bit()),
            Stall::ChainCodes(codes) => codes.binary_search(&self.chain_code(cell)).is_ok(),
        }
    }

    /// The cell of the added cycle that follows a vertex, if one does.
    pub fn stall_after(&self, vertex: VertexId) -> Option<&Cell> {
        if self.stall == Stall::Never {
            return None;
        }
        let address = match self.next(self.cell_of(vertex)?) {
            Next::Stop => return None,
            Next::Count(address) => address,
            Next::Jump(code) => {
                let jump = self.jumps_of(self.sources_reading(code).first()?).first()?;
                jump.to.role().and(Some(jump.address))?
            }
        };
        self.cell_at(address).filter(|cell| self.stalls(cell))
    }

    pub fn stalls_after(&self, vertex: VertexId) -> bool {
        self.stall_after(vertex).is_some()
    }

    /// How long a word lasts.
    pub fn cycles(&self, cell: &Cell) -> u64 {
        let word = &self.layout.word;
        word.counts[cell.number(word.count_bits()) as usize]
    }

    /// The microoperation bits that a word asserts, by default or not.
    pub fn outputs<'c>(&self, cell: &'c Cell) -> Cow<'c, [u32]> {
        let bits = self.unmasked(cell);
        if self.blank.is_empty() && self.periphery.active_low.is_empty() {
            return cell.ones_in(bits).into();
        }
        let masked = self.blank.iter().take_while(|&&bit| bit < bits.start);
        let high: Vec<u32> = masked.chain(cell.ones_in(bits.clone())).copied().collect();
        symmetric_difference(&high, &self.periphery.active_low).into()
    }

    /// What a word sets: the bits that it takes off their defaults, and those that it flags.
    pub fn settings(&self, cell: &Cell) -> Outputs {
        let (word, periphery, bits) = (&self.layout.word, &self.periphery, self.unmasked(cell));
        let blank = &self.blank[self.blank.partition_point(|&bit| bit < bits.start)..];
        let stored = |bit: u32| {
            let is_asserted = cell.bit(bit) != periphery.is_active_low(bit);
            (bit, if is_asserted { Level::One } else { Level::Zero })
        };
        let is_held = |bit: u32| periphery.pins[bit as usize].held;
        let changed = symmetric_difference(cell.ones_in(bits), blank).into_iter();
        let mut levels: SmallVec<[_; 8]> =
            changed.filter(|&bit| !is_held(bit)).map(stored).collect();
        for &at in cell.ones_in(word.flag_bits()) {
            match &word.flags[(at - word.first_flag()) as usize] {
                Flag::Sets(bits) => levels.extend(bits.clone().map(stored)),
                &Flag::Follows { bit, literal } => {
                    if word.sets_bit(bit).is_none_or(|sets| cell.bit(sets)) {
                        levels.push((bit, Level::Follows(literal)));
                    }
                }
            }
        }
        levels.into_iter().collect()
    }

    /// The class code that a control microinstruction holds.
    pub fn class_code_in(&self, cell: &Cell) -> Option<u64> {
        let is_control = self.stall == Stall::ControlWord && self.stalls(cell);
        is_control.then(|| cell.number(0..self.layout.feedback_width))
    }

    /// The microoperation bits of a word that no class code stands in.
    fn unmasked(&self, cell: &Cell) -> Range<u32> {
        let count = self.parameters.n as u32;
        self.class_code_in(cell).map_or(0, |_| self.layout.feedback_width.min(count))..count
    }

    fn chain_code(&self, cell: &Cell) -> u64 {
        cell.address >> self.layout.component_width
    }

    /// Every block of the table whose interval holds `code`.
    pub fn sources_reading(&self, code: u64) -> SmallVec<[&Source; 1]> {
        let source = |index: &u32| &self.sources[*index as usize];
        let mut found = SmallVec::new();
        let mut pending: SmallVec<[_; 8]> = SmallVec::new();
        pending.push((self.by_code.as_slice(), self.layout.feedback_width));
        while let Some((range, bits_left)) = pending.pop() {
            if range.len() <= 4 || bits_left == 0 {
                found.extend(range.iter().map(source).filter(|source| source.code.contains(code)));
                continue;
            }
            let bit = bits_left - 1;
            let asks = |index: &u32| source(index).code.bit(bit);
            let (any, fixed) = match asks(&range[0]) {
                None => range.split_at(range.partition_point(|index| asks(index).is_none())),
                Some(_) => range.split_at(0),
            };
            let (zeros, ones) =
                fixed.split_at(fixed.partition_point(|index| asks(index) == Some(false)));
            pending.extend([(any, bit), (if code >> bit & 1 == 1 { ones } else { zeros }, bit)]);
        }
        found
    }
}

/// Sorts intervals like words over `*`, `0`, `1`, most significant bit first.
pub(super) fn code_order(code: Interval) -> u64 {
    let digit = |bit| code.bit(bit).map_or(0, |one| 1 + u64::from(one));
    (0..u64::BITS - code.mask.leading_zeros()).map(|bit| digit(bit) << (2 * bit)).sum()
}

/// The bits that stand in one of two ascending lists and not in the other.
fn symmetric_difference(one: &[u32], other: &[u32]) -> Vec<u32> {
    let mut bits = [one, other].concat();
    bits.sort_unstable();
    bits.chunk_by(u32::eq).filter(|run| run.len() == 1).map(|run| run[0]).collect()
}
