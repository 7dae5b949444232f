//! Other people's formats as `.gsa` text. Each importer builds a scheme; one writer prints it.

#![expect(clippy::result_large_err, reason = "a parsed row is about as large as a diagnostic")]

mod findings;
mod kiss2;
mod lsa;
mod machine;
mod names;
mod notation;
mod scheme;
mod signals;
mod synthagate;
mod table;
mod unsupported;
mod words;
mod write;

pub use self::scheme::OutputTiming;
pub use self::unsupported::unsupported_format;
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Diagnostics, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum ImportFormat {
    #[cfg_attr(feature = "cli", value(alias = "kiss"))]
    Kiss2,
    Synthagate,
    Lsa,
    #[cfg_attr(feature = "cli", value(aliases = ["csv", "tsv"]))]
    Table,
}

impl ImportFormat {
    /// Tells the format from the content, by the surer signs first, or else from the extension.
    pub fn of(text: &str, extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            _ if kiss2::recognises(text) => Self::Kiss2,
            _ if crate::syntax::is_synthagate(text) => Self::Synthagate,
            _ if table::has_header(text) => Self::Table,
            _ if lsa::recognises(text) => Self::Lsa,
            _ if table::has_bare_rows(text) => Self::Table,
            "kiss2" | "kiss" => Self::Kiss2,
            "synthagate" => Self::Synthagate,
            "lsa" => Self::Lsa,
            "table" | "csv" | "tsv" => Self::Table,
            _ => return None,
        })
    }
}

/// A foreign file with what lies beside it.
#[derive(Clone, Copy, Default)]
pub struct ForeignFile<'a> {
    pub text: &'a str,
    /// What to call the algorithm.
    pub name: Option<&'a str>,
    /// Synthagate's `.mic`.
    pub mic: Option<&'a str>,
    /// Synthagate's `.txt`.
    pub legend: Option<&'a str>,
}

pub struct Imported {
    /// `None` after an error.
    pub source: Option<String>,
    pub diagnostics: Vec<Diagnostic>,
    /// Those whose spans lie in the `.mic`.
    pub mic_diagnostics: Vec<Diagnostic>,
}

pub fn import(foreign: ForeignFile, format: ImportFormat, timing: OutputTiming) -> Imported {
    let (mut diagnostics, mut in_mic) = (Diagnostics::default(), Diagnostics::default());
    let scheme = match format {
        ImportFormat::Kiss2 => kiss2::read(foreign.text, &mut diagnostics)
            .and_then(|machine| machine::scheme(machine, timing, &mut diagnostics)),
        ImportFormat::Lsa => lsa::read(foreign.text, &mut diagnostics),
        ImportFormat::Table => table::read(foreign.text, timing, &mut diagnostics),
        ImportFormat::Synthagate => {
            let legend = foreign.legend.unwrap_or_default();
            let listed = match foreign.mic {
                Some(mic) => Some(synthagate::microinstructions(mic, &mut in_mic)),
                None => Some(synthagate::microinstructions_in_legend(legend))
                    .filter(|listed| !listed.is_empty()),
            };
            if in_mic.has_errors() {
                None
            } else {
                synthagate::read(foreign.text, listed.as_ref(), legend, &mut diagnostics)
            }
        }
    };
    let leading = scheme.as_ref().and_then(|scheme| scheme.leading_warning.clone());
    let source = scheme.map(|mut scheme| {
        scheme.break_condition_loops();
        write::source(&scheme, foreign.name, timing)
    });
    let diagnostics = leading.into_iter().chain(diagnostics.into_sorted()).collect();
    Imported { source, diagnostics, mic_diagnostics: in_mic.into_sorted() }
}

/// Formats an imported source, and checks that it can be used. The importers catch the mistakes of
/// their formats, so this finds only a limit that is exceeded.
pub fn finish(source: String, stem: &str) -> Result<String, Diagnostic> {
    let formatted = crate::syntax::format::format(&source).unwrap_or(source);
    let analysis = Analysis::new(formatted, stem);
    let Some(error) = analysis.errors.first() else { return Ok(analysis.text) };
    let message = format!("the imported graph cannot be used: {}", error.message);
    Err(Diagnostic::new(error.code, Span::default(), message))
}
