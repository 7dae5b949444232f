//! What all steps of lowering share.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::frames::{BodyNames, Frame, Live};
use super::name_table::NameTable;
use super::recording::{Recording, Seen};
use super::scopes::{ScopeId, ScopeKind};
use super::settings::Setting;
use super::source_map::{Site, SourceMap};
use super::symbols::{Definition, DefinitionKind, Reference, Symbol};
use super::undefined::Undefined;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Span, limits};
use crate::graph::{
    Docs, Graph, Origin, Probe, RegisterId, SignalId, Status, StatusId, Variable, Vertex, VertexId,
};
use crate::logic::Budget;
use crate::syntax::Tree;
use crate::syntax::mistakes::values::not_a_range;
use crate::syntax::tree::{Names, Statement, StatementKind};
use crate::text::{Name, NameRange, normalized};

pub(super) struct Resolver<'a> {
    pub text: &'a str,
    pub tree: &'a Tree,
    pub diagnostics: &'a mut Diagnostics,
    pub undefined: &'a mut Undefined,
    pub graph: Graph,
    pub map: SourceMap,
    pub recording: Recording,
    /// Only while later uses go unrecorded.
    pub seen: Option<Seen>,

    pub signals: NameTable<SignalId>,
    /// Keyed by where the field is declared, which a range of fields shares.
    pub values: FxHashMap<(Span, Name), u32>,
    /// Constants, groups and pins, as indices of definitions. No signal has one of these names.
    pub defined: FxHashMap<Name, u32>,
    /// By definition; a group with an error is missing.
    pub groups: FxHashMap<u32, Rc<[Setting]>>,
    /// The labels outside all bodies.
    pub vertices: NameTable<VertexId>,
    /// The definitions of those among them whose vertex is only a way in, such as a call's.
    pub labels: FxHashMap<Name, u32>,
    /// By the statement that opens the body.
    pub bodies: FxHashMap<usize, BodyNames>,

    /// By scope.
    pub frames: Vec<Frame>,
    /// Where names are looked up now.
    pub scope: Option<ScopeId>,
    /// The number of vertices before those of the routines.
    pub main_end: usize,
    /// Ascending, until compaction. Most steps need only these few of the vertices.
    pub conditionals: Vec<VertexId>,
    /// Those of them that count, call or only lead on.
    pub controls: Vec<VertexId>,
    /// The loop counters and the return registers, from the outermost.
    pub counters: Vec<RegisterId>,
    pub returns: Vec<RegisterId>,
    /// For a conditional that was copied, its first copy.
    pub twins: FxHashMap<VertexId, VertexId>,
    /// By conditional: its `<wait c>`.
    pub waits: FxHashMap<VertexId, VertexId>,
    /// The conditionals on the way from the first label to the first vertex.
    pub passed_by_reset: FxHashSet<VertexId>,
    /// The arguments that are names, each with its place and whether a use has looked it up.
    pub arguments: FxHashMap<Span, (Option<ScopeId>, bool)>,
    /// Where outputs are given a `*`.
    pub free_values: Vec<(SignalId, Span)>,
    /// By signal: the `exclusive` lines that name it.
    pub exclusive_in: Vec<Vec<usize>>,
    /// By vertex or arm, and exclusive signal: the action that raises it.
    pub raised_at: FxHashMap<(Span, SignalId), Span>,
    /// By signal: its position in the last list of actions that set it.
    pub last_set: Vec<usize>,
    pub guard_work: Budget,
    /// For names that a short text stands for: in ranges, groups and stretches of chains.
    pub names_left: Budget,

    statuses: FxHashMap<Probe, u32>,
    /// What copies of bodies have already recorded and reported.
    recorded: FxHashSet<(Span, Symbol)>,
    reported: FxHashSet<(Span, Code)>,
}

/// One name of a list, written out or standing inside a range.
#[derive(Clone, Copy)]
pub(super) struct Mention<'a> {
    pub name: &'a str,
    pub span: Span,
    pub in_range: bool,
}

impl<'a> Resolver<'a> {
    pub fn new(
        text: &'a str,
        tree: &'a Tree,
        recording: Recording,
        undefined: &'a mut Undefined,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        let mut map = SourceMap::default();
        // About every other token is a name. Room to spare is never touched, while growing would copy.
        map.references.reserve(tree.tokens.len() / 4 * 3);
        Self {
            text,
            tree,
            diagnostics,
            undefined,
            graph: Graph::default(),
            map,
            recording,
            seen: None,
            signals: NameTable::new(),
            values: FxHashMap::default(),
            defined: FxHashMap::default(),
            groups: FxHashMap::default(),
            vertices: NameTable::new(),
            labels: FxHashMap::default(),
            bodies: FxHashMap::default(),
            frames: Vec::new(),
            scope: None,
            main_end: 0,
            conditionals: Vec::new(),
            controls: Vec::new(),
            counters: Vec::new(),
            returns: Vec::new(),
            twins: FxHashMap::default(),
            waits: FxHashMap::default(),
            passed_by_reset: FxHashSet::default(),
            arguments: FxHashMap::default(),
            free_values: Vec::new(),
            exclusive_in: Vec::new(),
            raised_at: FxHashMap::default(),
            last_set: Vec::new(),
            guard_work: Budget::new(limits::GUARD_WORK.max),
            names_left: Budget::new(limits::RANGE_TOTAL.max),
            statuses: FxHashMap::default(),
            recorded: FxHashSet::default(),
            reported: FxHashSet::default(),
        }
    }

    pub fn name_algorithm(&mut self, default_name: &str) {
        let found = self.sole_statement("algorithm", |kind| match kind {
            StatementKind::Algorithm(name) => Some(*name),
            _ => None,
        });
        self.graph.name = found.map_or(default_name.into(), |(_, name)| self.name(name).into());
        self.graph.docs = found.and_then(|(statement, _)| self.docs(statement.span));
    }

    /// The first statement of a kind that a file may hold only once, with what it gives.
    pub fn sole_statement<T>(
        &mut self,
        keyword: &str,
        content: fn(&StatementKind) -> Option<T>,
    ) -> Option<(&'a Statement, T)> {
        let statements = self.tree.declarations();
        let mut found =
            statements.filter_map(|statement| Some((statement, content(&statement.kind)?)));
        let first = found.next()?;
        for (again, _) in found {
            self.report_given_twice(keyword, again, first.0);
        }
        Some(first)
    }

    pub fn name(&self, span: Span) -> Cow<'a, str> {
        normalized(span.of(self.text))
    }

    pub fn docs(&self, of: Span) -> Docs {
        self.tree.docs_before(self.text, of.start).map(Into::into)
    }

    pub fn statement(&self, vertex: VertexId) -> &'a Statement {
        &self.tree.statements[self.map.statement(vertex)]
    }

    /// Visits a name, or each name of a range until `visit` gives `None`, which is passed on.
    pub fn each_name(
        &mut self,
        names: Names,
        mut visit: impl FnMut(&mut Self, Mention<'_>) -> Option<()>,
    ) -> Option<()> {
        let Some(last) = names.last else {
            let span = self.name_for(names.first)?;
            return visit(self, Mention::written(&self.name(span), span));
        };
        let (first, span) = (names.first.of(self.text), names.span());
        match self.checked_range(first, last.of(self.text), span) {
            Ok(range) => range
                .names()
                .try_for_each(|name| visit(self, Mention { name: &name, span, in_range: true })),
            Err(error) => {
                self.undefined.excuse_stems([first, last.of(self.text)]);
                self.report(*error);
                None
            }
        }
    }

    fn checked_range(
        &mut self,
        first: &str,
        last: &str,
        span: Span,
    ) -> Result<NameRange, Box<Diagnostic>> {
        let range = NameRange::new(first, last).ok_or_else(|| not_a_range(first, last, span))?;
        if range.len() > limits::RANGE_LENGTH.max {
            return Err(limits::RANGE_LENGTH.exceeded("this range", span).into());
        }
        let spent = self.names_left.spend(range.len());
        spent.map_err(|_| limits::RANGE_TOTAL.exceeded("this file", span))?;
        Ok(range)
    }

    #[inline]
    pub fn record(&mut self, mention: Mention<'_>, symbol: Symbol, is_definition: bool) {
        let Mention { span, in_range, .. } = mention;
        if self.seen.as_mut().is_some_and(|seen| seen.repeats(symbol)) {
            return;
        }
        if self.scope.is_none() || self.recorded.insert((span, symbol)) {
            self.map.references.push(Reference { span, symbol, is_definition, in_range });
        }
    }

    #[inline]
    pub fn record_use(&mut self, span: Span, symbol: Symbol) {
        self.record(Mention::written("", span), symbol, false);
    }

    /// Gives the index of the new definition.
    pub fn define(&mut self, span: Span, kind: DefinitionKind) -> u32 {
        let index = self.map.definitions.len() as u32;
        let name = self.name(span);
        let statement = self.tree.statements.partition_point(|it| it.span.end < span.end) as u32;
        self.map.definitions.push(Definition { name: name.as_ref().into(), span, statement, kind });
        self.record(Mention::written(&name, span), Symbol::Defined(index), true);
        index
    }

    /// Defines a name in the name space of signals, unless it is taken.
    pub fn define_beside_signals(&mut self, span: Span, kind: DefinitionKind) -> Option<u32> {
        let name = self.name(span);
        let signal = self.signals.get(&name).map(|id| self.graph[id].span);
        if let Some(taken) = signal.or_else(|| Some(self.definition(&name)?.1.span)) {
            self.report_clash(&name, [span, taken]);
            return None;
        }
        let index = self.define(span, kind);
        self.defined.insert(name.into(), index);
        Some(index)
    }

    /// The constant, group or pin of this name.
    pub fn definition(&self, name: &str) -> Option<(u32, &Definition)> {
        self.defined.get(name).map(|&index| (index, &self.map.definitions[index as usize]))
    }

    #[inline]
    pub fn push_vertex(&mut self, vertex: Vertex, site: Site) -> VertexId {
        let id = VertexId::new(self.graph.vertices.len());
        if vertex.is_conditional() {
            self.conditionals.push(id);
            self.controls.extend((vertex.origin == Origin::Control).then_some(id));
        }
        self.graph.vertices.push(vertex);
        self.map.sites.push(site);
        id
    }

    pub fn live(&self, scope: Option<ScopeId>) -> Live {
        scope.map_or_else(Live::default, |scope| self.frames[scope.index()].live)
    }

    /// Whether a vertex is laid out only to be checked.
    pub fn is_dry(&self, vertex: VertexId) -> bool {
        self.map.scope(vertex).is_some_and(|scope| self.frames[scope.index()].is_dry)
    }

    /// The variable of guards that shows what `probe` finds.
    pub fn status(&mut self, probe: Probe, name: impl FnOnce(&Graph) -> Name) -> u32 {
        let graph = &mut self.graph;
        *self.statuses.entry(probe).or_insert_with(|| {
            graph.statuses.push(Status { name: name(graph), probe });
            Variable::Status(StatusId::new(graph.statuses.len() - 1)).number(graph)
        })
    }

    pub fn is_tested(&self, microop: SignalId) -> bool {
        self.graph[microop].bits.clone().any(|bit| self.statuses.contains_key(&Probe::Shown(bit)))
    }

    /// Reports a mistake in a body once for all its copies, with the calls that led to the first.
    pub fn report(&mut self, mut error: Diagnostic) {
        if self.scope.is_some() && !self.reported.insert((error.span, error.code)) {
            return;
        }
        for scope in self.map.enclosing(self.scope).take(Diagnostic::MOST_RELATED) {
            if let ScopeKind::Macro { name, definition } = &scope.kind
                && scope.span != *definition
            {
                error = error.related(scope.span, format!("in this call of `{name}`"));
            }
        }
        self.diagnostics.push(error);
    }

    /// Whether an error here would go unheard, so that costly words for it are wasted.
    pub fn is_silenced(&self, code: Code, span: Span) -> bool {
        self.diagnostics.is_full() || self.reported.contains(&(span, code))
    }
}

impl<'a> Mention<'a> {
    pub fn written(name: &'a str, span: Span) -> Self {
        Self { name, span, in_range: false }
    }
}
