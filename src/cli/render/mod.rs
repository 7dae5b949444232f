//! Diagnostics as text, one format a file.

mod excerpt;
mod findings;
mod github;
mod human;
mod record;
mod sarif;

pub use findings::Findings;
pub use human::human;

use serde::Serialize;

use crate::text::printable;
use record::Record;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum FindingsFormat {
    /// With the source lines and advice
    Human,
    /// One line each: file:line:column: level[code]: message
    Short,
    /// One JSON document, with related places and fixes
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// GitHub Actions annotations
    Github,
}

/// One file's share of the output, which no longer needs the file's text.
#[derive(Default)]
pub struct Section {
    lines: String,
    records: Vec<Record>,
}

impl FindingsFormat {
    pub fn section(self, findings: &Findings) -> Section {
        let records = findings.diagnostics.iter().map(|found| Record::new(findings, found));
        let lines = match self {
            Self::Human => human(findings, super::output::stdout_shows_styles()),
            Self::Short => records.map(short).collect(),
            Self::Github => records.map(github::annotation).collect(),
            Self::Json | Self::Sarif => {
                return Section { lines: String::new(), records: records.collect() };
            }
        };
        Section { lines, records: Vec::new() }
    }

    /// The whole output. `complete` is false if some file could not be read.
    pub fn document<'a>(
        self,
        sections: impl Iterator<Item = &'a Section>,
        complete: bool,
    ) -> String {
        #[derive(Serialize)]
        struct Json<'a> {
            format: u32,
            diagnostics: Vec<&'a Record>,
        }
        let document = match self {
            Self::Human | Self::Short | Self::Github => {
                return sections.map(|section| section.lines.as_str()).collect();
            }
            Self::Json => serde_json::to_string_pretty(&Json {
                format: 1,
                diagnostics: sections.flat_map(|section| &section.records).collect(),
            }),
            Self::Sarif => {
                let records: Vec<_> = sections.flat_map(|section| &section.records).collect();
                serde_json::to_string_pretty(&sarif::log(&records, complete))
            }
        };
        // Only a map with keys other than strings could fail to serialize.
        document.unwrap_or_default() + "\n"
    }
}

fn short(record: Record) -> String {
    let Record { file, region, severity, code, message, .. } = record;
    let (line, column, severity, code) = (region.line, region.column, severity.name(), code.name());
    printable(&format!("{file}:{line}:{column}: {severity}[{code}]: {message}")) + "\n"
}
