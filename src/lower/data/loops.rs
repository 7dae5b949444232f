//! Finds what cannot be computed within a cycle: a value that depends on itself, and the choice of
//! a way out that reads what a way out sets.
//!
//! A test may still read a wire that an arm sets in some other cycle. It then reads a hidden copy
//! of that wire without the arms' settings, so that the hardware has no loop, not even a false one.

use compact_str::format_compact;
use rustc_hash::{FxHashMap, FxHashSet};

use super::priority::{Fork, ForkPredecessors, ListOwner, Occurrence};
use crate::datapath::{DataPath, DataSignalId, Driver, ExprId, Op};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::{Arm, Graph};
use crate::logic::{Budget, Exhausted};
use crate::lower::FlowGraph;
use crate::lower::data_builder::{DataBuilder, DataWrite, unused_name};

/// Each wire of a loop, with a place where it reads the next. The last reads the first.
pub fn describe(datapath: &DataPath, reads: &[(DataSignalId, Span)]) -> Diagnostic {
    let name = |at: usize| datapath[reads[at % reads.len()].0].name.as_str();
    let shown = reads.len().min(Diagnostic::MOST_RELATED);
    let mut names: Vec<_> = (0..shown).map(name).collect();
    if shown < reads.len() {
        names.push("…");
    }
    let message =
        format!("`{0}` depends on itself within a cycle: {1} -> {0}", name(0), names.join(" -> "));
    let says = |at: usize| format!("`{}` reads `{}`", name(at), name(at + 1));
    let mut error = Diagnostic::new(Code::CombinationalLoop, reads[0].1, message).label(says(0));
    for (at, &(_, span)) in reads.iter().enumerate().take(shown).skip(1) {
        error = error.related(span, says(at));
    }
    error.help("let one of them be a register, which `:=` writes and the next cycle reads")
}

/// Reports a loop of wires, if there is one, and then cuts all wires so that later steps need not care.
pub fn break_wire_loop(data: &mut DataBuilder) -> Option<Diagnostic> {
    let wires = data.datapath.order(&data.datapath.roots()).err()?;
    let mut reads: Vec<_> = wires.iter().map(|&id| (id, data.datapath[id].span)).collect();
    // An action is blamed in place of the declaration if it reads the next wire.
    for (at, (id, span)) in reads.iter_mut().enumerate().take(Diagnostic::MOST_RELATED) {
        let (next, mut seen) = (Op::Signal(wires[(at + 1) % wires.len()]), FxHashSet::default());
        let blamed = data.actions.iter().find(|action| {
            let [DataWrite::Assign(wire, value)] = action.writes[..] else { return false };
            let mut open = vec![value];
            while let Some(expr) = open.pop().filter(|_| wire == *id) {
                if data.datapath[expr].op == next {
                    return true;
                }
                open.extend(
                    data.datapath[expr].op.operands().into_iter().filter(|&it| seen.insert(it)),
                );
            }
            false
        });
        *span = blamed.map_or(*span, |action| action.span);
    }
    let DataPath { signals, exprs, .. } = &mut data.datapath;
    for signal in signals {
        if let Driver::Wire(value) = &mut signal.driver {
            *value = exprs.constant(0_u64, signal.width);
        }
    }
    Some(describe(&data.datapath, &reads))
}

/// The arms that set each wire which a test can read.
pub type SettersOfWires = Vec<(DataSignalId, Vec<(Fork, usize)>)>;

/// `values` gives, by signal, all the expressions that a wire can take its value from.
pub fn setters_of_tested_wires(
    data: &DataBuilder,
    tests: &[ExprId],
    values: &[Vec<ExprId>],
    occurrences: &[Occurrence],
) -> SettersOfWires {
    let (mut seen, mut open) = (FxHashSet::default(), tests.to_vec());
    let mut setters = FxHashMap::<DataSignalId, Vec<_>>::default();
    while let Some(id) = open.pop() {
        if !seen.insert(id) {
            continue;
        }
        open.extend(data.datapath[id].op.operands());
        if let Op::Signal(wire) = data.datapath[id].op
            && !values[wire.index()].is_empty()
        {
            open.extend(&values[wire.index()]);
            setters.insert(wire, Vec::new());
        }
    }
    for occurrence in occurrences {
        if let ListOwner::Arm(fork, arm) = occurrence.owner
            && let [DataWrite::Assign(wire, _)] = data.actions[occurrence.action.index()].writes[..]
            && let Some(arms) = setters.get_mut(&wire)
        {
            arms.push((fork, arm));
        }
    }
    let mut setters: Vec<_> = setters.into_iter().filter(|(_, arms)| !arms.is_empty()).collect();
    setters.sort_unstable_by_key(|&(wire, _)| wire);
    setters
}

/// The errors for ways out that both test and set one of these wires. `order` is that of the tests.
pub fn check_ways_out(
    flow: &FlowGraph,
    datapath: &DataPath,
    order: &[ExprId],
    setters: &SettersOfWires,
    predecessors: &ForkPredecessors,
    budget: &mut Budget,
) -> Result<Vec<Diagnostic>, Exhausted> {
    let (graph, mut errors) = (&flow.graph, Vec::new());
    let forks =
        || flow.conditionals.iter().map(|&id| Fork::Conditional(id)).chain([Fork::Whenever]);
    for (wire, arms) in setters {
        budget.spend(4 * (order.len() + flow.conditionals.len()))?;
        // For each expression that depends on the wire: the first wire on its way there.
        let mut through = FxHashMap::default();
        for &id in order {
            let inner = datapath.reads(id).iter().find_map(|it| through.get(it).copied());
            match datapath[id].op {
                Op::Signal(own) if own == *wire || inner.is_some() => _ = through.insert(id, own),
                _ => through.extend(inner.map(|inner| (id, inner))),
            }
        }
        let tests = datapath
            .tests
            .iter()
            .filter_map(|it| Some((it.condition_bit, *through.get(&it.value)?)));
        let tests: FxHashMap<_, _> = tests.collect();
        let reading = |arm: &Arm| {
            let mut read = None;
            arm.guard.as_ref()?.for_each_variable(&mut |it| read = read.or(tests.get(&it)));
            Some((arm.span, *read?))
        };
        let readers =
            forks().filter_map(|fork| Some((fork, arms_of(graph, fork).iter().find_map(reading)?)));
        let readers = with_ancestors(readers.collect(), predecessors);
        let arms = arms.iter().map(|&(fork, arm)| (fork, arms_of(graph, fork)[arm].span));
        let setters = with_ancestors(arms.collect(), predecessors);
        // A `whenever` belongs to the way out of every vertex.
        let pair = |fork: Fork, other: Fork| Some((*readers.get(&fork)?, *setters.get(&other)?));
        let in_one_cycle =
            |fork| pair(fork, fork).or(pair(fork, Fork::Whenever)).or(pair(Fork::Whenever, fork));
        let Some(((test, first), setter)) = forks().find_map(in_one_cycle) else { continue };
        let (name, first) = (&datapath[*wire].name, &datapath[first].name);
        let message = format!("the way out depends on `{name}`, which it sets in the same cycle");
        let label = if first == name {
            format!("this reads `{name}`")
        } else {
            format!("this reads `{first}`, which depends on `{name}`")
        };
        errors.push(
            Diagnostic::new(Code::CombinationalLoop, test, message)
                .label(label)
                .related(setter, format!("this sets `{name}`, depending on the way out"))
                .help(format!("set `{name}` in a vertex, or declare it `registered`")),
        );
    }
    Ok(errors)
}

fn arms_of(graph: &Graph, fork: Fork) -> &[Arm] {
    match fork {
        Fork::Conditional(id) => graph[id].arms(),
        Fork::Whenever => &graph.whenever,
    }
}

/// Gives each mark also to the forks that lead to its own within a cycle, unless they have one.
fn with_ancestors<T: Copy>(
    marks: Vec<(Fork, T)>,
    predecessors: &ForkPredecessors,
) -> FxHashMap<Fork, T> {
    let (mut marked, mut open) = (FxHashMap::default(), std::collections::VecDeque::from(marks));
    while let Some((fork, mark)) = open.pop_front() {
        marked.entry(fork).or_insert_with(|| {
            open.extend(predecessors.of(fork).iter().map(|&before| (before, mark)));
            mark
        });
    }
    marked
}

/// Rebuilds the tests as they are when none of the microoperation bits `on_arms` is raised.
pub fn detach_tests(
    data: &mut DataBuilder,
    order: &[ExprId],
    on_arms: &FxHashSet<u32>,
    is_taken: impl Fn(&str) -> bool,
) {
    let mut copies = FxHashMap::<ExprId, ExprId>::default();
    for &id in order {
        let (width, op) = (data.datapath[id].width, data.datapath[id].op.clone());
        let copy = match op {
            Op::Microops(bit) if on_arms.contains(&bit) => data.datapath.exprs.constant(false, 1),
            _ if !data.datapath.reads(id).iter().any(|it| copies.contains_key(it)) => continue,
            _ if let Some((wire, value)) = data.datapath.wire_read_by(id) => {
                let (name, span) = (&data.datapath[wire].name, data.datapath[wire].span);
                let name = unused_name(&format_compact!("{name}_tested"), &is_taken);
                let copy = data.hidden_signal(name, span, width, Driver::Wire(copies[&value]));
                data.read(copy)
            }
            _ => match op.map_operands(|it| copies.get(&it).copied().unwrap_or(it)) {
                Op::Select(cases, otherwise) => data.datapath.exprs.select(&cases, otherwise),
                op => data.datapath.exprs.add(width, op),
            },
        };
        copies.insert(id, copy);
    }
    for test in &mut data.datapath.tests {
        test.value = copies.get(&test.value).copied().unwrap_or(test.value);
    }
}
