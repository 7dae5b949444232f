//! Gives each `wire` its expression, and lowers the expressions that macros are called with.

use rustc_hash::FxHashMap;

use super::loops;
use crate::datapath::{DataSignalId, Driver, Integer};
use crate::lower::data_builder::SignalRole;
use crate::lower::dependencies::{Dependency, sorted};
use crate::lower::{Argument, DefinitionKind, Resolver};
use crate::syntax::tree::{Expression, StatementKind};

pub fn define_wires(names: &mut Resolver<'_, '_>) {
    let mut wires = Vec::new();
    for statement in names.cx.tree.declarations() {
        let StatementKind::Wires(items) = &statement.kind else { continue };
        for item in items {
            if let Some((_, DefinitionKind::Data(_, id))) =
                names.symbols.definition(&names.name(item.name))
                && names.data.datapath[id].span == item.name
            {
                wires.push((id, &item.value));
            }
        }
    }
    // The value of a wire that no action sets is known at once, and others may depend on it.
    let is_fixed = |id: DataSignalId| match names.data.signals[id.index()].role {
        SignalRole::Assigned(it) => !(it.is_set || it.held || it.registered),
        _ => true,
    };
    let fixed = wires.iter().enumerate().filter(|(_, (id, _))| is_fixed(*id));
    let fixed: FxHashMap<_, _> = fixed.map(|(at, &(id, _))| (id, at)).collect();
    let mut dependencies = Vec::new();
    for (from, (_, value)) in wires.iter().enumerate() {
        value.visit_names(&mut |span| {
            if let Some((_, DefinitionKind::Data(_, id))) =
                names.symbols.definition(&names.name(span))
                && let Some(&to) = fixed.get(&id)
            {
                dependencies.push(Dependency { from, to, span });
            }
        });
    }
    let (order, cycles) = sorted(wires.len(), &dependencies);
    let mut is_on_loop = vec![false; wires.len()];
    for cycle in cycles {
        cycle.iter().for_each(|it| is_on_loop[it.from] = true);
        let reads = one_loop(&cycle).into_iter().map(|it| (wires[it.from].0, it.span));
        names.cx.report(loops::describe(&names.data.datapath, &Vec::from_iter(reads)));
    }
    for at in order.into_iter().filter(|&at| !is_on_loop[at]) {
        let (id, value) = wires[at];
        define(names, id, value, fixed.contains_key(&id));
    }
    lower_arguments(names);
}

/// One loop within a strongly connected component: each dependency leads to the next.
fn one_loop(component: &[Dependency]) -> Vec<Dependency> {
    let first_from: FxHashMap<_, _> = component.iter().rev().map(|it| (it.from, *it)).collect();
    let (mut path, mut positions, mut next) = (Vec::new(), FxHashMap::default(), component[0]);
    while !positions.contains_key(&next.from) {
        positions.insert(next.from, path.len());
        path.push(next);
        next = first_from[&next.to];
    }
    path.split_off(positions[&next.from])
}

fn define(
    names: &mut Resolver<'_, '_>,
    id: DataSignalId,
    written: &Expression,
    is_fixed: bool,
) -> Option<()> {
    if let SignalRole::Assigned(mut assigned) = names.data.signals[id.index()].role {
        let default = names.assigned_bits(id, written)?;
        if assigned.held && names.data.datapath.exprs.as_constant(default).is_none() {
            let name = &names.data.datapath[id].name;
            let message = format!("`{name}` is held, so its default must be constant");
            let label = "this is only its value after reset";
            names.invalid::<()>(written.span, message, label, "write a number");
        }
        assigned.default = Some(default);
        names.data.signals[id.index()].role = SignalRole::Assigned(assigned);
        if is_fixed {
            names.data.datapath.signals[id.index()].driver = Driver::Wire(default);
        }
        return Some(());
    }
    let mut value = names.integer(written)?;
    if names.data.datapath[id].is_signed {
        let bits = value.cut(&mut names.data.datapath.exprs);
        let bits = names.within_limit(bits, written.span)?;
        value = Integer::of(&names.data.datapath.exprs, bits, true);
    }
    let width = names.data.datapath.exprs.width(value.bits);
    let signal = &mut names.data.datapath.signals[id.index()];
    (signal.width, signal.is_vector, signal.is_signed) = (width, width > 1, value.is_signed);
    signal.driver = Driver::Wire(value.bits);
    let bits = names.data.read(id);
    names.data.signals[id.index()].role = SignalRole::Alias(Some(Integer { bits, ..value }));
    Some(())
}

/// Callers come before the bodies that they call, so no expression recurses into another.
fn lower_arguments(names: &mut Resolver<'_, '_>) {
    for argument in names.bodies.instances.iter().flat_map(|body| &body.arguments) {
        if let Argument::Expression(span, scope) = *argument
            && !names.data.arguments.contains_key(&(span, scope))
        {
            names.scope = scope;
            let operand = names.argument_at(span).and_then(|it| names.operand(it, None));
            let lowered = operand.map(|operand| (operand, names.text_of(span)));
            names.data.arguments.insert((span, scope), lowered);
        }
    }
    names.scope = None;
}
