//! The graph's machine in KISS2, the state-table format of SIS and the MCNC benchmarks.
//!
//! A state is all that the graph remembers, so counts, registers and stored outputs multiply the
//! vertices.

use rustc_hash::FxHashMap;

use super::{Options, Output, size};
use crate::analysis::Design;
use crate::diagnostic::limits::{self, Limit};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::graph::transitions::Transitions;
use crate::graph::{Graph, Inputs, SignalKind, State, StateExplorer, VertexId, split_by_levels};
use crate::logic::{Budget, Cube};
use crate::report::GENERATED;

/// No tool that reads KISS2 is of use on a table with more states than this added to its vertices.
const MOST_ADDED_STATES: usize = 100_000;
/// The state after `end`, which is never left. No vertex can have this name.
const END: &str = "end";
/// Readers take this for every state.
const ANY: &str = "ANY";

pub fn write(design: &Design<'_>, _: &Options) -> Output {
    let graph = design.graph;
    let [inputs, outputs] = [SignalKind::Condition, SignalKind::Microop].map(|kind| {
        graph.signals_of(kind).flat_map(|signal| signal.bits.clone().rev()).collect::<Vec<u32>>()
    });
    let width = inputs.len() + outputs.len();
    let (mut rows, mut digits) = (Vec::new(), String::new());
    let digit = |value: Option<bool>, is_inverted: bool| match value {
        Some(asserted) => char::from(b'0' + u8::from(asserted != is_inverted)),
        None => '-',
    };
    let states = state_table(graph, |when, (from, to), levels| {
        if rows.len() == limits::TABLE_ROWS.max {
            return Err(excess(limits::TABLE_ROWS));
        }
        size::check("the state table", (digits.len() + width) as u64)?;
        let port = |bit: u32| graph[graph.condition_bits[bit as usize]].port;
        digits.extend(inputs.iter().map(|&bit| digit(when.get(bit), port(bit).active_low)));
        let shown = |&bit: &u32| digit(levels[bit as usize], graph.port_of(bit).active_low);
        digits.extend(outputs.iter().map(shown));
        rows.push((from, to));
        Ok(())
    })?;
    let names = state_names(graph, &states);
    let named: usize = rows.iter().map(|&(from, to)| names[from].len() + names[to].len() + 4).sum();
    size::check("the state table", (digits.len() + named) as u64)?;

    let parts = |row: usize| digits[row * width..][..width].split_at(inputs.len());
    let differs = |row: usize| rows[row].0 == rows[row - 1].0 && parts(row).1 != parts(row - 1).1;
    let kind = if (1..rows.len()).any(differs) { "Mealy" } else { "Moore" };
    let name = crate::text::printable(&graph.name);
    let mut text = format!("# {GENERATED}: the {kind} machine of {name}.\n");
    if graph.signals.iter().any(|signal| signal.port.active_low) {
        text += "# Inputs and outputs are pin levels.\n";
    }
    // SIS's STAMINA and JEDI fail on these as directives.
    text += &labels("# .ilb", inputs.iter().map(|&bit| graph.condition_name(bit)));
    text += &labels("# .ob", outputs.iter().map(|&bit| graph.microop_name(bit)));
    text += &format!(".i {}\n.o {}\n", inputs.len(), outputs.len());
    text += &format!(".p {}\n.s {}\n.r {}\n", rows.len(), states.len(), names[0]);
    for (row, &(from, to)) in rows.iter().enumerate() {
        let (when, shown) = parts(row);
        text += [when, &names[from], &names[to], shown].join(" ").trim();
        text.push('\n');
    }
    Ok((text + ".e\n").into_bytes())
}

/// Gives `visit` each row: a cube of conditions, the present and the next state, and the outputs.
/// Returns the vertex of each state.
fn state_table(
    graph: &Graph,
    mut visit: impl FnMut(Cube, (usize, usize), &[Option<bool>]) -> Result<(), Box<Diagnostic>>,
) -> Result<Vec<Option<VertexId>>, Box<Diagnostic>> {
    let transitions = Transitions::new(graph)?;
    let mut explorer = StateExplorer::new(graph, graph.stored_bits());
    let mut first = graph.started();
    explorer.number(&first);
    // Where a vertex is a whole state, those that cannot be reached have their rows too.
    if graph.stored_bits().next().is_none() && graph.registers.is_empty() {
        for (vertex, _) in graph.operators() {
            first.vertex = Some(vertex);
            explorer.number(&first);
        }
    }
    let most = graph.operators().count() + MOST_ADDED_STATES;
    let mut budget = Budget::new(limits::GUARD_WORK.max);
    while let Some((from, state)) = explorer.next_state() {
        if explorer.vertices().len() > most {
            return Err(too_many_states(state.vertex.map_or(Span::default(), |id| graph[id].span)));
        }
        for when in cases(graph, &transitions, &state, &mut budget).map_err(excess)? {
            let cycle = graph.step(&state, &Inputs::satisfying(graph, &when));
            let Some(mut next) = cycle.next else { continue };
            if next.vertex.is_none() {
                next.registers.clone_from(&first.registers);
            }
            visit(when, (from, explorer.number(&next)), &cycle.ports.microops)?;
        }
    }
    Ok(explorer.vertices().collect())
}

/// Disjoint cubes of conditions, within each of which the next state and the outputs are constant.
fn cases(
    graph: &Graph,
    transitions: &Transitions<'_>,
    state: &State,
    budget: &mut Budget,
) -> Result<Vec<Cube>, Limit> {
    let mut cases = transitions.interrupted_cases(state, budget).or(Err(limits::GUARD_WORK))?;
    cases.extend(transitions.ordinary_cases(state, budget).or(Err(limits::GUARD_WORK))?);
    let operator = state.vertex.and_then(|id| graph[id].operator());
    let (mut parts, mut room) = (Vec::new(), Budget::new(limits::TABLE_ROWS.max));
    for (when, effects) in cases {
        let own = operator.iter().flat_map(|it| it.outputs.iter());
        let kept = own.filter(|&(bit, _)| effects.outputs.level(bit).is_none());
        let split = split_by_levels(graph, when, kept.chain(effects.outputs.iter()), &mut room);
        parts.extend(split.or(Err(limits::TABLE_ROWS))?);
    }
    Ok(parts)
}

fn excess(limit: Limit) -> Box<Diagnostic> {
    limit.exceeded("the state table", Span::default()).into()
}

fn too_many_states(span: Span) -> Box<Diagnostic> {
    let message = format!(
        "KISS2 has no timers or registers, and spelling them out adds over {MOST_ADDED_STATES} states"
    );
    let error = Diagnostic::new(Code::UnsupportedForm, span, message);
    error.help("give long loops and delays a `const`, and shorten them with `-D`").into()
}

fn labels(keyword: &str, names: impl Iterator<Item = String>) -> String {
    let names: String = names.map(|name| format!(" {name}")).collect();
    if names.is_empty() { names } else { format!("{keyword}{names}\n") }
}

/// The further states of a vertex get `~2`, `~3`, …, which no vertex has in its name.
fn state_names(graph: &Graph, states: &[Option<VertexId>]) -> Vec<String> {
    let mut uses = FxHashMap::<_, usize>::default();
    let name = |&vertex: &Option<VertexId>| {
        let name = vertex.map_or(END.into(), |id| graph[id].name.replace(' ', "_"));
        match *uses.entry(vertex).and_modify(|count| *count += 1).or_insert(1) {
            1 if name != ANY => name,
            count => format!("{name}~{count}"),
        }
    };
    states.iter().map(name).collect()
}
