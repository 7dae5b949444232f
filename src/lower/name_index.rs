//! Collects the definitions and uses of names, which end up in the source map.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definition, Reference, ScopeId, Symbol};
use crate::diagnostic::Span;
use crate::text::Name;

/// Which of the names in a text become references.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recording {
    /// As an editor needs them.
    EveryName,
    /// In the vertices, only the first use of each signal and label. That is all that errors and
    /// lints ask, and the other names would take a seventh of the memory.
    FirstUses,
}

/// One name of a list, written out or standing inside a range.
pub(super) struct Mention {
    pub name: Name,
    pub span: Span,
    pub in_range: bool,
}

pub(super) struct NameIndex {
    pub recording: Recording,
    pub definitions: Vec<Definition>,
    pub references: Vec<Reference>,
    /// The arguments of macros that are names, each with its scope and whether its macro used it.
    pub arguments: FxHashMap<Span, (Option<ScopeId>, bool)>,
    /// The uses that a copy of a body has recorded, which its other copies do not repeat.
    in_bodies: FxHashSet<(Span, Symbol)>,
    /// By signal and by vertex: whether a use is recorded. Empty while every use is.
    used_signals: Vec<bool>,
    used_vertices: Vec<bool>,
}

impl NameIndex {
    pub fn new(recording: Recording, tokens: usize) -> Self {
        Self {
            recording,
            definitions: Vec::new(),
            // About every other token is a name. Spare room is never touched, while growing copies.
            references: Vec::with_capacity(tokens / 4 * 3),
            arguments: FxHashMap::default(),
            in_bodies: FxHashSet::default(),
            used_signals: Vec::new(),
            used_vertices: Vec::new(),
        }
    }

    /// Under [`Recording::FirstUses`], drops later uses of so many signals and vertices from now on.
    pub fn drop_repeated_uses(&mut self, signals: usize, vertices: usize) {
        if self.recording == Recording::FirstUses {
            (self.used_signals, self.used_vertices) = (vec![false; signals], vec![false; vertices]);
        }
    }

    pub fn add_definition(&mut self, &Mention { span, in_range, .. }: &Mention, symbol: Symbol) {
        self.references.push(Reference { span, symbol, is_definition: true, in_range });
    }

    /// Takes back the references after the first `count`, for names that will be resolved again.
    /// First uses stay, since they are not recorded twice.
    pub fn take_back(&mut self, count: usize) {
        if self.recording == Recording::EveryName {
            self.references.truncate(count);
        }
    }

    /// A use outside all bodies.
    pub fn add_mention(&mut self, mention: &Mention, symbol: Symbol) {
        self.add_use(mention.span, mention.in_range, symbol, None);
    }

    #[inline]
    pub fn add_use(&mut self, span: Span, in_range: bool, symbol: Symbol, scope: Option<ScopeId>) {
        let is_used = match symbol {
            Symbol::Signal(id) => self.used_signals.get_mut(id.index()),
            Symbol::Vertex(id) => self.used_vertices.get_mut(id.index()),
            _ => None,
        };
        match is_used {
            Some(true) => return,
            Some(is_used) => *is_used = true,
            None => {}
        }
        if scope.is_none() || self.in_bodies.insert((span, symbol)) {
            self.references.push(Reference { span, symbol, is_definition: false, in_range });
        }
    }
}
