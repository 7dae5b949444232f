//! Writes files atomically: into a temporary file beside the target, which is then renamed.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Replaces a file's content all at once, so that a failure leaves the old content.
///
/// A file that already holds `bytes` is not touched. Symbolic links are written through,
/// permissions are kept, a read-only file is refused, and a device or pipe is simply written to.
pub fn write_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    prepare_file(path, bytes)?.commit()
}

/// A write that is ready to happen. Dropping it leaves the file as it was.
pub enum PendingWrite<'a> {
    Unchanged,
    Stream(&'a Path, &'a [u8]),
    Replacement { content: TempPath, target: PathBuf },
}

impl PendingWrite<'_> {
    pub fn commit(self) -> io::Result<()> {
        match self {
            Self::Unchanged => Ok(()),
            Self::Stream(path, bytes) => File::options().append(true).open(path)?.write_all(bytes),
            Self::Replacement { content, target } => Ok(content.persist(target)?),
        }
    }
}

/// All of [`write_file`] that is likely to fail, so that several files can change together.
pub fn prepare_file<'a>(path: &'a Path, bytes: &'a [u8]) -> io::Result<PendingWrite<'a>> {
    let existing = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = follow_links(path)?;
    if let Some(metadata) = &existing {
        if metadata.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        if !metadata.is_file() || is_descriptor(&target) {
            return Ok(PendingWrite::Stream(path, bytes));
        }
        if metadata.len() == bytes.len() as u64 && fs::read(path).is_ok_and(|old| old == bytes) {
            return Ok(PendingWrite::Unchanged);
        }
        if metadata.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
        // Renaming asks only the folder's permission, so ask the file's here.
        File::options().write(true).open(path)?;
    }
    Ok(PendingWrite::Replacement {
        content: write_beside(&target, bytes, existing.as_ref())?,
        target,
    })
}

/// The one name of the file that a write to `path` would make or replace.
pub fn destination(path: &Path) -> PathBuf {
    let target = follow_links(path).unwrap_or_else(|_| path.into());
    let folder = folder_of(&target).canonicalize().ok();
    folder.zip(target.file_name()).map_or(target.clone(), |(folder, name)| folder.join(name))
}

fn write_beside(target: &Path, bytes: &[u8], existing: Option<&Metadata>) -> io::Result<TempPath> {
    let mut builder = tempfile::Builder::new();
    // Created like any new file, so that the umask decides its permissions.
    let mut temporary =
        builder.prefix(".gsac-").make_in(folder_of(target), |path| File::create_new(path))?;
    let file = temporary.as_file_mut();
    if let Some(metadata) = existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away; anyone else keeps at most the group.
            fchown(&*file, Some(metadata.uid()), Some(metadata.gid()))
                .or_else(|_| fchown(&*file, None, Some(metadata.gid())))
                .ok();
        }
        file.set_permissions(metadata.permissions())?;
    }
    file.write_all(bytes)?;
    file.sync_all()?;
    Ok(temporary.into_temp_path())
}

/// The path that a chain of links ends at, which need not exist.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        if !path.is_symlink() || is_descriptor(&path) {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// Whether the path names an open descriptor, as `/dev/stdout` does in the end.
fn is_descriptor(path: &Path) -> bool {
    let folder = folder_of(path).canonicalize();
    folder.is_ok_and(|folder| folder.starts_with("/proc") || folder.starts_with("/dev/fd"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
