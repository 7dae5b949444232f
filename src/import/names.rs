//! Turns foreign names into legal, distinct ones.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::limits::NAME_LENGTH;
use crate::syntax::TokenKind;

/// Leaves room for a prefix and for the number that tells equal names apart.
const LONGEST: usize = NAME_LENGTH.max - 16;

/// A name that a file gave, or that an importer made up.
pub struct NameRequest<'a> {
    pub name: &'a str,
    /// The letter to put before a name that cannot begin as it does.
    pub prefix: char,
    /// An invented name gives way to any that the file gave.
    pub invented: bool,
}

/// Whether a text is one word of name characters, whatever it begins with.
pub fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(is_xid_continue)
}

/// `name` if it is legal, and otherwise something legal that resembles it.
pub fn legal(name: &str, prefix: char) -> String {
    let mut result = String::new();
    let mut after_gap = false;
    for character in name.nfc() {
        if result.len() >= LONGEST {
            break;
        }
        if !is_xid_continue(character) {
            after_gap = !result.is_empty() && !result.ends_with('_');
            continue;
        }
        if std::mem::take(&mut after_gap) && character != '_' {
            result.push('_');
        }
        result.push(character);
    }
    if result == "_" || !result.starts_with(|first| first == '_' || is_xid_start(first)) {
        result.insert(0, prefix);
    }
    if TokenKind::among(&TokenKind::RESERVED, &result).is_some() {
        result.push('_');
    }
    result.nfc().collect()
}

/// One name for each request. Those that are already legal keep their spelling first.
pub fn distinct(requests: &[NameRequest]) -> Vec<String> {
    let mut names: Vec<String> =
        requests.iter().map(|request| legal(request.name, request.prefix)).collect();
    let mut order: Vec<usize> = (0..requests.len()).collect();
    order.sort_by_cached_key(|&index| {
        (requests[index].invented, names[index] != requests[index].name)
    });
    let mut taken = FxHashSet::default();
    order.retain(|&index| !taken.insert(names[index].clone()));

    let mut last_number = FxHashMap::<String, usize>::default();
    for index in order {
        let stem = names[index].trim_end_matches('_').to_owned();
        let number = last_number.entry(stem.clone()).or_insert(1);
        while !taken.insert(names[index].clone()) {
            *number += 1;
            names[index] = format!("{stem}_{number}");
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn illegal_names_keep_their_look() {
        for (foreign, expected) in [
            ("st0", "st0"),
            ("Пуск", "Пуск"),
            ("0110", "s0110"),
            ("op[2]", "op_2"),
            ("A := A + 1", "A_A_1"),
            ("END", "END_"),
            ("_", "s_"),
            ("+", "s"),
        ] {
            assert_eq!(legal(foreign, 's'), expected);
        }
        assert!(legal(&"я".repeat(999), 's').len() < NAME_LENGTH.max - 8);
    }

    #[test]
    fn a_legal_name_is_never_taken_by_a_mended_or_invented_one() {
        let requests = ["reset", "1", "s1", "s1", "s1_2", "reset"].iter().enumerate();
        let requests =
            requests.map(|(index, name)| NameRequest { name, prefix: 's', invented: index == 0 });
        let names = distinct(&requests.collect::<Vec<_>>());
        assert_eq!(names, ["reset_2", "s1_4", "s1", "s1_3", "s1_2", "reset"]);
    }
}
