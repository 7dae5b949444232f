//! Splits the text into tokens and comments. What is no part of the language goes to the caller.

use logos::Logos;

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
    #[token(":=", |_| TokenKind::Transfer)]
    #[token("<=", |_| TokenKind::LessEqual)]
    #[token(">=", |_| TokenKind::GreaterEqual)]
    #[token("^", |_| TokenKind::Xor)]
    #[token("?", |_| TokenKind::Question)]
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
    #[token("//")]
    Comment,
    #[token("#", |_| Suspect::HashOrDashes)]
    #[token("--", |_| Suspect::HashOrDashes)]
    #[token("/*", rest_of_block)]
    #[regex("=>|-->|⇒|⟶|⟹|➔|➜|➝|[‐‑‒–—―−－]>|[-－]＞", |_| Suspect::Arrow)]
    #[token(";", |_| Suspect::Semicolon)]
    Suspect(Suspect),
}

/// A lexeme that is, or may be, a spelling from another language.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Suspect {
    HashOrDashes,
    BlockComment,
    Arrow,
    Semicolon,
    Character,
    /// Decimal digits that a `*` follows.
    StarAfterDigits,
}

fn word(lexer: &mut logos::Lexer<'_, Lexeme>) -> TokenKind {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !unicode_ident::is_xid_continue(c)).unwrap_or(rest.len()));
    match lexer.slice() {
        "_" => TokenKind::Underscore,
        word => TokenKind::among(&TokenKind::RESERVED, word).unwrap_or(TokenKind::Name),
    }
}

/// Most names are ASCII and numbered, and no keyword is numbered.
#[inline]
fn ascii_word(lexer: &mut logos::Lexer<'_, Lexeme>) -> TokenKind {
    match lexer.source().as_bytes().get(lexer.span().end - 1..) {
        Some([b'0'..=b'9', ..0x80, ..]) => TokenKind::Name,
        _ => word(lexer),
    }
}

fn rest_of_block(lexer: &mut logos::Lexer<'_, Lexeme>) -> Suspect {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |at| at + 2));
    Suspect::BlockComment
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{2060}')
}

pub struct Lexer<'t> {
    lexemes: logos::Lexer<'t, Lexeme>,
    pub tokens: Vec<Token>,
    comments: Vec<Comment>,
    /// No token stands before the current lexeme on its line.
    pub starts_line: bool,
}

impl<'t> Lexer<'t> {
    pub fn text(&self) -> &'t str {
        self.lexemes.source()
    }

    /// The place of the current lexeme.
    pub fn span(&self) -> Span {
        Span::new(self.lexemes.span().start, self.lexemes.span().end)
    }

    /// The text after the current lexeme.
    pub fn rest(&self) -> &'t str {
        self.lexemes.remainder()
    }

    /// Extends the current lexeme.
    pub fn take_while(&mut self, belongs: fn(char) -> bool) {
        self.lexemes.bump(self.rest().len() - self.rest().trim_start_matches(belongs).len());
    }

    pub fn push_comment(&mut self, is_doc: bool) {
        self.comments.push(Comment { span: self.span(), is_doc });
    }

    /// Makes a comment of the current lexeme and the rest of its line.
    pub fn take_line_comment(&mut self, is_doc: bool) {
        let rest = self.rest().as_bytes();
        self.lexemes.bump(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
        self.push_comment(is_doc);
    }
}

/// `recover` gives the token that a suspect lexeme stands for, if any.
pub fn lex(
    text: &str,
    diagnostics: &mut Diagnostics,
    recover: fn(&mut Lexer<'_>, Suspect, &mut Diagnostics) -> Option<TokenKind>,
) -> (Vec<Token>, Vec<Comment>) {
    // A token takes at least two bytes in most texts, with the space after it. Spare room is never
    // touched, while growing would copy them all.
    let tokens = Vec::with_capacity(limits::TOKENS.max.min(text.len() / 2));
    let lexemes = Lexeme::lexer(text);
    let mut lexer = Lexer { lexemes, tokens, comments: Vec::new(), starts_line: true };
    while let Some(lexeme) = lexer.lexemes.next() {
        let kind = match lexeme {
            Ok(Lexeme::Token(kind)) => Some(kind),
            Ok(Lexeme::Decimal) if lexer.rest().starts_with('*') => {
                recover(&mut lexer, Suspect::StarAfterDigits, diagnostics)
            }
            Ok(Lexeme::Decimal) => Some(TokenKind::Number),
            Ok(Lexeme::NonAscii) if lexer.lexemes.slice().starts_with(is_blank) => None,
            Ok(Lexeme::NonAscii)
                if lexer.lexemes.slice().starts_with(unicode_ident::is_xid_start) =>
            {
                Some(word(&mut lexer.lexemes))
            }
            Ok(Lexeme::NonAscii) | Err(()) => recover(&mut lexer, Suspect::Character, diagnostics),
            Ok(Lexeme::Suspect(suspect)) => recover(&mut lexer, suspect, diagnostics),
            Ok(Lexeme::LineEnd) => {
                lexer.starts_line = true;
                None
            }
            Ok(Lexeme::Comment) => {
                lexer.take_line_comment(
                    lexer.rest().starts_with('/') && !lexer.rest().starts_with("//"),
                );
                None
            }
        };
        let (Some(kind), span) = (kind, lexer.span()) else { continue };
        if lexer.tokens.len() == limits::TOKENS.max {
            diagnostics.push(limits::TOKENS.exceeded("this file", span));
            return (Vec::new(), lexer.comments);
        }
        if kind == TokenKind::Name && span.range().len() > limits::NAME_LENGTH.max {
            diagnostics.push(limits::NAME_LENGTH.exceeded("this name", span));
            return (Vec::new(), lexer.comments);
        }
        lexer.tokens.push(Token { kind, span, starts_line: lexer.starts_line });
        lexer.starts_line = false;
        // One space follows most tokens, and this is quicker than the automaton's way past it.
        if lexer.rest().starts_with(' ') {
            lexer.lexemes.bump(1);
        }
    }
    (lexer.tokens, lexer.comments)
}
