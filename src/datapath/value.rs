//! The bits of a signal or an expression at one time.

use std::fmt;

use num_bigint::{BigInt, BigUint};

/// A bit vector as an unsigned number. Its width is known from where it stands.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(Digits);

/// Most values fit a machine word, and are computed without allocation.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Digits {
    Small(u64),
    /// Always above `u64::MAX`.
    Big(Box<BigUint>),
}

impl Value {
    pub const ZERO: Self = Self(Digits::Small(0));

    pub fn ones(width: u32) -> Self {
        Self::wrapped(&BigInt::from(-1), width)
    }

    /// The lowest bits of a number in two's complement.
    pub fn wrapped(number: &BigInt, width: u32) -> Self {
        let mask = (BigInt::from(1) << width) - 1;
        let low: BigInt = number & mask;
        low.into_parts().1.into()
    }

    /// From bits, the lowest first.
    pub fn from_bits(bits: impl IntoIterator<Item = bool>) -> Self {
        let mut number = BigUint::ZERO;
        for (bit, position) in bits.into_iter().zip(0..) {
            number.set_bit(position, bit);
        }
        number.into()
    }

    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Digits::Small(small) => Some(small),
            Digits::Big(_) => None,
        }
    }

    #[inline]
    pub fn set_word(&mut self, word: u64) {
        match &mut self.0 {
            Digits::Small(small) => *small = word,
            Digits::Big(_) => *self = word.into(),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Digits::Small(0))
    }

    pub fn bit(&self, position: u32) -> bool {
        match &self.0 {
            Digits::Small(small) => position < u64::BITS && small >> position & 1 == 1,
            Digits::Big(big) => big.bit(position.into()),
        }
    }

    /// The number that these `width` bits stand for.
    pub fn number(&self, width: u32, is_signed: bool) -> BigInt {
        let unsigned = match &self.0 {
            Digits::Small(small) => BigInt::from(*small),
            Digits::Big(big) => BigInt::from(BigUint::clone(big)),
        };
        if is_signed && self.bit(width - 1) {
            return unsigned - (BigInt::from(1) << width);
        }
        unsigned
    }

    /// This value with `part` in place of its `width` bits from `low` up.
    #[inline]
    pub fn with_bits(&self, low: u32, width: u32, part: &Self) -> Self {
        if let (Some(old), Some(part)) = (self.to_u64(), part.to_u64())
            && low + width <= u64::BITS
        {
            return (old & !(mask(width) << low) | part << low).into();
        }
        self.with_bits_at_any_width(low, width, part)
    }

    #[inline(never)]
    fn with_bits_at_any_width(&self, low: u32, width: u32, part: &Self) -> Self {
        let hole = !(Self::ones(width).number(width, false) << low);
        let merged = self.number(1, false) & hole | part.number(width, false) << low;
        merged.into_parts().1.into()
    }
}

/// For a width from 1 to 64.
#[inline]
pub(super) fn mask(width: u32) -> u64 {
    u64::MAX >> (u64::BITS - width)
}

impl Default for Value {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<u64> for Value {
    #[inline]
    fn from(small: u64) -> Self {
        Self(Digits::Small(small))
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(bit: bool) -> Self {
        u64::from(bit).into()
    }
}

impl From<BigUint> for Value {
    fn from(number: BigUint) -> Self {
        match u64::try_from(&number) {
            Ok(small) => small.into(),
            Err(_) => Self(Digits::Big(Box::new(number))),
        }
    }
}

macro_rules! format_as_number {
    ($($format:ident),*) => {$(
        impl fmt::$format for Value {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                match &self.0 {
                    Digits::Small(small) => fmt::$format::fmt(small, formatter),
                    Digits::Big(big) => fmt::$format::fmt(&**big, formatter),
                }
            }
        }
    )*};
}

format_as_number!(Display, Binary, LowerHex, UpperHex);
