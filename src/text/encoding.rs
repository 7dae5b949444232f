//! The encodings that a file may have, and how to write a text back in one.

use crate::diagnostic::{Code, Diagnostic, Span};

/// How a file stores its text, in enough detail to write the same bytes again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextEncoding {
    Utf8 {
        bom: bool,
    },
    Utf16 {
        big_endian: bool,
        bom: bool,
    },
    Utf32 {
        big_endian: bool,
    },
    /// A code page. Nothing in a file marks one, so this is a guess.
    Legacy(&'static encoding_rs::Encoding),
}

impl TextEncoding {
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 { .. } => "UTF-8",
            Self::Utf16 { .. } => "UTF-16",
            Self::Utf32 { .. } => "UTF-32",
            Self::Legacy(page) => page.name(),
        }
    }

    /// The warning that the encoding is a guess, if it is one.
    pub fn warning(self, text: &str) -> Option<Diagnostic> {
        let Self::Legacy(_) = self else { return None };
        let start = text.find(|c: char| !c.is_ascii())?;
        let word = text[start..].split(|c: char| c.is_ascii()).next()?;
        let name = self.name();
        let message = format!("this file is not UTF-8; it was read as {name}");
        let warning =
            Diagnostic::new(Code::LegacyEncoding, Span::new(start, start + word.len()), message);
        Some(warning.label("if this looks wrong, the guess was wrong").help(format!(
            "save the file as UTF-8, in an editor or with `iconv -f {name} -t UTF-8`"
        )))
    }

    /// The bytes of `text`, or its first character that this encoding lacks.
    pub fn encode(self, text: &str) -> Result<Vec<u8>, char> {
        let mark = |bom| if bom { "\u{feff}" } else { "" };
        match self {
            Self::Utf8 { bom } => Ok([mark(bom), text].concat().into_bytes()),
            Self::Utf16 { big_endian, bom } => {
                let order = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                Ok(mark(bom).encode_utf16().chain(text.encode_utf16()).flat_map(order).collect())
            }
            Self::Utf32 { big_endian } => {
                let order = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
                Ok(mark(true).chars().chain(text.chars()).map(u32::from).flat_map(order).collect())
            }
            Self::Legacy(page) => match page.encode(text) {
                (bytes, _, false) => Ok(bytes.into_owned()),
                _ => {
                    let lacks = |c: &char| page.encode(c.encode_utf8(&mut [0; 4])).2;
                    Err(text.chars().find(lacks).unwrap_or(char::REPLACEMENT_CHARACTER))
                }
            },
        }
    }
}
