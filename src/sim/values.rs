//! Values of any width as text: how a stimulus file writes them, and how a trace shows them.

use num_bigint::{BigInt, BigUint};

use crate::datapath::Value;
use crate::logic::{Pattern, PatternError};

/// As spreadsheets in several languages save a Boolean, and as people type one.
const TRUTH: [&[&str]; 2] = [
    &["false", "no", "ложь", "falsch", "faux", "falso"],
    &["true", "yes", "истина", "wahr", "vrai", "vero", "verdadero"],
];
/// Longer numbers fit no signal, and would be slow to read.
const MOST_DIGITS: usize = 4096;

/// A value in which some bits may be `*`: a [`Pattern`] of any width.
#[derive(Clone, PartialEq, Eq)]
pub struct Bits {
    /// Zero where `any` is set.
    pub value: Value,
    pub any: Value,
}

impl From<Value> for Bits {
    fn from(value: Value) -> Self {
        Self { value, any: Value::ZERO }
    }
}

impl From<Pattern> for Bits {
    fn from(Pattern { value, any }: Pattern) -> Self {
        Self { value: value.into(), any: any.into() }
    }
}

impl Bits {
    pub fn anything(width: u32) -> Self {
        Self { value: Value::ZERO, any: Value::ones(width) }
    }

    /// `None` for `*`.
    pub fn bit(&self, place: u32) -> Option<bool> {
        if self.any.bit(place) { None } else { Some(self.value.bit(place)) }
    }

    /// A bit that may have either value matches only a `*`.
    pub fn matches(&self, expected: &Self, width: u32) -> bool {
        self == expected
            || (0..width).all(|at| expected.any.bit(at) || self.bit(at) == expected.bit(at))
    }

    fn fits(&self, width: u32) -> bool {
        [&self.value, &self.any].into_iter().all(|value| match value.to_u64() {
            Some(small) => small.unbounded_shr(width) == 0,
            None => value.number(width, false).bits() <= width.into(),
        })
    }
}

/// In decimal, or past 64 unsigned bits in hexadecimal; `*` or `0b1*` where bits do not matter.
pub fn shown(bits: &Bits, width: u32, is_signed: bool) -> String {
    if *bits == Bits::anything(width) {
        "*".into()
    } else if !bits.any.is_zero() {
        let digit = |place| bits.bit(place).map_or('*', |bit| if bit { '1' } else { '0' });
        "0b".chars().chain((0..width).rev().map(digit)).collect()
    } else if is_signed {
        bits.value.number(width, true).to_string()
    } else if width > u64::BITS {
        format!("{:#x}", bits.value)
    } else {
        bits.value.to_string()
    }
}

/// Whether a cell says that its value does not matter.
pub fn is_blank(text: &str) -> bool {
    matches!(text, "" | "-" | "–" | "—" | "*")
}

/// `None` is "any value". The error says what to write instead.
pub fn parse(text: &str, width: u32, is_signed: bool) -> Result<Option<Bits>, String> {
    if is_blank(text) || text.eq_ignore_ascii_case("x") {
        return Ok(None);
    }
    // A column formatted with decimals saves 1 as `1.00` or `1,00`.
    let whole = match text.split_once(['.', ',']) {
        Some((whole, "0" | "00")) => whole,
        _ => text,
    };
    let bits = match whole.strip_prefix(['-', '−']) {
        Some(magnitude) if is_signed => negative(magnitude, width),
        _ => unsigned(whole).or_else(|| {
            let word = text.to_lowercase();
            let truth = TRUTH.iter().position(|words| words.contains(&word.as_str()))?;
            Some(Value::from(truth as u64).into())
        }),
    };
    let looks_binary = whole.len() > 1 && whole.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    let use_binary = || Err(format!("numbers are decimal; write `0b{whole}` for binary"));
    match bits {
        // `0010` is meant as two, and is not to be read as ten.
        Some(bits) if looks_binary && whole.starts_with('0') && !bits.fits(1) => use_binary(),
        Some(bits) if bits.fits(width) => Ok(Some(bits)),
        _ if width == 1 => Err("write 0, 1, or `-` if it does not matter".into()),
        _ if looks_binary && whole.len() <= width as usize => use_binary(),
        _ if width > u64::BITS => Err(format!("write a number of at most {width} bits")),
        _ if is_signed => {
            let half = 1_u64 << (width - 1);
            Err(format!("write a number from -{half} to {}, or its {width} bits", half - 1))
        }
        _ => Err(format!("write a number from 0 to {}", Value::ones(width))),
    }
}

/// The two's complement of a number, unless that needs more than `width` bits.
fn negative(magnitude: &str, width: u32) -> Option<Bits> {
    let number = -unsigned(magnitude).filter(|it| it.any.is_zero())?.value.number(width, false);
    (number >= BigInt::from(-1) << (width - 1)).then(|| Value::wrapped(&number, width).into())
}

fn unsigned(text: &str) -> Option<Bits> {
    match Pattern::parse(text) {
        Ok(pattern) => return Some(pattern.into()),
        Err(PatternError::TooLarge) if text.len() <= MOST_DIGITS => {}
        Err(_) => return None,
    }
    let (radix, digits) = match text.split_at_checked(2)? {
        ("0b" | "0B", digits) => (2, digits),
        ("0x" | "0X", digits) => (16, digits),
        _ => (10, text),
    };
    let (mut value, mut any) = (BigUint::ZERO, BigUint::ZERO);
    for digit in digits.chars().filter(|&digit| digit != '_') {
        let is_any = digit == '*' && radix != 10;
        value = value * radix + if is_any { 0 } else { digit.to_digit(radix)? };
        any = any * radix + if is_any { radix - 1 } else { 0 };
    }
    Some(Bits { value: value.into(), any: any.into() })
}
