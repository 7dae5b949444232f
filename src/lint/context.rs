//! What the rules share about the source that they judge.

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::edit::Editor;
use crate::graph::flow::Flow;
use crate::graph::{Graph, Origin, VertexId};
use crate::syntax::tree::{self, Body, Statement, StatementKind};
use crate::synth::{Choice, Partition, Structure};
use crate::text::normalized;

pub struct Context<'a> {
    pub analysis: &'a Analysis,
    pub text: &'a str,
    pub graph: &'a Graph,
    pub partition: &'a Partition,
    pub choice: Choice,
    pub flow: Flow,
    pub editor: Editor<'a>,
    is_flat: OnceCell<bool>,
}

impl<'a> Context<'a> {
    pub fn new(analysis: &'a Analysis, choice: Choice) -> Self {
        let Analysis { text, graph, partition, .. } = analysis;
        let (flow, editor) = (Flow::new(graph), Editor::new(analysis, choice));
        Self { analysis, text, graph, partition, choice, flow, editor, is_flat: OnceCell::new() }
    }

    /// The structure that the user chose, if not `auto`.
    pub fn structure(&self) -> Option<Structure> {
        match self.choice {
            Choice::Auto => None,
            Choice::Fixed(structure) => Some(structure),
        }
    }

    /// The name after `structure`, unless the command line overrides it.
    pub fn structure_span(&self) -> Option<Span> {
        self.analysis.declarations.structure.filter(|_| self.choice == self.analysis.choice)
    }

    pub fn declares_chains(&self) -> bool {
        let declarations = &self.analysis.declarations;
        !(declarations.chains.is_empty() && declarations.classes.is_empty())
    }

    /// Whether the vertex below may be nameless while chains are declared, which may list it by a
    /// name that counts from this one.
    pub fn names_the_next(&self, vertex: VertexId) -> bool {
        let below = self.graph.vertices.get(vertex.index() + 1);
        self.declares_chains()
            && (below.is_some_and(|below| below.origin == Origin::Nameless) || !self.is_flat())
    }

    pub fn statement(&self, vertex: VertexId) -> &'a Statement {
        &self.analysis.tree.statements[self.analysis.source_map.statement(vertex)]
    }

    /// `None` for an added vertex.
    pub fn body(&self, vertex: VertexId) -> Option<&'a Body> {
        match &self.statement(vertex).kind {
            StatementKind::Vertex(written) if !self.graph[vertex].is_added() => Some(&written.body),
            _ => None,
        }
    }

    pub fn written_arms(&self, vertex: VertexId) -> &'a [tree::Arm] {
        self.body(vertex).map_or(&[], Body::arms)
    }

    /// The target of an arm as the user wrote it.
    pub fn target_name(&self, vertex: VertexId, arm: usize) -> Cow<'a, str> {
        normalized(self.written_arms(vertex)[arm].target.span.of(self.text))
    }

    /// Whether every arc is one that a statement spells or falls along, and every label a vertex.
    /// Only then does the graph show all that an edit of a label concerns.
    pub fn is_flat(&self) -> bool {
        *self.is_flat.get_or_init(|| {
            let Analysis { tree, source_map, .. } = self.analysis;
            let statements =
                tree.statements.iter().filter(|it| matches!(it.kind, StatementKind::Vertex(_)));
            let own = self.graph.vertex_ids().filter_map(|id| source_map.editable(id));
            tree.blocks.is_empty()
                && self.graph.whenever.is_empty()
                && self.flow.conditionals.iter().all(|&id| self.graph[id].origin != Origin::Control)
                && statements.count() == own.count()
        })
    }
}
