//! The chains and classes of a graph, which are the same for every structure.
//!
//! A chain (the papers' operator linear chain) is a run of operator vertices of which each leads to
//! the next, so that a counter can step through it. A class holds pseudoequivalent chains: those
//! that lead to the same vertex, and so can share their rows of the transition table.

use std::ops::Index;

use compact_str::ToCompactString;
use rustc_hash::FxHashSet;

use crate::graph::{Graph, Target, VertexId};
use crate::index::typed_index;
use crate::text::Name;

typed_index!(ChainId);
typed_index!(ClassId);

#[derive(Clone, Debug, Default)]
pub struct Partition {
    /// The first vertex's chain, then the others by the source order of their heads.
    pub chains: Vec<Chain>,
    /// In the order of their first chains.
    pub classes: Vec<Class>,
    /// By vertex; `None` for a conditional.
    pub places: Vec<Option<ChainPosition>>,
    /// R1: the declared width of chain codes, or the least.
    pub chain_width: u32,
    /// R3: the declared width of class codes, or the least.
    pub class_width: u32,
}

#[derive(Clone, Debug)]
pub struct Chain {
    pub name: Name,
    /// Never empty.
    pub vertices: Vec<VertexId>,
    /// The code in use depends on the structure; see `Layout::chain_codes`.
    pub declared_code: Option<u64>,
    /// An index into the declared chains.
    pub declaration: Option<usize>,
    /// `None` when the chain leads to `end`.
    pub class: Option<ClassId>,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Name,
    /// Ascending, and never empty.
    pub chains: Vec<ChainId>,
    /// The vertex that all its chains lead to.
    pub successor: Target,
    pub code: u64,
    /// An index into the declared classes.
    pub declaration: Option<usize>,
}

/// Where an operator vertex lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChainPosition {
    pub chain: ChainId,
    pub component: u32,
}

impl Partition {
    /// A copy whose computed chains are named from another letter.
    pub fn with_chain_stem(&self, stem: char) -> Self {
        let declared = self.chains.iter().filter(|chain| chain.declaration.is_some());
        let mut names = DefaultNames::new(stem, self.chains.len(), declared.map(|it| &it.name));
        let mut renamed = self.clone();
        for (position, chain) in renamed.chains.iter_mut().enumerate() {
            if chain.declaration.is_none() {
                chain.name = names.at(position);
            }
        }
        renamed
    }

    pub fn chain_ids(&self) -> impl Iterator<Item = ChainId> + use<> {
        (0..self.chains.len()).map(ChainId::new)
    }

    pub fn class_ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.classes.len()).map(ClassId::new)
    }

    pub fn place(&self, vertex: VertexId) -> Option<ChainPosition> {
        self.places[vertex.index()]
    }

    /// M
    pub fn operator_count(&self) -> usize {
        self.chains.iter().map(|chain| chain.vertices.len()).sum()
    }

    /// Q
    pub fn longest_chain(&self) -> usize {
        self.chains.iter().map(|chain| chain.vertices.len()).max().unwrap_or(0)
    }
}

impl Chain {
    pub fn head(&self) -> VertexId {
        self.vertices[0]
    }

    /// The last vertex, the only one at which the chain is left.
    pub fn output(&self) -> VertexId {
        self.vertices[self.vertices.len() - 1]
    }

    pub fn successor(&self, graph: &Graph) -> Target {
        graph[self.output()].operator().map_or(Target::Unknown, |operator| operator.next)
    }
}

impl Index<ChainId> for Partition {
    type Output = Chain;

    fn index(&self, id: ChainId) -> &Chain {
        &self.chains[id.index()]
    }
}

impl Index<ClassId> for Partition {
    type Output = Class;

    fn index(&self, id: ClassId) -> &Class {
        &self.classes[id.index()]
    }
}

/// Names things by their position, `α1`, `α2`, …, stepping around the names that are declared.
pub struct DefaultNames<'a> {
    stem: char,
    declared: FxHashSet<&'a str>,
    last_spare: usize,
}

impl<'a> DefaultNames<'a> {
    pub fn new(stem: char, count: usize, declared: impl Iterator<Item = &'a Name>) -> Self {
        Self { stem, declared: declared.map(Name::as_str).collect(), last_spare: count }
    }

    pub fn at(&mut self, position: usize) -> Name {
        let numbered = |number: usize| self.stem.to_compact_string() + &number.to_compact_string();
        let mut name = numbered(position + 1);
        while self.declared.contains(name.as_str()) {
            self.last_spare += 1;
            name = numbered(self.last_spare);
        }
        name
    }
}
