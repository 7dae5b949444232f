//! What people write from habit, after Verilog, VHDL, C and assemblers, and the form it has here.

use super::error_context::{ErrorContext, replacing};
use super::expected;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, quoted};
use crate::syntax::grammar::NameRole;
use crate::syntax::lines;
use crate::syntax::token::TokenKind as Kind;

const CONSTANTS: &[&str] = &["parameter", "localparam", "constant", "define", "generic", "let"];
const DELAYS: &[&str] = &["wait", "delay", "sleep", "pause", "hold", "stall"];

/// An error on `span`, whose fix writes `right` in place of `replaced`.
fn rewrite(text: &str, span: Span, message: String, replaced: Span, right: &str) -> Diagnostic {
    let fix =
        Fix::suggested(replacing(replaced.of(text), right), vec![Edit::replace(replaced, right)]);
    Diagnostic::new(Code::Syntax, span, message).label(format!("write {}", quoted(right))).fix(fix)
}

pub fn include(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let (first, keyword) = (context.offset_of(0), first_word(context));
    let is_label = context.is_vertex() || context.known.targets.contains(context.word(keyword));
    (context.says(keyword, &["include", "import", "use"]) && !is_label).then(|| {
        let message = format!("{} is not supported", quoted(context.text_over(first, keyword)));
        context
            .error_over(first, keyword, message)
            .label("an algorithm is one file")
            .help("copy the text in; `-D` and gsac.toml give several files the same constants")
    })
}

/// The offset of the statement's first word, past the mark of a preprocessor.
fn first_word(context: &ErrorContext<'_>) -> isize {
    let first = context.offset_of(0);
    first + isize::from(context.says(first, &["#", "`", "."]))
}

/// `parameter N = 8`, `#define N 8`, `constant N : integer := 8`, `N = 8`, `N equ 8`.
pub fn constant(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let (first, keyword, last) = (context.offset_of(0), first_word(context), context.last());
    let whole = context.span(first).to(context.span(last));
    let has_keyword = context.says(keyword, CONSTANTS)
        && context.is(keyword + 1, &[Kind::Name, Kind::OpenBracket])
        && !context.known.targets.contains(context.word(keyword));
    let (name, value, message) = if has_keyword {
        let assign = (keyword..last).find(|&at| context.is(at, &[Kind::Assign, Kind::Transfer]));
        let colon = Some(keyword + 2).filter(|&at| context.is(at, &[Kind::Colon]));
        let name = colon.or(assign).map_or(keyword + 1, |end| end - 1);
        let written = context.span(first).to(context.span(keyword)).of(context.text);
        (name, assign.unwrap_or(name) + 1, format!("there is no {}", quoted(written)))
    } else if context.opener() == Kind::Name
        && context.says(first + 1, &["=", "equ"])
        && context.is(first + 2, &[Kind::Number])
        && !context.is_signal(first)
    {
        (first, first + 2, "a constant is declared with `const`".into())
    } else {
        return None;
    };
    let value = if value <= last { context.text_from(value) } else { "1" };
    let right = format!("const {} = {value}", context.word(name));
    let span = context.span(first).to(context.span(keyword));
    let error = rewrite(context.text, span, message, whole, &right);
    Some(error.help("`-D NAME=VALUE` overrides a constant from the command line"))
}

/// `nop * 8`, `wait 8`, `wait until go` with no such output, `nop 8`, `for 8`.
pub fn delay(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let help = "`name: outputs for N` lasts N cycles, and `name: outputs until GUARD` waits";
    let is_count = |at| context.is(at, &[Kind::Number, Kind::Name, Kind::OpenParen]);
    let body = context.offset_of(if context.is_vertex() { 2 } else { 0 });
    let label = if context.is_vertex() { "" } else { "_: " };
    let error = if body != -1 || context.is_signal(-1) {
        None
    } else if context.says(-1, DELAYS) && (is_count(0) || context.is(0, &[Kind::Not])) {
        let is_guard = context.is_signal(0) || context.is(0, &[Kind::Not]);
        let keyword = if is_guard { " until" } else { " for" };
        let keyword = if context.says(0, &["for", "until"]) { "" } else { keyword };
        let (span, message) = (context.span(-1), format!("there is no `{}`", context.word(-1)));
        Some(rewrite(context.text, span, message, span, &format!("{label}nop{keyword}")))
    } else if context.is_vertex() && context.says(-1, &["for", "until"]) && !context.is_line_over(0)
    {
        Some(context.lacks(-1, Kind::Nop))
    } else {
        None
    };
    let counted = || {
        if !context.expects(Kind::For) || !context.is_vertex() {
            None
        } else if context.says(0, &["*", "×", "x", "times", "repeat"]) && is_count(1) {
            Some(context.respell(0, 0, "for", false))
        } else if context.says(0, &["while"]) && !context.is_line_over(1) {
            let error = context.error(0, "there is no `while`");
            Some(error.label("write `until`, and negate the guard"))
        } else {
            (context.is(-1, &[Kind::Nop]) && context.is(0, &[Kind::Number]))
                .then(|| context.lacks(0, Kind::For))
        }
    };
    Some(error.or_else(counted)?.help(help))
}

/// `if x then a else b`, `call m`, `repeat 8 {` and `return` on lines of their own.
pub fn unlabelled(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let first = context.offset_of(0);
    let (span, word) = (context.span(first), context.word(first));
    if context.is(first + 1, &[Kind::Colon])
        || context.known.targets.contains(word) && context.last() > first
    {
        return None;
    }
    if context.says(first, &["return", "continue"]) && context.last() == first {
        let error = context.error(first, format!("`{word}` is a target, and no statement"));
        let help = format!("end the vertex above with `-> {word}`; it counts only inside a body");
        return Some(error.label("expected `->` before this").help(help));
    }
    let opens = |at| context.is(at, &[Kind::OpenBrace]);
    let is_body = context.is(first, &[Kind::If, Kind::Branch, Kind::Nop])
        || (context.says(first, &["priority"]) && opens(first + 1))
        || (context.says(first, &["repeat"]) && opens(context.last()))
        || (context.says(first, &["call"]) && context.is(first + 1, &[Kind::Name]));
    is_body.then(|| {
        context
            .error(first, format!("this `{word}` has no label"))
            .label("expected `name:` or `_:` before this")
            .help("every vertex has a label; `_` is one that nothing jumps to")
            .fix(Fix::suggested("Insert `_:`", vec![Edit::insert(span.start, "_: ")]))
    })
}

/// `microops !cs` and `microops mode[2] = 3`, which are statements of their own here.
pub fn port_attribute(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let is_output = matches!(context.opener(), Kind::Microops | Kind::Outputs | Kind::Registers);
    let (removed, line, message) = if context.expects_name(NameRole::NewSignal)
        && context.is(0, &[Kind::Not, Kind::Slash])
        && context.is(1, &[Kind::Name])
    {
        let mark = Span { end: context.span(1).start, ..context.span(0) };
        let line = format!("active-low {}", context.word(1));
        (mark, line, "an inverted pin is declared with `active-low`")
    } else if is_output
        && context.failure.expects_line_end()
        && context.is(0, &[Kind::Assign])
        && context.is(1, &[Kind::Number, Kind::Name])
    {
        let item = (context.offset_of(1)..0).rev().find(|&at| {
            context.is(at - 1, &[context.opener(), Kind::Comma])
                && (at == -1 || !context.is(at + 1, &[Kind::Assign]))
                && !context.is(at, &[Kind::CloseBrace])
        })?;
        let value = Span { start: context.span(-1).end, end: context.span(1).end };
        let line = format!("default {} = {}", context.word(item), context.word(1));
        let message = match context.opener() {
            Kind::Registers => "a register's value after reset is declared with `default`",
            _ => "an output's value at rest is declared with `default`",
        };
        (value, line, message)
    } else {
        return None;
    };
    let below = lines::end_of_line(context.text, context.span(context.last()).end);
    let edits = vec![Edit::delete(removed), Edit::insert(below, format!("\n{line}"))];
    let error =
        context.error(0, message).label(format!("write {} on a line of its own", quoted(&line)));
    Some(error.fix(Fix::suggested(format!("Move it to a line {}", quoted(&line)), edits)))
}

/// `a -> b`, `a => b` and `a |-> b` in an assertion.
pub fn implication(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let is_arrow = context.says(0, &["->", "→", "=>", "⇒", "implies"]);
    if context.expects(Kind::Within) && context.token(0).is_none() {
        let help = "write `a then b for 1` for the next cycle, or `!a | b` for the same one";
        return Some(expected::describe(context).help(help));
    }
    (is_arrow && Kind::ASSERTIONS.contains(&context.opener())).then(|| {
        let error = context.error(0, "there is no implication").label("expected `then` or `|`");
        error.help("write `!a | b` for the same cycle, or `a then b for 1` for the next")
    })
}
