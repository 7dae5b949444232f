//! Completion: what the grammar allows at the cursor, and which names fit there.

mod candidates;

pub use candidates::Item;
use candidates::{Wanted, candidates};

use super::SourceFile;
use super::symbols::{NameKind, resembles};
use crate::analysis::Analysis;
use crate::diagnostic::Span;
use crate::lower::DataKind;
use crate::syntax::recovery::Expectation;
use crate::syntax::{NameRole, TokenKind as Kind};
use crate::text::normalized;

/// A longer list is cut, and the client is told to ask again as the word grows.
const MOST_ITEMS: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completions {
    /// The part of a word that an item replaces.
    pub span: Span,
    /// Best first.
    pub items: Vec<Item>,
    pub is_incomplete: bool,
}

pub fn completions(source: &SourceFile, offset: u32) -> Completions {
    let (span, wanted) = context(source, offset);
    let typed = normalized(span.of(&source.analysis.text));
    let mut items = Vec::new();
    // Two passes, so that the bound never drops a name that begins with what was typed.
    for begins in [true, false] {
        let fits = |name: &str| name.starts_with(&*typed) == begins && resembles(name, &typed);
        for wanted in &wanted {
            let room = (MOST_ITEMS + 1).saturating_sub(items.len());
            items.extend(candidates(source, wanted, &fits).take(room));
        }
    }
    let is_incomplete = items.len() > MOST_ITEMS || !typed.is_empty();
    items.truncate(MOST_ITEMS);
    Completions { span, items, is_incomplete }
}

fn context(source: &SourceFile, offset: u32) -> (Span, Vec<Wanted<'_>>) {
    let Analysis { text, tree, .. } = &source.analysis;
    let so_far = Span { start: 0, end: offset };
    if let Some(comment) = tree.comments_in(so_far).last().filter(|it| it.span.touches(offset)) {
        let written = Span { start: comment.span.start, end: offset }.of(text);
        let in_list = written.split_once("gsac:").is_some_and(|(_, rest)| {
            rest.trim_start().starts_with("allow(") && !rest.contains(')')
        });
        let wanted = if in_list { vec![Wanted::Lints] } else { Vec::new() };
        return (hyphenated_word(text, offset), wanted);
    }
    let start = match tree.tokens_in(so_far).last().filter(|last| last.span.touches(offset)) {
        Some(last) if last.kind == Kind::Number => return (Span::at(offset), Vec::new()),
        Some(last) if last.kind.is_word() => last.span.start,
        _ => offset,
    };
    let expected = Expectation::at(text, tree, start);
    if expected.takes_name(NameRole::Structure) {
        return (hyphenated_word(text, offset), vec![Wanted::Structures]);
    }
    let mut wanted = if expected.before.is_empty() { Vec::new() } else { names(source, &expected) };
    wanted.push(Wanted::Keywords(keywords(&expected)));
    if expected.before.is_empty() {
        wanted.push(Wanted::Templates { in_body: !expected.bodies.is_empty() });
    }
    (Span { start, end: offset }, wanted)
}

fn hyphenated_word(text: &str, end: u32) -> Span {
    let before = text[..end as usize].trim_end_matches(|c: char| c.is_alphanumeric() || c == '-');
    Span { start: before.len() as u32, end }
}

/// Leaves out the keywords that the grammar accepts only so that a later error can explain them.
fn keywords(expected: &Expectation<'_>) -> Vec<Kind> {
    let has = |kinds: &[Kind]| expected.before.iter().any(|token| kinds.contains(&token.kind));
    let makes_sense = |kind: &Kind| match kind {
        Kind::Never => has(&[Kind::If, Kind::Branch, Kind::Priority]),
        Kind::End => !has(&[Kind::Whenever]),
        Kind::Else => !has(&[Kind::Else]),
        _ => true,
    };
    expected.keywords().filter(makes_sense).collect()
}

fn names<'a>(source: &'a SourceFile, expected: &Expectation<'a>) -> Vec<Wanted<'a>> {
    use Wanted::{Chains, Conditions, Defined, Labels, Members, Microops, Parameters, Values};
    let (takes, before) = (|role| expected.takes_name(role), expected.before);
    let is_argument = takes(NameRole::Argument);
    let is_assertion = Kind::ASSERTIONS.contains(&before[0].kind);
    let is_pin = before[0].kind == Kind::Active && takes(NameRole::Microop);
    let mut wanted = Vec::new();
    if let [.., field, _] = before
        && takes(NameRole::Value)
    {
        wanted.push(Values(field.span.of(&source.analysis.text)));
    }
    let in_body = [
        NameRole::Output,
        NameRole::Condition,
        NameRole::Value,
        NameRole::Constant,
        NameRole::Vertex,
        NameRole::Operand,
        NameRole::Register,
    ];
    if let Some(outermost) = expected.bodies.last()
        && (is_argument || in_body.into_iter().any(takes))
    {
        wanted.push(Parameters(outermost));
    }
    let is_effect = before.iter().any(|it| it.kind == Kind::Affects) || is_pin;
    let is_default = before[0].kind == Kind::Default;
    let takes_number = is_argument || takes(NameRole::Value) || takes(NameRole::Operand);
    // `signed` and `no-reset` list any of what an expression reads.
    let reads = (takes_number && !is_default)
        || takes(NameRole::Data)
        || (takes(NameRole::Condition) && !is_effect);
    let writes = takes(NameRole::Output)
        || takes(NameRole::Register)
        || (is_default && takes(NameRole::Microop));
    let takes_input = reads || takes(NameRole::Condition);
    let takes_output = is_argument || writes || takes(NameRole::Microop) || takes(NameRole::Data);
    let only_registered = !takes_output && !is_assertion;
    let choices = [
        (takes_number || takes(NameRole::Constant), Defined(NameKind::Constant)),
        (takes_input, Conditions),
        (takes_input, Defined(NameKind::Data(DataKind::Input))),
        (takes_output || reads, Microops { only_registered }),
        (takes_output || reads, Defined(NameKind::Data(DataKind::Output))),
        (reads || writes, Defined(NameKind::Data(DataKind::Register))),
        (reads || writes, Defined(NameKind::Data(DataKind::Wire))),
        (reads || writes, Defined(NameKind::Memory)),
        (is_argument || takes(NameRole::Output), Defined(NameKind::Group)),
        (is_pin, Defined(NameKind::Pin)),
        (takes(NameRole::Callee), Defined(NameKind::Macro)),
        (takes(NameRole::Callee), Defined(NameKind::Routine)),
        (is_argument || takes(NameRole::Vertex), Labels(expected.bodies.clone())),
        (takes(NameRole::Member), Members),
        (takes(NameRole::Chain), Chains),
    ];
    wanted.extend(choices.into_iter().filter(|(fits, _)| *fits).map(|(_, kind)| kind));
    wanted
}
