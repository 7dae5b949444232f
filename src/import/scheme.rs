//! What every importer builds: a flow graph whose names are still the foreign ones.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, DfsPostOrder};
use rustc_hash::FxHashMap;

use super::signals::Signals;
use crate::diagnostic::Diagnostic;
use crate::logic::Guard;

/// When the outputs of a transition appear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum OutputTiming {
    /// A cycle later, from a vertex of their own.
    #[default]
    Moore,
    /// In the same cycle, as in the table; runs from reset.
    Mealy,
    /// A cycle later, from flip-flops; runs from reset.
    Registered,
}

#[derive(Debug, Default)]
pub struct Scheme {
    /// Lines of the comment that opens the file.
    pub notes: Vec<String>,
    /// Shown before all other warnings, since its cause may be theirs too.
    pub leading_warning: Option<Diagnostic>,
    pub microops: Signals,
    pub conditions: Signals,
    pub start: usize,
    pub vertices: Vec<SchemeVertex>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Successor {
    Vertex(usize),
    End,
    Never,
}

/// Two sorted lists of variables; all others are 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SchemeOutputs {
    pub raised: Vec<u32>,
    /// Those whose value does not matter.
    pub free: Vec<u32>,
}

impl SchemeOutputs {
    pub fn raising(mut raised: Vec<u32>) -> Self {
        raised.sort_unstable();
        raised.dedup();
        Self { raised, free: Vec::new() }
    }

    /// `None` if the variable is free.
    pub fn level(&self, variable: u32) -> Option<bool> {
        let is_fixed = self.free.binary_search(&variable).is_err();
        is_fixed.then(|| self.raised.binary_search(&variable).is_ok())
    }

    pub fn is_empty(&self) -> bool {
        self.raised.is_empty() && self.free.is_empty()
    }
}

#[derive(Debug)]
pub struct SchemeArm {
    pub guard: Guard,
    pub outputs: SchemeOutputs,
    pub to: Successor,
}

#[derive(Debug)]
pub enum Body {
    Operator { outputs: SchemeOutputs, next: Successor },
    Conditional { arms: Vec<SchemeArm>, otherwise: Option<Successor> },
}

impl Body {
    pub fn test(guard: Guard, then: Successor, otherwise: Successor) -> Self {
        let arm = SchemeArm { guard, outputs: SchemeOutputs::default(), to: then };
        Self::Conditional { arms: vec![arm], otherwise: Some(otherwise) }
    }

    pub fn raising(raised: Vec<u32>, next: Successor) -> Self {
        Self::Operator { outputs: SchemeOutputs::raising(raised), next }
    }

    pub fn nop(next: Successor) -> Self {
        Self::raising(Vec::new(), next)
    }

    /// The indices of the vertices that it leads to.
    fn arcs(&mut self) -> impl Iterator<Item = &mut usize> {
        let (arms, last) = match self {
            Self::Operator { next, .. } => (&mut [][..], Some(next)),
            Self::Conditional { arms, otherwise } => (&mut arms[..], otherwise.as_mut()),
        };
        arms.iter_mut().map(|arm| &mut arm.to).chain(last).filter_map(|to| match to {
            Successor::Vertex(index) => Some(index),
            Successor::End | Successor::Never => None,
        })
    }
}

#[derive(Debug)]
pub struct SchemeVertex {
    /// Empty for a vertex that is only reached by falling through.
    pub name: String,
    pub body: Body,
    pub remarks: Vec<String>,
    /// The importer made the name up, so it yields to any name that the file gave.
    pub invented: bool,
}

impl SchemeVertex {
    pub fn new(name: impl Into<String>, body: Body) -> Self {
        Self { name: name.into(), body, remarks: Vec::new(), invented: false }
    }

    pub fn invented(name: impl Into<String>, body: Body) -> Self {
        Self { invented: true, ..Self::new(name, body) }
    }

    pub fn is_conditional(&self) -> bool {
        matches!(self.body, Body::Conditional { .. })
    }
}

impl Scheme {
    /// The arcs out of the vertices that pass `keep`.
    fn flow(&mut self, keep: impl Fn(&SchemeVertex) -> bool) -> DiGraph<(), ()> {
        let mut flow = DiGraph::new();
        for _ in &self.vertices {
            flow.add_node(());
        }
        for (from, vertex) in self.vertices.iter_mut().enumerate().filter(|(_, it)| keep(it)) {
            for &mut to in vertex.body.arcs() {
                flow.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            }
        }
        flow
    }

    /// Puts a `nop` on each arc that closes a loop of several conditional vertices.
    pub fn break_condition_loops(&mut self) {
        let flow = self.flow(SchemeVertex::is_conditional);
        let mut search = DfsPostOrder::empty(&flow);
        let (mut finished, mut count) = (vec![0; flow.node_count()], 0);
        for root in flow.node_indices() {
            search.move_to(root);
            while let Some(vertex) = search.next(&flow) {
                finished[vertex.index()] = count;
                count += 1;
            }
        }

        // An arc closes a loop exactly when the search finishes its head after its tail.
        let (mut looped, mut pauses) = (Vec::new(), FxHashMap::default());
        let vertices = self.vertices.iter_mut().enumerate();
        for (from, vertex) in vertices.filter(|(_, vertex)| vertex.is_conditional()) {
            for to in vertex.body.arcs().filter(|to| finished[**to] > finished[from]) {
                *to = *pauses.entry(*to).or_insert_with(|| {
                    looped.push(*to);
                    count + looped.len() - 1
                });
            }
        }
        for vertex in looped {
            let name = format!("retry_{}", self.vertices[vertex].name);
            let mut pause = SchemeVertex::invented(name, Body::nop(Successor::Vertex(vertex)));
            pause.remarks.push("Added on import: a loop of conditions needs a clock cycle.".into());
            self.vertices.push(pause);
        }
    }

    /// Reorders the vertices so that each is followed by its successor wherever it can be.
    pub fn arrange_in_flow_order(&mut self) {
        let flow = self.flow(|_| true);
        let mut search = Dfs::empty(&flow);
        let (mut new_index, mut placed) = (vec![0; flow.node_count()], 0);
        for root in [NodeIndex::new(self.start)].into_iter().chain(flow.node_indices()) {
            search.move_to(root);
            while let Some(vertex) = search.next(&flow) {
                new_index[vertex.index()] = placed;
                placed += 1;
            }
        }
        let mut numbered: Vec<_> = new_index.iter().zip(self.vertices.drain(..)).collect();
        numbered.sort_unstable_by_key(|&(&index, _)| index);
        self.vertices = numbered.into_iter().map(|(_, vertex)| vertex).collect();
        for to in self.vertices.iter_mut().flat_map(|vertex| vertex.body.arcs()) {
            *to = new_index[*to];
        }
        self.start = new_index[self.start];
    }
}
