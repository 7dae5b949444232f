//! Reads the list of microoperations in a cell. `A:=B` and `A := B` are the same signal.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unicode_ident::is_xid_continue;

use crate::diagnostic::limits::{Limit, RANGE_TOTAL, SIGNAL_BITS};
use crate::import::names::is_word;
use crate::logic::Budget;
use crate::syntax::NameRange;

/// `y1, y2`, `y1 y2` and `y1..y2` are two microoperations; `A := A + 1` is one.
pub fn list<'a>(cell: &'a str, ranges: &mut Budget) -> Result<Vec<Cow<'a, str>>, Limit> {
    let mut depth = 0_usize;
    let pieces = cell.split(|character| {
        match character {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && matches!(character, ',' | ';' | '\n')
    });
    let is_item = |item: &str| is_word(item) || range(item).is_some();
    let items = pieces.flat_map(|piece| {
        if piece.split_whitespace().all(is_item) && !is_sentence(piece) {
            piece.split_whitespace().flat_map(juxtaposed).collect()
        } else {
            vec![piece.trim()]
        }
    });
    let mut names = Vec::new();
    for item in items.filter(|item| !item.eq_ignore_ascii_case("nop")) {
        match range(item) {
            Some(range) if range.len() > SIGNAL_BITS.max => return Err(SIGNAL_BITS),
            Some(range) => {
                ranges.spend(range.len()).map_err(|_| RANGE_TOTAL)?;
                names.extend(range.names().map(|name| Cow::Owned(name.into())));
            }
            None => names.push(item.into()),
        }
    }
    Ok(names)
}

/// Whether a text such as `open the door` has a word that no list of signals would.
pub fn is_sentence(text: &str) -> bool {
    const SIGNS: [&str; 9] = ["the", "an", "its", "of", "with", "from", "into", "is", "by"];
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_sign = |word: &str| SIGNS.iter().any(|sign| word.eq_ignore_ascii_case(sign));
    // `a` is also a common name, but seldom between two longer ones.
    let has_article = |it: &[&str]| it[1] == "a" && it[0].len() > 2 && it[2].len() > 2;
    words.len() > 1 && words.iter().any(|word| is_sign(word)) || words.windows(3).any(has_article)
}

/// The papers write `y1y2` for two microoperations.
fn juxtaposed(word: &str) -> Vec<&str> {
    let starts: Vec<usize> =
        word.match_indices('y').map(|(at, _)| at).chain([word.len()]).collect();
    let parts: Vec<&str> = starts.windows(2).map(|ends| &word[ends[0]..ends[1]]).collect();
    let is_indexed =
        |part: &&str| part.len() > 1 && part[1..].bytes().all(|it| it.is_ascii_digit());
    if word.starts_with('y') && parts.iter().all(is_indexed) { parts } else { vec![word] }
}

fn range(text: &str) -> Option<NameRange> {
    let ends = ["...", "..", "…"].iter().find_map(|dots| text.split_once(dots))?;
    let (first, last) = (ends.0.trim(), ends.1.trim());
    NameRange::new(first, last).filter(|_| is_word(first) && is_word(last))
}

/// The first spelling of each signal, by its text with only the blanks that separate two words.
#[derive(Default)]
pub struct FirstSpellings(FxHashMap<String, String>);

impl FirstSpellings {
    pub fn unify(&mut self, name: &mut Cow<'_, str>) {
        if is_word(name) {
            return;
        }
        let mut key = String::new();
        for part in name.split_whitespace() {
            if key.ends_with(is_xid_continue) && part.starts_with(is_xid_continue) {
                key.push(' ');
            }
            key.push_str(part);
        }
        let first = self.0.entry(key).or_insert_with(|| name.to_string());
        if first != name {
            *name = first.clone().into();
        }
    }
}
