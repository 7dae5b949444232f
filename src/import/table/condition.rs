//! Reads the condition in a cell.

use std::borrow::Cow;

use unicode_ident::is_xid_continue;

use super::microops::FirstSpellings;
use crate::diagnostic::limits::NESTING;
use crate::import::signals::Signals;
use crate::logic::{Cube, Guard, Literal};

const EQUAL: &[&str] = &["==", "="];
const UNEQUAL: &[&str] = &["!=", "<>", "/=", "≠"];
const ORDER: &[&str] = &["<=", ">=", "<", ">", "≤", "≥"];

/// A Boolean expression over names, which have no numbers yet.
pub enum Condition<'a> {
    Name(Cow<'a, str>),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl<'a> Condition<'a> {
    /// `x1 & !x2` is an expression; what cannot be taken apart, such as `A > B`, is one name.
    pub fn read(cell: &'a str) -> Self {
        let whole = |text: &'a str, rule: fn(&mut Parser<'a>) -> Option<Self>| {
            let mut parser = Parser { rest: text };
            rule(&mut parser).filter(|_| parser.rest.trim().is_empty())
        };
        let expression = |text| whole(text, |parser| parser.any(0));
        // `a=0, b=1`
        let list = || {
            cell.split(',').map(|part| expression(part).filter(|_| part.contains('='))).collect()
        };
        whole(cell, Parser::sum_of_products)
            .or_else(|| expression(cell))
            .or_else(|| Option::map(list(), Self::All))
            .unwrap_or(Self::Name(cell.into()))
    }

    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Name(name) => vec![name.as_ref()],
            Self::Not(inner) => inner.names(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::names).collect(),
        }
    }

    pub fn respell(&mut self, spellings: &mut FirstSpellings) {
        match self {
            Self::Name(name) => spellings.unify(name),
            Self::Not(inner) => inner.respell(spellings),
            Self::All(parts) | Self::Any(parts) => {
                for part in parts {
                    part.respell(spellings);
                }
            }
        }
    }

    fn negated(self, times: usize) -> Self {
        match (times % 2, self) {
            (0, same) => same,
            (_, Self::Not(inner)) => *inner,
            (_, other) => Self::Not(Box::new(other)),
        }
    }

    pub fn guard(&self, signals: &mut Signals) -> Guard {
        match self {
            Self::Name(name) => Guard::Cube(Cube::of(Literal::new(signals.named(name), true))),
            Self::Not(inner) => Guard::Not(Box::new(inner.guard(signals))),
            Self::All(parts) => Guard::All(parts.iter().map(|part| part.guard(signals)).collect()),
            Self::Any(parts) => Guard::Any(parts.iter().map(|part| part.guard(signals)).collect()),
        }
    }
}

/// Whether a condition's name shows no sign of logic: `ready` or `op[2]`, not `1` or `x̄`.
pub fn is_plain(name: &str) -> bool {
    let in_name = |c: char| is_in_name(c) && !matches!(c, '\u{304}' | '\u{305}');
    name.chars().all(in_name) && !is_number(name)
}

/// The two sides of a name such as `A > B`.
pub fn sides(name: &str) -> Option<[&str; 2]> {
    let mut parser = Parser { rest: name };
    let left = parser.name()?;
    if !parser.eat_relation() {
        return None;
    }
    let right = parser.name()?;
    parser.rest.trim().is_empty().then_some([left, right])
}

fn is_in_name(character: char) -> bool {
    is_xid_continue(character) || matches!(character, '[' | ']')
}

fn is_number(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_digit())
}

#[derive(Clone, Copy)]
struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest.trim_start();
        let after = spellings.iter().find_map(|spelling| rest.strip_prefix(spelling));
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn eat_word(&mut self, words: &[&str]) -> bool {
        let mut ahead = *self;
        let found = ahead.name().is_some_and(|name| words.contains(&name.to_lowercase().as_str()));
        if found {
            *self = ahead;
        }
        found
    }

    fn eat_relation(&mut self) -> bool {
        [UNEQUAL, EQUAL, ORDER].iter().any(|it| self.eat(it))
    }

    fn name(&mut self) -> Option<&'a str> {
        let rest = self.rest.trim_start();
        let (name, after) = rest.split_at(rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()));
        self.rest = after;
        (!name.is_empty()).then_some(name)
    }

    /// Whether a name and a relation come next.
    fn at_comparison(mut self) -> bool {
        self.name().is_some() && self.eat_relation()
    }

    /// Whether `mark` comes next between a bare name and a comparison. In `A & MASK == 0` it may
    /// work on bits.
    fn at_mask(mut self, mark: &str) -> bool {
        self.name().is_some() && self.eat(&[mark]) && self.at_comparison()
    }

    /// The papers' notation, which only `x1`, `x2` and so on make plain: `x1 x̄2 + x3`.
    fn sum_of_products(&mut self) -> Option<Condition<'a>> {
        let mut terms = Vec::new();
        while terms.is_empty() || self.eat(&["+", "∨", "v"]) {
            let mut factors = vec![self.indexed_literal()?];
            while self.eat(&["*", "·", "⋅"]) || { *self }.indexed_literal().is_some() {
                factors.push(self.indexed_literal()?);
            }
            terms.push(if factors.len() == 1 { factors.pop()? } else { Condition::All(factors) });
        }
        if terms.len() == 1 { terms.pop() } else { Some(Condition::Any(terms)) }
    }

    fn indexed_literal(&mut self) -> Option<Condition<'a>> {
        const BARS: &[&str] = &["\u{304}", "\u{305}"];
        let before = self.eat(&["!", "¬", "~", "/"]);
        let letter = ["x", "X", "х", "Х"].into_iter().find(|letter| self.eat(&[letter]))?;
        let mut barred = self.eat(BARS);
        let after = self.rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let index =
            Some(&self.rest[..self.rest.len() - after.len()]).filter(|it| !it.is_empty())?;
        self.rest = after;
        barred |= self.eat(BARS);
        let negations = [before, barred, self.eat(&["'", "’", "′"])].map(usize::from).iter().sum();
        Some(Condition::Name(format!("{letter}{index}").into()).negated(negations))
    }

    fn any(&mut self, depth: usize) -> Option<Condition<'a>> {
        let mut parts = vec![self.all(depth)?];
        while self.eat(&["||", "|", "∨"]) || self.eat_word(&["or", "или"]) {
            parts.push(self.all(depth)?);
        }
        if parts.len() == 1 { parts.pop() } else { Some(Condition::Any(parts)) }
    }

    fn all(&mut self, depth: usize) -> Option<Condition<'a>> {
        let mut parts = vec![self.operand(depth)?];
        while self.eat(&["&&", "&", "∧"]) || self.eat_word(&["and", "и"]) {
            parts.push(self.operand(depth)?);
        }
        if parts.len() == 1 { parts.pop() } else { Some(Condition::All(parts)) }
    }

    fn operand(&mut self, depth: usize) -> Option<Condition<'a>> {
        let mut negations = 0;
        while self.eat(&["!", "¬", "~"]) || self.eat_word(&["not", "не"]) {
            negations += 1;
        }
        if depth >= NESTING.max || self.at_mask("&") || self.at_mask("|") {
            return None;
        }
        if self.at_comparison() {
            // `!A > B` may negate `A` alone.
            return self.comparison().filter(|_| negations == 0);
        }
        let inner = if self.eat(&["("]) {
            self.any(depth + 1).filter(|_| self.eat(&[")"]))?
        } else {
            Condition::Name(self.name()?.into())
        };
        while self.eat(&["'", "’", "′"]) {
            negations += 1;
        }
        Some(inner.negated(negations))
    }

    /// `x = 0` and `x == 1` test a bit; any other comparison is a signal of its own.
    fn comparison(&mut self) -> Option<Condition<'a>> {
        let whole = self.rest.trim_start();
        let left = self.name()?;
        let is_unequal = self.eat(UNEQUAL);
        let is_ordered = !is_unequal && !self.eat(EQUAL) && self.eat(ORDER);
        Some(match self.name()? {
            bit @ ("0" | "1") if !is_ordered => {
                Condition::Name(left.into()).negated(usize::from((bit == "0") != is_unequal))
            }
            _ => Condition::Name(whole[..whole.len() - self.rest.len()].into()),
        })
    }
}
