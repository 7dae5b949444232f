//! The data path's part of a cycle. Its tests come before the control unit's step, since they are
//! conditions, and all its other values come after, since they depend on microoperations.

use super::{Cycle, RunState};
use crate::datapath::{DataInputs, Driver, Evaluator, Op, Value};
use crate::graph::{Graph, State};

pub struct DataRunner<'a> {
    graph: &'a Graph,
    evaluator: Evaluator<'a>,
    tests_read_outputs: bool,
    /// The outputs that the tests read, and room for the flip-flops behind them.
    early_outputs: [Vec<Option<bool>>; 2],
}

impl<'a> DataRunner<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let datapath = &graph.datapath;
        let tests: Vec<_> = datapath.tests.iter().map(|test| test.value).collect();
        let read = datapath.order(&tests).unwrap_or_default();
        Self {
            graph,
            evaluator: Evaluator::new(datapath),
            tests_read_outputs: read.iter().any(|&id| matches!(datapath[id].op, Op::Microops(_))),
            early_outputs: Default::default(),
        }
    }

    /// Fills in the conditions that the data path computes from these inputs.
    pub fn test(
        &mut self,
        state: &RunState,
        start: bool,
        conditions: &mut [bool],
        values: &[Value],
    ) {
        let [microops, stored] = &mut self.early_outputs;
        if self.tests_read_outputs {
            // No test reads what an arm sets, so the way out need not be known.
            let control = match state.stalls {
                true => &State { vertex: None, ..state.control.clone() },
                false => &state.control,
            };
            self.graph.drive_outputs(control, conditions, &[], microops, stored);
        }
        self.evaluator.tests(&state.data, DataInputs { values, conditions, microops, start });
        for test in &self.graph.datapath.tests {
            conditions[test.condition_bit as usize] = self.evaluator.holds(test.value);
        }
    }

    /// Computes all other values of a cycle whose outputs are known.
    pub fn settle(&mut self, cycle: &mut Cycle) {
        let (datapath, evaluator) = (&self.graph.datapath, &mut self.evaluator);
        let Cycle { state: RunState { data: state, .. }, inputs, ports, data, .. } = cycle;
        let (conditions, microops) = (&inputs.conditions, &ports.microops);
        evaluator
            .settle(state, DataInputs { values: data, conditions, microops, start: inputs.start });
        for ((signal, value), stored) in datapath.signals.iter().zip(data).zip(&state.registers) {
            match signal.driver {
                Driver::Input => {}
                Driver::Wire(wire) => *value = evaluator.value(wire),
                Driver::Register { .. } => *value = stored.clone(),
            }
        }
        for (level, &observed) in cycle.observed.iter_mut().zip(&datapath.observed) {
            *level = evaluator.holds(observed);
        }
        cycle.changes_data = (inputs.enable && evaluator.plan_edge(state)) || inputs.reset;
    }

    /// The clock edge that ends the cycle that was settled.
    pub fn clock(&mut self, cycle: &mut Cycle) {
        let state = &mut cycle.state.data;
        if cycle.inputs.enable {
            self.evaluator.commit_edge(state);
        }
        if cycle.inputs.reset {
            state.reset(&self.graph.datapath);
        }
    }
}
