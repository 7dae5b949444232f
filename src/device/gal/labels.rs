//! Pin labels for PLD source, as the assembler GALasm takes them: a letter, then letters and
//! digits, eight in all.

use crate::text::ascii;

const LONGEST: usize = 8;
const RESERVED: [&str; 5] = ["ar", "sp", "nc", "gnd", "vcc"];

/// A name that is too long keeps its last digits, which tell the bits of a field apart.
pub fn label(name: &str, suffix: &str) -> String {
    let mut plain = ascii::spell(name).replace(|it: char| !it.is_ascii_alphanumeric(), "");
    if !plain.starts_with(|first: char| first.is_ascii_alphabetic()) {
        plain.insert(0, 'n');
    }
    let digits = plain.bytes().rev().take(2).take_while(u8::is_ascii_digit).count();
    let ending = plain.split_off(plain.len() - digits) + suffix;
    plain.truncate(LONGEST - ending.len());
    plain + &ending
}

/// They differ from each other and from the keywords in more than their letter case.
pub fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut labels: Vec<String> = Vec::new();
    for name in names {
        let taken = || RESERVED.into_iter().chain(labels.iter().map(String::as_str));
        let suffixes = [String::new()].into_iter().chain((2..).map(|it: u32| format!("x{it}")));
        let mut tried = suffixes.map(|suffix| label(&name, &suffix));
        let free = tried.find(|label| !taken().any(|it| it.eq_ignore_ascii_case(label)));
        labels.extend(free);
    }
    labels
}
