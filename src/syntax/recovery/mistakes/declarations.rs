//! Mistakes in declarations, and at the opening of any statement.

use super::error_context::ErrorContext;
use crate::diagnostic::{Diagnostic, Edit, Fix, Span, quoted};
use crate::syntax::token::TokenKind as Kind;
use crate::syntax::{NameRange, Pattern};

/// What other languages call a declaration.
const FOREIGN: &[(Kind, &[&str])] = &[
    (Kind::Conditions, &["input", "inputs", "in"]),
    (Kind::Microops, &["output", "outputs", "out", "microoperation", "microoperations"]),
    (Kind::Algorithm, &["module", "entity", "fsm", "machine", "program"]),
    (Kind::Start, &["begin", "entry", "initial"]),
    (Kind::Macro, &["function", "task", "def", "fn"]),
    (Kind::Routine, &["subroutine", "sub", "procedure", "proc"]),
    (Kind::Registered, &["reg"]),
];

/// `y1..6`, `y1...y6`, `y1-y6`, `y1 to y6`.
pub fn range(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let is_range = |first, last: &str| NameRange::new(context.word(first), last).is_some();
    if context.is(-1, &[Kind::DotDot]) {
        let last = format!("{}{}", NameRange::stem(context.word(-2)), context.word(0));
        if context.is(0, &[Kind::Number]) && is_range(-2, &last) {
            let range = format!("{}..{last}", context.word(-2));
            // `y10..5` may end at `y15`.
            let safe = last.len() >= context.word(-2).len();
            let error = context.respell(-2, 0, &range, safe);
            return Some(error.help("both ends of a range are whole names"));
        }
        return (context.says(0, &[".", "="]) && is_range(-2, context.word(1)))
            .then(|| context.respell(-1, 0, "..", true));
    }
    let joins = context.says(0, &["-", ".", "…", "–", "—", "÷", "to"]);
    let may_be_arrow = context.is_vertex() && context.is_target(1);
    (context.expects(Kind::DotDot) && joins && is_range(-1, context.word(1)) && !may_be_arrow)
        .then(|| context.respell(0, 0, "..", false).help("a range of names is written `y1..y6`"))
}

/// A statement that begins as neither a vertex nor a declaration.
pub fn opening(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if context.is_vertex() || context.is(context.offset_of(0), &Kind::DECLARATIONS) {
        return None;
    }
    bad_label(context).or_else(|| wrong_keyword(context)).or_else(|| lost_colon(context))
}

fn bad_label(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let colon = context.tokens.iter().take(8).position(|token| token.kind == Kind::Colon)?;
    let (first, last) = (context.offset_of(0), context.offset_of(colon) - 1);
    if colon == 0 {
        let edits = vec![Edit::insert(context.span(first).start, "_")];
        let error = context
            .error(first, "this vertex has no name")
            .label("expected a name or `_` before this");
        return Some(error.fix(Fix::suggested("Make it nameless with `_`", edits)));
    }
    if context.tokens[..colon].iter().any(|token| token.kind == Kind::OpenBracket) {
        return None;
    }
    let span = context.span(first).to(context.span(last));
    let (why, help) = match context.opener() {
        kind if colon == 1 && Kind::RESERVED.contains(&kind) => {
            ("a reserved word", "choose another name")
        }
        Kind::Number => ("starts with a digit", "a name starts with a letter or `_`"),
        _ => ("not one word", "a name holds only letters, digits and `_`"),
    };
    let error = context
        .error(first, format!("{} cannot be the name of a vertex", quoted(span.of(context.text))));
    Some(Diagnostic { span, ..error.label(why).help(help) })
}

fn wrong_keyword(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if context.expects(Kind::Affects)
        && context.resembles(0, Kind::Affects)
        && context.is(1, &[Kind::Name])
    {
        return Some(context.respell(0, 0, "affects", false));
    }
    let (first, second) = (context.offset_of(0), context.offset_of(1));
    if context.known.targets.contains(context.word(first)) {
        return None;
    }
    let fits = |keyword: Kind| match keyword {
        Kind::Start => context.is(second, &[Kind::Arrow]),
        Kind::Chain | Kind::Class => context.is(second + 1, &[Kind::At, Kind::Assign]),
        Kind::Macro | Kind::Routine => context.is(context.last(), &[Kind::OpenBrace]),
        Kind::Autostart => context.last() == first,
        Kind::Active => context.is(second, &[Kind::Minus]),
        _ => context.is(second, &[Kind::Name, Kind::OpenBracket, Kind::Not, Kind::OpenParen]),
    };
    if context.says(first, &["active_low", "activelow"]) {
        return Some(context.respell(first, first, "active-low", false));
    }
    let foreign = FOREIGN.iter().find(|(_, words)| context.says(first, words)).map(|it| it.0);
    let misspelt =
        Kind::DECLARATIONS.into_iter().filter(|&keyword| context.resembles(first, keyword));
    let keyword = foreign.into_iter().chain(misspelt).find(|&keyword| fits(keyword))?;
    let error = context.respell(first, first, keyword.spelling(), false);
    Some(match foreign {
        Some(Kind::Conditions) => error.help("the inputs of a control unit are its conditions"),
        Some(Kind::Microops) => error.help("the outputs of a control unit are its microoperations"),
        _ => error,
    })
}

fn lost_colon(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    if context.failure.at != 1 || context.says(-1, super::vertices::GOTO) {
        return None;
    }
    let begins_body = |offset| context.is(offset, &[Kind::Name, Kind::If, Kind::Branch, Kind::Nop]);
    let error = if begins_body(0) {
        context.lacks(0, Kind::Colon)
    } else if context.says(0, &[";", "=", ".", "-"]) && begins_body(1) {
        context.respell(0, 0, ":", false)
    } else if context.is(0, &[Kind::Arrow]) {
        let edits = vec![Edit::insert(context.span(-1).end, ": nop")];
        let error =
            context.error(0, "an arrow must leave a vertex").label("expected `:` before this");
        error.fix(Fix::suggested("Make it an empty vertex", edits))
    } else {
        return None;
    };
    Some(error.help("a vertex is written `name: microoperations -> next`"))
}

pub fn details(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    match (context.opener(), context.kind(0)?) {
        (Kind::Start, Kind::Name) if context.expects(Kind::Arrow) => {
            Some(context.lacks(0, Kind::Arrow))
        }
        (Kind::Start, Kind::Assign) => Some(context.respell(0, 0, "->", false)),
        (Kind::Structure, Kind::Name) if !context.is_line_over(0) => {
            let gap = Span { start: context.span(-1).end, end: context.span(0).start };
            let error = context.error(0, "the words of a structure's name are joined by `-`");
            let fix = Fix::suggested("Insert `-`", vec![Edit::replace(gap, "-")]);
            Some(error.label("expected `-` before this").fix(fix))
        }
        (Kind::Structure, Kind::Unknown) if context.says(0, super::punctuation::DASHES) => {
            Some(context.respell(0, 0, "-", true))
        }
        (Kind::Chain | Kind::Class, Kind::Number) if context.expects(Kind::At) => {
            Some(context.lacks(0, Kind::At))
        }
        (Kind::Chain | Kind::Class | Kind::Microops | Kind::Conditions, found)
            if context.expects(Kind::Assign) =>
        {
            match found {
                Kind::Colon => Some(context.respell(0, 0, "=", true)),
                Kind::Name | Kind::Number | Kind::Less => Some(context.lacks(0, Kind::Assign)),
                _ => None,
            }
        }
        (Kind::Microops | Kind::Conditions, Kind::Colon) => verilog_width(context),
        (Kind::Microops | Kind::Conditions, Kind::OpenBracket) => width_before_name(context),
        (_, Kind::Colon) if context.expects(Kind::CloseBracket) => Some(slice(context)),
        (_, Kind::OpenBracket) if context.is(2, &[Kind::Colon]) => Some(slice(context)),
        _ => None,
    }
}

/// The width that `[HIGH:0]` states, if that is what stands around the colon at this offset,
/// and the offset of its `[`.
fn width_of(context: &ErrorContext<'_>, colon: isize) -> Option<(isize, String)> {
    let open =
        (context.offset_of(0)..colon - 1).rev().find(|&at| context.is(at, &[Kind::OpenBracket]))?;
    let up_to = |last| context.span(open + 1).to(context.span(last)).of(context.text);
    let width = match Pattern::parse(up_to(colon - 1)) {
        Ok(highest) if highest.any == 0 => highest.value.checked_add(1)?.to_string(),
        _ if context.says(colon - 2, &["-"]) && context.says(colon - 1, &["1"]) => {
            up_to(colon - 3).into()
        }
        _ => format!("{} + 1", up_to(colon - 1)),
    };
    let shifts = (open..colon).any(|at| context.is(at, &[Kind::ShiftLeft, Kind::ShiftRight]));
    (context.says(colon + 1, &["0"]) && context.says(colon + 2, &["]"]) && !shifts)
        .then_some((open, width))
}

const WIDTH_HELP: &str = "a field is declared with its number of bits";

/// `op[2:0]`
fn verilog_width(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let (open, width) = width_of(context, 0).filter(|_| context.expects(Kind::CloseBracket))?;
    Some(context.respell(open, 2, &format!("[{width}]"), true).help(WIDTH_HELP))
}

/// `[2:0] op`
fn width_before_name(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let colon = context.rest_of_line().find(|&at| context.is(at, &[Kind::Colon]))?;
    let (_, width) = width_of(context, colon).filter(|&(open, _)| open == 0)?;
    let name = Some(colon + 3).filter(|&at| context.is(at, &[Kind::Name]))?;
    // In Verilog the width holds for the names after it too.
    let right = format!("{}[{width}]", context.word(name));
    Some(context.respell(0, name, &right, false).help(WIDTH_HELP))
}

/// `op[1:0]` where the field is tested or set.
fn slice(context: &ErrorContext<'_>) -> Diagnostic {
    let error = context.error(0, "a field has no slices").label("expected the whole field");
    error.help("`*` stands for a bit that does not matter, as in `op == 0b**10`")
}
