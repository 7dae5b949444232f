//! The seven structures of a control unit, and what sets each apart.

use super::partition::Chain;
use super::stall_conflict::StallConflict;
use crate::graph::Graph;

/// The way a control unit forms its next address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Structure {
    Moore,
    Counter,
    CodeSharing,
    OptimalEncoding,
    CodeTransformer,
    ClassVertex,
    ModifiedChains,
}

impl Structure {
    /// In the order that settles a tie in `auto`: simplest first.
    pub const ALL: &[Structure] = &[
        Self::Moore,
        Self::Counter,
        Self::CodeSharing,
        Self::OptimalEncoding,
        Self::CodeTransformer,
        Self::ClassVertex,
        Self::ModifiedChains,
    ];

    pub(crate) fn scheme(self) -> Scheme {
        use {Addresses::*, Reads::*};
        let (name, addresses, reads) = match self {
            Self::Moore => ("moore", States, Address),
            Self::Counter => ("counter", EndToEnd, Address),
            Self::CodeSharing => ("code-sharing", Shared, ChainCode),
            Self::OptimalEncoding => ("optimal-encoding", Shared, Intervals),
            Self::CodeTransformer => ("code-transformer", Shared, TransformedClass),
            Self::ClassVertex => ("class-vertex", Shared, ClassVertexCode),
            Self::ModifiedChains => ("modified-chains", Shared, StoredClass),
        };
        Scheme { name, addresses, reads }
    }

    pub fn name(self) -> &'static str {
        self.scheme().name
    }

    /// Whether it adds cycles in which the unit stalls.
    pub fn has_extra_cycle(self) -> bool {
        matches!(self.scheme().reads, Reads::ClassVertexCode | Reads::StoredClass)
    }

    /// Whether an address is a chain code followed by a component code.
    pub(crate) fn shares_codes(self) -> bool {
        self.scheme().addresses == Addresses::Shared
    }

    /// Whether a counter steps through each chain.
    pub(crate) fn uses_chains(self) -> bool {
        self.scheme().addresses != Addresses::States
    }

    /// Whether the chains of a class share their rows.
    pub(crate) fn uses_classes(self) -> bool {
        !matches!(self.scheme().reads, Reads::Address | Reads::ChainCode)
    }

    /// The cells that it puts after each chain that has a class.
    pub(crate) fn control_cells(self) -> usize {
        usize::from(self.scheme().reads == Reads::StoredClass)
    }

    /// Whether the addressing logic reads the codes of classes.
    pub(crate) fn reads_class_codes(self) -> bool {
        matches!(self.scheme().reads, Reads::TransformedClass | Reads::StoredClass)
    }

    /// The cells that a chain takes.
    pub(crate) fn cells_of(self, chain: &Chain) -> usize {
        chain.vertices.len() + if chain.class.is_some() { self.control_cells() } else { 0 }
    }

    /// Whether it can hold every form that the graph uses.
    pub(crate) fn suits(self, graph: &Graph) -> bool {
        !self.has_extra_cycle() || StallConflict::find(graph).is_none()
    }
}

/// All that sets one structure apart from the others.
#[derive(Clone, Copy)]
pub(crate) struct Scheme {
    name: &'static str,
    pub addresses: Addresses,
    pub reads: Reads,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Addresses {
    /// The chains lie end to end, and nothing counts.
    States,
    /// The chains lie end to end, and the whole address counts.
    EndToEnd,
    /// A chain code, then a component code that counts.
    Shared,
}

/// What the addressing logic reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reads {
    Address,
    ChainCode,
    /// The chain code, chosen so that a class is few intervals.
    Intervals,
    /// The chain code, which for a large class is that of an empty vertex.
    ClassVertexCode,
    /// The class code, from a block.
    TransformedClass,
    /// The class code, from a word after the chain.
    StoredClass,
}

/// What may stand after `structure` or `--structure`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Choice {
    #[default]
    Auto,
    Fixed(Structure),
}

impl Choice {
    pub fn all() -> impl Iterator<Item = Choice> {
        [Self::Auto].into_iter().chain(Structure::ALL.iter().copied().map(Self::Fixed))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Fixed(structure) => structure.name(),
        }
    }

    /// Whether it names a structure that adds cycles. `auto` never takes one.
    pub fn has_extra_cycle(self) -> bool {
        matches!(self, Self::Fixed(structure) if structure.has_extra_cycle())
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|choice| choice.name().eq_ignore_ascii_case(name))
    }
}
