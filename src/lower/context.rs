//! The source that all stages read, and where they report errors and the names that they meet.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::name_index::{Mention, NameIndex, Recording};
use super::{Bodies, Definition, DefinitionKind, ScopeId, ScopeKind, Symbol, Undefined};
use crate::diagnostic::{Code, Diagnostic, Diagnostics, Span, limits};
use crate::graph::Docs;
use crate::logic::Budget;
use crate::syntax::mistakes::values::not_a_range;
use crate::syntax::tree::{Names, Statement, StatementKind};
use crate::syntax::{Token, Tree};
use crate::text::{Name, NameRange, normalized};

pub(super) struct Context<'a> {
    pub text: &'a str,
    pub tree: &'a Tree,
    pub diagnostics: &'a mut Diagnostics,
    pub undefined: &'a mut Undefined,
    pub index: NameIndex,
    /// For all work on the cubes of guards.
    pub guard_budget: Budget,
    /// For names that a short text stands for: in ranges, groups and stretches of chains.
    pub name_budget: Budget,
    /// The errors that a copy of a body has reported, which its other copies do not repeat.
    reported: FxHashSet<(Span, Code)>,
}

impl<'a> Context<'a> {
    pub fn new(
        text: &'a str,
        tree: &'a Tree,
        recording: Recording,
        undefined: &'a mut Undefined,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        Self {
            text,
            tree,
            diagnostics,
            undefined,
            index: NameIndex::new(recording, tree.tokens.len()),
            guard_budget: Budget::new(limits::GUARD_WORK.max),
            name_budget: Budget::new(limits::RANGE_TOTAL.max),
            reported: FxHashSet::default(),
        }
    }

    #[inline]
    pub fn name(&self, span: Span) -> Cow<'a, str> {
        normalized(span.of(self.text))
    }

    pub fn mention(&self, span: Span) -> Mention {
        Mention { name: self.name(span).into(), span, in_range: false }
    }

    /// The tokens of a span on one line, without comments.
    pub fn spelled(&self, span: Span) -> String {
        self.spelled_with(span, |token| self.name(token.span))
    }

    pub fn spelled_with(&self, span: Span, spell: impl Fn(&Token) -> Cow<'a, str>) -> String {
        let (mut line, mut end) = (String::new(), span.start);
        for token in self.tree.tokens_in(span) {
            if token.span.start > end {
                line.push(' ');
            }
            line.push_str(&spell(token));
            end = token.span.end;
        }
        line
    }

    #[inline]
    pub fn docs(&self, of: Span) -> Docs {
        self.tree.docs_before(self.text, of.start).map(Into::into)
    }

    /// The first statement of a kind that a file may hold only once, with its `content`.
    pub fn sole_statement<T>(
        &mut self,
        keyword: &str,
        content: fn(&StatementKind) -> Option<T>,
    ) -> Option<(&'a Statement, T)> {
        let statements = self.tree.declarations();
        let mut found =
            statements.filter_map(|statement| Some((statement, content(&statement.kind)?)));
        let first = found.next()?;
        for (again, _) in found {
            self.report_given_twice(keyword, again, first.0);
        }
        Some(first)
    }

    /// A name, or each name of a range, outside all bodies. `None` after an error.
    pub fn mentions(&mut self, names: Names) -> Option<impl Iterator<Item = Mention> + use<>> {
        self.try_mentions(names).map_err(|error| self.report(*error)).ok()
    }

    pub fn try_mentions(
        &mut self,
        names: Names,
    ) -> Result<impl Iterator<Item = Mention> + use<>, Box<Diagnostic>> {
        let span = names.span();
        let (mut single, mut range) = (None, None);
        if let Some(last) = names.last {
            let ends = [names.first.of(self.text), last.of(self.text)];
            let checked = self.checked_range(ends, span);
            range = Some(checked.inspect_err(|_| self.undefined.suppress_stems(ends))?.names());
        } else {
            single = Some(self.mention(span));
        }
        let in_range = move |name| Mention { name, span, in_range: true };
        Ok(single.into_iter().chain(range.into_iter().flatten().map(in_range)))
    }

    fn checked_range(&mut self, ends: [&str; 2], span: Span) -> Result<NameRange, Box<Diagnostic>> {
        let [first, last] = ends;
        let range = NameRange::new(first, last).ok_or_else(|| not_a_range(first, last, span))?;
        if range.len() > limits::RANGE_LENGTH.max {
            return Err(limits::RANGE_LENGTH.exceeded("this range", span).into());
        }
        let spent = self.name_budget.spend(range.len());
        spent.map_err(|_| limits::RANGE_TOTAL.exceeded("this file", span))?;
        Ok(range)
    }

    /// Records a definition, and gives its index.
    pub fn define(&mut self, span: Span, kind: DefinitionKind) -> u32 {
        let mention = self.mention(span);
        self.index.add_definition(&mention, Symbol::Defined(self.index.definitions.len() as u32));
        self.add_definition(mention.name, span, kind)
    }

    /// Like [`Self::define`], for a name whose place is recorded already.
    pub fn add_definition(&mut self, name: Name, span: Span, kind: DefinitionKind) -> u32 {
        let statement = self.tree.statements.partition_point(|it| it.span.end < span.end) as u32;
        self.index.definitions.push(Definition { name, span, statement, kind });
        self.index.definitions.len() as u32 - 1
    }

    /// Reports a mistake outside all bodies.
    pub fn report(&mut self, error: Diagnostic) {
        self.diagnostics.push(error);
    }

    /// Reports a mistake in a body once for all its copies, with the calls that led to the first.
    pub fn report_in(&mut self, bodies: &Bodies, scope: Option<ScopeId>, mut error: Diagnostic) {
        if scope.is_some() && !self.reported.insert((error.span, error.code)) {
            return;
        }
        for id in bodies.enclosing(scope).take(Diagnostic::MOST_RELATED) {
            let scope = bodies.scope(id);
            if let ScopeKind::Macro { name, definition } = &scope.kind
                && scope.span != *definition
            {
                error = error.related(scope.span, format!("in this call of `{name}`"));
            }
        }
        self.diagnostics.push(error);
    }

    /// Whether an error here would be dropped, so that wording it is wasted work.
    pub fn would_drop(&self, code: Code, span: Span) -> bool {
        self.diagnostics.is_full() || self.reported.contains(&(span, code))
    }
}
