//! Recognises the files of Synthagate, another tool whose extension is also `.gsa`.

use crate::diagnostic::{Code, Diagnostic, Span};

/// Whether the text opens with a lone number and then a numbered row, as no source here can.
pub fn is_synthagate(text: &str) -> bool {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let mut lines = text.split(['\n', '\r']).filter_map(|line| {
        let mut words = line.split_whitespace().take_while(|word| !word.starts_with('#'));
        Some((is_number(words.next()?), words.next().is_some()))
    });
    lines.next() == Some((true, false)) && lines.next() == Some((true, true))
}

/// One error in place of one for each line.
pub fn diagnostic(text: &str) -> Option<Diagnostic> {
    is_synthagate(text).then(|| {
        let start = text.len() - text.trim_start().len();
        let length = text.split_whitespace().next().map_or(0, str::len);
        let message = "this is a Synthagate file, which shares only the extension .gsa with gsac";
        Diagnostic::new(Code::ForeignFormat, Span::new(start, start + length), message)
            .label("Synthagate's format opens with the highest vertex number")
            .help("convert it with `gsac import FILE -o NEW.gsa`, or exclude it in gsac.toml")
    })
}
