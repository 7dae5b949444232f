//! Hovers for the signals and memories of the data path.

use super::builder::HoverBuilder;
use crate::analysis::Analysis;
use crate::datapath::{DataSignalId, Driver, MemoryId, Value};
use crate::diagnostic::counted;
use crate::lower::{DataKind, DefinitionKind, Symbol};
use crate::report::notation::one_line;
use crate::syntax::tree::StatementKind;

fn width(bits: u32, is_signed: bool) -> String {
    counted(bits as usize, "bit") + if is_signed { ", signed" } else { "" }
}

/// `index` is that of its definition.
pub fn signal(builder: &mut HoverBuilder<'_>, index: u32, kind: DataKind, id: DataSignalId) {
    let Analysis { text, tree, graph, source_map, .. } = &builder.source.analysis;
    // A file with errors may have no data path.
    if let Some(signal) = graph.datapath.signals.get(id.index()) {
        builder.docs(&signal.docs);
        match source_map.wire_widths.get(&id) {
            Some(&bits) => builder.fact("Width", width(bits, false)),
            None => builder.fact("Width", width(signal.width, signal.is_signed)),
        }
        let number = |value: &Value| value.number(signal.width, signal.is_signed);
        builder.list(
            "Values",
            signal.values.iter().map(|(name, it)| format!("{name} = {}", number(it))),
        );
        if let Driver::Register { initial, resets } = &signal.driver {
            let when = if *resets && graph.interface.has_reset {
                "and after reset"
            } else {
                "only; reset does not touch it"
            };
            builder.fact("Starts as", format!("`{}` at power-up {when}", number(initial)));
        }
        if signal.port.is_some_and(|port| port.active_low) {
            builder.fact("Active low", "its pin is 0 where the source says 1".into());
        }
    }
    let definition = &source_map.definitions[index as usize];
    if let StatementKind::Wires(items) = &tree.statements[definition.statement as usize].kind
        && let Some(item) = items.iter().find(|item| item.name == definition.span)
    {
        builder.list(
            if item.width.is_some() { "Default" } else { "Value" },
            [one_line(item.value.span.of(text))],
        );
    }
    builder
        .uses(if kind == DataKind::Input { "Read in" } else { "Used in" }, Symbol::Defined(index));
}

pub fn memory(builder: &mut HoverBuilder<'_>, index: u32, id: MemoryId) {
    if let Some(memory) = builder.source.analysis.graph.datapath.memories.get(id.index()) {
        builder.docs(&memory.docs);
        builder.fact("Words", format!("{}, all 0 at power-up", memory.words));
        builder.fact("Width", width(memory.width, memory.is_signed));
    }
    builder.uses("Used in", Symbol::Defined(index));
}

pub fn value(builder: &mut HoverBuilder<'_>, index: u32) {
    let Analysis { graph, source_map, .. } = &builder.source.analysis;
    let name = &source_map.definitions[index as usize].name;
    if let Some(DefinitionKind::Data(_, id)) =
        builder.source.owner_of_value(index).map(|it| it.kind)
        && let Some(signal) = graph.datapath.signals.get(id.index())
        && let Some((_, value)) = signal.values.iter().find(|(own, _)| own == name)
    {
        builder.fact("Field", format!("`{}`", signal.name));
        builder.fact("Value", format!("`{}`", value.number(signal.width, signal.is_signed)));
    }
    builder.uses("Used in", Symbol::Defined(index));
}
