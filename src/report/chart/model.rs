//! What a flow chart shows, before anything has a size or a place.

use crate::graph::VertexId;

/// The first node is Start; those of the source follow in its order.
#[derive(Clone, Debug)]
pub struct ChartNode {
    pub shape: Shape,
    pub exits: Vec<NodeEntry>,
    /// By exit: the arcs of the graph that it is a part of, as `data-arc` lists them.
    pub arcs: Vec<String>,
}

/// Where an arc arrives: `step` counts the boxes of a chain, and is 0 for any other node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeEntry {
    pub node: usize,
    pub step: usize,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Terminal(Terminal, Caption),
    Chain(ChainFrame),
    /// Its exits are 1, then 0.
    Test(Caption),
    /// Its exits are guards.
    Branch(Caption),
    /// The label on an arc out of a branch.
    Guard(Caption),
    /// Conditional outputs, on the arc that sets them.
    Outputs(Caption),
    /// Runs a routine, which is drawn apart.
    Call(Caption),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminal {
    /// Start, a routine's name, or its `return`.
    Plain,
    End,
    /// `never`, or a loose end of a faulty text.
    Stub,
    /// Any cycle; its exits are the guards of `whenever`.
    Whenever,
}

/// A whole chain, or a part of one that is cut where an arc enters it.
#[derive(Clone, Debug)]
pub struct ChainFrame {
    pub name: String,
    pub title: String,
    /// The index of its class, and what to call it.
    pub class: Option<(usize, String)>,
    pub steps: Vec<ChainBox>,
}

#[derive(Clone, Debug)]
pub struct ChainBox {
    pub caption: Caption,
    pub address: String,
    /// Not written in the source.
    pub is_added: bool,
    /// The arc of the graph that leaves it.
    pub arc: String,
}

#[derive(Clone, Debug, Default)]
pub struct Caption {
    pub name: String,
    pub lines: Vec<String>,
    pub docs: Option<String>,
    pub offset: Option<u32>,
    /// The vertex that it stands for, with its whole name.
    pub vertex: Option<(VertexId, String)>,
}

impl Caption {
    pub fn plain(text: &str) -> Self {
        Self { lines: vec![text.into()], ..Self::default() }
    }
}
