//! `gsac check`: lints files, applies fixes and proves assertions.

use std::path::{Path, PathBuf};
use std::slice;

use super::batch::Batch;
use super::defines::{Defines, constants_of};
use super::paths::{self, is_dash};
use super::render::{Findings, FindingsFormat, Section};
use super::walk::{Selection, SourceFile};
use super::{Error, InputFile, Result, output};
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, Severity, counted};
use crate::lint;
use crate::prove::{self, Verdict};
use crate::text::{Name, printable};

const EXAMPLES: &str = "\
Examples:
  gsac check                                   Lint every .gsa file under this folder
  gsac check --fix reader.gsa                  Mend what can be mended safely
  gsac check --format github --deny-warnings   Annotate a pull request
  gsac check uart.gsa --counterexample run.csv Save the run that breaks an assertion

Levels, exclusions and constants come from the nearest gsac.toml above each file.";

/// Lint files and folders, and prove their assertions
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,

    #[command(flatten)]
    defines: Defines,

    /// How to print the findings
    #[arg(long, value_enum, default_value = "human")]
    format: FindingsFormat,

    /// Fail on warnings too
    #[arg(long)]
    deny_warnings: bool,

    /// Apply the fixes that keep behaviour; for `-`, print the fixed text
    #[arg(long)]
    fix: bool,

    /// Save the run that breaks the first false assertion, as a stimulus file for `gsac sim`
    #[arg(long, value_name = "CSV")]
    counterexample: Option<PathBuf>,
}

#[derive(Default)]
struct Checked {
    section: Section,
    /// Of each finding: its level, and whether `--fix` would mend it.
    findings: Vec<(Severity, bool)>,
    fixed: usize,
    /// `None` if they are not all known.
    constants: Option<Vec<Name>>,
    proven: usize,
    covered: usize,
    path: PathBuf,
    /// Only if it is wanted.
    counterexample: Option<Counterexample>,
}

struct Counterexample {
    /// Or why it cannot be written.
    stimulus: std::result::Result<String, Box<Diagnostic>>,
    /// A run with stalls is not one of the bare graph.
    structure: Option<&'static str>,
    reaches_cover: bool,
}

pub fn run(args: Args) -> Result {
    if args.counterexample.as_deref().is_some_and(is_dash) {
        let message = "--counterexample takes a file; the findings go to standard output";
        return Err(Error::fatal(message));
    }
    let batch = Batch::run(&args.selection, |target| check_file(target, &args))?;
    let constants: Option<Vec<_>> =
        batch.results.iter().map(|it| it.constants.as_deref()).collect();
    let constants = constants.filter(|_| batch.is_complete()).map(|lists| lists.concat());
    args.defines.check_known(constants.as_deref(), "the files checked")?;
    let sections = batch.results.iter().map(|checked| &checked.section);
    let document = args.format.document(sections, batch.is_complete());
    let printed = if args.fix && args.selection.has_stdin() {
        // Standard output carries the source.
        if !document.is_empty() {
            output::message(&document);
        }
        Ok(())
    } else if args.format == FindingsFormat::Human && output::stdout_shows_styles() {
        output::print_styled(&document)
    } else {
        output::print(document)
    };
    let failing = if args.deny_warnings { Severity::Warning } else { Severity::Error };
    let mut findings = batch.results.iter().flat_map(|checked| &checked.findings);
    let passed = findings.all(|&(severity, _)| severity < failing);
    let summary = summary(&batch.results, args.fix);
    let saved = args.counterexample.as_deref().map_or(Ok(()), |path| save(path, &batch.results));
    batch.conclude(saved.and(printed), Some(summary), passed)
}

fn save(path: &Path, results: &[Checked]) -> Result {
    output::protect_sources(path, results.iter().map(|checked| checked.path.as_path()))?;
    let runs = results.iter().filter_map(|it| Some((&it.path, it.counterexample.as_ref()?)));
    let found = runs.min_by_key(|(_, run)| run.reaches_cover);
    let Some((source, Counterexample { stimulus, structure, reaches_cover })) = found else {
        return Ok(());
    };
    let stimulus = stimulus.as_ref().map_err(|error| {
        Error::fatal(format!("{}; shorten the counts with `-D`", error.message))
    })?;
    output::deliver(Some(path), stimulus)?;
    let structure = structure.map(|name| format!(" --structure {name}")).unwrap_or_default();
    let command = format!("gsac sim {} --stimulus {}{structure}", source.display(), path.display());
    let what = if *reaches_cover { "reaches the `cover`" } else { "breaks the assertion" };
    output::message(&format!(
        "Saved the run, whose last cycle {what}. See it with `{}`.",
        printable(&command)
    ));
    Ok(())
}

fn check_file(target: &SourceFile, args: &Args) -> Result<Checked> {
    let conclude = |text: &str, diagnostics: &[Diagnostic]| {
        let clean = Checked { path: target.path.clone(), ..Checked::default() };
        if diagnostics.is_empty() {
            return clean;
        }
        let name = paths::name_of(&target.path);
        Checked {
            section: args.format.section(&Findings::new(&name, text, diagnostics)),
            findings: diagnostics
                .iter()
                .map(|found| (found.severity, found.safe_fix().is_some()))
                .collect(),
            ..clean
        }
    };
    let mut input = match InputFile::read_quietly(&target.path)? {
        Ok(input) => input,
        Err(bad) => return Ok(conclude(&bad.text, slice::from_ref(&bad.diagnostic))),
    };
    let levels = &target.config.levels;
    let overrides = args.defines.overrides(&target.config);
    let mut fixed = 0;
    if args.fix {
        let result = lint::fix_all(&input.text, &input.stem(), &overrides, levels);
        if result.applied > 0 || is_dash(&input.path) {
            input.save(&result.text)?;
        }
        (input.text, fixed) = (result.text, result.applied);
    }
    let (stem, encoding_warning) = (input.stem(), input.encoding.warning(&input.text));
    let analysis = Analysis::for_batch(input.text, &stem, overrides);
    let (diagnostics, decisions) =
        lint::check_and_prove(&analysis, analysis.choice, levels, encoding_warning);
    let proven = decisions.iter().filter(|it| matches!(it.verdict, Verdict::Proven)).count();
    let is_cover = |it: &Verdict| matches!(it, Verdict::Covered(_));
    let covered = decisions.iter().filter(|it| is_cover(&it.verdict)).count();
    let runs = decisions.iter().filter_map(|it| Some((is_cover(&it.verdict), it.verdict.run()?)));
    let run = runs.min_by_key(|&(reaches_cover, _)| reaches_cover);
    let counterexample =
        run.filter(|_| args.counterexample.is_some()).map(|(reaches_cover, run)| Counterexample {
            stimulus: prove::stimulus(&analysis.graph, run),
            structure: run.has_stalls().then(|| analysis.choice.name()),
            reaches_cover,
        });
    let checked = Checked {
        fixed,
        proven,
        covered,
        counterexample,
        constants: constants_of(&analysis),
        ..conclude(&analysis.text, &diagnostics)
    };
    if args.selection.is_one_file() {
        // The process is about to end, which frees it far more quickly.
        std::mem::forget(analysis);
    }
    Ok(checked)
}

fn summary(results: &[Checked], was_fixing: bool) -> String {
    let findings = || results.iter().flat_map(|checked| &checked.findings);
    let mut summary = format!("Checked {}", counted(results.len(), "file"));
    if let fixed @ 1.. = results.iter().map(|checked| checked.fixed).sum() {
        summary += &format!(" and fixed {}", counted(fixed, "problem"));
    }
    if let proven @ 1.. = results.iter().map(|checked| checked.proven).sum() {
        summary += &format!(" and proved {}", counted(proven, "assertion"));
    }
    if let covered @ 1.. = results.iter().map(|checked| checked.covered).sum() {
        summary += &format!(" and reached {}", counted(covered, "cover"));
    }
    let mut counts = Vec::new();
    for level in [Severity::Error, Severity::Warning, Severity::Info] {
        if let count @ 1.. = findings().filter(|&&(severity, _)| severity == level).count() {
            counts.push(counted(count, level.name()));
        }
    }
    summary += ": ";
    summary += &if counts.is_empty() { "no problems".into() } else { counts.join(", ") };
    match findings().filter(|&&(_, fixable)| fixable && !was_fixing).count() {
        0 => summary + ".",
        fixable => format!("{summary} ({fixable} fixable with --fix)."),
    }
}
