//! Mistakes in the keywords inside a statement, and in the declarations of ports and bodies.

use super::error_context::ErrorContext;
use crate::diagnostic::Diagnostic;
use crate::syntax::token::TokenKind as Kind;

/// The keywords inside statements, with what other languages call them.
const INNER: &[(Kind, &[&str])] = &[
    (Kind::Falling, &["negedge", "falling_edge", "negative"]),
    (Kind::Async, &["asynchronous"]),
    (Kind::Low, &[]),
    (Kind::Until, &["till"]),
    (Kind::Within, &["in"]),
    (Kind::For, &[]),
];

/// A misspelt keyword that is not the first word of its statement.
pub fn misspelt(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let is_logic = context.expects_operator() && context.says(0, &["or", "xor"]);
    if context.is_signal(0) || context.is_target(0) || is_logic {
        return None;
    }
    let fits = |&&(keyword, foreign): &&(Kind, &[&str])| {
        let has_operand =
            matches!(keyword, Kind::Falling | Kind::Async) || !context.is_line_over(1);
        context.expects(keyword)
            && has_operand
            && (context.resembles(0, keyword) || context.says(0, foreign))
    };
    if let Some((keyword, _)) = INNER.iter().find(fits) {
        return Some(context.respell(0, 0, keyword.spelling(), false));
    }
    if !context.is_vertex() || context.offset_of(2) != -1 || context.is_signal(-1) {
        return None;
    }
    let opens_body = context.is(context.last(), &[Kind::OpenBrace]) && context.last() > 0;
    let keyword =
        if opens_body && (context.resembles(-1, Kind::Repeat) || context.says(-1, &["loop"])) {
            Kind::Repeat
        } else if context.is(0, &[Kind::OpenBrace]) && context.resembles(-1, Kind::Priority) {
            Kind::Priority
        } else if context.is(0, &[Kind::Name])
            && (context.resembles(-1, Kind::Call) || context.says(-1, &["jsr", "gosub"]))
        {
            Kind::Call
        } else {
            return None;
        };
    Some(context.respell(-1, -1, keyword.spelling(), false))
}

pub fn ports(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let says_default = (context.expects(Kind::Falling) && context.says(0, &["rising", "posedge"]))
        || (context.expects(Kind::Async) && context.says(0, &["sync", "synchronous"]));
    if says_default {
        let message = format!("`{}` is the default, and is not written", context.word(0));
        Some(context.needless(0, message, false))
    } else if context.failure.at == 1 {
        Some(match (context.opener(), context.kind(0)?) {
            (Kind::Reset, Kind::Arrow) => {
                context.respell(-1, -1, "start", false).help("`reset NAME` names the reset pin")
            }
            (Kind::Default, Kind::Arrow) => {
                context.respell(-1, -1, "else", false).help("`else` takes all other inputs")
            }
            (Kind::Active, _) if context.says(0, &["low"]) => {
                context.respell(-1, 0, "active-low", false)
            }
            _ => return None,
        })
    } else {
        None
    }
}

pub fn bodies(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let is_header = matches!(context.opener(), Kind::Macro | Kind::Routine)
        || context.is(context.offset_of(2), &[Kind::Repeat]);
    if context.failure.at == 0 && context.expects(Kind::CloseBrace) {
        let right = if context.is(0, &[Kind::Arrow]) { "} ->" } else { "}" };
        Some(context.respell(0, 0, right, false).help("a body ends with `}`"))
    } else if context.opener() == Kind::Routine && context.is(0, &[Kind::OpenParen]) {
        let first = context.offset_of(0);
        let macro_instead = context.respell(first, first, "macro", false).fixes;
        let error = context.error(0, "a routine has no parameters").label("expected `{`");
        Some(error.help("a `macro` has them, since it is copied at each call").fixes(macro_instead))
    } else if is_header && context.is(-1, &[Kind::Repeat]) && context.is(0, &[Kind::OpenBrace]) {
        let error =
            context.error(-1, "this `repeat` has no count").label("expected a number after this");
        Some(error.help("for an endless loop, end its last vertex with `-> first`"))
    } else if is_header && context.expects(Kind::OpenBrace) && context.says(0, &["times"]) {
        Some(context.needless(0, "`repeat` takes no `times`", false))
    } else if is_header && context.expects(Kind::OpenBrace) && context.is_line_over(0) {
        Some(context.lacks(0, Kind::OpenBrace))
    } else if context.is_vertex() && context.offset_of(2) == -1 && context.is(0, &[Kind::OpenParen])
    {
        let is_call = context.is(-1, &[Kind::Name])
            && !context.lies_ahead(Kind::Then)
            && !context.is_signal(-1);
        is_call.then(|| context.lacks(-1, Kind::Call))
    } else if context.is(context.offset_of(2), &[Kind::If])
        && context.is(0, &[Kind::Slash])
        && !context.is(1, &[Kind::Assign])
    {
        let error = context.error(0, "an `if` has no outputs").label("only an arm takes `/`");
        Some(error.help("write `branch { guard / outputs -> a, else -> b }`"))
    } else {
        None
    }
}
