//! The message when no known mistake fits: the one thing that is wanted, not all that could follow.

use super::error_context::ErrorContext;
use crate::diagnostic::{Diagnostic, Fix, quoted};
use crate::syntax::grammar::NameRole;
use crate::syntax::token::TokenKind as Kind;

pub fn describe(context: &ErrorContext<'_>) -> Diagnostic {
    let wanted = wanted(context);
    let word = context.word(0);
    let is_stray = context.is(0, &[Kind::Unknown, Kind::Dot, Kind::Question]);
    let is_at_fault = is_stray || (context.expects_arm() && !word.is_empty());
    if context.is_line_over(0) && context.failure.at > 0 && !is_at_fault {
        let message = format!("expected {wanted} after {}", quoted(context.word(-1)));
        return context.error(-1, message).label("the line ends here");
    }
    if is_stray {
        let fix = Fix { title: format!("Remove {}", character(word)), ..context.removal(0, false) };
        let error = context.error(0, format!("{} has no meaning here", character(word)));
        let error = error.label(format!("expected {wanted}"));
        // Without the mark between them, two numbers would become another.
        let parts_numbers = context.is(-1, &[Kind::Number]) && context.is(1, &[Kind::Number]);
        return if parts_numbers { error } else { error.fix(fix) };
    }
    let error = context.error(0, format!("expected {wanted}, found {}", quoted(word)));
    let plays_its_part = context.is(0, &[Kind::Then, Kind::Else]) && context.is_target(1);
    if context.is(0, &Kind::RESERVED) && context.expects(Kind::Name) && !plays_its_part {
        error.label("a reserved word").help(format!("`{word}` cannot be a name"))
    } else if context.is(0, &[Kind::Number]) && context.expects(Kind::Name) {
        error.label("a number").help("a name starts with a letter or `_`")
    } else {
        error.label(format!("expected {wanted}"))
    }
}

/// A character that may be hard to see or to tell from another shows its code point.
fn character(text: &str) -> String {
    match text.chars().next().unwrap_or_default() {
        plain if plain.is_ascii_graphic() => format!("`{plain}`"),
        seen if seen.escape_debug().len() == 1 => format!("`{seen}` (U+{:04X})", seen as u32),
        unseen => format!("the character U+{:04X}", unseen as u32),
    }
}

fn wanted(context: &ErrorContext<'_>) -> String {
    /// The tokens that would take a statement further, the most telling first.
    const PROGRESS: [&str; 17] = [
        ")", "]", ">", "then", "->", ":", "affects", "=", ":=", "[", "{", "}", "start", "low",
        "reset", "-", "/",
    ];
    if context.failure.at == 0 {
        "a vertex (`name: …`) or a declaration".into()
    } else if context.expects(Kind::Within) {
        "`for`, `within` or `until`".into()
    } else if context.expects(Kind::Name) {
        name_wanted(context).into()
    } else if context.expects(Kind::Number) {
        if context.is(-1, &[Kind::At]) { "a binary code" } else { "a number" }.into()
    } else if context.failure.expects_line_end() {
        match context.first_expected(&[Kind::Else, Kind::Comma, Kind::Arrow]) {
            Some(Kind::Comma) if context.expects(Kind::Arrow) => {
                "`,`, `->` or the end of the line".into()
            }
            Some(kind) => format!("`{}` or the end of the line", kind.spelling()),
            None => "the end of the line".into(),
        }
    } else {
        let is_expected =
            |word: &&str| Kind::among(Kind::ALL, word).is_some_and(|it| context.expects(it));
        match PROGRESS.into_iter().find(is_expected) {
            Some("start") => "`start`, `end` or `wait`".into(),
            Some(word) => format!("`{word}`"),
            None => "something else".into(),
        }
    }
}

fn name_wanted(context: &ErrorContext<'_>) -> &'static str {
    let wants = |role| context.expects_name(role);
    match (context.kind(-1), context.opener()) {
        (Some(Kind::DotDot), _) => "the last name of the range",
        (Some(Kind::Algorithm), _) => "a name for the algorithm",
        (Some(Kind::Chain), _) => "a name for the chain",
        (Some(Kind::Class), _) => "a name for the class",
        (_, Kind::Structure) => "the name of a structure",
        (_, Kind::Start | Kind::Chain) => "a vertex",
        (_, Kind::Class) => "a chain",
        _ if wants(NameRole::Callee) => "a macro or routine",
        _ if wants(NameRole::Argument) => "an argument",
        _ if wants(NameRole::Register) => "a register",
        _ if wants(NameRole::Data) => "a signal or a memory",
        _ if wants(NameRole::Operand) => "a number, a constant or a signal",
        (_, Kind::Always) if context.failure.at == 1 => "a guard or an action",
        (_, Kind::Registers | Kind::Wire | Kind::Memory) if wants(NameRole::NewSignal) => "a name",
        _ if wants(NameRole::Constant) => "a number or a constant",
        (_, Kind::Macro) if context.failure.at > 1 => "a parameter",
        _ if wants(NameRole::New) => "a name",
        (Some(Kind::Colon), _) if !context.expects_operand() => {
            "a microoperation, `nop`, `if` or `branch`"
        }
        _ if context.expects(Kind::End) => "a vertex or `end`",
        _ if context.expects(Kind::Number) => "a value",
        _ if context.expects(Kind::Else) => "a guard, `else` or `}`",
        _ if context.expects(Kind::Not) => "a condition",
        _ if wants(NameRole::NewValue) => "a value's name or `}`",
        (_, Kind::Conditions | Kind::Inputs) => "a condition",
        _ if wants(NameRole::Condition) && wants(NameRole::Microop) => "a pin",
        _ if wants(NameRole::Condition) => "a condition",
        _ => "a microoperation",
    }
}
