//! Gives each state one operator vertex. Outputs that depend on the inputs stand on its arms.

use super::branch::branch;
use super::merge::{Behaviour, Effect};
use super::model::StateTable;
use crate::import::scheme::{Body, SchemeArm, SchemeOutputs, SchemeVertex, Successor};
use crate::logic::Guard;

/// With `keep_free`, an output that a behaviour leaves unspecified is `*`, and otherwise 0.
pub fn vertices(
    machine: &StateTable,
    behaviours: &[Behaviour],
    keep_free: bool,
) -> Vec<SchemeVertex> {
    let order = || machine.states_from_reset().filter(|&state| machine.end != Some(state));
    let mut entrances = vec![Successor::End; behaviours.len()];
    let mut length = 0;
    for state in order() {
        entrances[state] = Successor::Vertex(length);
        length += 1 + usize::from(behaviours[state].unconditional(|effect| effect).is_none());
    }

    let mut vertices = Vec::new();
    for state in order() {
        let Behaviour { cases, complete } = &behaviours[state];
        let to = |effect: &Effect| entrances[effect.next.unwrap_or(state)];
        // A signal that is the same in all cases is set by the vertex, and any other by each arm.
        let mut varies = vec![false; machine.outputs.list.len()];
        for pair in cases.windows(2) {
            let [one, other] = [&pair[0].1.outputs, &pair[1].1.outputs];
            let variables = one.literals().iter().chain(other.literals()).map(|it| it.variable());
            for variable in variables.filter(|&it| one.get(it) != other.get(it)) {
                varies[machine.outputs.owner(variable)] = true;
            }
        }
        let outputs = |effect: Option<&Effect>, varying: bool| {
            let mut outputs = SchemeOutputs::default();
            for variable in 0..machine.outputs.bits() {
                match effect.and_then(|effect| effect.outputs.get(variable)) {
                    _ if varies[machine.outputs.owner(variable)] != varying => {}
                    Some(true) => outputs.raised.push(variable),
                    None if keep_free => outputs.free.push(variable),
                    Some(false) | None => {}
                }
            }
            outputs
        };

        let sole = behaviours[state].unconditional(|effect| effect);
        let body = Body::Operator {
            outputs: outputs(cases.first().map(|(_, effect)| effect), false),
            next: sole.map_or(Successor::Vertex(vertices.len() + 1), to),
        };
        let remarks = machine.states[state].remarks.clone();
        vertices
            .push(SchemeVertex { remarks, ..SchemeVertex::new(&machine.states[state].name, body) });
        if sole.is_none() {
            let arms = cases.iter().map(|(cube, effect)| SchemeArm {
                guard: Guard::Cube(cube.clone()),
                outputs: outputs(Some(effect), true),
                to: to(effect),
            });
            vertices.push(SchemeVertex::new("", branch(arms.collect(), *complete)));
        }
    }
    vertices
}
