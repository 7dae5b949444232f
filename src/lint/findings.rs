//! Where the rules report: `allow` comments and levels are applied here.

use std::collections::BTreeMap;

use super::allow::Allows;
use crate::analysis::Analysis;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Severity, Span};

/// The levels that differ from the default; `None` switches a code off.
pub type Levels = BTreeMap<Code, Option<Severity>>;

pub struct Findings<'a> {
    levels: &'a Levels,
    pub allows: Allows,
    /// How many findings the rules have reported, the silenced ones included.
    pub count: usize,
    kept: Diagnostics,
}

impl<'a> Findings<'a> {
    pub fn new(analysis: &Analysis, levels: &'a Levels) -> Self {
        let allows = Allows::read(&analysis.text, &analysis.tree);
        Self { levels, allows, count: 0, kept: Diagnostics::default() }
    }

    /// `describe` is called only for a finding that will be shown. It is given the means to start
    /// the diagnostic from its message.
    pub fn report(
        &mut self,
        code: Code,
        span: Span,
        describe: impl FnOnce(&dyn Fn(String) -> Diagnostic) -> Diagnostic,
    ) {
        self.count += 1;
        if self.allows.silence(code, span) {
            return;
        }
        let Some(severity) = self.level(code) else { return };
        let start = |message| Diagnostic { severity, ..Diagnostic::new(code, span, message) };
        self.kept.push(if self.kept.is_full() { start(String::new()) } else { describe(&start) });
    }

    /// No `allow` silences an error.
    pub fn report_whole(&mut self, finding: Diagnostic) {
        if finding.is_error() {
            self.kept.push(finding);
        } else {
            self.report(finding.code, finding.span, |start| Diagnostic {
                severity: start(String::new()).severity,
                ..finding
            });
        }
    }

    /// An `allow` anywhere silences a warning about the whole file.
    pub fn report_on_file(&mut self, warning: Diagnostic) {
        if let Some(severity) = self.level(warning.code)
            && !self.allows.mention(warning.code)
        {
            self.kept.push(Diagnostic { severity, ..warning });
        }
    }

    fn level(&self, code: Code) -> Option<Severity> {
        self.levels.get(&code).copied().unwrap_or(Some(code.severity()))
    }

    pub fn into_sorted(self) -> Vec<Diagnostic> {
        self.kept.into_sorted()
    }
}
