//! Converts a Mealy machine to a Moore graph by splitting states.
//!
//! A state gets one operator vertex for each set of outputs on the transitions into it, and these
//! vertices share the state's branch. Outputs therefore appear one cycle later than in the table.

use rustc_hash::FxHashMap;

use super::branch::branch;
use super::merge::{Behaviour, Effect};
use super::model::StateTable;
use crate::import::scheme::{Body, SchemeArm, SchemeOutputs, SchemeVertex, Successor};
use crate::logic::{Cube, Guard};

/// A state and the outputs raised on the way into it: one operator vertex.
type Arrival<'a> = (usize, &'a Cube);

/// Staying is one of the things that an unspecified next state allows.
fn arrival(state: usize, effect: &Effect) -> Arrival<'_> {
    (effect.next.unwrap_or(state), &effect.outputs)
}

/// The behaviours specify no output as 0.
pub fn vertices(machine: &StateTable, behaviours: &[Behaviour]) -> Vec<SchemeVertex> {
    let mut arrivals = vec![Vec::new(); behaviours.len()];
    let mut ranks = FxHashMap::<Arrival, usize>::default();
    for (state, behaviour) in behaviours.iter().enumerate() {
        for (_, effect) in &behaviour.cases {
            let (next, raises) = arrival(state, effect);
            ranks.entry((next, raises)).or_insert_with(|| {
                arrivals[next].push(raises);
                arrivals[next].len() - 1
            });
        }
    }

    // Each state is a paragraph: the vertices that enter it, then its branch.
    let order: Vec<usize> = machine.states_from_reset().collect();
    let sole = |state: usize| behaviours[state].unconditional(|effect| arrival(state, effect));
    let sole: Vec<_> = (0..behaviours.len()).map(sole).collect();
    let branches = |state: usize| sole[state].is_none() && machine.end != Some(state);
    let mut paragraphs = vec![0; behaviours.len()];
    let mut length = 1;
    for &state in &order {
        paragraphs[state] = length;
        length += arrivals[state].len() + usize::from(branches(state));
    }
    let vertex_of = |arrival: Arrival| Successor::Vertex(paragraphs[arrival.0] + ranks[&arrival]);
    let exit_of = |state: usize| {
        if machine.end == Some(state) {
            return Successor::End;
        }
        sole[state].map_or(Successor::Vertex(paragraphs[state] + arrivals[state].len()), vertex_of)
    };

    let mut vertices = vec![SchemeVertex::invented("reset", Body::nop(exit_of(machine.reset)))];
    for state in order {
        let (name, first) = (&machine.states[state].name, vertices.len());
        for (rank, raises) in arrivals[state].iter().enumerate() {
            let raised = raises.literals().iter().map(|literal| literal.variable());
            let body = Body::raising(raised.collect(), exit_of(state));
            vertices.push(if !branches(state) && arrivals[state].len() == 1 {
                SchemeVertex::new(name, body)
            } else {
                SchemeVertex::invented(format!("{name}_{}", rank + 1), body)
            });
        }
        if branches(state) {
            let cases = behaviours[state].cases.iter();
            let arms = cases.map(|(cube, effect)| SchemeArm {
                guard: Guard::Cube(cube.clone()),
                outputs: SchemeOutputs::default(),
                to: vertex_of(arrival(state, effect)),
            });
            let body = branch(arms.collect(), behaviours[state].complete);
            vertices.push(SchemeVertex::new(name, body));
        }
        if let Some(last) = vertices[first..].last_mut() {
            last.remarks.clone_from(&machine.states[state].remarks);
        }
    }
    vertices
}
