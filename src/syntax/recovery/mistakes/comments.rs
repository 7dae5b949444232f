//! Comments as other languages write them, and code that only looks like one.

use unicode_ident::{is_xid_continue, is_xid_start};

use super::error_context::replacing;
use super::vertices::GOTO;
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, quoted};
use crate::syntax::token::{Token, TokenKind as Kind};

const BLANKS: [char; 2] = [' ', '\t'];

/// `opening` is a `#`, `--`, `;` or `/*`.
pub fn not_an_opener(text: &str, opening: Span) -> Diagnostic {
    let message = format!("`{}` does not start a comment", opening.of(text));
    Diagnostic::new(Code::Syntax, opening, message)
        .label("write `//`")
        .help("a comment starts with `//` and runs to the end of the line")
}

pub fn slashes(text: &str, opening: Span, safe: bool) -> Fix {
    // A third slash would make it documentation.
    let slashes = if text[opening.end as usize..].starts_with('/') { "// " } else { "//" };
    Fix { safe, ..Fix::suggested("Make it a `//` comment", vec![Edit::replace(opening, slashes)]) }
}

/// The fix for a `/* … */` after which `rest` of the text follows, if nothing else is on its line.
pub fn block_as_lines(span: Span, comment: &str, rest: &str) -> Option<Fix> {
    let inside = comment.strip_prefix("/*")?.strip_suffix("*/")?;
    let rest = rest.trim_start_matches(BLANKS);
    let lines = inside.trim().lines().flat_map(|line| line.split('\r'));
    let lines = lines.map(|line| format!("// {}", line.trim().trim_start_matches("* ")));
    let lines: Vec<String> = lines.map(|line| line.trim_end().into()).collect();
    (rest.is_empty() || rest.starts_with(['\n', '\r']))
        .then(|| Fix::safe("Make it a `//` comment", vec![Edit::replace(span, lines.join("\n"))]))
}

/// `mark` is a `#` or `--` that touches `name`, with the letters that follow it.
pub fn mark_in_name(text: &str, name: Span, mark: Span) -> Diagnostic {
    let tail = mark.of(text).trim_start_matches(['#', '-']);
    let is_hash = mark.of(text).starts_with('#');
    let suffix = match tail {
        "" if is_hash => "n",
        "" => "dec",
        _ => tail,
    };
    let legal = format!("{}_{suffix}", name.of(text));
    let message = format!("a name cannot hold `{}`", if is_hash { "#" } else { "--" });
    let edits = vec![Edit::replace(name.to(mark), &legal)];
    let other_use = match suffix {
        "dec" => format!("to count down, write `{0} := {0} - 1`", name.of(text)),
        _ => "a comment starts with `//`".into(),
    };
    Diagnostic::new(Code::Syntax, name.to(mark), message)
        .label("only letters, digits and `_`")
        .help(format!("call it {}; {other_use}", quoted(&legal)))
        .fix(Fix::suggested(replacing(name.to(mark).of(text), &legal), edits))
}

/// Whether a mark and the `rest` after it are a `#define` or `#include`, which the parser answers.
pub fn is_directive(mark: &str, rest: &str) -> bool {
    let word = &rest[..rest.len() - rest.trim_start_matches(is_xid_continue).len()];
    mark == "#" && matches!(word, "define" | "include")
}

/// Whether `rest` opens with two plain words, as no code does.
pub fn is_prose(rest: &str) -> bool {
    let after_first = after_plain_word(rest.trim_start_matches(BLANKS));
    after_first.and_then(|rest| after_plain_word(rest.trim_start_matches(BLANKS))).is_some()
}

/// Whether a `;` before `rest` opens a comment, as it does in assembly language.
pub fn is_assembler(rest: &str, starts_line: bool) -> bool {
    let heads_words = || rest.trim_start_matches(BLANKS).starts_with(is_xid_start);
    is_prose(rest) || (starts_line && heads_words())
}

fn after_plain_word(text: &str) -> Option<&str> {
    let after = text.trim_start_matches(is_xid_continue);
    let word = &text[..text.len() - after.len()];
    let mut foreign = ["and", "or", "not", "xor", "affects"].iter().chain(GOTO);
    let own = {
        use Kind::*;
        [Microops, Conditions, Exclusive, Algorithm, Structure, Start, Chain, Class, Const, Until]
    };
    let is_keyword = Kind::among(&Kind::RESERVED, word).or(Kind::among(&own, word)).is_some()
        || foreign.any(|keyword| keyword.eq_ignore_ascii_case(word));
    (word.starts_with(is_xid_start) && !is_keyword).then_some(after)
}

/// Whether the `words` from a `#` or `--` to the line end cannot be code that the user meant.
/// `before` is the last token, which is on an earlier line if the mark `starts_line`.
pub fn is_surely_comment(
    text: &str,
    opening: Span,
    words: &str,
    before: Option<Token>,
    starts_line: bool,
) -> bool {
    let words = words.trim_start_matches(['#', '-']);
    let stands_apart = words.is_empty() || words.starts_with(BLANKS);
    // `#ifdef FAST` and its like decide what the lines below mean.
    if opening.of(text) == "#" && !stands_apart {
        return false;
    }
    let holds_code = words.trim_start().starts_with('>') || words.contains("->");
    let is_sentence = is_prose(words) && !holds_code && !words.contains('}');
    let Some(before) = before else { return stands_apart || !holds_code };
    if starts_line {
        return is_sentence || (stands_apart && !words.trim_start().starts_with('>'));
    }
    let is_one_word = || words.trim().chars().all(is_xid_continue);
    stands_apart
        && before.span.end < opening.start
        && match before.kind {
            Kind::End | Kind::Never | Kind::CloseBrace => is_sentence || is_one_word(),
            Kind::Name | Kind::Number | Kind::Nop | Kind::Comma | Kind::OpenBrace => is_sentence,
            Kind::CloseParen | Kind::CloseBracket => is_sentence,
            _ => false,
        }
}
