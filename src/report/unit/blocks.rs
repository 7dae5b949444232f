//! The report's sections on what the papers' unit lacks: port attributes, the timer and registers.

use crate::analysis::Design;
use crate::diagnostic::counted;
use crate::graph::{Graph, Pin, Port, Purpose, RegisterId, Signal, SignalKind};
use crate::logic::Pattern;
use crate::lower::ScopeKind;
use crate::report::document::{Heading, Report, ReportTable};
use crate::report::notation::FieldValues;

/// A list of users is cut after this many.
const MOST_NAMED: usize = 24;

/// A small block beside the unit.
pub struct AuxiliaryBlock {
    pub name: String,
    /// `None` for the timer.
    pub purpose: Option<Purpose>,
    pub width: u32,
    users: Vec<String>,
}

pub fn of(design: &Design<'_>) -> Vec<AuxiliaryBlock> {
    let Design { analysis, graph, unit, .. } = design;
    let mut blocks = Vec::new();
    if let width @ 1.. = unit.layout.word.timer_width() {
        let counted = graph.operators().filter(|(_, operator)| operator.cycles > 1);
        let users = counted.map(|(id, it)| format!("{} for {}", graph[id].name, it.cycles));
        let (name, users) = ("timer".into(), users.collect());
        blocks.push(AuxiliaryBlock { name, purpose: None, width, users });
    }
    let mut users = vec![Vec::new(); graph.registers.len()];
    let mut note = |register: RegisterId, user| users[register.index()].push(user);
    for scope in &analysis.source_map.scopes {
        match &scope.kind {
            ScopeKind::Loop { passes, counter } => {
                note(*counter, format!("{} repeats {passes}", scope.name));
            }
            ScopeKind::Routine { register: Some(register), calls } => {
                note(*register, format!("{} has {}", scope.name, counted(calls.len(), "call")));
            }
            ScopeKind::Routine { .. } | ScopeKind::Pass { .. } | ScopeKind::Macro { .. } => {}
        }
    }
    for (register, users) in graph.registers.iter().zip(users) {
        let (name, purpose) = (register.name.to_string(), Some(register.purpose));
        blocks.push(AuxiliaryBlock { name, purpose, width: register.width, users });
    }
    blocks
}

pub fn add_blocks(report: &mut Report, design: &Design<'_>) {
    let (name, kind) = (Heading::code("Name"), Heading::words("Block"));
    let mut table =
        ReportTable::new([name, kind, Heading::number("Bits"), Heading::code("Shared by")]);
    for AuxiliaryBlock { name, purpose, width, mut users } in of(design) {
        let kind = match purpose {
            None => "timer",
            Some(Purpose::LoopCounter) => "loop counter",
            Some(Purpose::Return) => "return register",
        };
        if users.len() > MOST_NAMED {
            let rest = format!("and {} more", users.len() - MOST_NAMED);
            users.splice(MOST_NAMED.., [rest]);
        }
        table.push([&name, kind, &width.to_string(), &users.join(", ")]);
    }
    report.section(
        "Blocks beside the unit",
        "The timer holds the address until a word has lasted its count. Rows of the transition \
         table test and change the other blocks. Users that are never live together share one.",
        table,
    );
}

/// Lists the ports that have attributes; a plain port is left out.
pub fn add_ports(report: &mut Report, graph: &Graph) {
    let interface = &graph.interface;
    let mut table =
        ReportTable::new([Heading::code("Port"), Heading::words("Kind"), Heading::words("Is")]);
    let mut add = |pin: &Pin, kind: &str, manner: &str, is_unusual: bool| {
        if is_unusual || pin.span.is_some() || pin.active_low {
            let level = if pin.active_low { ", active low" } else { "" };
            table.push([pin.name.as_str(), kind, &format!("{manner}{level}")]);
        }
    };
    let edge = if interface.falling_edge { "falling edge" } else { "rising edge" };
    add(&interface.clock, "clock", edge, false);
    let when = if interface.async_reset { "asynchronous" } else { "synchronous" };
    let goal = if interface.autostart { ", leads to the first vertex" } else { "" };
    add(&interface.reset, "reset", &format!("{when}{goal}"), interface.autostart);
    if let Some(enable) = &interface.enable {
        add(enable, "enable", "needed for any edge to count", true);
    }
    let values = FieldValues::new(graph);
    let unusual = graph.signals.iter().filter(|signal| signal.port != Port::default());
    for signal in unusual {
        table.push([signal.name.as_str(), signal.kind.noun(), &behaviour(signal, &values)]);
    }
    report.section("Ports", "", table);
    if graph.signals_of(SignalKind::Microop).any(|signal| signal.port.active_low) {
        report.paragraph("Names stand for asserted values, and words in binary have pin levels.");
    }
}

fn behaviour(signal: &Signal, values: &FieldValues<'_>) -> String {
    let Port { active_low, default, default_any, held, registered } = signal.port;
    let default_value = values.shown(signal, Pattern { value: default, any: default_any });
    let default_text = format!("{default_value} by default");
    let traits = [
        (active_low, "active low"),
        (held, "held"),
        (registered, "registered"),
        (default | default_any != 0, &default_text),
    ];
    traits.iter().filter(|(has, _)| *has).map(|(_, text)| *text).collect::<Vec<_>>().join(", ")
}
