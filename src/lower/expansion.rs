//! Lays out and names the vertices, with a copy of a body for each call and each unrolled pass.
//!
//! It recurses only as deep as `call_graph` has found the bodies to nest.

use compact_str::format_compact;

use super::call_graph::{CallGraph, Callable};
use super::frames::{Argument, Frame, Live};
use super::placing::Title;
use super::resolver::Resolver;
use super::scopes::{Scope, ScopeId, ScopeKind};
use crate::diagnostic::limits;
use crate::graph::{Operator, Origin, Purpose, Target, VertexId, VertexKind};
use crate::syntax::tree::{self, Block, Body, Duration, StatementKind};
use crate::text::Name;

/// A `repeat` of plain vertices is unrolled if that adds no more than so many.
const MOST_UNROLLED: u64 = 4;

struct Expansion<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    calls: &'r CallGraph<'a>,
    /// By callable: the calls of a routine so far.
    routine_calls: Vec<Vec<VertexId>>,
    is_laid_out: Vec<bool>,
    has_long_name: bool,
}

/// A copy of a body that is to be laid out.
struct Instance<'a> {
    kind: ScopeKind,
    block: &'a Block,
    title: Title,
    /// What the names of its vertices begin with.
    prefix: Name,
    entries: Vec<VertexId>,
    arguments: Vec<Argument>,
    live: Live,
}

impl<'a> Resolver<'a> {
    /// The vertices that are written come out with their kinds and counts, and nothing else. The
    /// conditionals that lead on as their statement's arrow does come out with no arm.
    pub(super) fn lay_out(&mut self, calls: &CallGraph<'a>) {
        let written = self.tree.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Vertex(vertex) => Some(vertex.label),
            _ => None,
        });
        if self.tree.statements.len() > limits::VERTICES.max
            && let Some(label) = { written }.nth(limits::VERTICES.max)
        {
            return self.report(limits::VERTICES.exceeded("this file", label));
        }
        let expected = self.tree.statements.len();
        self.vertices.reserve(expected);
        self.graph.vertices.reserve(expected + expected / 4);
        self.map.sites.reserve(expected + expected / 4);
        let count = calls.callables.len();
        let mut expansion = Expansion {
            resolver: self,
            calls,
            routine_calls: vec![Vec::new(); count],
            is_laid_out: vec![false; count],
            has_long_name: false,
        };
        expansion.members(None, "");
        expansion.resolver.main_end = expansion.resolver.graph.vertices.len();
        for &index in &calls.callers_first {
            if !expansion.routine_calls[index].is_empty() {
                expansion.stand_alone(index);
            }
        }
        for &index in &calls.callers_first {
            if !expansion.is_laid_out[index] {
                expansion.stand_alone(index);
            }
        }
    }
}

impl<'a> Expansion<'_, 'a> {
    /// Lays out a routine after the main text, or a macro that nothing has called.
    fn stand_alone(&mut self, index: usize) {
        let Callable { written, block } = self.calls.callables[index];
        let entries = std::mem::take(&mut self.routine_calls[index]);
        self.is_laid_out[index] = true;
        let resolver = &mut *self.resolver;
        let mut live = Live::default();
        for caller in entries.iter().map(|&call| resolver.live(resolver.map.scope(call))) {
            live.counters = live.counters.max(caller.counters);
            live.returns = live.returns.max(caller.returns);
        }
        let name = Name::from(resolver.name(written.name));
        let kind = if written.is_routine {
            let highest = entries.len().checked_sub(1).filter(|&highest| highest > 0);
            let register =
                highest.map(|it| resolver.register(Purpose::Return, &mut live, it as u64));
            ScopeKind::Routine { register, calls: Vec::new() }
        } else {
            ScopeKind::Macro { name: name.clone(), definition: written.name }
        };
        // A loop or a macro's call with the same name would name its vertices alike.
        let mut prefix = name.clone();
        let has_body = |id: VertexId| !resolver.graph[id].arms().is_empty();
        if resolver.vertices.get(&prefix).is_some_and(has_body) {
            prefix.push_str("[0]");
        }
        let arguments = vec![Argument::Unknown; written.parameters.len()];
        let title = Title { name, span: written.name, statement: block.header };
        let exit = self.body(Instance { kind, block, title, prefix, entries, arguments, live });
        self.resolver.lead(exit, Target::End);
    }

    /// Gives the first vertex of each statement, for a body.
    fn members(&mut self, block: Option<&'a Block>, prefix: &str) -> Vec<VertexId> {
        let tree = self.resolver.tree;
        let (mut members, mut last_named, mut nameless_since) = (Vec::new(), None, 0);
        for (statement, written) in tree.vertices_in(block) {
            nameless_since += 1;
            if written.named {
                (last_named, nameless_since) = (Some(self.resolver.name(written.label)), 0);
            }
            let name = match (block, last_named.as_deref(), nameless_since) {
                (None, Some(label), 0) => label.into(),
                (None, label, _) => format_compact!("{}+{nameless_since}", label.unwrap_or("_")),
                (Some(_), Some(label), 0) => format_compact!("{prefix}.{label}"),
                (Some(_), Some(label), _) => format_compact!("{prefix}.{label}+{nameless_since}"),
                (Some(_), None, _) => format_compact!("{prefix}.{nameless_since}"),
            };
            let id = self.member(statement, written, name);
            if block.is_some() {
                members.push(id);
            } else if written.named {
                self.resolver.define_label(id);
            }
        }
        members
    }

    fn member(&mut self, statement: usize, written: &'a tree::Vertex, name: Name) -> VertexId {
        let operator = |cycles| {
            VertexKind::Operator(Operator {
                outputs: Default::default(),
                cycles,
                next: Target::Unknown,
            })
        };
        let title = Title { name, span: written.label, statement };
        let is_whole = !self.resolver.tree.statements[statement].damaged;
        match &written.body {
            Body::Operator { duration, .. } => match duration.as_deref() {
                None => self.resolver.place_written(title, written, operator(1)),
                Some(Duration::For(count)) => match self.resolver.number(count) {
                    Some(0) => self.resolver.place_control(title),
                    cycles => {
                        self.resolver.place_written(title, written, operator(cycles.unwrap_or(1)))
                    }
                },
                Some(Duration::Until(..)) => {
                    let test = Title { name: format_compact!("<until {}>", title.name), ..title };
                    let id = self.resolver.place_written(title, written, operator(1));
                    self.resolver.place_added(test, Origin::Until);
                    id
                }
            },
            Body::If(_) | Body::Branch(_) | Body::Priority(_) => {
                self.resolver.place_written(title, written, VertexKind::Conditional(Vec::new()))
            }
            Body::Repeat { count, .. } => {
                let passes = count.as_ref().and_then(|count| self.resolver.number(count));
                match self.resolver.tree.block(statement) {
                    Some(block) => self.repeat(title, block, passes.unwrap_or(1)),
                    None => self.resolver.place_written(title, written, operator(1)),
                }
            }
            Body::Call { call, .. } => {
                let Some(index) = self.resolver.callee(self.calls, call.name) else {
                    return self.resolver.place_written(title, written, operator(1));
                };
                let callee = self.calls.callables[index];
                let is_whole =
                    is_whole && !self.resolver.tree.statements[callee.block.header].damaged;
                let arguments = self.resolver.bind(call, callee.written, is_whole);
                if !callee.written.is_routine {
                    self.is_laid_out[index] = true;
                    return self.copy_macro(title, callee, arguments);
                }
                if self.resolver.is_in_dry_body() {
                    return self.resolver.place_written(title, written, operator(1));
                }
                let id = self.resolver.place_control(title);
                self.routine_calls[index].push(id);
                id
            }
        }
    }

    fn copy_macro(
        &mut self,
        title: Title,
        callee: Callable<'a>,
        arguments: Vec<Argument>,
    ) -> VertexId {
        let (head, definition) = (self.resolver.place_control(title.clone()), callee.written.name);
        let kind = ScopeKind::Macro { name: self.resolver.name(definition).into(), definition };
        let (prefix, live) = (title.name.clone(), self.resolver.live(self.resolver.scope));
        self.body(Instance {
            kind,
            block: callee.block,
            title,
            prefix,
            entries: vec![head],
            arguments,
            live,
        });
        self.resolver.lead_below(head);
        head
    }

    fn repeat(&mut self, title: Title, block: &'a Block, passes: u64) -> VertexId {
        let head = self.resolver.place_control(title.clone());
        let mut live = self.resolver.live(self.resolver.scope);
        let is_counted =
            passes > 1 && !self.is_short(block, passes) && !self.resolver.is_in_dry_body();
        let counter =
            is_counted.then(|| self.resolver.register(Purpose::LoopCounter, &mut live, passes - 1));
        let copies = if is_counted || self.resolver.is_in_dry_body() { 1 } else { passes.max(1) };
        let mut entry = head;
        for index in 0..copies {
            let kind = counter.map_or(ScopeKind::Pass { passes, index }, |counter| {
                ScopeKind::Loop { passes, counter }
            });
            let prefix = if copies == 1 {
                title.name.clone()
            } else {
                format_compact!("{}[{}]", title.name, index + 1)
            };
            let entries = if passes == 0 { Vec::new() } else { vec![entry] };
            self.resolver.lead_below(entry);
            let title = title.clone();
            entry = self.body(Instance {
                kind,
                block,
                title,
                prefix,
                entries,
                arguments: Vec::new(),
                live,
            });
        }
        if passes == 0 {
            self.resolver.lead(head, Target::Vertex(entry));
        }
        head
    }

    fn is_short(&self, block: &Block, passes: u64) -> bool {
        let vertices =
            || self.resolver.tree.vertices_in(Some(block)).map(|(_, vertex)| &vertex.body);
        let is_plain = |body: &Body| match body {
            Body::Operator { duration, next: None, .. } => {
                !matches!(duration.as_deref(), Some(Duration::Until(..)))
            }
            _ => false,
        };
        (passes - 1).saturating_mul(vertices().count().max(1) as u64) <= MOST_UNROLLED
            && vertices().all(is_plain)
    }

    /// Gives the conditional that ends it, which lies outside its scope.
    fn body(&mut self, instance: Instance<'a>) -> VertexId {
        let Instance {
            kind,
            block,
            title: Title { name, span, statement },
            mut prefix,
            entries,
            arguments,
            live,
        } = instance;
        if prefix.len() > limits::NAME_LENGTH.max {
            if !std::mem::replace(&mut self.has_long_name, true) {
                let error = limits::NAME_LENGTH.exceeded("the path of labels to this body", span);
                self.resolver
                    .report(error.help("shorten the labels of the loops and calls around it"));
            }
            prefix = "…".into();
        }
        let is_dry = self.resolver.is_in_dry_body() || entries.is_empty();
        let resolver = &mut *self.resolver;
        resolver.define_body(block);
        let (id, parent) = (ScopeId::new(resolver.frames.len()), resolver.scope);
        let (owner, exit_name) = match kind {
            ScopeKind::Loop { .. } | ScopeKind::Pass { .. } => (
                parent.and_then(|it| resolver.frames[it.index()].owner),
                format_compact!("<repeat {prefix}>"),
            ),
            ScopeKind::Macro { .. } | ScopeKind::Routine { .. } => {
                (Some(id), format_compact!("<return {prefix}>"))
            }
        };
        let first = VertexId::new(resolver.graph.vertices.len());
        let entry = Target::Vertex(first);
        resolver.map.scopes.push(Scope {
            kind,
            parent,
            name,
            span,
            statement: statement as u32,
            entry,
        });
        let (header, members) = (block.header, Vec::new());
        resolver.frames.push(Frame {
            header,
            members,
            first,
            exit: first,
            entries,
            owner,
            arguments,
            live,
            is_dry,
        });
        resolver.scope = Some(id);
        let members = self.members(Some(block), &prefix);
        self.resolver.scope = parent;
        let exit = self.resolver.place_control(Title { name: exit_name, span, statement });
        let frame = &mut self.resolver.frames[id.index()];
        (frame.members, frame.exit) = (members, exit);
        exit
    }
}
