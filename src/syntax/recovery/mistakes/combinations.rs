//! Statements that combine two things which must each have a statement of their own.

use super::error_context::ErrorContext;
use crate::diagnostic::{Diagnostic, quoted};
use crate::syntax::grammar::NameRole;
use crate::syntax::token::TokenKind as Kind;

pub fn declaration(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let (at, line) = if matches!(context.opener(), Kind::Held | Kind::Registered)
        && context.failure.at == 2
        && context.says(-1, &["held", "registered"])
        && !context.is_signal(-1)
        && context.is_signal(0)
    {
        (-1, format!("{} {}", context.word(-1), context.text_from(0)))
    } else if matches!(context.opener(), Kind::Reset | Kind::Enable)
        && context.says(0, &["active", "active_low", "low"])
    {
        (0, format!("active-low {}", context.word(context.offset_of(1))))
    } else {
        return None;
    };
    let error = context.error(at, "a statement says one thing about a port");
    Some(error.label(format!("write {} on a line of its own", quoted(&line))))
}

pub fn vertex(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.is_vertex() {
        return None;
    }
    let (at, message, help): (_, _, String) = if context.says(-1, &["call"])
        && context.is(-2, &[Kind::Comma])
        && !context.is_signal(-1)
        && context.is(0, &[Kind::Name])
    {
        (-1, "a call is a vertex of its own", "write `_: call …` on the next line".into())
    } else if context.expects_name(NameRole::Output)
        && context.is(0, &[Kind::Not])
        && context.is_signal(1)
    {
        (0, "an output is not negated", format!("to lower it, write `{} = 0`", context.word(1)))
    } else if (context.has(Kind::For) && context.says(0, &["until"]))
        || (context.has(Kind::Until) && context.says(0, &["for", "within"]))
    {
        let help = "for a timeout, put the vertex and an `if` that leaves inside a `repeat`";
        (0, "a vertex has a count or a guard, not both", help.into())
    } else {
        return None;
    };
    Some(context.error(at, message).label("not expected here").help(help))
}
