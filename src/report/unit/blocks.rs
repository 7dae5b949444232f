//! What stands beside the papers' unit: its ports' logic, the timer and the registers.

use crate::analysis::Design;
use crate::diagnostic::counted;
use crate::graph::{Graph, Pin, Port, Purpose, RegisterId, Signal, SignalKind};
use crate::logic::Pattern;
use crate::lower::ScopeKind;
use crate::report::document::{Column, Document, Table};
use crate::report::words::FieldValues;

/// A list of users is cut after this many.
const MOST_NAMED: usize = 24;

/// A small block beside the unit.
pub struct Block {
    pub name: String,
    /// `None` for the timer.
    pub purpose: Option<Purpose>,
    pub width: u32,
    users: Vec<String>,
}

pub fn of(design: &Design<'_>) -> Vec<Block> {
    let Design { analysis, graph, unit, .. } = design;
    let mut blocks = Vec::new();
    if let width @ 1.. = unit.layout.word.timer_width() {
        let counted = graph.operators().filter(|(_, operator)| operator.cycles > 1);
        let users = counted.map(|(id, it)| format!("{} for {}", graph[id].name, it.cycles));
        blocks.push(Block { name: "timer".into(), purpose: None, width, users: users.collect() });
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
        let purpose = Some(register.purpose);
        blocks.push(Block {
            name: register.name.to_string(),
            purpose,
            width: register.width,
            users,
        });
    }
    blocks
}

pub fn add_blocks(document: &mut Document, design: &Design<'_>) {
    let blocks = of(design);
    if blocks.is_empty() {
        return;
    }
    let (name, kind) = (Column::code("Name"), Column::words("Block"));
    let mut table = Table::new([name, kind, Column::number("Bits"), Column::code("Shared by")]);
    for Block { name, purpose, width, mut users } in blocks {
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
    document.heading("Blocks beside the unit");
    document.paragraph(
        "The timer holds the address until a word has lasted its count. Rows of the transition \
         table test and change the other blocks. Users that are never live together share one.",
    );
    document.table(table);
}

/// Only the ports that a declaration gives more than a name.
pub fn add_ports(document: &mut Document, graph: &Graph) {
    let interface = &graph.interface;
    let mut table = Table::new([Column::code("Port"), Column::words("Kind"), Column::words("Is")]);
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
    if !table.is_empty() {
        document.heading("Ports");
        document.table(table);
    }
    if graph.signals_of(SignalKind::Microop).any(|signal| signal.port.active_low) {
        document.paragraph("Names stand for asserted values, and words in binary have pin levels.");
    }
}

fn behaviour(signal: &Signal, values: &FieldValues<'_>) -> String {
    let Port { active_low, default, default_any, held, registered } = signal.port;
    let default_text = format!(
        "{} by default",
        values.shown(signal, Pattern { value: default, any: default_any })
    );
    let traits = [
        (active_low, "active low"),
        (held, "held"),
        (registered, "registered"),
        (default | default_any != 0, &default_text),
    ];
    traits.iter().filter(|(has, _)| *has).map(|(_, text)| *text).collect::<Vec<_>>().join(", ")
}
