//! Mistakes in declarations, and at the opening of any statement.

use super::error_context::ErrorContext;
use crate::diagnostic::{Diagnostic, Edit, Fix, Span, quoted};
use crate::syntax::NameRange;
use crate::syntax::token::TokenKind as Kind;

/// What other languages call a declaration.
const FOREIGN: &[(Kind, &[&str])] = &[
    (Kind::Inputs, &["input", "in"]),
    (Kind::Outputs, &["output", "out"]),
    (Kind::Microops, &["microoperation", "microoperations"]),
    (Kind::Algorithm, &["module", "entity", "fsm", "machine", "program"]),
    (Kind::Start, &["begin", "entry", "initial"]),
    (Kind::Macro, &["function", "task", "def", "fn"]),
    (Kind::Routine, &["subroutine", "sub", "procedure", "proc"]),
    (Kind::Registers, &["reg", "regs", "register", "logic", "signal", "var"]),
    (Kind::Memory, &["mem", "ram"]),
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
        Kind::Active | Kind::No => context.is(second, &[Kind::Minus]),
        _ => context.is(second, &[Kind::Name, Kind::OpenBracket, Kind::Not, Kind::OpenParen]),
    };
    if context.says(first, &["active_low", "activelow"]) {
        return Some(context.respell(first, first, "active-low", false));
    }
    if context.says(first, &["no_reset", "noreset"]) {
        return Some(context.respell(first, first, "no-reset", false));
    }
    let foreign = FOREIGN.iter().find(|(_, words)| context.says(first, words)).map(|it| it.0);
    let misspelt =
        Kind::DECLARATIONS.into_iter().filter(|&keyword| context.resembles(first, keyword));
    let keyword = foreign.into_iter().chain(misspelt).find(|&keyword| fits(keyword))?;
    Some(context.respell(first, first, keyword.spelling(), false))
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
        (Kind::No, Kind::Name) if context.failure.at == 1 && context.says(0, &["reset"]) => {
            Some(context.respell(-1, 0, "no-reset", false))
        }
        (Kind::Const, Kind::Number) if context.expects(Kind::Assign) => {
            Some(context.lacks(0, Kind::Assign))
        }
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
        (opener, found)
            if (matches!(opener, Kind::Chain | Kind::Class)
                || Kind::SIGNAL_DECLARATIONS.contains(&opener))
                && context.expects(Kind::Assign) =>
        {
            match found {
                Kind::Colon => Some(context.respell(0, 0, "=", true)),
                Kind::Name | Kind::Number | Kind::Less => Some(context.lacks(0, Kind::Assign)),
                _ => None,
            }
        }
        (_, Kind::Colon)
            if context.expects(Kind::CloseBracket) && !context.expects(Kind::Colon) =>
        {
            verilog_width(context)
        }
        _ => None,
    }
}

/// A `wire` without its expression, and a `memory` with one size.
pub fn incomplete(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let (message, help) = match context.opener() {
        _ if context.kind(0).is_some_and(|kind| kind != Kind::Comma) => return None,
        Kind::Wire if context.expects(Kind::Assign) => (
            "a wire needs a value",
            "write `wire NAME = EXPRESSION`, or `wire NAME[BITS] = DEFAULT` for one that vertices set",
        ),
        Kind::Memory if context.expects(Kind::OpenBracket) => {
            ("a memory has two sizes", "`memory m[256][8]` has 256 words of 8 bits")
        }
        _ => return None,
    };
    Some(context.error(-1, message).label("expected more after this").help(help))
}

/// `op[2:0]`
fn verilog_width(context: &ErrorContext<'_>) -> Option<Diagnostic> {
    let open = (context.offset_of(0)..0).rev().find(|&at| context.is(at, &[Kind::OpenBracket]))?;
    let (width, close) = super::hdl::range_length(context, open)?;
    // `[0:7]` numbers its bits the other way round.
    let safe = context.word(close - 1) == "0";
    let error = context.respell(open, close, &format!("[{width}]"), safe);
    Some(error.help("a field is declared with its number of bits"))
}
