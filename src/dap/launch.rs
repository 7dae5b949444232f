//! Reads the source and the inputs that a `launch` request names.

use std::path::{Component, Path, PathBuf};

use serde_json::Value::{self, Null};

use crate::analysis::{Analysis, Design};
use crate::diagnostic::{Diagnostic, LineIndex, Severity};
use crate::edit::record;
use crate::ide::failure::FailingRun;
use crate::ide::test_run::run_stimulus;
use crate::prove;
use crate::sim::{InputSource, Script};
use crate::synth::ControlUnit;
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
    /// Only where the run must have its stalls.
    pub unit: Option<ControlUnit>,
}

/// An error is a sentence for the user.
pub fn launch(arguments: &Value) -> Result<Launch, String> {
    let path = arguments["program"].as_str().ok_or("`program` must name a .gsa file.")?;
    let path = resolved(&Path::new(arguments["cwd"].as_str().unwrap_or_default()).join(path));
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let analysis = Analysis::with_overrides(read(&path)?, &stem, settings(&path)?.constants);
    let analysis = record::without_faulty_lines(&analysis).unwrap_or(analysis);
    if let Some(error) = analysis.errors.first() {
        return Err(located(&path, &analysis.text, error));
    }
    let mut program = Program { unit: None, lines: LineIndex::new(&analysis.text), path, analysis };
    let given = ["stimulus", "seed", "assertion"].map(|key| &arguments[key]);
    let source = match given {
        [Null, Null, Null] => InputSource::Script(Script::new(&program.analysis.graph)),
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
    if matches!(&source, InputSource::Script(it) if it.keeps_stalls(&program.analysis.graph)) {
        program.unit = Design::new(&program.analysis, None).ok().map(|design| design.unit);
    }
    Ok(Launch { program, source, arguments: arguments.clone() })
}

/// An absolute path without `..`, by which an editor knows its buffer. Links are kept unless a `..`
/// leads out of one, since editors do not follow them either.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let mut plain = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(component);
        }
    }
    // Comparing files opens them, and a pipe could block for good.
    let is_same = || plain.is_file() && same_file::is_same_file(&path, &plain).unwrap_or(false);
    if !path.is_file() || is_same() { plain } else { path.canonicalize().unwrap_or(path) }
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
        resolved(&self.path.parent().unwrap_or(Path::new("")).join(file))
    }

    fn stimulus(&self, file: &str) -> Result<Script, String> {
        let (path, mut script) = (self.beside(file), Script::new(&self.analysis.graph));
        let text = read(&path)?;
        let trial =
            run_stimulus(&self.analysis, &text, |cycle| script.record(&self.analysis.graph, cycle));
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
        let (failure, mut script) = (
            FailingRun::in_line(&self.analysis, &decisions, line)?,
            Script::new(&self.analysis.graph),
        );
        let replay = run_stimulus(&self.analysis, &failure.stimulus()?, |cycle| {
            script.record(&self.analysis.graph, cycle)
        });
        if replay.is_given_up {
            return Err(format!("The run cannot be replayed: {}.", replay.summary));
        }
        script.failure = Some(format!("Line {line}: {}.", failure.message()));
        Ok(script)
    }

    /// The line, and the column in UTF-16 code units, both from 0.
    pub fn place(&self, offset: u32) -> (usize, usize) {
        let line = self.lines.line(offset);
        let before = &self.analysis.text[self.lines.span(line).start as usize..offset as usize];
        (line, before.encode_utf16().count())
    }
}
