//! Writes the `// gsac: allow(…)` comment that silences one finding.

use crate::analysis::Analysis;
use crate::diagnostic::{Code, Diagnostic, Edit, Severity};
use crate::syntax::{directive, lines};

/// Inserts the comment above the finding, or adds to the one that is there. Errors cannot be
/// allowed, and nor can the warnings about `allow` itself.
pub fn comment_for(analysis: &Analysis, finding: &Diagnostic) -> Option<Edit> {
    let (text, code) = (&analysis.text, finding.code);
    if code.severity() == Severity::Error
        || [Code::UnknownAllow, Code::NeedlessAllow].contains(&code)
    {
        return None;
    }
    let line_start = |end: usize| text[..end].rfind(['\n', '\r']).map_or(0, |at| at + 1);
    let start = line_start(finding.span.start as usize);
    let line_end = lines::line_end(text);
    let above = text[..start].strip_suffix(line_end).map(|before| line_start(before.len()));
    if let Some(above) = above
        && let comment = text[above..start].trim()
        && comment.starts_with("//")
        && directive(comment).is_some_and(|it| it.starts_with("allow("))
        && let Some(close) = text[above..start].find(')')
    {
        return Some(Edit::insert((above + close) as u32, format!(", {}", code.name())));
    }
    let indent = text[start..].chars().take_while(|c| matches!(c, ' ' | '\t')).collect::<String>();
    Some(Edit::insert(start as u32, format!("{indent}// gsac: allow({}){line_end}", code.name())))
}
