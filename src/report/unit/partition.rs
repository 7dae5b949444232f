//! The report's tables of chains, of classes, and of the source's doc comments.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::analysis::Design;
use crate::diagnostic::Span;
use crate::graph::{Docs, Graph, Target};
use crate::report::document::{Heading, Report, ReportTable};
use crate::report::notation::{NOTHING, code, or_nothing};
use crate::synth::{Feedback, Role};

pub fn add_comments(report: &mut Report, design: &Design<'_>) {
    let Design { analysis, graph, .. } = design;
    let columns = [Heading::code("Name"), Heading::words("Kind"), Heading::words("Comment")];
    let mut table = ReportTable::new(columns);
    // The names of one declaration share its comment, which is shown once.
    let same_place =
        |a: &Docs, b: &Docs| a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| Arc::ptr_eq(a, b));
    for signals in graph.signals.chunk_by(|a, b| same_place(&a.docs, &b.docs)) {
        if let Some(docs) = &signals[0].docs {
            let names: Vec<&str> = signals.iter().map(|signal| signal.name.as_str()).collect();
            table.push([&names.join(" "), signals[0].kind.noun(), docs]);
        }
    }
    for signals in graph.datapath.signals.chunk_by(|a, b| same_place(&a.docs, &b.docs)) {
        let shown = signals.iter().filter(|signal| !signal.is_hidden);
        let names: Vec<&str> = shown.map(|signal| signal.name.as_str()).collect();
        if let Some(docs) = signals[0].docs.as_ref().filter(|_| !names.is_empty()) {
            table.push([&names.join(" "), "data", docs]);
        }
    }
    for memory in &graph.datapath.memories {
        if let Some(docs) = &memory.docs {
            table.push([memory.name.as_str(), "memory", docs]);
        }
    }
    // The copies of a body share its comments too.
    let mut seen = FxHashSet::default();
    for vertex in &graph.vertices {
        if let Some(docs) = vertex.docs.as_ref().filter(|_| seen.insert(vertex.span)) {
            table.push([vertex.name.as_str(), "vertex", docs]);
        }
    }
    let mut add = |name: &str, kind: &str, statement: Span| {
        if let Some(docs) = analysis.tree.docs_before(&analysis.text, statement.start) {
            table.push([name, kind, &docs]);
        }
    };
    for chain in &analysis.declarations.chains {
        add(&chain.name, "chain", chain.span);
    }
    for class in &analysis.declarations.classes {
        add(&class.name, "class", class.span);
    }
    report.section("Names", "", table);
}

pub fn add_chains(report: &mut Report, design: &Design<'_>) {
    let Design { graph, partition, unit, .. } = design;
    // Where chains lie end to end, a code would look like the address of some other vertex.
    let has_codes = unit.layout.structure.shares_codes();
    let mut table = ReportTable::new([
        Heading::code("Chain"),
        Heading::code(if has_codes { "Code" } else { "Address" }),
        Heading::number("Fg"),
        Heading::code("Class"),
        Heading::code("Leads to"),
        Heading::code("Vertices"),
    ]);
    for id in partition.chain_ids() {
        let chain = &partition[id];
        let vertices: Vec<&str> = chain.vertices.iter().map(|&v| graph[v].name.as_str()).collect();
        let place = match unit.address_of(chain.head()).filter(|_| !has_codes) {
            Some(address) => code(address, unit.layout.address_width),
            None => code(unit.layout.chain_code(id), unit.layout.chain_width),
        };
        table.push([
            chain.name.as_str(),
            &place,
            &chain.vertices.len().to_string(),
            chain.class.map_or(NOTHING, |class| &partition[class].name),
            target_name(graph, chain.successor(graph)),
            &vertices.join(" "),
        ]);
    }
    report.section("Chains", "", table);
}

pub fn add_classes(report: &mut Report, design: &Design<'_>) {
    let Design { graph, partition, unit, .. } = design;
    let layout = &unit.layout;
    report.heading("Classes");
    if partition.classes.is_empty() {
        return report.paragraph("There are none: every chain leads to end.");
    }
    let reads_intervals = layout.intervals.iter().any(|intervals| !intervals.is_empty());
    let has_vertices = layout.class_vertices.iter().any(Option::is_some);
    let reads_codes = unit.feedback != Feedback::Address;
    let mut titles = vec!["Class", "Leads to", "Chains"];
    if reads_intervals || reads_codes {
        titles.insert(1, if reads_intervals { "Intervals" } else { "Code" });
    }
    if has_vertices {
        titles.push("Empty vertex");
    }
    let mut table = ReportTable::new(titles.into_iter().map(Heading::code));
    for id in partition.class_ids() {
        let class = &partition[id];
        let patterns = layout.intervals[id.index()].iter().map(|i| i.pattern(layout.chain_width));
        let codes = if reads_intervals {
            or_nothing(patterns.collect::<Vec<_>>().join(" "))
        } else {
            code(class.code, partition.class_width)
        };
        let chains: Vec<&str> = class.chains.iter().map(|&c| partition[c].name.as_str()).collect();
        let vertex = layout.class_vertices[id.index()].map_or(NOTHING.into(), |value| {
            let name = Role::ClassVertex(id).name(graph, partition);
            format!("{name} at code {}", code(value, layout.chain_width))
        });
        let successor = target_name(graph, class.successor);
        let chains = chains.join(" ");
        let mut cells = vec![class.name.as_str(), successor, &chains, &vertex];
        if reads_intervals || reads_codes {
            cells.insert(1, &codes);
        }
        table.push(cells);
    }
    report.table(table);
}

fn target_name(graph: &Graph, target: Target) -> &str {
    target.vertex().map_or("end", |id| &graph[id].name)
}
