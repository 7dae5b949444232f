//! The signals of an imported algorithm, under their foreign names.

use rustc_hash::FxHashMap;

use crate::logic::{Cube, Literal};

#[derive(Debug)]
pub struct Signal {
    pub name: String,
    pub meaning: Option<String>,
    /// The variable of its first column.
    pub first: u32,
    pub field: Option<Field>,
}

#[derive(Debug, Default)]
pub struct Field {
    pub width: u32,
    /// The first column is the least significant bit, as in `d[0..3]`.
    pub ascending: bool,
    /// The names of the values 0, 1 and so on.
    pub values: Vec<String>,
}

impl Signal {
    pub fn width(&self) -> u32 {
        self.field.as_ref().map_or(1, |field| field.width)
    }

    /// The variable of each bit, the most significant first.
    pub fn variables(&self) -> impl Iterator<Item = u32> {
        (0..self.width()).rev().map(|bit| self.first + self.mirrored(bit))
    }

    /// The bit that a variable stands for.
    pub fn bit(&self, variable: u32) -> u32 {
        self.mirrored(variable - self.first)
    }

    fn mirrored(&self, position: u32) -> u32 {
        let ascending = self.field.as_ref().is_some_and(|field| field.ascending);
        if ascending { position } else { self.width() - 1 - position }
    }
}

/// Signals in the order of their declaration. Each bit is a variable of guards and outputs.
#[derive(Debug, Default)]
pub struct Signals {
    pub list: Vec<Signal>,
    /// For each variable, its signal.
    owners: Vec<usize>,
    by_name: FxHashMap<String, usize>,
}

impl Signals {
    pub fn bits(&self) -> u32 {
        self.owners.len() as u32
    }

    /// The index of the signal that a variable belongs to.
    pub fn owner(&self, variable: u32) -> usize {
        self.owners[variable as usize]
    }

    /// Adds a signal even if another has its name.
    pub fn add(&mut self, name: impl Into<String>, field: Option<Field>) -> &mut Signal {
        let signal = Signal { name: name.into(), meaning: None, first: self.bits(), field };
        let index = self.list.len();
        self.owners.extend((0..signal.width()).map(|_| index));
        self.list.push_mut(signal)
    }

    /// Adds one-bit signals that are named after their columns: `x1`, `x2` and so on.
    pub fn add_numbered(&mut self, letter: char, count: u32) {
        for _ in 0..count {
            self.add(format!("{letter}{}", self.bits() + 1), None);
        }
    }

    /// The variable of the one-bit signal of this name, added at its first mention.
    pub fn named(&mut self, name: &str) -> u32 {
        if let Some(&index) = self.by_name.get(name) {
            return self.list[index].first;
        }
        self.by_name.insert(name.to_owned(), self.list.len());
        self.add(name, None).first
    }

    /// Declares `names` in the order y1, y2, y10, which fixes their bits in the memory word.
    pub fn declare_in_numeric_order<'a>(&mut self, names: impl Iterator<Item = &'a str>) {
        let mut stems = FxHashMap::default();
        let keyed = names.map(|name| {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let fresh = stems.len();
            (*stems.entry(stem).or_insert(fresh), name.len(), name)
        });
        let mut keyed: Vec<_> = keyed.collect();
        keyed.sort_unstable();
        for (_, _, name) in keyed {
            self.named(name);
        }
    }

    pub fn explain(&mut self, name: &str, meaning: &str) {
        if let Some(&index) = self.by_name.get(name) {
            self.list[index].meaning = Some(meaning.to_owned());
        }
    }

    /// The literals of a cube, signal by signal.
    pub fn split<'a>(&'a self, cube: &'a Cube) -> impl Iterator<Item = (usize, &'a [Literal])> {
        let owner = |literal: &Literal| self.owner(literal.variable());
        let parts = cube.literals().chunk_by(move |one, other| owner(one) == owner(other));
        parts.map(move |literals| (owner(&literals[0]), literals))
    }
}
