//! Mistakes in expressions, above all operators and numbers as other languages spell them.

use super::error_context::{ErrorContext, replacing};
use crate::diagnostic::{Diagnostic, Edit, Fix, Span};
use crate::syntax::token::TokenKind as Kind;
use crate::syntax::{NameRole, Pattern};

/// The fix mends all of them on the line.
pub fn operator(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.expects(Kind::And) {
        return None;
    }
    if context.says(0, &["^", "xor", "⊕"]) {
        let error = context.error(0, "there is no exclusive or").label("expected `&` or `|`");
        return Some(error.help("write `a & !b | !a & b`"));
    }
    let (at, right) = [-1, 0].into_iter().find_map(|at| Some((at, own_spelling(context, at)?)))?;
    let line = || [-1].into_iter().chain(context.rest_of_line());
    // `+` and `*` may be meant as arithmetic.
    let safe = !line().any(|offset| context.is(offset, &[Kind::Plus, Kind::Star]));
    let edits = line().filter_map(|offset| {
        let (right, span) = (own_spelling(context, offset)?, context.span(offset));
        let rest = &context.text[span.end as usize..];
        let blanks = if right == "!" { rest.len() - rest.trim_start_matches(' ').len() } else { 0 };
        Some(Edit::replace(Span { end: span.end + blanks as u32, ..span }, right))
    });
    let edits: Vec<Edit> = edits.collect();
    let title = match edits.len() {
        1 => replacing(context.word(at), right),
        _ => "Write this line's operators as `!`, `&` and `|`".into(),
    };
    let fixes = vec![Fix { safe, ..Fix::suggested(title, edits) }];
    let error =
        context.respell(at, at, right, true).help("guards are written with `!`, `&` and `|`");
    Some(Diagnostic { fixes, ..error })
}

/// A word is an operator only between operands; elsewhere it is a fair name for a signal.
fn own_spelling(context: &ErrorContext<'_>, offset: isize) -> Option<&'static str> {
    const AND: &[&str] = &["and", "*", "·", "⋅"];
    const OR: &[&str] = &["or", "+"];
    let is_operator = |offset| context.says(offset, AND) || context.says(offset, OR);
    let closes_operand = [Kind::Name, Kind::Number, Kind::CloseParen, Kind::CloseBracket];
    if context.is_signal(offset)
        || !context.is(offset + 1, &[Kind::Name, Kind::Not, Kind::OpenParen])
        || is_operator(offset + 1)
    {
        None
    } else if context.says(offset, &["not"]) {
        Some("!")
    } else if is_operator(offset) && context.is(offset - 1, &closes_operand) {
        Some(if context.says(offset, AND) { "&" } else { "|" })
    } else {
        None
    }
}

pub fn comparison(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let adjacent = context.span(0).end == context.span(1).start;
    let pair = if adjacent { (context.word(0), context.word(1)) } else { (context.word(0), "") };
    // In an arm, the parser takes the `/` for the one before outputs.
    if context.is(-1, &[Kind::Slash])
        && pair.0 == "="
        && context.span(-1).end == context.span(0).start
    {
        return Some(context.respell(-1, 0, "!=", false));
    }
    if context.expects(Kind::Equal) {
        return Some(match pair {
            ("<", ">") | ("/" | "~", "=") => context.respell(0, 1, "!=", true),
            ("≠", _) => context.respell(0, 0, "!=", true),
            ("=", _) => context.respell(0, 0, "==", true).help("`=` sets a field; `==` tests one"),
            ("<" | ">" | "≤" | "≥", _) if !context.is_target(1) => context
                .error(0, "fields cannot be compared by size")
                .label("expected `==` or `!=`")
                .help("`*` matches any bit: `op == 0b1**` holds from 4 to 7"),
            _ => return None,
        });
    }
    let error = match pair {
        _ if !context.expects(Kind::Assign) => return None,
        (":", "=") => context.respell(0, 1, "=", true),
        ("<", "=") => context
            .respell(0, 1, "=", false)
            .help("an output that is `held` and `registered` acts as after Verilog's `<=`"),
        ("←", _) => context.respell(0, 0, "=", true),
        // It may be the test of an `if` that was left out.
        ("==", _) => context.respell(0, 0, "=", false),
        _ => return None,
    };
    Some(error)
}

/// Verilog's `4'b0010`, and VHDL's `'1'` and `"0010"`.
pub fn quoted_number(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.says(0, &["'", "\""]) || context.span(0).end != context.span(1).start {
        return None;
    }
    let (first, last, number) = if context.expects(Kind::Number)
        && context.is(1, &[Kind::Number])
        && context.word(2) == context.word(0)
    {
        (0, 2, format!("0b{}", context.word(1)))
    } else {
        let is_sized = context.is(-1, &[Kind::Number]);
        let (base, digits) = context.word(1).split_at_checked(1)?;
        let prefix = match base {
            _ if !is_sized && !context.expects(Kind::Number) => return None,
            "b" | "B" => "0b",
            "h" | "H" => "0x",
            "d" | "D" => "",
            _ => return None,
        };
        (-isize::from(is_sized), 1, format!("{prefix}{}", digits.replace(['x', 'X'], "*")))
    };
    let help = "numbers are written `12`, `0b1100` or `0xC`, and take the width of their field";
    Pattern::parse(&number).is_ok().then(|| context.respell(first, last, &number, false).help(help))
}

/// The textbook's `x'`.
pub fn prime(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.says(0, &["'", "’", "′"]) || !context.expects(Kind::And) {
        return None;
    }
    let error = if context.expects(Kind::Equal) {
        context.respell(-1, 0, &format!("!{}", context.word(-1)), false)
    } else {
        context.error(0, format!("`{}` does not negate", context.word(0))).label("write `!`")
    };
    Some(error.help("`!` stands before what it negates"))
}

pub fn arithmetic(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    const OPERATORS: [Kind; 6] =
        [Kind::Plus, Kind::Star, Kind::Percent, Kind::ShiftLeft, Kind::ShiftRight, Kind::Minus];
    let is_operand = |at| context.is(at, &[Kind::Number, Kind::Name]);
    if context.opener() == Kind::Const
        && context.expects(Kind::Assign)
        && context.is(0, &[Kind::Number])
    {
        Some(context.lacks(0, Kind::Assign))
    } else if context.expects_name(NameRole::Constant)
        && context.says(0, &["$"])
        && context.says(1, &["clog2"])
    {
        Some(context.respell(0, 1, "clog2", false))
    } else if context.expects_name(NameRole::Constant)
        && context.is(-1, &[Kind::Star])
        && context.is(0, &[Kind::Star])
        || context.expects(Kind::ShiftLeft) && context.says(0, &["^"])
    {
        Some(context.error(0, "there is no power").label("for a power of two, write `1 << N`"))
    } else if context.is(0, &OPERATORS)
        && context.is(-2, &[Kind::Assign, Kind::Equal, Kind::NotEqual])
        && !context.expects(Kind::Plus)
        && is_operand(1)
        && !context.is_signal(1)
        && !context.is_target(1)
    {
        let is_part = |&at: &isize| context.is(2 * at, &OPERATORS) && is_operand(2 * at + 1);
        let last = (0..).take_while(is_part).last().map_or(1, |pair| 2 * pair + 1);
        let span = context.span(-1).to(context.span(last));
        let edits = vec![Edit::insert(span.start, "("), Edit::insert(span.end, ")")];
        let error = context.error(0, "an expression stands in parentheses here");
        let error = error
            .label("a value is one name or number")
            .fix(Fix::suggested("Put it in parentheses", edits));
        Some(Diagnostic { span, ..error })
    } else {
        None
    }
}
