//! State tables, and the graphs that keep their timing.

mod branch;
mod mealy;
mod merge;
mod model;
mod moore;

use self::merge::Behaviour;
pub use self::model::{Origin, StateRow, StateTable, TableState};
use super::findings;
use super::scheme::{OutputTiming, Scheme};
use crate::diagnostic::limits::TABLE_LITERALS;
use crate::diagnostic::{Diagnostic, Diagnostics, Span};

pub fn scheme(
    machine: StateTable,
    timing: OutputTiming,
    diagnostics: &mut Diagnostics,
) -> Option<Scheme> {
    let behaviours = merge::behaviours(&machine, timing != OutputTiming::Moore, diagnostics)?;
    // KISS2 is Mealy by definition; a spreadsheet may hold a Moore machine.
    let is_moore = machine.origin == Origin::Table
        && behaviours.iter().all(|behaviour| {
            behaviour.cases.windows(2).all(|pair| pair[0].1.outputs == pair[1].1.outputs)
        });
    let vertices = if timing == OutputTiming::Moore && !is_moore {
        moore::vertices(&machine, &behaviours)
    } else {
        let lists = behaviours.iter().map(|behaviour| 1 + behaviour.cases.len()).sum::<usize>();
        if lists.saturating_mul(machine.outputs.bits() as usize) > TABLE_LITERALS.max {
            diagnostics.push(TABLE_LITERALS.exceeded("this table", Span::default()));
            return None;
        }
        mealy::vertices(&machine, &behaviours, timing != OutputTiming::Moore)
    };
    let notes = notes(&machine, &behaviours, timing, is_moore);
    let leading_warning = isolated_reset(&machine);
    let (microops, conditions) = (machine.outputs, machine.inputs);
    Some(Scheme { notes, leading_warning, microops, conditions, start: 0, vertices })
}

fn isolated_reset(machine: &StateTable) -> Option<Diagnostic> {
    let is_other = |state: usize| state != machine.reset && Some(state) != machine.end;
    let own = || machine.rows.iter().filter(|row| row.state.is_none_or(|it| it == machine.reset));
    if own().any(|row| row.next.is_some_and(is_other)) || !(0..machine.states.len()).any(is_other) {
        return None;
    }
    let why_chosen = match machine.origin {
        Origin::Table => findings::FIRST_ROW_RESETS,
        Origin::Kiss2 | Origin::Yosys => {
            "name the reset state after `.r`; otherwise it is the first"
        }
    };
    let span = own().next().map(|row| row.span).unwrap_or_default();
    Some(findings::isolated_reset(span, &machine.states[machine.reset].name, why_chosen))
}

fn notes(
    machine: &StateTable,
    behaviours: &[Behaviour],
    timing: OutputTiming,
    is_moore: bool,
) -> Vec<String> {
    let mut text = String::from(match machine.origin {
        Origin::Kiss2 | Origin::Yosys => "Imported from KISS2. ",
        Origin::Table => "Imported from a table. ",
    });
    text += match timing {
        OutputTiming::Moore if !is_moore => {
            "The Mealy machine is now a Moore graph, with a vertex for each pair\n\
             of next state and outputs, so outputs appear one cycle later than in the table.\n\
             `--timing mealy` keeps the table's timing; `--timing registered` delays it by flip-flops."
        }
        OutputTiming::Moore | OutputTiming::Mealy => {
            "Each state is a vertex, cycle for cycle with the table."
        }
        OutputTiming::Registered => {
            "Each state is a vertex; outputs appear one cycle later than in the table."
        }
    };
    let is_partial = |row: &StateRow| row.outputs.len() < machine.outputs.bits() as usize;
    if timing == OutputTiming::Moore && machine.rows.iter().any(is_partial) {
        text += "\nAn output that the table leaves unspecified is 0.";
    }
    let mut states = behaviours.iter().enumerate();
    if states.any(|(state, behaviour)| !behaviour.complete && machine.end != Some(state)) {
        text += "\nAn input that the table leaves unspecified leads to `never`.";
    }
    if behaviours.iter().flat_map(|it| &it.cases).any(|(_, effect)| effect.next.is_none()) {
        text += "\nA row that gives outputs but no next state stays in its state.";
    }
    text.lines().map(str::to_owned).collect()
}
