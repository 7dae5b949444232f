//! `gsac.toml`: lint levels, exclusions and constants for the files beneath it.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;
use toml::Spanned;

use super::{ReadError, describe, read_file};
use crate::diagnostic::{Code, LineIndex, Severity};
use crate::lint::Levels;
use crate::lower::Overrides;
use crate::text::normalized;

#[derive(Debug, Default)]
pub struct Config {
    pub levels: Levels,
    pub constants: Overrides,
    exclusions: Option<Gitignore>,
}

/// A settings file that cannot be used; shown as `path:line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConfigError {
    pub path: PathBuf,
    pub position: Option<(usize, usize)>,
    pub message: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ConfigFile {
    #[serde(default)]
    exclude: Vec<Spanned<String>>,
    #[serde(default)]
    lints: BTreeMap<Spanned<String>, LintLevel>,
    #[serde(default)]
    constants: BTreeMap<String, u64>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum LintLevel {
    #[serde(alias = "allow")]
    Off,
    Info,
    #[serde(alias = "warn")]
    Warning,
    #[serde(alias = "deny")]
    Error,
}

impl Config {
    pub const FILE_NAME: &str = "gsac.toml";

    /// The settings file in `folder` or the nearest folder above it. `folder` is absolute.
    pub fn locate(folder: &Path) -> Option<PathBuf> {
        folder.ancestors().map(|folder| folder.join(Self::FILE_NAME)).find(|path| path.is_file())
    }

    /// The settings for the files in `folder`, which is absolute; the defaults if there are none.
    pub fn for_folder(folder: &Path) -> Result<Self, ConfigError> {
        Self::locate(folder).map_or_else(|| Ok(Self::default()), |path| Self::load(&path))
    }

    pub fn load(path: &Path) -> Result<Self, ConfigError> {
        let message = match read_file(path) {
            Ok(decoded) => return Self::parse(&decoded.text, path),
            Err(ReadError::Io(error)) => describe(&error),
            Err(ReadError::Content(unreadable)) => unreadable.diagnostic.message,
        };
        Err(ConfigError { path: path.into(), position: None, message })
    }

    fn parse(text: &str, path: &Path) -> Result<Self, ConfigError> {
        let fault = |span: Option<Range<usize>>, message: String| ConfigError {
            path: path.into(),
            position: span.map(|span| LineIndex::new(text).position(text, span.start as u32)),
            message,
        };
        let settings: ConfigFile =
            toml::from_str(text).map_err(|error| fault(error.span(), error.message().into()))?;
        let levels = settings.lints.iter().map(|(name, &level)| {
            setting(name.get_ref(), level).map_err(|why| fault(Some(name.span()), why))
        });
        let levels = levels.collect::<Result<_, _>>()?;
        let mut patterns = GitignoreBuilder::new(path.parent().unwrap_or(path));
        for pattern in &settings.exclude {
            let added = patterns.add_line(None, pattern.get_ref().trim_start_matches("./"));
            added.map_err(|error| fault(Some(pattern.span()), error.to_string()))?;
        }
        let exclusions = patterns.build().map_err(|error| fault(None, error.to_string()))?;
        let constants =
            settings.constants.iter().map(|(name, &value)| (normalized(name).into(), value));
        Ok(Self { levels, constants: constants.collect(), exclusions: Some(exclusions) })
    }

    /// Whether `exclude` covers this absolute path or a folder above it.
    pub fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        self.exclusions.as_ref().is_some_and(|patterns| {
            path.starts_with(patterns.path())
                && patterns.matched_path_or_any_parents(path, is_folder).is_ignore()
        })
    }
}

fn setting(name: &str, level: LintLevel) -> Result<(Code, Option<Severity>), String> {
    let Some(code) = Code::from_name(name) else {
        let known = Code::ALL.iter().map(|code| code.name());
        let nearest = known.min_by_key(|known| strsim::osa_distance(name, known));
        return Err(match nearest.filter(|it| strsim::normalized_levenshtein(name, it) > 0.5) {
            Some(known) => format!("there is no lint `{name}`; did you mean `{known}`?"),
            None => format!("there is no lint `{name}`; `gsac explain` lists them"),
        });
    };
    let severity = match level {
        LintLevel::Off => None,
        LintLevel::Info => Some(Severity::Info),
        LintLevel::Warning => Some(Severity::Warning),
        LintLevel::Error => Some(Severity::Error),
    };
    if code.severity() == Severity::Error && severity != Some(Severity::Error) {
        return Err(format!("`{name}` is an error, and errors cannot be lowered or turned off"));
    }
    Ok((code, severity))
}

impl fmt::Display for ConfigError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.path.display())?;
        if let Some((line, column)) = self.position {
            write!(formatter, ":{line}:{column}")?;
        }
        write!(formatter, ": {}", self.message)
    }
}
