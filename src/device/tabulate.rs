//! Writes the state transition graph of a unit as a Mealy state table with don't-cares, and has its
//! states minimised.

use std::collections::BTreeMap;

use super::fsm::{Operand, ReducedFsm, StateTable, TableRow, Ternary};
use super::output_columns::{ColumnRole, OutputColumn, OutputColumns, TableForm, TimerUse};
use super::step_codes::steps_and_phases;
use super::stg::{Stg, StgInput};
use crate::graph::{Graph, Level, Probe};
use crate::logic::{Budget, Cube, Exhausted, Literal};

const MOST_CELLS: usize = 2_000_000;
const MOST_ROWS: usize = 20_000;
const REDUCING_STEPS: usize = 60_000_000;

/// The table with its states merged, and the role of each of its outputs.
pub fn tabulate(
    graph: &Graph,
    stg: &Stg,
    form: TableForm,
) -> Result<(ReducedFsm, Vec<ColumnRole>), Exhausted> {
    let updates =
        graph.vertices.iter().flat_map(|it| it.arms()).map(|arm| arm.effects.updates.len());
    let width = 2 * graph.microop_bits.len() + updates.sum::<usize>();
    Budget::new(MOST_CELLS).spend(stg.edges().count().saturating_mul(width))?;
    let OutputColumns { list, port_values, .. } = OutputColumns::new(graph, stg, form);
    let inputs = stg.inputs.len();
    let is_inner =
        |column: &OutputColumn| matches!(column.role, ColumnRole::Inner(_) | ColumnRole::EndFlag);
    let mut order: Vec<usize> = (0..list.len()).collect();
    order.sort_by_key(|&at| is_inner(&list[at]));
    let mut places = vec![0; list.len()];
    for (place, &at) in order.iter().enumerate() {
        places[at] = place;
    }
    // Tests of the timer and of registered ports read flip-flops, which follow the new order.
    let flag = list.iter().position(|column| column.role == ColumnRole::EndFlag);
    let renamed = |mut literal: Literal| {
        if let Some(StgInput::LastCycle(_)) = stg.inputs.get(literal.variable() as usize)
            && let Some(flag) = flag
        {
            literal = Literal::new(Operand::FlipFlop(flag).number(inputs), literal.value());
        }
        if let Some(StgInput::Variable(variable)) = stg.inputs.get(literal.variable() as usize)
            && let Some(Probe::Shown(bit)) = graph.status(*variable).map(|status| status.probe)
            && let Some(own) = port_values[bit as usize]
        {
            literal = if literal.value() { own } else { own.negated() };
        }
        let Operand::FlipFlop(at) = Operand::numbered(literal.variable(), inputs) else {
            return literal;
        };
        Literal::new(Operand::FlipFlop(places[at]).number(inputs), literal.value())
    };
    let columns: Vec<&OutputColumn> = order.iter().map(|&at| &list[at]).collect();
    let timer = columns.iter().position(|column| column.role == ColumnRole::TimerRuns);
    let end_flag = flag.map(|at| places[at]);
    let interface = &graph.interface;
    let beside_timer = [
        !interface.async_reset && interface.has_reset,
        !interface.autostart,
        interface.enable.is_some(),
    ];
    let mut reserved_inputs = Vec::from_iter(
        timer.map(|it| (it, beside_timer.into_iter().filter(|&it| it).count().min(2))),
    );
    if interface.async_reset {
        reserved_inputs.extend(end_flag.map(|flag| (flag, 1)));
    }
    let table = StateTable {
        pause: timer.filter(|_| form.timer != TimerUse::Free),
        end_flag,
        reserved_inputs,
        fields: steps_and_phases(stg),
        inputs,
        outputs: columns.iter().map(|column| column.kind).collect(),
        primary: list.iter().filter(|column| !is_inner(column)).count(),
        states: rows(stg, &columns, renamed)?,
        restart: stg.inputs.iter().position(|&it| it == StgInput::Start).map(|at| at as u32),
    };
    let roles = columns.iter().map(|column| column.role).collect();
    Ok((ReducedFsm::new(table, form.split_reset, &mut Budget::new(REDUCING_STEPS))?, roles))
}

/// A row for each edge. An output that follows a variable gets two rows of its own, so that many
/// such outputs do not multiply.
fn rows(
    stg: &Stg,
    columns: &[&OutputColumn],
    renamed: impl Fn(Literal) -> Literal,
) -> Result<Vec<Vec<TableRow>>, Exhausted> {
    let (mut states, mut first, mut room) = (Vec::new(), 0, Budget::new(MOST_ROWS));
    let free = Ternary::free(columns.len());
    for state in &stg.states {
        let own = first..first + state.edges.len();
        first = own.end;
        let cube = |when: &Cube| Cube::new(when.literals().iter().copied().map(&renamed));
        let cubes: Vec<Option<Cube>> = state.edges.iter().map(|edge| cube(&edge.when)).collect();
        let mut outputs = vec![free.clone(); own.len()];
        let mut following = BTreeMap::<Cube, Ternary>::new();
        for (output, column) in columns.iter().enumerate() {
            let levels = &column.levels[own.clone()];
            let is_uniform = levels.iter().all(|level| *level == levels[0]);
            for (at, &level) in levels.iter().enumerate() {
                let Level::Follows(literal) = level else {
                    outputs[at].set(output, (level != Level::Any).then_some(level == Level::One));
                    continue;
                };
                for (value, literal) in [(true, literal), (false, literal.negated())] {
                    let test = Cube::of(renamed(literal));
                    let when = if is_uniform {
                        Some(test)
                    } else {
                        cubes[at].as_ref().and_then(|it| it.and(&test))
                    };
                    if let Some(when) = when {
                        let values = following.entry(when).or_insert_with(|| free.clone());
                        values.set(output, Some(value));
                    }
                }
            }
        }
        let whole = state.edges.iter().zip(cubes).zip(outputs);
        let whole = whole.filter_map(|((edge, when), outputs)| {
            Some(TableRow { when: when?, next: edge.next, outputs })
        });
        let partial =
            following.into_iter().map(|(when, outputs)| TableRow { when, next: None, outputs });
        let mut rows: Vec<TableRow> = whole.chain(partial).collect();
        if let Some(flag) = columns.iter().position(|it| it.role == ColumnRole::EndFlag) {
            for waiting in state.edges.iter().filter(|it| it.waits).filter_map(|it| cube(&it.when))
            {
                for (timer, value) in timer_comparison(stg, state.cycles - 2) {
                    let outputs = Ternary::of(columns.len(), [(flag, value)]);
                    rows.extend(waiting.and(&timer).map(|when| TableRow {
                        when,
                        next: None,
                        outputs,
                    }));
                }
            }
        }
        room.spend(rows.len())?;
        states.push(rows);
    }
    Ok(states)
}

/// Cubes over the timer's bits: one for `value` itself with `true`, and those for all less with
/// `false`. Greater values do not occur.
fn timer_comparison(stg: &Stg, value: u64) -> Vec<(Cube, bool)> {
    let (mut equal, mut cubes) = (Vec::new(), Vec::new());
    for (variable, input) in stg.inputs.iter().enumerate().rev() {
        let StgInput::TimerBit(bit) = input else { continue };
        let literal = Literal::new(variable as u32, value >> bit & 1 == 1);
        if literal.value() {
            cubes
                .push((Cube::of_distinct(equal.iter().copied().chain([literal.negated()])), false));
        }
        equal.push(literal);
    }
    cubes.push((Cube::of_distinct(equal), true));
    cubes
}
