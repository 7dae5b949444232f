//! The files of a session: it reads the source and the inputs that a `launch` request names, and
//! saves a run.

use std::path::{Component, Path, PathBuf};

use serde_json::Value::{self, Null};

use crate::analysis::Analysis;
use crate::debug::{Debugger, Program, panel};
use crate::sim::{InputSource, Script};
use crate::workspace::{Config, ReadError, describe, read_file, write_file};

pub struct Launch {
    pub program: Program,
    pub source: InputSource<'static>,
    pub arguments: Value,
}

/// An error is a sentence for the user.
pub fn launch(arguments: &Value) -> Result<Launch, String> {
    let path = arguments["program"].as_str().ok_or("`program` must name a .gsa file.")?;
    let path = resolved(&Path::new(arguments["cwd"].as_str().unwrap_or_default()).join(path));
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let analysis = Analysis::with_overrides(read(&path)?, &stem, settings(&path)?.constants);
    let mut program = Program::new(path, analysis)?;
    let given = ["stimulus", "seed", "assertion"].map(|key| &arguments[key]);
    let source = match given {
        [Null, Null, Null] => InputSource::Script(Script::new(&program.analysis.graph)),
        [Value::String(file), Null, Null] => {
            let path = beside(&program, file);
            InputSource::Script(program.stimulus(&path, &read(&path)?)?)
        }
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

/// A relative path starts at the source's folder.
fn beside(program: &Program, file: &str) -> PathBuf {
    resolved(&program.path.parent().unwrap_or(Path::new("")).join(file))
}

/// Writes the run so far as a stimulus file.
pub fn save(debugger: &mut Debugger<'_>, file: &str) -> Result<String, String> {
    let path = beside(debugger.program, file);
    if path.symlink_metadata().is_ok() {
        return Err(format!("{} exists, and was left alone.", path.display()));
    }
    match write_file(&path, panel::stimulus(debugger)?.as_bytes()) {
        Ok(()) => Ok(format!("Wrote {}.", path.display())),
        Err(error) => Err(format!("Cannot write {}: {}.", path.display(), describe(&error))),
    }
}
