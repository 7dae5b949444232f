//! Joins the data path to the finished graph: each action that the graph chooses becomes a
//! microoperation and each comparison that it tests a condition, and the wires and transfers are
//! built from those.

use std::sync::Arc;

use compact_str::format_compact;
use rustc_hash::{FxHashMap, FxHashSet};

use super::affects::{self, DataAffects};
use super::loops::{self, SettersOfWires};
use super::priority::{Fork, ForkPredecessors, ListOwner, Occurrence, Priority, priorities};
use crate::datapath::{DataSignalId, Driver, ExprId, Lvalue, Op, Test, Transfer};
use crate::diagnostic::{Span, limits};
use crate::graph::{Graph, Outputs, Signal, SignalKind, VertexKind};
use crate::lower::data_builder::{
    ActionId, AssignedSignal, DataBuilder, DataWrite, FIRST_LIST_BIT, SignalRole, unused_name,
};
use crate::lower::variables::renumber;
use crate::lower::{Bodies, Context, FlowGraph, StatusTable, SymbolTable};

/// The internal signals of one kind, which are named `x1`, `x2` or `y1`, `y2`.
struct InternalSignals<'s> {
    symbols: &'s SymbolTable,
    kind: SignalKind,
    /// The number in the last name. The pins count too, as they do in the textbooks.
    number: usize,
}

impl<'s> InternalSignals<'s> {
    fn new(graph: &Graph, symbols: &'s SymbolTable, kind: SignalKind) -> Self {
        Self { symbols, kind, number: graph.signals_of(kind).map(|it| it.width() as usize).sum() }
    }

    /// Gives its bit.
    fn add(&mut self, graph: &mut Graph, meaning: &Arc<str>, span: Span) -> u32 {
        let letter = if self.kind == SignalKind::Microop { 'y' } else { 'x' };
        let name = loop {
            self.number += 1;
            let name = format_compact!("{letter}{}", self.number);
            if !self.symbols.is_taken(&name) {
                break name;
            }
        };
        let signal = Signal {
            name,
            kind: self.kind,
            span,
            docs: None,
            bits: 0..1,
            is_field: false,
            values: Arc::default(),
            port: Default::default(),
            meaning: Some(meaning.clone()),
        };
        let id = graph.add_signal(signal);
        graph[id].bits.start
    }
}

/// Also gives every variable of the graph its final number.
pub(in crate::lower) fn assemble(
    cx: &mut Context<'_>,
    symbols: &SymbolTable,
    bodies: &Bodies,
    flow: &mut FlowGraph,
    mut data: DataBuilder,
    statuses: StatusTable,
    affects: &[DataAffects],
) {
    let pins = flow.graph.condition_bits.len() as u32;
    let derived = add_conditions(symbols, bodies, flow, &mut data);
    if !data.actions.is_empty() || !data.signals.is_empty() {
        let occurrences = occurrences(flow, bodies, &data);
        // Only the actions of arms ask what leads to them.
        let is_on_arm = |it: &Occurrence| matches!(it.owner, ListOwner::Arm(..));
        let predecessors = match occurrences.iter().any(is_on_arm) {
            true => ForkPredecessors::new(flow),
            false => ForkPredecessors::default(),
        };
        let found = priorities(&data, &occurrences, &predecessors, &mut cx.guard_budget);
        let priorities = found.unwrap_or_else(|_| {
            let span = data.actions[0].span;
            cx.report(limits::GUARD_WORK.exceeded("the order of the transfers", span));
            vec![Priority::default(); occurrences.len()]
        });
        let setters = setters_of_tested_wires(&data, &occurrences);
        let (microops, on_arms) =
            add_microops(symbols, &mut flow.graph, &mut data, &occurrences, &priorities, &setters);
        build_signals(symbols, &flow.graph, &mut data, &microops);
        renumber(flow, pins, &derived, statuses);
        if let Some(error) = loops::break_wire_loop(&mut data) {
            cx.report(error);
        } else if let Some(&(wire, _)) = setters.first() {
            let tests: Vec<_> = data.datapath.tests.iter().map(|test| test.value).collect();
            let order = data.datapath.order(&tests).unwrap_or_default();
            match loops::check_ways_out(
                flow,
                &data.datapath,
                &order,
                &setters,
                &predecessors,
                &mut cx.guard_budget,
            ) {
                Ok(errors) => cx.diagnostics.extend(errors),
                Err(_) => cx.report(
                    limits::GUARD_WORK.exceeded("what the tests read", data.datapath[wire].span),
                ),
            }
            loops::detach_tests(&mut data, &order, &on_arms, |name| symbols.is_taken(name));
        }
    } else {
        renumber(flow, pins, &derived, statuses);
    }
    for (id, signal) in data.datapath.signal_ids().zip(&data.signals) {
        if let SignalRole::Alias(Some(value)) = signal.role {
            flow.map.wire_widths.insert(id, value.width);
        }
    }
    data.narrow_inversions.sort_unstable();
    flow.map.narrow_inversions = data.narrow_inversions;
    flow.graph.has_only_wide_guards = data.signals.is_empty()
        && data.actions.is_empty()
        && !data.datapath.tests.is_empty()
        && !data.has_unbounded_guards;
    flow.graph.datapath = data.datapath;
    if !flow.graph.datapath.tests.is_empty() || !data.signals.is_empty() {
        affects::derive(&mut flow.graph, affects);
    }
}

/// Adds the conditions that some guard still tests. Gives, by provisional condition, its bit.
fn add_conditions(
    symbols: &SymbolTable,
    bodies: &Bodies,
    flow: &mut FlowGraph,
    data: &mut DataBuilder,
) -> Vec<Option<u32>> {
    let (pins, mut is_tested) =
        (flow.graph.condition_bits.len(), vec![false; data.conditions.len()]);
    if is_tested.is_empty() {
        return Vec::new();
    }
    let running = flow.conditionals.iter().filter(|&&id| !bodies.is_check_only(flow.map.scope(id)));
    let arms = running.flat_map(|&id| flow.graph[id].arms()).chain(&flow.graph.whenever);
    for guard in arms.filter_map(|arm| arm.guard.as_ref()) {
        guard.for_each_variable(&mut |variable| {
            if let Some(mark) =
                (variable as usize).checked_sub(pins).and_then(|at| is_tested.get_mut(at))
            {
                *mark = true;
            }
        });
    }
    let mut signals = InternalSignals::new(&flow.graph, symbols, SignalKind::Condition);
    let mut bits = vec![None; is_tested.len()];
    for (at, condition) in data.conditions.iter().enumerate().filter(|&(at, _)| is_tested[at]) {
        let condition_bit = signals.add(&mut flow.graph, &condition.meaning, condition.span);
        data.datapath.tests.push(Test { condition_bit, value: condition.value });
        bits[at] = Some(condition_bit);
    }
    bits
}

/// Takes the provisional bits out of the graph, and lists the actions that they stand for.
fn occurrences(flow: &mut FlowGraph, bodies: &Bodies, data: &DataBuilder) -> Vec<Occurrence> {
    let mut found = Vec::with_capacity(flow.graph.vertices.len());
    let mut take = |outputs: &mut Outputs, owner, next, is_run: bool| {
        let Some(bit) = outputs.remove_from(FIRST_LIST_BIT) else { return };
        let list = bit - FIRST_LIST_BIT;
        if is_run {
            found.extend(data.lists[list as usize].iter().map(|&action| Occurrence {
                action,
                owner,
                next,
            }));
        }
    };
    for (id, vertex) in flow.graph.vertex_ids().zip(&mut flow.graph.vertices) {
        let is_run = !bodies.is_check_only(flow.map.scope(id));
        if let VertexKind::Operator(operator) = &mut vertex.kind {
            take(&mut operator.outputs, ListOwner::Operator(id), operator.next, is_run);
        }
        for (at, arm) in vertex.arms_mut().iter_mut().enumerate() {
            take(
                &mut arm.effects.outputs,
                ListOwner::Arm(Fork::Conditional(id), at),
                arm.target,
                is_run,
            );
        }
    }
    for (at, arm) in flow.graph.whenever.iter_mut().enumerate() {
        take(&mut arm.effects.outputs, ListOwner::Arm(Fork::Whenever, at), arm.target, true);
    }
    found
}

fn setters_of_tested_wires(data: &DataBuilder, occurrences: &[Occurrence]) -> SettersOfWires {
    let mut values = vec![Vec::new(); data.datapath.signals.len()];
    for (id, signal) in data.datapath.signal_ids().zip(&data.signals) {
        match (signal.role, &data.datapath[id].driver) {
            (_, &Driver::Wire(value)) => values[id.index()].push(value),
            (SignalRole::Assigned(assigned), _) if !assigned.registered => {
                values[id.index()].extend(assigned.default)
            }
            _ => {}
        }
    }
    let always = data.always.iter().map(|&(guard, action)| (Some(guard), action));
    for (guard, action) in always.chain((0..data.actions.len()).map(|at| (None, ActionId::new(at))))
    {
        if let [DataWrite::Assign(wire, value)] = data.actions[action.index()].writes[..]
            && !matches!(data.signals[wire.index()].role, SignalRole::Assigned(it) if it.registered)
        {
            values[wire.index()].push(guard.unwrap_or(value));
        }
    }
    let tests: Vec<_> = data.datapath.tests.iter().map(|test| test.value).collect();
    loops::setters_of_tested_wires(data, &tests, &values, occurrences)
}

/// Raises a microoperation for each occurrence. Gives the bit that enables each action, from the
/// lowest priority, and the bits by which arms set a wire that a test reads.
fn add_microops(
    symbols: &SymbolTable,
    graph: &mut Graph,
    data: &mut DataBuilder,
    occurrences: &[Occurrence],
    priorities: &[Priority],
    setters: &SettersOfWires,
) -> (Vec<(ExprId, ActionId)>, FxHashSet<u32>) {
    let mut signals = InternalSignals::new(graph, symbols, SignalKind::Microop);
    let (mut bits, mut raised) = (FxHashMap::default(), Vec::new());
    for (at, (&Occurrence { action, owner, .. }, &priority)) in
        occurrences.iter().zip(priorities).enumerate()
    {
        let written = &data.actions[action.index()];
        let is_kept_from_tests = matches!((owner, &written.writes[..]), (ListOwner::Arm(..), [DataWrite::Assign(wire, _)])
            if setters.binary_search_by_key(wire, |it| it.0).is_ok());
        let bit = bits.entry((priority, action, is_kept_from_tests));
        raised.push(*bit.or_insert_with(|| signals.add(graph, &written.meaning, written.span)));
        if occurrences.get(at + 1).is_none_or(|next| next.owner != owner) {
            outputs_of(graph, owner).raise(&raised);
            raised.clear();
        }
    }
    let mut bits = Vec::from_iter(bits);
    bits.sort_unstable();
    let on_arms = bits.iter().filter(|((.., is_kept), _)| *is_kept).map(|&(_, bit)| bit).collect();
    let enable = |((_, action, _), bit)| (data.datapath.exprs.add(1, Op::Microops(bit)), action);
    (bits.into_iter().map(enable).collect(), on_arms)
}

fn outputs_of(graph: &mut Graph, owner: ListOwner) -> &mut Outputs {
    let (id, arm) = match owner {
        ListOwner::Arm(Fork::Whenever, arm) => return &mut graph.whenever[arm].effects.outputs,
        ListOwner::Arm(Fork::Conditional(id), arm) => (id, arm),
        ListOwner::Operator(id) => (id, 0),
    };
    match &mut graph.vertices[id.index()].kind {
        VertexKind::Operator(operator) => &mut operator.outputs,
        VertexKind::Conditional(arms) => &mut arms[arm].effects.outputs,
    }
}

/// Makes the transfers, and the multiplexer of each signal that `=` sets.
fn build_signals(
    symbols: &SymbolTable,
    graph: &Graph,
    data: &mut DataBuilder,
    microops: &[(ExprId, ActionId)],
) {
    let on = data.datapath.exprs.constant(true, 1);
    restart_counters(data, on);
    let mut cases = vec![Vec::new(); data.signals.len()];
    for &(enable, action) in data.always.iter().chain(microops) {
        let span = data.actions[action.index()].span;
        for &write in &data.actions[action.index()].writes {
            match write {
                DataWrite::Assign(signal, value) => cases[signal.index()].push((enable, value)),
                DataWrite::Transfer(target, value) => {
                    data.datapath.transfers.push(Transfer { span, enable, target, value })
                }
            }
        }
    }
    if !graph.interface.autostart && !data.counters.is_empty() {
        let start = data.datapath.exprs.add(1, Op::Start);
        restart_counters(data, start);
    }
    for (id, cases) in data.datapath.signal_ids().zip(cases) {
        match data.signals[id.index()].role {
            SignalRole::Assigned(assigned) => build_assigned(symbols, data, id, assigned, cases),
            SignalRole::Alias(None) => {
                data.datapath.signals[id.index()].driver =
                    Driver::Wire(data.datapath.exprs.constant(false, 1));
            }
            _ => {}
        }
    }
}

fn restart_counters(data: &mut DataBuilder, enable: ExprId) {
    for register in data.counters.clone() {
        let width = data.datapath[register].width;
        let one = data.datapath.exprs.constant(1_u64, width);
        load(data, register, enable, one);
    }
}

fn load(data: &mut DataBuilder, register: DataSignalId, enable: ExprId, value: ExprId) {
    let (span, target) = (data.datapath[register].span, Lvalue::Bits { register, low: 0 });
    data.datapath.transfers.push(Transfer { span, enable, target, value });
}

/// `cases` are the values that it is given, each with its enable, from the lowest priority.
fn build_assigned(
    symbols: &SymbolTable,
    data: &mut DataBuilder,
    id: DataSignalId,
    assigned: AssignedSignal,
    mut cases: Vec<(ExprId, ExprId)>,
) {
    let (width, exprs) = (data.datapath.signals[id.index()].width, &mut data.datapath.exprs);
    let (on, zero) = (exprs.constant(true, 1), exprs.constant(0_u64, width));
    let mut otherwise = assigned.default.unwrap_or(zero);
    let initial = exprs.as_constant(otherwise).cloned().unwrap_or_default();
    let register = Driver::Register { initial, resets: assigned.resets };
    if assigned.registered {
        if !assigned.held {
            load(data, id, on, otherwise);
        }
        for (enable, value) in cases {
            load(data, id, enable, value);
        }
        data.datapath.signals[id.index()].driver = register;
        return;
    }
    if assigned.held {
        let (name, span) = (&data.datapath[id].name, data.datapath[id].span);
        let name = unused_name(&format_compact!("{name}_held"), |name| symbols.is_taken(name));
        let last = data.hidden_signal(name, span, width, register);
        let present = data.read(id);
        load(data, last, on, present);
        otherwise = data.read(last);
    }
    cases.reverse();
    data.datapath.signals[id.index()].driver =
        Driver::Wire(data.datapath.exprs.select(&cases, otherwise));
}
