//! Results and messages. `println!` panics on a closed pipe or a full disk; these do not.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::{AnsiColor, Style};
use same_file::Handle;

use super::paths::{is_dash, name_of};
use super::{Error, Result};
use crate::diagnostic::Severity;
use crate::{text, workspace};

/// Writes a result to standard output, byte for byte.
pub fn print(bytes: impl AsRef<[u8]>) -> Result {
    stream(|out| out.write_all(bytes.as_ref()))
}

/// Writes a long result to standard output piece by piece.
pub fn stream<T>(write: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> Result<T> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out).and_then(|value| out.flush().map(|()| value)).map_err(stdout_failure)
}

/// Writes a result with ANSI styles, which are dropped unless the terminal wants them.
pub fn print_styled(text: &str) -> Result {
    write_styled(anstream::stdout(), text).map_err(stdout_failure)
}

pub fn stdout_shows_styles() -> bool {
    anstream::stdout().current_choice() != ColorChoice::Never
}

/// Writes a result to the file given with `-o`, or without one (or with `-`) to standard output.
pub fn deliver(path: Option<&Path>, bytes: impl AsRef<[u8]>) -> Result {
    match path.filter(|path| !is_dash(path)) {
        Some(path) => workspace::write_file(path, bytes.as_ref())
            .map_err(|error| Error::io("write", path, &error)),
        None => print(bytes),
    }
}

/// The format that has the name of a path's extension.
pub fn format_of<Format: clap::ValueEnum>(path: &Path) -> Option<Format> {
    Format::from_str(path.extension()?.to_str()?, true).ok()
}

/// Writes lines to standard error; ANSI styles are dropped unless the terminal wants them.
pub fn message(text: &str) {
    // With standard error gone there is nobody left to tell.
    write_styled(anstream::stderr(), &format!("{}\n", text.trim_end_matches('\n'))).ok();
}

/// Says what is left to say and gives the exit status.
pub fn conclude(failure: Error) -> ExitCode {
    match failure {
        Error::Rejected => ExitCode::from(1),
        Error::Fatal(message) => {
            error(&message);
            ExitCode::from(2)
        }
        Error::ClosedPipe => ExitCode::SUCCESS,
    }
}

/// Writes "error: …" to standard error.
pub fn error(text: &str) {
    headed(Severity::Error, text);
}

/// Writes "warning: …" to standard error.
pub fn warning(text: &str) {
    headed(Severity::Warning, text);
}

fn headed(severity: Severity, text: &str) {
    let lines: Vec<String> = text.lines().map(text::printable).collect();
    let style = style_of(severity);
    message(&format!("{style}{}:{style:#} {}", severity.name(), lines.join("\n")));
}

pub fn style_of(severity: Severity) -> Style {
    let colour = match severity {
        Severity::Error => AnsiColor::Red,
        Severity::Warning => AnsiColor::Yellow,
        Severity::Info => AnsiColor::Cyan,
    };
    colour.on_default().bold()
}

fn write_styled<S>(mut stream: AutoStream<S>, text: &str) -> io::Result<()>
where
    S: anstream::stream::RawStream + anstream::stream::AsLockedWrite,
{
    // The stream would strip styles too, but with one system call for each styled piece.
    if stream.current_choice() == ColorChoice::Never {
        stream.write_all(anstream::adapter::strip_str(text).to_string().as_bytes())?;
    } else {
        stream.write_all(text.as_bytes())?;
    }
    stream.flush()
}

fn stdout_failure(error: io::Error) -> Error {
    Error::io("write to", "standard output", &error)
}

/// Refuses to write `output` if that would replace one of the files that it is made from.
pub fn protect_sources<'a>(output: &Path, sources: impl IntoIterator<Item = &'a Path>) -> Result {
    // Opening anything but a file, such as a pipe, could block.
    let open = |path: &Path| if path.is_file() { Handle::from_path(path).ok() } else { None };
    let Some(target) = open(output).filter(|_| !is_dash(output)) else { return Ok(()) };
    let handle = |source: &Path| if is_dash(source) { Handle::stdin().ok() } else { open(source) };
    match sources.into_iter().find(|source| handle(source).as_ref() == Some(&target)) {
        Some(source) => Err(Error::fatal(format!(
            "the output would replace its own source, {}; choose another path",
            name_of(source)
        ))),
        None => Ok(()),
    }
}
