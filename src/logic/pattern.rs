//! Number literals with don't-care digits, such as `0b1*0` and `0x*f`.

use super::Interval;

/// A number in which some bits may be `*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// Zero where `any` is set.
    pub value: u64,
    /// The bits that are `*`.
    pub any: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternError {
    Malformed,
    /// More than 64 bits.
    TooLarge,
}

impl Pattern {
    /// Reads decimal, `0b…` or `0x…`; `_` may group the digits.
    pub fn parse(text: &str) -> Result<Self, PatternError> {
        let (radix, digits) = match text.split_at_checked(2) {
            Some(("0b" | "0B", digits)) => (2, digits),
            Some(("0x" | "0X", digits)) => (16, digits),
            _ => (10, text),
        };
        let mut pattern = None;
        for digit in digits.chars().filter(|&digit| digit != '_') {
            let (value, any) = match digit.to_digit(radix) {
                Some(value) => (value, 0),
                None if digit == '*' && radix != 10 => (0, radix - 1),
                None => return Err(PatternError::Malformed),
            };
            let append = |high: u64, low: u32| {
                let shifted = high.checked_mul(radix.into());
                shifted.and_then(|high| high.checked_add(low.into())).ok_or(PatternError::TooLarge)
            };
            let high = pattern.unwrap_or(Self { value: 0, any: 0 });
            pattern = Some(Self { value: append(high.value, value)?, any: append(high.any, any)? });
        }
        pattern.ok_or(PatternError::Malformed)
    }

    /// `10*1`, most significant bit first.
    pub fn digits(self, width: u32) -> String {
        Interval { value: self.value, mask: !self.any }.pattern(width)
    }

    /// The bits needed to hold it.
    pub fn width(self) -> u32 {
        u64::BITS - (self.value | self.any).leading_zeros()
    }
}
