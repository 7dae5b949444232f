//! Workflow commands, which GitHub Actions shows as annotations.

use std::env;
use std::path::{self, MAIN_SEPARATOR, Path};

use super::record::{Record, Region};
use crate::diagnostic::Severity;
use crate::text::printable;

pub fn annotation(record: Record) -> String {
    let command = match record.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info => "notice",
    };
    let Region { line, column, end_line, end_column } = record.region;
    // GitHub takes columns only within one line.
    let columns = format!(",col={column},endColumn={end_column}");
    let columns = if line == end_line { &columns } else { "" };
    let file = escape(&from_workspace(&record.file)).replace(':', "%3A").replace(',', "%2C");
    // The job's log shows only the message, so that repeats the place.
    let message = escape(&format!("{}:{line}:{column}: {}", record.file, record.full_message()));
    let code = record.code.name();
    format!(
        "::{command} title=gsac ({code}),file={file},line={line},endLine={end_line}{columns}::{message}\n"
    )
}

/// GitHub finds a file only by its path from the workspace's root, with forward slashes, whichever
/// folder the step runs in.
pub fn from_workspace(file: &str) -> String {
    let inside = || {
        let root = Path::new(&env::var_os("GITHUB_WORKSPACE")?).canonicalize().ok()?;
        let path = path::absolute(file).ok().filter(|path| path.exists())?;
        let path = path.parent()?.canonicalize().ok()?.join(path.file_name()?);
        Some(path.strip_prefix(root).ok()?.to_str()?.to_owned())
    };
    inside().as_deref().unwrap_or(file).replace(MAIN_SEPARATOR, "/").trim_start_matches("./").into()
}

fn escape(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}
