//! Intervals (subcubes) of the space of binary codes, held in two machine words.

/// A set of codes such as `1**`: those that equal `value` on the bits of `mask`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Interval {
    pub value: u64,
    pub mask: u64,
}

impl Interval {
    /// The one code `value` of `width` bits.
    pub fn point(value: u64, width: u32) -> Self {
        Self { value, mask: u64::MAX.checked_shr(64 - width).unwrap_or(0) }
    }

    pub fn contains(self, code: u64) -> bool {
        code & self.mask == self.value
    }

    /// The same interval with `bits` left free.
    pub fn freeing(self, bits: u64) -> Self {
        Self { value: self.value & !bits, mask: self.mask & !bits }
    }

    /// The least interval that holds both.
    pub fn join(self, other: Self) -> Self {
        self.freeing(!other.mask | (self.value ^ other.value))
    }

    pub fn free_bits(self, width: u32) -> u32 {
        width - self.mask.count_ones()
    }

    /// Its codes, ascending.
    pub fn codes(self, width: u32) -> impl Iterator<Item = u64> {
        let free = Self::point(0, width).mask & !self.mask;
        let next = move |&bits: &u64| (bits != free).then(|| bits.wrapping_sub(free) & free);
        std::iter::successors(Some(0), next).map(move |bits| self.value | bits)
    }

    /// The value of one bit, or `None` if it is free.
    pub fn bit(self, bit: u32) -> Option<bool> {
        (self.mask >> bit & 1 == 1).then_some(self.value >> bit & 1 == 1)
    }

    /// Most significant bit first, `*` for any bit.
    pub fn pattern(self, width: u32) -> String {
        let digit = |bit| self.bit(bit).map_or('*', |one| if one { '1' } else { '0' });
        (0..width).rev().map(digit).collect()
    }
}

/// `value` in `width` binary digits; empty at width 0.
pub fn bit_string(value: u64, width: u32) -> String {
    Interval::point(value, width).pattern(width)
}

/// ⌈log2 count⌉: the bits that tell `count` things apart.
pub fn bits_for(count: usize) -> u32 {
    count.next_power_of_two().trailing_zeros()
}
