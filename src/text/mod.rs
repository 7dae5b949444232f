//! Bytes as people save them to text, and back without damage; and how names are spelt.

pub mod ascii;
mod decode;
mod encoding;
mod markdown;
mod names;
pub mod sheet;

pub use decode::{Decoded, Unreadable, decode};
pub use encoding::TextEncoding;
pub use names::{Name, NameRange, fold_into_ranges, list_names, normalized};

/// Replaces what a terminal would obey or a reader would not see, one character for one.
pub fn printable(text: &str) -> String {
    let shown = |character: char| match character {
        '\t' | '\n' | '\r' => ' ',
        '\0'..='\x1f' => char::from_u32(0x2400 + character as u32).unwrap_or('\u{fffd}'),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        other => other,
    };
    text.chars().map(shown).collect()
}
