//! Which of the names in a text become references.

use super::symbols::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recording {
    /// As an editor needs them.
    EveryName,
    /// In the vertices, only the first use of each signal and label. That is all that errors and
    /// lints ask, and the other names would take a seventh of the memory.
    FirstUses,
}

/// The signals and labels whose first use is recorded.
pub(super) struct Seen {
    signals: Vec<bool>,
    vertices: Vec<bool>,
}

impl Seen {
    pub fn new(signals: usize, vertices: usize) -> Self {
        Self { signals: vec![false; signals], vertices: vec![false; vertices] }
    }

    /// Notes a use, and tells whether there was one before.
    #[inline]
    pub fn repeats(&mut self, symbol: Symbol) -> bool {
        let mark = match symbol {
            Symbol::Signal(id) => self.signals.get_mut(id.index()),
            Symbol::Vertex(id) => self.vertices.get_mut(id.index()),
            _ => None,
        };
        mark.is_some_and(|mark| std::mem::replace(mark, true))
    }
}
