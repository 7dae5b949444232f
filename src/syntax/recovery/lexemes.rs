//! Text that is no token of the language, such as `#`, `;` or `=>`. It is reported, and then read
//! as what it means in other languages.

use super::mistakes::{characters, comments};
use crate::diagnostic::{Diagnostics, Span};
use crate::syntax::grammar::opening_keyword;
use crate::syntax::lexer::{Lexer, Suspect};
use crate::syntax::token::{Token, TokenKind as Kind};

/// The token that the lexer's current lexeme stands for, if it stands for one.
pub fn read(
    lexer: &mut Lexer<'_>,
    suspect: Suspect,
    diagnostics: &mut Diagnostics,
) -> Option<Kind> {
    let (text, span, rest) = (lexer.text(), lexer.span(), lexer.rest());
    let written = span.of(text);
    match suspect {
        Suspect::StarAfterDigits => {
            if precedes_value(text, &lexer.tokens) && is_bare_pattern(&text[span.start as usize..])
            {
                lexer.take_while(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '*'));
            }
            return Some(Kind::Number);
        }
        Suspect::Character if let Some(kind) = characters::look_alike(written) => {
            diagnostics.push(characters::wrong_mark(span, written, kind));
            return Some(kind);
        }
        Suspect::Arrow if !is_in_assertion(text, &lexer.tokens) => {
            diagnostics.push(characters::foreign_arrow(span, written, rest));
            return Some(Kind::Arrow);
        }
        Suspect::BlockComment => {
            let fix = comments::block_as_lines(span, written, rest);
            let opening = Span { end: span.start + 2, ..span };
            diagnostics.push(comments::not_an_opener(text, opening).fixes(fix));
            lexer.push_comment(false);
        }
        Suspect::HashOrDashes if written == "#" && is_delay(&lexer.tokens, span, rest) => {
            return Some(Kind::Unknown);
        }
        Suspect::HashOrDashes if !(lexer.starts_line && comments::is_directive(written, rest)) => {
            hash_or_dashes(lexer, diagnostics);
        }
        Suspect::Semicolon
            if comments::is_assembler(rest, lexer.starts_line)
                && !follows_label(&lexer.tokens, span) =>
        {
            let fix = comments::slashes(text, span, false);
            diagnostics.push(comments::not_an_opener(text, span).fix(fix));
            lexer.take_line_comment(false);
        }
        Suspect::Semicolon if characters::ends_statement(rest) => {
            diagnostics.push(characters::semicolon(text, span));
            lexer.starts_line = true;
        }
        _ => return Some(Kind::Unknown),
    }
    None
}

/// Whether `text` begins with bits and stars that make no sense as a product, as `1*0` and `10**`
/// do. Where a field's value stands, they are a pattern that lacks its `0b`.
fn is_bare_pattern(text: &str) -> bool {
    let rest = text.trim_start_matches(['0', '1', '_', '*']);
    let bits = &text[..text.len() - rest.len()];
    let goes_on = rest.starts_with(|c: char| c.is_alphanumeric() || matches!(c, '(' | '{' | '!'));
    !goes_on && bits.split('*').any(|factor| factor.len() <= 1 || factor.starts_with('0'))
}

fn precedes_value(text: &str, tokens: &[Token]) -> bool {
    let is_const =
        matches!(tokens, [.., it, _, _] if it.starts_line && it.spells(text, &[Kind::Const]));
    let last = tokens.last().map(|last| last.kind);
    !is_const && matches!(last, Some(Kind::Assign | Kind::Equal | Kind::NotEqual))
}

/// Whether a `#` before `rest` is Verilog's delay, as in `red #10`, which the parser answers.
fn is_delay(tokens: &[Token], hash: Span, rest: &str) -> bool {
    let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_in_name =
        matches!(tokens, [.., it] if it.kind == Kind::Name && it.span.end == hash.start);
    after.len() < rest.len() && !is_in_name && !comments::is_prose(after)
}

/// Whether a mark touches the first word of its line, as the colon that it may be meant for does.
fn follows_label(tokens: &[Token], mark: Span) -> bool {
    matches!(tokens, [.., it] if it.starts_line && it.kind.is_word() && it.span.end == mark.start)
}

/// In an assertion an arrow is meant as "implies", which the parser has better advice for.
fn is_in_assertion(text: &str, tokens: &[Token]) -> bool {
    let back = tokens.iter().rev().take(256).position(|token| token.starts_line);
    let keyword = back.and_then(|back| opening_keyword(text, &tokens[tokens.len() - 1 - back..]));
    keyword.is_some_and(|it| Kind::ASSERTIONS.contains(&it))
}

/// Reports the `#` or `--` just read, and takes the rest of the line if that is a comment.
fn hash_or_dashes(lexer: &mut Lexer<'_>, diagnostics: &mut Diagnostics) {
    let (text, rest, opening) = (lexer.text(), lexer.rest(), lexer.span());
    let before = lexer.tokens.last().copied();
    if let Some(name) = before.filter(|it| it.kind == Kind::Name && it.span.end == opening.start) {
        lexer.take_while(unicode_ident::is_xid_continue);
        let mut error = comments::mark_in_name(text, name.span, lexer.span());
        if comments::is_prose(rest) {
            error = error.fix(comments::slashes(text, opening, false));
            lexer.take_line_comment(false);
        }
        return diagnostics.push(error);
    }
    lexer.take_line_comment(false);
    let words = Span { start: opening.end, ..lexer.span() }.of(text);
    let safe = comments::is_surely_comment(text, opening, words, before, lexer.starts_line);
    diagnostics
        .push(comments::not_an_opener(text, opening).fix(comments::slashes(text, opening, safe)));
}
