//! Renames anything that has a name, splitting the ranges that hold it.

use std::mem::discriminant;

use super::SourceFile;
use crate::analysis::Analysis;
use crate::diagnostic::limits::NAME_LENGTH;
use crate::diagnostic::{Diagnostics, Edit, Span, apply_edits};
use crate::lower::{Definition, DefinitionKind, Reference, Symbol};
use crate::syntax::tree::{Names, StatementKind};
use crate::syntax::{self, Name, NameRange, TokenKind, list_names, normalized};
use crate::synth::Chain;

/// The name at `offset`, if it can be renamed.
pub fn prepare(source: &SourceFile, offset: u32) -> Option<Span> {
    source.reference_at(offset).map(|reference| reference.span)
}

/// The edits, or why the name cannot be changed so.
pub fn rename(source: &SourceFile, offset: u32, new_name: &str) -> Result<Vec<Edit>, String> {
    let symbol = source.reference_at(offset).ok_or("There is nothing to rename here.")?.symbol;
    let (old, new) = (source.name_of(symbol), normalized(new_name.trim()));
    if old == new {
        return Ok(Vec::new());
    }
    check_spelling(&new)?;
    if let Some(noun) = clash(source, symbol, &new) {
        return Err(format!(
            "There is already {} {noun} named `{new}`.",
            if noun.starts_with(['i', 'o']) { "an" } else { "a" }
        ));
    }
    if is_in_unreadable_statement(source, old) {
        return Err(format!("`{old}` stands in a line with a syntax error. Mend that line first."));
    }
    let mut references: Vec<&Reference> = source.references_to(symbol).collect();
    references.sort_by_key(|reference| reference.span);
    references.dedup_by_key(|reference| reference.span);
    let edit = |reference: &Reference| {
        if reference.in_range {
            split_range(source, reference.span, old, &new)
        } else {
            Some(Edit::replace(reference.span, new.as_ref()))
        }
    };
    let edits: Option<Vec<Edit>> = references.into_iter().map(edit).collect();
    edits
        .filter(|edits| keeps_meaning(&source.analysis, edits))
        .ok_or_else(|| format!("Renaming `{old}` to `{new}` would change what the file means."))
}

fn check_spelling(name: &str) -> Result<(), String> {
    if name.len() > NAME_LENGTH.max {
        return Err(format!("A name has at most {} {}.", NAME_LENGTH.max, NAME_LENGTH.unit));
    }
    let as_label = syntax::parse(&format!("{name}:"), &mut Diagnostics::default());
    match as_label.tokens.first().filter(|token| token.span == Span::new(0, name.len())) {
        Some(token) if token.kind == TokenKind::Name => Ok(()),
        Some(token) if token.kind.is_reserved() => Err(format!("`{name}` is a reserved word.")),
        _ => Err(format!(
            "`{name}` is not a name: use letters, digits and `_`, and no digit at the start."
        )),
    }
}

/// What already has that name in the symbol's name space.
fn clash(source: &SourceFile, symbol: Symbol, name: &str) -> Option<&'static str> {
    let Analysis { tree, graph, source_map, partition, declarations, .. } = &source.analysis;
    let kind_of = |index: u32| source_map.definitions[index as usize].kind;
    let is_data = |kind| matches!(kind, DefinitionKind::Data(..) | DefinitionKind::Memory(_));
    let signal = || {
        let pin = graph.signals.iter().find(|it| it.name == name && !it.is_internal());
        let data = source_map.definitions.iter().find(|it| it.name == name && is_data(it.kind));
        pin.map(|it| it.kind.noun()).or(data.map(|it| it.kind.noun()))
    };
    let among = |names: &mut dyn Iterator<Item = &Name>, noun| {
        names.filter(|taken| *taken == name).map(|_| noun).next()
    };
    match symbol {
        Symbol::Signal(_) => signal(),
        Symbol::Defined(index) if is_data(kind_of(index)) => signal(),
        Symbol::Defined(index) if kind_of(index) == DefinitionKind::Value => {
            let DefinitionKind::Data(_, id) = source.owner_of_value(index)?.kind else {
                return None;
            };
            among(
                &mut graph.datapath.signals.get(id.index())?.values.iter().map(|it| &it.0),
                "value",
            )
        }
        Symbol::Value(field, _) => among(&mut graph[field].values.iter().map(|v| &v.name), "value"),
        Symbol::Vertex(_) => among(&mut graph.vertices.iter().map(|v| &v.name), "vertex"),
        Symbol::Defined(index) => {
            let name_space = |definition: &Definition| {
                let statement = definition.statement as usize;
                let body = tree.blocks_around(statement).next().map(|body| body.header);
                let is_parameter = definition.kind == DefinitionKind::Parameter;
                (discriminant(&definition.kind), if is_parameter { Some(statement) } else { body })
            };
            let own = name_space(&source_map.definitions[index as usize]);
            let mut others = source_map.definitions.iter();
            others.find(|it| it.name == name && name_space(it) == own).map(|it| it.kind.noun())
        }
        Symbol::Chain(_) => among(&mut declarations.chains.iter().map(|c| &c.name), "chain")
            .or(among(&mut partition.chains.iter().map(|chain| &chain.name), "chain")),
        Symbol::Class(_) => among(&mut declarations.classes.iter().map(|c| &c.name), "class")
            .or(among(&mut partition.classes.iter().map(|class| &class.name), "class")),
    }
}

/// A use that did not parse is not among the references, and would be left behind.
fn is_in_unreadable_statement(source: &SourceFile, name: &str) -> bool {
    let Analysis { text, tree, source_map, .. } = &source.analysis;
    let damaged = tree.statements.iter().filter(|statement| statement.damaged);
    let uses = (damaged.flat_map(|statement| tree.tokens_of(statement)))
        .filter(|token| normalized(token.span.of(text)) == name);
    let mut uses = uses.peekable();
    if uses.peek().is_none() {
        return false;
    }
    let resolved: rustc_hash::FxHashSet<Span> =
        source_map.references.iter().map(|r| r.span).collect();
    uses.any(|token| !resolved.contains(&token.span))
}

/// `y1..y6` becomes `y1, y2, new, y4..y6`. A width or value after the range goes to each part.
fn split_range(source: &SourceFile, range: Span, old: &str, new: &str) -> Option<Edit> {
    let text = &source.analysis.text;
    let [first, _, last] = source.analysis.tree.tokens_in(range) else { return None };
    let names: Vec<Name> =
        NameRange::new(first.span.of(text), last.span.of(text))?.names().collect();
    let position = names.iter().position(|name| name == old)?;
    let part = |names: &[Name]| list_names(names.iter().map(|name| (name.as_str(), true)));
    let parts = [part(&names[..position]), new.into(), part(&names[position + 1..])];
    let items: Vec<&str> =
        parts.iter().flat_map(|part| part.split(", ")).filter(|item| !item.is_empty()).collect();
    let suffix = Span { start: range.end, end: item_end(source, range) }.of(text);
    Some(Edit::replace(range, items.join(&format!("{suffix}, "))))
}

/// The end of the list item that begins with `range`.
fn item_end(source: &SourceFile, range: Span) -> u32 {
    let is_it = |names: Names| names.span() == range;
    let item = match source.statement_at(range.start).map(|statement| &statement.kind) {
        Some(StatementKind::Signals(_, items) | StatementKind::Registers(items)) => {
            items.iter().find(|item| is_it(item.names)).map(|item| item.span)
        }
        Some(kind) => {
            let lists = source.analysis.tree.action_lists(kind);
            let mut actions = lists.iter().flat_map(|list| list.iter());
            actions
                .find(|action| action.assignment().is_some_and(|it| is_it(it.names)))
                .map(|action| action.span())
        }
        None => None,
    };
    item.unwrap_or(range).end
}

/// What the names stand for, in the order of the text. Splitting a range of fields copies their
/// values, so those are left out.
fn meanings(analysis: &Analysis) -> Vec<Symbol> {
    let mut references = analysis.source_map.references.clone();
    references.retain(|reference| match reference.symbol {
        Symbol::Defined(index) => {
            analysis.source_map.definitions[index as usize].kind != DefinitionKind::Value
        }
        symbol => !matches!(symbol, Symbol::Value(..)),
    });
    references.sort_by_key(|reference| reference.span);
    references.dedup_by_key(|reference| (reference.span, reference.symbol));
    references.iter().map(|reference| reference.symbol).collect()
}

/// Analyses the renamed text to check that it means the same. A new name can shadow another or be
/// shadowed, turn a line into another statement, or shift the default names of chains.
fn keeps_meaning(before: &Analysis, edits: &[Edit]) -> bool {
    let after = before.of_edited(apply_edits(&before.text, edits));
    if !before.errors.is_empty() {
        return after.errors.len() <= before.errors.len();
    }
    let shape = |analysis: &Analysis| -> Vec<_> {
        let partition = &analysis.partition;
        let class_code = |chain: &Chain| chain.class.map(|class| partition[class].code);
        partition.chains.iter().map(|chain| (chain.head(), class_code(chain))).collect()
    };
    after.errors.is_empty()
        && meanings(before) == meanings(&after)
        && shape(before) == shape(&after)
}
