//! Hovers for constants, groups, macros, routines and pins, which the graph no longer holds.

use super::builder::HoverBuilder;
use super::{data, vertices};
use crate::analysis::Analysis;
use crate::diagnostic::counted;
use crate::lower::{Definition, DefinitionKind, Scope, ScopeKind, Symbol};
use crate::report::notation::one_line;
use crate::syntax::tree::StatementKind;

pub fn definition(builder: &mut HoverBuilder<'_>, index: u32) {
    let Analysis { text, tree, source_map, .. } = &builder.source.analysis;
    let definition @ Definition { name, kind, .. } = &source_map.definitions[index as usize];
    let statement = &tree.statements[definition.statement as usize];
    builder.hover.title = format!("{} `{name}`", kind.noun());
    match *kind {
        DefinitionKind::Data(kind, id) => return data::signal(builder, index, kind, id),
        DefinitionKind::Memory(id) => return data::memory(builder, index, id),
        DefinitionKind::Value => return data::value(builder, index),
        DefinitionKind::Parameter => {}
        _ => builder.declaration_docs(Some(statement.span)),
    }
    match (*kind, &statement.kind) {
        (DefinitionKind::Label, _) => {
            return vertices::labelled(builder, definition.statement as usize);
        }
        (DefinitionKind::Pin, statement) => return pin(builder, statement),
        (DefinitionKind::Macro | DefinitionKind::Routine, _) => return callee(builder, definition),
        (DefinitionKind::Constant(Some(value)), _) => {
            let bits = counted(value.checked_ilog2().map_or(1, |log| log as usize + 1), "bit");
            builder.fact("Value", format!("`{value}` (`{value:#x}`, {bits})"));
        }
        (DefinitionKind::Group, StatementKind::OutputGroup { actions, .. }) => {
            builder.list("Sets", actions.iter().map(|action| one_line(action.span().of(text))));
        }
        _ => {}
    }
    builder.uses("Used in", Symbol::Defined(index));
}

fn callee(builder: &mut HoverBuilder<'_>, definition: &Definition) {
    let Analysis { graph, source_map, .. } = &builder.source.analysis;
    let is_own = |scope: &Scope| match scope.kind {
        ScopeKind::Macro { definition: span, .. } => span == definition.span,
        ScopeKind::Routine { .. } => scope.span == definition.span,
        _ => false,
    };
    let mut callers = Vec::new();
    for scope in source_map.scopes.iter().filter(|scope| is_own(scope)) {
        let ScopeKind::Routine { register, calls } = &scope.kind else {
            callers.push(&scope.name);
            continue;
        };
        callers.extend(calls.iter().map(|call| &call.name));
        if let Some(register) = register.map(|id| &graph.registers[id.index()]) {
            builder.fact("Returns by", format!("the {}-bit `{}`", register.width, register.name));
        }
    }
    if callers.is_empty() {
        builder.fact("Called by", "nothing".into());
    }
    builder.list("Called by", callers);
    let is_inside = |id| source_map.enclosing(source_map.scope(id)).any(is_own);
    let words = graph.operators().filter(|&(id, _)| is_inside(id)).count();
    builder.fact("Memory", format!("{} for all calls", counted(words, "word")));
}

fn pin(builder: &mut HoverBuilder<'_>, statement: &StatementKind) {
    let interface = &builder.source.analysis.graph.interface;
    let (role, pin, effect) = match (statement, &interface.enable) {
        (StatementKind::Enable(_), Some(pin)) => {
            ("Enable", pin, "without it an edge changes nothing")
        }
        (StatementKind::Reset { asynchronous, .. }, _) => {
            let effect = if *asynchronous { "acts at once" } else { "acts at a clock edge" };
            ("Reset", &interface.reset, effect)
        }
        _ if interface.falling_edge => ("Clock", &interface.clock, "acts on the falling edge"),
        _ => ("Clock", &interface.clock, "acts on the rising edge"),
    };
    builder.fact(role, format!("{effect}{}", if pin.active_low { "; active low" } else { "" }));
}
