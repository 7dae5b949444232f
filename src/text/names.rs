//! The Unicode normal form of names, and ranges of names such as `y1..y6`.

use std::borrow::Cow;

use compact_str::{CompactString, ToCompactString};
use unicode_normalization::UnicodeNormalization;

/// A name in composed form. Short names need no allocation.
pub type Name = CompactString;

/// Composed and decomposed accents spell the same name.
#[inline]
pub fn normalized(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { Cow::Borrowed(name) } else { Cow::Owned(composed(name)) }
}

#[cold]
fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// The names from `y1` to `y6`, upward or downward. `y08..y11` keeps its leading zeros.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NameRange {
    prefix: Name,
    first: u128,
    last: u128,
    digits: usize,
}

impl NameRange {
    /// `None` unless both ends are the same stem with a number written the same way.
    pub fn new(first: &str, last: &str) -> Option<Self> {
        let (first, last) = (normalized(first), normalized(last));
        let ((prefix, from), (_, to)) = (split_number(&first), split_number(&last));
        let range = Self {
            prefix: prefix.into(),
            first: from.parse().ok()?,
            last: to.parse().ok()?,
            digits: from.len().min(to.len()),
        };
        (range.name(range.first) == first && range.name(range.last) == last).then_some(range)
    }

    pub fn len(&self) -> usize {
        usize::try_from(self.first.abs_diff(self.last)).unwrap_or(usize::MAX).saturating_add(1)
    }

    pub fn names(&self) -> impl Iterator<Item = Name> + use<> {
        let (range, first, last) = (self.clone(), self.first, self.last);
        (0..=first.abs_diff(last))
            .map(move |step| range.name(if first <= last { first + step } else { first - step }))
    }

    /// A name without the number at its end.
    pub fn stem(name: &str) -> &str {
        split_number(name).0
    }

    fn name(&self, number: u128) -> Name {
        let (mut name, digits) = (self.prefix.clone(), number.to_compact_string());
        name.extend(std::iter::repeat_n('0', self.digits.saturating_sub(digits.len())));
        name + &digits
    }
}

/// Names with commas; three or more that count up, and may stand in a range, become one.
pub fn list_names<'a>(names: impl Iterator<Item = (&'a str, bool)>) -> String {
    fold_into_ranges(names).join(", ")
}

/// The items of [`list_names`].
pub fn fold_into_ranges<'a>(names: impl Iterator<Item = (&'a str, bool)>) -> Vec<String> {
    let names: Vec<(&str, bool)> = names.collect();
    let counts_up = |a: &(&str, bool), b: &(&str, bool)| {
        a.1 && b.1 && NameRange::new(a.0, b.0).is_some_and(|range| range.len() == 2)
    };
    let items = names.chunk_by(counts_up).flat_map(|run| {
        let (first, last) = (run[0].0, run[run.len() - 1].0);
        let written = || run.iter().map(|&(name, _)| name);
        match NameRange::new(first, last) {
            Some(range) if run.len() > 2 && range.names().eq(written()) => {
                vec![format!("{first}..{last}")]
            }
            _ => written().map(str::to_owned).collect(),
        }
    });
    items.collect()
}

fn split_number(name: &str) -> (&str, &str) {
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}
