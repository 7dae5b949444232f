//! Hovers for signals and their named values.

use super::builder::HoverBuilder;
use crate::diagnostic::counted;
use crate::graph::{Signal, SignalId, SignalKind};
use crate::logic::Pattern;
use crate::lower::Symbol;
use crate::report::notation::FieldValues;

pub fn signal(builder: &mut HoverBuilder<'_>, id: SignalId) {
    let graph = &builder.source.analysis.graph;
    let signal = &graph[id];
    builder.docs(&signal.docs);
    if signal.is_field {
        builder.fact("Width", counted(signal.width() as usize, "bit"));
    }
    let digits = |pattern: Pattern| pattern.digits(signal.width());
    let values = signal.values.iter().map(|it| format!("{} = 0b{}", it.name, digits(it.pattern)));
    builder.list("Values", values);
    port(builder, signal);
    let is_microop = signal.kind == SignalKind::Microop;
    let (low, high) = (signal.bits.start, signal.bits.end - 1);
    if is_microop {
        let place =
            if low == high { format!("bit {low}") } else { format!("bits {high} to {low}") };
        builder.fact("Memory word", place);
    }
    let related = graph.affects.iter().flat_map(|affects| {
        let (microops, conditions) = (&affects.microops, &affects.conditions);
        let (own, others) =
            if is_microop { (microops, conditions) } else { (conditions, microops) };
        if own.contains(&id) { others.as_slice() } else { &[] }
    });
    let label = if is_microop { "Affects" } else { "Affected by" };
    builder.list(label, related.map(|&other| &graph[other].name));
    let is_plain = signal.port == Default::default();
    let label = match signal.kind {
        SignalKind::Microop if is_plain => "Raised in",
        SignalKind::Microop => "Named in",
        SignalKind::Condition => "Tested in",
    };
    builder.uses(label, Symbol::Signal(id));
}

fn port(builder: &mut HoverBuilder<'_>, signal: &Signal) {
    let port = signal.port;
    let default = Pattern { value: port.default, any: port.default_any };
    let default = FieldValues::new(&builder.source.analysis.graph).shown(signal, default);
    if port.held {
        builder.fact("Held", format!("keeps the last value set; `{default}` after reset"));
    } else if port.default != 0 || port.default_any != 0 {
        builder.fact("Default", format!("`{default}` in each cycle that does not set it"));
    }
    if port.registered {
        builder.fact("Registered", "its port shows each value one cycle later".into());
    }
    if port.active_low {
        builder.fact("Active low", "its pin is 0 where the source says 1".into());
    }
}

pub fn value(builder: &mut HoverBuilder<'_>, field: SignalId, index: u32) {
    let signal = &builder.source.analysis.graph[field];
    let pattern = signal.values[index as usize].pattern;
    builder.fact("Field", format!("`{}`", signal.name));
    builder.fact("Bits", format!("`{}`", pattern.digits(signal.width())));
    builder.uses("Used in", Symbol::Value(field, index));
}
