//! Marks from other languages and keyboards, which the lexer reports and then reads as meant.

use super::error_context::replacing;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span};
use crate::syntax::token::TokenKind as Kind;

/// `rest` of the text follows the arrow.
pub fn foreign_arrow(span: Span, arrow: &str, rest: &str) -> Diagnostic {
    // Before anything but a target, `=>` may mean "at least" or "implies".
    let target = rest.trim_start_matches([' ', '\t']);
    let after = target.trim_start_matches(unicode_ident::is_xid_continue);
    let safe = target.starts_with(unicode_ident::is_xid_start)
        && (ends_line(after) || after.starts_with(','));
    let fix = Fix::suggested(replacing(arrow, "->"), vec![Edit::replace(span, "->")]);
    let label = match arrow.chars().next().filter(|_| arrow.ends_with('>')) {
        Some(dash) if !dash.is_ascii() => {
            format!("U+{:04X} is not the hyphen of `->`", dash as u32)
        }
        _ => "write `->`".into(),
    };
    Diagnostic::new(Code::Syntax, span, format!("`{arrow}` should be `->`"))
        .label(label)
        .fix(Fix { safe, ..fix })
}

pub fn semicolon(text: &str, span: Span) -> Diagnostic {
    let rest = &text[span.end as usize..];
    let error = Diagnostic::new(Code::Syntax, span, "statements do not end with `;`");
    if ends_line(rest) {
        return error
            .label("not needed")
            .fix(Fix::safe("Remove the `;`", vec![Edit::delete(span)]));
    }
    let blanks = rest.len() - rest.trim_start_matches([' ', '\t']).len();
    let gap = Span { end: span.end + blanks as u32, ..span };
    // `y ; note: z` may be an assembler's comment.
    let fix = Fix::suggested("Break the line", vec![Edit::replace(gap, "\n")]);
    error.label("write one statement a line").fix(fix)
}

/// Whether a `;` before `rest` ends a statement. If not, the parser knows what it stands for.
pub fn ends_statement(rest: &str) -> bool {
    let next = rest.trim_start_matches([' ', '\t']);
    let after_name = next.trim_start_matches(unicode_ident::is_xid_continue);
    ends_line(rest) || (after_name.len() < next.len() && after_name.starts_with(':'))
}

fn ends_line(rest: &str) -> bool {
    let rest = rest.trim_start_matches([' ', '\t']);
    rest.is_empty()
        || rest.starts_with(['\n', '\r', '#', '}', ';'])
        || ["//", "/*", "--"].iter().any(|mark| rest.starts_with(mark))
}

/// The mark that a full-width or otherwise look-alike character stands for.
pub fn look_alike(text: &str) -> Option<Kind> {
    let plain = match text.chars().next()? {
        wide @ '！'..='～' => char::from_u32(wide as u32 - '！' as u32 + '!' as u32)?,
        '∶' | '꞉' | '︰' | '﹕' => ':',
        '、' | '‚' | '،' => ',',
        _ => return None,
    };
    Kind::ALL.iter().copied().find(|kind| kind.spelling().chars().eq([plain]))
}

pub fn wrong_mark(span: Span, written: &str, kind: Kind) -> Diagnostic {
    let (meant, point) = (kind.spelling(), written.chars().next().map_or(0, u32::from));
    let message = format!("`{written}` (U+{point:04X}) only looks like `{meant}`");
    Diagnostic::new(Code::Syntax, span, message)
        .label(format!("write the ASCII `{meant}`"))
        .fix(Fix::safe(replacing(written, meant), vec![Edit::replace(span, meant)]))
}
