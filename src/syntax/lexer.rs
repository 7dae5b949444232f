use logos::{Lexer, Logos};

use super::grammar::opening_keyword;
use super::recovery::mistakes::{characters, comments as foreign};
use super::token::{Comment, Token, TokenKind};
use crate::diagnostic::{Diagnostics, Span, limits};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\x0B\x0C\x1A]+")]
enum Lexeme {
    #[token(":", |_| TokenKind::Colon)]
    #[token(",", |_| TokenKind::Comma)]
    #[token("->", |_| TokenKind::Arrow)]
    #[token("→", |_| TokenKind::Arrow)]
    #[token("..", |_| TokenKind::DotDot)]
    #[token(".", |_| TokenKind::Dot)]
    #[token("@", |_| TokenKind::At)]
    #[token("=", |_| TokenKind::Assign)]
    #[token("==", |_| TokenKind::Equal)]
    #[token("!=", |_| TokenKind::NotEqual)]
    #[regex("!|~|¬", |_| TokenKind::Not)]
    #[regex("&|&&|∧", |_| TokenKind::And)]
    #[regex(r"\||\|\||∨", |_| TokenKind::Or)]
    #[token("+", |_| TokenKind::Plus)]
    #[token("-", |_| TokenKind::Minus)]
    #[token("<", |_| TokenKind::Less)]
    #[token(">", |_| TokenKind::Greater)]
    #[token("*", |_| TokenKind::Star)]
    #[token("/", |_| TokenKind::Slash)]
    #[token("%", |_| TokenKind::Percent)]
    #[token("<<", |_| TokenKind::ShiftLeft)]
    #[token(">>", |_| TokenKind::ShiftRight)]
    #[token("(", |_| TokenKind::OpenParen)]
    #[token(")", |_| TokenKind::CloseParen)]
    #[token("[", |_| TokenKind::OpenBracket)]
    #[token("]", |_| TokenKind::CloseBracket)]
    #[token("{", |_| TokenKind::OpenBrace)]
    #[token("}", |_| TokenKind::CloseBrace)]
    #[regex("0[bBxX][0-9A-Za-z_*]*", |_| TokenKind::Number, priority = 5)]
    #[regex("[A-Za-z_][A-Za-z0-9_]*", ascii_word)]
    Token(TokenKind),
    #[regex("[0-9][0-9A-Za-z_]*")]
    Decimal,
    /// Unicode's identifier classes would make the automaton huge, so code sorts these out.
    #[regex(r"[^\x00-\x7F]", priority = 0)]
    NonAscii,
    #[regex(r"\r\n?|\n")]
    LineEnd,
    #[token("//", rest_of_line)]
    Comment,
    #[token("#")]
    #[token("--")]
    ForeignComment,
    #[token("/*", rest_of_block)]
    BlockComment,
    #[regex("=>|-->|⇒|⟶|⟹|➔|➜|➝|[‐‑‒–—―−－]>|[-－]＞")]
    ForeignArrow,
    #[token(";")]
    Semicolon,
}

fn word(lexer: &mut Lexer<'_, Lexeme>) -> TokenKind {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !unicode_ident::is_xid_continue(c)).unwrap_or(rest.len()));
    match lexer.slice() {
        "_" => TokenKind::Underscore,
        word => TokenKind::among(&TokenKind::RESERVED, word).unwrap_or(TokenKind::Name),
    }
}

/// Most names are ASCII and numbered, and no keyword is numbered.
#[inline]
fn ascii_word(lexer: &mut Lexer<'_, Lexeme>) -> TokenKind {
    match lexer.source().as_bytes().get(lexer.span().end - 1..) {
        Some([b'0'..=b'9', ..0x80, ..]) => TokenKind::Name,
        _ => word(lexer),
    }
}

/// Where a field's value stands, `1*0` is a pattern that lacks its `0b`, and no product.
fn precedes_value(text: &str, tokens: &[Token]) -> bool {
    let is_const = |it: &Token| TokenKind::among(&[TokenKind::Const], it.span.of(text)).is_some();
    match tokens {
        [.., first, _, _] if first.starts_line && is_const(first) => false,
        [.., last] => {
            matches!(last.kind, TokenKind::Assign | TokenKind::Equal | TokenKind::NotEqual)
        }
        [] => false,
    }
}

/// Whether a mark touches the first word of its line, as the colon that it may be meant for does.
fn follows_label(tokens: &[Token], mark: Span) -> bool {
    tokens
        .last()
        .is_some_and(|last| last.starts_line && last.kind.is_word() && last.span.end == mark.start)
}

/// There, an arrow is meant as "implies".
fn is_in_assertion(text: &str, tokens: &[Token]) -> bool {
    let line_start = tokens.iter().rev().take(256).position(|token| token.starts_line);
    let keyword =
        line_start.and_then(|back| opening_keyword(text, &tokens[tokens.len() - 1 - back..]));
    matches!(keyword, Some(TokenKind::Assert | TokenKind::Assume))
}

fn rest_of_line(lexer: &mut Lexer<'_, Lexeme>) {
    let rest = lexer.remainder().as_bytes();
    lexer.bump(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
}

fn rest_of_block(lexer: &mut Lexer<'_, Lexeme>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |at| at + 2));
}

/// Reports the `#` or `--` just read, and takes the rest of the line if that is a comment.
fn hash_or_dashes(
    lexer: &mut Lexer<'_, Lexeme>,
    before: Option<&Token>,
    starts_line: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Comment> {
    let (text, rest, opening) = (lexer.source(), lexer.remainder(), span_of(lexer));
    let name = before.filter(|it| it.kind == TokenKind::Name && it.span.end == opening.start);
    if let Some(name) = name {
        lexer.bump(rest.len() - rest.trim_start_matches(unicode_ident::is_xid_continue).len());
        let error = foreign::mark_in_name(text, name.span, span_of(lexer));
        if !foreign::is_prose(rest) {
            diagnostics.push(error);
            return None;
        }
        diagnostics.push(error.fix(foreign::slashes(text, opening, false)));
        rest_of_line(lexer);
    } else {
        rest_of_line(lexer);
        let words = &text[opening.end as usize..lexer.span().end];
        let safe = foreign::is_surely_comment(text, opening, words, before, starts_line);
        let fix = foreign::slashes(text, opening, safe);
        diagnostics.push(foreign::not_an_opener(text, opening).fix(fix));
    }
    Some(Comment { span: span_of(lexer), is_doc: false })
}

fn span_of(lexer: &Lexer<'_, Lexeme>) -> Span {
    Span::new(lexer.span().start, lexer.span().end)
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{2060}')
}

/// Spellings from other languages are reported here and then read as what they plainly mean.
pub fn lex(text: &str, diagnostics: &mut Diagnostics) -> (Vec<Token>, Vec<Comment>) {
    let mut tokens: Vec<Token> = Vec::with_capacity(text.len() / 3);
    let mut comments = Vec::new();
    let mut lexer = Lexeme::lexer(text);
    let mut starts_line = true;
    while let Some(lexeme) = lexer.next() {
        let kind = match lexeme {
            Ok(Lexeme::Token(kind)) => kind,
            Ok(Lexeme::Decimal) => {
                if lexer.remainder().starts_with('*') && precedes_value(text, &tokens) {
                    let rest = lexer.remainder();
                    let is_digit = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '*');
                    lexer.bump(rest.len() - rest.trim_start_matches(is_digit).len());
                }
                TokenKind::Number
            }
            Ok(Lexeme::NonAscii) if lexer.slice().starts_with(is_blank) => continue,
            Ok(Lexeme::NonAscii) if lexer.slice().starts_with(unicode_ident::is_xid_start) => {
                word(&mut lexer)
            }
            Ok(Lexeme::NonAscii) | Err(()) => match characters::look_alike(lexer.slice()) {
                Some(kind) => {
                    diagnostics.push(characters::wrong_mark(span_of(&lexer), lexer.slice(), kind));
                    kind
                }
                None => TokenKind::Unknown,
            },
            Ok(Lexeme::LineEnd) => {
                starts_line = true;
                continue;
            }
            Ok(Lexeme::Comment) => {
                let is_doc = lexer.slice().starts_with("///") && !lexer.slice().starts_with("////");
                comments.push(Comment { span: span_of(&lexer), is_doc });
                continue;
            }
            Ok(Lexeme::BlockComment) => {
                let span = span_of(&lexer);
                let fix = foreign::block_as_lines(span, lexer.slice(), lexer.remainder());
                let opening = Span { end: span.start + 2, ..span };
                diagnostics.push(foreign::not_an_opener(text, opening).fixes(fix));
                comments.push(Comment { span, is_doc: false });
                continue;
            }
            Ok(Lexeme::ForeignComment)
                if starts_line && foreign::is_directive(lexer.slice(), lexer.remainder()) =>
            {
                TokenKind::Unknown
            }
            Ok(Lexeme::ForeignComment) => {
                comments.extend(hash_or_dashes(
                    &mut lexer,
                    tokens.last(),
                    starts_line,
                    diagnostics,
                ));
                continue;
            }
            Ok(Lexeme::Semicolon)
                if foreign::is_assembler(lexer.remainder(), starts_line)
                    && !follows_label(&tokens, span_of(&lexer)) =>
            {
                let opening = span_of(&lexer);
                let fix = foreign::slashes(text, opening, false);
                diagnostics.push(foreign::not_an_opener(text, opening).fix(fix));
                rest_of_line(&mut lexer);
                comments.push(Comment { span: span_of(&lexer), is_doc: false });
                continue;
            }
            Ok(Lexeme::ForeignArrow) if is_in_assertion(text, &tokens) => TokenKind::Unknown,
            Ok(Lexeme::ForeignArrow) => {
                diagnostics.push(characters::foreign_arrow(
                    span_of(&lexer),
                    lexer.slice(),
                    lexer.remainder(),
                ));
                TokenKind::Arrow
            }
            Ok(Lexeme::Semicolon) if !characters::ends_statement(lexer.remainder()) => {
                TokenKind::Unknown
            }
            Ok(Lexeme::Semicolon) => {
                diagnostics.push(characters::semicolon(text, span_of(&lexer)));
                starts_line = true;
                continue;
            }
        };
        let span = span_of(&lexer);
        if tokens.len() == limits::TOKENS.max {
            diagnostics.push(limits::TOKENS.exceeded("this file", span));
            return (Vec::new(), comments);
        }
        if kind == TokenKind::Name && span.range().len() > limits::NAME_LENGTH.max {
            diagnostics.push(limits::NAME_LENGTH.exceeded("this name", span));
            return (Vec::new(), comments);
        }
        tokens.push(Token { kind, span, starts_line });
        starts_line = false;
    }
    (tokens, comments)
}
