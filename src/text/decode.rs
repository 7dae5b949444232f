//! Detects the encoding of a file and decodes it, or says why it is not text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::TextEncoding;
use crate::diagnostic::{Code, Diagnostic, Span};

/// How much of a file the guesses look at.
const SAMPLE: usize = 64 << 10;
/// So many bytes of a code page may form valid UTF-8 by accident.
const ACCIDENTAL_UTF8: usize = 6;
/// With fewer letters than this, their frequencies say little.
const FEW_LETTERS: usize = 40;

/// Text without its byte-order mark; `encoding.encode(&text)` gives the original bytes.
#[derive(Clone, Debug)]
pub struct Decoded {
    pub text: String,
    pub encoding: TextEncoding,
}

/// Why some bytes are not text.
#[derive(Clone, Debug)]
pub struct Unreadable {
    /// What the diagnostic's span points into; empty when no place is to blame.
    pub text: String,
    pub diagnostic: Box<Diagnostic>,
}

impl From<Diagnostic> for Unreadable {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { text: String::new(), diagnostic: Box::new(diagnostic) }
    }
}

/// Reads Unicode in any form that editors save, and otherwise guesses a code page.
pub fn decode(bytes: Vec<u8>) -> Result<Decoded, Unreadable> {
    if let Some(diagnostic) = known_binary(&bytes) {
        return Err(diagnostic.into());
    }
    match bytes.as_slice() {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, false),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, true),
        [0xff, 0xfe, rest @ ..] => utf16(rest, false, true),
        [0xfe, 0xff, rest @ ..] => utf16(rest, true, true),
        all if memchr::memchr(0, all).is_some() => match unmarked_utf16(all) {
            Some(big_endian) => utf16(all, big_endian, false),
            None if is_binary(all) => Err(binary()),
            None => Err(stray_zero(all)),
        },
        [0xef, 0xbb, 0xbf, rest @ ..] => match str::from_utf8(rest) {
            Ok(text) => {
                Ok(Decoded { text: text.into(), encoding: TextEncoding::Utf8 { bom: true } })
            }
            Err(_) => Err(broken_utf8(rest)),
        },
        _ => match String::from_utf8(bytes) {
            Ok(text) => Ok(Decoded { text, encoding: TextEncoding::Utf8 { bom: false } }),
            Err(error) => legacy(error.as_bytes()),
        },
    }
}

/// The byte order, if the zero bytes fall as the upper halves of ASCII characters would.
fn unmarked_utf16(bytes: &[u8]) -> Option<bool> {
    let (units, _) = bytes[..bytes.len().min(SAMPLE)].as_chunks::<2>();
    let is_ascii = |unit: u16| matches!(unit, 0x09 | 0x0a | 0x0d | 0x20..0x7f);
    let count = |read: fn([u8; 2]) -> u16| units.iter().filter(|&&u| is_ascii(read(u))).count();
    let (big, little) = (count(u16::from_be_bytes), count(u16::from_le_bytes));
    let plausible = big.max(little) * 8 > units.len() && big.min(little) * 8 < big.max(little);
    (plausible && !units.contains(&[0, 0])).then_some(big > little)
}

fn utf16(bytes: &[u8], big_endian: bool, bom: bool) -> Result<Decoded, Unreadable> {
    let read = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(read)).map(Result::ok);
    collect(characters, rest, TextEncoding::Utf16 { big_endian, bom })
}

fn utf32(bytes: &[u8], big_endian: bool) -> Result<Decoded, Unreadable> {
    let read = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
    let (units, rest) = bytes.as_chunks();
    let characters = units.iter().copied().map(read).map(char::from_u32);
    collect(characters, rest, TextEncoding::Utf32 { big_endian })
}

fn collect(
    characters: impl Iterator<Item = Option<char>>,
    leftover: &[u8],
    encoding: TextEncoding,
) -> Result<Decoded, Unreadable> {
    let mut text = String::new();
    for character in characters.chain(leftover.first().map(|_| None)) {
        match character {
            Some('\0') => return Err(binary()),
            Some(character) => text.push(character),
            None => {
                let at = text.len();
                text.push(char::REPLACEMENT_CHARACTER);
                return Err(broken(text, at, encoding));
            }
        }
    }
    Ok(Decoded { text, encoding })
}

fn legacy(bytes: &[u8]) -> Result<Decoded, Unreadable> {
    if is_binary(bytes) {
        return Err(binary());
    }
    // Only the lines beyond ASCII tell anything, and the detector is slow.
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let (mut fed, mut in_utf8) = (0, 0);
    for line in lines.filter(|line| !line.is_ascii()) {
        if str::from_utf8(line).is_ok() {
            in_utf8 += line.iter().filter(|byte| !byte.is_ascii()).count();
        }
        if fed < SAMPLE {
            detector.feed(&line[..line.len().min(SAMPLE)], false);
            fed += line.len();
        }
    }
    // Read as a code page, the UTF-8 in a mixed file would be garbled without a word.
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let beyond_ascii = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    if in_utf8 > (beyond_ascii / 20).max(ACCIDENTAL_UTF8) || invalid * 10 < beyond_ascii {
        return Err(broken_utf8(bytes));
    }
    // When in doubt, whole words beyond ASCII are most likely Cyrillic in this field.
    let leans_cyrillic = beyond_ascii < FEW_LETTERS && !has_accents(bytes);
    let guess = detector.guess(leans_cyrillic.then_some(b"ru"), Utf8Detection::Deny);
    // Windows-1252 gives each byte a character of its own, so it always comes back whole.
    [guess, encoding_rs::WINDOWS_1252]
        .into_iter()
        .map(|page| Decoded {
            text: page.decode_without_bom_handling(bytes).0.into_owned(),
            encoding: TextEncoding::Legacy(page),
        })
        .find(|decoded| decoded.encoding.encode(&decoded.text).is_ok_and(|again| again == bytes))
        .ok_or_else(binary)
}

/// Whether bytes beyond ASCII stand alone among ASCII, as accents and signs do.
fn has_accents(bytes: &[u8]) -> bool {
    bytes.split(u8::is_ascii).all(|run| run.len() <= 1)
        || bytes.windows(2).any(|pair| pair[0].is_ascii_alphabetic() && !pair[1].is_ascii())
}

fn is_binary(bytes: &[u8]) -> bool {
    let is_control = |byte: &&u8| matches!(byte, ..0x09 | 0x0e..0x1a | 0x1c..0x20);
    bytes.iter().filter(is_control).count() > (bytes.len() / 50).max(2)
}

fn stray_zero(bytes: &[u8]) -> Unreadable {
    let text = String::from_utf8_lossy(bytes).trim_start_matches('\u{feff}').to_owned();
    let at = text.find('\0').unwrap_or_default();
    let message = "this file holds a zero byte, which text never does";
    let diagnostic = Diagnostic::new(Code::UnreadableText, Span::new(at, at + 1), message)
        .help("remove it, and look whether the file was damaged");
    Unreadable { text, diagnostic: Box::new(diagnostic) }
}

/// The error for a workbook or a picture, which are told by their first bytes.
fn known_binary(bytes: &[u8]) -> Option<Diagnostic> {
    const WORKBOOK: [&str; 2] = ["a workbook", "save the sheet as CSV, and give gsac that file"];
    const DRAWING: [&str; 2] = ["a drawing", "drawings are not read; write the graph as a table"];
    let holds = |part: &[u8]| memchr::memmem::find(bytes, part).is_some();
    let [what, help] = match bytes {
        [b'P', b'K', 3, 4, ..] if holds(b"xl/") || holds(b"opendocument.spreadsheet") => WORKBOOK,
        [b'P', b'K', 3, 4, ..] if holds(b"visio/") || holds(b"opendocument.graphics") => DRAWING,
        // The name of the stream in an `.xls` file, which is in UTF-16.
        [0xd0, 0xcf, 0x11, 0xe0, ..] if holds(b"W\0o\0r\0k\0b\0o\0o\0k") => WORKBOOK,
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => DRAWING,
        _ => return None,
    };
    let message = format!("this file is {what} in a binary format, not text");
    Some(Diagnostic::new(Code::UnreadableText, Span::default(), message).help(help))
}

fn binary() -> Unreadable {
    Diagnostic::new(Code::UnreadableText, Span::default(), "this file holds binary data, not text")
        .help("check the file's name, or save it as plain text in UTF-8")
        .into()
}

fn broken_utf8(bytes: &[u8]) -> Unreadable {
    let at = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
    broken(String::from_utf8_lossy(bytes).into_owned(), at, TextEncoding::Utf8 { bom: false })
}

/// `text` has a replacement character at `at`.
fn broken(text: String, at: usize, encoding: TextEncoding) -> Unreadable {
    let name = encoding.name();
    let span = Span::new(at, at + char::REPLACEMENT_CHARACTER.len_utf8());
    let message =
        format!("this file is in {name}, but part of it is cut off or in another encoding");
    let diagnostic = Diagnostic::new(Code::UnreadableText, span, message)
        .label(format!("not {name}"))
        .help("retype this part and save the file as UTF-8");
    Unreadable { text, diagnostic: Box::new(diagnostic) }
}
