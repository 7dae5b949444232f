//! Reads the cells of a list of transitions into a state table.

use rustc_hash::FxHashMap;

use super::cells::CellReader;
use super::condition::Condition;
use super::grid::{Grid, Series};
use super::keywords::{means_always, means_else};
use super::transitions::{Arc, InputOrigin, TransitionList};
use crate::diagnostic::limits::GUARD_WORK;
use crate::diagnostic::{Diagnostic, Span, quoted};
use crate::import::findings::assumption;
use crate::import::machine::{Origin, StateRow, StateTable};
use crate::import::names::is_word;
use crate::import::scheme::SchemeOutputs;
use crate::logic::{Budget, Cube, Exhausted, Guard, cover};

pub fn machine<'a>(
    text: &'a str,
    grid: &Grid,
    names: usize,
    reader: &mut CellReader,
) -> Result<StateTable<'a>, Diagnostic> {
    let table = TransitionList::read(grid, names, reader)?;
    let mut outputs = vec![SchemeOutputs::default(); table.arcs.len()];
    for series in &table.outputs {
        reader.outputs(series, true, &mut outputs)?;
    }
    // `None` is `else`.
    let mut guards = vec![Some(Vec::new()); table.arcs.len()];
    for (series, source) in &table.inputs {
        let has_symbols = has_symbols(series, *source, &table.arcs, reader);
        let read = reader.inputs(series, has_symbols)?;
        for ((factors, guard), cell) in guards.iter_mut().zip(read).zip(&series.cells) {
            factors.take_if(|_| cell.is_some_and(|cell| means_else(cell.text)));
            if let Some(factors) = factors {
                factors.extend(guard);
            }
        }
    }
    let rows = rows(&table, guards, &outputs, reader)?;
    Ok(StateTable {
        text,
        origin: Origin::Table,
        inputs: std::mem::take(&mut reader.inputs),
        outputs: std::mem::take(&mut reader.outputs),
        states: table.states,
        reset: 0,
        end: table.end,
        rows,
    })
}

/// Bare names are the values of one field where a state chooses among them.
fn has_symbols(
    series: &Series,
    source: InputOrigin,
    arcs: &[Arc],
    reader: &mut CellReader,
) -> bool {
    let cells = series.cells.iter().zip(arcs).filter_map(|(cell, arc)| Some(((*cell)?, arc.from)));
    let mut cells = cells.filter(|(cell, _)| !means_always(cell.text) && !means_else(cell.text));
    // `x1x2` is a product.
    let is_name = |text: &str| is_word(text) && Condition::read(text).names() == [text];
    if source == InputOrigin::Conditions || !cells.clone().all(|(cell, _)| is_name(cell.text)) {
        return false;
    }
    let mut first = FxHashMap::default();
    let second = cells.find(|(cell, state)| *first.entry(*state).or_insert(cell.text) != cell.text);
    let Some((cell, _)) = second.filter(|(cell, _)| cell.text.contains(char::is_alphabetic)) else {
        return false;
    };
    if source == InputOrigin::Inputs {
        let message =
            format!("{} and the other inputs are read as values of one field", quoted(cell.text));
        let help = "head the column `condition` if each is a signal of its own";
        reader.warnings.push(assumption(cell.span, message).help(help));
    }
    true
}

fn rows(
    table: &TransitionList,
    guards: Vec<Option<Vec<Guard>>>,
    outputs: &[SchemeOutputs],
    reader: &mut CellReader,
) -> Result<Vec<StateRow>, Diagnostic> {
    let budget = &mut Budget::new(GUARD_WORK.max);
    let too_complex = |span: Span| move |Exhausted| GUARD_WORK.exceeded("this row", span);
    let (mut rows, mut shared) = (Vec::new(), reader.unused_codes.clone());
    let mut covered = vec![Vec::new(); table.states.len()];
    let (mut first_arcs, mut else_arcs) = (FxHashMap::default(), FxHashMap::<_, Vec<_>>::default());
    for (index, (arc, guard)) in table.arcs.iter().zip(guards).enumerate() {
        first_arcs.entry(arc.from).or_insert(index);
        let Some(factors) = guard else {
            else_arcs.entry(arc.from).or_default().push(index);
            continue;
        };
        let cubes = Guard::All(factors).cubes(budget).map_err(too_complex(arc.span))?;
        arc.from.map_or(&mut shared, |state| &mut covered[state]).extend_from_slice(&cubes);
        add_rows(&mut rows, arc, &outputs[index], cubes, reader)?;
    }

    let is_moore =
        table.arcs.iter().zip(outputs).all(|(arc, it)| *it == outputs[first_arcs[&arc.from]]);
    for (state, mut covered) in covered.into_iter().enumerate() {
        let Some(&first) = first_arcs.get(&Some(state)) else { continue };
        let span = table.arcs[first].span;
        reader.spend(shared.len())?;
        covered.extend_from_slice(&shared);
        let rest = cover::complement(&covered, usize::MAX, budget).map_err(too_complex(span))?;
        if let Some(arcs) = else_arcs.get(&Some(state)).or(else_arcs.get(&None)) {
            for &index in arcs {
                let arc = Arc { from: Some(state), ..table.arcs[index] };
                add_rows(&mut rows, &arc, &outputs[index], rest.clone(), reader)?;
            }
        } else if !rest.is_empty() {
            // This suits both readings: that the state waits, and that such inputs never come.
            let (name, none) = (quoted(&table.states[state].name), SchemeOutputs::default());
            let how = if is_moore { "" } else { ", with no outputs" };
            let message =
                format!("{name} is taken to stay as it is on inputs that have no row{how}");
            let help = "add a row with the condition `else`; `-` as its next state means `never`";
            reader.warnings.push(assumption(span, message).help(help));
            let arc = Arc { from: Some(state), to: Some(state), span };
            let outputs = if is_moore { &outputs[first] } else { &none };
            add_rows(&mut rows, &arc, outputs, rest, reader)?;
        }
    }
    Ok(rows)
}

fn add_rows(
    rows: &mut Vec<StateRow>,
    arc: &Arc,
    outputs: &SchemeOutputs,
    cubes: Vec<Cube>,
    reader: &mut CellReader,
) -> Result<(), Diagnostic> {
    if arc.to.is_none() && outputs.raised.is_empty() {
        return Ok(());
    }
    let width = reader.outputs.bits();
    reader.spend((1 + width as usize) * (1 + cubes.len()))?;
    let outputs = Cube::of_levels(0, (0..width).map(|variable| outputs.level(variable)));
    let Arc { from: state, to: next, span } = *arc;
    for inputs in cubes {
        rows.push(StateRow { inputs, state, next, outputs: outputs.clone(), span });
    }
    Ok(())
}
