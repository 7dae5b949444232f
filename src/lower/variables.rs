//! Numbers the variables of guards that are no conditions.
//!
//! In the finished graph they follow the condition bits, whose number is known only when every
//! guard is resolved. Until then they have provisional numbers above any condition's, in the same
//! order, so renumbering keeps the literals of each cube sorted.

use rustc_hash::FxHashMap;

use crate::diagnostic::limits;
use crate::graph::{Arm, Claim, Graph, PortBit, Probe, Status, StatusId, Variable, Window};
use crate::logic::{Cube, Guard, Literal};
use crate::text::Name;

const FIRST_PROVISIONAL: u32 = 1 << 30;
const _: () = assert!(limits::FILE_SIZE.max + limits::SIGNAL_BITS.max < FIRST_PROVISIONAL as usize);

/// The provisional variable of the item at `index` among those that follow the conditions.
pub(super) fn after_conditions(index: u32) -> u32 {
    FIRST_PROVISIONAL + index
}

/// The statuses that guards test, in the order of their first uses.
#[derive(Default)]
pub(super) struct StatusTable {
    statuses: Vec<Status>,
    variables: FxHashMap<Probe, u32>,
}

impl StatusTable {
    /// The provisional variable that shows what `probe` finds.
    pub fn variable(&mut self, probe: Probe, name: impl FnOnce() -> Name) -> u32 {
        *self.variables.entry(probe).or_insert_with(|| {
            self.statuses.push(Status { name: name(), probe });
            after_conditions(self.statuses.len() as u32 - 1)
        })
    }

    pub fn contains(&self, probe: Probe) -> bool {
        self.variables.contains_key(&probe)
    }

    /// The name of a provisional variable or of a condition bit.
    pub fn name(&self, graph: &Graph, variable: u32) -> String {
        match variable.checked_sub(FIRST_PROVISIONAL) {
            Some(index) => self.statuses[index as usize].name.to_string(),
            None => graph.condition_name(variable),
        }
    }

    /// Moves the statuses into the graph, and gives every variable in it its final number.
    pub fn finish(self, graph: &mut Graph) {
        let first_status = Variable::Status(StatusId::new(0)).number(graph);
        let first_output = PortBit::Microop(0).number(graph);
        if !self.statuses.is_empty() {
            let arms = graph.vertices.iter_mut().flat_map(|vertex| vertex.arms_mut());
            for Arm { guard, cubes, .. } in arms.chain(&mut graph.whenever) {
                guard.iter_mut().for_each(|guard| renumber_guard(guard, first_status));
                cubes.iter_mut().for_each(|cube| renumber_cube(cube, first_status));
            }
        }
        for assertion in &mut graph.assertions {
            let guards = match &mut assertion.claim {
                Claim::Always(guard) => vec![guard],
                Claim::After { trigger, response, window: Window::Until(release) } => {
                    vec![trigger, response, release]
                }
                Claim::After { trigger, response, .. } => vec![trigger, response],
            };
            for guard in guards {
                renumber_guard(guard, first_output);
            }
        }
        graph.statuses = self.statuses;
    }
}

/// `first` is the final number of the first provisional variable.
fn renumber_guard(guard: &mut Guard, first: u32) {
    match guard {
        Guard::Cube(cube) => renumber_cube(cube, first),
        Guard::Not(inner) => renumber_guard(inner, first),
        Guard::All(parts) | Guard::Any(parts) => {
            parts.iter_mut().for_each(|part| renumber_guard(part, first));
        }
    }
}

fn renumber_cube(cube: &mut Cube, first: u32) {
    let number = |old: u32| old.checked_sub(FIRST_PROVISIONAL).map_or(old, |index| first + index);
    let renumbered = |it: &Literal| Literal::new(number(it.variable()), it.value());
    *cube = Cube::of_distinct(cube.literals().iter().map(renumbered));
}
