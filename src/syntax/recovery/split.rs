//! Cuts the tokens into statements, so that a mistake never reaches past its own.

use std::ops::Range;

use super::mistakes::layout;
use crate::diagnostic::{Span, limits};
use crate::syntax::grammar::{StatementContext, begins_header, begins_vertex, opening_keyword};
use crate::syntax::lines::depth;
use crate::syntax::token::{Token, TokenKind as Kind};

/// The tokens of one statement, or of a part of a faulty one.
pub struct Segment {
    /// Never empty.
    pub tokens: Range<u32>,
    pub effect: BodyEffect,
    pub has_label: bool,
    pub place: StatementContext,
    pub faults: Option<Box<Faults>>,
}

/// What a segment means for the nesting of bodies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BodyEffect {
    Plain,
    Opens,
    /// It begins like a header, and has no `{`.
    MayOpen,
    Closes,
    /// It begins with another closing bracket, or with the arrow that follows a `}`.
    MayClose,
}

#[derive(Default)]
pub struct Faults {
    pub brackets: Option<BracketFault>,
    /// Where lines begin that can only belong to the one above, as indices into the segment.
    pub breaks: Vec<usize>,
}

/// A fault after which the parser could say nothing useful about the statement.
#[derive(Clone, Copy)]
pub enum BracketFault {
    UnclosedBrace(Span),
    TooDeep(Span),
}

impl Segment {
    pub fn of<'a>(&self, tokens: &'a [Token]) -> &'a [Token] {
        &tokens[self.tokens.start as usize..self.tokens.end as usize]
    }
}

pub fn statements(text: &str, tokens: &[Token]) -> Vec<Segment> {
    let mut segments = Vec::with_capacity(tokens.len() / 4);
    let (mut start, mut has_bodies) = (0, false);
    while start < tokens.len() {
        let (length, effect, faults) = match plain_vertex_length(text, &tokens[start..]) {
            Some(length) => (length, BodyEffect::Plain, None),
            None => {
                let (length, effect, faults) = measure(text, &tokens[start..], has_bodies);
                let is_faulty = faults.brackets.is_some() || !faults.breaks.is_empty();
                (length, effect, is_faulty.then(|| Box::new(faults)))
            }
        };
        has_bodies |= matches!(effect, BodyEffect::Opens | BodyEffect::MayOpen);
        segments.push(Segment {
            tokens: start as u32..(start + length) as u32,
            effect,
            has_label: begins_vertex(&tokens[start..start + length]),
            place: StatementContext::default(),
            faults,
        });
        start += length;
    }
    segments
}

/// A shortcut for [`measure`]: a vertex without brackets that ends with its line, before a label.
fn plain_vertex_length(text: &str, tokens: &[Token]) -> Option<usize> {
    if !begins_vertex(tokens) || tokens[1].starts_line {
        return None;
    }
    let ends_it = |token: &Token| token.starts_line || token.kind.is_bracket();
    let (line, below) = tokens.split_at(2 + tokens[2..].iter().position(ends_it)?);
    let last = line[line.len() - 1].kind;
    let is_whole = begins_vertex(below) && !last.continues_line() && last != Kind::Question;
    (is_whole && !begins_header(text, line)).then_some(line.len())
}

/// The number of tokens in the statement that `tokens` begins with.
fn measure(text: &str, tokens: &[Token], has_bodies: bool) -> (usize, BodyEffect, Faults) {
    let mut open: Vec<Token> = Vec::new();
    let mut faults = Faults::default();
    let closes = has_bodies && tokens[0].kind == Kind::CloseBrace;
    let mut length = usize::from(closes);
    let mut unmatched_in_line = 0;
    while let Some(&token) = tokens.get(length) {
        if token.starts_line {
            // In `{a, b)` or `x{0]`, one bracket is mistyped. It must not claim the `}` of a body.
            if unmatched_in_line > 0 && has_bodies && is_whole_operator(text, &tokens[..length]) {
                open.truncate(open.len().saturating_sub(unmatched_in_line));
            }
            unmatched_in_line = 0;
        }
        if length > 0 && token.starts_line && !goes_on(text, tokens, length, &open) {
            let is_label = tokens.get(length + 1).is_some_and(|next| next.kind == Kind::Colon);
            let has_left = || depth(text, token.span.start) < depth(text, tokens[0].span.start);
            let follows_body = has_bodies && token.kind == Kind::Arrow && has_left();
            let belongs_above = layout::needs_line_above(token.kind)
                || is_cut_header(text, tokens, length)
                || (token.kind == Kind::Slash && tokens[0].spells(text, &[Kind::Always]));
            let follows_question = tokens[length - 1].kind == Kind::Question
                && depth(text, token.span.start) > depth(text, tokens[0].span.start);
            if !follows_question && (is_label || follows_body || !belongs_above) {
                break;
            }
            faults.breaks.push(length);
        }
        let in_braces = || has(&open, &[Kind::OpenBrace]);
        let is_mistyped = || !open.is_empty() && !token.starts_line && tokens[0].starts_line;
        match token.kind {
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace => {
                if open.len() == limits::NESTING.max {
                    faults.brackets = faults.brackets.or(Some(BracketFault::TooDeep(token.span)));
                } else if token.kind == Kind::OpenBrace
                    && faults.brackets.is_none()
                    && !closes
                    && !in_braces()
                    && opens_body(text, tokens, length)
                {
                    let length = length + 1 + rest_of_header(&tokens[length..]);
                    return (length, BodyEffect::Opens, faults);
                }
                open.push(token);
            }
            Kind::CloseBrace
                if has_bodies && faults.brackets.is_none() && !in_braces() && !is_mistyped() =>
            {
                break;
            }
            // A brace closes all that was left open inside it; the parser reports that.
            Kind::CloseBrace => while open.pop().is_some_and(|top| top.kind != Kind::OpenBrace) {},
            Kind::CloseParen | Kind::CloseBracket => {
                let matched = open.pop_if(|top| top.kind != Kind::OpenBrace);
                unmatched_in_line += usize::from(matched.is_none() && !open.is_empty());
            }
            _ => {}
        }
        length += 1;
    }
    // The parser can tell where any other bracket should have been closed.
    let brace = open.first().filter(|bracket| bracket.kind == Kind::OpenBrace);
    faults.brackets = faults.brackets.or(brace.map(|it| BracketFault::UnclosedBrace(it.span)));
    let effect = if closes {
        BodyEffect::Closes
    } else if begins_header(text, &tokens[..length]) {
        BodyEffect::MayOpen
    } else if matches!(tokens[0].kind, Kind::CloseParen | Kind::CloseBracket | Kind::Arrow) {
        BodyEffect::MayClose
    } else {
        BodyEffect::Plain
    };
    (length, effect, faults)
}

/// Whether the tokens are a vertex without arms in braces, whose last line does not go on.
fn is_whole_operator(text: &str, tokens: &[Token]) -> bool {
    let [_, _, first, .., last] = tokens else { return false };
    begins_vertex(tokens)
        && !first.spells(text, &[Kind::Branch, Kind::Priority])
        && !last.kind.continues_line()
}

/// Whether the line that begins with the token `at` belongs to the statement above it.
fn goes_on(text: &str, tokens: &[Token], at: usize, open: &[Token]) -> bool {
    let (last, rest) = (tokens[at - 1].kind, &tokens[at..]);
    if !last.continues_line() && open.is_empty() {
        return false;
    }
    if begins_vertex(rest) && !awaits_colon(&tokens[..at]) {
        // `guard: target` is a mistyped arm; read as a vertex it would be an error too.
        let closing = closing_brace_ahead(rest).filter(|_| !open.is_empty());
        let in_braces = has(open, &[Kind::OpenBrace]);
        return closing.is_some_and(|brace| {
            in_braces && depth(text, brace.span.start) >= depth(text, tokens[0].span.start)
        });
    }
    (matches!(last, Kind::Arrow | Kind::Assign) && !open.is_empty())
        || !begins_declaration(text, rest)
}

/// Whether the tokens end in the middle of a `?:`, so that `name :` after them is no label.
fn awaits_colon(tokens: &[Token]) -> bool {
    let mut recent = tokens.iter().rev().take(256).map(|token| token.kind);
    let mut colons = 0;
    recent.any(|kind| {
        colons += isize::from(kind == Kind::Colon) - isize::from(kind == Kind::Question);
        colons < 0
    })
}

/// Whether the `{` at `brace` opens a body. After a faulty header, the vertex behind it tells.
fn opens_body(text: &str, tokens: &[Token], brace: usize) -> bool {
    let has_arms = |token: &Token| {
        token.spells(text, &[Kind::Branch, Kind::Priority]) || token.kind == Kind::CloseBracket
    };
    let head = &tokens[..brace];
    begins_header(text, &tokens[..=brace])
        || (begins_vertex(&tokens[brace + 1..])
            && !head.iter().rev().take(4).any(has_arms)
            && opening_keyword(text, head).is_none())
}

/// Whether a header or a call goes on with the token `at`: its name, or the `(` after that.
fn is_cut_header(text: &str, tokens: &[Token], at: usize) -> bool {
    let keyword_at = if begins_vertex(tokens) { 2 } else { 0 };
    let [keyword, name, bracket, ..] = &tokens[keyword_at..] else { return false };
    let keywords: &[_] =
        if keyword_at == 0 { &[Kind::Macro, Kind::Routine] } else { &[Kind::Call] };
    let fits = match bracket.kind {
        Kind::OpenParen => (keyword_at + 1..=keyword_at + 2).contains(&at),
        Kind::OpenBrace => keyword_at == 0 && at == 1,
        _ => false,
    };
    fits && name.kind == Kind::Name && keyword.spells(text, keywords)
}

/// How many tokens after the `{` that `tokens` begins with are still the header's, because that
/// brace is doubled or stands for a `(`.
fn rest_of_header(tokens: &[Token]) -> usize {
    let is_listed = |token: &&Token| {
        !token.starts_line && matches!(token.kind, Kind::Name | Kind::Comma | Kind::CloseParen)
    };
    let listed = tokens[1..].iter().take_while(is_listed).count();
    let goes_on = matches!(tokens[listed].kind, Kind::OpenBrace | Kind::CloseParen)
        && tokens.get(listed + 1).is_some_and(|next| next.kind == Kind::OpenBrace);
    if goes_on { listed + 1 } else { 0 }
}

/// The next brace, if it is a `}` not far away, which marks what lies before it as arms.
pub fn closing_brace_ahead(tokens: &[Token]) -> Option<&Token> {
    let braces = [Kind::OpenBrace, Kind::CloseBrace];
    let next_brace = tokens.iter().take(256).find(|token| braces.contains(&token.kind));
    next_brace.filter(|brace| brace.kind == Kind::CloseBrace)
}

/// A keyword and a name side by side can continue no list, guard or arm.
fn begins_declaration(text: &str, tokens: &[Token]) -> bool {
    const AFTER_NAMES: [Kind; 5] = [Kind::Affects, Kind::For, Kind::Until, Kind::Within, Kind::To];
    if let [no, minus, reset, rest @ ..] = tokens
        && minus.kind == Kind::Minus
        && no.spells(text, &[Kind::No])
    {
        let is_whole = rest.first().is_none_or(|next| next.kind == Kind::Name);
        return reset.spells(text, &[Kind::Reset]) && is_whole;
    }
    if let [active, minus, low, name, ..] = tokens
        && minus.kind == Kind::Minus
    {
        return active.spells(text, &[Kind::Active])
            && low.spells(text, &[Kind::Low])
            && name.kind == Kind::Name;
    }
    matches!(tokens, [keyword, name, ..]
        if name.kind == Kind::Name
            && !name.starts_line
            && keyword.spells(text, &Kind::DECLARATIONS)
            && !name.spells(text, &AFTER_NAMES))
}

pub fn has(tokens: &[Token], kinds: &[Kind]) -> bool {
    tokens.iter().any(|token| kinds.contains(&token.kind))
}

/// Whether a segment looks like an arm that has lost its `branch`.
pub fn is_arm(text: &str, tokens: &[Token]) -> bool {
    let is_declaration = match opening_keyword(text, tokens) {
        Some(Kind::Start) => true,
        Some(_) => tokens.get(1).is_some_and(|it| !matches!(it.kind, Kind::Arrow | Kind::Slash)),
        None => tokens[0].kind == Kind::CloseBrace,
    };
    has(tokens, &[Kind::Arrow]) && !has(tokens, &[Kind::Colon]) && !is_declaration
}
