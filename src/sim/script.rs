//! The inputs of a whole run, recorded so that any cycle can be looked up.

use super::{Cycle, SimSignal};
use crate::datapath::Value;
use crate::graph::{Graph, PortSignal};

/// Inputs are 0 before its first cycle, and stay as they are after its last.
pub struct Script {
    inputs: Vec<PortSignal>,
    rows: Vec<ScriptRow>,
    pub cycles: u64,
    /// The run had stalls. They are cycles of the script if there is a data path, whose timing
    /// depends on them.
    pub has_stalls: bool,
    /// What went wrong in the last cycle.
    pub failure: Option<String>,
    /// What else there is to say about the last cycle.
    pub remark: Option<String>,
}

struct ScriptRow {
    /// The cycle from which it holds.
    from: u64,
    start: bool,
    values: Vec<Value>,
}

impl Script {
    pub fn new(graph: &Graph) -> Self {
        let inputs = SimSignal::inputs(graph).into_iter().map(SimSignal::id).collect();
        Self { inputs, rows: Vec::new(), cycles: 0, has_stalls: false, failure: None, remark: None }
    }

    /// Where a stall is left out, its inputs replace those of its vertex: they chose the way out.
    pub fn record(&mut self, graph: &Graph, cycle: &Cycle) {
        self.has_stalls |= cycle.ports.stall;
        if cycle.ports.stall && !self.keeps_stalls(graph) {
            self.cycles -= 1;
            self.rows.truncate(self.rows_up_to(self.cycles));
        }
        let values = self.inputs.iter().map(|&id| SimSignal::of(graph, id).read(cycle).value);
        let row = ScriptRow {
            from: self.cycles + 1,
            start: cycle.inputs.start,
            values: values.collect(),
        };
        if self
            .rows
            .last()
            .is_none_or(|last| (last.start, &last.values) != (row.start, &row.values))
        {
            self.rows.push(row);
        }
        self.cycles += cycle.length;
    }

    pub fn keeps_stalls(&self, graph: &Graph) -> bool {
        self.has_stalls && graph.datapath.is_built()
    }

    pub(super) fn has_starts(&self) -> bool {
        self.rows.iter().any(|row| row.start)
    }

    /// Writes the inputs of a cycle, and gives its `start`.
    pub(super) fn apply(
        &self,
        graph: &Graph,
        cycle: u64,
        conditions: &mut [bool],
        data: &mut [Value],
    ) -> bool {
        let row = self.rows[..self.rows_up_to(cycle)].last();
        for (index, &id) in self.inputs.iter().enumerate() {
            let value = row.map_or(&Value::ZERO, |row| &row.values[index]);
            SimSignal::of(graph, id).write(value, conditions, data);
        }
        row.is_some_and(|row| row.start) && cycle <= self.cycles
    }

    /// The first cycle after `cycle` that has other inputs or is the last.
    pub(super) fn next_change(&self, cycle: u64) -> Option<u64> {
        let change = self.rows.get(self.rows_up_to(cycle)).map(|row| row.from);
        change.or(Some(self.cycles).filter(|&last| last > cycle))
    }

    fn rows_up_to(&self, cycle: u64) -> usize {
        self.rows.partition_point(|row| row.from <= cycle)
    }
}
