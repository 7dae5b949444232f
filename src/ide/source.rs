//! One analysed version of a text, and the queries on it that several features share.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::graph::flow::Flow;
use crate::graph::{Target, VertexId};
use crate::logic::bit_string;
use crate::lower::{Definition, DefinitionKind, Reference, Scope, ScopeKind, Symbol};
use crate::prove::{self, Decision};
use crate::report::notation;
use crate::syntax::tree::{Statement, StatementKind};
use crate::syntax::{Token, TokenKind, normalized};
use crate::synth::{ChainId, ClassId, ControlUnit};

/// One version of a text, analysed. The control unit is built when a feature first needs it.
pub struct SourceFile {
    pub analysis: Analysis,
    unit: OnceLock<Option<ControlUnit>>,
    flow: OnceLock<Flow>,
    decisions: OnceLock<Vec<Decision>>,
    /// By the statement of a `repeat` or `call`: indices of the scopes that it enters.
    scopes: OnceLock<FxHashMap<usize, Vec<usize>>>,
}

impl SourceFile {
    #[cfg(any(test, fuzzing))]
    pub fn new(text: impl Into<String>, file_stem: &str) -> Self {
        Self::of(Analysis::new(text, file_stem))
    }

    pub fn of(analysis: Analysis) -> Self {
        let (unit, flow, decisions, scopes) = Default::default();
        Self { analysis, unit, flow, decisions, scopes }
    }

    pub fn has_errors(&self) -> bool {
        !self.analysis.errors.is_empty()
    }

    /// Decides the assertions, which may take long. Nothing else waits for that.
    pub fn decide(&self, is_cancelled: &dyn Fn() -> bool) -> &[Decision] {
        if self.decisions.get().is_none() {
            let decisions = prove::assertions(&self.analysis, self.analysis.choice, is_cancelled);
            if !is_cancelled() {
                self.decisions.get_or_init(|| decisions);
            }
        }
        self.decisions()
    }

    /// Empty until [`Self::decide`] has finished.
    pub fn decisions(&self) -> &[Decision] {
        self.decisions.get().map_or(&[], Vec::as_slice)
    }

    /// The unit that `synth` writes or, with errors, the nearest to it. `None` past a limit.
    pub(super) fn unit(&self) -> Option<&ControlUnit> {
        let build = || {
            self.analysis.graph.start?;
            self.analysis.synthesizer().ok()?.unverified(self.analysis.choice).ok()
        };
        self.unit.get_or_init(build).as_ref()
    }

    /// The unit, unless the text has errors.
    pub(super) fn valid_unit(&self) -> Option<&ControlUnit> {
        if self.has_errors() { None } else { self.unit() }
    }

    /// The statement that `offset` is in or at the edge of.
    pub(super) fn statement_at(&self, offset: u32) -> Option<&Statement> {
        self.analysis.tree.statement_at(offset)
    }

    pub(super) fn statement_of(&self, vertex: VertexId) -> &Statement {
        &self.analysis.tree.statements[self.analysis.source_map.statement(vertex)]
    }

    /// The written vertex in whose statement `offset` lies.
    pub(super) fn vertex_at(&self, offset: u32) -> Option<VertexId> {
        let Analysis { tree, source_map, .. } = &self.analysis;
        source_map.copies(tree.statement_index(offset)?).first().copied()
    }

    /// The token at `offset`; between two, a word wins over punctuation.
    pub fn token_at(&self, offset: u32) -> Option<Token> {
        let tokens = &self.analysis.tree.tokens;
        let started = &tokens[..tokens.partition_point(|token| token.span.start <= offset)];
        let touching = || started.iter().rev().take_while(|token| token.span.touches(offset));
        touching().find(|token| token.kind.is_word()).or(touching().next()).copied()
    }

    /// The name at `offset`. In a range, the span is that of the end under the cursor.
    pub(super) fn reference_at(&self, offset: u32) -> Option<Reference> {
        let token = self.token_at(offset).filter(|token| token.kind == TokenKind::Name)?;
        let name = normalized(token.span.of(&self.analysis.text));
        let found = self.analysis.source_map.references.iter().find(|reference| {
            reference.span.covers(token.span) && self.name_of(reference.symbol) == name
        });
        found.map(|&reference| Reference { span: token.span, ..reference })
    }

    /// The default name of a chain in a `class` line, which name resolution does not know.
    pub(super) fn computed_chain_at(&self, offset: u32) -> Option<(ChainId, Span)> {
        let StatementKind::Class(group) = &self.statement_at(offset)?.kind else { return None };
        let span = self.token_at(offset).filter(|token| token.span != group.name)?.span;
        let (partition, name) = (&self.analysis.partition, span.of(&self.analysis.text));
        Some((partition.chain_ids().find(|&id| partition[id].name == name)?, span))
    }

    pub(super) fn references_to(&self, symbol: Symbol) -> impl Iterator<Item = &Reference> {
        let references = self.analysis.source_map.references.iter();
        references.filter(move |reference| reference.symbol == symbol)
    }

    /// The data signal that declares the named value with this index. It is defined after its values.
    pub(super) fn owner_of_value(&self, index: u32) -> Option<&Definition> {
        let later = &self.analysis.source_map.definitions[index as usize..];
        later.iter().find(|definition| definition.kind != DefinitionKind::Value)
    }

    pub(super) fn name_of(&self, symbol: Symbol) -> &str {
        let Analysis { graph, source_map, declarations, .. } = &self.analysis;
        match symbol {
            Symbol::Signal(id) => &graph[id].name,
            Symbol::Value(field, index) => &graph[field].values[index as usize].name,
            Symbol::Vertex(id) => &graph[id].name,
            Symbol::Defined(index) => &source_map.definitions[index as usize].name,
            Symbol::Chain(index) => &declarations.chains[index as usize].name,
            Symbol::Class(index) => &declarations.classes[index as usize].name,
        }
    }

    /// As [`shown_address`]; `None` for a conditional, or when there is no unit.
    pub(super) fn address_of(&self, vertex: VertexId) -> Option<String> {
        let unit = self.unit()?;
        Some(shown_address(unit, unit.address_of(vertex)?))
    }

    pub(super) fn coded_chain(&self, name: &str, chain: ChainId) -> String {
        let code = self.unit().map_or(0, |unit| unit.layout.chain_code(chain));
        notation::coded_chain(self.unit(), name, code)
    }

    pub(super) fn coded_class(&self, name: &str, class: ClassId) -> String {
        notation::coded_class(self.unit(), &self.analysis.partition, name, class)
    }

    pub(super) fn flow(&self) -> &Flow {
        self.flow.get_or_init(|| Flow::new(&self.analysis.graph))
    }

    /// The scopes that the copies of a `repeat` or `call` enter. An unrolled loop gives its first
    /// pass.
    pub(super) fn scopes_of(&self, statement: usize) -> impl Iterator<Item = &Scope> {
        let Analysis { tree, source_map, .. } = &self.analysis;
        let all = self.scopes.get_or_init(|| {
            let mut all = FxHashMap::<usize, Vec<usize>>::default();
            for (index, scope) in source_map.scopes.iter().enumerate() {
                let labels = match &scope.kind {
                    ScopeKind::Routine { calls, .. } => calls.iter().map(|it| it.span).collect(),
                    ScopeKind::Pass { index: 1.., .. } => Vec::new(),
                    _ => vec![scope.span],
                };
                for at in labels.iter().filter_map(|label| tree.statement_index(label.start)) {
                    all.entry(at).or_default().push(index);
                }
            }
            for indices in all.values_mut() {
                indices.dedup();
            }
            all
        });
        all.get(&statement).into_iter().flatten().map(|&index| &source_map.scopes[index])
    }

    /// The first vertex of each scope that a `repeat` or `call` enters.
    pub(super) fn entries(&self, statement: usize) -> impl Iterator<Item = VertexId> {
        self.scopes_of(statement).filter_map(|scope| self.skip_added(scope.entry).vertex())
    }

    /// Follows `target` past the added conditionals that only make a call or clear a counter.
    pub(super) fn skip_added(&self, mut target: Target) -> Target {
        let graph = &self.analysis.graph;
        while let Some(vertex) = target.vertex().map(|id| &graph[id]).filter(|it| it.is_added())
            && let [only] = vertex.arms()
        {
            target = only.target;
        }
        target
    }
}

/// `001·10` where an address is a chain code and a component code, or else plain bits.
/// A unit of one cell has no address bits; its cell is shown as `0`.
pub(super) fn shown_address(unit: &ControlUnit, address: u64) -> String {
    let layout = &unit.layout;
    let mut bits = bit_string(address, layout.address_width.max(1));
    if layout.structure.shares_codes() && layout.chain_width > 0 && layout.component_width > 0 {
        bits.insert(layout.chain_width as usize, '·');
    }
    bits
}
