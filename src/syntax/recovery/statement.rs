//! Reports a statement that does not parse, and keeps the segments of that one mistake together.

use super::mistakes::{Reporter, layout};
use super::partial;
use super::split::{self, BodyEffect, BracketFault, Faults, Segment};
use crate::diagnostic::{Diagnostics, limits};
use crate::syntax::grammar::{Grammar, ParseError, begins_vertex, opening_keyword};
use crate::syntax::token::{Token, TokenKind as Kind};
use crate::syntax::tree::StatementKind;

pub struct Recovery<'t> {
    text: &'t str,
    tokens: &'t [Token],
    reporter: Reporter<'t>,
}

impl<'t> Recovery<'t> {
    pub fn new(text: &'t str, tokens: &'t [Token]) -> Self {
        Self { text, tokens, reporter: Reporter::new(text, tokens) }
    }

    /// What can be read of the faulty statement that `segments` begins with, and how many it takes.
    pub fn statement(
        &self,
        grammar: &mut Grammar<'t>,
        segments: &[Segment],
        diagnostics: &mut Diagnostics,
    ) -> (StatementKind, usize) {
        let (segment, none) = (&segments[0], Faults::default());
        let faults = segment.faults.as_deref().unwrap_or(&none);
        let (mut kind, mut failures) = match faults.brackets {
            Some(BracketFault::TooDeep(_)) => (None, Vec::new()),
            // The parser still tells the keywords from the names.
            Some(BracketFault::UnclosedBrace(_)) => (None, self.parse(grammar, &segments[..1]).1),
            None => self.parse(grammar, &segments[..1]),
        };
        let (mut taken, mut breaks) = (1, faults.breaks.clone());
        // A statement that stops short may be completed by the next line.
        if faults.brackets.is_none()
            && failures.first().is_some_and(|failure| failure.at == segment.tokens.len())
            && let Some(next) = segments.get(1).filter(|next| may_join(segment, next))
            && next.faults.is_none()
            && !begins_vertex(next.of(self.tokens))
            && opening_keyword(self.text, next.of(self.tokens)).is_none()
        {
            if let (Some(whole), none) = self.parse(grammar, &segments[..2])
                && none.is_empty()
            {
                breaks.push(segment.tokens.len());
                (taken, kind, failures) = (2, Some(whole), none);
            } else {
                self.parse(grammar, &segments[..1]);
            }
        }
        let own = grammar.state.as_read(self.joined(&segments[..taken]));
        let is_loose = !segment.place.closes_body
            && split::is_arm(self.text, segment.of(self.tokens))
            && split::closing_brace_ahead(&self.tokens[segment.tokens.start as usize..]).is_some();
        match faults.brackets {
            Some(BracketFault::TooDeep(span)) => {
                diagnostics.push(limits::NESTING.exceeded("this bracket", span))
            }
            Some(BracketFault::UnclosedBrace(span)) => {
                diagnostics.push(layout::unclosed_brace(self.text, span, &own))
            }
            None if failures.is_empty() => {
                diagnostics.push(layout::broken_line(self.text, &own, &breaks))
            }
            None if is_loose => diagnostics.push(layout::loose_arm(Token::span_of(&own))),
            None => self.reporter.report(&failures, &own, diagnostics),
        }
        let kind = kind.unwrap_or_else(|| {
            let has_arms = own.get(2).is_some_and(|it| it.span.of(self.text) == "priority")
                || split::has(&own, &[Kind::Branch, Kind::OpenBrace]);
            if is_loose || has_arms {
                taken += self.loose_arms(segment, &segments[taken..]);
            }
            if segment.place.closes_body {
                return StatementKind::Close(None);
            }
            let own = grammar.state.as_read(self.joined(&segments[..taken]));
            partial::statement(self.text, &own, segment.effect == BodyEffect::Opens)
        });
        (kind, taken)
    }

    fn joined(&self, segments: &[Segment]) -> &'t [Token] {
        &self.tokens
            [segments[0].tokens.start as usize..segments[segments.len() - 1].tokens.end as usize]
    }

    fn parse(
        &self,
        grammar: &mut Grammar<'t>,
        segments: &[Segment],
    ) -> (Option<StatementKind>, Vec<ParseError>) {
        grammar.parse(self.joined(segments), segments[0].place)
    }

    /// When a `branch` has lost its braces, its arms are no mistakes of their own.
    fn loose_arms(&self, branch: &Segment, below: &[Segment]) -> usize {
        let mut count = 0;
        for next in below.iter().take_while(|next| may_join(branch, next)) {
            let own = next.of(self.tokens);
            if !split::is_arm(self.text, own) && own[0].kind != Kind::CloseBrace {
                break;
            }
            count += 1;
            if split::has(own, &[Kind::CloseBrace]) {
                break;
            }
        }
        count
    }
}

/// No statement reaches across the edge of a body.
fn may_join(segment: &Segment, next: &Segment) -> bool {
    segment.effect != BodyEffect::Opens
        && matches!(next.effect, BodyEffect::Plain | BodyEffect::MayClose)
        && segment.place == next.place
}
