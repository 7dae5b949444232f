//! Writes the outputs of a call all together, or compares them with the files that are there.

use std::collections::HashSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::cli::{Error, Result, output};
use crate::emit::Kind;
use crate::workspace;

pub struct Artifact {
    pub kind: &'static Kind,
    /// `None` for standard output.
    pub path: Option<PathBuf>,
    pub bytes: Vec<u8>,
}

fn files(artifacts: &[Artifact]) -> impl Iterator<Item = (&Path, &Artifact)> {
    artifacts.iter().filter_map(|artifact| Some((artifact.path.as_deref()?, artifact)))
}

/// No output may replace the source or another output.
pub fn refuse_clashes(artifacts: &[Artifact], source: &Path) -> Result {
    let mut seen = HashSet::new();
    for (path, _) in files(artifacts) {
        output::protect_sources(path, [source])?;
        let is_device = path.exists() && !path.is_file();
        if !is_device && !seen.insert(workspace::destination(path)) {
            let path = path.display();
            return Err(Error::fatal(format!("two outputs would be written to {path}")));
        }
    }
    Ok(())
}

/// No file changes until every one has its new content ready beside it.
pub fn write(artifacts: &[Artifact]) -> Result {
    let mut pending = Vec::new();
    for (path, artifact) in files(artifacts) {
        let write = workspace::prepare_file(path, &artifact.bytes);
        pending.push((path, write.map_err(|error| Error::io("write", path, &error))?));
    }
    for (path, write) in pending {
        write.commit().map_err(|error| Error::io("write", path, &error))?;
    }
    let mut printed = artifacts.iter().filter(|artifact| artifact.path.is_none());
    printed.try_for_each(|artifact| output::print(&artifact.bytes))
}

pub fn check(artifacts: &[Artifact]) -> Result {
    let mut is_stale = false;
    for (path, artifact) in files(artifacts) {
        let fault = staleness(path, artifact).map_err(|error| Error::io("read", path, &error))?;
        if let Some(fault) = fault {
            output::error(&format!("{} {fault}", path.display()));
            is_stale = true;
        }
    }
    if is_stale {
        output::message("Run the same command without `--check` to bring it up to date.");
        return Err(Error::Rejected);
    }
    Ok(())
}

fn staleness(path: &Path, artifact: &Artifact) -> io::Result<Option<String>> {
    let old = match fs::metadata(path) {
        Ok(metadata) if metadata.is_file() => fs::read(path)?,
        Ok(_) => return Err(io::Error::other("it is not a regular file")),
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Some("is missing".into())),
        Err(error) => return Err(error),
    };
    if old == artifact.bytes {
        return Ok(None);
    }
    if artifact.kind.is_binary {
        return Ok(Some("is out of date".into()));
    }
    let [mut old, mut new] = [&old, &artifact.bytes].map(|bytes| lines(bytes));
    for number in 1.. {
        match (old.next(), new.next()) {
            (None, None) => break,
            (old, new) if old == new => {}
            _ => return Ok(Some(format!("is out of date, first at line {number}"))),
        }
    }
    Ok(artifact.kind.has_checksum().then(|| "has other line ends, which break its checksum".into()))
}

/// Git may check a file out with CR LF, which does not make it stale.
fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line))
}
