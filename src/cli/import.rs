//! `gsac import`: finds the format and the companion files of a foreign file, and converts it.

use std::path::{Path, PathBuf};

use super::paths::is_dash;
use super::{Error, InputFile, Result, output};
use crate::analysis::Analysis;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::import::{self, ForeignFile, ImportFormat, OutputTiming};

const EXAMPLES: &str = "\
Examples:
  gsac import lion.kiss2 -o lion.gsa
  gsac import design/str.gsa -o store.gsa      Synthagate; reads str.mic and str.txt too
  gsac import states.csv --timing mealy        Cycle for cycle with the table
  echo 'Yb v1 Y1 X1 ^1 Y2 Ye' | gsac import -";

/// Print a KISS2 machine, a Synthagate design, an LSA or a table as .gsa
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file to import, or `-`
    file: PathBuf,
    /// The format of FILE, which is otherwise told from its content
    #[arg(long, value_name = "FORMAT", value_enum, ignore_case = true)]
    from: Option<ImportFormat>,
    /// When the outputs of a transition appear
    #[arg(long, value_enum, default_value_t)]
    timing: OutputTiming,
    /// Synthagate's .mic file, if it does not lie beside FILE
    #[arg(long, value_name = "PATH")]
    mic: Option<PathBuf>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> Result {
    let input = InputFile::read(&args.file)?;
    if let Some(error) = import::unsupported_format(&input.text) {
        return Err(input.reject(error));
    }
    let extension = args.file.extension().and_then(|it| it.to_str()).unwrap_or_default();
    let format = args.from.or_else(|| ImportFormat::of(&input.text, extension));
    let format = format.ok_or_else(|| input.reject(unknown_format(&input)))?;
    let (mic, legend) = match (format, &args.mic) {
        (ImportFormat::Synthagate, Some(mic)) => (Some(InputFile::read(mic)?), beside(mic, "txt")?),
        (ImportFormat::Synthagate, None) => {
            (beside(&args.file, "mic")?, beside(&args.file, "txt")?)
        }
        (_, Some(_)) => return Err(Error::fatal("--mic is only for Synthagate designs")),
        (_, None) => (None, None),
    };
    if let Some(path) = &args.output {
        let sources = [Some(&input), mic.as_ref(), legend.as_ref()];
        output::protect_sources(path, sources.into_iter().flatten().map(|it| it.path.as_path()))?;
    }

    let stem = input.stem();
    let foreign = ForeignFile {
        text: &input.text,
        name: (!is_dash(&args.file)).then_some(&stem),
        mic: mic.as_ref().map(|mic| mic.text.as_str()),
        legend: legend.as_ref().map(|legend| legend.text.as_str()),
    };
    let imported = import::import(foreign, format, args.timing);
    if let Some(mic) = &mic {
        mic.report(&imported.mic_diagnostics)?;
    }
    input.report(&imported.diagnostics)?;
    let source = imported.source.ok_or(Error::Rejected)?;

    let source = import::finish(source, &stem).map_err(|error| input.reject(error))?;
    output::deliver(args.output.as_deref(), source)
}

/// The file with the same stem and this extension, in lower or upper case.
fn beside(path: &Path, extension: &str) -> Result<Option<InputFile>> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    let found = spellings.map(|it| path.with_extension(it)).into_iter().find(|it| it.is_file());
    found.filter(|found| !is_dash(path) && found != path).map(|it| InputFile::read(&it)).transpose()
}

fn unknown_format(input: &InputFile) -> Diagnostic {
    let error = |message| Diagnostic::new(Code::MalformedImport, Span::default(), message);
    if Analysis::new(input.text.as_str(), &input.stem()).errors.is_empty() {
        return error("this is already a gsac source, and needs no import");
    }
    error("the format of this file cannot be told from its content")
        .help("name it with `--from kiss2`, `--from synthagate`, `--from lsa` or `--from table`")
}
