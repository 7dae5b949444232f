//! Numbers the variables of guards.
//!
//! In the finished graph the conditions come first, and their number is known only at the end: the
//! data path adds some, and those that nothing tests any more are dropped. Until then the variables
//! that follow the conditions have provisional numbers above any condition's, in the same order.

use rustc_hash::FxHashMap;

use super::FlowGraph;
use crate::diagnostic::limits;
use crate::graph::{Arm, Claim, PortBit, Probe, Status, StatusId, Variable, Window};
use crate::logic::{Cube, Guard, Literal};
use crate::text::Name;

/// The provisional number of the first status in an arm, and of the first output bit in an
/// assertion.
const FIRST_PROVISIONAL: u32 = 1 << 30;
/// The provisional number of the first expression that assertions observe.
const FIRST_OBSERVED: u32 = 3 << 29;
const _: () = assert!(limits::FILE_SIZE.max + limits::SIGNAL_BITS.max < FIRST_PROVISIONAL as usize);

/// The provisional variable for a bit that an assertion reads.
pub(super) fn port_variable(bit: PortBit) -> u32 {
    match bit {
        PortBit::Condition(bit) => bit,
        PortBit::Microop(bit) => FIRST_PROVISIONAL + bit,
        PortBit::Observed(index) => FIRST_OBSERVED + index,
    }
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
            FIRST_PROVISIONAL + self.statuses.len() as u32 - 1
        })
    }

    pub fn contains(&self, probe: Probe) -> bool {
        self.variables.contains_key(&probe)
    }

    /// Returns the status that a provisional variable stands for, or `None` if it is a condition.
    pub fn get(&self, variable: u32) -> Option<&Status> {
        self.statuses.get(variable.checked_sub(FIRST_PROVISIONAL)? as usize)
    }
}

/// Moves the statuses into the graph, and gives every variable in it its final number. The first
/// `pins` conditions keep their numbers. For each later condition, `derived` holds its final
/// number, or `None` if it was dropped.
pub(super) fn renumber(
    flow: &mut FlowGraph,
    pins: u32,
    derived: &[Option<u32>],
    statuses: StatusTable,
) {
    let graph = &mut flow.graph;
    let first_status = Variable::Status(StatusId::new(0)).number(graph);
    let in_arm = |old: u32| match old {
        FIRST_PROVISIONAL.. => Some(first_status + (old - FIRST_PROVISIONAL)),
        _ if old < pins => Some(old),
        _ => derived[(old - pins) as usize],
    };
    let renumber_arm = |Arm { guard, wide_guard, cubes, .. }: &mut Arm| {
        wide_guard.take_if(|guard| renumber_guard(guard, &in_arm).is_none());
        let mut is_kept =
            guard.as_mut().is_none_or(|guard| renumber_guard(guard, &in_arm).is_some());
        is_kept &= cubes.iter_mut().all(|cube| renumber_cube(cube, &in_arm).is_some());
        // Only in a body that nothing runs can an arm test a condition that was dropped.
        if !is_kept {
            (*guard, *cubes) = (Some(Guard::Any(Vec::new())), Default::default());
        }
    };
    if !statuses.statuses.is_empty() || derived.contains(&None) {
        for id in &flow.conditionals {
            graph.vertices[id.index()].arms_mut().iter_mut().for_each(renumber_arm);
        }
        graph.whenever.iter_mut().for_each(renumber_arm);
    }
    graph.statuses = statuses.statuses;
    let mut assertions = std::mem::take(&mut graph.assertions);
    let in_assertion = |old: u32| {
        let bit = match old {
            FIRST_OBSERVED.. => PortBit::Observed(old - FIRST_OBSERVED),
            FIRST_PROVISIONAL.. => PortBit::Microop(old - FIRST_PROVISIONAL),
            _ => PortBit::Condition(old),
        };
        Some(bit.number(graph))
    };
    for assertion in &mut assertions {
        let guards = match &mut assertion.claim {
            Claim::Always(guard) => vec![guard],
            Claim::After { trigger, response, window: Window::Until(release) } => {
                vec![trigger, response, release]
            }
            Claim::After { trigger, response, .. } => vec![trigger, response],
        };
        for guard in guards {
            renumber_guard(guard, &in_assertion);
        }
    }
    graph.assertions = assertions;
}

fn renumber_guard(guard: &mut Guard, number: &impl Fn(u32) -> Option<u32>) -> Option<()> {
    match guard {
        Guard::Cube(cube) => renumber_cube(cube, number),
        Guard::Not(inner) => renumber_guard(inner, number),
        Guard::All(parts) | Guard::Any(parts) => {
            parts.iter_mut().try_for_each(|part| renumber_guard(part, number))
        }
    }
}

fn renumber_cube(cube: &mut Cube, number: &impl Fn(u32) -> Option<u32>) -> Option<()> {
    if cube.literals().iter().all(|it| number(it.variable()) == Some(it.variable())) {
        return Some(());
    }
    let renumbered = |it: &Literal| Some(Literal::new(number(it.variable())?, it.value()));
    *cube = Cube::of_distinct(cube.literals().iter().map(renumbered).collect::<Option<Vec<_>>>()?);
    Some(())
}
