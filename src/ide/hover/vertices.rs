//! Hovers for vertices, loops and calls: their addresses, their outputs and where they lead.

use rustc_hash::FxHashMap;

use super::builder::{HoverBuilder, MOST_LISTED};
use crate::analysis::Analysis;
use crate::diagnostic::counted;
use crate::graph::transitions::Transition;
use crate::graph::{Graph, Origin, PathWalker, Target, VertexId};
use crate::ide::source::shown_address;
use crate::ide::{arcs, waits};
use crate::logic::{Budget, Cube};
use crate::lower::ScopeKind;
use crate::report::notation::{self, OutputNames};
use crate::synth::{Cell, ChainId, ControlUnit, Next};

const MOST_WORD_BITS: u32 = 96;
const WALK_STEPS: usize = 100_000;

/// Whatever the label of a statement stands for: one vertex, copies of one, a loop or a call.
pub fn labelled(builder: &mut HoverBuilder<'_>, statement: usize) {
    let source = builder.source;
    let Analysis { text, tree, graph, source_map, .. } = &source.analysis;
    let label = tree.tokens_of(&tree.statements[statement])[0].span;
    let copies = source_map.copies(statement);
    let Some(&first) = copies.first() else {
        builder.hover.title = format!("label `{}`", label.of(text));
        builder.declaration_docs(Some(label));
        return body(builder, statement);
    };
    let kind = if graph[first].is_conditional() { "conditional" } else { "operator" };
    if let [only] = *copies {
        builder.hover.title = format!("{kind} vertex `{}`", graph[only].name);
        return vertex(builder, only);
    }
    builder.hover.title = format!("{kind} vertex `{}`, in {} copies", label.of(text), copies.len());
    builder.docs(&graph[first].docs);
    builder.unit();
    let copy = |&id: &VertexId| {
        let cycles = graph[id].operator().map_or(1, |operator| operator.cycles);
        let count = if cycles > 1 { format!(" for {cycles}") } else { String::new() };
        format!("{}{count}", name_and_address(builder, id))
    };
    builder.hover.rows = copies.iter().take(MOST_LISTED).map(copy).collect();
    if copies.len() > MOST_LISTED {
        builder.hover.rows.push("…".into());
    }
}

/// Describes the label of a `repeat` or a `call`.
fn body(builder: &mut HoverBuilder<'_>, statement: usize) {
    let (source, graph) = (builder.source, &builder.source.analysis.graph);
    let passes = source.scopes_of(statement).filter_map(|scope| match scope.kind {
        ScopeKind::Loop { passes, counter } => {
            let counter = &graph.registers[counter.index()];
            Some(format!("{passes}, counted by the {}-bit `{}`", counter.width, counter.name))
        }
        ScopeKind::Pass { passes, .. } => Some(format!("{passes}, unrolled")),
        _ => None,
    });
    let mut passes: Vec<String> = passes.take(MOST_LISTED).collect();
    passes.dedup();
    for passes in passes {
        builder.fact("Passes", passes);
    }
    let entries: Vec<String> =
        source.entries(statement).map(|id| name_and_address(builder, id)).collect();
    if entries.is_empty() {
        builder.fact("Words", "none, since it never runs".into());
    }
    builder.list("Begins with", entries);
}

pub fn vertex(builder: &mut HoverBuilder<'_>, id: VertexId) {
    let source = builder.source;
    let Analysis { graph, partition, .. } = &source.analysis;
    builder.docs(&graph[id].docs);
    if let Some((unit, place)) = builder.unit().zip(partition.place(id)) {
        builder.list("Address", source.address_of(id));
        if let Some(cell) = unit.cell_of(id) {
            word(builder, unit, cell);
        }
        let chain = &partition[place.chain];
        let name = source.coded_chain(&chain.name, place.chain);
        let (nth, length) = (place.component + 1, chain.vertices.len());
        builder.fact("Chain", format!("`{name}`, vertex {nth} of {length}"));
        if chain.output() == id {
            class_after(builder, place.chain);
        }
    }
    let mut predecessors: Vec<_> = arcs::incoming(source, id).map(|arc| arc.0).collect();
    predecessors.dedup();
    builder.vertices("Predecessors", predecessors);
    if graph[id].is_conditional() {
        waiting(builder, id);
        rows(builder, Target::Vertex(id));
    } else {
        way_out(builder, id);
    }
}

/// The bits, most significant first, and what they say.
fn word(builder: &mut HoverBuilder<'_>, unit: &ControlUnit, cell: &Cell) {
    let (graph, format) = (&builder.source.analysis.graph, &unit.layout.word);
    if format.width() <= MOST_WORD_BITS {
        let fields =
            format.fields().map(|(it, bits)| (notation::digits(cell, bits), it.name(graph)));
        let (mut bits, mut names): (Vec<String>, Vec<String>) = fields.unzip();
        bits.reverse();
        names.reverse();
        builder.fact("Word", format!("`{}` ({})", bits.join(" "), names.join(", ")));
    }
    let control = notation::raised_flags(unit, cell).map(String::from);
    let set = OutputNames::new(graph).settings(&unit.settings(cell));
    let spelling = SourceSpelling::new(graph);
    builder.list("Sets", set.iter().map(|it| spelling.of(it, " = ")).chain(control));
    if unit.cycles(cell) > 1 {
        builder.fact("Lasts", format!("{} cycles, on the timer", unit.cycles(cell)));
    }
}

fn waiting(builder: &mut HoverBuilder<'_>, conditional: VertexId) {
    let graph = &builder.source.analysis.graph;
    let mut targets = graph[conditional].targets().filter_map(Target::vertex);
    let Some(wait) = targets.find(|&id| graph[id].origin == Origin::Wait) else { return };
    let dropped = waits::dropped(builder.source, wait);
    builder
        .fact("Waits in", format!("`{}`, which sets no output", name_and_address(builder, wait)));
    if !dropped.is_empty() {
        builder.list("Dropped meanwhile", &dropped);
        let it = if dropped.len() == 1 { "it" } else { "them" };
        builder.fact("Help", format!("to keep {it}, wait in the vertex before, with `until`"));
    }
}

pub fn class_after(builder: &mut HoverBuilder<'_>, chain: ChainId) {
    let (source, partition) = (builder.source, &builder.source.analysis.partition);
    let class = partition[chain].class;
    builder.list("Class", class.map(|id| source.coded_class(&partition[id].name, id)));
}

/// What follows an operator vertex, past any cell that the structure added.
pub fn way_out(builder: &mut HoverBuilder<'_>, vertex: VertexId) {
    let Analysis { graph, partition, .. } = &builder.source.analysis;
    let Some(unit) = builder.source.unit() else { return };
    let there = |cell: &Cell| {
        format!("`{}` at `{}`", cell.role.name(graph, partition), shown_address(unit, cell.address))
    };
    match (unit.stall_after(vertex), unit.cell_of(vertex).map(|cell| unit.next(cell))) {
        (Some(stall), _) => builder.fact("Extra cycle", there(stall)),
        (None, Some(Next::Stop)) => return builder.fact("Next", "the unit stops".into()),
        (None, Some(Next::Count(address))) => {
            if let Some(cell) = unit.cell_at(address) {
                builder.fact("Next", format!("{}, by the counter", there(cell)));
            }
            return;
        }
        _ => {}
    }
    rows(builder, graph.way_out(vertex));
}

/// The first transitions from `root`, as the arms of a `branch`.
fn rows(builder: &mut HoverBuilder<'_>, root: Target) {
    let graph = &builder.source.analysis.graph;
    let mut budget = Budget::new(WALK_STEPS);
    let Ok(transitions) = PathWalker::new(graph).transitions(root, &mut budget) else {
        return builder.fact("Ways on", "too many to list".into());
    };
    let (microops, spelling) = (OutputNames::new(graph), SourceSpelling::new(graph));
    let head = |Transition { when, effects, .. }: &Transition| {
        let outputs = microops.settings(&effects.outputs);
        let outputs = outputs.iter().map(|it| spelling.of(it, " = ")).collect();
        let slash = if effects.outputs.is_empty() { "" } else { " / " };
        format!("{}{slash}{}", guard(graph, &spelling, when), joined(outputs, ", "))
    };
    let heads: Vec<String> = transitions.iter().take(MOST_LISTED).map(head).collect();
    let width = heads.iter().map(|head| head.chars().count()).max().unwrap_or(0);
    for (head, transition) in heads.iter().zip(&transitions) {
        let to = transition.to.vertex().map_or("end".into(), |to| name_and_address(builder, to));
        builder.hover.rows.push(format!("{head:width$} -> {to}"));
    }
    if let Some(more) = transitions.len().checked_sub(MOST_LISTED).filter(|&more| more > 0) {
        builder.hover.rows.push(format!("… and {}", counted(more, "more way")));
    }
}

fn guard(graph: &Graph, spelling: &SourceSpelling<'_>, when: &Cube) -> String {
    let tests = notation::tests(graph, when)
        .iter()
        .map(|test| spelling.test(test, when.len() > 1))
        .collect();
    if when.is_empty() { "always".into() } else { joined(tests, " & ") }
}

fn joined(mut items: Vec<String>, sign: &str) -> String {
    if items.len() > MOST_LISTED {
        items.truncate(MOST_LISTED);
        items.push("…".into());
    }
    items.join(sign)
}

/// Respells the reports' `¬x` and `op=add` as a source would have them, and gives each internal
/// signal as the transfer or comparison that it stands for.
struct SourceSpelling<'a> {
    meanings: FxHashMap<&'a str, &'a str>,
}

impl<'a> SourceSpelling<'a> {
    fn new(graph: &'a Graph) -> Self {
        let internal =
            graph.signals.iter().filter_map(|it| Some((it.name.as_str(), it.meaning.as_deref()?)));
        Self { meanings: internal.collect() }
    }

    fn of(&self, words: &str, equals: &str) -> String {
        match self.meanings.get(words) {
            Some(meaning) => meaning.to_string(),
            None => words.replace('¬', "!").replace('=', equals),
        }
    }

    /// `is_joined` if an `&` stands beside it.
    fn test(&self, words: &str, is_joined: bool) -> String {
        let name = words.trim_start_matches('¬');
        let not = if name == words { "" } else { "!" };
        match self.meanings.get(name) {
            Some(it)
                if !not.is_empty() && it.contains(' ')
                    || is_joined && it.contains(['|', '^', '?']) =>
            {
                format!("{not}({it})")
            }
            Some(it) => format!("{not}{it}"),
            None => self.of(words, " == "),
        }
    }
}

/// `poll at 011`, or just the name of a conditional.
fn name_and_address(builder: &HoverBuilder<'_>, id: VertexId) -> String {
    let address = builder.source.address_of(id).map(|address| format!(" at {address}"));
    format!("{}{}", builder.source.analysis.graph[id].name, address.unwrap_or_default())
}
