//! `gsac import`: finds the format and the companion files of a foreign file, and converts it.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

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
    #[arg(long, value_name = "FORMAT", value_parser = format_parser(), ignore_case = true)]
    from: Option<ImportFormat>,
    /// When the outputs of a transition appear
    #[arg(long, default_value = "moore", value_parser = timing_parser())]
    timing: OutputTiming,
    /// Synthagate's .mic file, if it does not lie beside FILE
    #[arg(long, value_name = "PATH")]
    mic: Option<PathBuf>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

fn format_parser() -> impl TypedValueParser<Value = ImportFormat> {
    let names = [
        PossibleValue::new("kiss2").alias("kiss"),
        PossibleValue::new("synthagate"),
        PossibleValue::new("lsa"),
        PossibleValue::new("table").aliases(["csv", "tsv"]),
    ];
    PossibleValuesParser::new(names)
        .try_map(|name| ImportFormat::named(&name).ok_or("unknown format"))
}

fn timing_parser() -> impl TypedValueParser<Value = OutputTiming> {
    let names = [
        PossibleValue::new("moore").help("A cycle later, from a vertex of their own"),
        PossibleValue::new("mealy").help("In the same cycle, as in the table; runs from reset"),
        PossibleValue::new("registered").help("A cycle later, from flip-flops; runs from reset"),
    ];
    PossibleValuesParser::new(names).map(|name| match name.as_str() {
        "mealy" => OutputTiming::Mealy,
        "registered" => OutputTiming::Registered,
        _ => OutputTiming::Moore,
    })
}

pub fn run(args: Args) -> Result {
    let input = InputFile::read(&args.file)?;
    if let Some(error) = import::unsupported_format(&input.text) {
        return Err(input.reject(error));
    }
    let by_extension = || ImportFormat::named(args.file.extension()?.to_str()?);
    let Some(format) =
        args.from.or_else(|| ImportFormat::detect(&input.text)).or_else(by_extension)
    else {
        return Err(input.reject(unknown_format(&input)));
    };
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
