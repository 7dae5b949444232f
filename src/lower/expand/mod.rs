//! Makes and names the vertices, inlining each call of a macro and unrolling
//! short loops. It also allocates the loop counters and return registers.
//!
//! Written vertices come out with their kinds and counts, and nothing else. A forwarder that leads
//! on as its statement's arrow does comes out with no arm. This stage recurses only as deep as
//! `call_graph` has found the bodies to nest.

mod call_graph;
mod instances;

use std::rc::Rc;

use call_graph::CallGraph;
use compact_str::format_compact;
use rustc_hash::FxHashMap;

use super::bodies::{BodyNames, Expansion};
use super::flow_graph::{FlowGraph, empty_operator, forwarder};
use super::source_map::{DefinitionKind, Provenance, ScopeId, Symbol, VertexSource};
use super::{Context, DataBuilder, Recording, Resolver, SymbolTable};
use crate::diagnostic::{Span, limits};
use crate::graph::{Graph, Origin, RegisterId, Target, Vertex, VertexId, VertexKind};
use crate::syntax::tree::{self, Block, Body, Duration, StatementKind};
use crate::text::Name;

struct Expander<'e, 'a> {
    cx: &'e mut Context<'a>,
    symbols: &'e SymbolTable,
    data: &'e mut DataBuilder,
    calls: &'e CallGraph<'a>,
    flow: FlowGraph,
    expansion: Expansion,
    /// The copy of a body that is being expanded.
    scope: Option<ScopeId>,
    /// By the statement that opens the body.
    body_names: FxHashMap<usize, Rc<BodyNames>>,
    /// The return registers, from the outermost.
    return_registers: Vec<RegisterId>,
    /// By callable: the calls of a routine so far.
    routine_calls: Vec<Vec<VertexId>>,
    is_expanded: Vec<bool>,
    has_long_name: bool,
}

/// The shown name of a vertex or scope, its label and the index of its statement.
#[derive(Clone)]
struct ShownLabel {
    name: Name,
    span: Span,
    statement: usize,
}

pub(super) fn expand(
    cx: &mut Context<'_>,
    symbols: &SymbolTable,
    data: &mut DataBuilder,
    graph: Graph,
) -> (FlowGraph, Expansion) {
    let first_callable = cx.index.definitions.len();
    let calls = &CallGraph::new(cx);
    let (mut flow, mut expansion) =
        (FlowGraph { graph, ..FlowGraph::default() }, Expansion::default());
    expansion.callables = first_callable..cx.index.definitions.len();
    let statements = &cx.tree.statements;
    let mut labels = statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Vertex(vertex) => Some(vertex.label),
        _ => None,
    });
    if statements.len() > limits::VERTICES.max
        && let Some(label) = labels.nth(limits::VERTICES.max)
    {
        cx.report(limits::VERTICES.exceeded("this file", label));
        return (flow, expansion);
    }
    flow.graph.vertices.reserve(statements.len() / 4 * 5);
    flow.map.sources.reserve(statements.len() / 4 * 5);
    let mut expander = Expander {
        cx,
        symbols,
        data,
        calls,
        flow,
        expansion,
        scope: None,
        body_names: FxHashMap::default(),
        return_registers: Vec::new(),
        routine_calls: vec![Vec::new(); calls.callables.len()],
        is_expanded: vec![false; calls.callables.len()],
        has_long_name: false,
    };
    expander.members(None, "");
    expander.expansion.main_end = expander.flow.graph.vertices.len();
    for &index in &calls.callers_first {
        if !expander.routine_calls[index].is_empty() {
            expander.definition(index);
        }
    }
    for &index in &calls.callers_first {
        if !expander.is_expanded[index] {
            expander.definition(index);
        }
    }
    (expander.flow, expander.expansion)
}

impl<'a> Expander<'_, 'a> {
    fn resolver(&mut self) -> Resolver<'_, 'a> {
        let (graph, bodies) = (&self.flow.graph, &self.expansion.bodies);
        Resolver {
            cx: self.cx,
            graph,
            symbols: self.symbols,
            data: self.data,
            bodies,
            scope: self.scope,
        }
    }

    /// Expands the statements of a body, or of none. Gives the first vertex of each, for a body.
    fn members(&mut self, block: Option<&'a Block>, prefix: &str) -> Vec<VertexId> {
        let (mut members, mut last_named, mut nameless_since) = (Vec::new(), None, 0);
        for (statement, written) in self.cx.tree.vertices_in(block) {
            nameless_since += 1;
            if written.named {
                (last_named, nameless_since) = (Some(self.cx.name(written.label)), 0);
            }
            let name = match (block, last_named.as_deref(), nameless_since) {
                (None, Some(label), 0) => label.into(),
                (None, label, _) => format_compact!("{}+{nameless_since}", label.unwrap_or("_")),
                (Some(_), Some(label), 0) => format_compact!("{prefix}.{label}"),
                (Some(_), Some(label), _) => format_compact!("{prefix}.{label}+{nameless_since}"),
                (Some(_), None, _) => format_compact!("{prefix}.{nameless_since}"),
            };
            let id = self.member(ShownLabel { name, span: written.label, statement }, written);
            if block.is_some() {
                members.push(id);
            } else if written.named {
                self.define_label(id);
            }
        }
        members
    }

    fn member(&mut self, label: ShownLabel, written: &'a tree::Vertex) -> VertexId {
        let origin = if written.named { Origin::Named } else { Origin::Nameless };
        let mut cycles = 1;
        match &written.body {
            Body::Operator { duration, .. } => match duration.as_deref() {
                None => {}
                Some(Duration::For(count)) if self.resolver().is_constant(count) => {
                    match self.resolver().number(count) {
                        Some(0) => return self.push_control(label),
                        count => cycles = count.unwrap_or(1),
                    }
                }
                Some(duration) => {
                    let keyword = if let Duration::For(_) = duration { "for" } else { "until" };
                    let test =
                        ShownLabel { name: format_compact!("<{keyword} {}>", label.name), ..label };
                    let id = self.push(label, origin, empty_operator(1, Target::Unknown));
                    let test = self.push(test, Origin::Until, VertexKind::Conditional(Vec::new()));
                    if let Duration::For(_) = duration {
                        self.flow.count_tests.insert(test);
                    }
                    return id;
                }
            },
            Body::If(_) | Body::Branch(_) | Body::Priority(_) => {
                return self.push(label, origin, VertexKind::Conditional(Vec::new()));
            }
            Body::Repeat { count, .. } => {
                let passes = count.as_ref().and_then(|count| self.resolver().number(count));
                if let Some(block) = self.cx.tree.block(label.statement) {
                    return self.repeat(label, block, passes.unwrap_or(1));
                }
            }
            Body::Call { call, .. } => {
                if let Some(id) = self.call(&label, call) {
                    return id;
                }
            }
        }
        // A loop or call with an error stands as an operator vertex too.
        self.push(label, origin, empty_operator(cycles, Target::Unknown))
    }

    /// Enters the label of a vertex outside all bodies.
    fn define_label(&mut self, id: VertexId) {
        let Self { cx, flow: FlowGraph { graph, map, .. }, expansion, .. } = self;
        let Vertex { name, span, origin, .. } = &graph[id];
        match expansion.vertices.claim(name, id) {
            Ok(()) if *origin == Origin::Control => {
                expansion
                    .defined_labels
                    .insert(name.clone(), cx.define(*span, DefinitionKind::Label));
            }
            Ok(()) if cx.index.recording == Recording::FirstUses => {}
            Ok(()) => cx.index.add_definition(&cx.mention(*span), Symbol::Vertex(id)),
            // A statement that does not parse may be a stray copy of this one's first line.
            Err(first) if cx.tree.statements[map.statement(first)].damaged => {}
            Err(first) => {
                cx.undefined.note_duplicate_label(name);
                cx.report_duplicate("vertex", &cx.mention(*span), graph[first].span);
            }
        }
    }

    fn push(&mut self, label: ShownLabel, origin: Origin, kind: VertexKind) -> VertexId {
        let (ShownLabel { name, span, statement }, scope) = (label, self.scope);
        let (provenance, docs) = match origin {
            Origin::Control | Origin::Until => (Provenance::Added, None),
            _ if scope.is_some() => (Provenance::Expanded, self.cx.docs(span)),
            _ => (Provenance::Written, self.cx.docs(span)),
        };
        let source = VertexSource { statement: statement as u32, scope, provenance };
        self.flow.push(Vertex { name, origin, span, docs, kind }, source)
    }

    /// Appends a forwarder that has no arm yet.
    fn push_control(&mut self, label: ShownLabel) -> VertexId {
        self.push(label, Origin::Control, VertexKind::Conditional(Vec::new()))
    }

    fn forward(&mut self, from: VertexId, target: Target) {
        let vertex = self.flow.vertex_mut(from);
        vertex.kind = forwarder(vertex.span, Default::default(), target);
    }

    fn fall_through(&mut self, from: VertexId) {
        self.forward(from, Target::Vertex(VertexId::new(from.index() + 1)));
    }
}
