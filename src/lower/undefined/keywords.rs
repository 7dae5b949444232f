//! Recognises undefined names that were meant as keywords, such as `stop` for `end`.

use super::{MissingName, Namespace};
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, spelling};
use crate::graph::SignalKind;
use crate::syntax::{Token, TokenKind as Kind, Tree, normalized};

/// Words of other languages that parse as names here, with the keyword meant.
const FOREIGN: &[(Kind, &[&str])] = &[
    (Kind::End, &["stop", "halt", "exit", "finish"]),
    (Kind::Nop, &["noop", "skip", "pass", "none", "null", "wait", "delay"]),
    (Kind::Else, &["default", "otherwise", "others"]),
];

/// A keyword that could stand in every place where this name does.
pub fn meant(tree: &Tree, missing: &MissingName, may_be_misspelt: bool) -> Option<&'static str> {
    let around = |span: &Span| {
        let at = tree.token_index(span.start);
        let after = tree.tokens.get(at + 1).filter(|token| !token.starts_line);
        (at.checked_sub(1).map(|at| tree.tokens[at].kind), after.map(|token| token.kind))
    };
    let fits = |keyword: Kind, place: (Option<Kind>, Option<Kind>)| match keyword {
        Kind::Nop => {
            matches!(place, (Some(Kind::Colon), None | Some(Kind::Arrow | Kind::For | Kind::Until)))
        }
        Kind::Else => {
            place.1 == Some(Kind::Arrow)
                && !matches!(place.0, Some(Kind::And | Kind::Or | Kind::Not))
        }
        _ => matches!(place.0, Some(Kind::Arrow | Kind::Then | Kind::Else)),
    };
    let keywords: &[Kind] = match missing.namespace {
        Namespace::Vertex => &[Kind::End, Kind::Never],
        Namespace::Signal(SignalKind::Microop) => &[Kind::Nop],
        Namespace::Signal(SignalKind::Condition) => &[Kind::Else],
        _ => &[],
    };
    let is_meant = |&&keyword: &&Kind| {
        let mut foreign = FOREIGN.iter().filter(|it| it.0 == keyword).flat_map(|it| it.1);
        let misspelt =
            may_be_misspelt && spelling::closest(&missing.name, [keyword.spelling()]).is_some();
        (misspelt || foreign.any(|word| word.eq_ignore_ascii_case(&missing.name)))
            && missing.uses.iter().all(|span| fits(keyword, around(span)))
    };
    keywords.iter().find(is_meant).map(|keyword| keyword.spelling())
}

/// The last two tokens of a vertex that parses although its arrow is mistyped, as in `for N - idle`,
/// `for N > idle` and `done = end`. The caller checks that the last is undefined there.
pub fn mistyped_arrow(
    text: &str,
    tokens: &[Token],
    is_label: impl FnOnce(&str) -> bool,
) -> Option<[Token; 2]> {
    let &[_, Token { kind: Kind::Colon, .. }, .., mark, last] = tokens else { return None };
    let is_target = match mark.kind {
        Kind::Minus | Kind::Greater => is_label(&normalized(last.span.of(text))),
        Kind::Assign => last.spells(text, &[Kind::End]),
        _ => false,
    };
    is_target.then_some([mark, last])
}

/// The keyword that a label may stand for.
pub fn signal_keyword(label: &str) -> Option<&'static str> {
    let says = |words: [&str; 2]| words.iter().any(|word| word.eq_ignore_ascii_case(label));
    let microops = says(["microops", "outputs"]).then_some("microops");
    microops.or(says(["conditions", "inputs"]).then_some("conditions"))
}

pub fn declaration_with_colon(keyword: &str, [label, colon, first]: [Token; 3]) -> Diagnostic {
    let edit = Edit::replace(label.span.to(Span::at(first.span.start)), format!("{keyword} "));
    Diagnostic::new(Code::Syntax, label.span.to(colon.span), "a declaration takes no `:`")
        .label("with it, this is the name of a vertex")
        .fix(Fix::suggested(format!("Write `{keyword}` without a colon"), vec![edit]))
}
