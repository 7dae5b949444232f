//! `unused-signal` for the data path: what nothing reads, and what no transfer writes.

use rustc_hash::FxHashSet;

use crate::datapath::{DataPath, DataSignalId, Driver, ExprId, Lvalue, MemoryId, Op};
use crate::diagnostic::Code;
use crate::lint::context::Context;
use crate::lint::findings::Findings;
use crate::lower::{DataKind, DefinitionKind};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Store {
    Signal(DataSignalId),
    Memory(MemoryId),
}

/// What uses the value of an expression. `n := n + 1` alone does not make `n` read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Users {
    None,
    TransfersTo(Store),
    Others,
}

pub fn check(context: &Context<'_>, findings: &mut Findings<'_>) {
    let datapath = &context.graph.datapath;
    if datapath.is_empty() {
        return;
    }
    let written: FxHashSet<_> = datapath.transfers.iter().map(|it| target(it.target)).collect();
    let read = read_stores(datapath);
    for definition in &context.analysis.source_map.definitions {
        let (store, takes_transfers) = match definition.kind {
            DefinitionKind::Data(DataKind::Output, _) => continue,
            DefinitionKind::Data(kind, id) => (Store::Signal(id), kind == DataKind::Register),
            DefinitionKind::Memory(id) => (Store::Memory(id), true),
            _ => continue,
        };
        let (verb, cost, help) =
            match (read.contains(&store), takes_transfers && !written.contains(&store)) {
                (true, false) => continue,
                (false, true) => ("used", "nothing reads or writes it", "use it, or remove it"),
                (false, false) => {
                    ("read", "its value changes nothing", "use it in an expression, or remove it")
                }
                (true, true) => (
                    "written",
                    "it keeps its first value for ever",
                    "write it with `:=`, or use a constant",
                ),
            };
        findings.report(Code::UnusedSignal, definition.span, |start| {
            start(format!("the {} `{}` is never {verb}", definition.kind.noun(), definition.name))
                .label(cost)
                .help(help)
        });
    }
}

fn target(target: Lvalue) -> Store {
    match target {
        Lvalue::Bits { register, .. } | Lvalue::Bit { register, .. } => Store::Signal(register),
        Lvalue::Word { memory, .. } => Store::Memory(memory),
    }
}

fn read_stores(datapath: &DataPath) -> FxHashSet<Store> {
    let mut users = vec![Users::None; datapath.exprs.count()];
    let add = |users: &mut [Users], id: ExprId, user| {
        let known = &mut users[id.index()];
        *known = if [Users::None, user].contains(known) { user } else { Users::Others };
    };
    for transfer in &datapath.transfers {
        for id in [transfer.enable, transfer.value].into_iter().chain(transfer.target.index()) {
            add(&mut users, id, Users::TransfersTo(target(transfer.target)));
        }
    }
    let wires = datapath
        .signals
        .iter()
        .filter_map(|it| if let Driver::Wire(value) = it.driver { Some(value) } else { None });
    for id in wires
        .chain(datapath.tests.iter().map(|test| test.value))
        .chain(datapath.observed.iter().copied())
    {
        add(&mut users, id, Users::Others);
    }
    // Operands stand before their users.
    let mut read = FxHashSet::default();
    for id in (0..users.len()).rev().map(ExprId::new) {
        let user = users[id.index()];
        let store = match datapath[id].op {
            _ if user == Users::None => continue,
            Op::Signal(signal) => Some(Store::Signal(signal)),
            Op::Word(memory, _) => Some(Store::Memory(memory)),
            _ => None,
        };
        read.extend(store.filter(|&store| user != Users::TransfersTo(store)));
        for operand in datapath[id].op.operands() {
            add(&mut users, operand, user);
        }
    }
    // A hidden copy of a wire has the place of that wire, and stands for it.
    let copies =
        datapath.signals.iter().filter(|it| it.is_hidden && matches!(it.driver, Driver::Wire(_)));
    let copied: FxHashSet<_> = copies.map(|it| it.span).collect();
    read.extend(
        datapath.signal_ids().filter(|&id| copied.contains(&datapath[id].span)).map(Store::Signal),
    );
    read
}
