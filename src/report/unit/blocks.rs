//! The report's section on the timer, the loop counters and the return registers.

use crate::analysis::Design;
use crate::diagnostic::counted;
use crate::graph::{Purpose, RegisterId};
use crate::lower::ScopeKind;
use crate::report::document::{Heading, Report, ReportTable};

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
