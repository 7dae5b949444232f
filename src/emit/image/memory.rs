//! The contents of a memory, from a unit or from the EEPROM beside a GAL, before they become an image.

use crate::analysis::Design;
use crate::device::gal::Eeprom;
use crate::graph::Graph;

pub const LANE_WIDTH: u32 = 8;

/// A word is given by the bits that are 1, ascending.
pub struct Memory<'a> {
    pub algorithm: &'a str,
    /// What addresses it, such as `structure counter`.
    pub sequencer: String,
    pub address_width: u32,
    pub word_width: u32,
    pub words: Vec<(u64, &'a [u32])>,
    /// At all other addresses.
    pub blank: &'a [u32],
}

impl<'a> Memory<'a> {
    pub fn of_unit(design: &'a Design<'_>) -> Self {
        let (unit, layout) = (&design.unit, &design.unit.layout);
        Self {
            algorithm: &design.graph.name,
            sequencer: format!("structure {}", layout.structure.name()),
            address_width: layout.address_width,
            word_width: layout.word_width,
            words: unit.cells.iter().map(|cell| (cell.address, cell.ones.as_slice())).collect(),
            blank: &unit.blank,
        }
    }

    pub fn of_eeprom(graph: &'a Graph, eeprom: &'a Eeprom) -> Self {
        Self {
            algorithm: &graph.name,
            sequencer: "target gal22v10".into(),
            address_width: eeprom.address.len() as u32,
            word_width: eeprom.data.len() as u32,
            words: eeprom.words.iter().map(|word| (word.address, word.ones.as_slice())).collect(),
            blank: &eeprom.blank,
        }
    }
}

/// How many 8-bit memories hold a word.
pub fn lane_count(word_width: u32) -> u32 {
    word_width.div_ceil(LANE_WIDTH)
}
