//! The errors, with their fixes, for what is defined or set twice.

use super::{Context, Mention};
use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span};
use crate::syntax::tree::Statement;
use crate::syntax::{TokenKind, lines};

impl Context<'_> {
    pub fn report_duplicate(&mut self, noun: &str, again: &Mention, first: Span) {
        let message = format!("the {noun} `{}` is defined twice", again.name);
        let error = Diagnostic::new(Code::DuplicateName, again.span, message)
            .label("defined again here")
            .related(first, "first defined here");
        let mut fix = None;
        if !self.diagnostics.is_full() {
            let is_plain_item = noun == "signal" && !again.in_range;
            let item = self.remove_item(again.span).filter(|_| is_plain_item);
            fix = self.remove_copy(again.span, first).or(item);
        }
        let error = match fix {
            Some(fix) => error.help("remove one of them, or rename it").fix(fix),
            None => error.help("rename one of them"),
        };
        self.diagnostics.push(error);
    }

    pub fn report_given_twice(&mut self, keyword: &str, again: &Statement, first: &Statement) {
        let error =
            Diagnostic::new(Code::DuplicateName, again.span, format!("`{keyword}` is given twice"))
                .label("given again here")
                .related(first.span, "first given here")
                .help("keep one of the two lines")
                .fix(self.remove_statement(again));
        self.diagnostics.push(error);
    }

    /// For two definitions in the name space of signals, in any order.
    pub fn report_clash(&mut self, name: &str, mut places: [Span; 2]) {
        places.sort_unstable();
        let again = Mention { name: name.into(), span: places[1], in_range: false };
        self.report_duplicate("name", &again, places[0]);
    }

    pub fn set_twice(&self, subject: &str, again: &Mention, first: Span) -> Diagnostic {
        let message = format!("`{subject}` sets `{}` twice", again.name);
        Diagnostic::new(Code::DuplicateName, again.span, message)
            .label("set again here")
            .related(first, "first set here")
            .help("keep one of the two")
            .fixes(self.remove_item(again.span).filter(|_| !again.in_range))
    }

    fn statement_at(&self, span: Span) -> &Statement {
        &self.tree.statements[self.tree.statements.partition_point(|it| it.span.end < span.end)]
    }

    /// For two places in two statements that read the same.
    fn remove_copy(&self, again: Span, first: Span) -> Option<Fix> {
        let (again, first) = (self.statement_at(again), self.statement_at(first).span);
        let is_copy = again.span != first && again.span.of(self.text) == first.of(self.text);
        let opens_a_body = self.tree.tokens_of(again).last()?.kind == TokenKind::OpenBrace;
        (is_copy && !opens_a_body).then(|| self.remove_statement(again))
    }

    fn remove_statement(&self, statement: &Statement) -> Fix {
        let edit = Edit::delete(lines::with_its_line(self.text, statement.span));
        Fix::suggested("Remove the second one", vec![edit])
    }

    /// For an item that is the whole of what stands between two commas, or is the only one.
    fn remove_item(&self, item: Span) -> Option<Fix> {
        let statement = self.statement_at(item);
        let tokens = self.tree.tokens_of(statement);
        let (before, rest) =
            tokens.split_at(tokens.partition_point(|it| it.span.start < item.start));
        let after = &rest[rest.partition_point(|token| token.span.start < item.end)..];
        let span = match (before, after) {
            (_, [next, ..]) if !matches!(next.kind, TokenKind::Comma | TokenKind::Arrow) => None,
            ([.., last, comma], _) if comma.kind == TokenKind::Comma => {
                lines::with_its_comma(Some(last.span), item, None)
            }
            (_, [_, next, ..]) => lines::with_its_comma(None, item, Some(next.span)),
            _ => return Some(self.remove_statement(statement)),
        };
        Some(Fix::suggested("Remove the second one", vec![Edit::delete(span?)]))
    }
}
