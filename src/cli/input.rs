//! A file named on the command line, or standard input.

use std::io;
use std::path::{Path, PathBuf};

use super::paths::{is_dash, name_of, stem_of};
use super::render::{self, Findings};
use super::{Error, Result, output, walk};
use crate::diagnostic::Diagnostic;
use crate::lint;
use crate::text::{Decoded, TextEncoding, Unreadable};
use crate::workspace::{self, ReadError};

pub struct InputFile {
    /// `-` for standard input.
    pub path: PathBuf,
    pub text: String,
    pub encoding: TextEncoding,
}

impl InputFile {
    /// Reads and decodes `path`, and tells the user of any trouble with its encoding or size.
    pub fn read(path: &Path) -> Result<Self> {
        let input = Self::read_unwarned(path)?;
        if let Some(warning) = input.encoding.warning(&input.text) {
            let config = walk::config_for(path)?;
            input.report(&lint::about_file(&input.text, &config.levels, warning))?;
        }
        Ok(input)
    }

    /// Leaves it to the caller to warn of a guessed encoding.
    pub fn read_unwarned(path: &Path) -> Result<Self> {
        Self::read_quietly(path)?.map_err(|unreadable| {
            show(path, &unreadable.text, &[*unreadable.diagnostic]);
            Error::Rejected
        })
    }

    /// Leaves it to the caller to report what is wrong with the content.
    pub fn read_quietly(path: &Path) -> Result<std::result::Result<Self, Unreadable>> {
        let decoded = if is_dash(path) {
            workspace::read_text(io::stdin().lock(), 0)
        } else {
            workspace::read_file(path)
        };
        match decoded {
            Ok(Decoded { text, encoding }) => Ok(Ok(Self { path: path.into(), text, encoding })),
            Err(ReadError::Content(unreadable)) => Ok(Err(unreadable)),
            Err(ReadError::Io(error)) => Err(Error::io("read", name_of(path), &error)),
        }
    }

    /// The name to use in messages.
    pub fn name(&self) -> String {
        name_of(&self.path)
    }

    /// The algorithm's name when the text gives none.
    pub fn stem(&self) -> String {
        stem_of(&self.path)
    }

    /// Shows diagnostics about this text on standard error, and fails if one is an error.
    pub fn report(&self, diagnostics: &[Diagnostic]) -> Result {
        show(&self.path, &self.text, diagnostics);
        if diagnostics.iter().any(Diagnostic::is_error) { Err(Error::Rejected) } else { Ok(()) }
    }

    /// Shows a diagnostic that ends the command: `.map_err(|fault| input.reject(fault))?`.
    pub fn reject(&self, diagnostic: Diagnostic) -> Error {
        self.reject_all(&[diagnostic])
    }

    pub fn reject_all(&self, diagnostics: &[Diagnostic]) -> Error {
        show(&self.path, &self.text, diagnostics);
        Error::Rejected
    }

    /// Replaces the file's text, keeping its encoding; for standard input, prints the text.
    pub fn save(&self, text: &str) -> Result {
        let bytes = self.encoding.encode(text).map_err(|character| {
            let (name, encoding) = (self.name(), self.encoding.name());
            Error::fatal(format!(
                "cannot write {name}: {encoding} has no `{character}`; save the file as UTF-8 first"
            ))
        })?;
        output::deliver(Some(&self.path), bytes)
    }
}

fn show(path: &Path, text: &str, diagnostics: &[Diagnostic]) {
    if !diagnostics.is_empty() {
        output::message(&render::human(&Findings::new(&name_of(path), text, diagnostics), true));
    }
}
