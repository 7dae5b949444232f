//! Numbers and arithmetic as other languages write them. No fix here changes a value.

use super::error_context::ErrorContext;
use crate::diagnostic::{Diagnostic, quoted};
use crate::logic::{Pattern, PatternError};
use crate::syntax::token::{Token, TokenKind as Kind};

/// `2 ** 3`
pub fn power(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !(context.is(-1, &[Kind::Star])
        && context.is(0, &[Kind::Star])
        && context.touches(0)
        && context.expects_operand())
    {
        return None;
    }
    let error =
        context.error_over(-1, 0, "there is no power").label("for a power of two, write `1 << N`");
    let Some(last) = context.operand_end(1).filter(|_| context.word(-2) == "2") else {
        return Some(error);
    };
    // A shift binds less tightly than the power did, and powers group from the right.
    let is_alone = [-3, last + 1].iter().all(|&at| !context.is_operator(at));
    let shift = format!("1 << {}", context.text_over(1, last));
    if context.is(last + 2, &[Kind::Star]) || context.is(-4, &[Kind::Star]) {
        return Some(error);
    }
    Some(error.fix(context.rewriting(
        -2,
        last,
        &if is_alone { shift } else { format!("({shift})") },
    )))
}

/// `1.5`, `.5` and `1,000`, whose marks cannot simply be removed.
pub fn fraction(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.is(1, &[Kind::Number]) || !context.touches(1) {
        return None;
    }
    let has_whole = context.is(-1, &[Kind::Number]) && context.touches(0);
    if context.is(0, &[Kind::Dot]) && (has_whole || context.expects_operand()) {
        let error = context.error_over(-isize::from(has_whole), 1, "every number is whole");
        let help = "multiply first and divide last, as in `4 * 3 / 2` for 4 times 1.5";
        return Some(error.label("a fraction").help(help));
    }
    let is_group = |&at: &isize| {
        context.says(at, &[",", "'"])
            && context.is(at + 1, &[Kind::Number])
            && context.word(at + 1).len() == 3
    };
    let last = (0..).step_by(2).take_while(is_group).last().filter(|_| has_whole)? + 1;
    let digits = context.text_over(-1, last).replace([',', '\''], "_");
    Some(context.respell(-1, last, &digits, false).help("digits are grouped with `_`"))
}

/// `for 10 ms`, `for 10 cycles`
pub fn unit(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.is(-1, &[Kind::Number, Kind::Name])
        || !context.expects(Kind::Plus)
        || context.is_signal(0)
    {
        return None;
    }
    if context.says(0, &["cycle", "cycles", "clocks", "ticks"]) {
        return Some(context.needless(0, "a count has no unit", false));
    }
    context.says(0, &["ps", "ns", "us", "µs", "ms", "s", "sec", "Hz", "kHz", "MHz"]).then(|| {
        let error = context.error(0, "a number has no unit").label("time is counted in cycles");
        error.help("compute it from the clock, as in `CLOCK_HZ * 10 / 1_000` for 10 ms")
    })
}

/// Verilog's `4'b0010`, and VHDL's `'1'` and `"0010"`.
pub fn quoted_number(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !context.says(0, &["'", "\""]) || !context.touches(1) {
        return None;
    }
    let is_sized = context.is(-1, &[Kind::Number]) && context.touches(0);
    if !is_sized && !context.expects_operand() {
        return None;
    }
    let (last, number) = if context.is(1, &[Kind::Number]) && context.word(2) == context.word(0) {
        (2, format!("0b{}", context.word(1)))
    } else if context.word(1) == "0" {
        (1, "0".into())
    } else {
        let (base, digits) = context.word(1).split_at_checked(1)?;
        let prefix = match base {
            "b" | "B" => "0b",
            "h" | "H" => "0x",
            "d" | "D" => "",
            _ => return None,
        };
        (1, format!("{prefix}{}", digits.replace(['x', 'X'], "*")))
    };
    if Pattern::parse(&number) == Err(PatternError::Malformed) {
        return None;
    }
    let first = -isize::from(is_sized);
    if !(is_sized && is_joined(context)) {
        let help = "numbers are written `12`, `0b1100` or `0xC`, and take the width of their field";
        return Some(context.respell(first, last, &number, false).help(help));
    }
    let error = match with_width(&number, context.word(-1)) {
        Some(padded) => context.respell(first, last, &padded, false),
        None => context.error_over(
            first,
            last,
            format!("{} is not a number", quoted(context.text_over(first, last))),
        ),
    };
    Some(error.help("in `{…}` a number is binary or hexadecimal, and as wide as its digits"))
}

/// Whether the number before the offending token is a whole part of a concatenation.
fn is_joined(context: &ErrorContext<'_>) -> bool {
    context.expects(Kind::CloseBrace) && context.is(-2, &[Kind::OpenBrace, Kind::Comma])
}

/// `number` with as many digits as it takes to be `width` bits wide.
fn with_width(number: &str, width: &str) -> Option<String> {
    let width = width.parse().ok().filter(|width| (1..=1024).contains(width))?;
    let pattern =
        Pattern::parse(number).ok().filter(|it| it.any == 0 && it.width() as usize <= width)?;
    Some(match width.is_multiple_of(4) && !number.starts_with("0b") {
        true => format!("0x{:01$X}", pattern.value, width / 4),
        false => format!("0b{:0width$b}", pattern.value),
    })
}

/// `{4{x}}`
pub fn replication(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if !(context.is(0, &[Kind::OpenBrace])
        && context.expects(Kind::CloseBrace)
        && context.expects(Kind::Comma)
        && context.expects(Kind::Plus))
    {
        return None;
    }
    let length = Token::bracket_length(&context.tokens[context.failure.at..])? as isize;
    let error =
        context.error_over(-1, length - 1, "there is no replication").label("write each copy");
    let error =
        error.help("`x ? 0xFF : 0` repeats one bit, and a `signed` value extends by itself");
    let count = context.word(-1).parse().ok().filter(|count| (1..=16).contains(count));
    let is_whole = length > 2 && context.is(-2, &[Kind::OpenBrace]);
    let copies =
        count.filter(|_| is_whole).map(|count| vec![context.text_over(1, length - 2); count]);
    Some(error.fixes(copies.map(|copies| context.rewriting(-1, length - 1, &copies.join(", ")))))
}

/// The number of a field's value is one operand, and not negative.
pub fn named_value(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if context.expects(Kind::Number)
        && context.is(0, &[Kind::Minus])
        && context.is(1, &[Kind::Number])
    {
        return Some(
            context.error(0, "this number cannot be negative").label("expected a number from 0"),
        );
    }
    if context.expects(Kind::Plus)
        || !context.is(-2, &[Kind::Assign])
        || !context.is(-1, &[Kind::Name, Kind::Number])
    {
        return None;
    }
    let is_operation =
        |&at: &isize| context.is_operator(at) && context.is(at + 1, &[Kind::Name, Kind::Number]);
    let last = (0..).step_by(2).take_while(is_operation).last()? + 1;
    let error = context.error_over(-1, last, "an expression stands in parentheses here");
    let fix = context.rewriting(-1, last, &format!("({})", context.text_over(-1, last)));
    Some(error.label("a value is one name or number").fix(fix))
}
