//! Faults in how a statement lies across its lines.

use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, quoted};
use crate::syntax::lines;
use crate::syntax::token::{Token, TokenKind as Kind};

/// `tokens` are those of the statement, which the next one or the end of the file cut short.
pub fn unclosed_brace(text: &str, brace: Span, tokens: &[Token]) -> Diagnostic {
    let last = tokens.last().map_or(brace, |token| token.span);
    if tokens.iter().skip(1).any(|token| token.starts_line) {
        return unclosed_body(text, brace, last, lines::indentation(text, brace.start));
    }
    never_closed(brace, last, Edit::insert(last.end, " }"))
}

fn never_closed(brace: Span, last: Span, edit: Edit) -> Diagnostic {
    let error =
        Diagnostic::new(Code::Syntax, brace, "this `{` is never closed").label("opened here");
    let error = if last == brace { error } else { error.related(last, "expected `}` after this") };
    error.fix(Fix::suggested("Insert `}`", vec![edit]))
}

/// `last` is the last token that seems to be in the body, whose header is indented by `indent`.
pub fn unclosed_body(text: &str, brace: Span, last: Span, indent: &str) -> Diagnostic {
    let edit = Edit::insert(lines::end_of_line(text, last.end), format!("\n{indent}}}"));
    never_closed(brace, last, edit)
}

pub fn declaration_in_body(keyword: Span, header: Span) -> Diagnostic {
    Diagnostic::new(Code::Syntax, keyword, "a body holds only vertices")
        .label("a declaration")
        .related(header, "the body begins here")
        .help("move it out of the braces; it holds for the whole file")
}

pub fn label_like_target(text: &str, label: Span) -> Diagnostic {
    let message =
        format!("in a body, {} is a target and cannot be a label", quoted(label.of(text)));
    Diagnostic::new(Code::Syntax, label, message)
        .label("no arrow could reach it")
        .help("choose another name")
}

pub fn target_after_definition(arrow: Span) -> Diagnostic {
    Diagnostic::new(Code::Syntax, arrow, "a macro or routine goes on after its call")
        .label("only the `}` of a `repeat` takes a target")
        .help("write the target there, as in `_: call name -> next`")
}

pub fn loose_arm(arm: Span) -> Diagnostic {
    Diagnostic::new(Code::Syntax, arm, "this arm belongs to no branch")
        .label("expected `name: branch {` above")
}

/// Whether a line that starts with this token can only belong to the statement above.
pub fn needs_line_above(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Then | Else | Arrow | Comma | OpenBrace | DotDot | Minus)
        || matches!(kind, And | Or | Assign | Equal | NotEqual)
        || matches!(kind, Transfer | Xor | Question | Plus | OpenBracket | LessEqual | GreaterEqual)
}

/// `breaks` are the indices in `tokens` of those that start a line too soon; there is at least one.
pub fn broken_line(text: &str, tokens: &[Token], breaks: &[usize]) -> Diagnostic {
    let first = tokens[breaks[0]].span;
    let joins = breaks.iter().map(|&at| {
        let gap = Span { start: tokens[at - 1].span.end, end: tokens[at].span.start };
        let is_tight = matches!(tokens[at].kind, Kind::Comma | Kind::DotDot)
            || [at - 1, at].iter().any(|&side| tokens[side].kind == Kind::Minus);
        gap.of(text).trim().is_empty().then(|| Edit::replace(gap, if is_tight { "" } else { " " }))
    });
    let message = format!("the line must not break before {}", quoted(first.of(text)));
    Diagnostic::new(Code::Syntax, first, message)
        .label("belongs to the line above")
        .help("a statement goes on only after `,`, `&`, `|` or `->`, and inside brackets")
        .fixes(joins.collect::<Option<_>>().map(|edits| Fix::safe("Join the lines", edits)))
}
