//! Runs a stimulus file as `gsac sim` does, and reports its result and its coverage.

use std::convert::Infallible;

use crate::analysis::{Analysis, Design};
use crate::diagnostic::{Diagnostic, Diagnostics, counted};
use crate::graph::{Taken, VertexId};
use crate::sim::{Cycle, InputSource, Limit, SimModel, Simulation, Stimulus, Stop};

/// One row can ask for any number of cycles.
const MOST_STEPS: u64 = 1_000_000;

#[derive(Default)]
pub struct TestRun {
    /// One line, such as `12 cycles passed, 1 vertex not reached`.
    pub summary: String,
    pub has_passed: bool,
    pub is_given_up: bool,
    /// What is wrong with the file, then the difference if there is one.
    pub in_stimulus: Vec<Diagnostic>,
    /// The difference again, at the vertex that ran, or the arm that led to `never`.
    pub in_source: Option<Diagnostic>,
    pub failed: Option<VertexId>,
    /// The operator vertices that ran and the arms that were taken; `None` if nothing could run.
    pub reached: Option<(Vec<VertexId>, Vec<Taken>)>,
}

/// `analysis` has no errors. A file with rows for stalls runs the unit, and any other the graph.
pub fn run_stimulus(analysis: &Analysis, text: &str, mut observe: impl FnMut(&Cycle)) -> TestRun {
    let (graph, mut diagnostics) = (&analysis.graph, Diagnostics::default());
    let stimulus = Stimulus::read(text, graph, &mut diagnostics);
    let mut test_run = TestRun { in_stimulus: diagnostics.into_sorted(), ..TestRun::default() };
    let Some(stimulus) = stimulus else {
        return TestRun { summary: "cannot be read".into(), ..test_run };
    };
    let design =
        if stimulus.has_rows_for_stalls() { Design::new(analysis, None).ok() } else { None };
    let unit = design.as_ref().map(|design| &design.unit);
    let model = SimModel { graph, partition: &analysis.partition, unit };
    let mut simulation = Simulation::new(model, InputSource::Table(Box::new(stimulus)));
    let Ok(stop) = simulation.run(Limit::Steps(MOST_STEPS), |cycle| {
        observe(cycle);
        Ok::<_, Infallible>(())
    });

    let (cycles, coverage) = (simulation.cycles, &simulation.coverage);
    let vertices: Vec<VertexId> =
        coverage.vertices(graph).filter(|it| it.1).map(|it| it.0).collect();
    let missed = graph.operators().count() - vertices.len();
    test_run.reached = Some((vertices, coverage.taken().collect()));
    test_run.summary = match stop {
        Stop::Difference(difference) => {
            test_run.failed = simulation.state().vertex;
            let at_vertex = |id: VertexId| {
                Diagnostic::new(difference.code, graph[id].span, &difference.message)
            };
            test_run.in_source = test_run.failed.map(at_vertex);
            test_run.in_stimulus.push(difference);
            format!("differs in cycle {cycles}")
        }
        Stop::AssertionFailed => format!("an assertion fails in cycle {cycles}"),
        Stop::Fault(fault) => {
            (test_run.failed, test_run.in_source) = (simulation.state().vertex, Some(fault));
            format!("fails in cycle {cycles}")
        }
        Stop::Limit => {
            test_run.is_given_up = true;
            format!("given up after {cycles} cycles; `gsac sim` has no such limit")
        }
        Stop::End | Stop::StimulusUsedUp | Stop::DeadEnd(_) => {
            test_run.has_passed = true;
            let reach = match missed {
                0 => "every vertex reached".into(),
                1 => "1 vertex not reached".into(),
                _ => format!("{missed} vertices not reached"),
            };
            format!("{} passed, {reach}", counted(cycles as usize, "cycle"))
        }
    };
    test_run
}
