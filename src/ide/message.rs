//! The help of a finding, cut to what an editor's hover can show.

use crate::diagnostic::Diagnostic;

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
