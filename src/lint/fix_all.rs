//! Applies safe fixes until none is left.

use std::collections::BTreeSet;

use super::check::check;
use super::findings::Levels;
use crate::analysis::Analysis;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Severity, Span, apply_edits};
use crate::lower::Overrides;

/// Each pass analyses the whole text, and two fixes that undid each other would never settle.
const MOST_PASSES: usize = 64;

pub struct Fixed {
    pub text: String,
    /// How many fixes were applied.
    pub applied: usize,
}

pub fn fix_all(text: &str, file_stem: &str, overrides: &Overrides, levels: &Levels) -> Fixed {
    let mut current = Revision::new(text.into(), file_stem, overrides, levels);
    let mut applied = 0;
    let mut harmful: Vec<Fix> = Vec::new();
    let mut most_at_once = usize::MAX;
    for _ in 0..MOST_PASSES {
        let offered = current.findings.iter().filter_map(Diagnostic::safe_fix);
        let mut batch = disjoint(offered.filter(|fix| !harmful.contains(fix)));
        batch.truncate(most_at_once);
        let edits: Vec<Edit> = batch.iter().flat_map(|fix| fix.edits.iter().cloned()).collect();
        if edits.is_empty() {
            break;
        }
        let next = Revision::new(apply_edits(&current.text, &edits), file_stem, overrides, levels);
        if next.text != current.text && next.errors() <= current.errors() {
            applied += batch.len();
            most_at_once = most_at_once.saturating_mul(2);
            current = next;
        } else if let [culprit] = batch[..] {
            harmful.push(culprit.clone());
        } else {
            // Fixes that are safe alone may clash, as when each removes one of a list's two names.
            most_at_once = batch.len() / 2;
        }
    }
    Fixed { text: current.text, applied }
}

struct Revision {
    text: String,
    findings: Vec<Diagnostic>,
}

impl Revision {
    fn new(text: String, file_stem: &str, overrides: &Overrides, levels: &Levels) -> Self {
        let analysis = Analysis::for_batch(text, file_stem, overrides.clone());
        Self { findings: check(&analysis, levels), text: analysis.text }
    }

    /// Syntax errors, then all errors: mending a statement's syntax may uncover what it hid.
    fn errors(&self) -> (usize, usize) {
        // A warning that the settings raise to an error is still only a warning about the design.
        let errors = || {
            self.findings.iter().filter(|it| it.is_error() && it.code.severity() == Severity::Error)
        };
        (errors().filter(|it| it.code == Code::Syntax).count(), errors().count())
    }
}

/// The fixes that touch no earlier one; the others wait for the next pass.
fn disjoint<'a>(fixes: impl Iterator<Item = &'a Fix>) -> Vec<&'a Fix> {
    let mut taken = BTreeSet::<Span>::new();
    let mut batch = Vec::new();
    for fix in fixes {
        let touches = |edit: &Edit| {
            let last_before =
                taken.range(..=Span { start: edit.span.end, end: u32::MAX }).next_back();
            last_before.is_some_and(|other| other.end >= edit.span.start)
        };
        if !fix.edits.iter().any(touches) {
            taken.extend(fix.edits.iter().map(|edit| edit.span));
            batch.push(fix);
        }
    }
    batch
}
