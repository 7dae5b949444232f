//! Remembers the steps of a small graph, so that each is interpreted only once (memoisation).
//!
//! Without loops, calls and stored outputs, what a vertex does in its first cycle depends on the
//! conditions alone.

use super::Cycle;
use crate::graph::{Graph, Inputs, Interpreter, Taken, VertexId};

/// The most pairs of a vertex and conditions, and the most outputs, that are worth a table.
const MOST_STEPS: usize = 4096;
const MOST_OUTPUTS: usize = 256;

pub struct StepCache<'a> {
    interpreter: Interpreter<'a>,
    /// By vertex, and then by the conditions as a number. Empty if the graph does not suit.
    steps: Vec<Option<Box<KnownStep>>>,
}

struct KnownStep {
    microops: Vec<Option<bool>>,
    taken: Vec<Taken>,
    next: Option<VertexId>,
    next_elapsed: u64,
    reaches_never: bool,
}

impl<'a> StepCache<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let inputs = 2_usize.saturating_pow(graph.condition_bits.len() as u32);
        let (count, mut steps) = (graph.vertices.len().saturating_mul(inputs), Vec::new());
        if count <= MOST_STEPS
            && graph.microop_bits.len() <= MOST_OUTPUTS
            && graph.registers.is_empty()
            && graph.stored_bits().next().is_none()
        {
            steps.resize_with(count, || None);
        }
        Self { interpreter: Interpreter::new(graph), steps }
    }

    /// Fills in the ports, the way out and the next state of the graph.
    #[inline(always)]
    pub fn step(&mut self, cycle: &mut Cycle) {
        let place = self.place_of(cycle);
        let Some(known) = place.and_then(|place| self.steps[place].as_deref()) else {
            return self.interpret(cycle, place);
        };
        let Cycle { ports, taken, next, .. } = cycle;
        if ports.microops.len() == known.microops.len() {
            ports.microops.copy_from_slice(&known.microops);
        } else {
            ports.microops.clone_from(&known.microops);
        }
        taken.clear();
        for &arm in &known.taken {
            taken.push(arm);
        }
        (ports.busy, ports.stall) = (true, false);
        (next.vertex, next.elapsed) = (known.next, known.next_elapsed);
        cycle.reaches_never = known.reaches_never;
    }

    /// `None` for a cycle that is not remembered.
    #[inline(always)]
    fn place_of(&self, cycle: &Cycle) -> Option<usize> {
        let (state, Inputs { reset, start, enable, conditions }) =
            (&cycle.state.control, &cycle.inputs);
        if self.steps.is_empty() || *reset || *start || !*enable || state.elapsed > 0 {
            return None;
        }
        let mut place = state.vertex?.index();
        for &condition in conditions {
            place = place << 1 | usize::from(condition);
        }
        Some(place)
    }

    #[inline(never)]
    fn interpret(&mut self, cycle: &mut Cycle, place: Option<usize>) {
        let Cycle { state, inputs, ports, taken, reaches_never, next, .. } = cycle;
        *reaches_never = !self.interpreter.step(&state.control, inputs, ports, taken, next);
        if let Some(place) = place {
            self.steps[place] = Some(Box::new(KnownStep {
                microops: ports.microops.clone(),
                taken: taken.clone(),
                next: next.vertex,
                next_elapsed: next.elapsed,
                reaches_never: *reaches_never,
            }));
        }
    }
}
