//! Warnings about cells that can be read, but perhaps not as they were meant.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::condition::{self, Condition};
use super::microops;
use crate::diagnostic::{Diagnostic, Span, quoted, spelling};
use crate::import::findings::{assumption, look_alike};
use crate::import::names::is_word;
use crate::import::words::Snippet;

/// The first spelling of each name, its place, and whether a look-alike has been reported.
#[derive(Default)]
pub struct LookAlikes(FxHashMap<String, (String, Span, bool)>);

impl LookAlikes {
    /// A warning if `name` differs from an earlier one only in letter case or look-alike letters.
    pub fn check(&mut self, name: &str, span: Span) -> Option<Diagnostic> {
        let first = self.0.entry(spelling::folded(name));
        let (first, place, warned) = first.or_insert_with(|| (name.to_owned(), span, false));
        if first == name || *warned {
            return None;
        }
        *warned = true;
        let first = Snippet { text: first, span: *place };
        Some(look_alike(Snippet { text: name, span }, first, "two signals"))
    }
}

/// Text that became one signal, though it may be logic over others.
pub fn opaque_conditions(conditions: &[(Snippet, Condition)], warnings: &mut Vec<Diagnostic>) {
    let signals: FxHashSet<&str> = conditions.iter().flat_map(|(_, it)| it.names()).collect();
    let (mut seen, mut compared) = (FxHashSet::default(), FxHashMap::default());
    for (cell, condition) in conditions {
        let names = condition.names().into_iter();
        for name in names.filter(|name| !condition::is_plain(name) && seen.insert(*name)) {
            let mut message = format!("{} is read as one signal of its own", quoted(name));
            if let Some(mut sides) = condition::sides(name) {
                let tested = sides.into_iter().find(|side| signals.contains(side));
                sides.sort_unstable();
                let Some(other) = compared.insert(sides, name).or(tested) else { continue };
                message += &format!(", independent of {}", quoted(other));
            }
            let help = "write logic with `!`, `&`, `|` and parentheses, or give the signal a name";
            warnings.push(assumption(cell.span, message).help(help));
        }
    }
}

/// Text that became one microoperation, though it may be several, or none.
pub fn opaque_microops(lists: &[(Snippet, Vec<Cow<str>>)], warnings: &mut Vec<Diagnostic>) {
    let mut seen = FxHashSet::default();
    let is_number = |name: &str| name.chars().all(char::is_numeric);
    // Among names, a number may be bits.
    let has_words = lists.iter().flat_map(|(_, names)| names).any(|name| !is_number(name));
    for (cell, names) in lists {
        let is_joint = |at: usize| {
            let joints: &[&str] = if at == 0 { &["not"] } else { &["not", "and", "to"] };
            at + 1 < names.len() && joints.contains(&&*names[at]) && !cell.text.contains([',', ';'])
        };
        for (at, name) in names.iter().enumerate() {
            if (is_joint(at)
                || has_words && is_number(name)
                || !(is_word(name) || is_transfer(name)))
                && seen.insert(name)
            {
                let message = format!("{} is read as one microoperation of its own", quoted(name));
                let help = "list only those that are raised, as in `y1, y2` or `y1..y3`";
                warnings.push(assumption(cell.span, message).help(help));
            }
        }
    }
}

/// `open door` may be one action or two. It is surely two if the table names either word by
/// itself, or if they do not look like words, as `y1`, `ld_a` and `rd wr` do not.
pub fn split_phrase(lists: &[(Snippet, Vec<Cow<str>>)]) -> Option<Diagnostic> {
    let mut pieces = lists.iter().flat_map(|(cell, _)| {
        cell.text.split([',', ';', '\n']).map(|piece| Snippet { text: piece.trim(), ..*cell })
    });
    let alone: FxHashSet<&str> = pieces.clone().map(|piece| piece.text).collect();
    let is_prose = |word: &str| word.chars().all(char::is_alphabetic) && !alone.contains(word);
    let phrase = pieces.find(|piece| {
        let mut words = piece.text.split_whitespace();
        !microops::is_sentence(piece.text)
            && words.clone().all(is_prose)
            && words.any(|it| it.chars().count() > 2)
    })?;
    let count = phrase.text.split_whitespace().count();
    let message = format!("{} is read as {count} microoperations", quoted(phrase.text));
    let help = "put commas between microoperations, or `_` between the words of one";
    Some(assumption(phrase.span, message).help(help))
}

/// `A := B`, `shift(A)`, `y[2]` or `i++`; but `y = 0` may mean that `y` is not raised.
fn is_transfer(text: &str) -> bool {
    let assigns = text.split_once('=').is_some_and(|(_, value)| !matches!(value.trim(), "0" | "1"));
    let calls = text.split_once(['(', '[']).is_some_and(|(name, _)| is_word(name.trim()));
    assigns
        || (calls && !text.contains(".."))
        || [":=", "<-", "←", "->", "→", "++", "--", "<<", ">>"].iter().any(|it| text.contains(it))
}
