//! Edits of a text, and the fixes that are made of them.

use super::Span;

/// A replacement of one span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub(crate) fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub(crate) fn insert(offset: u32, text: impl Into<String>) -> Self {
        Self::replace(Span::at(offset), text)
    }

    pub(crate) fn delete(span: Span) -> Self {
        Self::replace(span, "")
    }
}

/// A repair: edits that do not overlap and apply together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
    /// Whether the repair keeps behaviour, so that `--fix` may apply it unasked.
    pub safe: bool,
}

impl Fix {
    pub(crate) fn safe(title: impl Into<String>, edits: Vec<Edit>) -> Self {
        Self { title: title.into(), edits, safe: true }
    }

    /// A repair that guesses at intent or changes the hardware.
    pub(crate) fn suggested(title: impl Into<String>, edits: Vec<Edit>) -> Self {
        Self { title: title.into(), edits, safe: false }
    }
}

/// Applies edits in source order; one that overlaps an earlier one is left out.
pub fn apply_edits(text: &str, edits: &[Edit]) -> String {
    let mut ordered: Vec<&Edit> = edits.iter().collect();
    ordered.sort_by_key(|edit| edit.span);
    let mut result = String::with_capacity(text.len());
    let mut copied = 0;
    for edit in ordered {
        if let Some(kept) = text.get(copied..edit.span.start as usize) {
            result.push_str(kept);
            result.push_str(&edit.text);
            copied = edit.span.end as usize;
        }
    }
    result.push_str(text.get(copied..).unwrap_or_default());
    result
}
