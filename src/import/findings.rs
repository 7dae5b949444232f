//! The error and the warning that importers report.

use crate::diagnostic::{Code, Diagnostic, Span};

pub fn malformed(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::MalformedImport, span, message)
}

/// A warning: the file allows two readings, and the importer took one.
pub fn assumption(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::AmbiguousImport, span, message)
}
