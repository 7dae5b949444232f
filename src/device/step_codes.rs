//! Finds state codes of two fields for a script of calls: a *step* that counts the calls, and a
//! *phase* within the step.
//!
//! Once the return register is unfolded, a display's start-up of sixteen calls of a three-vertex
//! routine has some eighty states, which is too many for annealing to find their regularity. With
//! these codes the phases run alike in every step, and what differs between the calls is a table by
//! step.

use super::fsm::numbers;
use super::stg::Stg;
use crate::graph::VertexId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum StepPhase {
    /// The single cycle before a call, which belongs to the step of that call.
    Before,
    /// A vertex that runs in many steps.
    Body(Option<VertexId>),
    After,
}

/// By state, its step and its phase. Two states may get the same pair. It is empty unless
/// unfolding gave several steps.
pub fn steps_and_phases(stg: &Stg) -> Vec<(usize, usize)> {
    let steps = numbers(stg.states.iter().map(|state| &state.registers));
    if steps.iter().all(|&step| step == 0) {
        return Vec::new();
    }
    let (mut own_steps, mut phases) = (Vec::new(), Vec::new());
    for (state, &step) in stg.states.iter().zip(&steps) {
        let edges = state.edges.iter().filter(|edge| !edge.restarts);
        let onward: Vec<usize> = edges.filter_map(|edge| Some(steps[edge.next?])).collect();
        let leads_to_call = !onward.is_empty() && !onward.contains(&step);
        let is_shared = stg.states.iter().filter(|it| it.vertex == state.vertex).count() > 2;
        let (step, phase) = match (is_shared, leads_to_call) {
            (true, _) => (step, StepPhase::Body(state.vertex)),
            (false, true) => (onward[0], StepPhase::Before),
            (false, false) => (step, StepPhase::After),
        };
        own_steps.push(step);
        phases.push(phase);
    }
    own_steps.into_iter().zip(numbers(phases.into_iter())).collect()
}
