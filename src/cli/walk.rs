//! Which files a command works on, and with which settings.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ignore::{DirEntry, WalkBuilder};

use super::paths::is_dash;
use super::{Error, Result};
use crate::workspace::{Config, ConfigError, is_source};

#[derive(clap::Args)]
pub struct Selection {
    /// Files, folders to search for .gsa files, or `-` for standard input
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,

    /// Skip what gsac.toml excludes even when it is named here
    #[arg(long)]
    force_exclude: bool,
}

pub struct SourceFile {
    pub path: PathBuf,
    pub config: Arc<Config>,
}

#[derive(Default)]
pub struct SelectedFiles {
    pub targets: Vec<SourceFile>,
    pub failures: Vec<Error>,
}

impl Selection {
    pub fn has_stdin(&self) -> bool {
        self.paths.iter().any(|path| is_dash(path))
    }

    pub fn is_one_file(&self) -> bool {
        matches!(&self.paths[..], [path] if !path.is_dir())
    }

    /// Fails only on a bad gsac.toml, without which no result could be trusted.
    pub fn find(&self) -> Result<SelectedFiles> {
        let mut search = FileSearch::default();
        for path in &self.paths {
            let is_folder = !is_dash(path) && path.is_dir();
            let excluded = !is_dash(path) && search.settings.excludes(path, is_folder)?;
            match (is_folder, excluded) {
                (_, true) if self.force_exclude => {}
                (true, _) => search.add_folder(path, excluded)?,
                (false, _) => search.add_file(path)?,
            }
        }
        Ok(search.found)
    }
}

#[derive(Default)]
struct FileSearch {
    settings: ConfigCache,
    seen: HashSet<PathBuf>,
    found: SelectedFiles,
}

impl FileSearch {
    fn add_file(&mut self, path: &Path) -> Result {
        // Two names for one file would have it reported, and rewritten, twice.
        if self.seen.insert(path.canonicalize().unwrap_or_else(|_| path.into())) {
            let config = self.settings.for_path(&absolute(path))?;
            self.found.targets.push(SourceFile { path: path.into(), config });
        }
        Ok(())
    }

    /// Links to folders are not followed, so the walk cannot loop.
    fn add_folder(&mut self, root: &Path, despite_exclusion: bool) -> Result {
        // Inside a repository, a .gitignore above its root has no say.
        let in_repository = absolute(root).ancestors().any(|folder| folder.join(".git").exists());
        let settings = self.settings.clone();
        let wanted = move |entry: &DirEntry| {
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            let excluded = || settings.excludes(entry.path(), is_folder).unwrap_or(false);
            (is_folder || is_source(entry.path())) && (despite_exclusion || !excluded())
        };
        let mut walk = WalkBuilder::new(root);
        walk.require_git(in_repository).sort_by_file_name(Ord::cmp).filter_entry(wanted);

        let mut any = false;
        for entry in walk.build() {
            match entry {
                Ok(entry) if entry.path().is_dir() => continue,
                Ok(entry) => {
                    self.add_file(entry.path().strip_prefix(".").unwrap_or(entry.path()))?
                }
                Err(error) => self.found.failures.push(walk_failure(root, &error)),
            }
            any = true;
        }
        if !any {
            self.found.failures.push(Error::fatal(format!(
                "found no .gsa file in `{}` (hidden, git-ignored and excluded files are skipped)",
                root.display()
            )));
        }
        Ok(())
    }
}

fn walk_failure(root: &Path, error: &ignore::Error) -> Error {
    match (error, error.io_error()) {
        (ignore::Error::WithPath { path, .. }, Some(cause)) => {
            Error::io("read", path, &cause.kind().into())
        }
        _ => Error::fatal(format!("cannot search {}: {error}", root.display())),
    }
}

/// The path with its folder resolved, so that `..` and links lead to the right gsac.toml.
fn absolute(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let resolved = match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => folder.canonicalize().map(|folder| folder.join(name)),
        _ => path.canonicalize(),
    };
    resolved.unwrap_or(path)
}

/// The settings that hold for one file, or for standard input.
pub fn config_for(path: &Path) -> Result<Arc<Config>> {
    Ok(ConfigCache::default().for_path(&absolute(path))?)
}

/// Each folder's settings, looked up once.
#[derive(Clone, Default)]
struct ConfigCache(Arc<Mutex<HashMap<PathBuf, Arc<Config>>>>);

impl ConfigCache {
    fn for_path(&self, absolute: &Path) -> std::result::Result<Arc<Config>, ConfigError> {
        let folder = absolute.parent().unwrap_or(absolute);
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(config) = known.get(folder) {
            return Ok(config.clone());
        }
        let config = Arc::new(Config::for_folder(folder)?);
        known.insert(folder.into(), config.clone());
        Ok(config)
    }

    fn excludes(&self, path: &Path, is_folder: bool) -> Result<bool> {
        let path = absolute(path);
        Ok(self.for_path(&path)?.excludes(&path, is_folder))
    }
}
