//! Saves outputs without ever replacing a file that is the user's own.

use std::collections::HashMap;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::report::GENERATED;
use crate::workspace::{describe, write_file};

const MOST_NAMES_TRIED: usize = 1_000;
/// How near the top of a file [`GENERATED`] stands.
const HEAD_BYTES: usize = 4096;

#[derive(Default)]
pub struct OutputFiles {
    /// A private temporary folder, for outputs that have no place beside a source.
    scratch: Option<PathBuf>,
    /// The length and hash of each file that this server wrote. A format without comments cannot
    /// say that it is generated, so such a file is recognised only by these.
    written: HashMap<PathBuf, (u64, u64)>,
    hasher: RandomState,
}

pub struct Saved {
    pub path: PathBuf,
    /// The usual file name, if it was avoided because a file of the user's has it.
    pub avoided: Option<String>,
}

impl OutputFiles {
    /// Writes `stem.v`, or else the first of `stem-2.v`, `stem-3.v`, … that may be written.
    pub fn save(
        &mut self,
        folder: Option<&Path>,
        stem: &str,
        extension: &str,
        bytes: &[u8],
        sources: &[PathBuf],
    ) -> Result<Saved, String> {
        let folder = match folder {
            Some(folder) => folder.into(),
            None => self.scratch_folder()?,
        };
        let usual = format!("{stem}{extension}");
        let others = (2..=MOST_NAMES_TRIED).map(|number| format!("{stem}-{number}{extension}"));
        let mut paths = [usual.clone()].into_iter().chain(others).map(|name| folder.join(name));
        let path = paths
            .find(|path| !sources.iter().any(|it| is_same(it, path)) && self.may_write(path, bytes))
            .ok_or_else(|| {
                format!("{usual} exists, gsac did not generate it, and no like name is free.")
            })?;
        write_file(&path, bytes)
            .map_err(|error| format!("Cannot write {}: {}.", path.display(), describe(&error)))?;
        self.written.insert(path.clone(), self.fingerprint(bytes));
        Ok(Saved { avoided: (!path.ends_with(&usual)).then_some(usual), path })
    }

    fn scratch_folder(&mut self) -> Result<PathBuf, String> {
        if let Some(folder) = self.scratch.clone().filter(|folder| folder.is_dir()) {
            return Ok(folder);
        }
        let folder = tempfile::Builder::new().prefix("gsac-").tempdir();
        let folder = folder
            .map_err(|error| format!("Cannot make a temporary folder: {}.", describe(&error)))?;
        // The editor may keep the files open after the server has gone.
        Ok(self.scratch.insert(folder.keep()).clone())
    }

    fn may_write(&self, path: &Path, bytes: &[u8]) -> bool {
        let length = match fs::symlink_metadata(path) {
            Ok(metadata) if metadata.is_file() => metadata.len(),
            Ok(_link_or_folder) => return false,
            // The name is free, or writing will say what is wrong with the folder.
            Err(_) => return true,
        };
        let known = [Some(self.fingerprint(bytes)), self.written.get(path).copied()];
        let is_known = known.iter().flatten().any(|&(known_length, hash)| {
            known_length == length
                && fs::read(path).is_ok_and(|old| self.fingerprint(&old).1 == hash)
        });
        let mut head = Vec::new();
        let read =
            File::open(path).and_then(|it| it.take(HEAD_BYTES as u64).read_to_end(&mut head));
        is_known
            || read.is_ok()
                && generated_header(bytes).is_some_and(|new| generated_header(&head) == Some(new))
    }

    fn fingerprint(&self, bytes: &[u8]) -> (u64, u64) {
        (bytes.len() as u64, self.hasher.hash_one(bytes))
    }
}

/// The number of the line that has [`GENERATED`], and the text before it in that line. These tell
/// a generated file from one that merely mentions the words.
fn generated_header(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    let before = &head[..memchr::memmem::find(head, GENERATED.as_bytes())?];
    before.split(|&byte| byte == b'\n').enumerate().last()
}

fn is_same(one: &Path, other: &Path) -> bool {
    one == other
        || one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|it| it == one))
}
