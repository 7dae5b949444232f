//! Signals, their ports and their values.

use super::writer::Writer;
use crate::diagnostic::counted;
use crate::graph::{Signal, SignalId, SignalKind};
use crate::logic::Pattern;
use crate::lower::Symbol;
use crate::report::words::FieldValues;

pub fn signal(writer: &mut Writer<'_>, id: SignalId) {
    let graph = &writer.source.analysis.graph;
    let signal = &graph[id];
    writer.docs(&signal.docs);
    if signal.is_field {
        writer.fact("Width", counted(signal.width() as usize, "bit"));
    }
    let values = signal.values.iter();
    writer.list(
        "Values",
        values.map(|v| format!("{} = 0b{}", v.name, v.pattern.digits(signal.width()))),
    );
    port(writer, signal);
    let is_microop = signal.kind == SignalKind::Microop;
    let (low, high) = (signal.bits.start, signal.bits.end - 1);
    if is_microop {
        let place =
            if low == high { format!("bit {low}") } else { format!("bits {high} to {low}") };
        writer.fact("Memory word", place);
    }
    let related = graph.affects.iter().flat_map(|affects| {
        let (microops, conditions) = (&affects.microops, &affects.conditions);
        let (own, others) =
            if is_microop { (microops, conditions) } else { (conditions, microops) };
        if own.contains(&id) { others.as_slice() } else { &[] }
    });
    let label = if is_microop { "Affects" } else { "Affected by" };
    writer.list(label, related.map(|&other| &graph[other].name));
    let is_plain = signal.port == Default::default();
    let label = match signal.kind {
        SignalKind::Microop if is_plain => "Raised in",
        SignalKind::Microop => "Named in",
        SignalKind::Condition => "Tested in",
    };
    writer.uses(label, Symbol::Signal(id));
}

fn port(writer: &mut Writer<'_>, signal: &Signal) {
    let port = signal.port;
    let default = Pattern { value: port.default, any: port.default_any };
    let default = FieldValues::new(&writer.source.analysis.graph).shown(signal, default);
    if port.held {
        writer.fact("Held", format!("keeps the last value set; `{default}` after reset"));
    } else if port.default != 0 || port.default_any != 0 {
        writer.fact("Default", format!("`{default}` in each cycle that does not set it"));
    }
    if port.registered {
        writer.fact("Registered", "its port shows each value one cycle later".into());
    }
    if port.active_low {
        writer.fact("Active low", "its pin is 0 where the source says 1".into());
    }
}

pub fn value(writer: &mut Writer<'_>, field: SignalId, index: u32) {
    let signal = &writer.source.analysis.graph[field];
    let pattern = signal.values[index as usize].pattern;
    writer.fact("Field", format!("`{}`", signal.name));
    writer.fact("Bits", format!("`{}`", pattern.digits(signal.width())));
    writer.uses("Used in", Symbol::Value(field, index));
}
