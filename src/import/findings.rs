//! The errors and warnings that several importers report.

use super::words::Snippet;
use crate::diagnostic::{Code, Diagnostic, Span, quoted, spelling};

pub fn malformed(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::MalformedImport, span, message)
}

/// A warning: the file allows two readings, and the importer took one.
pub fn assumption(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::AmbiguousImport, span, message)
}

pub const FIRST_ROW_RESETS: &str =
    "the first row names the reset state; put `# ` before it if it is a remark";

/// A machine that never leaves its reset state was almost surely misread.
pub fn isolated_reset(span: Span, name: &str, why_chosen: &str) -> Diagnostic {
    let message = format!("the reset state {} reaches no other state", quoted(name));
    assumption(span, message).label("no row leads from it to another").help(why_chosen)
}

/// The warning for a name that differs from `first` only in letter case or look-alike letters.
pub fn look_alike(name: Snippet, first: Snippet, read_as: &str) -> Diagnostic {
    let message = format!("{} and {} are read as {read_as}", quoted(name.text), quoted(first.text));
    let label = match spelling::look_alike(name.text, first.text) {
        Some((letter, _)) => format!("this has a {}", spelling::describe_letter(letter)),
        None => "this differs in letter case".into(),
    };
    let warning = assumption(name.span, message).label(label);
    warning.related(first.span, "the other is here").help("spell them alike")
}
