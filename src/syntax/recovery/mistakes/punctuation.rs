//! Marks that are missing, doubled or mistyped.

use super::comments;
use super::error_context::ErrorContext;
use crate::diagnostic::{Diagnostic, Edit, Fix, Span, quoted};
use crate::syntax::token::TokenKind as Kind;

pub const DASHES: &[&str] = &["-", "‐", "‑", "‒", "–", "—", "―", "−"];

pub fn stray(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let spare = |offset, message: String| Some(context.needless(offset, message, false));
    let word = quoted(context.word(0));
    if context.is(-1, &[Kind::Comma]) && context.kind(0).is_none_or(|kind| kind == Kind::Arrow) {
        return spare(-1, "nothing follows this `,`".into());
    }
    if context.is(0, &[Kind::CloseBrace]) && context.failure.at == 0 {
        return spare(0, "this `}` closes nothing".into());
    }
    if !context.is_line_over(0) && context.word(0) == context.word(-1) {
        return spare(0, format!("{word} is written twice"));
    }
    if context.says(0, &[";"]) && !opens_statement(context, 1) {
        let comment = comments::slashes(context.text, context.span(0), false);
        let may_be_comment = context.failure.expects_line_end() && context.is(1, &[Kind::Name]);
        if context.kind(1).is_some_and(|next| next != Kind::Name && context.expects(next)) {
            return spare(0, "a statement holds no `;`".into());
        } else if context.expects(Kind::Comma) {
            let stands_apart = context.span(-1).end < context.span(0).start;
            let error = context.respell(0, 0, ",", false);
            return Some(if may_be_comment && stands_apart {
                error.help("if this is a comment, start it with `//`").fix(comment)
            } else {
                error
            });
        } else if may_be_comment {
            return Some(comments::not_an_opener(context.text, context.span(0)).fix(comment));
        }
    }
    let gap_start = isize::from(context.says(0, &[";"]));
    let may_end = gap_start == 1 || context.failure.expects_line_end();
    if !may_end || !opens_statement(context, gap_start) || context.is_line_over(0) {
        return None;
    }
    let gap = Span { start: context.span(-1).end, end: context.span(gap_start).start };
    let error =
        context.error(gap_start, "a statement must start a line").label("a second statement");
    Some(error.fix(Fix::suggested("Break the line", vec![Edit::replace(gap, "\n")])))
}

fn opens_statement(context: &ErrorContext<'_>, offset: isize) -> bool {
    let is_keyword = Kind::among(&Kind::DECLARATIONS, context.word(offset)).is_some();
    (context.is(offset, &[Kind::Name, Kind::Underscore]) && context.is(offset + 1, &[Kind::Colon]))
        || (is_keyword && context.is(offset + 1, &[Kind::Name]) && !context.is_signal(offset))
}

pub fn arrow(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    // An arm without a target takes the first word of the next line for one.
    if context.is(-2, &[Kind::Arrow]) && context.is_line_over(-1) && !context.is_target(-1) {
        return Some(
            context.error(-2, "expected a vertex or `end` after `->`").label("the line ends here"),
        );
    }
    // After an operand, the marks of a mistyped arrow read as operators.
    if context.expects_operand()
        && context.is(-1, &[Kind::Minus])
        && context.is(0, &[Kind::Greater])
    {
        return Some(context.respell(-1, 0, "->", context.is_target(1)));
    }
    let is_mark = |offset| context.is(offset, &[Kind::Minus, Kind::Greater]);
    if context.expects_operand() && is_mark(-1) && context.is(0, &[Kind::End, Kind::Never]) {
        return Some(context.respell(-1, -1, "->", false));
    }
    let ends_arm = context.is_line_over(0) || context.is(0, &[Kind::Comma, Kind::CloseBrace]);
    if context.expects(Kind::Arrow) && ends_arm && is_mark(-2) && context.is_target(-1) {
        return Some(context.respell(-2, -2, "->", false));
    }
    if !context.expects(Kind::Arrow) || context.is_line_over(0) {
        return None;
    }
    let is_target = |offset| context.is(offset, &[Kind::Name, Kind::End, Kind::Never]);
    let in_arm = (context.opener() == Kind::Whenever
        || context.is(context.offset_of(2), &[Kind::Branch, Kind::Priority]))
        && !context.expects(Kind::CloseParen);
    if (context.says(0, DASHES) || context.says(0, &["="])) && context.is(1, &[Kind::Greater]) {
        Some(context.respell(0, 1, "->", context.says(0, DASHES) && context.is_target(2)))
    } else if (context.says(0, DASHES) || context.says(0, &[">"])) && is_target(1) {
        Some(context.respell(0, 0, "->", false))
    } else if in_arm && context.is(0, &[Kind::Colon, Kind::Then]) {
        // With a colon it may be a vertex, after a branch that lacks its `}`.
        let safe = context.is(0, &[Kind::Then]) && context.is_target(1);
        Some(context.respell(0, 0, "->", safe).help("an arm is written `guard -> vertex`"))
    } else {
        let is_last =
            context.is_line_over(1) || (in_arm && context.is(1, &[Kind::Comma, Kind::CloseBrace]));
        (context.is_target(0) && is_last).then(|| context.lacks(0, Kind::Arrow))
    }
}

pub fn missing(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let ends_guard = context.is_line_over(0) || context.is(0, &[Kind::Then, Kind::Arrow]);
    let goes_on = !context.is_line_over(0);
    let lacking = if context.expects(Kind::CloseBracket) && !context.is(1, &[Kind::CloseBracket]) {
        (!context.is(0, &[Kind::Unknown, Kind::Colon])).then_some(Kind::CloseBracket)
    } else if context.expects(Kind::CloseParen) && ends_guard {
        Some(Kind::CloseParen)
    } else if context.expects(Kind::And) && goes_on {
        let guard_goes_on = context.lies_ahead(Kind::Then) || context.lies_ahead(Kind::Arrow);
        let is_operand = context.is(0, &[Kind::Name, Kind::Not, Kind::OpenParen]);
        (guard_goes_on && is_operand).then_some(Kind::And)
    } else if context.is_vertex() && context.expects(Kind::Assign) && context.is(0, &[Kind::Number])
    {
        Some(Kind::Assign)
    } else {
        (context.expects(Kind::Comma) && context.is(0, &[Kind::Name]) && goes_on)
            .then_some(Kind::Comma)
    };
    Some(context.lacks(0, lacking?))
}
