//! Findings as plain values: codes, levels, spans and fixes.

mod code;
mod explain;
mod fix;
pub mod limits;
mod line_index;
mod phrases;
mod span;
pub mod spelling;

pub use code::{Code, Severity};
pub use explain::{explanation, reference};
pub use fix::{Edit, Fix, apply_edits};
pub use line_index::LineIndex;
pub use phrases::{counted, quoted};
pub use span::Span;

/// One finding in one text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    /// What is wrong, in the user's names.
    pub message: String,
    pub span: Span,
    /// A few words to print under `span`.
    pub label: Option<String>,
    /// The other places involved.
    pub related: Vec<Related>,
    /// What to do about it.
    pub help: Option<String>,
    /// Alternative repairs, best first.
    pub fixes: Vec<Fix>,
}

/// A second place that a diagnostic involves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Related {
    pub span: Span,
    pub message: String,
}

impl Diagnostic {
    /// More places than this would bury the message.
    pub(crate) const MOST_RELATED: usize = 16;

    pub(crate) fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity(),
            message: message.into(),
            span,
            label: None,
            related: Vec::new(),
            help: None,
            fixes: Vec::new(),
        }
    }

    pub(crate) fn label(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    pub(crate) fn related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push(Related { span, message: message.into() });
        self
    }

    /// Adds as many of these places as are shown, each with the same message.
    pub(crate) fn related_all(self, spans: impl IntoIterator<Item = Span>, message: &str) -> Self {
        let shown = spans.into_iter().take(Self::MOST_RELATED);
        shown.fold(self, |diagnostic, span| diagnostic.related(span, message))
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn fixes(mut self, fixes: impl IntoIterator<Item = Fix>) -> Self {
        self.fixes.extend(fixes);
        self
    }

    pub(crate) fn fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    /// The fix that `--fix` would apply.
    pub fn safe_fix(&self) -> Option<&Fix> {
        self.fixes.iter().find(|fix| fix.safe)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Collects diagnostics, and stops keeping them past the limit.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    dropped: Option<(Span, Severity)>,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        if self.is_full() {
            let (span, worst) = self.dropped.unwrap_or((diagnostic.span, diagnostic.severity));
            self.dropped = Some((span, worst.max(diagnostic.severity)));
        } else {
            self.kept.push(diagnostic);
        }
    }

    /// For a diagnostic whose words or fixes are costly: `describe` runs only if it will be kept.
    pub fn push_with(&mut self, code: Code, span: Span, describe: impl FnOnce() -> Diagnostic) {
        self.push(if self.is_full() { Diagnostic::new(code, span, "") } else { describe() });
    }

    pub fn extend(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            self.push(diagnostic);
        }
    }

    /// The value of a result. Its error is collected.
    pub fn value_of<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    /// Once this holds, costly wording and suggestions are wasted.
    pub fn is_full(&self) -> bool {
        self.kept.len() >= limits::DIAGNOSTICS.max
    }

    pub fn has_errors(&self) -> bool {
        self.kept.iter().any(Diagnostic::is_error)
            || self.dropped.is_some_and(|(_, worst)| worst == Severity::Error)
    }

    /// In source order, closed by a notice as severe as the worst one dropped.
    pub fn into_sorted(mut self) -> Vec<Diagnostic> {
        self.kept.sort_by_key(|diagnostic| diagnostic.span.start);
        if let Some((span, severity)) = self.dropped {
            let notice = limits::DIAGNOSTICS
                .exceeded("the number of findings", span)
                .help("mend those shown and check again");
            self.kept.push(Diagnostic { severity, ..notice });
        }
        self.kept
    }
}
