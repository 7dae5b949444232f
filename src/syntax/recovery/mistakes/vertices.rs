//! Mistakes in the keywords of vertices.

use super::error_context::{ErrorContext, replacing};
use crate::diagnostic::{Diagnostic, Edit, Fix, Span};
use crate::syntax::token::TokenKind as Kind;

pub const GOTO: &[&str] = &["goto", "jump", "jmp"];

pub fn goto(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let is_goto = |&at: &isize| {
        context.says(at, GOTO)
            && !context.is_signal(at)
            && context.is(at + 1, &[Kind::Name, Kind::End, Kind::Never])
    };
    let at = [0, -1].into_iter().find(is_goto)?;
    // `jump load` may as well be two outputs, the first of them not yet declared.
    let safe =
        context.says(at, &["goto"]) && context.is_target(at + 1) && !context.is_signal(at + 1);
    let error = match context.kind(at - 1) {
        _ if at == 0 => {
            let right = context.first_expected(&[Kind::Then, Kind::Arrow])?;
            context.respell(0, 0, right.spelling(), safe)
        }
        // A `nop` takes a cycle, which the jump may not be meant to.
        Some(Kind::Colon) => context.respell(-1, -1, "nop ->", false),
        Some(Kind::Comma) => {
            let edits = vec![Edit::delete(context.span(-2)), Edit::replace(context.span(-1), "->")];
            let title = replacing(&format!(", {}", context.word(-1)), "->");
            let fixes = vec![Fix { safe, ..Fix::suggested(title, edits) }];
            Diagnostic { fixes, ..context.respell(-1, -1, "->", safe) }
        }
        Some(_) => context.needless(-1, "", safe),
        None => context.error(-1, "").label("write `->` at the end of the vertex's line"),
    };
    let help = "name the next vertex after `->`, `then` or `else`";
    Some(Diagnostic { message: format!("there is no `{}`", context.word(at)), ..error.help(help) })
}

/// The arm for all other inputs, as `match` and `case` write it.
pub fn wildcard(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    (context.says(0, &["_", "*"])
        && context.expects_arm()
        && context.is(1, &[Kind::Arrow, Kind::Colon]))
    .then(|| context.respell(0, 0, "else", false).help("`else` takes all other inputs"))
}

/// `a+1` names a vertex only in a `chain` line and in outputs.
pub fn nameless_target(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let first = if context.is(0, &[Kind::Plus]) && context.is(1, &[Kind::Number]) { -1 } else { 0 };
    let is_nameless = context.is(first, &[if first == 0 { Kind::Underscore } else { Kind::Name }]);
    (is_nameless && context.is(first - 1, &[Kind::Arrow, Kind::Then, Kind::Else])).then(|| {
        let span = context.span(first).to(context.span(-first));
        Diagnostic { span, ..context.error(0, "a jump needs a named vertex") }
            .label("not the name of a vertex")
            .help("give that vertex a name in place of its `_`, and write the name here")
    })
}

/// What follows the colon.
pub fn opening(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let first = context.offset_of(2);
    if !context.is_vertex() {
        return None;
    }
    if first == 0
        && let Some(error) = empty_body(context)
    {
        return Some(error);
    }
    if context.is(first, &[Kind::Repeat, Kind::Call]) {
        return None;
    }
    if context.is(first, &[Kind::If, Kind::Branch, Kind::Priority]) {
        let lacks_brace = context.is(-1, &[Kind::Branch, Kind::Priority]) && first == -1;
        return match context.kind(0) {
            Some(Kind::Colon) if lacks_brace => Some(context.respell(0, 0, "{", false)),
            _ if lacks_brace && context.is_line_over(0) => Some(context.lacks(0, Kind::OpenBrace)),
            _ => None,
        };
    }
    if context.is(0, &[Kind::OpenBrace]) && first >= -1 {
        return Some(match first {
            0 => context.lacks(0, Kind::Branch),
            _ => context.respell(-1, -1, "branch", false),
        });
    }
    let acts = context
        .tokens
        .iter()
        .any(|it| it.kind == Kind::Transfer || it.spells(context.text, &[Kind::For, Kind::Until]));
    if context.lies_ahead(Kind::Then) && !context.lies_ahead(Kind::If) && !acts {
        let misspelt = first == -1 && context.is(0, &[Kind::Name, Kind::Not, Kind::OpenParen]);
        return Some(if misspelt {
            context.respell(-1, -1, "if", false)
        } else {
            context.lacks(first, Kind::If)
        });
    }
    if context.is(0, &[Kind::If]) {
        let error =
            context.error(0, "a vertex cannot both act and test").label("a test takes no time");
        return Some(error.help("move the test to a vertex of its own, such as `_: if …` below"));
    }
    let nop = [0, -1]
        .into_iter()
        .find(|&at| context.is(at, &[Kind::Nop]) && context.is(-1 - at, &[Kind::Comma]))?;
    let error =
        context.error(nop, "`nop` cannot stand in a list").label("means no microoperation at all");
    let edits = vec![Edit::delete(context.span(-1).to(context.span(0)))];
    Some(error.fix(Fix::suggested("Remove the `nop`", edits)))
}

/// The actions of a vertex's last cycle, after `/` or after a `then` that has no duration.
pub fn last_actions(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.is_vertex() || context.is(context.offset_of(2), &[Kind::If]) {
        return None;
    }
    if context.is(0, &[Kind::Slash]) && context.expects(Kind::Then) && context.is_signal(1) {
        let help = "the actions after `then` act in the cycle in which the vertex is left";
        return Some(context.respell(0, 0, "then", false).help(help));
    }
    // A condition before `then` and a vertex after it are an `if` without its keyword.
    let begins_with_output = context.known.outputs.contains(context.word(context.offset_of(2)));
    let lacks_duration = context.is(0, &[Kind::Then])
        && context.expects(Kind::For)
        && !context.has(Kind::Else)
        && !context.is_line_over(1)
        && (begins_with_output || !context.is_target(1));
    if !lacks_duration {
        return None;
    }
    if context.is_target(1) && !context.is_signal(1) {
        return Some(context.respell(0, 0, "->", false).help("name the next vertex after `->`"));
    }
    let help = "list the actions with `,` for the same cycle, or give them a vertex of their own for the next";
    let error = context.error(0, "`then` follows `for N` or `until GUARD`");
    Some(error.label("this vertex lasts one cycle").help(help))
}

fn empty_body(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let text = match context.kind(0) {
        Some(Kind::Arrow) | None => " nop",
        Some(Kind::End) => " nop ->",
        _ => return None,
    };
    let edit = context.replace(Span::at(context.span(-1).end), text);
    let error = context.error(-2, format!("`{}` does not say what it does", context.word(-2)));
    let fix = Fix::suggested(format!("Insert `{}`", text.trim_start()), vec![edit]);
    let help = "a vertex that only passes a cycle is written `name: nop -> next`";
    Some(error.label("expected microoperations or `nop` after the colon").help(help).fix(fix))
}

pub fn if_then_else(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.is_vertex() || !context.is(context.offset_of(2), &[Kind::If]) {
        return None;
    }
    let after_keyword = context.is(-1, &[Kind::Then, Kind::Else]);
    if (after_keyword && context.is(0, &[Kind::If]))
        || context.says(0, &["elif", "elsif", "elseif"])
    {
        let error = context.error(0, "an `if` cannot hold another").label("expected a vertex");
        let help =
            "give the second test a vertex of its own, or use `branch { guard -> vertex … }`";
        return Some(if after_keyword { error } else { error.label("expected `else`") }.help(help));
    }
    if after_keyword && context.is(0, &[Kind::Arrow, Kind::Colon]) {
        let message = format!("`{}` takes no `{}`", context.word(-1), context.word(0));
        return Some(context.needless(0, message, true));
    }
    let keyword = context.first_expected(&[Kind::Then, Kind::Else])?;
    let is_target = |offset| context.is(offset, &[Kind::Name, Kind::End, Kind::Never]);
    if context.expects(Kind::CloseParen) || context.lies_ahead(keyword) {
        None
    } else if is_target(1) && !context.is(0, &[Kind::Else]) {
        let plain = keyword == Kind::Then && context.is(0, &[Kind::Arrow]);
        Some(context.respell(0, 0, keyword.spelling(), plain))
    } else {
        context.is_target(0).then(|| context.lacks(0, keyword))
    }
}
