//! The report's sections on the data path, and on the signals that join it to the control unit.

use rustc_hash::FxHashMap;

use crate::analysis::{Analysis, Design};
use crate::datapath::{DataSignal, Driver};
use crate::diagnostic::counted;
use crate::graph::{Graph, SignalKind};
use crate::report::document::{Heading, Report, ReportTable};
use crate::report::notation::one_line;
use crate::syntax::tree::StatementKind;

pub fn add_datapath(report: &mut Report, design: &Design<'_>) {
    let graph = design.graph;
    report.section("Data path", "", storage(design.analysis));
    report.section(
        "Microoperations",
        "The control unit raises these to make a transfer at the end of the cycle, or to give a \
         signal a value during it. They have no ports.",
        meanings_table(graph, SignalKind::Microop),
    );
    report.section(
        "Conditions",
        "The data path computes these for the control unit to test. They have no ports.",
        meanings_table(graph, SignalKind::Condition),
    );
    let mut always = ReportTable::new([Heading::code("Statement")]);
    for (_, text) in &graph.always {
        always.push([text]);
    }
    report.section(
        "In every cycle",
        "These need no microoperation, and act also while the unit is idle.",
        always,
    );
}

/// The registers, wires and memories.
fn storage(Analysis { text, tree, graph, source_map, .. }: &Analysis) -> ReportTable {
    let mut definitions = FxHashMap::default();
    for statement in &tree.statements {
        if let StatementKind::Wires(wires) = &statement.kind {
            definitions.extend(wires.iter().map(|wire| (wire.name, wire.span)));
        }
    }
    let mut table =
        ReportTable::new([Heading::code("Name"), Heading::number("Bits"), Heading::words("Is")]);
    for id in graph.datapath.signal_ids() {
        let signal = &graph.datapath[id];
        if signal.is_hidden || signal.driver == Driver::Input {
            continue;
        }
        let width = source_map.wire_widths.get(&id).unwrap_or(&signal.width);
        let kind = match definitions.get(&signal.span) {
            Some(definition) => format!("wire {}", one_line(definition.of(text))),
            None => traits(signal).join(", "),
        };
        table.push([signal.name.to_string(), width.to_string(), kind]);
    }
    for memory in &graph.datapath.memories {
        let sign = if memory.is_signed { ", signed" } else { "" };
        let kind = format!("memory of {}{sign}", counted(memory.words as usize, "word"));
        table.push([memory.name.to_string(), memory.width.to_string(), kind]);
    }
    table
}

pub fn traits(signal: &DataSignal) -> Vec<String> {
    let mut traits = match &signal.driver {
        Driver::Input => vec!["data".into()],
        Driver::Wire(_) if signal.port.is_some() => vec!["computed output".into()],
        Driver::Wire(_) => vec!["wire".into()],
        Driver::Register { initial, resets } => {
            let when = if *resets { "after reset" } else { "at power-up and never reset" };
            vec![
                "register".into(),
                format!("{} {when}", initial.number(signal.width, signal.is_signed)),
            ]
        }
    };
    if signal.is_signed {
        traits.push("signed".into());
    }
    if signal.port.is_some_and(|port| port.active_low) {
        traits.push("active low".into());
    }
    traits
}

/// `y3: a := a - b` and `x2: a > b`, as the textbooks list them.
pub fn meanings(graph: &Graph, kind: SignalKind) -> Vec<String> {
    let mut lines = Vec::new();
    for signal in graph.signals_of(kind) {
        if let Some(meaning) = &signal.meaning {
            lines.push(format!("{}: {meaning}", signal.name));
        }
    }
    lines
}

fn meanings_table(graph: &Graph, kind: SignalKind) -> ReportTable {
    let mut table = ReportTable::new([Heading::code("Signal and meaning")]);
    for line in meanings(graph, kind) {
        table.push([line]);
    }
    table
}
