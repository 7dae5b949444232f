//! The data path's part of a cycle. Its tests come before the control unit's step, since they are
//! conditions, and all its other values come after, since they depend on microoperations.

use super::{Cycle, RunState};
use crate::datapath::{DataInputs, Evaluator, Op, Value};
use crate::graph::{Graph, Interpreter, State};

pub struct DataRunner<'a> {
    graph: &'a Graph,
    evaluator: Evaluator<'a>,
    /// Only if the tests read outputs: what computes those, and room for them.
    interpreter: Option<Interpreter<'a>>,
    early_outputs: Vec<Option<bool>>,
}

impl<'a> DataRunner<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let datapath = &graph.datapath;
        let tests: Vec<_> = datapath.tests.iter().map(|test| test.value).collect();
        let read = datapath.order(&tests).unwrap_or_default();
        let reads_outputs = read.iter().any(|&id| matches!(datapath[id].op, Op::Microops(_)));
        Self {
            graph,
            evaluator: Evaluator::new(datapath),
            interpreter: reads_outputs.then(|| Interpreter::new(graph)),
            early_outputs: Vec::new(),
        }
    }

    /// Fills in the conditions that the data path computes from these inputs.
    #[inline(always)]
    pub fn test(
        &mut self,
        state: &RunState,
        start: bool,
        conditions: &mut [bool],
        values: &[Value],
    ) {
        if !self.evaluator.has_tests() {
            return;
        }
        let microops = &mut self.early_outputs;
        if let Some(interpreter) = &self.interpreter {
            // No test reads what an arm sets, so the way out need not be known.
            let control = match state.stalls {
                true => &State { vertex: None, ..state.control.clone() },
                false => &state.control,
            };
            interpreter.vertex_outputs(control, conditions, microops);
        }
        self.evaluator.tests(&state.data, DataInputs { values, conditions, microops, start });
        self.evaluator.show_tests(conditions);
    }

    /// Computes all other values of a cycle whose outputs are known.
    #[inline(always)]
    pub fn settle(&mut self, cycle: &mut Cycle, shows_values: bool) {
        let evaluator = &mut self.evaluator;
        let Cycle { state: RunState { data: state, .. }, inputs, ports, data, .. } = cycle;
        let (conditions, microops) = (&inputs.conditions, &ports.microops);
        evaluator
            .settle(state, DataInputs { values: data, conditions, microops, start: inputs.start });
        if shows_values {
            evaluator.show_signals(state, data);
        }
        for (level, observed) in cycle.observed.iter_mut().zip(evaluator.observed()) {
            *level = observed;
        }
        cycle.changes_data = (inputs.enable && evaluator.changes(state)) || inputs.reset;
    }

    /// The clock edge that ends the cycle that was settled.
    #[inline(always)]
    pub fn clock(&self, cycle: &mut Cycle) {
        let state = &mut cycle.state.data;
        if cycle.inputs.enable {
            self.evaluator.clock(state);
        }
        if cycle.inputs.reset {
            state.reset(&self.graph.datapath);
        }
    }
}
