//! Puts tokens and comments on lines. The author's line breaks stay; only blocks get new ones.

use super::page::Page;
use super::spacing::Spacing;
use crate::diagnostic::Span;
use crate::syntax::tree::Block;
use crate::syntax::{Comment, Token, TokenKind as Kind, Tree, directive};

const INDENT: usize = 2;
/// Parentheses deeper than this indent no further.
const DEEPEST_INDENT: usize = 4;

pub fn lay_out<'a>(text: &'a str, tree: &'a Tree) -> Page<'a> {
    let mut layout = Formatter {
        text,
        comments: &tree.comments,
        page: Page::default(),
        read_to: 0,
        previous: None,
        keeps_lines: false,
        spacing: Spacing::default(),
    };
    for index in 0..tree.statements.len() {
        layout.statement(tree, index);
    }
    layout.comments_before(text.len() as u32, 0, true);
    layout.page
}

/// Where a token goes.
#[derive(Clone, Copy)]
enum Placement {
    /// On a new line, which may follow a blank one.
    Item { indent: usize, may_follow_blank: bool },
    /// On this line, unless the author began a new one here.
    Flow { indent: usize },
}

struct Formatter<'a> {
    text: &'a str,
    /// Those not yet placed.
    comments: &'a [Comment],
    page: Page<'a>,
    /// The end of the last token or comment taken from the text.
    read_to: u32,
    previous: Option<Kind>,
    /// An `allow` comment applies to a line, so a statement that holds one gets no new breaks.
    keeps_lines: bool,
    spacing: Spacing,
}

impl Formatter<'_> {
    /// Begins a line for the first token of a statement, unless it stays in a one-line body.
    fn begin(&mut self, tree: &Tree, index: usize) {
        let statement = &tree.statements[index];
        let first = &tree.tokens_of(statement)[0];
        let indent = INDENT * tree.blocks_around(index).count();
        let closes = first.kind == Kind::CloseBrace;
        let may_follow_blank = self.previous != Some(Kind::OpenBrace);
        if closes {
            self.comments_before(first.span.start, indent + INDENT, may_follow_blank);
        }
        let own_body = || match tree.block(index - 1) {
            Some(opened) => Some(opened),
            None => tree.blocks_around(index - usize::from(closes)).next(),
        };
        let stays = !first.starts_line
            && (own_body().is_some_and(|body| fits_one_line(tree, body))
                || self.holds_directive(first.span));
        let own_line = Placement::Item { indent, may_follow_blank: may_follow_blank && !closes };
        self.place(first, if stays { Placement::Flow { indent } } else { own_line });
    }

    fn statement(&mut self, tree: &Tree, index: usize) {
        let statement = &tree.statements[index];
        let tokens = tree.tokens_of(statement);
        self.spacing = Spacing::default();
        self.begin(tree, index);
        self.spacing = Spacing::of(&statement.kind);
        self.keeps_lines = self.holds_directive(statement.span);
        let (base, mut rest) = (self.page.indent(), &tokens[1..]);
        while let Some((token, after)) = rest.split_first() {
            let has_arms = matches!(self.previous, Some(Kind::Branch | Kind::Priority));
            let has_values = self.previous == Some(Kind::CloseBracket);
            let closes =
                matches!(token.kind, Kind::CloseBrace | Kind::CloseParen) && after.is_empty();
            self.place(
                token,
                Placement::Flow { indent: if closes { base } else { base + INDENT } },
            );
            rest = after;
            if token.kind == Kind::OpenBrace && (has_arms || has_values) {
                let Some(length) = Token::bracket_length(&tokens[tokens.len() - rest.len() - 1..])
                else {
                    continue;
                };
                self.block(&rest[..length - 2], &rest[length - 2], has_arms);
                rest = &rest[length - 1..];
            } else if token.kind == Kind::If {
                self.flow(rest, base, None);
                return;
            }
        }
    }

    /// The arms of a branch or the values of a field, and the closing brace.
    fn block(&mut self, mut inside: &[Token], close: &Token, is_branch: bool) {
        let outer = self.page.indent();
        let indent = outer + INDENT;
        let is_broken = close.starts_line || inside.iter().any(|token| token.starts_line);
        let spreads = !self.keeps_lines && (is_broken || (is_branch && !inside.is_empty()));
        let pivot = if is_branch { Kind::Arrow } else { Kind::Assign };
        let mut may_follow_blank = false;
        while let Some((first, rest)) = inside.split_first() {
            // An item ends with the operand after its arrow or `=`, and a comma may follow.
            let head =
                (rest.iter().take_while(|token| token.kind != pivot).count() + 1).min(rest.len());
            let (item, after) =
                rest.split_at(head + Token::bracket_length(&rest[head..]).unwrap_or(0));
            let comma = after.first().filter(|token| token.kind == Kind::Comma);
            inside = &after[usize::from(comma.is_some())..];

            let own_line = spreads || first.starts_line;
            let place = if own_line {
                Placement::Item { indent, may_follow_blank }
            } else {
                Placement::Flow { indent }
            };
            self.spacing.begin_arm();
            self.place(first, place);
            self.flow(item, indent, own_line.then_some(pivot));
            match comma {
                Some(comma) if self.keeps_lines => self.place(comma, Placement::Flow { indent }),
                _ if self.keeps_lines || is_branch => {}
                _ if spreads || !inside.is_empty() => self.page.write(","),
                _ => {}
            }
            may_follow_blank = true;
        }
        self.comments_before(close.span.start, indent, may_follow_blank);
        let own_line = Placement::Item { indent: outer, may_follow_blank: false };
        self.place(close, if spreads { own_line } else { Placement::Flow { indent: outer } });
    }

    /// The rest of an item or an `if`, whose line is indented by `base`.
    fn flow(&mut self, tokens: &[Token], base: usize, mut pivot: Option<Kind>) {
        let mut depth =
            usize::from(matches!(self.previous, Some(Kind::OpenParen | Kind::OpenBrace)));
        for token in tokens {
            let mut levels = depth.max(1);
            if matches!(token.kind, Kind::CloseParen | Kind::CloseBrace) {
                depth = depth.saturating_sub(1);
                levels = depth;
            }
            pivot = pivot.filter(|_| !token.starts_line);
            if pivot == Some(token.kind) {
                self.page.mark_pivot();
            }
            self.place(
                token,
                Placement::Flow { indent: base + INDENT * levels.min(DEEPEST_INDENT) },
            );
            depth += usize::from(matches!(token.kind, Kind::OpenParen | Kind::OpenBrace));
        }
    }

    fn place(&mut self, token: &Token, place: Placement) {
        let new_line = match place {
            Placement::Item { indent, may_follow_blank } => Some((indent, may_follow_blank)),
            Placement::Flow { indent } => token.starts_line.then_some((indent, false)),
        };
        let has_space = self.spacing.advance(self.previous, token.kind);
        if let Some((indent, may_follow_blank)) = new_line {
            self.comments_before(token.span.start, indent, may_follow_blank);
            let blank = may_follow_blank && self.line_ends_before(token.span.start) > 1;
            self.page.start_line(indent, blank);
        } else if has_space {
            self.page.write(" ");
        }
        self.page.write(match token.kind.spelling() {
            "" => token.span.of(self.text),
            spelling => spelling,
        });
        (self.previous, self.read_to) = (Some(token.kind), token.span.end);
    }

    fn comments_before(&mut self, offset: u32, indent: usize, may_follow_blank: bool) {
        while let Some((comment, rest)) = self.comments.split_first()
            && comment.span.start < offset
        {
            let line_ends = self.line_ends_before(comment.span.start);
            if line_ends > 0 || self.previous.is_none() {
                self.page.start_line(indent, may_follow_blank && line_ends > 1);
            }
            // Only ASCII blanks go: in a misjudged code page the others may be letters.
            self.page.close_with_comment(comment.span.of(self.text).trim_end_matches([' ', '\t']));
            (self.comments, self.read_to) = (rest, comment.span.end);
        }
    }

    fn line_ends_before(&self, offset: u32) -> usize {
        let gap = Span { start: self.read_to, end: offset }.of(self.text);
        gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count()
    }

    /// Whether a `gsac:` comment stands inside the statement or at the end of its last line.
    fn holds_directive(&self, statement: Span) -> bool {
        let is_attached = |comment: &&Comment| {
            let gap = Span { start: statement.end, end: comment.span.start };
            !gap.of(self.text).contains(['\n', '\r'])
        };
        let mut attached = self.comments.iter().take_while(is_attached);
        attached.any(|comment| directive(comment.span.of(self.text)).is_some())
    }
}

/// Whether a body is written on one line, and holds no arms, each of which gets its own.
fn fits_one_line(tree: &Tree, body: &Block) -> bool {
    let [header, close] = [body.header, body.end].map(|at| &tree.statements[at].tokens);
    let breaks = |it: &Token| it.starts_line || matches!(it.kind, Kind::Branch | Kind::Priority);
    !tree.tokens[header.end as usize..=close.start as usize].iter().any(breaks)
}
