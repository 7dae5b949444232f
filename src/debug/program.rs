//! The source that is debugged, and the runs that can be played to it.

use std::path::{Path, PathBuf};

use crate::analysis::{Analysis, Design};
use crate::diagnostic::{Diagnostic, LineIndex, Severity};
use crate::edit::record;
use crate::ide::failure::FailingRun;
use crate::ide::test_run::{TestRun, run_stimulus};
use crate::prove;
use crate::sim::Script;
use crate::synth::ControlUnit;

/// A source without errors.
pub struct Program {
    pub path: PathBuf,
    pub analysis: Analysis,
    pub lines: LineIndex,
    /// Only where the run must have its stalls.
    pub(super) unit: Option<ControlUnit>,
}

impl Program {
    /// The path only names the source. Here and below, an error is a sentence for the user.
    pub fn new(path: PathBuf, analysis: Analysis) -> Result<Self, String> {
        let analysis = record::without_faulty_lines(&analysis).unwrap_or(analysis);
        if let Some(error) = analysis.errors.first() {
            return Err(located(&path, &analysis.text, error));
        }
        Ok(Self { lines: LineIndex::new(&analysis.text), path, analysis, unit: None })
    }

    /// The run of a stimulus file.
    pub fn stimulus(&mut self, path: &Path, text: &str) -> Result<Script, String> {
        let (mut script, run) = self.record(text);
        let error = run.in_stimulus.iter().find(|it| it.severity == Severity::Error);
        script.failure = match error.map(|error| located(path, text, error)) {
            Some(why) if run.reached.is_none() => return Err(why),
            Some(difference) => Some(difference),
            None => run.in_source.map(|fault| located(&self.path, &self.analysis.text, &fault)),
        };
        Ok(script)
    }

    /// The run that breaks the assertion in a line, or reaches the `cover` there.
    pub fn failure(&mut self, line: u64) -> Result<Script, String> {
        let decisions = prove::assertions(&self.analysis, self.analysis.choice, &|| false);
        let failure = FailingRun::in_line(&self.analysis, &decisions, line)?;
        let (stimulus, message) = (failure.stimulus()?, failure.message());
        let is_cover = failure.is_cover();
        let (mut script, run) = self.record(&stimulus);
        if run.is_given_up {
            return Err(format!("The run cannot be replayed: {}.", run.summary));
        }
        *(if is_cover { &mut script.remark } else { &mut script.failure }) =
            Some(format!("Line {line}: {message}."));
        Ok(script)
    }

    fn record(&mut self, stimulus: &str) -> (Script, TestRun) {
        let graph = &self.analysis.graph;
        let mut script = Script::new(graph);
        let run = run_stimulus(&self.analysis, stimulus, |cycle| script.record(graph, cycle));
        if script.keeps_stalls(graph) {
            self.unit = Design::new(&self.analysis, None).ok().map(|design| design.unit);
        }
        (script, run)
    }

    /// The line, and the column in UTF-16 code units, both from 0.
    pub fn place(&self, offset: u32) -> (usize, usize) {
        let line = self.lines.line(offset);
        let before = &self.analysis.text[self.lines.span(line).start as usize..offset as usize];
        (line, before.encode_utf16().count())
    }
}

fn located(path: &Path, text: &str, error: &Diagnostic) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let line = LineIndex::new(text).line(error.span.start) + 1;
    format!("{name} has an error in line {line}: {}.", error.message)
}
