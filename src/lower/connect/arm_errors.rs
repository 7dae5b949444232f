//! The errors, with their fixes, for arms that overlap or leave an input out.

use crate::diagnostic::{Code, Diagnostic, Edit, Fix, Span};
use crate::graph::{Arm, Graph, Origin, Target, Vertex};
use crate::logic::{Cube, Literal, Pattern};
use crate::lower::{DataBuilder, StatusTable};
use crate::syntax::tree::Statement;
use crate::syntax::{Token, TokenKind, Tree, lines};
use crate::text::normalized;

pub struct ArmErrors<'a> {
    pub text: &'a str,
    pub tree: &'a Tree,
    pub graph: &'a Graph,
    pub statuses: &'a StatusTable,
    pub data: &'a DataBuilder,
    pub vertex: &'a Vertex,
    pub statement: &'a Statement,
}

impl ArmErrors<'_> {
    pub fn overlap(&self, [first, second]: [&Arm; 2], witness: &Cube) -> Diagnostic {
        let leads_to = |arm: &Arm| match arm.target {
            _ if first.target == second.target => "sets other outputs".into(),
            Target::Vertex(id) if self.graph[id].origin == Origin::Control => {
                format!("leads to `{}`", self.last_word(arm))
            }
            Target::Vertex(id) => format!("leads to `{}`", self.graph[id].name),
            Target::End => "leads to `end`".into(),
            Target::Never | Target::Unknown => "leads to `never`".into(),
        };
        let message =
            format!("two arms of `{}` are both taken {}", self.vertex.name, self.when(witness));
        Diagnostic::new(Code::OverlappingGuards, second.span, message)
            .label(leads_to(second))
            .related(first.span, leads_to(first))
            .help("narrow one guard so that no input meets both, or write `priority` for `branch`")
            .fixes(self.narrow_guard(second, first, "Let the upper arm win"))
            .fixes(self.narrow_guard(first, second, "Let the lower arm win"))
    }

    fn narrow_guard(&self, loser: &Arm, winner: &Arm, title: &str) -> Option<Fix> {
        let ((own, tokens), (other, other_tokens)) = (self.guard(loser)?, self.guard(winner)?);
        let negated = match other_tokens {
            [name] => format!("!{}", name.span.of(self.text)),
            [not, name] if not.kind == TokenKind::Not => name.span.of(self.text).into(),
            _ => format!("!({})", other.of(self.text)),
        };
        let narrowed = match tokens
            .iter()
            .any(|token| ["|", "||", "∨", "^", "?"].contains(&token.span.of(self.text)))
        {
            true => format!("({}) & {negated}", own.of(self.text)),
            false => format!("{} & {negated}", own.of(self.text)),
        };
        Some(Fix::suggested(title, vec![Edit::replace(own, narrowed)]))
    }

    /// What stands before the outputs and the arrow.
    fn guard(&self, arm: &Arm) -> Option<(Span, &[Token])> {
        let tokens = self.tree.tokens_in(arm.span);
        let ends_it = |token: &Token| matches!(token.kind, TokenKind::Arrow | TokenKind::Slash);
        let (end, _) = Token::outside_brackets(tokens).find(|(_, token)| ends_it(token))?;
        Some((Token::span_of(&tokens[..end]), &tokens[..end])).filter(|_| end > 0)
    }

    fn last_word(&self, arm: &Arm) -> &str {
        self.tree.tokens_in(arm.span).last().map_or("", |token| token.span.of(self.text))
    }

    pub fn second_else(&self, first: &Arm, second: &Arm) -> Diagnostic {
        let message = format!("`{}` has more than one `else`", self.vertex.name);
        let edits = vec![Edit::delete(lines::whole_arm(self.text, self.tree, second.span))];
        Diagnostic::new(Code::OverlappingGuards, second.span, message)
            .label("a second `else`")
            .related(first.span, "the first `else`")
            .help("keep one of them")
            .fix(Fix::suggested("Remove the second `else`", edits))
    }

    pub fn gap(&self, arms: &[Arm], input: &Cube) -> Diagnostic {
        let name = &self.vertex.name;
        let label = normalized(self.vertex.span.of(self.text));
        let message = format!("no arm of `{name}` is taken {}", self.when(input));
        Diagnostic::new(Code::IncompleteBranch, self.vertex.span, message)
            .label("has no `else`")
            .help("add an arm for it, or `else -> never` if this input cannot occur")
            .fixes(self.add_else(arms, "Add `else -> never`", "never"))
            .fixes(
                self.add_else(arms, "Wait here otherwise", &label)
                    .filter(|_| self.vertex.origin == Origin::Named),
            )
    }

    fn add_else(&self, arms: &[Arm], title: &str, target: &str) -> Option<Fix> {
        let [.., last, brace] = self.tree.tokens_of(self.statement) else { return None };
        let edit = if brace.starts_line {
            let above = &self.text[..arms.last().map_or(0, |arm| arm.span.start as usize)];
            let indent = &above[above.trim_end_matches([' ', '\t']).len()..];
            let indent = if indent.len() < 2 && indent != "\t" { "  " } else { indent };
            Edit::insert(
                lines::end_of_line(self.text, last.span.end),
                format!("\n{indent}else -> {target}"),
            )
        } else {
            let comma =
                if matches!(last.kind, TokenKind::Comma | TokenKind::OpenBrace) { "" } else { "," };
            Edit::insert(last.span.end, format!("{comma} else -> {target}"))
        };
        Some(Fix::suggested(title, vec![edit]))
    }

    /// An input that shows a mistake, as a guard in the user's names.
    fn when(&self, input: &Cube) -> String {
        let signal = |literal: &Literal| self.graph.condition_bits.get(literal.variable() as usize);
        let mut by_signal =
            input.literals().chunk_by(|a, b| signal(a).is_some() && signal(a) == signal(b));
        let mut tests: Vec<String> =
            by_signal.by_ref().take(Diagnostic::MOST_RELATED).map(|bits| self.test(bits)).collect();
        tests.extend(by_signal.next().map(|_| "…".into()));
        match tests.is_empty() {
            true => "whatever the input".into(),
            false => format!("when `{}`", tests.join(" & ")),
        }
    }

    /// `bits` all belong to one signal.
    fn test(&self, bits: &[Literal]) -> String {
        if let [only] = bits {
            return self.data.literal_text(self.graph, self.statuses, *only);
        }
        let signal = &self.graph[self.graph.condition_bits[bits[0].variable() as usize]];
        let mut pattern = Pattern { value: 0, any: u64::MAX >> (u64::BITS - signal.width()) };
        for literal in bits {
            let place = literal.variable() - signal.bits.start;
            pattern.any &= !(1 << place);
            pattern.value |= u64::from(literal.value()) << place;
        }
        match signal.values.iter().take(1024).find(|value| value.pattern == pattern) {
            Some(value) => format!("{} == {}", signal.name, value.name),
            None => format!("{} == 0b{}", signal.name, pattern.digits(signal.width())),
        }
    }
}
