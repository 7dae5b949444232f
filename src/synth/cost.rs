//! The size of a unit as the papers measure it.

/// The papers' measure of hardware: the crossings in the matrices of a unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MatrixArea {
    /// 2(L + feedback bits)·H
    pub terms: u64,
    /// H·R
    pub functions: u64,
    /// 2R·2^R
    pub decoder: u64,
    /// 2^R times the width of a word
    pub memory: u64,
    /// (2·R1 + R3) for each chain that a code transformer maps
    pub transformer: u64,
}

impl MatrixArea {
    /// `inputs` counts conditions and feedback bits together.
    pub(super) fn new(inputs: u64, rows: u64, address_width: u32, word_width: u32) -> Self {
        let words = 1u64 << address_width;
        Self {
            terms: 2 * inputs * rows,
            functions: rows * u64::from(address_width),
            decoder: 2 * u64::from(address_width) * words,
            memory: words * u64::from(word_width),
            transformer: 0,
        }
    }

    pub fn total(self) -> u64 {
        self.terms + self.functions + self.decoder + self.memory + self.transformer
    }
}
