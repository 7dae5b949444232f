//! Columns of bit strings and numbers.

use unicode_normalization::UnicodeNormalization;

use super::grid::Series;
use super::keywords::is_dash;
use crate::diagnostic::{Diagnostic, counted, quoted};
use crate::import::findings::assumption;
use crate::import::signals::{Field, Signals};
use crate::import::words::Snippet;
use crate::logic::bits_for;

pub struct Bits {
    pub width: u32,
    pub is_decimal: bool,
    /// Set where the cells could be read in another way.
    pub warning: Option<Diagnostic>,
}

/// Spreadsheets keep leading zeros behind an apostrophe, and may save `1` as `1.0`.
fn digits(text: &str) -> String {
    let text: String = text.trim_start_matches('\'').nfkc().collect();
    let text = text.strip_suffix(".0").unwrap_or(&text);
    text.strip_prefix("0b").unwrap_or(text).replace([' ', '_'], "")
}

fn is_dont_care(digits: &str) -> bool {
    is_dash(digits) || matches!(digits, "x" | "X" | "*" | "d" | "?")
}

impl Bits {
    /// `None` unless all cells are bit strings, or all are decimal numbers.
    pub fn of(series: &Series) -> Option<Self> {
        let cells = series.cells.iter().flatten().map(|cell| (cell, digits(cell.text)));
        let cells: Vec<_> = cells.filter(|(_, digits)| !is_dont_care(digits)).collect();
        let made_of = |digits: &str, allowed: &str| digits.chars().all(|it| allowed.contains(it));
        // `x0` and `x1` alone are names.
        cells.iter().find(|(_, digits)| made_of(digits, "0123456789-"))?;
        if let Some((cell, _)) = cells.iter().find(|(_, digits)| !made_of(digits, "01-xX*")) {
            // `1 2` is a list.
            let numbers = cells.iter().map(|(cell, digits)| {
                digits.parse::<u16>().ok().filter(|_| !cell.text.contains(' '))
            });
            let most = numbers.collect::<Option<Vec<_>>>()?.into_iter().max()?;
            let message =
                format!("{} is read as a decimal number, like its column", quoted(cell.text));
            let warning = assumption(cell.span, message).help("write bits, or names");
            let warning = series.label.is_empty().then_some(warning);
            let width = bits_for(usize::from(most) + 1);
            return Some(Self { width, is_decimal: true, warning });
        }
        let width = cells.iter().map(|(_, digits)| digits.len()).max().filter(|&it| it > 0)?;
        let short = || cells.iter().filter(|(_, digits)| digits.len() < width);
        let has_letters = || cells.iter().any(|(_, digits)| digits.contains(['x', 'X']));
        if short().any(|(_, digits)| !made_of(digits, "01"))
            || short().next().is_some() && has_letters()
        {
            return None;
        }
        let warning = short().next().map(|(cell, _)| {
            let (text, width) = (quoted(cell.text), counted(width, "bit"));
            assumption(cell.span, format!("{text} is read as {width}, with zeros before it"))
                .help("a spreadsheet drops leading zeros unless the column is formatted as text")
        });
        Some(Self { width: width as u32, is_decimal: false, warning })
    }

    /// The bits of a cell from left to right; `None` is one that does not matter.
    pub fn levels(&self, cell: Snippet) -> Vec<Option<bool>> {
        let mut digits = digits(cell.text);
        if is_dont_care(&digits) {
            return vec![None; self.width as usize];
        }
        if let Some(number) = digits.parse::<u16>().ok().filter(|_| self.is_decimal) {
            digits = format!("{number:b}");
        }
        let zeros = std::iter::repeat_n('0', self.width as usize - digits.len());
        zeros.chain(digits.chars()).map(|digit| digit.to_digit(2).map(|bit| bit == 1)).collect()
    }

    /// Adds the signals that `label` names, or else numbered ones, and gives their first variable.
    pub fn declare(&self, label: &str, letter: char, signals: &mut Signals) -> u32 {
        let (first, width) = (signals.bits(), self.width as usize);
        let listed: Vec<_> = label.split([' ', ',']).filter(|name| !name.is_empty()).collect();
        if let Some(names) = [listed, indexed_names(label)].iter().find(|it| it.len() == width) {
            for &name in names {
                signals.add(name, None);
            }
        } else if width == 1 && !label.is_empty() {
            signals.add(label, None);
        } else if (self.is_decimal || !label.is_empty()) && width <= u64::BITS as usize {
            let stem = label.split('[').next().filter(|stem| !stem.is_empty());
            let field = Field { width: self.width, ..Field::default() };
            signals.add(stem.map_or(letter.to_string(), str::to_owned), Some(field));
        } else {
            signals.add_numbered(letter, self.width);
        }
        first
    }
}

/// `x1x0` names two signals.
fn indexed_names(mut label: &str) -> Vec<&str> {
    let mut names = Vec::new();
    while let Some(index) = label.find(|c: char| c.is_ascii_digit()) {
        let rest = label[index..].trim_start_matches(|c: char| c.is_ascii_digit());
        names.push(&label[..label.len() - rest.len()]);
        label = rest;
    }
    if label.is_empty() { names } else { Vec::new() }
}
