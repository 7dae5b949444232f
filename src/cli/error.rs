//! The ways in which a command fails, each with its exit status.

use std::io;
use std::path::Path;

use crate::workspace::{self, ConfigError};

pub type Result<T = ()> = std::result::Result<T, Error>;

/// Why a command did not end well.
#[derive(Debug)]
pub enum Error {
    /// The input has errors, or a `--check` failed, and the user has been told. Exit 1.
    Rejected,
    /// A wrong call or an I/O failure, with what to say after "error: ". Exit 2.
    Fatal(String),
    /// Nobody reads the output any more, as after `| head`. Exit 0, in silence.
    ClosedPipe,
}

impl Error {
    pub fn fatal(message: impl Into<String>) -> Self {
        Self::Fatal(message.into())
    }

    /// "cannot `verb` `path`: why".
    pub fn io(verb: &str, path: impl AsRef<Path>, error: &io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Self::ClosedPipe;
        }
        let (path, why) = (path.as_ref().display(), workspace::describe(error));
        Self::Fatal(format!("cannot {verb} {path}: {why}"))
    }
}

impl From<ConfigError> for Error {
    fn from(error: ConfigError) -> Self {
        Self::Fatal(error.to_string())
    }
}
