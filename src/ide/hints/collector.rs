//! Finds the hints of one version of a text.

use super::hint::{Hint, HintKind};
use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::graph::{Origin, Target, VertexId};
use crate::ide::source::shown_address;
use crate::ide::{SourceFile, waits};
use crate::lower::{DefinitionKind, ScopeKind};
use crate::prove::Verdict;
use crate::report::notation::raised_flags;
use crate::syntax::TokenKind;
use crate::syntax::tree::{self, Body, Duration, StatementKind};
use crate::synth::{ChainId, ControlUnit};

/// Some clients ask for a whole file at once.
const MOST_HINTS: usize = 50_000;
const MOST_INTERVALS: usize = 4;
/// A hint lists at most this many addresses, values or outputs.
const MOST_LISTED: usize = 3;

pub fn collect_hints(
    source: &SourceFile,
    window: Span,
    wanted: &dyn Fn(HintKind) -> bool,
) -> Vec<Hint> {
    let mut collector = HintCollector { source, window, wanted, hints: Vec::new() };
    collector.constants();
    let Some(unit) = source.unit() else { return collector.hints };
    let Analysis { tree, graph, .. } = &source.analysis;
    let is_shown = |it: &tree::Statement| it.span.meets(window) && !it.damaged;
    for (index, statement) in tree.statements.iter().enumerate().filter(|(_, it)| is_shown(it)) {
        if let StatementKind::Vertex(written) = &statement.kind
            && collector.hints.len() < MOST_HINTS
        {
            collector.vertex(unit, index, written);
        }
    }
    let mut statements_with_wait = rustc_hash::FxHashSet::default();
    for (id, _) in graph.operators().filter(|&(id, _)| graph[id].is_added()) {
        let statement = source.statement_of(id);
        let is_wait = graph[id].origin == Origin::Wait;
        if is_shown(statement)
            && collector.hints.len() < MOST_HINTS
            && (!is_wait || statements_with_wait.insert(statement.span))
        {
            collector.added(unit, id);
        }
    }
    for arm in &graph.whenever {
        collector.target(arm.span.end, arm.target);
    }
    for decision in source
        .decisions()
        .iter()
        .filter(|it| matches!(it.verdict, Verdict::Proven | Verdict::Covered(_)))
    {
        collector.add(
            graph.assertions[decision.assertion].span.end,
            HintKind::Proof,
            decision.verdict.name().into(),
        );
    }
    collector.computed_codes();
    collector.hints.sort_by_key(|hint| hint.offset);
    collector.hints.truncate(MOST_HINTS);
    collector.hints
}

struct HintCollector<'a> {
    source: &'a SourceFile,
    window: Span,
    wanted: &'a dyn Fn(HintKind) -> bool,
    hints: Vec<Hint>,
}

impl HintCollector<'_> {
    fn add(&mut self, offset: u32, kind: HintKind, label: String) {
        if self.window.touches(offset) && (self.wanted)(kind) && !label.is_empty() {
            self.hints.push(Hint { offset, kind, label });
        }
    }

    fn constants(&mut self) {
        let Analysis { tree, source_map, .. } = &self.source.analysis;
        for definition in &source_map.definitions {
            if let DefinitionKind::Constant(Some(number)) = definition.kind
                && let StatementKind::Const { value, .. } =
                    &tree.statements[definition.statement as usize].kind
            {
                self.values(value.span, vec![number]);
            }
        }
    }

    /// Lowering takes 1 for a count that it cannot evaluate, so in a faulty text a 1 says nothing.
    fn counts(&mut self, expression: Span, mut numbers: Vec<u64>) {
        numbers.retain(|&number| number != 1 || !self.source.has_errors());
        self.values(expression, numbers);
    }

    /// Shows the values of an expression, unless it is a plain number that has that value.
    fn values(&mut self, expression: Span, mut numbers: Vec<u64>) {
        let Analysis { text, tree, .. } = &self.source.analysis;
        numbers.sort_unstable();
        numbers.dedup();
        let is_number =
            matches!(tree.tokens_in(expression), [only] if only.kind == TokenKind::Number);
        let written = crate::logic::Pattern::parse(expression.of(text)).ok().filter(|_| is_number);
        if !numbers.is_empty() && written.is_none_or(|written| numbers != [written.value]) {
            let label = format!("= {}", listed(numbers.iter().map(u64::to_string)));
            self.add(expression.end, HintKind::Value, label);
        }
    }

    /// A statement that lowering copied shows only addresses and values, since the rest differs.
    fn vertex(&mut self, unit: &ControlUnit, index: usize, written: &tree::Vertex) {
        let source = self.source;
        let Analysis { tree, graph, source_map, .. } = &source.analysis;
        let (statement, copies) = (&tree.statements[index], source_map.copies(index));
        let vertices = copies.iter().copied().chain(source.entries(index));
        let addresses = vertices.filter_map(|id| source.address_of(id));
        self.add(tree.tokens_of(statement)[1].span.end, HintKind::Address, listed(addresses));
        match &written.body {
            Body::Operator { duration: Some(duration), .. }
                if let Duration::For(count) = &**duration =>
            {
                // A count that is not constant is a test after the vertex, and has no one value.
                let is_tested = |id| {
                    graph.way_out(id).vertex().is_some_and(|it| graph[it].origin == Origin::Until)
                };
                let fixed = copies.iter().filter(|&&id| !is_tested(id));
                let operators = fixed.filter_map(|&id| graph[id].operator());
                self.counts(count.span, operators.map(|operator| operator.cycles).collect());
            }
            Body::Repeat { count: Some(count), .. } => self.passes(index, count.span),
            _ => {}
        }
        let [id] = *copies else { return };
        if let Some(jump) = written.body.next() {
            // The way out of `until` is the first arm of its test.
            let test = graph.way_out(id).vertex().map(|next| &graph[next]);
            let leaving =
                test.filter(|it| it.origin == Origin::Until).and_then(|it| it.targets().next());
            self.target(jump.span.end, leaving.unwrap_or(graph.way_out(id)));
        }
        for (arm, target) in written.body.arms().iter().zip(graph[id].targets()) {
            self.target(arm.span.end, target);
        }
        self.cell(unit, id);
    }

    fn passes(&mut self, statement: usize, count: Span) {
        let scopes = self.source.scopes_of(statement);
        let passes = scopes.filter_map(|scope| match scope.kind {
            ScopeKind::Loop { passes, .. } | ScopeKind::Pass { passes, .. } => Some(passes),
            ScopeKind::Macro { .. } | ScopeKind::Routine { .. } => None,
        });
        self.counts(count, passes.collect());
    }

    fn target(&mut self, offset: u32, target: Target) {
        let address =
            self.source.skip_added(target).vertex().and_then(|id| self.source.address_of(id));
        self.add(offset, HintKind::Target, address.unwrap_or_default());
    }

    /// An added vertex has no line, so its hints follow the conditional that needs it.
    fn added(&mut self, unit: &ControlUnit, id: VertexId) {
        let (source, vertex) = (self.source, &self.source.analysis.graph[id]);
        let Some(address) = source.address_of(id) else { return };
        let end = source.statement_of(id).span.end;
        self.add(end, HintKind::Address, format!("{} {address}", vertex.name));
        let dropped =
            if vertex.origin == Origin::Wait { waits::dropped(source, id) } else { Vec::new() };
        if !dropped.is_empty() {
            let names = listed(dropped.into_iter().map(String::from));
            self.add(end, HintKind::Dropped, format!("drops {names}"));
        }
        self.cell(unit, id);
    }

    /// Chains and classes are shown only under a structure that uses them.
    fn cell(&mut self, unit: &ControlUnit, id: VertexId) {
        let (source, partition) = (self.source, &self.source.analysis.partition);
        let Some((place, cell)) = partition.place(id).zip(unit.cell_of(id)) else { return };
        let end = source.statement_of(id).span.end;
        for name in raised_flags(unit, cell) {
            self.add(end, HintKind::Signal, name.into());
        }
        let (chain, structure) = (&partition[place.chain], unit.layout.structure);
        if chain.head() == id && structure.uses_chains() {
            let label = format!("chain {}", source.coded_chain(&chain.name, place.chain));
            self.add(end, HintKind::Chain, label);
        }
        if chain.output() == id && structure.uses_classes() {
            self.class(unit, place.chain, end);
        }
    }

    fn class(&mut self, unit: &ControlUnit, chain: ChainId, end: u32) {
        let Analysis { graph, partition, .. } = &self.source.analysis;
        let Some(id) = partition[chain].class else { return };
        let mut label = format!("class {}", self.source.coded_class(&partition[id].name, id));
        let intervals = &unit.layout.intervals[id.index()];
        if (1..=MOST_INTERVALS).contains(&intervals.len()) && unit.layout.chain_width > 0 {
            let patterns = intervals.iter().map(|code| code.pattern(unit.layout.chain_width));
            label += &format!(" ({})", patterns.collect::<Vec<_>>().join(", "));
        }
        self.add(end, HintKind::Class, label);
        if let Some(cell) = unit.stall_after(partition[chain].output()) {
            let (name, address) =
                (cell.role.name(graph, partition), shown_address(unit, cell.address));
            self.add(end, HintKind::Class, format!("{name} {address}"));
        }
    }

    /// The codes that `chain` and `class` lines leave open.
    fn computed_codes(&mut self) {
        let source = self.source;
        let Analysis { partition, declarations, .. } = &source.analysis;
        for id in partition.chain_ids() {
            if let Some(line) = partition[id].declaration.map(|index| &declarations.chains[index])
                && line.code.is_none()
                && self.window.touches(line.name_span.end)
            {
                self.add(line.name_span.end, HintKind::Chain, source.coded_chain("", id));
            }
        }
        for id in partition.class_ids() {
            if let Some(line) = partition[id].declaration.map(|index| &declarations.classes[index])
                && line.code.is_none()
            {
                self.add(line.name_span.end, HintKind::Class, source.coded_class("", id));
            }
        }
    }
}

/// `a, b, c +2`
fn listed(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(MOST_LISTED).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} +{more}"),
    }
}
