//! `gsac optimize`: searches for chains and codes, and records them in the source.

use std::path::PathBuf;

use super::defines::Defines;
use super::paths::is_dash;
use super::synth::structure_parser;
use super::{Error, InputFile, Result, output, targeting};
use crate::optimize::{Device, OptimizeError, OptimizeSettings, optimize};
use crate::synth::Choice;
use crate::text;

const EXAMPLES: &str = "\
Examples:
  gsac optimize reader.gsa                  Print the source with the best declarations
  gsac optimize reader.gsa --write          Save it instead
  gsac optimize reader.gsa --target fpga --allow-stalls
  gsac optimize reader.gsa --fresh --structure auto --seed 2
                                            Search an optimized file again";

/// Search for the structure, chains and codes of a smaller unit, and declare them in the source
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The .gsa file, or `-`
    file: PathBuf,
    #[command(flatten)]
    defines: Defines,
    /// What to make small
    #[arg(long, default_value = "cpld", value_parser = targeting::kind_parser())]
    target: Device,
    /// Allow structures and splits that add a clock cycle after a chain
    #[arg(long)]
    allow_stalls: bool,
    /// Save the result in the file instead of printing it
    #[arg(long)]
    write: bool,
    /// Override the file's `structure` line; `auto` tries them all
    #[arg(long, value_name = "S", value_parser = structure_parser())]
    structure: Option<Choice>,
    /// Replace the file's `chain` and `class` lines instead of respecting them
    #[arg(long)]
    fresh: bool,
    /// The same seed and effort give the same result on every machine
    #[arg(long, value_name = "N", default_value_t = OptimizeSettings::default().seed)]
    seed: u64,
    /// Steps to search for, about a million a second [default: by size, at most 2000000]
    #[arg(long, value_name = "STEPS")]
    effort: Option<u64>,
    /// Show no progress and no summary
    #[arg(short, long)]
    quiet: bool,
}

pub fn run(args: Args) -> Result {
    if let Some(choice) = args.structure.filter(|it| it.has_extra_cycle() && !args.allow_stalls) {
        let name = choice.name();
        return Err(Error::fatal(format!("`{name}` adds clock cycles: it needs --allow-stalls")));
    }
    let input = InputFile::read(&args.file)?;
    let settings = OptimizeSettings {
        target: args.target,
        allow_stalls: args.allow_stalls,
        structure: args.structure,
        fresh: args.fresh,
        seed: args.seed,
        effort: args.effort,
        ascii_names: input.encoding.encode("α").is_err(),
    };

    let analysis = args.defines.analyse(&input)?;

    let result = targeting::with_bar(!args.quiet, |show| optimize(&analysis, &settings, show));
    let outcome = result.map_err(|failure| match failure {
        OptimizeError::Rejected(errors) => input.reject_all(&errors),
        OptimizeError::Cancelled => Error::Rejected,
    })?;

    if !args.write || is_dash(&args.file) {
        output::print(&outcome.text)?;
    } else if !outcome.edits.is_empty() {
        // The search takes seconds, in which the user may have saved the file again.
        if !matches!(InputFile::read_quietly(&args.file), Ok(Ok(now)) if now.text == input.text) {
            let message =
                format!("{} changed during the search, so it was not written", input.name());
            return Err(Error::fatal(message));
        }
        input.save(&outcome.text)?;
    }
    if !args.quiet {
        output::message(&text::printable(&format!("{}: {}", input.name(), outcome.summary())));
    }
    for note in &outcome.notes {
        output::warning(note);
    }
    Ok(())
}
