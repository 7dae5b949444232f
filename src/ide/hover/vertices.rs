//! Vertices, loops and calls: where they lie, what they do and where they lead.

use super::writer::{MOST_LISTED, Writer};
use crate::analysis::Analysis;
use crate::diagnostic::counted;
use crate::graph::transitions::Transition;
use crate::graph::{Graph, Origin, PathWalker, Target, VertexId};
use crate::ide::source::shown_address;
use crate::ide::{arcs, waits};
use crate::logic::{Budget, Cube};
use crate::lower::ScopeKind;
use crate::report::words::{self, Microops};
use crate::synth::{Cell, ChainId, ControlUnit, Next};

const MOST_WORD_BITS: u32 = 96;
const WALK_STEPS: usize = 100_000;

/// Whatever the label of a statement stands for: one vertex, copies of one, a loop or a call.
pub fn labelled(writer: &mut Writer<'_>, statement: usize) {
    let source = writer.source;
    let Analysis { text, tree, graph, source_map, .. } = &source.analysis;
    let label = tree.tokens_of(&tree.statements[statement])[0].span;
    let copies = source_map.copies(statement);
    let Some(&first) = copies.first() else {
        writer.hover.title = format!("label `{}`", label.of(text));
        writer.declaration_docs(Some(label));
        return body(writer, statement);
    };
    let kind = if graph[first].is_conditional() { "conditional" } else { "operator" };
    if let [only] = *copies {
        writer.hover.title = format!("{kind} vertex `{}`", graph[only].name);
        return vertex(writer, only);
    }
    writer.hover.title = format!("{kind} vertex `{}`, in {} copies", label.of(text), copies.len());
    writer.docs(&graph[first].docs);
    writer.unit();
    let copy = |&id: &VertexId| {
        let cycles = graph[id].operator().map_or(1, |operator| operator.cycles);
        let count = if cycles > 1 { format!(" for {cycles}") } else { String::new() };
        format!("{}{count}", placed(writer, id))
    };
    writer.hover.rows = copies.iter().take(MOST_LISTED).map(copy).collect();
    writer.hover.rows.extend((copies.len() > MOST_LISTED).then(|| "…".into()));
}

/// For the label of a `repeat` or a `call`.
fn body(writer: &mut Writer<'_>, statement: usize) {
    let (source, graph) = (writer.source, &writer.source.analysis.graph);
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
    passes.into_iter().for_each(|passes| writer.fact("Passes", passes));
    let entries: Vec<String> = source.entries(statement).map(|id| placed(writer, id)).collect();
    if entries.is_empty() {
        writer.fact("Words", "none, since it never runs".into());
    }
    writer.list("Begins with", entries);
}

pub fn vertex(writer: &mut Writer<'_>, id: VertexId) {
    let source = writer.source;
    let Analysis { graph, partition, .. } = &source.analysis;
    writer.docs(&graph[id].docs);
    if let Some((unit, place)) = writer.unit().zip(partition.place(id)) {
        writer.list("Address", source.address_of(id));
        unit.cell_of(id).into_iter().for_each(|cell| word(writer, unit, cell));
        let chain = &partition[place.chain];
        let name = source.coded_chain(&chain.name, place.chain);
        let (nth, length) = (place.component + 1, chain.vertices.len());
        writer.fact("Chain", format!("`{name}`, vertex {nth} of {length}"));
        if chain.output() == id {
            class_after(writer, place.chain);
        }
    }
    let mut predecessors: Vec<_> = arcs::incoming(source, id).map(|arc| arc.0).collect();
    predecessors.dedup();
    writer.vertices("Predecessors", predecessors);
    if graph[id].is_conditional() {
        waiting(writer, id);
        rows(writer, Target::Vertex(id));
    } else {
        way_out(writer, id);
    }
}

/// The bits, most significant first, and what they say.
fn word(writer: &mut Writer<'_>, unit: &ControlUnit, cell: &Cell) {
    let (graph, format) = (&writer.source.analysis.graph, &unit.layout.word);
    if format.width() <= MOST_WORD_BITS {
        let digit = |bit| if cell.bit(bit) { '1' } else { '0' };
        let fields =
            format.fields().map(|(it, bits)| (bits.rev().map(digit).collect(), it.name(graph)));
        let (mut bits, mut names): (Vec<String>, Vec<String>) = fields.unzip();
        bits.reverse();
        names.reverse();
        writer.fact("Word", format!("`{}` ({})", bits.join(" "), names.join(", ")));
    }
    let control = [(unit.y0_bit(), "y0"), (unit.ye_bit(), "yE")];
    let control = control.into_iter().filter(|&(bit, _)| cell.bit(bit)).map(|(_, it)| it.into());
    let set = Microops::new(graph).settings(&unit.settings(cell));
    writer.list("Sets", set.iter().map(|it| as_source(it, " = ")).chain(control));
    if unit.cycles(cell) > 1 {
        writer.fact("Lasts", format!("{} cycles, on the timer", unit.cycles(cell)));
    }
}

fn waiting(writer: &mut Writer<'_>, conditional: VertexId) {
    let graph = &writer.source.analysis.graph;
    let mut targets = graph[conditional].targets().filter_map(Target::vertex);
    let Some(wait) = targets.find(|&id| graph[id].origin == Origin::Wait) else { return };
    let dropped = waits::dropped(writer.source, wait);
    writer.fact("Waits in", format!("`{}`, which sets no output", placed(writer, wait)));
    if !dropped.is_empty() {
        writer.list("Dropped meanwhile", &dropped);
        let it = if dropped.len() == 1 { "it" } else { "them" };
        writer.fact("Help", format!("to keep {it}, wait in the vertex before, with `until`"));
    }
}

pub fn class_after(writer: &mut Writer<'_>, chain: ChainId) {
    let (source, partition) = (writer.source, &writer.source.analysis.partition);
    let class = partition[chain].class;
    writer.list("Class", class.map(|id| source.coded_class(&partition[id].name, id)));
}

/// What follows an operator vertex, past any cell that the structure added.
pub fn way_out(writer: &mut Writer<'_>, vertex: VertexId) {
    let Analysis { graph, partition, .. } = &writer.source.analysis;
    let Some(unit) = writer.source.unit() else { return };
    let there = |cell: &Cell| {
        format!("`{}` at `{}`", cell.role.name(graph, partition), shown_address(unit, cell.address))
    };
    match (unit.stall_after(vertex), unit.cell_of(vertex).map(|cell| unit.next(cell))) {
        (Some(stall), _) => writer.fact("Extra cycle", there(stall)),
        (None, Some(Next::Stop)) => return writer.fact("Next", "the unit stops".into()),
        (None, Some(Next::Count(address))) => {
            let next = unit.cell_at(address).map(|cell| format!("{}, by the counter", there(cell)));
            return next.into_iter().for_each(|next| writer.fact("Next", next));
        }
        _ => {}
    }
    rows(writer, graph.way_out(vertex));
}

/// The first transitions from `root`, as the arms of a `branch`.
fn rows(writer: &mut Writer<'_>, root: Target) {
    let graph = &writer.source.analysis.graph;
    let mut budget = Budget::new(WALK_STEPS);
    let Ok(transitions) = PathWalker::new(graph).transitions(root, &mut budget) else {
        return writer.fact("Ways on", "too many to list".into());
    };
    let microops = Microops::new(graph);
    let head = |Transition { when, effects, .. }: &Transition| {
        let outputs = microops.settings(&effects.outputs);
        let outputs = outputs.iter().map(|it| as_source(it, " = ")).collect();
        let slash = if effects.outputs.is_empty() { "" } else { " / " };
        format!("{}{slash}{}", guard(graph, when), joined(outputs, ", "))
    };
    let heads: Vec<String> = transitions.iter().take(MOST_LISTED).map(head).collect();
    let width = heads.iter().map(|head| head.chars().count()).max().unwrap_or(0);
    for (head, transition) in heads.iter().zip(&transitions) {
        let to = transition.to.vertex().map_or("end".into(), |to| placed(writer, to));
        writer.hover.rows.push(format!("{head:width$} -> {to}"));
    }
    if let Some(more) = transitions.len().checked_sub(MOST_LISTED).filter(|&more| more > 0) {
        writer.hover.rows.push(format!("… and {}", counted(more, "more way")));
    }
}

fn guard(graph: &Graph, when: &Cube) -> String {
    let tests = words::tests(graph, when).iter().map(|test| as_source(test, " == ")).collect();
    if when.is_empty() { "always".into() } else { joined(tests, " & ") }
}

fn joined(mut items: Vec<String>, sign: &str) -> String {
    if items.len() > MOST_LISTED {
        items.truncate(MOST_LISTED);
        items.push("…".into());
    }
    items.join(sign)
}

/// Reports write `¬x` and `op=add`.
fn as_source(words: &str, equals: &str) -> String {
    words.replace('¬', "!").replace('=', equals)
}

/// `poll at 011`, or just the name of a conditional.
fn placed(writer: &Writer<'_>, id: VertexId) -> String {
    let address = writer.source.address_of(id).map(|address| format!(" at {address}"));
    format!("{}{}", writer.source.analysis.graph[id].name, address.unwrap_or_default())
}
