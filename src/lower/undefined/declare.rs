//! Fixes that declare what is missing.

use super::MissingName;
use crate::diagnostic::{Edit, Fix, Span, quoted};
use crate::graph::SignalKind;
use crate::logic::bits_for;
use crate::syntax::tree::StatementKind;
use crate::syntax::{Name, NameRange, Pattern, Token, TokenKind as Kind, Tree, lines, list_names};

/// A longer range is more likely a slip than something to declare.
const LONGEST_RANGE: usize = 1024;

pub struct DeclarationFixes<'a> {
    text: &'a str,
    tree: &'a Tree,
    /// The ends of the last statements of their kinds.
    microops: Option<u32>,
    conditions: Option<u32>,
    heading: Option<u32>,
    vertex: Option<u32>,
}

impl<'a> DeclarationFixes<'a> {
    pub fn new(text: &'a str, tree: &'a Tree) -> Self {
        let (mut microops, mut conditions, mut heading, mut vertex) = (None, None, None, None);
        for statement in &tree.statements {
            let end = Some(statement.span.end);
            match statement.kind {
                StatementKind::Signals(SignalKind::Microop, _) => microops = end,
                StatementKind::Signals(SignalKind::Condition, _) => conditions = end,
                StatementKind::Algorithm(_) | StatementKind::Structure(_) => heading = end,
                StatementKind::Vertex(_) => vertex = end,
                _ => {}
            }
        }
        let line_end = |end: Option<u32>| end.map(|end| lines::end_of_line(text, end));
        let heading = line_end(microops.or(conditions).or(heading));
        Self { text, tree, microops, conditions, heading, vertex: line_end(vertex) }
    }

    /// New signals come last of their kind, so that no bit of the memory word moves.
    pub fn signals(
        &self,
        kind: SignalKind,
        family: &[&MissingName],
        is_declared: impl Fn(&str) -> bool,
    ) -> Option<Fix> {
        let mut names: Vec<Name> = Vec::new();
        for member in family {
            names.push(member.name.clone());
            // Resolving a range stops at its first missing name.
            let widest =
                member.uses.iter().filter_map(|&span| self.range(span)).max_by_key(NameRange::len);
            let widest = widest.filter(|range| range.len() * family.len() <= LONGEST_RANGE);
            names
                .extend(widest.iter().flat_map(NameRange::names).filter(|name| !is_declared(name)));
        }
        names.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        names.dedup();
        let list = list_names(names.iter().map(|name| (name.as_str(), true)));
        let field = self.field(family)?;
        let (keyword, last) = match kind {
            SignalKind::Microop => ("microops", self.microops),
            SignalKind::Condition => ("conditions", self.conditions),
        };
        let edit = match (last, self.heading) {
            (Some(end), _) => Edit::insert(end, format!(", {list}{field}")),
            (None, Some(end)) => Edit::insert(end, format!("\n{keyword} {list}{field}")),
            (None, None) => Edit::insert(0, format!("{keyword} {list}{field}\n")),
        };
        let fix =
            Fix::suggested(format!("Declare {} after `{keyword}`", quoted(&list)), vec![edit]);
        (field.is_empty() || !list.contains(',')).then_some(fix)
    }

    fn range(&self, span: Span) -> Option<NameRange> {
        let (first, last) = span.of(self.text).split_once("..")?;
        NameRange::new(first.trim(), last.trim())
    }

    fn tokens_after(&self, span: Span) -> &[Token] {
        &self.tree.tokens[self.tree.token_index(span.end)..]
    }

    /// The width and values that the uses call for; empty for a plain signal.
    fn field(&self, family: &[&MissingName]) -> Option<String> {
        let (mut width, mut values) = (0, Vec::new());
        for &span in family.iter().flat_map(|member| &member.uses) {
            let [mark, operand, ..] = self.tokens_after(span) else { continue };
            let word = operand.span.of(self.text);
            match (mark.kind, operand.kind) {
                (Kind::OpenBracket, _) => width = width.max(word.parse::<u8>().ok()? as u32 + 1),
                (Kind::Assign | Kind::Equal | Kind::NotEqual, Kind::Name) => values.push(word),
                (Kind::Assign | Kind::Equal | Kind::NotEqual, _) => {
                    width = width.max(Pattern::parse(word).ok()?.width()).max(1);
                }
                _ => {}
            }
        }
        values.sort_unstable();
        values.dedup();
        // Zero is left for the vertices that do not set the field.
        let numbered = values.iter().zip(1..).map(|(name, number)| format!("{name} = {number}"));
        let numbered = numbered.collect::<Vec<_>>().join(", ");
        Some(match width.max(bits_for(values.len() + 1)) {
            0 => String::new(),
            width if values.is_empty() => format!("[{width}]"),
            width => format!("[{width}] {{ {numbered} }}"),
        })
    }

    /// Only for a vertex that some arc leads to, and that no chain would be broken by.
    pub fn vertex(&self, missing: &MissingName) -> Option<Fix> {
        let is_target = |span: &Span| {
            let at = self.tree.token_index(span.start);
            let before = at.checked_sub(1).map(|at| self.tree.tokens[at].kind);
            matches!(before, Some(Kind::Arrow | Kind::Then | Kind::Else))
        };
        let edit = Edit::insert(self.vertex?, format!("\n{}: nop -> end", missing.name));
        (missing.uses.iter().all(is_target))
            .then(|| Fix::suggested(format!("Add a vertex `{}`", missing.name), vec![edit]))
    }
}
