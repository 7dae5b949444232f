//! The inputs of a whole run, recorded so that any cycle can be looked up.

use super::Cycle;

/// Inputs are 0 before its first cycle, and stay as they are after its last.
#[derive(Default)]
pub struct Script {
    /// Each with the cycle from which it holds.
    changes: Vec<(u64, Vec<bool>)>,
    pub cycles: u64,
    /// What went wrong in the last cycle.
    pub failure: Option<String>,
}

impl Script {
    /// A script is played to the graph, which has no stalls. The conditions that count for a vertex
    /// are those in the stall after it.
    pub fn record(&mut self, cycle: &Cycle) {
        if cycle.ports.stall {
            self.cycles -= 1;
            self.changes.truncate(self.changes_up_to(self.cycles));
        }
        if self.changes.last().is_none_or(|(_, last)| *last != cycle.inputs.conditions) {
            self.changes.push((self.cycles + 1, cycle.inputs.conditions.clone()));
        }
        self.cycles += cycle.length;
    }

    pub(super) fn apply(&self, cycle: u64, conditions: &mut [bool]) {
        match self.changes[..self.changes_up_to(cycle)].last() {
            Some((_, recorded)) => conditions.copy_from_slice(recorded),
            None => conditions.fill(false),
        }
    }

    /// The first cycle after `cycle` that has other inputs or is the last.
    pub(super) fn next_change(&self, cycle: u64) -> Option<u64> {
        let change = self.changes.get(self.changes_up_to(cycle)).map(|&(from, _)| from);
        change.or(Some(self.cycles).filter(|&last| last > cycle))
    }

    fn changes_up_to(&self, cycle: u64) -> usize {
        self.changes.partition_point(|&(from, _)| from <= cycle)
    }
}
