//! The stimulus file beside a source, and its last run.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::analysis::Analysis;
use crate::ide::test_run::{TestRun, run_stimulus};
use crate::workspace::read_file;

/// Two of these are equal as long as the file on the disk has not changed.
#[derive(Clone, PartialEq)]
pub struct StimulusFile {
    pub path: PathBuf,
    length: u64,
    modified: Option<SystemTime>,
}

pub struct StimulusRun {
    pub file: StimulusFile,
    pub text: String,
    pub test_run: TestRun,
}

impl StimulusFile {
    /// `reader.csv` for `reader.gsa`.
    pub fn beside(source: &Path) -> Option<Self> {
        let path = source.with_extension("csv");
        let metadata = path.metadata().ok().filter(|it| it.is_file() && path != source)?;
        Some(Self { path, length: metadata.len(), modified: metadata.modified().ok() })
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn run(self, analysis: &Analysis) -> StimulusRun {
        let text = read_file(&self.path).map(|decoded| decoded.text);
        let test_run = match &text {
            Ok(text) => run_stimulus(analysis, text, |_| {}),
            Err(_) => TestRun { summary: "cannot be read".into(), ..TestRun::default() },
        };
        StimulusRun { file: self, text: text.unwrap_or_default(), test_run }
    }
}

impl StimulusRun {
    pub fn summary(&self) -> String {
        format!("{}: {}", self.file.name(), self.test_run.summary)
    }
}
