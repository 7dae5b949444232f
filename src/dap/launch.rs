//! Reads the source and the inputs that a `launch` request names.

use std::path::{Path, PathBuf};

use serde_json::Value::{self, Null};

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, LineIndex, Severity};
use crate::edit::record;
use crate::graph::Claim;
use crate::ide::failure::FailingRun;
use crate::ide::test_run::run_stimulus;
use crate::logic::Guard;
use crate::prove;
use crate::sim::{InputSource, Script};
use crate::workspace::{Config, ReadError, describe, read_file};

pub struct Launch {
    pub program: Program,
    pub source: InputSource<'static>,
    pub arguments: Value,
}

/// A source without errors.
pub struct Program {
    pub path: PathBuf,
    pub analysis: Analysis,
    pub lines: LineIndex,
}

/// An error is a sentence for the user.
pub fn launch(arguments: &Value) -> Result<Launch, String> {
    let path = arguments["program"].as_str().ok_or("`program` must name a .gsa file.")?;
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let analysis = Analysis::with_overrides(read(&path)?, &stem, settings(&path)?.constants);
    let analysis = record::without_faulty_lines(&analysis).unwrap_or(analysis);
    if let Some(error) = analysis.errors.first() {
        return Err(located(&path, &analysis.text, error));
    }
    let program = Program { lines: LineIndex::new(&analysis.text), path, analysis };
    let given = ["stimulus", "seed", "assertion"].map(|key| &arguments[key]);
    let source = match given {
        [Null, Null, Null] => InputSource::Script(Script::default()),
        [Value::String(file), Null, Null] => InputSource::Script(program.stimulus(file)?),
        [Null, seed, Null] if let Some(seed) = seed.as_u64() => InputSource::RandomByCycle { seed },
        [Null, Null, line] if let Some(line) = line.as_u64() => {
            InputSource::Script(program.failure(line)?)
        }
        _ => {
            return Err(
                "Give at most one of `stimulus` (a path), `seed` and `assertion` (a line).".into(),
            );
        }
    };
    Ok(Launch { program, source, arguments: arguments.clone() })
}

fn settings(source: &Path) -> Result<Config, String> {
    let folder = source.parent().unwrap_or(source);
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.into());
    Config::for_folder(&folder).map_err(|fault| format!("{fault}."))
}

fn read(path: &Path) -> Result<String, String> {
    // A pipe or a device could block for good.
    let why = match path.metadata() {
        Ok(metadata) if metadata.is_file() => match read_file(path) {
            Ok(decoded) => return Ok(decoded.text),
            Err(ReadError::Content(_)) => "it is too large, or not text".into(),
            Err(ReadError::Io(error)) => describe(&error),
        },
        Ok(_) => "it is not a file".into(),
        Err(error) => describe(&error),
    };
    Err(format!("Cannot read {}: {why}.", path.display()))
}

fn located(path: &Path, text: &str, error: &Diagnostic) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let line = LineIndex::new(text).line(error.span.start) + 1;
    format!("{name} has an error in line {line}: {}.", error.message)
}

impl Program {
    /// A relative path starts at the source's folder.
    pub fn beside(&self, file: &str) -> PathBuf {
        self.path.parent().unwrap_or(Path::new("")).join(file)
    }

    fn stimulus(&self, file: &str) -> Result<Script, String> {
        let (path, mut script) = (self.beside(file), Script::default());
        let text = read(&path)?;
        let trial = run_stimulus(&self.analysis, &text, |cycle| script.record(cycle));
        let error = trial.in_stimulus.iter().find(|it| it.severity == Severity::Error);
        script.failure = match error.map(|error| located(&path, &text, error)) {
            Some(why) if trial.reached.is_none() => return Err(why),
            Some(difference) => Some(difference),
            None => trial.in_source.map(|fault| located(&self.path, &self.analysis.text, &fault)),
        };
        Ok(script)
    }

    fn failure(&self, line: u64) -> Result<Script, String> {
        let decisions = prove::assertions(&self.analysis, self.analysis.choice, &|| false);
        let (failure, mut script) =
            (FailingRun::in_line(&self.analysis, &decisions, line)?, Script::default());
        let replay =
            run_stimulus(&self.analysis, &failure.stimulus()?, |cycle| script.record(cycle));
        if replay.is_given_up {
            return Err(format!("The run cannot be replayed: {}.", replay.summary));
        }
        script.failure = Some(format!("Line {line}: {}.", failure.message()));
        Ok(script)
    }

    /// Reads a guard on conditions and outputs, as the source would if it asserted that.
    pub fn guard(&self, written: &str) -> Result<Guard, String> {
        let line = written.split_whitespace().collect::<Vec<_>>().join(" ");
        let text = format!("{}\nassert {line}", self.analysis.text);
        let mut extended = self.analysis.of_edited(text);
        let is_new = |error: &&Diagnostic| error.span.end as usize > self.analysis.text.len();
        if let Some(error) = extended.errors.iter().find(is_new) {
            return Err(format!("This is no guard: {}.", error.message));
        }
        let added = extended.graph.assertions.drain(..).nth(self.analysis.graph.assertions.len());
        match added.map(|assertion| assertion.claim) {
            Some(Claim::Always(guard)) => Ok(guard),
            _ => Err("This is no guard.".into()),
        }
    }

    /// The line, and the column in UTF-16 code units, both from 0.
    pub fn place(&self, offset: u32) -> (usize, usize) {
        let line = self.lines.line(offset);
        let before = &self.analysis.text[self.lines.span(line).start as usize..offset as usize];
        (line, before.encode_utf16().count())
    }
}
