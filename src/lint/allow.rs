//! Reads `// gsac: allow(a, b)` comments and tracks which of them silence something.

use crate::diagnostic::{Code, Span};
use crate::syntax::{Comment, Tree, directive, lines};

#[derive(Default)]
pub struct Allows {
    /// In source order.
    pub entries: Vec<Entry>,
    /// Comments that address gsac and cannot be read.
    pub malformed: Vec<Span>,
    /// Indices of the entries that name a code, sorted by code, then reach, then place.
    by_code: Vec<usize>,
}

/// One name between the parentheses.
#[derive(Clone, Copy)]
pub struct Entry {
    pub name: Span,
    pub code: Option<Code>,
    pub comment: Span,
    /// The name with the comma that joins it to a neighbour; `None` if it is the only one.
    pub in_list: Option<Span>,
    /// Whether the comment says more after the `)`.
    pub has_reason: bool,
    pub used: bool,
    reach: Reach,
    scope: Span,
}

/// Scopes of one reach are equal or apart, which lets a binary search find them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Line,
    Statement,
}

impl Allows {
    pub fn read(text: &str, tree: &Tree) -> Self {
        let mut allows = Self::default();
        let mut last_scope = None;
        for &Comment { span, .. } in &tree.comments {
            let Some(directive) = directive(span.of(text)) else { continue };
            let list = directive.strip_prefix("allow").and_then(|rest| {
                let list = rest.trim_start().strip_prefix('(')?;
                Some((span.end as usize - list.len(), list.split_once(')')?))
            });
            let Some((offset, (list, reason))) = list else {
                allows.malformed.push(span);
                continue;
            };
            let names = names(list, offset);
            if names.is_empty() {
                allows.malformed.push(span);
            }
            // Many comments may stand above one long line.
            let next = tree.token_index(span.start);
            let (reach, scope) = match last_scope {
                Some((same, scope)) if same == next && stands_alone(text, span) => scope,
                _ => scope(text, tree, span, next),
            };
            last_scope = stands_alone(text, span).then_some((next, (reach, scope)));
            for (at, &name) in names.iter().enumerate() {
                let neighbour = |step| names.get(at.checked_add_signed(step)?).copied();
                allows.entries.push(Entry {
                    name,
                    code: Code::from_name(name.of(text)),
                    comment: span,
                    in_list: lines::with_its_comma(neighbour(-1), name, neighbour(1)),
                    has_reason: !reason.trim().is_empty(),
                    used: false,
                    reach,
                    scope,
                });
            }
        }
        let entries = &allows.entries;
        allows.by_code = (0..entries.len()).filter(|&at| entries[at].code.is_some()).collect();
        allows.by_code.sort_by_key(|&at| (entries[at].code, entries[at].reach, entries[at].scope));
        allows
    }

    /// Whether a finding is allowed; the nearest entry that allows it then counts as used.
    pub fn silence(&mut self, code: Code, span: Span) -> bool {
        for reach in [Reach::Line, Reach::Statement] {
            let key = |at: usize| (self.entries[at].code, self.entries[at].reach);
            let first = self.by_code.partition_point(|&at| {
                (key(at), self.entries[at].scope.end) <= ((Some(code), reach), span.start)
            });
            if let Some(&at) = self.by_code.get(first)
                && key(at) == (Some(code), reach)
                && self.entries[at].scope.start < span.end
            {
                self.entries[at].used = true;
                return true;
            }
        }
        false
    }

    pub fn mention(&self, code: Code) -> bool {
        self.entries.iter().any(|entry| entry.code == Some(code))
    }

    /// For a rule that could not decide everything, so that no `allow` of it is called needless.
    pub fn mark_used(&mut self, code: Code) {
        for entry in &mut self.entries {
            entry.used |= entry.code == Some(code);
        }
    }
}

fn names(list: &str, mut offset: usize) -> Vec<Span> {
    let name = |item: &str| {
        let start = offset + item.len() - item.trim_start().len();
        offset += item.len() + 1;
        (!item.trim().is_empty()).then(|| Span::new(start, start + item.trim().len()))
    };
    list.split(',').filter_map(name).collect()
}

fn stands_alone(text: &str, comment: Span) -> bool {
    let before = Span { start: lines::start_of_line(text, comment.start), end: comment.start };
    before.of(text).trim().is_empty()
}

/// The comment's own line; if it stands alone, the next statement, or inside one the next line.
/// A scope includes the comment where it can, so that a finding about the comment is covered.
fn scope(text: &str, tree: &Tree, comment: Span, next_token: usize) -> (Reach, Span) {
    let line_of = |offset| Span {
        start: lines::start_of_line(text, offset),
        end: lines::end_of_line(text, offset),
    };
    let Some(next) = tree.tokens.get(next_token).filter(|_| stands_alone(text, comment)) else {
        return (Reach::Line, line_of(comment.start));
    };
    let below = tree.statements.partition_point(|statement| statement.span.end <= comment.start);
    match tree.statements.get(below) {
        Some(statement) if statement.span.start == next.span.start => {
            let above = below.checked_sub(1).map(|above| tree.statements[above].span.end);
            let start = above.map_or(0, |end| line_of(end).end);
            (Reach::Statement, Span { start, end: line_of(statement.span.end).end })
        }
        _ => (Reach::Line, line_of(next.span.start)),
    }
}
