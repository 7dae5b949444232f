//! What a flow chart shows, before anything has a size or a place.

use crate::graph::VertexId;
use crate::lower::ScopeId;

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
    /// Runs a routine, which is drawn apart, or a macro whose body is not drawn.
    Call(Caption),
    /// The title above the body of a macro, where one call of it is drawn.
    OpenCall(Caption),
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
    /// The vertices that it stands for: one, or all those of a closed call.
    pub vertices: Vec<VertexId>,
    /// `name`, but never cut short or left out.
    pub whole_name: String,
    /// The body in which it lies, if it stands for no vertex that would tell.
    pub scope: Option<ScopeId>,
    /// An editor can open and close it.
    pub is_macro_call: bool,
}

impl ChartNode {
    pub fn new(shape: Shape) -> Self {
        Self { shape, exits: Vec::new(), arcs: Vec::new() }
    }

    pub fn add_exit(&mut self, to: NodeEntry, arcs: String) {
        self.exits.push(to);
        self.arcs.push(arcs);
    }
}

impl Shape {
    /// For a chain, that of its first box.
    pub fn caption(&self) -> &Caption {
        match self {
            Self::Chain(chain) => &chain.steps[0].caption,
            Self::Terminal(_, it) | Self::Outputs(it) | Self::Call(it) | Self::OpenCall(it) => it,
            Self::Test(it) | Self::Branch(it) | Self::Guard(it) => it,
        }
    }

    pub fn vertices(&self) -> Vec<VertexId> {
        match self {
            Self::Chain(chain) => {
                chain.steps.iter().flat_map(|it| it.caption.vertices.clone()).collect()
            }
            other => other.caption().vertices.clone(),
        }
    }
}

impl Caption {
    pub fn plain(text: &str) -> Self {
        Self { lines: vec![text.into()], ..Self::default() }
    }
}
