//! The run that breaks an assertion or meets a `cover`, as a stimulus file and as a picture.

use std::collections::VecDeque;

use super::test_run::run_stimulus;
use crate::analysis::Analysis;
use crate::diagnostic::LineIndex;
use crate::graph::AssertionKind;
use crate::prove::{self, Counterexample, Decision};
use crate::report::timing::{Sample, TimingDiagram};

/// The end of a run is what matters, and a picture holds only so many steps.
const STEPS_DRAWN: usize = 400;

pub struct FailingRun<'a> {
    analysis: &'a Analysis,
    decision: &'a Decision,
    run: &'a Counterexample,
}

impl<'a> FailingRun<'a> {
    /// `line` counts from 1. Here and below, an error is a sentence for the user.
    pub fn in_line(
        analysis: &'a Analysis,
        decisions: &'a [Decision],
        line: u64,
    ) -> Result<Self, String> {
        let lines = LineIndex::new(&analysis.text);
        let line_of =
            |it: &Decision| lines.line(analysis.graph.assertions[it.assertion].span.start);
        let decision = decisions.iter().find(|it| line_of(it) as u64 + 1 == line);
        let found = decision
            .and_then(|decision| Some(Self { analysis, decision, run: decision.verdict.run()? }));
        found.ok_or_else(|| format!("No false assertion begins in line {line}."))
    }

    pub fn is_cover(&self) -> bool {
        self.analysis.graph.assertions[self.decision.assertion].kind == AssertionKind::Cover
    }

    pub fn message(&self) -> String {
        prove::headline(&self.analysis.graph, &self.analysis.text, self.decision)
    }

    /// As `gsac check --counterexample` writes it.
    pub fn stimulus(&self) -> Result<String, String> {
        let text = prove::stimulus(&self.analysis.graph, self.run);
        text.map_err(|error| format!("The run cannot be replayed: {}.", error.message))
    }

    /// An SVG picture, which names the assertion and marks the cycle that decides it.
    pub fn timing_diagram(&self) -> Result<String, String> {
        let Analysis { graph, partition, .. } = self.analysis;
        let mut last = VecDeque::new();
        let replay = run_stimulus(self.analysis, &self.stimulus()?, |cycle| {
            if last.len() == STEPS_DRAWN {
                last.pop_front();
            }
            let (conditions, ports) = (cycle.inputs.conditions.clone(), cycle.ports.clone());
            last.push_back((
                cycle.number,
                cycle.length,
                cycle.role,
                conditions,
                ports,
                cycle.data.clone(),
            ));
        });
        if replay.is_given_up {
            return Err(format!("The run cannot be replayed: {}.", replay.summary));
        }
        let mut timing =
            TimingDiagram::new(graph).starting_at(last.front().map_or(1, |first| first.0));
        for (_, length, role, conditions, ports, data) in &last {
            let vertex = role.map_or("end".into(), |role| role.name(graph, partition));
            timing.push(Sample { vertex: &vertex, conditions, ports, data }, *length);
        }
        let outcome = if self.is_cover() { "covered" } else { "fails" };
        let written = graph.assertions[self.decision.assertion].span.of(&self.analysis.text);
        timing.mark_assertion(written, self.run.trigger, self.run.cycles, outcome);
        Ok(timing.svg(None))
    }
}
