//! Runs the rules, and joins their findings with the errors.

use super::context::Context;
use super::findings::{Findings, Levels};
use super::rules;
use crate::analysis::Analysis;
use crate::diagnostic::Diagnostic;
use crate::edit;
use crate::prove::{self, Decision};
use crate::synth::Choice;

/// All that is quick to tell about a source, in source order. It decides no assertion.
pub fn check(analysis: &Analysis, levels: &Levels) -> Vec<Diagnostic> {
    check_as(analysis, analysis.choice, levels, None)
}

/// Like [`check`] with the assertions decided, as if the `structure` line said `choice`.
/// `about_file` is a warning about the file as a whole that only the caller can know of.
pub fn check_and_prove(
    analysis: &Analysis,
    choice: Choice,
    levels: &Levels,
    about_file: Option<Diagnostic>,
) -> (Vec<Diagnostic>, Vec<Decision>) {
    let mut found = check_as(analysis, choice, levels, about_file);
    let decisions = prove::assertions(analysis, choice, &|| false);
    for finding in about_assertions(analysis, levels, &decisions) {
        let place = found.iter().position(|other| other.span.start > finding.span.start);
        found.insert(place.unwrap_or(found.len()), finding);
    }
    (found, decisions)
}

/// The findings for verdicts, as the levels and `allow` comments leave them.
pub fn about_assertions(
    analysis: &Analysis,
    levels: &Levels,
    decisions: &[Decision],
) -> Vec<Diagnostic> {
    if decisions.is_empty() {
        return Vec::new();
    }
    let mut findings = Findings::new(analysis, levels);
    for decision in decisions {
        if let Some(finding) = prove::finding(&analysis.graph, &analysis.text, decision) {
            findings.report_whole(finding);
        }
    }
    findings.into_sorted()
}

fn check_as(
    analysis: &Analysis,
    choice: Choice,
    levels: &Levels,
    about_file: Option<Diagnostic>,
) -> Vec<Diagnostic> {
    let mut findings = Findings::new(analysis, levels);
    if let Some(warning) = about_file {
        findings.report_on_file(warning);
    }
    let errors = errors(analysis, choice);
    // Warnings about a faulty graph would mostly echo its errors.
    if errors.is_empty() {
        rules::run(&Context::new(analysis, choice), &mut findings);
    }
    findings.into_sorted().into_iter().chain(errors).collect()
}

/// A warning about a whole file as its levels and `allow` comments leave it, for the commands
/// that do not lint.
pub fn about_file(text: &str, levels: &Levels, warning: Diagnostic) -> Vec<Diagnostic> {
    // Only a text that names the code can allow it, and the others need not be parsed.
    let text = if text.contains(warning.code.name()) { text } else { "" };
    let mut findings = Findings::new(&Analysis::new(text, ""), levels);
    findings.report_on_file(warning);
    findings.into_sorted()
}

/// Warnings about an output, as the levels and `allow` comments leave them.
pub fn about_output(
    analysis: &Analysis,
    levels: &Levels,
    warnings: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    let mut findings = Findings::new(analysis, levels);
    for warning in warnings {
        findings.report_whole(warning);
    }
    findings.into_sorted()
}

fn errors(analysis: &Analysis, choice: Choice) -> Vec<Diagnostic> {
    if !analysis.errors.is_empty() {
        return edit::errors(analysis, choice);
    }
    let fits = analysis.synthesizer().and_then(|synthesizer| synthesizer.check_limits(choice));
    fits.err().map(|error| *error).into_iter().collect()
}
