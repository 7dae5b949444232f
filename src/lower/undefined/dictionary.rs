//! The names of one name space, searched for the one that a misspelt name means.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Span, spelling};
use crate::logic::{Budget, Exhausted};
use crate::syntax::NameRange;

/// Fewer letters begin too many names.
const SHORTEST_PREFIX: usize = 3;

#[derive(Clone, Copy)]
pub struct KnownName<'a> {
    pub name: &'a str,
    /// Where it is defined.
    pub span: Option<Span>,
    /// A name that nothing uses is the likelier partner of a use that finds nothing.
    pub is_used: bool,
}

impl<'a> KnownName<'a> {
    /// A keyword or a computed chain, which the text does not define.
    pub fn without_place(name: &'a str) -> Self {
        Self { name, span: None, is_used: true }
    }
}

pub struct Dictionary<'a> {
    words: Vec<KnownName<'a>>,
    by_name: FxHashMap<&'a str, usize>,
    /// By word: its name with letter case and look-alike letters folded.
    folded: Vec<String>,
    by_folded: FxHashMap<String, usize>,
    alphabet: BTreeSet<char>,
}

impl<'a> Dictionary<'a> {
    pub fn new(words: Vec<KnownName<'a>>) -> Self {
        let folded: Vec<String> = words.iter().map(|word| spelling::folded(word.name)).collect();
        let alphabet = folded.iter().flat_map(|name| name.chars()).collect();
        // In reverse, so that the first of two equal names wins.
        let by_name = words.iter().enumerate().rev().map(|(at, word)| (word.name, at)).collect();
        let by_folded = folded.iter().enumerate().rev().map(|(at, it)| (it.clone(), at)).collect();
        Self { words, by_name, folded, by_folded, alphabet }
    }

    pub fn get(&self, name: &str) -> Option<KnownName<'a>> {
        self.by_name.get(name).map(|&at| self.words[at])
    }

    /// The name that differs only in letter case or look-alike letters.
    pub fn look_alike(&self, name: &str) -> Option<KnownName<'a>> {
        self.by_folded.get(&spelling::folded(name)).map(|&at| self.words[at])
    }

    /// The nearest name by edit distance, or else by its beginning, if one stands out.
    pub fn nearest(&self, name: &str, budget: &mut Budget) -> Option<KnownName<'a>> {
        self.misspelt(name, budget).or_else(|| self.completed(name, budget))
    }

    /// `data_bit` for `data`, if no other name begins so, or no other that is unused.
    fn completed(&self, name: &str, budget: &mut Budget) -> Option<KnownName<'a>> {
        let prefix = spelling::folded(name);
        let is_affordable = self.words.len() <= budget.left() / 4;
        if prefix.chars().count() < SHORTEST_PREFIX || !is_affordable {
            return None;
        }
        budget.spend(self.words.len()).ok()?;
        // `step12` is a sibling of `step1`, and no longer form of it.
        let goes_on = |rest: &str| !rest.bytes().all(|byte| byte.is_ascii_digit());
        let longer = (self.words.iter().zip(&self.folded))
            .filter(|(_, folded)| folded.strip_prefix(&prefix).is_some_and(goes_on));
        let mut longer: Vec<KnownName<'a>> = longer.map(|(&word, _)| word).collect();
        if longer.len() > 1 {
            longer.retain(|word| !word.is_used);
        }
        longer.pop().filter(|_| longer.is_empty())
    }

    fn misspelt(&self, name: &str, budget: &mut Budget) -> Option<KnownName<'a>> {
        let folded = spelling::folded(name);
        let mut found = self.one_edit_away(&folded, budget).ok()?;
        if found.is_empty() && spelling::tolerance(folded.chars().count() + 1) > 1 {
            found = self.further_away(&folded, budget).ok()?;
        }
        // `y7` is no slip for `y1`, unless `y1` is otherwise forgotten.
        let stem = NameRange::stem(name);
        let is_sibling = |word: KnownName<'_>| stem != name && stem == NameRange::stem(word.name);
        found.retain(|&(_, at)| !(self.words[at].is_used && is_sibling(self.words[at])));
        let rank = |&(slips, at): &(usize, usize)| (slips, self.words[at].is_used);
        found.sort_unstable_by_key(|candidate| (rank(candidate), candidate.1));
        found.dedup();
        let best = found.first()?;
        let is_tied = found.get(1).is_some_and(|second| rank(second) == rank(best));
        let word = self.words[best.1];
        (!is_tied || NameRange::stem(word.name) == word.name).then_some(word)
    }

    /// Tries every edit of one letter (insertion, deletion, substitution or transposition), which
    /// costs the same however many names there are.
    fn one_edit_away(
        &self,
        folded: &str,
        budget: &mut Budget,
    ) -> Result<Vec<(usize, usize)>, Exhausted> {
        budget
            .spend(2 * (folded.len() + 1) * (self.alphabet.len() + 1) * (4 + folded.len() / 8))?;
        let (mut found, mut trial) = (Vec::new(), String::new());
        let mut attempt = |head: &str, middle: &[char], tail: &str| {
            trial.clear();
            trial.push_str(head);
            trial.extend(middle);
            trial.push_str(tail);
            let known =
                self.by_folded.get(&trial).filter(|_| spelling::slips(folded, &trial).is_some());
            found.extend(known.map(|&at| (1, at)));
        };
        for at in folded.char_indices().map(|(at, _)| at).chain([folded.len()]) {
            let (head, tail) = folded.split_at(at);
            self.alphabet.iter().for_each(|&letter| attempt(head, &[letter], tail));
            let mut rest = tail.chars();
            let Some(own) = rest.next() else { continue };
            attempt(head, &[], rest.as_str());
            self.alphabet.iter().for_each(|&letter| attempt(head, &[letter], rest.as_str()));
            if let Some(next) = rest.next() {
                attempt(head, &[next, own], rest.as_str());
            }
        }
        Ok(found)
    }

    /// Compares with every name, but only if that leaves most of the budget to other searches.
    fn further_away(
        &self,
        folded: &str,
        budget: &mut Budget,
    ) -> Result<Vec<(usize, usize)>, Exhausted> {
        let cost = self.words.len().saturating_mul(16 + folded.len().pow(2) / 2);
        if cost > budget.left() / 4 {
            return Err(Exhausted);
        }
        budget.spend(cost)?;
        let near = |(at, name): (usize, &String)| Some((spelling::slips(folded, name)?, at));
        Ok(self.folded.iter().enumerate().filter_map(near).collect())
    }
}
