//! The formatter: one style for spacing, spelling, indentation and alignment.
//!
//! It works on tokens, so it can neither reorder nor lose anything, and it reads its own
//! output back before returning it.

mod changes;
mod layout;
mod page;
mod spacing;
mod verify;

pub use changes::changed_lines;

use super::lines::line_end;
use super::{Tree, parse};
use crate::diagnostic::limits::FILE_SIZE;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Span};

/// The formatted text, or the syntax errors that stand in the way.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let tree = parse_cleanly(text)?;
    let formatted = layout::lay_out(text, &tree).render(line_end(text));
    if formatted.len() > FILE_SIZE.max {
        return Err(vec![FILE_SIZE.exceeded("once formatted, this file", Span::default())]);
    }
    let is_faithful = formatted == text
        || parse_cleanly(&formatted)
            .is_ok_and(|new| verify::same((text, &tree), (&formatted, &new)));
    if !is_faithful {
        let message = "formatting would change the meaning of this file, so it was left alone";
        let fault = Diagnostic::new(Code::InternalError, Span::default(), message);
        return Err(vec![fault.help("this is a bug in gsac; please report it with the file")]);
    }
    Ok(formatted)
}

fn parse_cleanly(text: &str) -> Result<Tree, Vec<Diagnostic>> {
    let mut diagnostics = Diagnostics::default();
    let tree = parse(text, &mut diagnostics);
    if diagnostics.has_errors() { Err(diagnostics.into_sorted()) } else { Ok(tree) }
}
