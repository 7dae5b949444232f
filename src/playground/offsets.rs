//! Converts between gsac's offsets, which count bytes, and JavaScript's, which count UTF-16 units.

use serde_json::{Value, json};

use crate::diagnostic::Span;

/// Pairs of offsets in bytes and in units: the start of the text, and then the start and the end of
/// each character that is not ASCII.
pub struct Utf16Offsets {
    marks: Vec<(u32, u32)>,
    length: u32,
}

impl Utf16Offsets {
    pub fn new(text: &str) -> Self {
        let (mut marks, mut units) = (vec![(0, 0)], 0);
        for (byte, character) in text.char_indices() {
            if !character.is_ascii() {
                marks.push((byte as u32, units));
                let after = (byte + character.len_utf8()) as u32;
                marks.push((after, units + character.len_utf16() as u32));
            }
            units += character.len_utf16() as u32;
        }
        Self { marks, length: text.len() as u32 }
    }

    pub fn unit(&self, byte: u32) -> u32 {
        let mark = self.marks[self.marks.partition_point(|mark| mark.0 <= byte) - 1];
        mark.1 + (byte - mark.0)
    }

    /// An offset inside a surrogate pair goes to the start of its character.
    pub fn byte(&self, unit: u32) -> u32 {
        let index = self.marks.partition_point(|mark| mark.1 <= unit) - 1;
        let (mark, is_inside_character) = (self.marks[index], index % 2 == 1);
        let beyond = if is_inside_character { 0 } else { unit - mark.1 };
        mark.0.saturating_add(beyond).min(self.length)
    }

    pub fn range(&self, span: Span) -> Value {
        json!({ "from": self.unit(span.start), "to": self.unit(span.end) })
    }
}
