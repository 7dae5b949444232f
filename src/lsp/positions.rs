//! Converts between byte offsets and the protocol's positions, whose columns count code units.

use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent};

use crate::diagnostic::{LineIndex, Span};

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PositionEncoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl PositionEncoding {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|known| known.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    fn units(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }
}

/// Converts in logarithmic time, however long a line is.
pub struct Positions {
    pub lines: LineIndex,
    /// For each character with more bytes than units: the byte and the unit that follow it.
    wide_characters: Vec<(u32, u32)>,
}

impl Positions {
    pub fn new(text: &str, encoding: PositionEncoding) -> Self {
        let (mut wide_characters, mut surplus) = (Vec::new(), 0);
        if encoding != PositionEncoding::Utf8 && !text.is_ascii() {
            for (at, character) in text.char_indices().filter(|(_, it)| !it.is_ascii()) {
                let end = (at + character.len_utf8()) as u32;
                surplus += character.len_utf8() as u32 - encoding.units(character);
                wide_characters.push((end, end - surplus));
            }
        }
        Self { lines: LineIndex::new(text), wide_characters }
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.lines.line(offset);
        let column = self.units_to(offset) - self.units_to(self.lines.span(line).start);
        Position::new(line as u32, column)
    }

    /// A column past the end of its line means that end, and a line past the last the text's.
    pub fn offset(&self, text: &str, position: Position) -> u32 {
        let line = self.lines.span(position.line as usize);
        let end = line.start + line.of(text).trim_end_matches(['\n', '\r']).len() as u32;
        let wanted = self.units_to(line.start).saturating_add(position.character);
        let (byte, unit) = self.last_wide_character(|(_, unit)| unit <= wanted);
        let offset = byte.saturating_add(wanted - unit).min(end);
        text.floor_char_boundary(offset as usize) as u32
    }

    fn units_to(&self, offset: u32) -> u32 {
        let (byte, unit) = self.last_wide_character(|(byte, _)| byte <= offset);
        unit + offset - byte
    }

    fn last_wide_character(&self, is_before: impl Fn((u32, u32)) -> bool) -> (u32, u32) {
        let before =
            &self.wide_characters[..self.wide_characters.partition_point(|&mark| is_before(mark))];
        before.last().copied().unwrap_or_default()
    }
}

/// Applies changes in order, each to the result of the one before. `positions` are those of `text`.
pub fn apply_changes(
    text: &str,
    positions: &Positions,
    changes: Vec<TextDocumentContentChangeEvent>,
    encoding: PositionEncoding,
) -> String {
    let mut text = text.to_owned();
    // Editors send a batch from the bottom up, so the lines above an edit need no new index.
    let (mut rebuilt, mut valid_lines) = (None, u32::MAX);
    for change in changes {
        let Some(range) = change.range else {
            (text, valid_lines) = (change.text, 0);
            continue;
        };
        if range.start.line.max(range.end.line) >= valid_lines {
            rebuilt = Some(Positions::new(&text, encoding));
        }
        let positions = rebuilt.as_ref().unwrap_or(positions);
        let [start, end] = [range.start, range.end].map(|end| positions.offset(&text, end));
        let span = Span { start: start.min(end), end: start.max(end) };
        valid_lines = positions.lines.line(span.start) as u32;
        text.replace_range(span.range(), &change.text);
    }
    text
}
