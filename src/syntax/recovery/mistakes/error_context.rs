//! The tokens around a failure. Offsets count from the offending token: -1 is the one before.

use rustc_hash::FxHashSet;

use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span, quoted, spelling};
use crate::syntax::grammar::{NameRole, ParseError, declared_signals};
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::Operator;

/// Names from anywhere in the file, which tell a lost arrow from a lost comma.
pub struct KnownNames<'a> {
    pub labels: FxHashSet<&'a str>,
    pub targets: FxHashSet<&'a str>,
    pub callees: FxHashSet<&'a str>,
    /// Signals, memories and groups.
    pub signals: FxHashSet<&'a str>,
    /// Those of them that are no inputs.
    pub outputs: FxHashSet<&'a str>,
}

impl<'a> KnownNames<'a> {
    pub fn new(text: &'a str, tokens: &[Token]) -> Self {
        let (mut labels, mut targets) = (FxHashSet::default(), FxHashSet::default());
        let mut callees = FxHashSet::default();
        let (mut signals, mut outputs) = (FxHashSet::default(), FxHashSet::default());
        for line in tokens.chunk_by(|last, next| !next.starts_line || last.kind == Kind::Comma) {
            let names = || declared_signals(text, line).map(|it| it.span.of(text));
            signals.extend(names());
            if !line[0].spells(text, &[Kind::Conditions, Kind::Inputs]) {
                outputs.extend(names());
            }
        }
        for pair in tokens.windows(2) {
            match (pair[0].kind, pair[1].kind) {
                (Kind::Name, Kind::Name) if pair[0].spells(text, &[Kind::Macro, Kind::Routine]) => {
                    callees.insert(pair[1].span.of(text))
                }
                // This colon is that of a slice or a `?:`.
                (Kind::Name, Kind::Colon)
                    if !pair[0].starts_line && signals.contains(pair[0].span.of(text)) =>
                {
                    continue;
                }
                (Kind::Name, Kind::Colon) => labels.insert(pair[0].span.of(text)),
                (Kind::Arrow | Kind::Then | Kind::Else, Kind::Name) => {
                    targets.insert(pair[1].span.of(text))
                }
                _ => continue,
            };
        }
        Self { labels, targets, callees, signals, outputs }
    }
}

/// The title of a fix that respells something.
pub fn replacing(wrong: &str, right: &str) -> String {
    format!("Replace {} with {}", quoted(wrong), quoted(right))
}

pub struct ErrorContext<'a> {
    pub text: &'a str,
    /// The whole statement.
    pub tokens: &'a [Token],
    pub failure: ParseError,
    pub known: &'a KnownNames<'a>,
}

impl<'a> ErrorContext<'a> {
    /// The most tokens that are looked at along a line.
    const LOOKAHEAD: isize = 256;

    pub fn token(&self, offset: isize) -> Option<&'a Token> {
        self.tokens.get(self.failure.at.checked_add_signed(offset)?)
    }

    /// The offset of the statement's token with this index.
    pub fn offset_of(&self, index: usize) -> isize {
        index as isize - self.failure.at as isize
    }

    pub fn kind(&self, offset: isize) -> Option<Kind> {
        self.token(offset).map(|token| token.kind)
    }

    pub fn is(&self, offset: isize, kinds: &[Kind]) -> bool {
        self.kind(offset).is_some_and(|kind| kinds.contains(&kind))
    }

    /// Past the end of the statement, its last token.
    pub fn span(&self, offset: isize) -> Span {
        self.token(offset).or(self.tokens.last()).map_or(Span::default(), |token| token.span)
    }

    pub fn word(&self, offset: isize) -> &'a str {
        self.token(offset).map_or("", |token| token.span.of(self.text))
    }

    pub fn says(&self, offset: isize, words: &[&str]) -> bool {
        words.iter().any(|word| word.eq_ignore_ascii_case(self.word(offset)))
    }

    /// Whether a name looks like a mistake for this keyword.
    pub fn resembles(&self, offset: isize, keyword: Kind) -> bool {
        self.is(offset, &[Kind::Name])
            && spelling::closest(self.word(offset), [keyword.spelling()]).is_some()
    }

    pub fn expects(&self, kind: Kind) -> bool {
        self.failure.expects(kind)
    }

    pub fn first_expected(&self, kinds: &[Kind]) -> Option<Kind> {
        kinds.iter().copied().find(|&kind| self.expects(kind))
    }

    pub fn expects_name(&self, role: NameRole) -> bool {
        self.failure.expects_name(role)
    }

    pub fn is_signal(&self, offset: isize) -> bool {
        self.is(offset, &[Kind::Name]) && self.known.signals.contains(self.word(offset))
    }

    /// Whether no blank stands between this token and the one before.
    pub fn touches(&self, offset: isize) -> bool {
        self.token(offset - 1)
            .zip(self.token(offset))
            .is_some_and(|(a, b)| a.span.end == b.span.start)
    }

    pub fn is_operator(&self, offset: isize) -> bool {
        self.kind(offset).and_then(Operator::of).is_some()
    }

    /// Whether an operand of an expression could begin at the offending token.
    pub fn expects_operand(&self) -> bool {
        self.expects(Kind::OpenParen) && self.expects(Kind::Name)
    }

    /// Whether an operand of an expression stands before the offending token.
    pub fn expects_operator(&self) -> bool {
        self.expects(Kind::And) || self.expects(Kind::Plus)
    }

    /// The last token of the name, number or parentheses at `offset`, with their indices.
    pub fn operand_end(&self, offset: isize) -> Option<isize> {
        let after = |at: isize| {
            let tokens = self.tokens.get(self.failure.at.checked_add_signed(at)?..)?;
            Some(at + Token::bracket_length(tokens)? as isize)
        };
        let mut end = after(offset)
            .filter(|_| self.is(offset, &[Kind::Name, Kind::Number, Kind::OpenParen]))?;
        while self.is(end, &[Kind::OpenBracket, Kind::OpenParen]) && self.touches(end) {
            end = after(end)?;
        }
        Some(end - 1)
    }

    pub fn text_over(&self, first: isize, last: isize) -> &'a str {
        self.span(first).to(self.span(last)).of(self.text)
    }

    /// The text from a token to the end of the statement.
    pub fn text_from(&self, offset: isize) -> &'a str {
        self.text_over(offset, self.last())
    }

    /// The offset of the statement's last token.
    pub fn last(&self) -> isize {
        self.offset_of(self.tokens.len() - 1)
    }

    /// Whether an arm of a `branch` could begin at the offending token.
    pub fn expects_arm(&self) -> bool {
        self.expects(Kind::Else) && self.expects(Kind::Name)
    }

    /// The keyword that opens the statement, or its first name.
    pub fn opener(&self) -> Kind {
        self.tokens[0].kind
    }

    pub fn is_vertex(&self) -> bool {
        matches!(self.opener(), Kind::Name | Kind::Underscore)
            && self.is(self.offset_of(1), &[Kind::Colon])
    }

    pub fn is_target(&self, offset: isize) -> bool {
        self.is(offset, &[Kind::End, Kind::Never]) || self.known.labels.contains(self.word(offset))
    }

    /// Whether the line has ended before this token.
    pub fn is_line_over(&self, offset: isize) -> bool {
        self.token(offset).is_none_or(|token| token.starts_line)
    }

    /// The offsets from the offending token to the end of its line.
    pub fn rest_of_line(&self) -> impl Iterator<Item = isize> {
        (0..Self::LOOKAHEAD).take_while(|&offset| offset == 0 || !self.is_line_over(offset))
    }

    /// Whether the statement holds a token of this kind.
    pub fn has(&self, kind: Kind) -> bool {
        self.tokens.iter().any(|token| token.kind == kind)
    }

    pub fn lies_ahead(&self, kind: Kind) -> bool {
        self.rest_of_line().any(|offset| self.is(offset, &[kind]))
    }

    /// A `#` or `--` is reported already, and may have swallowed the rest of the statement.
    pub fn is_cut_by_foreign_comment(&self) -> bool {
        let rest = self.text[self.span(-1).end as usize..].trim_start_matches([' ', '\t']);
        // So may a `;` in an assertion, whose `for N` or `within N` reads like prose.
        let cuts_window = matches!(self.opener(), Kind::Assert | Kind::Assume)
            && self.token(0).is_none()
            && rest.starts_with(';');
        self.failure.at > 0
            && (rest.starts_with('#') && self.word(0) != "#"
                || rest.starts_with("--")
                || cuts_window)
    }

    pub fn error(&self, offset: isize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::Syntax, self.span(offset), message)
    }

    pub fn error_over(&self, first: isize, last: isize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::Syntax, self.span(first).to(self.span(last)), message)
    }

    /// A suggestion to write `right` for the tokens from `first` to `last`.
    pub fn rewriting(&self, first: isize, last: isize, right: &str) -> Fix {
        let span = self.span(first).to(self.span(last));
        Fix::suggested(replacing(span.of(self.text), right), vec![self.replace(span, right)])
    }

    /// "`wrong` should be `right`" for the tokens from `first` to `last`.
    pub fn respell(&self, first: isize, last: isize, right: &str, safe: bool) -> Diagnostic {
        let wrong = self.text_over(first, last);
        let message = format!("{} should be `{right}`", quoted(wrong));
        let fix = self.rewriting(first, last, right);
        let error = self.error_over(first, last, message).fix(Fix { safe, ..fix });
        match spelling::look_alike(wrong, right) {
            Some((letter, _)) => {
                error.label(format!("holds the {}", spelling::describe_letter(letter)))
            }
            None => error.label(format!("write `{right}`")),
        }
    }

    /// A replacement that does not run into a neighbouring word.
    pub fn replace(&self, span: Span, text: &str) -> Edit {
        let is_word = unicode_ident::is_xid_continue;
        let needs_gap = |neighbour: Option<char>, own: Option<char>| {
            let touches =
                neighbour.is_some_and(is_word) && (own.is_some_and(is_word) || text == "->");
            if touches { " " } else { "" }
        };
        let before =
            needs_gap(self.text[..span.start as usize].chars().next_back(), text.chars().next());
        let after =
            needs_gap(self.text[span.end as usize..].chars().next(), text.chars().next_back());
        Edit::replace(span, format!("{before}{text}{after}"))
    }

    /// "`kind` is missing" between the token at `offset` and the one before it.
    pub fn lacks(&self, offset: isize, kind: Kind) -> Diagnostic {
        let (wanted, before) = (kind.spelling(), self.span(offset - 1));
        let edit = match kind {
            Kind::Comma | Kind::Colon | Kind::CloseParen | Kind::CloseBracket | Kind::Greater => {
                Edit::insert(before.end, wanted)
            }
            Kind::At => Edit::insert(self.span(offset).start, wanted),
            _ => self.replace(Span::at(before.end), &format!(" {wanted}")),
        };
        let message = format!("`{wanted}` is missing after {}", quoted(self.word(offset - 1)));
        let error =
            self.error(offset - 1, message).label(format!("expected `{wanted}` after this"));
        error.fix(Fix::suggested(format!("Insert `{wanted}`"), vec![edit]))
    }

    /// An error whose fix removes the token.
    pub fn needless(&self, offset: isize, message: impl Into<String>, safe: bool) -> Diagnostic {
        self.error(offset, message).label("not needed").fix(self.removal(offset, safe))
    }

    /// Deletes a token with the blanks on one side of it.
    pub fn removal(&self, offset: isize, safe: bool) -> Fix {
        let span = self.span(offset);
        let before = self.text[..span.start as usize].trim_end_matches([' ', '\t']);
        let after = &self.text[span.end as usize..];
        let is_followed_by_blank = after.starts_with(char::is_whitespace) || after.is_empty();
        let takes_blanks = is_followed_by_blank && !self.is_line_over(offset);
        let span = if takes_blanks { Span { start: before.len() as u32, ..span } } else { span };
        let title = format!("Remove {}", quoted(self.word(offset)));
        Fix { safe, ..Fix::suggested(title, vec![Edit::delete(span)]) }
    }
}
