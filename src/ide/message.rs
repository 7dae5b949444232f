//! Findings in the few words that an editor's hover or notification has room for.

use super::SourceFile;
use crate::diagnostic::{Diagnostic, LineIndex};

/// A help that holds a table of a run has a sentence and the headings above its rows.
const HEAD_LINES: usize = 2;
const LAST_ROWS: usize = 3;

/// Each help of `finding`. A long run keeps its marked rows and its end, where it fails.
pub fn helps(finding: &Diagnostic) -> impl Iterator<Item = String> {
    finding.help.iter().map(|help| shortened(help))
}

fn shortened(help: &str) -> String {
    let lines: Vec<&str> = help.lines().collect();
    let is_marked = |line: &&str| line.contains(" <- ");
    let Some(failure) = lines.iter().rposition(is_marked).filter(|&at| at > HEAD_LINES + LAST_ROWS)
    else {
        return help.into();
    };
    let mut kept = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        if index < HEAD_LINES || index + LAST_ROWS > failure || is_marked(line) {
            kept.push(*line);
        } else if kept.last() != Some(&"…") {
            kept.push("…");
        }
    }
    kept.join("\n")
}

/// Sums up in one sentence the errors that prevented a result.
pub fn why_not(source: &SourceFile, errors: &[Diagnostic]) -> String {
    let Some(first) = errors.first() else { return String::new() };
    let (line, message) =
        (LineIndex::new(&source.analysis.text).line(first.span.start) + 1, &first.message);
    match errors.len() {
        _ if !source.has_errors() => {
            // The table of a failing run does not fit a sentence.
            let help = first.help.iter().filter(|help| !help.contains('\n'));
            let help: String = help.map(|help| format!("; {help}")).collect();
            let mut sentence = format!("{message}{help}.");
            if let Some(initial) = sentence.get_mut(..1) {
                initial.make_ascii_uppercase();
            }
            sentence
        }
        1 => format!("The source has an error in line {line}: {message}."),
        count => format!("The source has {count} errors, the first in line {line}: {message}."),
    }
}
