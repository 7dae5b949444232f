//! `gsac fmt`: formats files, or checks that they are formatted.

use super::batch::Batch;
use super::paths::{self, is_dash};
use super::render::{self, Findings};
use super::walk::{Selection, SourceFile};
use super::{InputFile, Result, diff, output};
use crate::diagnostic::{Diagnostic, counted};
use crate::syntax::format::format;

const EXAMPLES: &str = "\
Examples:
  gsac fmt                  Format every .gsa file under this folder
  gsac fmt --check src      Show what would change, and fail if anything would
  gsac fmt - < reader.gsa   Print the formatted text";

/// Format files in place
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    selection: Selection,

    /// Write nothing; print a diff and fail if a file is not formatted
    #[arg(long)]
    check: bool,
}

enum FormatResult {
    Unchanged,
    /// With the diff, under `--check`.
    Changed(String),
    /// With the drawn errors.
    Refused(String),
}

pub fn run(args: Args) -> Result {
    let batch = Batch::run(&args.selection, |target| format_file(target, args.check))?;
    let (mut unchanged, mut changed, mut refused) = (0, 0, 0);
    let mut printed = Ok(());
    for outcome in &batch.results {
        match outcome {
            FormatResult::Unchanged => unchanged += 1,
            FormatResult::Changed(diff) => {
                changed += 1;
                printed = printed.and_then(|()| output::print_styled(diff));
            }
            FormatResult::Refused(errors) => {
                refused += 1;
                output::message(errors);
            }
        }
    }
    let parts = [
        (changed, if args.check { "would be reformatted" } else { "reformatted" }),
        (unchanged, "already formatted"),
        (refused, "left alone because of errors"),
    ];
    let parts = parts.iter().filter(|(count, _)| *count > 0);
    let parts: Vec<_> =
        parts.map(|(count, what)| format!("{} {what}", counted(*count, "file"))).collect();
    // As a filter in an editor, a message would end up in the buffer.
    let summary = (args.check || !args.selection.has_stdin()).then(|| parts.join(", ") + ".");
    batch.conclude(printed, summary, refused == 0 && !(args.check && changed > 0))
}

fn format_file(target: &SourceFile, check: bool) -> Result<FormatResult> {
    let refuse = |text: &str, errors: &[Diagnostic]| {
        let name = paths::name_of(&target.path);
        Ok(FormatResult::Refused(render::human(&Findings::new(&name, text, errors), true)))
    };
    let input = match InputFile::read_quietly(&target.path)? {
        Ok(input) => input,
        Err(unreadable) => return refuse(&unreadable.text, &[*unreadable.diagnostic]),
    };
    let formatted = match format(&input.text) {
        Ok(formatted) => formatted,
        Err(mut errors) => {
            // A misjudged code page may be the cause.
            errors.extend(input.encoding.warning(&input.text));
            return refuse(&input.text, &errors);
        }
    };
    let is_changed = formatted != input.text;
    if !check && (is_changed || is_dash(&input.path)) {
        input.save(&formatted)?;
    }
    Ok(match (is_changed, check) {
        (false, _) => FormatResult::Unchanged,
        (true, false) => FormatResult::Changed(String::new()),
        (true, true) => {
            FormatResult::Changed(diff::unified(&input.name(), &input.text, &formatted))
        }
    })
}
