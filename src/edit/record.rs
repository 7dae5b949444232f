//! Records a structure, chains, classes and codes in the source, and takes them out again.

use rustc_hash::FxHashMap;

use super::declarations::{self, append, recode, rewrite};
use crate::analysis::Analysis;
use crate::diagnostic::{Code, Edit, Span, apply_edits};
use crate::syntax::tree::{Statement, StatementKind};
use crate::syntax::{directive, lines};
use crate::synth::{Choice, Layout, Partition};
use crate::text::normalized;

/// Ends the `allow` comment that `optimize` writes, and so tells it from one of the user's.
const REASON: &str = "weighed by gsac optimize";

/// Which chains and classes get a line.
#[derive(Clone)]
pub struct Selection {
    pub chains: Vec<bool>,
    pub classes: Vec<bool>,
}

impl Selection {
    pub fn all(partition: &Partition) -> Self {
        Self {
            chains: vec![true; partition.chains.len()],
            classes: vec![true; partition.classes.len()],
        }
    }
}

/// Sets the `structure` line, adding it after `algorithm` or at the top if there is none.
pub fn structure(analysis: &Analysis, choice: Choice) -> Edit {
    structure_with(analysis, choice, "")
}

fn structure_with(analysis: &Analysis, choice: Choice, comment: &str) -> Edit {
    let Analysis { text, tree, .. } = analysis;
    let (line, line_end) = (format!("structure {}{comment}", choice.name()), lines::line_end(text));
    let mut place = Edit::insert(0, format!("{line}{line_end}"));
    for statement in &tree.statements {
        match statement.kind {
            StatementKind::Structure(name) => {
                return Edit::replace(name, format!("{}{comment}", choice.name()));
            }
            StatementKind::Algorithm(_) => {
                let end = lines::end_of_line(text, statement.span.end);
                place = Edit::insert(end, format!("{line_end}{line}"));
            }
            _ => {}
        }
    }
    place
}

/// Sets the `structure` line, and replaces the comment that allows warnings about it.
pub fn weighed_structure(analysis: &Analysis, choice: Choice, allowed: &[Code]) -> Vec<Edit> {
    let text = &analysis.text;
    let old = allowance(analysis);
    let codes: Vec<_> = allowed.iter().map(|code| code.name()).collect();
    let comment = format!("// gsac: allow({}) {REASON}", codes.join(", "));
    let has_own_comment = |name: &Span| {
        let rest = Span { start: name.end, end: lines::end_of_line(text, name.end) };
        !rest.of(text).trim().is_empty() && old.is_none_or(|old| old.end != rest.end)
    };
    let mut edits = Vec::from_iter(old.map(Edit::delete));
    let taken = analysis.declarations.structure.filter(has_own_comment);
    match taken.and_then(|name| analysis.tree.statement_at(name.start)) {
        _ if allowed.is_empty() => edits.push(structure(analysis, choice)),
        None => edits.push(structure_with(analysis, choice, &format!(" {comment}"))),
        Some(statement) => {
            let above = Edit::insert(statement.span.start, comment + lines::line_end(text));
            edits.extend([above, structure(analysis, choice)]);
        }
    }
    edits
}

/// The `allow` comment that `optimize` wrote, with its line or the blanks before it.
pub fn allowance(analysis: &Analysis) -> Option<Span> {
    let Analysis { text, tree, .. } = analysis;
    let is_ours =
        |span: &Span| directive(span.of(text)).is_some() && span.of(text).ends_with(REASON);
    let span = tree.comments.iter().map(|comment| comment.span).find(is_ours)?;
    let whole = lines::with_its_line(text, span);
    let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
    Some(if whole == span { Span::new(before.len(), span.end as usize) } else { whole })
}

/// Makes the `chain` and `class` lines say what `partition` and `layout` do. A line that the
/// partition follows only gets its code; another of the same name is rewritten where it stands.
pub fn chains_and_classes(
    analysis: &Analysis,
    partition: &Partition,
    layout: &Layout,
    selection: &Selection,
) -> Vec<Edit> {
    let Analysis { text, graph, declarations: declared, .. } = analysis;
    let (mut edits, mut kept) = (Vec::new(), Vec::new());
    let (mut chains, mut classes) = (Vec::new(), Vec::new());
    for id in partition.chain_ids().filter(|id| selection.chains[id.index()]) {
        let (chain, code) = (&partition[id], Some((layout.chain_code(id), partition.chain_width)));
        if let Some(old) = chain.declaration.map(|index| &declared.chains[index]) {
            edits.extend(recode(old, code));
            kept.push(old.span);
        } else {
            let line = declarations::chain(graph, &chain.name, code, &chain.vertices, true);
            chains.push((chain.name.as_str(), line));
        }
    }
    for id in partition.class_ids().filter(|id| selection.classes[id.index()]) {
        let (class, code) = (&partition[id], Some((partition[id].code, partition.class_width)));
        if let Some(old) = class.declaration.map(|index| &declared.classes[index]) {
            edits.extend(recode(old, code));
            kept.push(old.span);
        } else {
            let members = class.chains.iter().filter(|chain| selection.chains[chain.index()]);
            let members = members.map(|&chain| partition[chain].name.as_str());
            classes.push((class.name.as_str(), declarations::class(&class.name, code, members)));
        }
    }

    kept.sort_unstable();
    let mut unplaced = [&chains, &classes]
        .map(|lines| lines.iter().map(|(name, line)| (*name, line)).collect::<FxHashMap<_, _>>());
    for statement in recorded(analysis).filter(|it| kept.binary_search(&it.span).is_err()) {
        let (kind, name) = match &statement.kind {
            StatementKind::Chain(group) => (0, group.name),
            StatementKind::Class(group) => (1, group.name),
            _ => continue,
        };
        let line = unplaced[kind].remove(normalized(name.of(text)).as_ref());
        edits.extend(rewrite(analysis, statement.span, line.cloned()));
    }
    let [chains, classes] = [(0, &chains), (1, &classes)].map(|(kind, lines)| {
        let new = lines.iter().filter(|(name, _)| unplaced[kind].contains_key(name));
        new.map(|(_, line)| line.clone()).collect::<Vec<_>>()
    });
    edits.extend(append(analysis, &chains, &classes));
    edits
}

/// The `chain` and `class` statements.
fn recorded(analysis: &Analysis) -> impl Iterator<Item = &Statement> {
    let statements = analysis.tree.statements.iter();
    statements.filter(|it| matches!(it.kind, StatementKind::Chain(_) | StatementKind::Class(_)))
}

/// Removes what `optimize` records. A structure with extra cycles stays, since the ports show it.
pub fn forget(analysis: &Analysis) -> Vec<Edit> {
    let name = analysis.declarations.structure.filter(|_| !analysis.choice.has_extra_cycle());
    let structure = name.and_then(|name| analysis.tree.statement_at(name.start)).map(|it| it.span);
    let mut edits = remove_lines(analysis);
    match (structure, allowance(analysis)) {
        (Some(line), Some(comment)) if comment.start == line.end => {
            edits.push(Edit::delete(lines::with_its_line(&analysis.text, line.to(comment))));
        }
        (line, comment) => {
            edits.extend(line.into_iter().flat_map(|line| rewrite(analysis, line, None)));
            edits.extend(comment.map(Edit::delete));
        }
    }
    edits
}

/// Removes the `chain` and `class` lines.
pub fn remove_lines(analysis: &Analysis) -> Vec<Edit> {
    let edits = recorded(analysis).flat_map(|statement| rewrite(analysis, statement.span, None));
    without_blank_end(&analysis.text, edits.collect())
}

/// Where the edits remove the last paragraphs, the empty lines before and between them go too.
pub fn without_blank_end(text: &str, mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|edit| edit.span);
    let (count, mut start) = (edits.len(), text.len());
    let reaches = |edit: &Edit, start: usize| {
        edit.text.is_empty()
            && text.get(edit.span.end as usize..start).is_some_and(|gap| gap.trim().is_empty())
    };
    while let Some(edit) = edits.pop_if(|edit| reaches(edit, start)) {
        start = edit.span.start as usize;
    }
    if edits.len() < count {
        let kept =
            text[..start].trim_end().len().max(edits.last().map_or(0, |it| it.span.end as usize));
        let line_end = lines::line_end(text);
        let next_line = text[kept..start].find(line_end).map(|at| kept + at + line_end.len());
        edits.push(Edit::delete(Span::new(next_line.unwrap_or(start), text.len())));
    }
    edits
}

/// The source with blanks for its `chain` and `class` lines, if they are all that is wrong with
/// it. The graph does not depend on them, and every other place stays where it was.
pub fn without_faulty_lines(analysis: &Analysis) -> Option<Analysis> {
    let first = analysis.errors.first()?;
    recorded(analysis)
        .find(|it| it.span.start <= first.span.start && first.span.start <= it.span.end)?;
    let blank = |byte: u8| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' };
    let blanks = recorded(analysis).map(|statement| {
        let blanks: String = statement.span.of(&analysis.text).bytes().map(blank).collect();
        Edit::replace(statement.span, blanks)
    });
    Some(after(analysis, &blanks.collect::<Vec<_>>())).filter(|bare| bare.errors.is_empty())
}

/// The analysis of the edited text.
pub fn after(analysis: &Analysis, edits: &[Edit]) -> Analysis {
    analysis.of_edited(apply_edits(&analysis.text, edits))
}
