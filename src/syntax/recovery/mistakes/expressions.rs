//! Operators as other languages and textbooks spell them.

use super::error_context::{ErrorContext, replacing};
use crate::diagnostic::{Diagnostic, Edit, Fix, Span};
use crate::syntax::token::TokenKind as Kind;

/// `and`, `or`, `xor` and `not`. The fix mends all of them on the line.
pub fn logic(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.expects_operator() {
        return None;
    }
    let (at, right) = [-1, 0].into_iter().find_map(|at| Some((at, own_spelling(context, at)?)))?;
    let line = || [-1].into_iter().chain(context.rest_of_line());
    // `+` and `*` may be meant as `|` and `&`, and `not` binds more loosely in some languages.
    let safe = context.expects(Kind::And)
        && !line().any(|offset| context.is(offset, &[Kind::Plus, Kind::Star]))
        && !(right == "!"
            && line().any(|at| {
                context.is(at, &[Kind::Less, Kind::Greater, Kind::LessEqual, Kind::GreaterEqual])
            }));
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
        context.respell(at, at, right, true).help("logic is written with `!`, `&`, `^` and `|`");
    Some(Diagnostic { fixes, ..error })
}

/// A word is an operator only between operands; elsewhere it is a fair name for a signal.
fn own_spelling(context: &ErrorContext<'_>, offset: isize) -> Option<&'static str> {
    const BINARY: [(&str, &[&str]); 3] =
        [("&", &["and", "·", "⋅"]), ("|", &["or"]), ("^", &["xor", "⊕"])];
    let binary =
        |offset| BINARY.iter().find(|(_, words)| context.says(offset, words)).map(|it| it.0);
    let closes_operand = [Kind::Name, Kind::Number, Kind::CloseParen, Kind::CloseBracket];
    if context.is_signal(offset)
        || !context.is(offset + 1, &[Kind::Name, Kind::Not, Kind::OpenParen])
        || binary(offset + 1).is_some()
    {
        None
    } else if context.says(offset, &["not"]) {
        Some("!")
    } else {
        binary(offset).filter(|_| context.is(offset - 1, &closes_operand))
    }
}

/// Operators of two or three marks, of which the parser has read the first as one of its own.
pub fn compound(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.touches(0) {
        return None;
    }
    Some(match (context.word(-1), context.word(0)) {
        ("<", ">") if context.expects_operand() => context.respell(-1, 0, "!=", true),
        ("/", "=") => context.respell(-1, 0, "!=", false),
        (own @ ("==" | "!="), "=") => context.respell(-1, 0, own, false),
        ("<<", "<") => context.respell(-1, 0, "<<", false),
        (">>", ">") if context.expects_operand() => context
            .respell(-1, 0, ">>", false)
            .help("`>>` keeps the sign of what is declared `signed`"),
        ("+" | "-", ":") if context.expects_operand() => context
            .error_over(-1, 0, "the ends of a slice are constants")
            .label("expected `:`")
            .help("shift first, as in `(x >> i)[3:0]`"),
        _ => return None,
    })
}

pub fn comparison(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.expects_operator() {
        return None;
    }
    Some(match (context.word(0), if context.touches(1) { context.word(1) } else { "" }) {
        ("/" | "~", "=") => context.respell(0, 1, "!=", true),
        ("=", "<") => context.respell(0, 1, "<=", false),
        ("≠", _) => context.respell(0, 0, "!=", true),
        ("≤", _) => context.respell(0, 0, "<=", true),
        ("≥", _) => context.respell(0, 0, ">=", true),
        _ if !context.expects(Kind::And) || context.expects(Kind::Assign) => return None,
        ("=", _) => context.respell(0, 0, "==", true).help("`=` sets a field; `==` tests one"),
        (":=", _) => context.respell(0, 0, "==", false).help("a guard only tests"),
        _ => return None,
    })
}

/// `r <= x`, `r += 1` and `r++` for a transfer, and `=` or `:=` in the place of the other.
pub fn assignment(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    // `always r <= x` reads as a guard, whose actions are missing.
    let second = context.offset_of(2);
    if context.opener() == Kind::Always
        && context.expects(Kind::Slash)
        && context.is(second, &[Kind::LessEqual])
    {
        return Some(context.respell(second, second, ":=", false));
    }
    let is_part = context.expects(Kind::Transfer);
    if !is_part && !context.expects(Kind::Assign) {
        return None;
    }
    let may_transfer = is_part
        || context.opener() == Kind::Name && context.is_vertex()
        || matches!(
            context.opener(),
            Kind::Underscore | Kind::Always | Kind::Whenever | Kind::Group
        );
    let own = if may_transfer { ":=" } else { "=" };
    let next = if context.touches(1) { context.word(1) } else { "" };
    let update = |operator: &str| format!(" := {} {operator}", context.word(-1));
    let error = match (context.word(0), next) {
        ("<=" | "←", _) => context.respell(0, 0, own, false),
        ("<", "-") | (":", "=") => context.respell(0, 1, own, false),
        (":=", _) if !may_transfer => return Some(context.respell(0, 0, "=", true)),
        // It may be the test of an `if` that was left out.
        ("==", _) if !is_part => return Some(context.respell(0, 0, "=", false)),
        ("=", _) if is_part => {
            return Some(
                context
                    .respell(0, 0, ":=", false)
                    .help("only a register is written in parts; `=` sets a whole output or wire"),
            );
        }
        (operator @ "+", "+") | (operator, "=") if may_transfer && context.is_operator(0) => {
            let error = context.error_over(0, 1, format!("there is no `{operator}{next}`"));
            let error = error.label(format!("write `r := r {operator} …`"));
            // The operator could bind more tightly than those in a longer operand.
            let is_simple = next == "+"
                || context.operand_end(2).is_some_and(|last| {
                    !context.is_operator(last + 1) && !context.is(last + 1, &[Kind::Question])
                });
            let right = update(operator) + if next == "+" { " 1" } else { "" };
            let edit =
                Edit::replace(Span { start: context.span(-1).end, ..context.span(1) }, &right);
            let fix = Fix::suggested(format!("Write `{}{right}`", context.word(-1)), vec![edit]);
            return Some(if is_simple && !is_part { error.fix(fix) } else { error });
        }
        _ => return None,
    };
    Some(if may_transfer {
        error.help("`:=` stores at the clock edge; `=` sets an output for this cycle")
    } else {
        error
    })
}

/// Verilog's `&x`, `|x` and `^x`.
pub fn reduction(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let is_prefix = context.is(0, &[Kind::And, Kind::Or, Kind::Xor])
        && context.word(0).len() == 1
        && context.touches(1);
    let last = context.operand_end(1).filter(|_| is_prefix && context.expects_operand())?;
    let operand = context.text_over(1, last);
    let error = context.error(0, format!("`{}` takes two operands", context.word(0)));
    let (meaning, test) = match context.kind(0)? {
        Kind::And => ("all bits", format!("(!{operand}) == 0")),
        Kind::Or => ("any bit", format!("{operand} != 0")),
        _ => return Some(error.label("for the parity, write `x[0] ^ x[1] ^ …`")),
    };
    let binds_tighter = |at| {
        context.is(at, &[Kind::Not])
            || context.is_operator(at) && !context.is(at, &[Kind::And, Kind::Or, Kind::Xor])
    };
    let right = if binds_tighter(-1) || binds_tighter(last + 1) {
        format!("({test})")
    } else {
        test.clone()
    };
    Some(
        error
            .label(format!("to test {meaning}, write `{test}`"))
            .fix(context.rewriting(0, last, &right)),
    )
}

/// `x[7 downto 0]`, `x[7..0]` and `x(3)`.
pub fn selection(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if context.expects(Kind::CloseBracket)
        && context.expects(Kind::Colon)
        && context.says(0, &["downto", ".."])
    {
        return Some(context.respell(0, 0, ":", false));
    }
    if !(context.is_signal(-1) && context.is(0, &[Kind::OpenParen]) && context.touches(0)) {
        return None;
    }
    let last = context.operand_end(0).filter(|&last| last > 1)?;
    let inside = context.text_over(1, last - 1).replace(" downto ", ":");
    context.expects_operator().then(|| context.respell(0, last, &format!("[{inside}]"), false))
}

/// `$clog2`, `$signed` and the like.
pub fn system_function(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.says(0, &["$"]) || !context.expects_operand() {
        return None;
    }
    let advice = match context.word(1) {
        "clog2" => return Some(context.respell(0, 1, "clog2", false)),
        "signed" => "declare the signal with `signed NAME`",
        "unsigned" => "`{x}` is the bits of `x`, unsigned",
        "past" | "rose" | "fell" | "stable" | "changed" => {
            "keep the last value in a register: `always last := x`"
        }
        _ => return None,
    };
    Some(context.error_over(0, 1, format!("there is no `${}`", context.word(1))).label(advice))
}

/// The textbook's `x'`.
pub fn prime(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.says(0, &["'", "’", "′"]) || !context.expects(Kind::And) {
        return None;
    }
    let error = if context.is(-1, &[Kind::Name]) && !context.is(-2, &[Kind::Equal, Kind::NotEqual])
    {
        context.respell(-1, 0, &format!("!{}", context.word(-1)), false)
    } else {
        context.error(0, format!("`{}` does not negate", context.word(0))).label("write `!`")
    };
    Some(error.help("`!` stands before what it negates"))
}
